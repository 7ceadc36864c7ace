"""What a case's rotations leave of each person's line, and so of their hours."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE, OFF, Names
from solver.problem.frame import Person
from solver.rules.rotation import Rotation
from wards.rules.moves import PICKS_GOAL


class CycleSteps:
    """What the steps of a cycle mean in a case. Many people and days have the same step."""

    def __init__(self, case: Case) -> None:
        self.case, self.states, self.hours = case, cache(self._states), cache(self._hours)

    def _states(self, step: Names) -> frozenset[str]:
        """The states that keep a step. One that only the head gives counts only if the step leaves no other."""
        free = frozenset(self.case.free_states)
        named = self.case.states(step) - {LEAVE} if step else free
        return named & free or named or frozenset([OFF])

    def _hours(self, step: Names) -> float | None:
        """A step's hours, less any on-call that may be added to it. None if it leaves them open."""
        states = self.states(step)
        hours = {self.case.hours(state) for state in states - self.case.combined.keys() or states}
        return hours.pop() if len(hours) == 1 else None


@dataclass(frozen=True)
class Round:
    """One person's way through a period's rotations. After a change of team there are several."""

    case: Case
    person: Person
    rotations: Mapping[int, Rotation]
    """The rotation that asks something of each day."""

    @cached_property
    def steps(self) -> CycleSteps:
        return self.case.derived(CycleSteps)

    def step_on(self, day: int) -> Names:
        return self.rotations[day].step_on(self.case.calendar.date(day)) if day in self.rotations else ()

    @cached_property
    def options(self) -> list[frozenset[str]]:
        """The states that each day can have without a move. Leave and fixed shifts stand, and a pin is a move."""
        found = []
        for day, when in enumerate(self.case.calendar.dates(self.case.calendar.days)):
            settled = LEAVE if self.person.fixed.get(when) == LEAVE else self.person.duties.get(when)
            found.append(frozenset([settled]) if settled else self.steps.states(self.step_on(day)))
        return found

    def span(self, values: Sequence[Mapping[str, float]], days: Iterable[int]) -> tuple[float, float]:
        """The least and the most that these days add up to without a move. `values` has each day's, by state."""
        each = [[values[day][state] for state in self.options[day]] for day in days]
        return sum(map(min, each)), sum(map(max, each))

    def hours_on(self, day: int) -> float:
        """The hours that the rotation asks on a day, whatever has since taken that day."""
        return self.steps.hours(self.step_on(day)) or 0

    def cycle_from(self, day: int) -> list[float]:
        """The hours of each day of one whole cycle, from that day on, for someone whose hours are fixed."""
        rotation, calendar = self.rotations[day], self.case.calendar
        steps = (rotation.step_on(calendar.date(day + ahead)) for ahead in range(len(rotation.cycle)))
        return [self.steps.hours(step) or 0 for step in steps]

    @cached_property
    def days_there(self) -> list[int]:
        """The days on which the person is neither away nor on another ward."""
        elsewhere = set(map(self.case.calendar.day, self.person.elsewhere))
        return [day for day, states in enumerate(self.options) if states != {LEAVE} and day not in elsewhere]

    @cached_property
    def days_outside(self) -> list[int]:
        """Those of `days_there` that lie before the person's rotations begin, or after they end."""
        first, last = min(self.rotations), max(self.rotations)
        return [day for day in self.days_there if not first <= day <= last]

    @cached_property
    def fixes_hours(self) -> bool:
        """Whether rotations settle the hours of one unbroken stretch, of at least half of the person's days.

        Beside a shorter one, the other days can make up for it.
        """
        unsettled = [day for day in self.days_there if day not in self.rotations]
        if unsettled != self.days_outside or 2 * len(unsettled) > len(self.days_there):
            return False
        cycles = {id(rotation): rotation.cycle for rotation in self.rotations.values()}
        steps = {step for cycle in cycles.values() for step in cycle}
        return all(self.steps.hours(step) is not None for step in steps)


def rounds_under(rules: Iterable[Rule], case: Case) -> dict[str, Round]:
    """The round of everyone whom one of these rules puts on a rotation, by staff id. Picks are no rotation."""
    found: dict[str, dict[int, Rotation]] = defaultdict(dict)
    rotations = [rule for rule in rules if isinstance(rule, Rotation) and rule.goal != PICKS_GOAL]
    for rotation in sorted(rotations, key=lambda rule: all(rule.cycle)):  # a whole rotation wins over a partial one
        days = dict.fromkeys(rotation.steps(case), rotation)
        for person in rotation.people(case) if days else ():
            found[person.id] |= days
    return {staff: Round(case, case.person[staff], own) for staff, own in found.items()}


def rounds_of(case: Case) -> dict[str, Round]:
    return rounds_under(case.rules, case)


def with_fixed_hours(case: Case) -> dict[str, Round]:
    """The rounds of those whose hours a rotation fixes."""
    return {staff: own for staff, own in case.derived(rounds_of).items() if own.fixes_hours}
