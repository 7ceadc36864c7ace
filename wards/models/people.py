"""A person belongs to the hospital. Each `Nurse` is their membership of one ward."""

from django.conf import settings
from django.db import models, transaction
from django.db.models import Q
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from core.watching import Watched
from wards.models.fields import text_field

phone_changed = Signal()
"""Sent with the `person`. The number is not a watched field, because a watched field's values are kept for good."""


class Person(Watched):
    """Someone who is rostered. Their name, account, leave and entitlement are the same in every ward."""

    name = text_field(_("name"))
    account = models.ForeignKey(  # two people share one only until a hospital admin links them
        settings.AUTH_USER_MODEL, models.SET_NULL, related_name="people", null=True, blank=True
    )
    hr_id = text_field(_("id in the HR system"), blank=True)
    phone = models.CharField(_("phone"), max_length=40, blank=True)
    is_bank = models.BooleanField(_("on the bank"), default=False)

    watched = ("name", "account")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hr_id"], condition=~Q(hr_id=""), name="one_person_for_an_id")]

    def __str__(self) -> str:
        return self.name

    @transaction.atomic(savepoint=False)
    def set_phone(self, phone: str) -> None:
        self.phone = phone
        if Person.objects.filter(pk=self.pk).exclude(phone=phone).update(phone=phone):
            phone_changed.send(Person, person=self)


class FreeDay(models.Model):
    """A day on which a bank nurse has said that they could work."""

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
