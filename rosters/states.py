"""A cell's state and the ward's shifts in it. `S+B` holds two duties, `OFF+B` and `S` one each, and `OFF` none."""

from collections.abc import Mapping
from datetime import date

from solver.problem.case import Case
from solver.problem.fields import OFF, WORK
from solver.problem.shifts import halves, joined
from solver.scoring.changes import Change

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


def without_duty(case: Case, state: str, code: str) -> str:
    """What a cell becomes if its person gives up this shift. On-call stays, if it can be had on a day off."""
    base, added = case.combined.get(state, (state, ""))
    if code == added:
        return base
    return rest if (rest := joined(OFF, added)) in case.all_states else OFF


def second_duty(staff: str, when: date, code: str) -> Change:
    """The change by which someone takes a shift beside the work that they have that day. It leaves their cell alone.

    It is from `WORK`, which is no shift's code. So an offer that was made on a free day never turns into a double.
    """
    return Change(staff, when, WORK, code)


def is_second_duty(change: Change) -> bool:
    return change.before == WORK


def duty_added(change: Change) -> str:
    """The code of the shift or on-call that a change adds to a day. Empty if it takes anything away."""
    before, after = change.before, change.after
    if before in (OFF, WORK):
        return "" if after == OFF else after.removeprefix(f"{OFF}+")
    if after.startswith(f"{before}+"):
        return after.removeprefix(f"{before}+")
    if before.startswith(f"{OFF}+") and after.endswith(on_call := before.removeprefix(OFF)):
        return after.removesuffix(on_call)
    return ""
