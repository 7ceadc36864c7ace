"""The lines of guests, such as bank nurses, each judged from their own duties against one ward's personal rules.

It makes the same few queries for any number of wards, and builds no ward's case. As in
`planning.inputs.building.binding`, a guest is held to no rule that would have them work more.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cache, cached_property

from changes.booking.day_length import as_worked, overlap
from changes.booking.own_lines import ShiftChange, bears_on_a_booking
from core.dates import dates_between
from planning.inputs.building.fitting import fit_rule, without_strangers
from planning.inputs.building.totals import Presence
from planning.inputs.reading.others import times_of
from rosters.dated_shifts import DatedShift
from rosters.models import OpenShift
from rosters.record.lookalikes import widened, with_lookalikes
from rosters.record.reading import WhoWorks, by_person, who_works
from rosters.record.stints import Times
from rosters.record.work import Work, states_of
from rosters.snapshots import ELSEWHERE
from solver.problem import clauses
from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.frame import Person
from solver.problem.shifts import Shift as CaseShift
from solver.rules import parse_rule
from solver.rules.average import Average
from solver.rules.cover import Cover
from solver.rules.naming import RuleData
from solver.scoring.clause_rules import as_limit, clause_rule, days_of
from solver.scoring.screening import Screen
from wards.calendar.holidays import public_between
from wards.models import Holiday, Limit, Loan, Nurse, Period, Rule, Shift, Ward
from wards.models.shifts import families_of
from wards.people.limits import UNCOUNTED, groups_on, rule_of


@dataclass
class SetUp:
    """The parts of one ward's set-up that judging a guest's line needs."""

    ward: Ward
    shifts: list[Shift] = field(default_factory=list)
    rules: list[RuleData] = field(default_factory=list)
    """The ward's cover, and its hard personal rules."""
    limits: list[Limit] = field(default_factory=list)
    holidays: list[Holiday] = field(default_factory=list)

    def rules_for(self, membership: Nurse) -> list[RuleData]:
        own = (rule_of(limit, self.shifts) for limit in self.limits if limit.nurse_id == membership.pk)
        return [*self.rules, *filter(None, own)]

    @cached_property
    def reach(self) -> int:
        """How many days on either side of a shift the ward's rules look at."""
        return max([0, *(parse_rule(rule).reach for rule in self.rules)]) + 2

    @property
    def days_averaged(self) -> int:
        return 7 * max([0, *(rule["weeks"] for rule in self.rules if rule["kind"] == "average")])

    def holidays_between(self, first: date, last: date) -> list[date]:
        found = set(public_between(self.ward, first, last))
        found |= {each.date for each in self.holidays if each.is_kept and first <= each.date <= last}
        return sorted(found - {each.date for each in self.holidays if not each.is_kept})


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

    def screens_for(self, membership: Nurse, steps: Sequence[ShiftChange]) -> Iterator[tuple["GuestCase", Screen]]:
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

    def _frame(self, membership: Nurse, first: date, last: date, others: tuple[Times, ...]) -> "GuestCase":
        return GuestCase(self, membership, first, last, others)

    def _screen(
        self, membership: Nurse, period: Period | None, others: tuple[Times, ...], near: frozenset[date] | None
    ) -> tuple["GuestCase", Screen]:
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


