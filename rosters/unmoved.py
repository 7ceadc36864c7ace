"""The roster that a rotation gives with no move, and what is wrong with it. The ward has chosen to bear that."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from rosters.rotation_hours import rounds_of
from solver.problem.case import Breach, Case, Rule
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Lines, Person
from solver.problem.traits import Topic
from solver.rules.contract import Contract
from solver.rules.rotation import Rotation
from solver.rules.share import Share
from wards.rules.moves import SPREAD_GOAL


@dataclass(frozen=True)
class Unmoved:
    case: Case

    @cached_property
    def settled(self) -> dict[str, list[str]]:
        """The line of everyone for whom the rotation leaves no choice, but for on-call."""
        found = {}
        for staff, own in self.case.derived(rounds_of).items():
            options = [states - self.case.combined.keys() or states for states in own.options]
            if all(len(states) == 1 for states in options):
                found[staff] = [min(states) for states in options]
        return found

    @cached_property
    def roster(self) -> dict[str, list[str]]:
        """The settled lines. Anyone else has only their fixed shifts, which fill a shift as much as a team's do."""
        return {person.id: self.settled.get(person.id) or self.fixed_shifts(person) for person in self.case.staff}

    @cached_property
    def lines(self) -> Lines:
        return self.case.lines(self.roster)

    def fixed_shifts(self, person: Person) -> list[str]:
        dates = self.case.calendar.dates(self.case.calendar.days)
        return [LEAVE if person.fixed.get(when) == LEAVE else person.duties.get(when, OFF) for when in dates]

    def breaches(self, rule: Rule) -> Iterator[Breach]:
        """A rule's breaches that the rotation alone makes. A shortfall is not one, as others may fill it."""
        for breach in rule.breaches(self.case, self.lines) if self.settled else ():
            if (breach.person is None or breach.person in self.settled) and not breach.is_shortfall:
                yield breach

    @cached_property
    def points(self) -> dict[str, float]:
        """The points that the rotation gives the goals that come after the moves, by their ids."""
        goals, points = self.case.goal, defaultdict[str, float](float)
        for rule in filter(is_about_patterns, self.case.rules) if SPREAD_GOAL in goals else ():
            if rule.goal and goals[rule.goal].priority > goals[SPREAD_GOAL].priority:
                points[rule.goal] += sum(breach.size * rule.penalty for breach in self.breaches(rule))
        return {goal: tidy(own) for goal, own in points.items() if own}


def is_about_patterns(rule: Rule) -> bool:
    """Whether a rule judges how work is laid out. Wishes and contracts are owed to a person whatever the rotation."""
    is_of_wishes = rule.traits.topic is Topic.WISHES and not isinstance(rule, Share)
    return not (is_of_wishes or isinstance(rule, Contract | Rotation))
