"""The stored parts of the hours account: the head's entries, closings, corrections and frozen figures."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.watching import Watched
from rosters.models.duties import Duty
from rosters.models.lines import LineData
from rosters.models.versions import Version
from wards.models import Nurse, Period, Shift, Ward
from wards.models.fields import text_field

MOST_HOURS = 10_000


class Adjustment(Watched):
    class Kind(models.TextChoices):
        LATE = "late", _("Stayed late")
        EARLY = "early", _("Left early")
        EXTRA = "extra", _("An extra shift")
        CALL_OUT = "call_out", _("Call-out")
        PAID_OUT = "paid_out", _("Paid out")
        WRITTEN_OFF = "written_off", _("Written off")

    SETTLING = (Kind.PAID_OUT, Kind.WRITTEN_OFF)
    OF_EXTRA_DUTIES = (Kind.EXTRA, Kind.CALL_OUT)

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="adjustments")
    kind = models.CharField(_("what"), max_length=12, choices=Kind)
    date = models.DateField(_("date"))
    hours = models.FloatField(  # below zero only where hours that were owed are written off
        _("hours"), validators=[MinValueValidator(-MOST_HOURS), MaxValueValidator(MOST_HOURS)]
    )
    shift = models.ForeignKey(Shift, models.SET_NULL, "+", null=True, blank=True, verbose_name=_("shift"))
    reason = text_field(_("reason"))
    duty = models.ForeignKey(Duty, models.CASCADE, "adjustments", null=True, blank=True)  # without one it has no time

    watched = ("kind", "date", "hours", "reason")

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.reason}" if self.reason else self.get_kind_display()


class Closing(Watched):
    """A period's hours accounts as they went to payroll. Each column is by the nurse's id."""

    period = models.OneToOneField(Period, models.PROTECT, related_name="closing")
    version = models.ForeignKey(Version, models.PROTECT, related_name="+")
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    closed_at = models.DateTimeField(default=timezone.now)
    lines = SchemaField(dict[str, list[LineData]])
    late = SchemaField(dict[str, list[LineData]])  # corrections to periods that were closed before it
    openings = SchemaField(dict[str, str])
    balances = SchemaField(dict[str, str])
    owed_days = SchemaField(dict[str, dict[str, int]], null=True)  # the id of the kind given back on each date
    owed_counts = SchemaField(dict[str, dict[str, list[int]]], null=True)  # by the kind's id: given back, and left

    def __str__(self) -> str:
        return str(self.period)


class Correction(Watched):
    """The reason for a change to the past. The trail has the change itself beside it."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="corrections")
    nurse = models.ForeignKey(Nurse, models.CASCADE, "corrections", null=True, blank=True)
    subject = models.TextField()
    reason = text_field(_("reason"))

    watched = ("reason",)

    def __str__(self) -> str:
        return self.subject


class PlannedBalances(models.Model):
    """The balances that a period was to make up when first published. A later period makes up any change to them."""

    period = models.OneToOneField(Period, models.CASCADE, related_name="+")
    balances = SchemaField(dict[str, str])  # by the nurse's id

    def __str__(self) -> str:
        return str(self.period)


class ReplacedHours(models.Model):
    """A version's hours accounts as they were when the next version replaced it."""

    version = models.OneToOneField(Version, models.CASCADE, related_name="+")
    lines = SchemaField(list[LineData])  # each only once, because many people have the same
    accounts = SchemaField(list[tuple[int, str, list[int], list[int]]])
    """Each hours account: the nurse's id, the opening balance, and indexes in `lines` of own lines and late ones."""

    def __str__(self) -> str:
        return str(self.version)


class Recount(models.Model):
    """How an upgrade changes the hours of a period that an earlier release published."""

    period = models.OneToOneField(Period, models.CASCADE, related_name="recount")
    leave = SchemaField(list[tuple[int, int, int, str, str, float | None, bool]], null=True)
    """The leave as that release had it, until the upgrade ends: id, nurse, kind, days, own hours and `gives_back`."""
    before = SchemaField(dict[str, list[LineData]], null=True)  # by the id of each nurse whose lines differ
    after = SchemaField(dict[str, list[LineData]], null=True)  # None until it is counted
    is_held = models.BooleanField(default=False)  # the period is closed, and no admin has accepted the difference
    accepted_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.period)
