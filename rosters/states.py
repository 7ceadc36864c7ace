"""A cell's state and the ward's shifts in it. `S+B` holds two duties, `OFF+B` and `S` one each, and `OFF` none."""

from collections.abc import Mapping

from solver.problem.case import Case
from solver.problem.shifts import halves, joined

ShiftIds = Mapping[str, int]
"""The id of the ward's shift for each code, because a code can be changed later."""


def shifts_in(state: str, ids: ShiftIds) -> list[str]:
    """The codes of the ward's shifts in a state."""
    if state in ids:
        return [state]
    return [code for code in halves(state, ids) if code in ids]


def with_duty(case: Case, state: str, code: str) -> str | None:
    """What a cell becomes if its person takes this shift, or None if it cannot. On-call that they have stays."""
    base, added = case.combined.get(state, (state, ""))
    if added and code in case.added:
        return None
    after = joined(base, code) if code in case.added else joined(code, added)
    return after if after in case.all_states else None
