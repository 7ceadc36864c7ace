"""Who goes round a rotation, on how many lines, and for how long."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from core import limits
from solver.problem.case import Case
from solver.problem.frame import Person, Roster
from solver.problem.traits import Concerns

MOST_TEAMS = 10
"""The most teams of unequal size that can each have a line. The cover is worked out for every subset of them."""
LONGEST_OF_ANY_LENGTH = limits.DAYS // 7
"""The longest cycle that need not be whole weeks. Seven rounds of it, which are, just fit into a case."""
LONGEST = 7 * LONGEST_OF_ANY_LENGTH
LONGEST_OWN = 84
"""The longest cycle in which each team has a line of its own."""
SHORTEST = 4
USUAL_STEPS = (2, 7, 1, 3, 4, 14)
"""The days between one team and the next on a shared line, the most usual first."""
USUAL_WEEKS = (1, 2, 3, 4)
MOST_LENGTHS = 4
LONGEST_IN_SHORT_STEPS = 20
"""The longest cycle to try unasked in steps of a few days. A longer one is easier to follow in whole weeks."""

Teams = Mapping[str, Sequence[str]]
"""The staff ids of each team, by its name. Someone who goes round alone is a team of one."""


class PlaceOnLine(NamedTuple):
    line: str
    delay: int
    """How many days after the line's first team this person begins the line."""


@dataclass(frozen=True)
class CycleLayout:
    teams: Teams
    is_shared: bool
    """Whether all teams step through one line, equally far apart. If not, each has a line of its own."""
    days: int
    may_fall_short: bool = False
    """Whether the cycle may leave places open, as few as it can, for each period's roster to fill."""

    @property
    def step(self) -> int:
        return self.days // len(self.teams) if self.is_shared else 0

    @property
    def span(self) -> int:
        """The days after which both the cycle and the week begin again."""
        return math.lcm(self.days, 7)

    @cached_property
    def places(self) -> dict[str, PlaceOnLine]:
        """The place of each person who goes round, by staff id. A line has the name of its first team."""
        first, found = next(iter(self.teams)), dict[str, PlaceOnLine]()
        for index, (name, members) in enumerate(self.teams.items()):
            found |= dict.fromkeys(members, PlaceOnLine(first if self.is_shared else name, index * self.step))
        return found

    @cached_property
    def lines(self) -> dict[str, list[str]]:
        """The staff ids of those who follow each line."""
        found: dict[str, list[str]] = {}
        for staff, place in self.places.items():
            found.setdefault(place.line, []).append(staff)
        return found

    def cell(self, staff: str, day: int) -> tuple[str, int]:
        """The line, and the day of it, that a person has on a day."""
        line, delay = self.places[staff]
        return line, (day - delay) % self.days

    def rolled_out(self, cycle: Roster, days: range) -> dict[str, list[str]]:
        """The states of everyone who goes round. On day 0 the first team is at the cycle's first day."""
        found = {}
        for staff, (line, delay) in self.places.items():
            found[staff] = [cycle[line][(day - delay) % self.days] for day in days]
        return found


def fits(days: int) -> bool:
    """Whether a case can hold a cycle of that length until it meets the week again."""
    return math.lcm(days, 7) <= limits.DAYS


def usual_lengths(teams: int, is_shared: bool) -> list[int]:
    """The lengths that are worth trying, shortest first."""
    if not is_shared:
        return [7 * weeks for weeks in USUAL_WEEKS]
    lengths = []
    for step in USUAL_STEPS:
        days = teams * step
        # Whole weeks in steps of a few days would leave some teams with the weekends for ever.
        is_handy = days >= SHORTEST and (step == 1 or days <= LONGEST_IN_SHORT_STEPS) and days % 7
        if fits(days) and (step == 7 or is_handy or (step == 14 and days <= 7 * USUAL_WEEKS[-1])):
            lengths.append(days)
    return sorted(lengths[:MOST_LENGTHS])


def has_fixed_days(person: Person, case: Case) -> bool:
    """Whether a weekly pattern settles every day of the person's period, as it often does the head's."""
    return len({*person.duties, *person.fixed}) == case.days


def dealt(case: Case, people: Collection[str], names: Sequence[str]) -> dict[str, list[str]]:
    """People dealt into teams like cards, the scarcest skills first, so that sizes and skills come out even."""
    pools = sorted(set(cover_pools(case, people)), key=lambda pool: (len(pool), sorted(pool)))
    teams: dict[str, list[str]] = {name: [] for name in names}
    held = Counter[tuple[str, frozenset[str]]]()
    for staff in sorted(people, key=lambda staff: [staff not in pool for pool in pools]):
        skills = [pool for pool in pools if staff in pool]
        needs = {name: (len(teams[name]), [held[name, pool] for pool in skills]) for name in names}
        neediest = min(names, key=needs.__getitem__)
        teams[neediest].append(staff)
        held.update((neediest, pool) for pool in skills)
    return teams


def spaced(case: Case, people: Collection[str]) -> list[str]:
    """People in an order in which each set of skills comes at even intervals, so that one line can cover each role."""
    pools, alike = set(cover_pools(case, people)), defaultdict(list)
    for staff in people:
        alike[tuple(staff in pool for pool in pools)].append(staff)
    places = {staff: (index + 0.5) / len(own) for own in alike.values() for index, staff in enumerate(own)}
    return sorted(people, key=places.__getitem__)


def cover_pools(case: Case, people: Collection[str]) -> Iterator[frozenset[str]]:
    """For each rule of cover, those of the people whom it counts."""
    for rule in case.rules:
        if rule.traits.concerns is Concerns.A_SHIFT:
            yield frozenset(person.id for person in rule.people(case)).intersection(people)
