from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, reduce
from typing import Annotated, Any

from pydantic import StrictBool

from core import limits
from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem, Rule
from solver.problem.clauses import Sequence
from solver.problem.continuation import TooHard, clauses_of, has_line, own_hard_rules
from solver.problem.fields import Names, at_most
from solver.problem.frame import Lines, Person
from solver.problem.traits import Holds, Usual
from solver.rules.base import RHYTHM, OnDays, state_problems

DAYS_BEFORE = 7


@lru_cache(typed=True)
def then(before: str, after: str) -> str:
    return phrase("%(before)s then %(after)s", before=before, after=after)


class Pattern(OnDays):
    title = gettext_noop("Pattern")
    purpose = gettext_noop("A shift, or an order of shifts and days off, to avoid")
    sentence = gettext_noop("Never {sequence}, {first_days}, for {who}")
    traits = replace(RHYTHM, has_own_days=True)

    sequence: Annotated[tuple[Names, ...], at_most(limits.PATTERN_LENGTH, "days in a pattern"), Holds.STATES]
    unless_forced: Annotated[StrictBool, Holds.UNSEEN] = False
    """Whether the rule spares people whose fixed cells or history give them no way to keep all such patterns."""

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"sequence": [usual.nights, usual.first_shift]}

    @property
    def reach(self) -> int:
        return len(self.sequence) - 1

    @property
    def gives_way(self) -> bool:
        return self.unless_forced

    def bound_people(self, case: Case) -> list[Person]:
        forced = case.derived(forced_people) if self.unless_forced else set()
        return [person for person in self.people(case) if person.id not in forced]

    def depth(self, case: Case) -> int:
        return super().depth(case) * len(self.sequence)

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        steps, picked = [case.states(step) for step in self.sequence], self.days_by_weekend(case)
        for person in self.bound_people(case):
            line, firsts = lines[person.id], picked[person.weekend]
            starts = [day for day in self.starts(case, person, len(steps)) if day in firsts]
            for later, step in enumerate(steps):
                # Only a cyclic period has a window that passes its last day.
                starts = [day for day in starts if line[(day + later) % len(line)] in step]
            for days in (case.calendar.window(first, len(steps)) for first in starts):
                yield Breach(person.id, days, 1, reduce(then, (case.said(line[day]) for day in days)))

    def clauses(self, case: Case) -> Iterator[Sequence]:
        steps, picked = tuple(case.states(step) for step in self.sequence), self.days_by_weekend(case)
        for person in self.bound_people(case):
            starts, firsts = self.starts(case, person, len(steps)), picked[person.weekend]
            yield Sequence(person.id, steps, tuple(day for day in starts if day in firsts))

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not self.sequence:
            yield "sequence", "needs at least one day"
        for index, step in enumerate(self.sequence):
            yield from state_problems(case, f"sequence[{index}]", step)
        if self.unless_forced and case.cyclic:
            yield "unless_forced", "cannot be given in a cyclic period"


def forced_people(case: Case) -> set[str]:
    """The people who cannot keep their own hard rules and all `unless_forced` patterns, for fixed cells or history.

    It looks only at the days of those patterns and the week before them, and so may miss what a whole total forces.
    """
    rules, first_days = list[Rule](), dict[str, int]()
    for rule in own_hard_rules(case):
        if isinstance(rule, Pattern) and rule.unless_forced:
            first = min(rule.days(case), default=case.days)
            for person in rule.people(case):
                first_days[person.id] = min(first, first_days.get(person.id, first))
            rules.append(rule.but(unless_forced=False))
        else:
            rules.append(rule)
    forced = set()
    for staff, first in first_days.items():
        person, since = case.person[staff], max(0, first - DAYS_BEFORE)
        if not since or any(case.calendar.day(when) >= since for when in person.fixed):
            with suppress(TooHard):
                if not has_line(person, clauses_of(person, rules, case), case, since):
                    forced.add(staff)
    return forced
