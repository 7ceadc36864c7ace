"""Makes rest, runs and hours bind across wards, as plain patterns and totals on this ward's days.

- Another ward's limits hold around the shifts that it has given.
- What other wards' shifts break among themselves is not this ward's breach.
- A guest is held to limits alone: to nothing that would have them work more.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from rosters.inputs.data import OtherWard, PeriodData
from rosters.inputs.elsewhere import history_of, lookalikes, worked_elsewhere
from rosters.snapshots import ELSEWHERE
from solver import limits
from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Person
from solver.problem.shifts import Shift
from solver.problem.terms import Blocks, Sequence, Tally, Term
from solver.rules import parse_rule
from solver.rules.naming import RuleData, with_states
from solver.scoring.term_rules import as_limit

MARGIN = limits.PATTERN_LENGTH
"""Days on either side of the period."""
AGENCY = "agency"


def bound_across_wards(case: Case, data: PeriodData) -> Case:
    shared = tuple(person for person in case.staff if person.id in data.elsewhere or person.id in data.guests)
    if not shared:
        return case
    imposed = (
        rule for person in shared if not is_agency(person.id, data) for rule in Around(case, data, person).rules()
    )
    rules, few = [*case.rules, *map(parse_rule, imposed), *hours_on_loan(case, data)], case.but(staff=shared)
    return case.but(rules=tuple(each for rule in rules for each in refitted(rule, case, few, data)))


def is_agency(staff: str, data: PeriodData) -> bool:
    """Such a row stands for whoever is sent, so no rule about one person applies."""
    return staff in data.guests and data.guests[staff].source == AGENCY


def hours_on_loan(case: Case, data: PeriodData) -> Iterator[Rule]:
    """Their own contract, to the nearest shift."""
    room = max((case.hours(code) for code in case.free_states), default=0)
    for staff, guest in data.guests.items():
        if guest.hours is not None:
            hours = {code: case.hours(code) for code in case.shift if code not in case.elsewhere}
            fields = {"of": hours, "max": tidy(max(room, guest.hours + room / 2)), "on": list(map(str, guest.days))}
            yield parse_rule({"kind": "total", "name": data.titles.hours_on_loan, "who": [staff], **fields})


class Around:
    """One person's days in the period and on either side of it."""

    def __init__(self, case: Case, data: PeriodData, person: Person) -> None:
        self.case, self.data, self.person = case, data, person
        self.worked = {
            case.calendar.day(when) + MARGIN: code for when, code in worked_elsewhere(data, person.id).items()
        }
        self.inside = range(MARGIN, MARGIN + case.days)
        blank = Person(id=person.id, groups=person.groups)
        self.frame = case.but(
            start=case.start - timedelta(MARGIN), days=case.days + 2 * MARGIN, cyclic=False, staff=(blank,)
        )
        guest, ahead = data.guests.get(person.id), dict(data.ahead.lines if data.ahead else ())
        before, after = history_of(data, person.id)[-MARGIN:], guest.later if guest else ahead.get(person.id, ())
        self.known = {day: OFF for day in self.frame.calendar.days if day not in self.inside}
        self.known |= dict(enumerate(before, MARGIN - len(before))) | dict(enumerate(after, self.inside.stop))
        self.known |= self.worked
        self.unseen = {  # shifts outside the period of which the case's own rules know nothing
            day
            for day, state in self.known.items()
            if state in case.shift and day not in self.inside
            if (case.cyclic if day < MARGIN else person.id not in ahead)
        }

    def rules(self) -> Iterator[RuleData]:
        titles, others = self.data.titles, self.data.elsewhere.get(self.person.id)
        never_both = parse_rule({"kind": "rest", "name": titles.two_places, "min_hours": 0})
        yield from self.imposed(titles.two_places, self.limits(never_both, self.frame), set(self.worked))
        seen: set[object] = set()
        for rule in (each for each in self.case.rules if each.is_personal and each.reach and not each.goal):
            terms = list(self.limits(rule, self.frame))
            seen.update(map(identity, terms))
            yield from self.imposed(rule.name, terms, self.unseen)
        for ward in others.wards if others else ():
            name = (titles.rule_of % {"ward": ward.name})[: limits.NAME_LENGTH].strip()
            new = (term for term in self.their_limits(ward) if identity(term) not in seen)
            yield from self.imposed(name, new, set(map(self.frame.calendar.day, ward.dates)))

    def their_limits(self, ward: OtherWard) -> Iterator[Sequence | Tally]:
        """Each of their codes stands for the shifts here that are most like it."""
        alike = lookalikes(self.case.shifts, [Shift(**shift) for shift in ward.shifts])
        alike |= {name: [own for code in codes for own in alike[code]] for name, codes in ward.families.items()}
        names = {name: f"{ELSEWHERE}{ELSEWHERE}{number}" for number, name in enumerate(alike)}
        frame = self.frame.but(families={names[name]: tuple(codes) for name, codes in alike.items()})
        for data in ward.rules:
            yield from self.limits(
                parse_rule(with_states(data["kind"], data, lambda name: names.get(name, name))), frame
            )

    @staticmethod
    def limits(rule: Rule, frame: Case) -> Iterator[Sequence | Tally]:
        """A term for each stretch of days."""
        for term in filter(None, (as_limit(term) for part in rule.parts(frame) for term in part.terms(frame))):
            if isinstance(term, Sequence):
                yield from (replace(term, starts=(first,)) for first in term.starts)
            elif isinstance(term, Tally):
                yield term

    def imposed(self, name: str, terms: Iterable[Sequence | Tally], near: set[int]) -> Iterator[RuleData]:
        """What those terms that touch one of these days ask of the period."""
        starts, found = defaultdict(list), list[Term]()
        for term in terms if near else ():
            days = days_of(term)
            if near.isdisjoint(days) or all(day in self.known for day in days):
                continue
            inside = [day for day in days if day in self.inside]
            if isinstance(term, Tally):
                found.append(self.left_of(term, inside))
            elif all(self.known[day] in step for day, step in zip(days, term.steps, strict=True) if day in self.known):
                starts[tuple(term.steps[day - days[0]] for day in inside)].append(inside[0] - MARGIN)
        found += [Sequence(self.person.id, steps, tuple(sorted(set(days)))) for steps, days in starts.items()]
        return (rule for term in found for rule in as_rules(name, term, self.case))

    def left_of(self, term: Tally, inside: list[int]) -> Tally:
        had = sum(term.values_on(day)[self.known[day]] for day in term.days if day not in self.inside)
        most = max(term.values.values()) * len(inside)
        low, high = term.min and min(term.min - had, most), None if term.max is None else max(0, term.max - had)
        return replace(term, days=tuple(day - MARGIN for day in inside), min=low, max=high, dated={})


