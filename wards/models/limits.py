import math
from datetime import date
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.watching import Watched, WatchedQuerySet
from solver.problem.calendar import WEEKDAYS
from solver.problem.shifts import DAY_MINUTES, minutes
from wards.models.fields import text_field, validate_year
from wards.models.nurses import Nurse


class LimitQuerySet(WatchedQuerySet["Limit"]):
    def touching(self, first: date, last: date = date.max) -> Self:
        return self.exclude(first_day__gt=last).exclude(last_day__lt=first)

    def own_times(self) -> Self:
        return self.filter(kind=Limit.Kind.HOURS)


class Limit(Watched):
    """Something that holds for one person. `wards.people.limits` turns it into rules, fixed shifts or groups.

    Own times for a shift are a fact, which `rosters.record.own_times` lays over the duties of that shift.
    """

    class Kind(models.TextChoices):
        NEVER_ON = "never-on", _("Never on these weekdays")
        ONLY = "only", _("Only these shifts")
        NEVER = "never", _("Never these shifts")
        PATTERN = "pattern", _("A fixed weekly pattern")
        NIGHTS = "nights", _("At most so many nights")
        NUMBER = "number", _("A set number of shifts")
        UNCOUNTED = "uncounted", _("Does not count toward cover")
        SHADOW = "shadow", _("Shadows a colleague")
        DUTY = "duty", _("A study day or other fixed shift")  # the kind keeps its stored name
        SKILL = "skill", _("A role or skill for a time")
        HOURS = "hours", _("Own times for a shift")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="limits")
    kind = models.CharField(_("limit"), max_length=10, choices=Kind)
    shifts = SchemaField(list[str], verbose_name=_("shifts"), default=list, blank=True)
    weekdays = SchemaField(list[str], verbose_name=_("weekdays"), default=list, blank=True)
    off_on_holidays = models.BooleanField(_("off on holidays"), default=False)
    most = models.PositiveSmallIntegerField(_("most nights in a period"), null=True, blank=True)
    group = text_field(_("role or skill"), blank=True)
    mentor = models.ForeignKey(Nurse, models.CASCADE, "+", null=True, blank=True, verbose_name=_("colleague"))
    start = models.CharField(_("start"), max_length=5, blank=True, default="")  # by the wall clock, as in a case
    end = models.CharField(_("end"), max_length=5, blank=True, default="")
    break_minutes = models.PositiveSmallIntegerField(_("unpaid break, in minutes"), default=0)
    first_day = models.DateField(_("first day"), null=True, blank=True, validators=[validate_year])
    last_day = models.DateField(_("last day"), null=True, blank=True, validators=[validate_year])

    objects = LimitQuerySet.as_manager()  # type: ignore[misc]

    TIMES = ("start", "end", "break_minutes")
    watched = (
        "kind",
        "shifts",
        "weekdays",
        "off_on_holidays",
        "most",
        "group",
        *TIMES,
        "first_day",
        "last_day",
        "mentor",
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def terms(self) -> tuple[object, ...]:
        times, whom = (self.start, self.end, self.break_minutes), (self.group, self.mentor_id)
        return self.kind, self.shifts, self.weekdays, self.off_on_holidays, self.most, *whom, *times

    @property
    def is_for_one_day(self) -> bool:
        return self.first_day is not None and self.first_day == self.last_day

    @property
    def precedence(self) -> tuple[bool, date, bool, float]:
        """Of own times, the greatest win: one day's, or else the later to begin, those for some weekdays, the newer."""
        return self.is_for_one_day, self.first_day or date.min, bool(self.weekdays), self.pk or math.inf

    @property
    def length(self) -> int:
        """The minutes from its start to its end, by the wall clock."""
        return (minutes(self.end) - minutes(self.start) - 1) % DAY_MINUTES + 1

    def holds_on(self, when: date) -> bool:
        return self.covers(when) and (not self.weekdays or WEEKDAYS[when.weekday()] in self.weekdays)

    def covers(self, when: date) -> bool:
        return (self.first_day or when) <= when <= (self.last_day or when)
