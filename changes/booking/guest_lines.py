"""The lines of guests, such as bank nurses, each judged from their own duties against one ward's personal rules.

It makes the same few queries for any number of wards, and builds no ward's case. As in
`planning.inputs.building.binding`, a guest is held to no rule that would have them work more.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, cached_property

from changes.booking.day_length import as_worked, overlap
from changes.booking.guest_case import GuestCase, SetUp, is_cell_of, sets_cell, state_of
from changes.booking.own_lines import ShiftChange, bears_on_a_booking
from planning.inputs.building.fitting import without_strangers
from planning.inputs.reading.others import times_of
from rosters.dated_shifts import DatedShift
from rosters.models import OpenShift
from rosters.record.reading import WhoWorks, by_person, who_works
from rosters.record.stints import Times
from rosters.record.work import Work
from solver.problem import clauses
from solver.problem.shifts import Shift as CaseShift
from solver.rules import parse_rule
from solver.rules.cover import Cover
from solver.scoring.clause_rules import clause_rule, days_of
from solver.scoring.screening import Screen
from wards.models import Holiday, Limit, Loan, Nurse, Period, Rule, Shift, Ward
from wards.people.limits import UNCOUNTED


class GuestLines:
    """Judges shifts on some dates for some people, by their ids. `open_shifts` are what they might take as guests."""

    def __init__(self, people: Collection[int], dates: Collection[date], open_shifts: Sequence[OpenShift]) -> None:
        self.people, self.dates = people, dates
        self.open_shifts: dict[int, list[OpenShift]] = defaultdict(list)
        for each in open_shifts:
            self.open_shifts[each.period.ward_id].append(each)
        self.frame, self.screen, self.worked = cache(self._frame), cache(self._screen), cache(self._worked)

    @cached_property
    def memberships(self) -> dict[int, list[Nurse]]:
        """All the people's memberships, by the person's id."""
        return by_person(Nurse.objects.filter(person__in=self.people).select_related("ward"))

    @cached_property
    def guests(self) -> list[Nurse]:
        return [each for own in self.memberships.values() for each in own if each.is_guest]

    @cached_property
    def periods(self) -> list[Period]:
        """The periods that have the dates, in the wards in which the people are guests."""
        wards = {guest.ward_id for guest in self.guests}
        return list(Period.objects.filter(ward__in=wards, start__lte=max(self.dates), end__gte=min(self.dates)))

    @cached_property
    def first(self) -> date:
        return min([*self.dates, *(period.start for period in self.periods)])

    @cached_property
    def last(self) -> date:
        return max([*self.dates, *(period.end for period in self.periods)])

    @cached_property
    def set_ups(self) -> dict[int, SetUp]:
        """The set-up of each ward in which one of the people is a guest, by the ward's id."""
        found = {guest.ward_id: SetUp(guest.ward) for guest in self.guests}
        for shift in Shift.objects.filter(ward__in=found):
            found[shift.ward_id].shifts.append(shift)
        for rule in Rule.objects.filter(ward__in=found, is_on=True).select_related("goal"):
            if bears_on_a_booking(data := rule.as_data()):
                found[rule.ward_id].rules.append(data)
        limits = Limit.objects.filter(nurse__in=self.guests).touching(self.first, self.last)
        for limit in limits.select_related("nurse"):
            found[limit.nurse.ward_id].limits.append(limit)
        for holiday in Holiday.objects.filter(ward__in=found):
            found[holiday.ward_id].holidays.append(holiday)
        return found

    @cached_property
    def record(self) -> WhoWorks:
        reach = max((each.reach for each in self.set_ups.values()), default=1)
        back = max([2 * reach, *(each.days_averaged for each in self.set_ups.values())])
        memberships = [membership for own in self.memberships.values() for membership in own]
        return who_works(memberships, self.first - timedelta(back), self.last + timedelta(2 * reach))

    def _worked(self, person: int) -> list[Work]:
        return [work for membership in self.memberships[person] for work in self.record.worked_by(membership)]

    @cached_property
    def away(self) -> dict[int, set[date]]:
        """The dates on which each person is away, by the person's id."""
        return {key: set().union(*map(self.record.days_away, own)) for key, own in self.memberships.items()}

    @cached_property
    def loans(self) -> list[Loan]:
        """The people's accepted loans for a span of dates."""
        loans = Loan.objects.accepted().touching(self.first, self.last).filter(shift=None)
        return list(loans.filter(nurse__person__in=self.people).select_related("nurse"))

    def counts_toward(self, membership: Nurse, open_shift: OpenShift) -> bool:
        """Whether the cover that is short would count this guest."""
        set_up = self.set_ups[membership.ward_id]
        frame = self.frame(membership, open_shift.date, open_shift.date, ()).case
        rules = (without_strangers(rule, frame) for rule in set_up.rules if rule["name"] == open_shift.rule)
        parts = [part for rule in map(parse_rule, rules) for part in rule.parts(frame) if isinstance(part, Cover)]
        return UNCOUNTED not in frame.members and any(part.people(frame) for part in parts)

    def worked_on(self, step: ShiftChange) -> list[Work]:
        """What the person works on the step's date, on any ward, in order."""
        when, zone = step.dated_shift.date, step.dated_shift.zone
        found = (work for work in self.worked(step.membership.person_id) if work.start.astimezone(zone).date() == when)
        return sorted(found, key=lambda work: work.start)

    def state_on(self, step: ShiftChange) -> str | None:
        """The guest's cell on the step's date. None if they have other work then than this ward's roster holds."""
        works = self.worked_on(step)
        return state_of(works) if all(is_cell_of(step.membership, work) for work in works) else None

    def is_free(self, step: ShiftChange) -> bool:
        """Whether the guest is available on the step's day, and no work of another date overlaps the step."""
        near = set(map(id, self.worked_on(step)))
        others = (work for work in self.worked(step.membership.person_id) if id(work) not in near)
        return self.is_available(step) and not any(overlap(work, step.dated_shift) for work in others)

    def is_available(self, step: ShiftChange) -> bool:
        """Whether the person is not away on the step's day, nor lent to another ward."""
        membership, dated_shift = step.membership, step.dated_shift
        if dated_shift.date in self.away[membership.person_id]:
            return False
        for loan in self.loans:
            is_lent_elsewhere = loan.nurse.person_id == membership.person_id and loan.guest_id != membership.pk
            if is_lent_elsewhere and dated_shift.date in loan.dates:
                return False
        return True

    def is_on_loan(self, step: ShiftChange) -> bool:
        """Whether the guest is lent to the step's ward for a span of dates that has the step's day."""
        return any(loan.guest_id == step.membership.pk and step.dated_shift.date in loan.dates for loan in self.loans)

    def objecting(self, steps: Sequence[ShiftChange], but: Ward | None = None) -> Ward | None:
        """A ward in which the person is a guest, and whose limits these steps of theirs would break."""
        for membership in self.memberships[steps[0].membership.person_id]:
            if membership.is_guest and membership.ward != but and not self.suits(membership, steps):
                return membership.ward
        return None

    def suits(self, membership: Nurse, steps: Sequence[ShiftChange]) -> bool:
        """Whether the steps keep one ward's limits for its guest.

        A second duty must keep them as the shift that it is, and as one stretch with the day's other work.
        """
        tries = [[replace(step, is_second=False) for step in steps]]
        tries += [[self.with_the_day(step)] for step in steps if step.is_second]
        for tried in tries:
            for frame, screen in self.screens_for(membership, tried):
                if not screen.suits(membership.code, frame.states_of(tried)):
                    return False
        return True

    def with_the_day(self, step: ShiftChange) -> ShiftChange:
        """A second duty's step, with the times and hours of its whole day."""
        own = step.dated_shift
        when, times = times_of([own, *map(as_worked, self.worked_on(step))], own.zone)
        return replace(step, dated_shift=DatedShift(when, CaseShift(code="-", **times._asdict()), own.zone))

    def screens_for(self, membership: Nurse, steps: Sequence[ShiftChange]) -> Iterator[tuple[GuestCase, Screen]]:
        """The screens to pass: one for each period in which the guest has a shift, and one for the days around."""
        here = [each.dated_shift.date for each in steps if each.membership == membership]
        theirs = {work.date for work in self.record.worked_by(membership)}.union(here)
        if not theirs:
            return
        dates, zone = [each.dated_shift.date for each in steps], membership.ward.zone
        elsewhere = {times_of([each.dated_shift], zone)[1] for each in steps if not sets_cell(each, membership)}
        others = tuple(sorted(elsewhere))
        for period in self.periods:
            if period.ward_id == membership.ward_id and has_any(period, theirs) and has_any(period, dates):
                yield self.screen(membership, period, others, None)
        reach = timedelta(self.set_ups[membership.ward_id].reach)
        if any(abs(one - other) <= reach for one in theirs for other in dates):
            yield self.screen(membership, None, others, None if here else frozenset(theirs))

    def _frame(self, membership: Nurse, first: date, last: date, others: tuple[Times, ...]) -> GuestCase:
        ward, worked = membership.ward_id, self.worked(membership.person_id)
        return GuestCase(membership, self.set_ups[ward], worked, self.open_shifts[ward], (first, last), others)

    def _screen(
        self, membership: Nurse, period: Period | None, others: tuple[Times, ...], near: frozenset[date] | None
    ) -> tuple[GuestCase, Screen]:
        """A guest's case and its screen: of the rules that judge a `period`, or else of those from day to day.

        With `near`, the screen has only the stretches of days that include one of those dates.
        """
        set_up = self.set_ups[membership.ward_id]
        if period:
            first, last = period.start, period.end
        else:
            dates = near or [each.date for each in self.open_shifts[membership.ward_id]] or list(self.dates)
            first, last = min(dates) - timedelta(set_up.reach), max(dates) + timedelta(set_up.reach)
        frame = self.frame(membership, first, last, others)
        limits = list(frame.limits(of_period=period is not None))
        if near:
            limits = list(touching(limits, set(map(frame.case.calendar.day, near))))
        return frame, Screen(frame.case.but(rules=(clause_rule("", limits),)), {membership.code: frame.line})


def has_any(period: Period, dates: Iterable[date]) -> bool:
    return any(period.start <= when <= period.end for when in dates)


def touching(limits: Iterable[clauses.Clause], days: set[int]) -> Iterator[clauses.Clause]:
    """The parts of these limits that include one of these days."""
    for clause in limits:
        if isinstance(clause, clauses.Sequence):
            size = len(clause.steps)
            yield replace(clause, starts=tuple(s for s in clause.starts if not days.isdisjoint(range(s, s + size))))
        elif isinstance(clause, clauses.Tally) and not days.isdisjoint(days_of(clause)):
            yield clause
