from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.dates import span
from solver.problem.fields import tidy
from solver.problem.shifts import DAY_MINUTES, minutes
from solver.problem.shifts import Shift as CaseShift
from wards.models.dated import Dated
from wards.models.fields import AMOUNT, text_field
from wards.models.schemas import EarlierShift, terms_in

PERCENT = [MinValueValidator(0), MaxValueValidator(100)]


class Shift(Dated):
    class OnCall(models.TextChoices):
        SITE = "site", _("On call on site")
        HOME = "home", _("On call at home")

    ward = models.ForeignKey("Ward", models.CASCADE, related_name="shifts")
    code = text_field(_("code"))
    name = text_field(_("name"))
    start = models.CharField(max_length=5)  # by the wall clock, as in a case
    end = models.CharField(max_length=5)
    hours = models.FloatField(_("hours credited"), null=True, blank=True, validators=AMOUNT)
    break_minutes = models.PositiveSmallIntegerField(_("unpaid break, in minutes"), default=0)
    families = SchemaField(list[str], default=list, blank=True)
    is_manual = models.BooleanField(_("only the head gives it out"), default=False)
    is_published = models.BooleanField(default=False)  # in a published roster, and so not to be removed
    on_call = models.CharField(_("on call"), max_length=4, choices=OnCall, blank=True, default="")
    added_to = SchemaField(list[str], verbose_name=_("added to"), default=list, blank=True)  # codes of shifts, or OFF
    contract_percent = models.FloatField(
        _("percentage that counts toward the contract"), null=True, blank=True, validators=PERCENT
    )
    working_percent = models.FloatField(
        _("percentage that counts as working time"), null=True, blank=True, validators=PERCENT
    )
    earlier = SchemaField(list[EarlierShift], default=list, blank=True)

    dated = terms_in(EarlierShift)
    together = ("start", "end")
    watched = ("name", "code", *dated, "families", "is_manual", "on_call", "added_to", "earlier")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["ward", "code"], name="one_shift_for_a_code")]

    def __str__(self) -> str:
        return self.name

    @property
    def length(self) -> int:
        """The shift's length in minutes by the wall clock, with its break."""
        return (minutes(self.end) - minutes(self.start) - 1) % DAY_MINUTES + 1

    def check_terms(self) -> None:
        for first, _last, then in self.stretches():
            if then.break_minutes >= then.length:
                why = _("The break must be shorter than the shift.")
                when = _("From %(day)s") % {"day": span(first, first)} if first else ""
                raise ValidationError({"break_minutes": f"{when}: {why}" if when else why})
        for other in self.ward.shifts.exclude(pk=self.pk):
            if other.code in self.added_to or self.stored_code in other.added_to:
                self.check_apart(other)

    @property
    def stored_code(self) -> str | None:
        """The code by which other records know the shift, while a form may be changing it."""
        return Shift.objects.filter(pk=self.pk).values_list("code", flat=True).first()

    def check_apart(self, other: "Shift") -> None:
        """Raises ValidationError if, under any of their terms, the shift overlaps one that can share its cell."""
        for when in sorted({*self.lines, *other.lines}):
            own, theirs = self.on(when).parsed(), other.on(when).parsed()
            if own.span[0] < theirs.span[1] and theirs.span[0] < own.span[1]:
                why = _("That overlaps %(shift)s, %(start)s to %(end)s, which one person can have on the same day.")
                raise ValidationError(why % {"shift": other, "start": theirs.start, "end": theirs.end})

    def part_of_length(self, percent: float | None) -> float:
        return tidy(self.length * (percent or 0) / 6000)

    @property
    def paid_hours(self) -> float:
        if self.on_call:
            return self.part_of_length(self.contract_percent)
        return tidy((self.length - self.break_minutes) / 60 if self.hours is None else self.hours)

    @property
    def times(self) -> dict[str, Any]:
        if self.on_call:
            working = self.part_of_length(self.working_percent)
            return {"start": self.start, "end": self.end, "hours": self.paid_hours, "working_hours": working}
        hours = None if self.hours is None and not self.break_minutes else self.paid_hours
        return {"start": self.start, "end": self.end, "hours": hours}

    def as_data(self) -> dict[str, Any]:
        added = {"on_top_of": self.added_to} if self.added_to else {}
        return {"code": self.code, "name": self.name, **self.times, "manual": self.is_manual, **added}

    def parsed(self) -> CaseShift:
        return CaseShift(**self.as_data())

    def with_times(self, times: Mapping[date, dict[str, Any]]) -> dict[str, Any]:
        """The shift as a case holds it, given its `times` on each of the case's days."""
        earlier = [{"until": str(day), **times[day]} for day, later in pairwise(times) if times[day] != times[later]]
        return self.as_data() | times[max(times)] | ({"earlier": earlier} if earlier else {})


def families_of(shifts: Iterable[Shift]) -> dict[str, list[str]]:
    """The codes of the shifts in each family, as in a case."""
    families: dict[str, list[str]] = {}
    for shift in shifts:
        for name in shift.families:
            families.setdefault(name, []).append(shift.code)
    return families
