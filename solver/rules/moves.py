from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import InstanceOf

from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case, Rule
from solver.problem.clauses import Prices
from solver.problem.fields import Whole
from solver.problem.frame import Lines
from solver.problem.supply import supply_of
from solver.problem.traits import AskedFor, Usual
from solver.rules.base import Composite
from solver.rules.fair import FAIRNESS, Fair, rises, rising_cost
from solver.rules.pattern import Pattern
from solver.rules.rotation import Rotation

STEPS = 16
"""The number of moves after which the cost of one more stops rising. A shift that changes its day makes two."""
MOST_CARRIED = 2
"""The most that earlier periods count for in one period, so that making up for them is no unfairness of its own."""

Kept = Mapping[int, frozenset[str]]
"""The states that are no move for one person, on each day on which they can be moved."""


class Moves(Composite, Fair):
    """Spreads the moves from the case's rotations, and so from picks, by a cost that rises with each person's."""

    title = gettext_noop("Moves shared fairly")
    purpose = gettext_noop("Keep the moves from a rotation, or from the nurses' picks, from falling on a few people")
    sentence = gettext_noop("Spread the moves beyond {moves} for each person, among {who}")
    traits = replace(FAIRNESS, emphasis=None)
    in_editor = False

    max: Annotated[Whole, AskedFor(gettext_noop("Bearable moves"), gettext_noop("Give the moves."), slot="moves")]

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"max": 2}

    def limit(self, person: str) -> int:
        """The moves that a person bears at no cost. Below 0, their first move costs what a later one would."""
        return self.max - round(min(max(-MOST_CARRIED, self.carried.get(person, 0)), MOST_CARRIED))

    def kept(self, case: Case) -> dict[str, Kept]:
        every = case.derived(kept_states)
        return {person.id: every.get(person.id, {}) for person in self.people(case)}

    def claims(self, case: Case) -> dict[str, float]:
        """Each person's contract times the days on which they can be moved. Someone without a line has no claim."""
        return {key: self.contracts.get(key, 1) * len(kept) for key, kept in self.kept(case).items()}

    def borne(self, case: Case, lines: Lines) -> dict[str, float]:
        return {key: len(days_moved(kept, lines, key)) for key, kept in self.kept(case).items()}

    def load(self, case: Case) -> int:
        """An estimate of the load. The parts cannot be counted, as they depend on the other rules."""
        return Rule.load(self, case)

    def parts(self, case: Case) -> Iterator["MoveLimit"]:
        for key, kept in self.kept(case).items():
            yield self.part(MoveLimit, kind=self.kind, who=(key,), except_who=(), kept=kept, limit=self.limit(key))


class MoveLimit(Rule):
    """One person's part of `Moves`. It holds their line, and so keeps its meaning in a case without the rotation."""

    traits = Moves.traits

    kept: InstanceOf[Kept]
    limit: int

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for person in self.people(case):
            days, bearable = days_moved(self.kept, lines, person.id), max(0, self.limit)
            if len(days) > bearable:
                cost = rising_cost(len(days) - self.limit, 1, STEPS) - rising_cost(bearable - self.limit, 1, STEPS)
                detail = phrase("%(found)s moved, where the aim is %(most)s at most", found=len(days), most=bearable)
                yield Breach(person.id, days, cost, detail)

    def clauses(self, case: Case) -> Iterator[Prices]:
        prices = {(day, state): 1 for day, kept in self.kept.items() for state in case.all_states if state not in kept}
        for person in self.people(case) if prices else ():
            for further, slope in rises(1, STEPS):
                yield Prices(person.id, prices, max(0, self.limit + further), slope)


def days_moved(kept: Kept, lines: Lines, person: str) -> list[int]:
    return [day for day, states in kept.items() if lines[person][day] not in states]


def kept_states(case: Case) -> dict[str, Kept]:
    """What the rotations under a goal ask of each person, but for the days on which no roster would give it."""
    found: dict[str, dict[int, frozenset[str]]] = defaultdict(dict)
    for rule in case.rules:
        if isinstance(rule, Rotation) and rule.goal:
            barred = barred_before(case, case.goal[rule.goal].priority)
            for person, allowed in rule.allowed_by_person(case):
                own, possible = found[person.id], supply_of(case).open[person.id]
                for day, states in allowed.items():
                    if (states & possible[day]) - barred[person.id, day]:
                        own[day] = own.get(day, states) & states
    return {key: dict(sorted(own.items())) for key, own in found.items() if own}


def barred_before(case: Case, priority: int) -> dict[tuple[str, int], frozenset[str]]:
    """The states that the goals before a priority keep from each cell, as they do on a wanted day."""
    barred: dict[tuple[str, int], frozenset[str]] = defaultdict(frozenset)
    for rule in case.rules:
        if isinstance(rule, Pattern) and not rule.reach and rule.goal and case.goal[rule.goal].priority < priority:
            for clause in rule.clauses(case):
                for day in clause.starts:
                    barred[clause.person, day] |= clause.steps[0]
    return barred
