"""Eases a ward's hard rules for its guests, and for its own nurses who also work on other wards.

- A breach that other wards' shifts make by themselves is not this ward's breach.
- A guest is held to no rule that would have them work more.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from core import limits
from solver.problem.case import Case, Rule
from solver.problem.clauses import Blocks, Clause, Sequence, Tally
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Person
from solver.rules import parse_rule
from solver.rules.naming import RuleData
from solver.scoring.clause_rules import as_limit

AGENCY = "agency"
"""The source of an agency's row. The row stands for whoever is sent, so no rule about one person applies to it."""


def eased_for(staff: Collection[str], case: Case, guests: Mapping[str, str]) -> Case:
    """The case with its hard rules eased for these staff ids. `guests` has the source of each guest, by staff id."""
    if not staff:
        return case
    few = case.but(staff=tuple(person for person in case.staff if person.id in staff))
    return case.but(rules=tuple(each for rule in case.rules for each in refitted(rule, case, few, guests)))


def refitted(rule: Rule, case: Case, few: Case, guests: Mapping[str, str]) -> list[Rule]:
    """The rule; or, if it must ask less of any of the `few`, the rule without them and eased rules of their own."""
    if rule.goal or not rule.is_personal:
        return [rule]
    found, is_changed = list[Rule](), False
    for part in rule.parts(case):
        clauses = defaultdict(list)
        for clause in part.clauses(few):
            clauses[clause.person].append(clause)  # type: ignore[union-attr]
        left = {staff: list(asked_of(few.person[staff], own, case, guests)) for staff, own in clauses.items()}
        changed = [staff for staff in clauses if left[staff] != clauses[staff]]
        others = part.but(except_who=(*part.except_who, *changed))
        if others.people(case):
            found.append(others)
        for staff in changed:
            for clause in left[staff]:
                found += map(parse_rule, as_rules(rule.name, clause, case))
        is_changed |= bool(changed)
    return found if is_changed else [rule]


def asked_of(person: Person, clauses: Iterable[Clause], case: Case, guests: Mapping[str, str]) -> Iterator[Clause]:
    """What this ward may still ask of the person, out of these clauses."""
    if guests.get(person.id) == AGENCY:
        return
    others = {case.calendar.day(when) for when in person.elsewhere}
    facts = {case.calendar.day(when): state for when, state in person.fixed.items() if state == LEAVE}
    facts |= {day: case.options(person, day)[0] for day in (*others, *range(-len(person.history), 0))}
    doubles = second_duty_days(person, case)
    for clause in clauses:
        own = as_limit(clause) if person.id in guests else clause
        if own:
            yield eased(own, facts, others, doubles, case)


def second_duty_days(person: Person, case: Case) -> set[int]:
    """The days on which the person has a duty on this ward, beside another ward's shift in their cell."""
    here = (each.date for each in person.stints if each.extra and each.shift not in case.elsewhere)
    return {case.calendar.day(when) for when in here if person.fixed.get(when) in case.elsewhere}


def eased(clause: Clause, facts: Mapping[int, str], others: set[int], doubles: set[int], case: Case) -> Clause:
    """The clause, relaxed where the days on other wards (`others`) make it impossible. `facts` are known states.

    What this ward's second duties, on the days `doubles`, add to those days is its own doing, and is not excused.
    """
    match clause:
        case Sequence(_, steps, starts):
            kept = []
            for start in starts:
                window = case.calendar.window(start, len(steps))
                matches_if_off_here = (facts.get(day, OFF) in step for day, step in zip(window, steps, strict=True))
                if others.isdisjoint(window) or doubles.intersection(window) or not all(matches_if_off_here):
                    kept.append(start)
            return replace(clause, starts=tuple(kept))
        case Tally(_, days) if not others.isdisjoint(days):
            options = []
            for day in days:
                possible = [facts[day]] if day in facts else case.free_states
                options.append([clause.values_on(day)[state] for state in possible])
            least = list(map(min, options))
            for day in doubles.intersection(days, facts):
                least[days.index(day)] = clause.values[facts[day]]
            low = None if clause.min is None else min(clause.min, tidy(sum(map(max, options))))
            high = None if clause.max is None else max(clause.max, tidy(sum(least)))
            return replace(clause, min=low, max=high)
        case Blocks(_, blocks, states, most):
            free = tuple(days for days in blocks if not any(facts.get(day) in states for day in days))
            return replace(clause, blocks=free, max=0) if len(blocks) - len(free) > most else clause
    return clause


def overtime_in(clause: Tally, case: Case) -> float:
    """What stints add to the clause's sum on the days that are fixed. A total of plain values would miss that."""
    person = case.person[clause.person]
    days = [(day, person.fixed.get(when)) for day, when in case.recorded_days(person).items() if day in clause.days]
    return sum(clause.values_on(day)[state] - clause.values[state] for day, state in days if state)


def as_rules(name: str, clause: Clause, case: Case) -> Iterator[RuleData]:
    def rule(kind: str, days: Iterable[int], **fields: Any) -> RuleData:
        dates: list[date] = case.calendar.dates(days)
        return {"kind": kind, "name": name, "who": [clause.person], "on": list(map(str, dates)), **fields}  # type: ignore[union-attr]

    match clause:
        case Sequence(_, steps, starts) if starts and all(steps) and len(steps) <= limits.PATTERN_LENGTH:
            yield rule("pattern", starts, sequence=list(map(sorted, steps)))
        case Tally(_, days, values, low, high) if days:
            more = overtime_in(clause, case)
            low, high = (None if bound is None else tidy(bound - more) for bound in (low, high))
            yield rule("total", days, of=dict(values), min=low, max=high, not_after=sorted(clause.not_after))
        case Blocks(_, blocks, states, 0) if blocks:
            yield rule("pattern", (day for days in blocks for day in days), sequence=[sorted(states)])
