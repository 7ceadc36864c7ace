"""A loan takes days from someone's rotation, and is no fault of their hours and no move."""

from planning.inputs.period import Inputs
from tests.hospital_wide.test_loans import accept, lend
from tests.hours.test_rotation import dues
from tests.planning.inputs.test_moves import rotate


def test_lent_days_come_off_the_hours_due_and_are_no_days_off(two):
    north = two.north
    rotate(north, {"bea": "..DD.DD"})
    fields = {"name": "Contract", "kind": "contract", "definition": {"within": 1, "capped": True}}
    north.ward.rules.create(goal=north.ward.goals.create(code="hours", name="Hours", priority=9), **fields)
    north.publish(reason="Overtime")
    lend(two, "bea", 3, 4)
    accept(two)
    page = north.head.get(north.head.url("period", north.period))
    now = page.context["snapshot"]
    assert dues(now.case)["bea"] == dues(Inputs(north.period).build_case())["bea"] == 16
    assert [each for each in (*now.score.hard, *now.score.penalties) if each.staff == "bea"] == []
    assert page.context["goal_moves"] == []
    assert page.text.count("<b>On South</b>") == 2