class GuestCase:
    """A case of one guest in one ward, for some dates. `others` are the times of shifts to be tried on other wards.

    The ward is not told of a guest's leave, so days of leave are days off here, as they are in the ward's whole case.
    """

    def __init__(
        self, lines: GuestLines, membership: Nurse, first: date, last: date, others: Collection[Times]
    ) -> None:
        self.lines, self.membership, self.set_up = lines, membership, lines.set_ups[membership.ward_id]
        self.dates, self.zone = dates_between(first, last), membership.ward.on(last).zone
        by_date = defaultdict(list)
        for work in lines.worked(membership.person_id):
            if first <= (when := work.start.astimezone(self.zone).date()) <= last:
                by_date[when].append(work)
        self.here = {when: own for when, own in by_date.items() if all(is_cell_of(membership, work) for work in own)}
        self.elsewhere = {when: self.times(own) for when, own in by_date.items() if when not in self.here}
        self.codes = {times: f"{ELSEWHERE}{n}" for n, times in enumerate({*self.elsewhere.values(), *others}, 1)}

    def times(self, works: Sequence[Work]) -> Times:
        """The times of one day's duties together, as they are really worked."""
        return times_of(list(map(as_worked, works)), self.zone)[1]

    @cached_property
    def line(self) -> list[str]:
        states = {when: self.codes[times] for when, times in self.elsewhere.items()}
        states |= {when: state_of(works) for when, works in self.here.items()}
        return [states.get(when, OFF) for when in self.dates]

    def states_of(self, steps: Sequence[ShiftChange]) -> dict[int, str]:
        """The states that these steps give the guest, by day."""
        found = {}
        for step in sorted(steps, key=lambda each: each.is_taken):
            when, times = times_of([step.dated_shift], self.zone)
            if self.dates[0] <= when <= self.dates[-1]:
                state = step.dated_shift.shift.code if sets_cell(step, self.membership) else self.codes[times]
                found[self.case.calendar.day(when)] = state if step.is_taken else OFF
        return found

    @cached_property
    def case(self) -> Case:
        """The guest's case, without rules."""
        first, last, membership = self.dates[0], self.dates[-1], self.membership
        ward, own = membership.ward.on(first), list(map(self.as_announced, self.set_up.shifts))
        others = [CaseShift(code=code, elsewhere=True, **times._asdict()) for times, code in self.codes.items()]
        limits = [each for each in self.set_up.limits if each.nurse_id == membership.pk]
        groups = tuple(groups_on(last, membership.on(last).groups, limits))
        return Case.model_construct(
            start=first,
            days=len(self.dates),
            time_zone=self.zone.key,
            week_start=ward.week_start,
            weekend=tuple(ward.weekend),
            holidays=tuple(self.set_up.holidays_between(first, last)),
            leave_hours=ward.leave_hours,
            shifts=(*own, *others),
            families=widened(families_of(self.set_up.shifts), own, others),
            staff=(Person.model_construct(id=membership.code, groups=groups),),
            rules=(),
        )

    def as_announced(self, shift: Shift) -> CaseShift:
        """The ward's shift, with its published times on each date where it is an open shift or the guest's duty."""
        known = [(each.date, each.shift) for each in self.lines.open_shifts[self.membership.ward_id]]
        known += [(when, work.shift) for when, works in self.here.items() for work in works]
        times = {when: then.times for when, then in shift.daily(self.dates).items()}
        for when, then in known:
            if then.code == shift.code and when in times:
                times[when] = then.times
        return CaseShift(**shift.with_times(times))

    def limits(self, *, of_period: bool) -> Iterator[clauses.Clause]:
        """The hard personal rules as limits: those on single days or the whole period (`of_period`), or the others."""
        case = self.case
        presence = Presence(parts=(Fraction(1),) * case.days, away=frozenset(), eves=frozenset())
        for data in self.set_up.rules_for(self.membership):
            rule = parse_rule(data)
            if not rule.is_personal or of_period != (rule.spans_period or not rule.reach):
                continue
            own = data | self.past_hours(rule.weeks) if isinstance(rule, Average) else with_lookalikes(data, case)
            is_own = self.membership.code in data.get("who", ())
            for fitted in map(parse_rule, fit_rule(own, case, {self.membership.code: presence}, is_own=is_own)):
                for part in fitted.parts(case):
                    yield from filter(None, map(as_limit, part.clauses(case)))

    def past_hours(self, weeks: int) -> RuleData:
        """The fields for a rule on average hours: what the guest worked, in any ward, before the first date."""
        first, since = self.dates[0], self.dates[-1] - timedelta(7 * weeks - 1)
        past = [work for work in self.lines.worked(self.membership.person_id) if since <= work.date < first]
        days = (first - min((work.date for work in past), default=first)).days
        hours = float(sum(work.working_hours for work in past))
        return {"past_hours": {self.membership.code: hours}, "past_days": {self.membership.code: days}}


def is_cell_of(membership: Nurse, work: Work) -> bool:
    return work.nurse == membership and not work.duty.is_extra


def sets_cell(step: ShiftChange, membership: Nurse) -> bool:
    return step.membership == membership and not step.is_second


def state_of(works: Sequence[Work]) -> str:
    """The state that the duties of one cell make."""
    codes = {work.duty.shift_id or 0: work.shift.code for work in works}
    return next(iter(states_of(works, codes).values()), OFF)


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
