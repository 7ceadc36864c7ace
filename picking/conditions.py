"""What some rules ask of one line whose days are not all decided.

Each day has a set of states that it may still get. `clash` narrows those sets by unit propagation, which is quick
enough to try every shift of a period, and never finds fault with a line that can be completed. `line` is the search
that also finds the faults which propagation misses.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from solver.problem.case import Case, Rule
from solver.problem.clauses import Clause, Sequence
from solver.problem.continuation import BannedSequence, Counted, Course, Sum, TooHard, find_line, sums_of

Options = list[frozenset[str]]
"""The states that each day may get, and then those of the days before, so that day -1 is the eve of the period."""

MOST_STEPS = 8_000
"""The most steps of one search, as a tap waits for it."""
SHORT_SUM = 14
"""The most days of a sum that the first, quicker search holds."""
ROUNDING = 1e-6


class RuleClause(NamedTuple):
    rule: Rule
    clause: Clause


class BannedDays(NamedTuple):
    """States that must not all come on their days."""

    rule: Rule
    steps: tuple[tuple[int, frozenset[str]], ...]

    def is_broken(self, options: Options) -> bool:
        return all(options[day] <= step for day, step in self.steps)

    def can_break(self, options: Options) -> bool:
        return not any(options[day].isdisjoint(step) for day, step in self.steps)


class BoundedSum(NamedTuple):
    rule: Rule
    total: Sum

    def is_broken(self, options: Options) -> bool:
        least = most = 0.0
        for counted in self.total.days:
            eve = options[counted.day - 1] if counted.not_after and counted.day else None
            fewest, greatest = extremes(counted, options[counted.day], eve)
            least, most = least + fewest, most + greatest
        return least > self.total.high + ROUNDING or most < self.total.low - ROUNDING


@lru_cache(maxsize=16384)
def extremes(counted: Counted, states: frozenset[str], eve: frozenset[str] | None) -> tuple[float, float]:
    """The least and the most that a day adds to a sum."""
    values = [counted.value(state, previous) for state in states for previous in eve or [None]]
    return min(values), max(values)


class Conditions:
    """The bans and sums of some rules. Any that the line breaks whatever is picked is left out."""

    def __init__(self, days: int, bans: list[BannedDays], sums: list[BoundedSum]) -> None:
        self.days, self.bans, self.sums = days, bans, sums
        self.bans_on: dict[int, list[BannedDays]] = defaultdict(list)
        self.sums_on: dict[int, list[int]] = defaultdict(list)
        for ban in bans:
            for day, _step in ban.steps:
                self.bans_on[day].append(ban)
        for number, each in enumerate(sums):
            for counted in each.total.days:
                self.sums_on[counted.day].append(number)

    def plus(self, clauses: Iterable[RuleClause], case: Case, options: Options) -> "Conditions":
        bans, sums = list(self.bans), list(self.sums)
        for rule, clause in clauses:
            bans += [ban for ban in banned(rule, clause, case) if ban.can_break(options) and not ban.is_broken(options)]
            for total in sums_of([clause], 0):
                bounded = BoundedSum(rule, total._replace(days=tuple(sorted(total.days, key=lambda each: each.day))))
                if not bounded.is_broken(options):
                    sums.append(bounded)
        return Conditions(self.days, bans, sums)

    def without(self, rule: Rule) -> "Conditions":
        bans = [ban for ban in self.bans if ban.rule is not rule]
        return Conditions(self.days, bans, [each for each in self.sums if each.rule is not rule])

    @property
    def rules(self) -> list[Rule]:
        return distinct(each.rule for each in self.all_of_them())

    def all_of_them(self) -> Iterator[BannedDays | BoundedSum]:
        yield from self.bans
        yield from self.sums

    def broken(self, options: Options) -> list[Rule]:
        """The rules that are broken whichever of its options each day gets."""
        return distinct(each.rule for each in self.all_of_them() if each.is_broken(options))

    def clash(self, options: Options, days: Iterable[int]) -> list[Rule]:
        """The rules that cannot all be kept, as seen from these days. The one that fails comes first."""
        options, waiting = list(options), list(days)
        reached, narrowing = set(waiting), list[Rule]()
        while waiting:
            for ban in self.bans_on.get(waiting.pop(), ()):
                undecided = last_undecided(ban, options)
                if undecided is None:
                    continue
                if not undecided:
                    return distinct([ban.rule, *reversed(narrowing)])
                day, step = undecided[0]
                options[day] -= step
                waiting.append(day)
                reached.add(day)
                narrowing.append(ban.rule)
        for number in sorted({number for day in reached for number in self.sums_on.get(day, ())}):
            if self.sums[number].is_broken(options):
                return distinct([self.sums[number].rule, *reversed(narrowing)])
        return []

    def line(self, options: Options) -> list[str] | None:
        """A line that keeps the conditions, with days off where it can, or None. Raises TooHard."""
        try:
            return find_line(self.course(options, self.sums), MOST_STEPS)
        except TooHard:
            # Sums over the whole period multiply the positions, and most dead ends lie within a week or two.
            short = [each for each in self.sums if each.total.last - each.total.first < SHORT_SUM]
            if len(short) < len(self.sums) and find_line(self.course(options, short), MOST_STEPS) is None:
                return None
            raise

    def has_line(self, options: Options) -> bool | None:
        """Whether some line keeps the conditions. None if finding out takes too long."""
        with suppress(TooHard):
            return self.line(options) is not None
        return None

    def to_blame(self, options: Options) -> list[Rule]:
        """Rules that leave no line between them, found by a deletion filter. There must be no line under all."""
        needed = self
        for rule in self.rules:
            if (fewer := needed.without(rule)).has_line(options) is False:
                needed = fewer
        return needed.rules

    def course(self, options: Options, sums: Collection[BoundedSum]) -> Course:
        states = [tuple(sorted(own)) for own in options]
        bans = (BannedSequence(ban.steps[0][0], tuple(step for _day, step in ban.steps)) for ban in self.bans)
        past, future = tuple(states[self.days :]), tuple(states[: self.days])
        return Course(past, future, tuple(bans), tuple(each.total for each in sums))


def banned(rule: Rule, clause: Clause, case: Case) -> Iterator[BannedDays]:
    if isinstance(clause, Sequence):
        for first in clause.starts:
            yield BannedDays(
                rule, tuple(zip(case.calendar.window(first, len(clause.steps)), clause.steps, strict=True))
            )


def last_undecided(ban: BannedDays, options: Options) -> list[tuple[int, frozenset[str]]] | None:
    """The one step of a ban that need not match, or no step if all match. None if the ban forces nothing."""
    undecided: list[tuple[int, frozenset[str]]] = []
    for day, step in ban.steps:
        if not options[day] <= step:
            if undecided or options[day].isdisjoint(step):
                return None
            undecided.append((day, step))
    return undecided


def distinct(rules: Iterable[Rule]) -> list[Rule]:
    return list({id(rule): rule for rule in rules}.values())
