"""The cover that a case needs on each day, and who could give it, read from its simple rules without solving."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from solver.problem import clauses
from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE
from solver.problem.traits import Breaks

States = frozenset[str]
Values = Mapping[str, float]
MOST_PACKED = 200


class Demand(NamedTuple):
    rule: str
    is_hard: bool
    people: frozenset[str]
    states: States
    min: float


class Ban(NamedTuple):
    rule: str
    days: Sequence[int]
    states: States


class OwnTotal(NamedTuple):
    rule: str
    is_hard: bool
    tally: clauses.Tally


class Supply:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.needs: dict[int, list[Demand]] = defaultdict(list)
        self.bans: dict[str, list[Ban]] = defaultdict(list)
        self.limits: dict[str, list[OwnTotal]] = defaultdict(list)
        self.tallies: dict[str, list[clauses.Tally]] = defaultdict(list)
        """Each person's tallies: the ones in `limits`, and the ones in which some days have values of their own."""
        as_set = lru_cache(frozenset[str])  # thousands of needs can count the same people
        for rule in case.rules:
            if not (rule.is_fair or rule.reach or rule.traits.breaks is Breaks.A_WISH):
                for part in rule.parts(case):
                    self._take_in(part, as_set)

    def _take_in(self, rule: Rule, as_set: Callable[[tuple[str, ...]], frozenset[str]]) -> None:
        is_hard = not rule.goal
        for clause in rule.clauses(self.case):
            match clause:
                case clauses.Headcount(people, day, states, least, needed_by=None) if least:
                    self.needs[day].append(Demand(rule.name, is_hard, as_set(people), states, least))
                case clauses.Sequence(person, (states,), days) if is_hard:
                    self.bans[person].append(Ban(rule.name, days, states))
                case clauses.Tally(person, days, values, _, most) if not clause.not_after:
                    self.tallies[person].append(clause)
                    if clause.dated:
                        continue
                    self.limits[person].append(OwnTotal(rule.name, is_hard, clause))
                    if is_hard and most == 0 == min(values.values()):
                        self.bans[person].append(Ban(rule.name, days, frozenset(filter(values.get, values))))

    def row(self, person: str, rules: Collection[str] | None = None, *, pins: bool = True) -> list[States]:
        """The states that someone can have on each day, under the rules of these names, or else under all."""
        row = [frozenset(self.case.free_states)] * self.case.days
        for rule, days, states in self.bans.get(person, ()):
            if rules is None or rule in rules:
                for day in days:
                    row[day] -= states
        own = self.case.person[person]
        for when, state in own.fixed.items():
            if pins or state in (LEAVE, own.duties.get(when)):
                row[self.case.calendar.day(when)] = frozenset([state])
        return row

    @cached_property
    def open(self) -> dict[str, list[States]]:
        """The states that each person can have on each day. Pins are ignored, so that pinning moves no one's share."""
        return {person: self.row(person, pins=False) for person in self.case.person}

    def most(self, person: str, values: Values, days: Iterable[int]) -> list[float]:
        row = self.open[person]
        most = {states: max(map(values.__getitem__, states), default=0) for states in set(row)}
        return [most[row[day]] for day in days]

    def contest(self, need: Demand, day: int, people: Collection[str]) -> tuple[int, float, list[str]]:
        """How many of these people could meet a need, the places left to them, and the others who could take one.

        Another person who can have no state but the need's has taken a place already.
        """
        able = [key for key in need.people if not need.states.isdisjoint(self.open[key][day])]
        others = [key for key in able if key not in people]
        free = [key for key in others if not self.open[key][day] <= need.states]
        return len(able) - len(others), max(0, need.min - (len(others) - len(free))), free

    def places(self, day: int, values: Values) -> list[tuple[Demand, float]]:
        """A day's needs whose worths add up. One person can meet a shift's need and an added duty's at once."""
        needs, combined = self.needs.get(day, ()), self.case.combined
        whole = packed(needs, values)
        if not combined:
            return whole
        beneath = {state: values[self.case.parts(state)[0]] for state in values}
        on_top = {state: values[state] - beneath[state] for state in values}
        shifts = [need for need in needs if not need.states <= combined.keys()]
        layered = packed(shifts, beneath) + packed(needs, on_top)
        return max(whole, layered, key=lambda chosen: sum(need.min * worth for need, worth in chosen))

    def expected(self, people: Collection[str], values: Values, days: Sequence[int]) -> float:
        """The sum of the values that these people will have between them: their part of the cover, within limits."""
        total = 0.0
        for day in days:
            for need, worth in self.places(day, values):
                own, places, free = self.contest(need, day, people)
                total += worth * min(own, places * own / (own + len(free) or 1))
        return self.within_own_totals(total, people, values, days)

    def within_own_totals(self, total: float, people: Collection[str], values: Values, days: Sequence[int]) -> float:
        """The sum of the values that is nearest to `total`, among those that these people's own totals allow."""
        bounds = [self._own_bounds(key, values, days) for key in people]
        return float(min(max(total, sum(least for least, _ in bounds)), sum(most for _, most in bounds)))

    def _own_bounds(self, person: str, values: Values, days: Sequence[int]) -> tuple[float, float]:
        least, most = 0.0, sum(self.most(person, values, days))
        for _rule, is_hard, tally in self.limits.get(person, ()):
            if tally.days == days and {**tally.values, LEAVE: 0} == values:
                credit = tally.values[LEAVE] * sum(LEAVE in self.open[person][day] for day in days)
                least = max(least, (tally.min or 0) - credit)
                if is_hard and tally.max is not None:
                    most = min(most, tally.max - credit)
        return least, most


def supply_of(case: Case) -> Supply:
    return case.derived(Supply)


def packed(needs: Iterable[Demand], values: Values) -> list[tuple[Demand, float]]:
    """A choice of needs of which no one can meet two at once, each with the least that a place in it is worth."""
    worthy = ((need, min(map(values.__getitem__, need.states))) for need in needs)
    return heaviest(tuple(each for each in worthy if each[1] > 0))


@lru_cache(maxsize=64)
def heaviest(needs: tuple[tuple[Demand, float], ...]) -> list[tuple[Demand, float]]:
    def greedy(in_order: list[tuple[Demand, float]]) -> list[tuple[Demand, float]]:
        chosen: list[tuple[Demand, float]] = []
        for need, worth in in_order[:MOST_PACKED]:
            if all(need.states.isdisjoint(old.states) or need.people.isdisjoint(old.people) for old, _ in chosen):
                chosen.append((need, worth))
        return sorted(chosen, key=needs.index)

    largest = sorted(needs, key=lambda each: -each[0].min * each[1])
    narrowest = sorted(largest, key=lambda each: len(each[0].states))
    orders = largest, narrowest, sorted(narrowest, key=lambda each: len(each[0].people))
    return max(map(greedy, orders), key=lambda chosen: sum(need.min * worth for need, worth in chosen))