def days_of(term: Sequence | Tally) -> tuple[int, ...]:
    return term.days if isinstance(term, Tally) else tuple(range(term.starts[0], term.starts[0] + len(term.steps)))


def identity(term: Sequence | Tally) -> object:
    return term if isinstance(term, Sequence) else (term.days, *sorted(term.values.items()), term.min, term.max)


def refitted(rule: Rule, case: Case, few: Case, data: PeriodData) -> list[Rule]:
    """The rule as it is, unless it asks something else of one of the few. They then get rules of their own."""
    if rule.goal or not rule.is_personal:
        return [rule]
    found, is_changed = list[Rule](), False
    for part in rule.parts(case):
        terms = defaultdict(list)
        for term in part.terms(few):
            terms[term.person].append(term)  # type: ignore[union-attr]
        left = {staff: list(asked_of(few.person[staff], own, case, data)) for staff, own in terms.items()}
        changed = [staff for staff in terms if left[staff] != terms[staff]]
        others = part.but(except_who=(*part.except_who, *changed))
        found += [others] if others.people(case) else []
        found += (
            parse_rule(new) for staff in changed for term in left[staff] for new in as_rules(rule.name, term, case)
        )
        is_changed |= bool(changed)
    return found if is_changed else [rule]


def asked_of(person: Person, terms: Iterable[Term], case: Case, data: PeriodData) -> Iterator[Term]:
    others = {case.calendar.day(when) for when in person.elsewhere}
    facts = {case.calendar.day(when): state for when, state in person.fixed.items() if state == LEAVE}
    facts |= {day: case.options(person, day)[0] for day in (*others, *range(-len(person.history), 0))}
    for term in () if is_agency(person.id, data) else terms:
        if own := as_limit(term) if person.id in data.guests else term:
            yield eased(own, facts, others, case)


def eased(term: Term, facts: Mapping[int, str], others: set[int], case: Case) -> Term:
    """So that it asks nothing which the days elsewhere have already put out of reach."""
    match term:
        case Sequence(_, steps, starts):

            def is_theirs(days: tuple[int, ...]) -> bool:
                idle = (facts.get(day, OFF) in step for day, step in zip(days, steps, strict=True))
                return not others.isdisjoint(days) and all(idle)

            return replace(term, starts=tuple(s for s in starts if not is_theirs(case.calendar.window(s, len(steps)))))
        case Tally(_, days) if not others.isdisjoint(days):
            options = [[term.values_on(d)[s] for s in ([facts[d]] if d in facts else case.free_states)] for d in days]
            low = None if term.min is None else min(term.min, tidy(sum(map(max, options))))
            return replace(term, min=low, max=None if term.max is None else max(term.max, tidy(sum(map(min, options)))))
        case Blocks(_, blocks, states, most):
            free = tuple(days for days in blocks if not any(facts.get(day) in states for day in days))
            return replace(term, blocks=free, max=0) if len(blocks) - len(free) > most else term
    return term


def as_rules(name: str, term: Term, case: Case) -> Iterator[RuleData]:
    def rule(kind: str, days: Iterable[int], **fields: Any) -> RuleData:
        dates: list[date] = case.calendar.dates(days)
        return {"kind": kind, "name": name, "who": [term.person], "on": list(map(str, dates)), **fields}  # type: ignore[union-attr]

    match term:
        case Sequence(_, steps, starts) if starts and all(steps) and len(steps) <= limits.PATTERN_LENGTH:
            yield rule("pattern", starts, sequence=list(map(sorted, steps)))
        case Tally(_, days, values, low, high) if days:
            yield rule("total", days, of=dict(values), min=low, max=high, not_after=sorted(term.not_after))
        case Blocks(_, blocks, states, 0) if blocks:
            yield rule("pattern", (day for days in blocks for day in days), sequence=[sorted(states)])
