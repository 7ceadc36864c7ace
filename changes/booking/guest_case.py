"""The case of one guest in one ward, made from their own duties. `guest_lines` judges shifts in it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property

from changes.booking.day_length import as_worked
from changes.booking.own_lines import ShiftChange
from core.dates import dates_between
from planning.inputs.building.fitting import fit_rule
from planning.inputs.building.totals import Presence
from planning.inputs.reading.others import times_of
from rosters.models import OpenShift
from rosters.record.lookalikes import widened, with_lookalikes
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
from solver.rules.naming import RuleData
from solver.scoring.clause_rules import as_limit
from wards.calendar.holidays import public_between
from wards.models import Holiday, Limit, Nurse, Shift, Ward
from wards.models.shifts import families_of
from wards.people.limits import groups_on, rule_of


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


class GuestCase:
    """A case of one guest in one ward, for some dates. `others` are the times of shifts to be tried on other wards.

    The ward is not told of a guest's leave, so days of leave are days off here, as they are in the ward's whole case.
    """

    def __init__(
        self,
        membership: Nurse,
        set_up: SetUp,
        worked: Sequence[Work],
        open_shifts: Sequence[OpenShift],
        span: tuple[date, date],
        others: Collection[Times],
    ) -> None:
        """`worked` has the person's duties on all wards, and `open_shifts` this ward's."""
        self.membership, self.set_up, self.worked, self.open_shifts = membership, set_up, worked, open_shifts
        first, last = span
        self.dates, self.zone = dates_between(first, last), membership.ward.on(last).zone
        by_date = defaultdict(list)
        for work in worked:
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
        known = [(each.date, each.shift) for each in self.open_shifts]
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
        past = [work for work in self.worked if since <= work.date < first]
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
