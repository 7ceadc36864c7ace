"""Reads what is published in a period and on either side of it."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from functools import partial
from itertools import takewhile

from core.dates import dates_between
from planning.inputs.data import Ahead
from planning.inputs.reading.rules import PeriodRules
from rosters.models import Version
from rosters.record.lines import PublishedLines
from rosters.record.own_times import OwnTimes, PlannedTimes
from rosters.record.stints import RealTimes
from solver.problem.fields import OFF
from solver.problem.frame import Person, Roster
from solver.problem.shifts import Shift
from solver.rules.naming import RuleData
from wards.calendar.periods import last_day
from wards.models import Limit, Nurse, Period


class PeriodRecord:
    """The published lines of the ward's memberships, as far around the period as its rules need to see."""

    def __init__(self, period: Period, rules: PeriodRules, only: Collection[int] | None) -> None:
        self.period, self.days_seen, self.is_cyclic = period, rules.days_seen, period.ward.on(period.start).cyclic
        margin = timedelta(0 if self.is_cyclic else self.days_seen)
        self.memberships = memberships_to_read(period, rules, only)
        first, last = period.start - margin, period.end + margin
        self.lines = PublishedLines(self.memberships, first, last, rules.shift_ids, planning=period)
        self.periods_before = published_before(period, margin.days)
        self.next_period = None if self.is_cyclic else period.next or unopened_after(period)
        self.next_version = published(self.next_period)
        dates = self.next_period.dates[: self.days_seen] if self.next_period and self.next_version else []
        self.lines_ahead = self.lines_on(dates, self.memberships) if dates else {}

    def lines_on(self, dates: list[date], nurses: list[Nurse]) -> dict[str, list[str]]:
        """The states on these dates of each nurse who is published on the first, by staff id."""
        return {nurse.code: self.lines.states(nurse, dates) for nurse in nurses if self.lines.has(nurse, dates[0])}

    def history(self, nurses: list[Nurse]) -> dict[str, list[str]]:
        return {} if self.is_cyclic else {nurse.code: line for nurse in nurses if (line := self.history_of(nurse))}

    def history_of(self, nurse: Nurse) -> list[str]:
        """A nurse's published days up to the period's eve; and before those, what was typed in."""
        if not self.periods_before:
            return list(self.period.history.get(nurse.code, ()))
        back = (self.period.start - timedelta(days + 1) for days in range(self.days_seen))
        dates, first = list(takewhile(partial(self.lines.has, nurse), back))[::-1], self.periods_before[0]
        typed = first.history.get(nurse.code, ()) if dates[:1] == [first.start] else ()
        return [*typed, *self.lines.states(nurse, dates)][-self.days_seen :]

    def with_extras(self, history: Mapping[str, list[str]], stints: Mapping[str, list[RealTimes]]) -> Roster:
        """The history, with each person's extra duties on this ward."""
        found = {}
        for staff, line in history.items():
            own = tuple(each.as_stint({}) for each in stints.get(staff, ()) if isinstance(each.shift, str))
            first = self.period.start - timedelta(len(line))
            found[staff] = Person.model_construct(stints=own).with_extras(line, first)
        return found

    def own_times(self, nurses: list[Nurse], limits: list[Limit], shifts: list[Shift]) -> dict[str, list[PlannedTimes]]:
        """Each person's own times, by staff id: those of the period's `limits`, and of the duties around it."""
        record, period = self.lines.record, self.period
        around = {work.own_times for work in record.duties if work.own_times}
        own_times, zone = OwnTimes({*limits, *around}), period.ward.on(period.end).zone
        dates = dates_between(record.first, record.last)
        found = {nurse.code: list(own_times.planned(nurse.pk, dates, shifts, zone)) for nurse in nurses}
        return {staff: planned for staff, planned in found.items() if planned}

    def as_announced(self, history: Roster, nurses: list[Nurse]) -> Roster:
        """The history, with the days off put back that an absence has covered since they were published."""
        found = {}
        for nurse in nurses:
            if line := history.get(nurse.code):
                dates = (self.period.start + timedelta(day) for day in range(-len(line), 0))
                idle = self.lines.days_off_since_taken(nurse)
                found[nurse.code] = [OFF if when in idle else state for when, state in zip(dates, line, strict=True)]
        return found

    def ahead(self) -> Ahead | None:
        if not (version := self.next_version):
            return None
        unseen = version.period.start + timedelta(self.days_seen)
        excused = [(each.rule, each.staff) for each in version.breaches if min(each.dates) < unseen]
        excused += version.period.waivers.values_list("rule__name", "nurse__code")
        guests = {nurse.code for nurse in self.memberships if nurse.is_guest}
        return Ahead([(staff, self.lines_ahead[staff]) for staff in sorted(self.lines_ahead.keys() - guests)], excused)


def memberships_to_read(period: Period, rules: PeriodRules, only: Collection[int] | None) -> list[Nurse]:
    nurses = period.ward.nurses.all()
    if only is None:
        return list(nurses)
    codes = set(nurses.filter(person__in=only).values_list("code", flat=True))
    return list(nurses.filter(code__in=with_those_named_beside(codes, rules.by_id.values())))


def with_those_named_beside(staff: set[str], rules: Iterable[RuleData]) -> set[str]:
    """These staff ids, and any that a rule names with one of them.

    A total that names only people is not scaled to their contracts, so a case of some people needs all of its names.
    """
    return staff.union(*(rule["who"] for rule in rules if not staff.isdisjoint(rule.get("who", ()))))


def published_before(period: Period, days: int) -> list[Period]:
    """The published periods that lead up to this one without a gap, so many days back, the earliest first."""
    near = period.ward.periods.filter(is_published=True, end__range=(period.start - timedelta(days), period.start))
    found: list[Period] = []
    for earlier in near.exclude(pk=period.pk).reverse():
        if earlier.end + timedelta(1) == (found[0] if found else period).start:
            found.insert(0, earlier)
    return found


def unopened_after(period: Period) -> Period:
    """The period that would be opened next. It is not saved."""
    start = period.end + timedelta(1)
    return Period(ward=period.ward, start=start, end=last_day(period.ward, start))


def published(period: Period | None) -> Version | None:
    """A period's version in force, if it has one. Its case is loaded only when that is asked for."""
    return period.versions.defer("case_data", "balances", "standing").last() if period and period.is_published else None
