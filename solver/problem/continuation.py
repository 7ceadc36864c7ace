"""Whether one person's line can go on: a depth-first search through their own hard clauses, without a solver."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter
from typing import NamedTuple

from solver.problem.case import Case, Rule
from solver.problem.clauses import Blocks, Clause, Sequence, Tally
from solver.problem.fields import OFF
from solver.problem.frame import Person

MOST_STEPS = 40_000
"""The most steps of one search, as a page waits for it. A position takes one, and one for each of its open sums."""
DIGITS = 6

Bounds = tuple[float, float]
"""The least that must, and the most that may, still be added to a sum."""
NO_BOUNDS = -math.inf, math.inf


class TooHard(Exception):  # noqa: N818
    """The answer would take more than `MOST_STEPS`."""


class BannedSequence(NamedTuple):
    """States that must not come on consecutive days from `first`."""

    first: int
    steps: tuple[frozenset[str], ...]

    @property
    def last(self) -> int:
        return self.first + len(self.steps) - 1


class Counted(NamedTuple):
    """One day of a sum."""

    day: int
    values: tuple[tuple[str, float], ...]
    """What each state adds. States that add nothing are left out."""
    not_after: frozenset[str]

    def value(self, state: str, previous: str | None = None) -> float:
        return 0 if previous in self.not_after else dict(self.values).get(state, 0)

    def extremes(self, options: Iterable[str]) -> Bounds:
        """The least and the most that the day adds with one of these states."""
        values = dict(self.values)
        possible = [values.get(state, 0) for state in options]
        if self.not_after:
            possible.append(0)
        return min(possible), max(possible)


class Sum(NamedTuple):
    days: tuple[Counted, ...]
    low: float
    high: float

    @property
    def first(self) -> int:
        return self.days[0].day

    @property
    def last(self) -> int:
        return self.days[-1].day


class Course(NamedTuple):
    """One person's options, bans and sums before and from day 0. It has no staff id, so alike people share results."""

    past: tuple[tuple[str, ...], ...]
    """The states that each day before day 0 can have. Day -1 is the last."""
    future: tuple[tuple[str, ...], ...]
    bans: tuple[BannedSequence, ...]
    sums: tuple[Sum, ...]

    def options(self, day: int) -> tuple[str, ...]:
        return self.past[day] if day < 0 else self.future[day]

    def can_match(self, ban: BannedSequence) -> bool:
        if ban.first < -len(self.past) or ban.last >= len(self.future):
            return False
        return all(not step.isdisjoint(self.options(day)) for day, step in enumerate(ban.steps, ban.first))


def own_hard_rules(case: Case) -> list[Rule]:
    """The plain rules that are hard, and concern each person's line alone."""
    parts = (part for rule in case.rules if rule.is_personal and not rule.needs_goal for part in rule.parts(case))
    return [part for part in parts if not part.goal]


def clauses_of(person: Person, rules: Iterable[Rule], case: Case) -> list[Clause]:
    alone = case.but(staff=(person,))
    return [clause for rule in rules if rule.people(alone) for clause in rule.clauses(alone)]


def bans_of(clauses: Iterable[Clause], origin: int) -> Iterator[BannedSequence]:
    """The sequences among these clauses, with the day `origin` as day 0."""
    for clause in clauses:
        if isinstance(clause, Sequence):
            yield from (BannedSequence(first - origin, clause.steps) for first in clause.starts)


def sums_of(clauses: Iterable[Clause], origin: int) -> Iterator[Sum]:
    """The tallies and blocks among these clauses, with the day `origin` as day 0."""
    for clause in clauses:
        if isinstance(clause, Tally) and clause.days:
            usual = nonzero(clause.values)
            days = tuple(
                Counted(day - origin, nonzero(clause.dated[day]) if day in clause.dated else usual, clause.not_after)
                for day in clause.days
            )
            low = -math.inf if clause.min is None else clause.min
            high = math.inf if clause.max is None else clause.max
            yield Sum(days, low, high)
        elif isinstance(clause, Blocks) and any(clause.blocks):
            # A block counts once: on a day that is its first, or that follows a day without one of the states.
            ones = nonzero(dict.fromkeys(clause.states, 1))
            days = tuple(
                Counted(day - origin, ones, clause.states if day != block[0] else frozenset())
                for block in clause.blocks
                for day in block
            )
            yield Sum(days, -math.inf, clause.max)


def nonzero(values: Mapping[str, float]) -> tuple[tuple[str, float], ...]:
    return tuple(sorted((state, value) for state, value in values.items() if value))


def has_line(person: Person, clauses: list[Clause], case: Case, since: int = 0) -> bool:
    """Whether a person's fixed cells and history leave a line that keeps these clauses. Raises TooHard.

    With `since`, it tries only the days from then on, and the clauses that lie within them.
    """
    past = () if since else tuple((state,) for state in person.history)
    future = tuple(case.options(person, day) for day in range(since, case.days))
    # Without the day before, there is no telling whether a first day with `not_after` counts.
    sums = tuple(each for each in sums_of(clauses, since) if each.first > 0 or not since)
    search = Continuations(Course(past, future, tuple(bans_of(clauses, since)), sums))
    return search.exists(*search.after_the_past())


