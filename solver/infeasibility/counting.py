"""The shortages that counting shows at once, and how tight each day is."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial

from solver.problem.case import Case
from solver.problem.clauses import Tally
from solver.problem.fields import HOURS, LEAVE, OFF, tidy
from solver.problem.supply import Demand, States, Values, packed, supply_of
from solver.results.conflict import PEOPLE, SHIFTS, Conflict, Shortage

MOST_CONFLICTS = 10
TIGHT = 0.75
"""The share of the available people above which a day's needs leave too few to cover for those who must rest."""

Rules = frozenset[str]


@dataclass(frozen=True)
class DayLoad:
    date: date
    needed: int
    available: int
    is_short: bool

    @property
    def spare(self) -> int:
        return self.available - self.needed

    @property
    def is_tight(self) -> bool:
        return self.needed > TIGHT * self.available


class Counting:
    def __init__(self, case: Case) -> None:
        self.case, self.supply = case, supply_of(case)
        self.rows = cache(lambda rules: {key: self.supply.row(key, rules) for key in case.person})
        needs = (need.rule for needs in self.supply.needs.values() for need in needs if need.is_hard)
        bans = (ban.rule for bans in self.supply.bans.values() for ban in bans)
        limits = (limit.rule for limits in self.supply.limits.values() for limit in limits if limit.is_hard)
        self.names = tuple(dict.fromkeys([*needs, *bans, *limits]))
        self.all = frozenset(self.names)
        self.hours = {state: 0.0 if state == LEAVE else case.hours(state) for state in case.all_states}
        self.work = {state: float(state in case.work) for state in case.all_states}

    def days(self, pool: frozenset[str] | None = None) -> Iterator[DayLoad]:
        """Yields each day's load: on the whole staff, or on `pool` from the places that only those people can fill."""
        people = frozenset(self.case.person) if pool is None else pool
        rows = [self.rows(self.all)[key] for key in people]
        for day in self.case.calendar.days:
            needed = sum(math.ceil(need.min) for need, _ in self._places(day, people, self.work, self.all))
            available = sum(not row[day].isdisjoint(self.case.work) for row in rows)
            is_short = bool(self._short_on(day, self.all)) if pool is None else needed > available
            yield DayLoad(self.case.calendar.date(day), needed, available, is_short)

    def fewest_missing(self) -> int:
        """A lower bound on the places that any roster leaves open."""
        missing = {pool: self._missing(pool) for pool in dict.fromkeys(self._pools(self.all))}
        total, counted = 0, set[str]()
        for pool in sorted(missing, key=lambda each: (-missing[each], len(each))):
            if counted.isdisjoint(pool):
                total, counted = total + missing[pool], counted | pool
        return max(total, self._missing(frozenset(self.case.person)))

    def _missing(self, pool: frozenset[str]) -> int:
        found = [sum(max(0, -day.spare) for day in self.days(pool))]
        for values in [self.work] if self.case.retimed_days else [self.work, self.hours]:
            needed, available = self.in_all(pool, values, self.all)
            found.append(math.ceil(tidy((needed - available) / (max(values.values()) or 1))))
        return max(found)

    def conflicts(self) -> list[Conflict]:
        return (list(self._of_days()) or list(self._of_the_period()))[:MOST_CONFLICTS]

    def _needs(self, day: int, rules: Rules) -> list[Demand]:
        return [need for need in self.supply.needs.get(day, ()) if need.is_hard and need.rule in rules]

    def _pools(self, rules: Rules) -> list[frozenset[str]]:
        """For each need in the period, the people who can meet it."""
        return [need.people for day in self.case.calendar.days for need in self._needs(day, rules)]

    def _places(self, day: int, pool: frozenset[str], values: Values, rules: Rules) -> list[tuple[Demand, float]]:
        """A day's needs that only the pool can meet, of which no one can meet two, each with one place's value."""
        return packed((need for need in self._needs(day, rules) if need.people <= pool), values)

    def _short_on(self, day: int, rules: Rules, *, fixed: bool = True) -> tuple[Shortage, list[str]] | None:
        """A day's shortage, if any, and whom leave or pins make unavailable. `fixed=False` treats them as available."""
        needs, rows = self._needs(day, rules), self.rows(rules)
        groups = [[need] for need in needs]
        for values in (self.work, dict.fromkeys(self.work, 1)):
            groups.append([need for need, _ in packed(needs, values)])
        for group in groups:
            wanted: dict[str, States] = defaultdict(frozenset)
            for need in group:
                for key in need.people:
                    wanted[key] |= need.states
            unable = [key for key, states in wanted.items() if states.isdisjoint(rows[key][day])]
            held = [key for key in unable if self.case.calendar.date(day) in self.case.person[key].fixed]
            needed, available = sum(math.ceil(need.min) for need in group), len(wanted) - len(unable)
            if not fixed:
                available, held = available + len(held), []
            if needed > available:
                return Shortage(PEOPLE, needed, available), held
        return None

    def _of_days(self) -> Iterator[Conflict]:
        alike = defaultdict(list)
        for day in self.case.calendar.days:
            if self._short_on(day, self.all):
                short_on = partial(self._short_on, day, fixed=not self._short_on(day, self.all, fixed=False))
                rules = fewest(self.names, short_on)
                shortage, held = short_on(frozenset(rules)) or (None, [])
                alike[rules, shortage, tuple(sorted(held))].append(self.case.calendar.date(day))
        for (rules, shortage, people), dates in alike.items():
            fixed = tuple((key, when) for key in people for when in dates)
            yield Conflict(rules, tuple(dates), people, fixed, shortage=shortage)

    def _of_the_period(self) -> Iterator[Conflict]:
        case = self.case
        measures = [(SHIFTS, self.work)] if case.retimed_days else [(HOURS, self.hours), (SHIFTS, self.work)]
        for code in case.shift:
            measures.append((SHIFTS, {state: float(code in case.parts(state)) for state in case.all_states}))
        for unit, values in measures:
            if self._short_in_all(unit, values, self.all):
                rules = fewest(self.names, partial(self._short_in_all, unit, values))
                shortage = self._short_in_all(unit, values, frozenset(rules))
                staff = tuple(person.but(fixed={}) for person in case.staff)
                is_anyway = Counting(case.but(staff=staff))._short_in_all(unit, values, frozenset(rules))
                fixed = () if is_anyway else tuple((person.id, when) for person in case.staff for when in person.fixed)
                people = tuple(dict.fromkeys(key for key, _when in fixed))
                yield Conflict(rules, tuple(case.calendar.dates(case.calendar.days)), people, fixed, shortage=shortage)
                return

    def _short_in_all(self, unit: str, values: Values, rules: Rules) -> Shortage | None:
        """A shortage over the whole period, if there is one: of the whole staff, or else of those who fill one role."""
        for pool in dict.fromkeys([frozenset(self.case.person), *self._pools(rules)]):
            needed, available = self.in_all(pool, values, rules)
            if needed > available:
                return Shortage(unit, needed, available)
        return None

    def in_all(self, pool: frozenset[str], values: Values, rules: Rules) -> tuple[float, float]:
        """The sum of `values`, such as hours, that the pool's places need in the period, and the most it can work."""
        places = [each for day in self.case.calendar.days for each in self._places(day, pool, values, rules)]
        if not places:
            return 0, 0
        wanted = frozenset[str]().union(*(need.states for need, _ in places))
        worths, total = {worth for _, worth in places}, 0.0
        for key in pool:
            most = self._most(key, wanted, values, rules)
            total += most if len(worths) != 1 else tidy(most / min(worths)) // 1 * min(worths)  # whole shifts alone
        return tidy(sum(math.ceil(need.min) * worth for need, worth in places)), tidy(total)

    def _most(self, person: str, wanted: States, values: Values, rules: Rules) -> float:
        """The largest sum of `values` that one person can work in the wanted states, within their hard totals."""
        row = self.rows(rules)[person]
        best = {states: max(map(values.__getitem__, states & wanted), default=0) for states in set(row)}
        most = sum(map(best.__getitem__, row))
        for rule, is_hard, tally in self.supply.limits.get(person, ()):
            if is_hard and rule in rules and len(tally.days) == self.case.days:
                most = min(most, cap(tally, values, row))
        return most


def cap(tally: Tally, values: Values, row: Sequence[States]) -> float:
    """The largest sum of `values` a tally allows: infinite unless it counts them, or their lack, as in days off."""
    base, states = tally.values[OFF], [state for state in values if state != LEAVE]
    rate = next(((tally.values[state] - base) / values[state] for state in states if values[state]), 0)
    bound = tally.max if rate > 0 else tally.min
    if not rate or bound is None or any(tidy(base + rate * values[state] - tally.values[state]) for state in states):
        return math.inf
    away = sum(LEAVE in states for states in row)
    return (bound - away * tally.values[LEAVE] - (len(row) - away) * base) / rate


def fewest(names: Iterable[str], is_short: Callable[[Rules], object]) -> tuple[str, ...]:
    """The rules that a shortage needs: each one is left out if `is_short` holds without it."""
    ordered = list(names)
    kept, batches = frozenset(ordered), [ordered]
    while batches:  # by halves, the last first: most rules play no part in the shortage
        batch = batches.pop()
        if is_short(fewer := kept.difference(batch)):
            kept = fewer
        elif half := len(batch) // 2:
            batches += [batch[:half], batch[half:]]
    return tuple(name for name in ordered if name in kept)
