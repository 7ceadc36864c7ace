"""The kinds of day that a ward owes its staff, and what each person was owed when a kind began."""

from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.watching import Watched
from wards.models.fields import text_field, validate_text, validate_year
from wards.models.nurses import Nurse
from wards.models.ward import Ward

OWED_GOAL = "owed-days"
"""The code of the goal under which the solver gives owed days back."""
MOST_OWED = 99


class OwedKind(Watched):
    class Way(models.TextChoices):
        DAY_OFF = "day-off", _("A day off that was not had")
        HOLIDAY = "holiday", _("A holiday that was worked")
        NIGHTS = "nights", _("Every so many nights")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="owed_kinds")
    name = text_field(_("name"))
    code = models.CharField(_("code"), max_length=3, validators=[validate_text])
    earned_by = models.CharField(_("earned by"), max_length=10, choices=Way, default=Way.DAY_OFF)
    nights = models.PositiveSmallIntegerField(
        _("nights for one day"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(MOST_OWED)]
    )
    first_day = models.DateField(_("first day"), validators=[validate_year])
    last_day = models.DateField(_("last day"), null=True, blank=True, validators=[validate_year])

    watched = ("name", "code", "earned_by", "nights", "first_day", "last_day")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def is_earned(self, way: str, when: date) -> bool:
        return self.earned_by == way and self.first_day <= when <= (self.last_day or when)

    @property
    def how(self) -> str:
        if self.nights:
            return gettext("Nights for one day: %(number)s") % {"number": self.nights}
        return self.get_earned_by_display()


class OwedOpening(Watched):
    kind = models.ForeignKey(OwedKind, models.CASCADE, related_name="openings", verbose_name=_("kind"))
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="owed_openings")
    days = models.PositiveSmallIntegerField(_("days"), default=0)
    nights = models.PositiveSmallIntegerField(_("nights"), default=0)

    watched = ("kind", "days", "nights")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["kind", "nurse"], name="one_opening_of_a_kind")]

    def __str__(self) -> str:
        return f"{self.nurse}, {self.kind}"
