"""Reads a period's holidays and shift times. A published day that is past keeps those that it was published with."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from core.dates import dates_between
from planning.inputs.data import ShiftTypes
from planning.inputs.reading.rules import PeriodRules, has_past
from solver.problem.frame import Roster
from solver.problem.shifts import Shift as CaseShift
from wards.calendar.holidays import holidays_between
from wards.models import Period, Shift
from wards.models.shifts import families_of


class PeriodCalendar:
    """The holidays and the shift types, from the first day of anyone's history to the period's end."""

    def __init__(self, period: Period, rules: PeriodRules, history: Roster) -> None:
        self.first_known = period.start - timedelta(max(map(len, history.values()), default=0))
        holidays = holidays_between(period.ward, self.first_known, period.end)
        self.holidays_in_history = [when for when in holidays if when < period.start]
        self.holidays = period_holidays(period, [when for when in holidays if when >= period.start])
        each = shift_types(period, rules.shifts, self.first_known)
        self.shifts = ShiftTypes(each, rules.shift_ids, families_of(rules.shifts))
        self.shifts_by_id = {rules.shift_ids[shift["code"]]: CaseShift(**shift) for shift in each}


def period_holidays(period: Period, kept: list[date]) -> list[date]:
    """The case's holidays, without any that was added for a published day that is past, so that it breaks nothing."""
    if not has_past(period):
        return kept
    published = period.versions.reverse().values_list("case_data__holidays", flat=True)[0] or ()
    return [when for when in kept if when >= period.ward.today or str(when) in published]


def published_shifts(period: Period) -> dict[int, CaseShift]:
    """The shift types of the version in force, by id."""
    shifts, ids = period.versions.reverse().values_list("case_data__shifts", "shift_ids")[0]
    return {ids[each["code"]]: CaseShift.model_validate(each) for each in shifts if each["code"] in ids}


def shift_types(period: Period, shifts: Iterable[Shift], since: date) -> list[dict[str, Any]]:
    """The shift types with their times from that date on. A past day keeps the times that it was published with."""
    as_published, today = published_shifts(period) if has_past(period) else {}, period.ward.today

    def with_times(shift: Shift) -> dict[str, Any]:
        times = {when: then.times for when, then in shift.daily(dates_between(since, period.end)).items()}
        for when in (day for day in period.dates if day < today and shift.pk in as_published):
            times[when] = as_published[shift.pk].on(when).times
        return shift.with_times(times)

    return list(map(with_times, shifts))
