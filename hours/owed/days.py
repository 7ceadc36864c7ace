"""Reads a period's days as they count for owed days."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from fractions import Fraction

from hours.owed.settling import CountedDay, Way
from hours.rostered import Rostered
from hours.set_numbers import set_numbers_in
from rosters.record.reading import by_person, who_works
from rosters.record.work import Work
from solver.problem.calendar import WEEKDAYS
from wards.calendar.holidays import holidays_between
from wards.models import Nurse, OwedKind, Period
from wards.people.contracts import Contracts, days_of_rest
from wards.people.memberships import home_on
from wards.terms import first_day_owed


class CountedDays:
    def __init__(
        self, period: Period, kinds: Sequence[OwedKind], nurses: Collection[Nurse], rostered: Rostered
    ) -> None:
        self.period, self.rostered = period, rostered
        self.contracts = Contracts(period.ward, period.start, period.end)
        self.never_planned = dict(period.roster_rows.values_list("nurse", "never_planned"))
        holidays = holidays_between(period.ward, period.start, period.end)
        self.apart = {when for when in holidays if any(kind.is_earned(Way.HOLIDAY, when) for kind in kinds)}
        self.free = set(holidays)
        for when, ward in self.contracts.terms.items():
            if WEEKDAYS[when.weekday()] in (days_of_rest(ward) or ward.weekend):
                self.free.add(when)
        self.set_numbers = set_numbers_in(period)
        """Each nurse's limits to a set number of shifts. Under one, no day is earned or given back."""
        memberships = Nurse.objects.filter(person__in={nurse.person_id for nurse in nurses})
        others = list(memberships.exclude(ward=period.ward).select_related("ward"))
        self.others = by_person(others)
        self.elsewhere: dict[tuple[int, date], list[Work]] = defaultdict(list)
        for work in who_works(others, period.start, period.end).duties:
            self.elsewhere[work.nurse.person_id, work.date].append(work)

    def of(self, nurse: Nurse) -> list[CountedDay]:
        works, away, found = self.rostered.works[nurse.code], self.rostered.away[nurse.code], []
        first = first_day_owed(nurse, self.period, True, any(work.date < nurse.added_on for work in works))
        for when, contract in self.contracts.of(nurse).items():
            if when < first or (when in away and not self.fell_sick(nurse, when)):
                continue
            if any(limit.covers(when) for limit in self.set_numbers.get(nurse.pk, ())):
                continue
            abroad = self.elsewhere.get((nurse.person_id, when), [])
            duties = [work for work in works if work.date == when]
            if abroad and self.counts_loans(nurse, when):
                duties += [work for work in abroad if work.nurse.source == Nurse.Source.BORROWED]
            is_on_call = any(work.is_worked and not work.shift.is_work for work in (*duties, *abroad))
            duties = [work for work in duties if work.shift.is_work]
            worked = [work for work in duties if work.is_worked]
            was_due_in = when in away and any(not work.duty.is_extra for work in duties)
            day = CountedDay(
                date=when,
                asked=Fraction() if when in self.free else min(contract.part, Fraction(1)),
                is_off=not (worked or was_due_in),
                is_apart=when in self.apart,
                is_worked=bool(worked),
                is_night=any(work.shift.is_night for work in worked),
                is_sick=when in away,
                is_on_call=is_on_call,
                is_taken=not worked and any(work.is_worked and work.shift.is_work for work in abroad),
            )
            found.append(day)
        return found

    def counts_loans(self, nurse: Nurse, when: date) -> bool:
        """Whether a shift on loan earns here. Of someone's several wards, it does in the one that gets its hours."""
        return home_on(when, [nurse, *self.others[nurse.person_id]]) == nurse

    def fell_sick(self, nurse: Nurse, when: date) -> bool:
        """Whether a day away was published before the nurse fell sick, and is not planned leave too."""
        if nurse.pk not in self.never_planned or (when - self.period.start).days in self.never_planned[nurse.pk]:
            return False
        return not any(entry.is_planned and entry.covers(when) for entry in self.rostered.leave.get(nurse.pk, ()))
