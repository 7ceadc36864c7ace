from datetime import date, timedelta

from django.db import models
from django.db.models import Q, QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.dates import dates_between, span
from core.watching import Watched
from wards.models.fields import AMOUNT, validate_year
from wards.models.nurses import Nurse
from wards.models.rules import Rule
from wards.models.ward import Ward


class Period(Watched):
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="periods")
    start = models.DateField(_("first day"), validators=[validate_year])
    end = models.DateField(_("last day"))
    deadline = models.DateField(_("last day for wishes"), null=True, blank=True, validators=[validate_year])
    history = SchemaField(dict[str, list[str]], default=dict)  # as typed in: each staff id's days, oldest first
    is_published = models.BooleanField(default=False)
    has_balances = models.BooleanField(default=True)  # False if published before contracts were in hours
    is_self_rostered = models.BooleanField(_("nurses pick their own shifts"), default=False)

    watched = ("start", "end", "deadline", "history", "is_self_rostered")

    class Meta:
        ordering = ["start"]
        constraints = [models.UniqueConstraint(fields=["ward", "start"], name="one_period_from_a_day")]

    def __str__(self) -> str:
        is_calendar_month = self.start.day == 1 and (self.end + timedelta(1)).day == 1 and self.days <= 31
        return date_format(self.start, "F Y") if is_calendar_month else span(self.start, self.end)

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def dates(self) -> list[date]:
        return dates_between(self.start, self.end)

    @property
    def takes_sheets(self) -> bool:
        return not self.is_published and self.ward.today <= (self.deadline or self.end)

    @property
    def nurses(self) -> QuerySet[Nurse]:
        """The ward's own nurses who are on its staff on any day of the period."""
        returned = self.ward.nurses.exclude(earlier_spells=[])
        in_any_spell = Q(pk__in=[nurse.pk for nurse in returned if nurse.is_employed(self.start, self.end)])
        in_latest_spell = ~(Q(joins_on__gt=self.end) | Q(leaves_on__lt=self.start))
        return self.ward.nurses.own().filter(in_any_spell | in_latest_spell)

    @property
    def previous(self) -> "Period | None":
        """The period that ends on the day before this one starts."""
        return self.ward.periods.filter(end=self.start - timedelta(1)).first()

    @property
    def next(self) -> "Period | None":
        return self.ward.periods.filter(start=self.end + timedelta(1)).first()

    def lock(self) -> None:
        """Locks the period's ward. A period has no lock of its own, so that there is only one to wait for."""
        self.ward.lock()


class CoverChange(Watched):
    """The head's own numbers for a cover rule: on one date, or else all through one period."""

    period = models.ForeignKey(Period, models.CASCADE, related_name="cover_changes")
    rule = models.ForeignKey(Rule, models.CASCADE, related_name="cover_changes")
    date = models.DateField(null=True, blank=True)
    min = models.PositiveIntegerField(_("at least"), null=True, blank=True, validators=AMOUNT)
    max = models.PositiveIntegerField(_("at most"), null=True, blank=True, validators=AMOUNT)

    watched = ("date", "min", "max")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.rule}, {self.date or self.period}"
