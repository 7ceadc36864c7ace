"""Folds a cyclic case onto the lines of a rotation, so that it has one row for each line and one column for each day.

Every cell of the case is a cell of some line, so each clause can be said of those cells in its place. The hard rules of
the folded case allow exactly the cycles that, rolled out, keep those of the whole one.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import accumulate, combinations

from solver.problem.case import Case, Rule
from solver.problem.clauses import Blocks, Clause, Headcount, Sequence, Tally
from solver.problem.fields import tidy
from solver.problem.frame import Person
from solver.scoring.clause_rules import clause_rule
from solver.whatif.rotations.layout import CycleLayout

Weights = tuple[tuple[str, int], ...]
"""How many of the people whom a headcount counts follow each line."""


def folded(whole: Case, layout: CycleLayout) -> Case:
    folding = Folding(whole, layout)
    rules = tuple(piece for rule in whole.plain_rules for piece in folding.rules(rule))
    staff = tuple(Person.model_construct(id=line) for line in layout.lines)
    return whole.but(days=layout.days, staff=staff, rules=rules)


class Folding:
    def __init__(self, whole: Case, layout: CycleLayout) -> None:
        self.whole, self.layout = whole, layout

    def rules(self, rule: Rule) -> Iterator[Rule]:
        """A rule's folded clauses, each once. Under a goal, one that stands for several costs as much as they do."""
        clauses, times = dict[Hashable, Clause](), Counter[Hashable]()
        for clause in rule.clauses(self.whole):
            for piece in self.pieces(clause):
                key = key_of(piece)
                clauses[key] = piece
                times[key] += 1
        alike = defaultdict(list)
        for key, clause in clauses.items():
            alike[times[key] if rule.goal else 1].append(clause)
        for number, own in alike.items():
            yield clause_rule(rule.name, joined(own)).but(goal=rule.goal, penalty=rule.penalty * number)

    def pieces(self, clause: Clause) -> Iterator[Clause]:
        if isinstance(clause, Headcount):
            yield from self.headcounts(clause)
            return
        if clause.person not in self.layout.places:
            return
        line, delay = self.layout.places[clause.person]

        def on_line(day: int) -> int:
            return (day - delay) % self.layout.days

        match clause:
            case Sequence(_, steps, starts, size):
                yield from (Sequence(line, steps, (on_line(first),), size) for first in starts)
            case Blocks(_, blocks):
                own = sorted(tuple(sorted(set(map(on_line, block)))) for block in blocks)
                yield replace(clause, person=line, blocks=tuple(own))
            case Tally():
                yield weighted(replace(clause, person=line), Counter(map(on_line, clause.days)))

    def headcounts(self, clause: Headcount) -> Iterator[Clause]:
        """A headcount as a sum over the lines' cells, each weighted by the people who have it."""
        weights, given = Counter[tuple[str, int]](), 0
        for staff in clause.people:
            if staff in self.layout.places:
                weights[self.layout.cell(staff, clause.day)] += 1
            else:
                given += self.is_fixed_on(staff, clause)
        follower = None
        if clause.needed_by in self.layout.places:
            follower = self.layout.cell(clause.needed_by, clause.day)
        elif clause.needed_by:
            given += not self.is_fixed_on(clause.needed_by, clause)
        least = clause.min - given if clause.min and clause.min > given else None
        most = None if clause.max is None or clause.max - given >= weights.total() else clause.max - given
        if (least is None and most is None) or follower in weights:
            return
        if self.layout.is_shared or not (weights or follower):
            yield self.along_the_line(clause, weights, follower, least, most)
        elif follower:
            lines = tuple(line for line, _day in weights)
            yield Headcount(lines, follower[1], clause.states, least, None, follower[0])
        else:
            by_line = tuple(sorted((line, weight) for (line, _day), weight in weights.items()))
            for lines, low, high in whole_teams(by_line, least, most):
                yield Headcount(lines, clause.day % self.layout.days, clause.states, low, high)

    def is_fixed_on(self, staff: str, clause: Headcount) -> bool:
        return self.whole.options(self.whole.person[staff], clause.day)[0] in clause.states

    def along_the_line(
        self,
        clause: Headcount,
        weights: Mapping[tuple[str, int], int],
        follower: tuple[str, int] | None,
        least: float | None,
        most: float | None,
    ) -> Tally:
        """A day's headcount as a total of one line, over the days at which its teams then stand."""
        by_day = {day: weight for (_line, day), weight in weights.items()}
        if follower and least:
            by_day[follower[1]], least = -1, least - 1
        values = {state: int(state in clause.states) for state in self.whole.all_states}
        return weighted(Tally(next(iter(self.layout.lines)), (), values, least, most), by_day or {0: 0})


