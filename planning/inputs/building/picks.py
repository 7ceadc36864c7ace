"""Puts the nurses' picks into the case. A line of picks is a rotation that goes round once."""

from collections.abc import Iterator

from planning.inputs.data import PeriodData
from solver.problem.calendar import THROUGH
from solver.problem.case import Case
from solver.rules.naming import RuleData
from wards.rules.moves import PICKS_GOAL


def rules_for_picks(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    """The rules name the period's dates, so that a ward that is set up from the case does not go round them again."""
    shared = {"kind": "rotation", "name": data.titles.picks, "goal": PICKS_GOAL, "from": frame.start}
    shared["on"] = [f"{frame.start}{THROUGH}{data.extent.dates[-1]}"]
    for staff, picks in data.picks.items():
        if staff not in frame.person:
            continue
        states = dict(picks)
        cycle = [[states[when]] if states.get(when) in frame.meanings else [] for when in data.extent.dates]
        yield shared | {"who": [staff], "cycle": cycle}
