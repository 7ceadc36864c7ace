"""The hours that contracts require and that leave credits, day by day."""

from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from core.dates import dates_between
from solver.problem.calendar import WEEKDAYS
from solver.problem.fields import exact
from wards.calendar.holidays import holidays_between
from wards.leave.absence import counting_on
from wards.models import Leave, Nurse, Ward

NONE = Fraction()


class DayOfContract(NamedTuple):
    daily: Fraction
    """The hours that the day asks for: a seventh of a week's, or by working days a fifth, a sixth or none."""
    part: Fraction
    """The contract's share of full time."""
    weekly: Fraction


class LeaveDay(NamedTuple):
    leave: Leave
    is_paid: bool
    days: Fraction
    """What the day uses of an entitlement in days. They are a full-timer's days, so a half-timer uses half of one."""
    hours: Fraction


class Contracts:
    """The contracts of one ward's nurses, and what their leave credits, over a span of dates."""

    def __init__(self, ward: Ward, first: date, last: date) -> None:
        self.ward, self.dates = ward, dates_between(first, last)
        self.terms = ward.daily(self.dates)

    def of(self, nurse: Nurse) -> dict[date, DayOfContract]:
        """A nurse's contract on each of the dates on which they are on the staff."""
        found, known = {}, {}
        is_steady = not (nurse.joins_on or nurse.leaves_on)
        for when, then in nurse.daily(self.dates).items():
            if is_steady or nurse.is_employed(when):
                ward = self.terms[when]
                stretches = id(then), id(ward)  # fractions are slow, so they are worked out once for each stretch
                if stretches not in known:
                    weekly = then.weekly_hours(ward)
                    days = ward.leave_week if ward.counts_working_days else len(WEEKDAYS)
                    known[stretches] = DayOfContract(weekly / days, weekly / exact(ward.full_time_hours), weekly)
                is_free = ward.counts_working_days and when not in self.counted
                found[when] = known[stretches]._replace(daily=NONE) if is_free else known[stretches]
        return found

    @cached_property
    def counted(self) -> set[date]:
        """The dates on which leave uses up entitlement: all, or only working days, by the ward's `leave_week`.

        In a ward that `counts_working_days`, contracts ask for hours on the same dates, so leave moves no balance.
        """
        if all(ward.leave_week == len(WEEKDAYS) for ward in self.terms.values()):
            return set(self.dates)
        holidays = holidays_between(self.ward, self.dates[0], self.dates[-1])
        return {
            when
            for when, ward in self.terms.items()
            if WEEKDAYS[when.weekday()] not in days_of_rest(ward)
            if ward.leave_week == len(WEEKDAYS) or when not in holidays
        }

    def usual_hours(self, when: date, contract: DayOfContract) -> Fraction:
        """The hours of a whole day of leave."""
        ward = self.terms[when]
        return exact(ward.leave_hours) * contract.part if ward.leave_hours else contract.weekly / ward.leave_week

    def leave_days(
        self, nurse: Nurse, own: Iterable[Leave], lost: Mapping[date, Fraction] | None = None
    ) -> dict[date, LeaveDay]:
        """What each whole day of a nurse's `own` leave uses and credits.

        `lost` holds the published hours of days of sickness, which are credited in place of the usual hours.
        """
        entries = counting_on(self.dates, (entry for entry in own if not entry.part))
        contracts = self.of(nurse) if entries else {}
        typed = {entry: spread(entry, nurse, self.ward) for entry in set(entries.values()) if entry.hours is not None}
        found = {}
        for when in sorted(entries.keys() & contracts):
            entry, contract = entries[when], contracts[when]
            days, hours = (contract.part, self.usual_hours(when, contract)) if when in self.counted else (NONE, NONE)
            if entry in typed:
                hours = typed[entry].get(when, NONE)
            elif lost:
                hours = lost.get(when, hours)
            found[when] = LeaveDay(entry, entry.kind.on(when).is_paid, days, hours)
        return found


def days_of_rest(ward: Ward) -> list[str]:
    """The weekdays on which a ward counts no leave: one in a six-day week, and two in a five-day week."""
    first = next((day for day in ("sun", "fri", *ward.weekend) if day in ward.weekend), "sun")
    second = next((day for day in ward.weekend if day != first), WEEKDAYS[WEEKDAYS.index(first) - 1])
    return [first, second][: len(WEEKDAYS) - ward.leave_week]


def spread(entry: Leave, nurse: Nurse, ward: Ward) -> dict[date, Fraction]:
    """The hours that a head typed for a leave, spread evenly over its days in `Contracts.counted`."""
    whole = Contracts(ward, entry.first_day, entry.last_day)
    days = whole.counted.intersection(whole.of(nurse)) or whole.dates
    return dict.fromkeys(days, exact(entry.hours or 0) / len(days))
