"""Where a rotation's own hours miss the contracts, or pass a goal's limit. It is said once, and of no one person."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from hours.accounts import HoursAccounts
from hours.swing import swing_of
from rosters.rotation_hours import rounds_of
from solver.problem.case import Case
from solver.rules.total import Total


class Mismatch(NamedTuple):
    """People whose rotation gives the same hours a week, against the same contract."""

    weekly: float
    contract: float
    people: int

    @property
    def gap(self) -> float:
        return abs(self.weekly - self.contract)


class PassedLimit(NamedTuple):
    name: str
    most: float
    reached: float


@dataclass(frozen=True)
class RotationDrift:
    mismatches: list[Mismatch]
    """Those of the most people first."""
    limits: list[PassedLimit]
    is_of_rotation = True


def rotation_drift(case: Case, hours_accounts: HoursAccounts) -> RotationDrift | None:
    if not case.derived(rounds_of):
        return None
    swings = (swing_of(case, staff, account) for staff, account in hours_accounts.items())
    alike = Counter((swing.weekly, swing.contract) for swing in swings if swing.drift)
    mismatches, limits = [Mismatch(*hours, people) for hours, people in alike.most_common()], passed_limits(case)
    return RotationDrift(mismatches, limits) if mismatches or limits else None


def passed_limits(case: Case) -> list[PassedLimit]:
    """The goals' limits on hours that were widened for a rotation. Each follows the ward's own rule of that name."""
    asked: dict[str, float] = {}
    reached: dict[str, float] = {}
    for rule in case.rules:
        if isinstance(rule, Total) and rule.goal and isinstance(rule.of, str) and (most := rule.bounds(case)[1]):
            is_for_rotation = rule.who and case.derived(rounds_of).keys() >= set(rule.who)
            if most > asked.setdefault(rule.name, most) and is_for_rotation:
                reached[rule.name] = max(most, reached.get(rule.name, most))
    return [PassedLimit(name, asked[name], most) for name, most in reached.items()]
