"""Enforces limits on rest, runs and hours across wards, as plain patterns and totals on this ward's days.

Another ward's limits hold around the shifts that it has given, and so do the days off that it owes someone.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from core import limits
from planning.inputs.building.elsewhere import history_of, worked_elsewhere
from planning.inputs.data import OtherWard, PeriodData
from rosters.record.easing import AGENCY, as_rules, eased_for
from rosters.record.lookalikes import lookalikes
from rosters.snapshots import ELSEWHERE
from solver.problem.case import Case, Rule
from solver.problem.clauses import Clause, Sequence, Tally
from solver.problem.fields import LEAVE, OFF, WORK, tidy
from solver.problem.frame import Person
from solver.problem.shifts import Shift
from solver.rules import parse_rule
from solver.rules.naming import RuleData, with_states
from solver.scoring.clause_rules import as_limit

MARGIN = limits.PATTERN_LENGTH
"""How many days on either side of the period are looked at."""


def bound_across_wards(case: Case, data: PeriodData) -> Case:
    shared = [person for person in case.staff if person.id in data.elsewhere or person.id in data.guests]
    guests = {staff: guest.source for staff, guest in data.guests.items()}
    imposed = list(days_off_elsewhere(case, data))
    for person in shared:
        if guests.get(person.id) != AGENCY:
            imposed += Around(case, data, person).rules()
    bound = case.but(rules=(*case.rules, *map(parse_rule, imposed), *hours_on_loan(case, data)))
    return eased_for({*(person.id for person in shared), *data.days_off_elsewhere}, bound, guests)


def name_of_rule(ward: str, data: PeriodData) -> str:
    return (data.titles.rule_of % {"ward": ward})[: limits.NAME_LENGTH].strip()


def days_off_elsewhere(case: Case, data: PeriodData) -> Iterator[RuleData]:
    """The days off that other wards owe, as limits on work on those days, so that they hold for a guest too."""
    for staff in (each for each in data.days_off_elsewhere if each in case.person):
        for ward, dates, most in data.days_off_elsewhere[staff]:
            fields = {"of": [WORK], "max": most, "on": list(map(str, dates))}
            yield {"kind": "total", "name": name_of_rule(ward, data), "who": [staff], **fields}


def hours_on_loan(case: Case, data: PeriodData) -> Iterator[Rule]:
    """Rules that keep each guest who is lent for a span within their own contract, to the nearest shift."""
    room = max((case.hours(code) for code in case.free_states), default=0)
    for staff, guest in data.guests.items():
        if guest.hours is not None:
            hours = {code: case.hours(code) for code in case.shift if code not in case.elsewhere}
            fields = {"of": hours, "max": tidy(max(room, guest.hours + room / 2)), "on": list(map(str, guest.days))}
            yield parse_rule({"kind": "total", "name": data.titles.hours_on_loan, "who": [staff], **fields})


class Around:
    """Makes the rules that one person's shifts on other wards, or just outside the period, impose on its days."""

    def __init__(self, case: Case, data: PeriodData, person: Person) -> None:
        self.case, self.data, self.person = case, data, person
        self.worked = {
            case.calendar.day(when) + MARGIN: code for when, code in worked_elsewhere(data, person.id).items()
        }
        whole = range(MARGIN, MARGIN + case.days)
        self.inside = self.days_on_the_staff(whole)
        blank = Person(
            id=person.id, groups=person.groups, weekend=person.weekend, stints=person.stints, untimed=person.untimed
        )
        self.frame = case.but(
            start=case.start - timedelta(MARGIN), days=case.days + 2 * MARGIN, cyclic=False, staff=(blank,)
        )
        guest, ahead = data.guests.get(person.id), dict(data.ahead.lines if data.ahead else ())
        before, after = history_of(data, person.id)[-MARGIN:], guest.later if guest else ahead.get(person.id, ())
        self.known = {day: OFF for day in self.frame.calendar.days if day not in self.inside}
        self.known |= dict(enumerate(before, MARGIN - len(before))) | dict(enumerate(after, whole.stop))
        self.known |= self.worked
        self.said: dict[tuple[int, ...], list[Sequence | Tally]] = defaultdict(list)
        self.unseen = set()  # shifts outside those days, of which the case's own rules know nothing
        for day, state in self.known.items():
            is_unseen = day in whole or (case.cyclic if day < MARGIN else person.id not in ahead)
            if is_unseen and state not in (OFF, LEAVE) and day not in self.inside:
                self.unseen.add(day)

    def days_on_the_staff(self, whole: range) -> range:
        """The period without the days before or after a move between wards. The case has those as leave."""
        member = next(each for each in self.data.staff if each.code == self.person.id)
        absent = {self.case.calendar.day(when) + MARGIN for when in member.not_employed}
        there = [day for day in whole if day not in absent]
        return range(there[0], there[-1] + 1) if there and absent & self.worked.keys() else whole

    def rules(self) -> Iterator[RuleData]:
        """The person's rules: this ward's limits, no overlaps, then other wards' limits, each less what came before."""
        titles, others = self.data.titles, self.data.elsewhere.get(self.person.id)
        for rule in (each for each in self.case.rules if each.is_personal and each.reach and not each.goal):
            clauses = list(self.limits(rule, self.frame))
            for clause in clauses:
                self.said[days_of(clause)].append(clause)
            yield from self.imposed(rule.name, clauses, self.unseen)
        never_both = parse_rule({"kind": "rest", "name": titles.two_places, "min_hours": 0})
        beside = (stint.date for stint in self.person.stints if stint.shift in self.case.elsewhere)
        near = {*self.worked, *map(self.frame.calendar.day, beside)}
        yield from self.imposed(titles.two_places, self.unsaid(self.limits(never_both, self.frame), near), near)
        for ward in others.wards if others else ():
            near = set(map(self.frame.calendar.day, ward.dates))
            unsaid = self.unsaid(self.their_limits(ward), near)
            yield from self.imposed(name_of_rule(ward.name, self.data), unsaid, near)

    def unsaid(self, clauses: Iterable[Sequence | Tally], near: set[int]) -> Iterator[Sequence | Tally]:
        """The clauses that cover a day in `near`, less what earlier clauses already forbid."""
        for clause in clauses:
            if near.isdisjoint(days := days_of(clause)):
                continue
            left: Sequence | Tally | None = clause
            for earlier in self.said[days]:
                left = left and self.without(left, earlier)
            if left:
                self.said[days].append(left)
                yield left

    def without(self, clause: Sequence | Tally, earlier: Sequence | Tally) -> Sequence | Tally | None:
        """A clause less what an earlier one about the same days forbids. None if nothing is left."""
        if not (isinstance(clause, Sequence) and isinstance(earlier, Sequence)):
            return None if identity(clause) == identity(earlier) else clause
        days = days_of(clause)
        steps = [
            step & {self.known[day]} if day in self.known else step
            for day, step in zip(days, clause.steps, strict=True)
        ]
        wider = [index for index, step in enumerate(steps) if not step <= earlier.steps[index]]
        if len(wider) == 1:
            steps = list(clause.steps)
            steps[wider[0]] -= earlier.steps[wider[0]]
            return replace(clause, steps=tuple(steps))
        return clause if wider else None

    def their_limits(self, ward: OtherWard) -> Iterator[Sequence | Tally]:
        """Another ward's limits, in which each of its codes stands for the shifts here that are most like it."""
        alike = lookalikes(self.case.shifts, [Shift(**shift) for shift in ward.shifts])
        alike |= {name: [own for code in codes for own in alike[code]] for name, codes in ward.families.items()}
        names = {name: f"{ELSEWHERE}{ELSEWHERE}{number}" for number, name in enumerate(alike)}
        frame = self.frame.but(families={names[name]: tuple(codes) for name, codes in alike.items()})
        for data in ward.rules:
            renamed = with_states(data["kind"], data, lambda name: names.get(name, name))
            yield from self.limits(parse_rule(renamed), frame)

    @staticmethod
    def limits(rule: Rule, frame: Case) -> Iterator[Sequence | Tally]:
        """A rule's limits on work, as one clause for each stretch of days."""
        for clause in filter(None, (as_limit(clause) for part in rule.parts(frame) for clause in part.clauses(frame))):
            if isinstance(clause, Sequence):
                yield from (replace(clause, starts=(first,)) for first in clause.starts)
            elif isinstance(clause, Tally):
                yield clause

    def imposed(self, name: str, clauses: Iterable[Sequence | Tally], near: set[int]) -> Iterator[RuleData]:
        """The clauses that cover a day in `near`, cut down to the period's own days and turned into rules."""
        starts, found = defaultdict(list), list[Clause]()
        for clause in clauses if near else ():
            days = days_of(clause)
            if near.isdisjoint(days) or all(day in self.known for day in days):
                continue
            inside = [day for day in days if day in self.inside]
            if isinstance(clause, Tally):
                found.append(self.left_of(clause, inside))
            elif self.fits_known_days(clause):
                starts[tuple(clause.steps[day - days[0]] for day in inside)].append(inside[0] - MARGIN)
        found += [Sequence(self.person.id, steps, tuple(sorted(set(days)))) for steps, days in starts.items()]
        return (rule for clause in found for rule in as_rules(name, clause, self.case))

    def fits_known_days(self, clause: Sequence) -> bool:
        steps = zip(days_of(clause), clause.steps, strict=True)
        return all(self.known[day] in step for day, step in steps if day in self.known)

    def left_of(self, clause: Tally, inside: list[int]) -> Tally:
        had = sum(clause.values_on(day)[self.known[day]] for day in clause.days if day not in self.inside)
        for day in inside:  # the rule that this becomes has plain values, which know of no overtime
            state = self.state_worked(day)
            had += clause.values_on(day)[state] - clause.values[state]
        most = max(clause.values.values()) * len(inside)
        low = clause.min and min(clause.min - had, most)
        high = None if clause.max is None else max(0, clause.max - had)
        return replace(clause, days=tuple(day - MARGIN for day in inside), min=low, max=high, dated={})

    def state_worked(self, day: int) -> str:
        """The person's state on a day, if it is fixed or its real times are recorded. Otherwise OFF."""
        when = self.frame.calendar.date(day)
        stints = self.person.stints_on.get(when, ())
        recorded = (stint.shift for stint in stints if not stint.extra and stint.planned_hours is None)
        return self.person.fixed.get(when) or next(recorded, OFF)


def days_of(clause: Sequence | Tally) -> tuple[int, ...]:
    if isinstance(clause, Tally):
        return clause.days
    return tuple(range(clause.starts[0], clause.starts[0] + len(clause.steps)))


def identity(clause: Sequence | Tally) -> object:
    if isinstance(clause, Sequence):
        return clause
    return clause.days, *sorted(clause.values.items()), clause.min, clause.max