def find_line(course: Course, most_steps: int = MOST_STEPS) -> list[str] | None:
    """A line through a course whose past is known, with days off where it can, or None. Raises TooHard."""
    search = Continuations(course, most_steps)
    position = search.after_the_past()
    return search.line_from(*position) if search.exists(*position) else None


class SumOnDay(NamedTuple):
    """A sum on one of the days from its first to its last."""

    number: int
    values: Mapping[str, float]
    not_after: frozenset[str]
    least_later: float
    most_later: float


OpenSums = tuple[tuple[int, Bounds], ...]
"""The sums that have begun and not ended, each with its number in the course and what it may still gain."""


class Continuations:
    """Looks for a line through a course's days from 0 on, and remembers each position from which it has looked.

    A set of bans is a number with one bit for each.
    """

    def __init__(self, course: Course, most_steps: int | None = None) -> None:
        self.course, self.steps_left = course, most_steps or MOST_STEPS
        self.known: dict[tuple[int, int, str | None, OpenSums], bool] = {}
        self.beginning: dict[int, int] = defaultdict(int)
        self.ending: dict[int, int] = defaultdict(int)
        self.ruled_out: dict[tuple[int, str], int] = defaultdict(int)
        """The bans that no longer match once a day has a state."""
        self.crossing_bans = 0
        """The bans that begin before day 0."""
        self.sums_on: dict[int, list[SumOnDay]] = defaultdict(list)
        for number, ban in enumerate(each for each in course.bans if each.last >= 0 and course.can_match(each)):
            self._add_ban(ban, 1 << number)
        for number, each in enumerate(course.sums):
            self._add_sum(each, number)

    def _add_ban(self, ban: BannedSequence, bit: int) -> None:
        self.beginning[ban.first] |= bit
        self.ending[ban.last] |= bit
        if ban.first < 0:
            self.crossing_bans |= bit
        for day, step in enumerate(ban.steps, ban.first):
            for state in self.course.options(day):
                if state not in step:
                    self.ruled_out[day, state] |= bit

    def _add_sum(self, total: Sum, number: int) -> None:
        counted, least, most = {each.day: each for each in total.days}, 0.0, 0.0
        for day in range(total.last, max(0, total.first) - 1, -1):
            today = counted.get(day) or Counted(day, (), frozenset())
            self.sums_on[day].append(SumOnDay(number, dict(today.values), today.not_after, least, most))
            fewest, greatest = today.extremes(self.course.future[day])
            least, most = least + fewest, most + greatest

    def spend_steps(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise TooHard

    def after_the_past(self) -> tuple[int, str | None, OpenSums]:
        """The position on day 0, in a course whose past has one state a day."""
        past, under_way = self.course.past, self.crossing_bans
        for day, (state,) in enumerate(past, -len(past)):
            under_way &= ~self.ruled_out[day, state]
        return under_way, past[-1][0] if past else None, ()

    def line_from(self, under_way: int, previous: str | None, sums: OpenSums) -> list[str]:
        """The line that `exists` has found from this position on day 0."""
        line = []
        for day in range(len(self.course.future)):
            for _strain, state, bans, left in sorted(self._moves(day, under_way, previous, sums), key=itemgetter(0)):
                if self.exists(bans, state, left, day + 1):
                    under_way, previous, sums = bans, state, left
                    line.append(state)
                    break
        return line

    def exists(self, under_way: int, previous: str | None, sums: OpenSums, day: int = 0) -> bool:
        """Whether a line goes on from this day to the last. Raises TooHard.

        `under_way` are the bans that the days before match so far, and `sums` the bounds left on the open sums.
        """
        if day == len(self.course.future):
            return True
        if not any(previous in each.not_after for each in self.sums_on[day]):
            previous = None
        position = day, under_way, previous, sums
        if position not in self.known:
            self.spend_steps(1 + len(self.sums_on[day]))
            self.known[position] = False
            for _strain, state, bans, left in sorted(self._moves(*position), key=itemgetter(0)):
                if self.exists(bans, state, left, day + 1):
                    self.known[position] = True
                    break
        return self.known[position]

    def _moves(
        self, day: int, under_way: int, previous: str | None, sums: OpenSums
    ) -> Iterator[tuple[float, str, int, OpenSums]]:
        """Each state that breaks nothing yet, a day off first, with its strain: how hard it makes the sums to keep."""
        before = dict(sums)
        for state in sorted(self.course.future[day], key=lambda state: state != OFF):
            bans = (under_way | self.beginning[day]) & ~self.ruled_out[day, state]
            if bans & self.ending[day]:
                continue
            strain, left = 0.0, []
            for number, values, not_after, least, most in self.sums_on[day]:
                low, high = before.get(number) or self.course.sums[number][1:]  # the whole bounds, if it begins today
                added = 0 if previous in not_after else values.get(state, 0)
                low, high = round(low - added, DIGITS), round(high - added, DIGITS)
                if low > round(most, DIGITS) or high < round(least, DIGITS):
                    break
                # A bound that can no longer be broken is dropped, so that more positions are equal.
                if low > least:
                    strain += ((low - least) / (most - least or 1)) ** 2
                else:
                    low = -math.inf
                if high < most:
                    strain += ((most - high) / (most - least or 1)) ** 2
                else:
                    high = math.inf
                if day < self.course.sums[number].last:
                    left.append((number, (low, high)))
            else:
                yield strain, state, bans, tuple(left)
