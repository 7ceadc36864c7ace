"""A rotation as the site knows it: lines of shifts and days off, which hold between two dates."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from math import lcm
from typing import NamedTuple

from core import limits
from solver.problem.calendar import THROUGH
from wards.histories import stretch_in_words

Step = tuple[str, ...]
"""The names of the states that one day of a cycle allows. With none, it allows any."""


class RotationLine(NamedTuple):
    who: str
    """A team, another group or a staff id."""
    cycle: tuple[Step, ...]
    day_one: date
    """A date on which the cycle is at its first step."""

    def step_on(self, when: date) -> Step:
        return self.cycle[(when - self.day_one).days % len(self.cycle)]


@dataclass(frozen=True)
class WardRotation:
    lines: tuple[RotationLine, ...]
    first: date | None = None
    """The first day on which it holds. One from a case file may have none."""
    last: date | None = None
    gives_way: bool = True

    @property
    def day_one(self) -> date:
        """The date of the table's first column."""
        return self.lines[0].day_one

    @cached_property
    def length(self) -> int:
        """The table's number of days. Only a case file gives lines of different lengths."""
        return min(lcm(*(len(line.cycle) for line in self.lines)), limits.DAYS)

    @property
    def during(self) -> list[str]:
        return [f"{self.first or ''}{THROUGH}{self.last or ''}"] if self.first or self.last else []

    @property
    def dates_in_words(self) -> str:
        return stretch_in_words(self.first, self.last)

    def says_the_same(self, other: "WardRotation") -> bool:
        """Whether the two ask the same of everyone on any day on which both hold."""
        dates = [self.day_one + timedelta(day) for day in range(self.length)]
        mine, theirs = ({line.who: list(map(line.step_on, dates)) for line in each.lines} for each in (self, other))
        return (self.length, self.gives_way, mine) == (other.length, other.gives_way, theirs)

    def holds_on(self, when: date) -> bool:
        return (self.first or when) <= when <= (self.last or when)

    def steps(self, line: RotationLine) -> list[Step]:
        """A line's row of the table."""
        return [line.step_on(self.day_one + timedelta(day)) for day in range(self.length)]

    def column_of(self, when: date) -> int:
        return (when - self.day_one).days % self.length
