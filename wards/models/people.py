"""A person belongs to the hospital. Each `Nurse` is their place in one ward."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from wards.models.fields import text_field


class Person(models.Model):
    """There is a row only for someone who has several places, is on the bank, or is known to the HR system."""

    hr_id = text_field(_("id in the HR system"), blank=True)
    is_bank = models.BooleanField(_("on the bank"), default=False)
    account = models.OneToOneField(  # of a bank nurse; anyone else has theirs through their own wards
        settings.AUTH_USER_MODEL, models.SET_NULL, related_name="bank_person", null=True, blank=True
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hr_id"], condition=~Q(hr_id=""), name="one_person_for_an_id")]

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return min(self.places.all(), key=lambda place: (place.is_guest, place.pk)).name if self.places.all() else ""

    @property
    def reader(self) -> Account | None:
        return self.account or next((place.account for place in self.places.all() if place.account_id), None)


class FreeDay(models.Model):
    """A bank nurse's word that they could work."""

    class Part(models.TextChoices):
        ANY = "any", _("Day or night")
        DAY = "day", _("By day")
        NIGHT = "night", _("At night")

    person = models.ForeignKey(Person, models.CASCADE, related_name="free_days")
    date = models.DateField()
    part = models.CharField(max_length=5, choices=Part, default=Part.ANY)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["person", "date"], name="one_word_for_a_day")]

    def __str__(self) -> str:
        return f"{self.date}: {self.get_part_display()}"

    def allows(self, *, is_night: bool) -> bool:
        return self.part != (self.Part.DAY if is_night else self.Part.NIGHT)
