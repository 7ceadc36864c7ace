"""What a rotation itself gives, and moves that are shared evenly, raise no alarm."""

import pytest

from grid.goal_bars import bars
from grid.headline import Checked, weekends
from rosters.unmoved import Unmoved
from solver import check
from solver.rules.rotation import Rotation
from tests.solver.cases import make_case, states
from wards.rules.moves import ROTATION_GOAL, SPREAD_GOAL

LINES = {"ann": "DD...DD" * 2, "bea": "..DDD.." * 2, "cal": "..DDD.." * 2}
RULES = [
    {"kind": "moves", "name": "Spread", "max": 1, "goal": SPREAD_GOAL},
    {"kind": "free_weekend", "name": "Weekend", "every": 2, "goal": "free"},
    {"kind": "spare", "name": "Even", "goal": "even"},
]


def checked(*others, **rows):
    case = make_case(
        *RULES,
        staff=[*({"id": key} for key in LINES), *others],
        days=14,
        goals=[
            {"id": ROTATION_GOAL},
            {"id": SPREAD_GOAL, "priority": 2},
            {"id": "free", "priority": 3, "target": 1},
            {"id": "even", "priority": 3},
        ],
    )
    lines = (
        Rotation(kind="rotation", name="Line", who=[key], goal=ROTATION_GOAL, **line_of(row, case.start))
        for key, row in LINES.items()
    )
    case = case.but(rules=(*case.rules, *lines))
    roster = case.derived(Unmoved).roster | {key: states(row) for key, row in rows.items()}
    return Checked(case, roster, check(case, roster))


def line_of(row, start):
    return {"cycle": [[state] for state in states(row)], "from": str(start)}


def tile(now, goal):
    bar = next(bar for bar in bars(now.case, now.score) if bar.standing.goal.id == goal)
    return bar.deviation, bar.is_met


def test_no_free_weekend_in_the_rotation_itself_is_no_alarm():
    now = checked()
    assert list(weekends(now)) == []
    assert tile(now, "free") == ("as the rotation gives", True)


def test_a_free_weekend_that_moves_take_is_one():
    now = checked(bea="..DD.D." * 2)
    (clause,) = weekends(now)
    assert clause.text == "1 person with no free weekend in 2 running (besides 1 by the rotation itself)"
    assert tile(now, "free") == ("1 more than the rotation gives", False)


def test_fixed_shifts_count_in_the_crowding_that_the_rotation_gives():
    fixed = {str(checked().case.calendar.date(2)): "D"}
    now = checked({"id": "head", "fixed": fixed, "duties": fixed})
    assert now.case.derived(Unmoved).points["even"] == now.score.goals["even"].value
    assert now.score.goals["even"].value > checked().score.goals["even"].value


@pytest.mark.parametrize(
    ("moved", "shown"), [(LINES, ("shared evenly", True)), (["ann"], ("the target is 0", False))], ids=["all", "one"]
)
def test_moves_pile_up_only_if_they_are_uneven(moved, shown):
    now = checked(**{key: "NNNN" + LINES[key][4:] for key in moved})
    assert tile(now, SPREAD_GOAL) == shown
