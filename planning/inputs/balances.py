"""Who has had more or less than their share, carried from one published period to the next."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from rosters.models import Version
from rosters.snapshots import Snapshot
from rosters.states import ShiftIds
from solver.problem.calendar import DAY_LABELS
from solver.problem.fields import HOURS, tidy
from solver.rules import KINDS
from solver.rules.fair import Balance, Fair
from solver.rules.moves import Moves

Ledger = Mapping[str, Mapping[str, Balance]]
"""For each thing that is shared out, each nurse's balance."""

MOVES = json.dumps(["moves", [], [], []])
"""The ledger's key for moves, whether from a rotation or from picks."""


def subject(rule: Any, shift_ids: ShiftIds) -> str:
    """The ledger's key for what a rule shares out. A new name, goal or shift code does not change the key."""
    if isinstance(rule, Moves):
        return MOVES
    days = [sorted(set(getattr(rule, key, None) or ()) & set(DAY_LABELS)) for key in ("on", "except_on")]
    if getattr(rule, "on", None) and not days[0]:  # particular dates, which no other period has
        days[0] = sorted(rule.on)
    of = rule.of if isinstance(rule.of, str) else sorted(str(shift_ids.get(name, name)) for name in rule.of)
    return json.dumps([rule.kind, of, *days])


def ledger_of(now: Snapshot) -> Ledger:
    """The ledger of one roster's plan. Extra duties are added when the ledger is read."""
    ledger: dict[str, dict[str, Balance]] = defaultdict(dict)
    plan = now.planned
    case = plan.case.but(staff=tuple(person.but(stints=()) for person in plan.case.staff))
    for rule in case.rules:
        if isinstance(rule, Fair):
            ledger[subject(rule, now.shift_ids)] |= rule.balances(case, case.lines(plan.roster))
    return ledger


def with_agreed_moves_left_out(ledger: Ledger, latest: Version) -> Ledger:
    """A later version's ledger, without the moves that the version in force has and does not count, such as swaps."""
    if not (moves := ledger.get(MOVES)):
        return ledger
    counted = latest.balances.get(MOVES, {})
    in_force = ledger_of(latest.snapshot).get(MOVES, {})
    agreed = {staff: in_force[staff].had - had for staff, (had, _share) in counted.items() if staff in in_force}
    had = {staff: max(0, balance.had - agreed.get(staff, 0)) for staff, balance in moves.items()}
    every = sum(balance.had for balance in moves.values())
    shares = {staff: moves[staff].share * sum(had.values()) / every if every else had[staff] for staff in moves}
    return {**ledger, MOVES: {staff: Balance(had[staff], tidy(shares[staff])) for staff in moves}}


def takes_dues(data: Mapping[str, Any]) -> bool:
    """Whether a rule is about all of a person's hours, and has no figures of its own from a case file."""
    if "due" not in KINDS[data["kind"]].model_fields or data.get("of", HOURS) != HOURS:
        return False
    return not any(data.get(key) for key in ("on", "except_on", "contracts", "carried"))
