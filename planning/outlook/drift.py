"""Balances that the cover cannot work off: where its hours and the contracts' do not meet, by counting alone."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from hours.accounts import HoursAccounts
from hours.figures import figures_of
from hours.swing import balances_to_act_on
from planning.outlook.rotation_drift import RotationDrift, rotation_drift
from planning.outlook.tightness import pools_of
from rosters.cover.counts import needs_of
from rosters.snapshots import Snapshot
from rosters.words import label_in_words
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.supply import Demand, packed
from solver.rules.contract import paid_hours
from solver.rules.cover import Cover
from solver.rules.spare import Spare

LEVEL = 1
"""The hours a person, on average, within which a pool's balances count as level."""


@dataclass(frozen=True)
class Drift:
    """A pool whose balances no roster within the cover brings nearer to zero, taken together."""

    name: str
    """The role, or empty for the whole staff."""
    people: int
    is_over: bool
    cover: float
    """The least hours that the cover needs, if the pool is over its contracts; or else the most that it allows."""
    owed: float
    """The hours that the pool has to work here in the period: contracted, less credits and hours on other wards."""

    @property
    def size(self) -> float:
        """The least by which the balances move in the period, together."""
        return tidy(round(abs(self.cover - self.owed), 2))

    @property
    def each(self) -> float:
        return self.size / self.people

    def includes(self, other: "Drift") -> bool:
        """Whether this is the whole staff's drift, and goes the same way as the other, at least as far."""
        return not self.name and self.is_over == other.is_over and self.size >= other.size


class Ceiling(NamedTuple):
    most: float
    people: frozenset[str]


def drifts(now: Snapshot, hours_accounts: HoursAccounts) -> list[Drift | RotationDrift]:
    """The drift of the rotation, of the whole staff, and of each role of which that says too little."""
    found: list[Drift] = []
    balances = balances_to_act_on(now.case, hours_accounts)
    for label, pool in pools_of(now.case).items():
        drift = drift_of(now, hours_accounts, balances, pool, label_in_words(label))
        if drift and not any(said.includes(drift) for said in found):
            found.append(drift)
    of_rotation = rotation_drift(now.case, hours_accounts)
    return [of_rotation, *found] if of_rotation else [*found]


def drift_of(
    now: Snapshot, hours_accounts: HoursAccounts, balances: Mapping[str, Decimal], pool: frozenset[str], name: str
) -> Drift | None:
    own = {staff for staff in pool if has_balance(hours_accounts, staff)}
    balance = float(sum(balances[staff] for staff in own))
    if abs(balance) <= LEVEL * len(own):
        return None
    if balance > 0:
        cover, owed = least_hours(now.case, pool), hours_owed(hours_accounts, pool)
        return Drift(name, len(own), True, cover, owed) if cover >= owed and cover else None
    # Someone who also works on another ward may make up their hours there.
    only_here = frozenset(staff for staff in own if not now.case.person[staff].elsewhere)
    cover, owed = most_hours(now, only_here), hours_owed(hours_accounts, only_here)
    return Drift(name, len(only_here), False, cover, owed) if cover <= owed and owed else None


def has_balance(hours_accounts: HoursAccounts, staff: str) -> bool:
    account = hours_accounts.get(staff)
    return bool(account and account.opening is not None and account.nurse and not account.nurse.is_guest)


def hours_owed(hours_accounts: HoursAccounts, pool: frozenset[str]) -> float:
    """The hours that these people have to work here. For a guest they are those that are booked."""
    figures = [figures_of(hours_accounts[staff].lines) for staff in pool if staff in hours_accounts]
    return float(sum(own.worked - own.difference for own in figures))


def least_hours(case: Case, pool: frozenset[str]) -> float:
    """The hours of the places that only these people can fill. Preferred numbers count, as they do for open shifts."""
    total = 0.0
    for needs, hours in zip(case.derived(needs_of), case.derived(paid_hours), strict=True):
        added = {code: hours[state] - hours[base] for state, (base, code) in case.combined.items()}
        own = (Demand(need.rule, True, need.people, need.line.shifts, need.needed) for need in needs)
        total += sum(need.min * worth for need, worth in packed((n for n in own if n.people <= pool), hours | added))
    return tidy(round(total, 2))


def most_hours(now: Snapshot, pool: frozenset[str]) -> float:
    """The most hours that the cover's maximums let these people work, with the shifts that only the head gives."""
    case, total = now.case, 0.0
    ceilings, shifts = case.derived(ceilings_of), [state for state in case.free_states if state != OFF]
    for day, hours in enumerate(case.derived(paid_hours)):
        states = {staff: now.roster[staff][day] for staff in pool}
        free = frozenset(staff for staff, state in states.items() if state in case.free_states)
        total += sum(hours[state] for staff, state in states.items() if staff not in free and state != LEAVE)
        left: float = len(free)
        for code in sorted(shifts, key=hours.__getitem__, reverse=True):
            taken = min(left, room_for(free, ceilings.get((day, code), ())))
            total, left = total + taken * hours[code], left - taken
    return tidy(round(total, 2))


def ceilings_of(case: Case) -> dict[tuple[int, str], list[Ceiling]]:
    """The cover's maximums, by day and shift. The steps by which spare people are spread are none."""
    found = defaultdict(list)
    covers = (rule for rule in case.rules if not isinstance(rule, Spare))
    for rule in chain.from_iterable(whole.parts(case) for whole in covers):
        if isinstance(rule, Cover) and (most := rule.bounds(case)[1]) is not None:
            ceiling = Ceiling(most, frozenset(person.id for person in rule.people(case)))
            for day in rule.days_in_force(case):
                for code in case.states_here(rule.of):
                    found[day, code].append(ceiling)
    return found


def room_for(people: frozenset[str], ceilings: Sequence[Ceiling]) -> float:
    """The most of these people that one shift can hold: under any one maximum, or under those of several roles."""
    return min(len(people), *bounds_on(people, ceilings))


def bounds_on(people: frozenset[str], ceilings: Sequence[Ceiling]) -> Iterator[float]:
    places, rest = 0.0, people
    for most, counted in sorted(ceilings, key=lambda ceiling: len(ceiling.people)):
        yield most + len(people - counted)
        if most < len(rest & counted):
            places, rest = places + most, rest - counted
    yield places + len(rest)
