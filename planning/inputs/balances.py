"""Who has had more or less than their share, carried from one published period to the next."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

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
NOTHING = Balance(0, 0)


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


def moves_since(published: Mapping[str, Balance], before: Ledger, after: Ledger) -> dict[str, Balance]:
    """The moves of a later version: those in the published ledger, and those by which its roster differs.

    So a swap, which left the published ledger as it was, does not come to count when the head next changes the roster.
    """
    now, had = after.get(MOVES, {}), {}
    for staff, balance in now.items():
        uncounted = before.get(MOVES, {}).get(staff, NOTHING).had - published.get(staff, NOTHING).had
        had[staff] = max(0, balance.had - uncounted)
    total = sum(balance.share for balance in now.values())
    part = sum(had.values()) / total if total else 0
    return {staff: Balance(had[staff], tidy(now[staff].share * part if total else had[staff])) for staff in now}


def takes_dues(data: Mapping[str, Any]) -> bool:
    """Whether a rule is about all of a person's hours, and has no figures of its own from a case file."""
    if "due" not in KINDS[data["kind"]].model_fields or data.get("of", HOURS) != HOURS:
        return False
    return not any(data.get(key) for key in ("on", "except_on", "contracts", "carried"))