def weighted(tally: Tally, times: Mapping[int, int]) -> Tally:
    """A tally of these days, each counted so many times."""
    days = tuple(sorted(times))
    scaled = {number: {key: tidy(number * each) for key, each in tally.values.items()} for number in {*times.values()}}
    usual = times[days[0]] if days else 1
    dated = {day: scaled[times[day]] for day in days if times[day] != usual}
    return replace(tally, days=days, values=scaled.get(usual, tally.values), dated=dated)


@cache
def whole_teams(
    weights: Weights, least: float | None, most: float | None
) -> list[tuple[tuple[str, ...], int | None, int | None]]:
    """Bounds on the number of teams, out of some of them, that hold just when the people number `least` to `most`."""
    size = dict(weights)
    everyone, total = tuple(size), sum(size.values())
    subsets = [everyone]
    if len(set(size.values())) > 1:
        subsets = [some for number in range(len(size) + 1) for some in combinations(everyone, number)]
    needed, spared = {}, {}
    for some in subsets:
        sizes = sorted(size[line] for line in some)
        # The fewest of these that must work even if all others do, and the fewest that must not even if no other does.
        needed[frozenset(some)] = fewest_to_reach((least or 0) - (total - sum(sizes)), sizes)
        spared[frozenset(some)] = 0 if most is None else fewest_to_reach(sum(sizes) - most, sizes)
    found: list[tuple[tuple[str, ...], int | None, int | None]] = []
    found += [(some, number, None) for some, number in strongest(needed, everyone)]
    for some, number in strongest(spared, everyone):
        found.append((some, None, len(some) - number) if number <= len(some) else (some, len(some) + 1, None))
    return found


def fewest_to_reach(amount: float, sizes: list[int]) -> int:
    """How many of the largest teams have that many people. It is one more than there are, if all have too few."""
    return sum(reached < amount for reached in accumulate(reversed(sizes), initial=0))


def strongest(fewest: Mapping[frozenset[str], int], lines: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], int]]:
    """Of the claims "at least so many of these lines", those that no claim about one line more or less implies."""
    if fewest[frozenset(lines)] > len(lines):
        yield lines, len(lines) + 1
        return
    for some, number in fewest.items():
        is_implied = any(fewest.get(some ^ {line}, 0) >= number + (line not in some) for line in lines)
        if number and not is_implied:
            yield tuple(sorted(some)), number


def key_of(clause: Clause) -> Hashable:
    """A value that is the same for clauses that say the same."""
    if isinstance(clause, Tally):
        values = tuple(tuple(clause.values_on(day).values()) for day in clause.days)
        return clause.person, clause.days, values, clause.min, clause.max, clause.size, clause.not_after
    return clause


def joined(clauses: Iterable[Clause]) -> Iterator[Clause]:
    """The clauses, with sequences that differ only in where they start made into one."""
    starts: dict[Sequence, list[int]] = defaultdict(list)
    for clause in clauses:
        if isinstance(clause, Sequence):
            starts[replace(clause, starts=())] += clause.starts
        else:
            yield clause
    yield from (replace(clause, starts=tuple(sorted(days))) for clause, days in starts.items())
