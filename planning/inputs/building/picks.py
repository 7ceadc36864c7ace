"""Puts the nurses' picks into the case. A line of picks is a rotation that goes round once."""

from collections.abc import Iterator

from planning.inputs.data import PeriodData
from solver.problem.case import Case
from solver.rules.naming import RuleData
from wards.rules.moves import PICKS_GOAL


def rules_for_picks(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    shared = {"kind": "rotation", "name": data.titles.picks, "goal": PICKS_GOAL, "from": frame.start}
    for staff, picks in data.picks.items():
        states = dict(picks)
        cycle = [[states[when]] if when in states else [] for when in data.extent.dates]
        yield shared | {"who": [staff], "cycle": cycle}
