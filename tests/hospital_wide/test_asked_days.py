"""Moves and wanted days where they meet absences, second duties and other wards."""

import re

import pytest

from planning.inputs.period import Inputs
from preferences.sheets import locked_sheet
from preferences.wanted import write_wanted
from solver.scoring.moves import moves_in, steps_in
from tests.hospital_wide.test_loans import accept, lend
from tests.planning.inputs.test_moves import in_team, pick, rotate
from tests.planning.inputs.test_wanted_days import want
from tests.small_ward import day
from tests.steps import grant_leave


def moved_in(visitor):
    """The days of the month that My shifts marks as moved."""
    return [int(number) for number in re.findall(r'moved" href=\S*-(\d\d)/', visitor.read("my-shifts"))]


def test_a_day_on_loan_is_no_move_on_my_shifts(two):
    rotate(two.north, {"eve": "....D.D"})
    two.north.publish()
    two.south.publish(gus="...D.DD", reason="Too few staff")
    lend(two, "eve", 5)
    accept(two, "D")
    assert moved_in(two.eve) == [7]
    assert "1 cell moved from the rotation" in two.north.head.read("period", two.north.period)


def test_a_day_whose_leave_is_called_off_is_a_move_for_the_nurse_as_for_the_head(small):
    rotate(small)
    leave = grant_leave(small.nurses["ann"], day(4), day(4))
    small.publish(reason="Too few staff")
    assert moved_in(small.ann) == []
    small.head.send("decide-leave", leave, status="cancelled")
    assert moved_in(small.ann) == [4]
    assert "1 cell moved from the rotation" in small.head.read("period", small.period)


def test_a_loan_does_not_loosen_the_rest_of_someones_line(two):
    two.north.ward.nurses.filter(code__in=["bea", "eve"]).update(groups=["Team"])
    rotate(two.north, {"Team": "..DD.DD"})
    lend(two, "eve", 3, 4)
    accept(two)
    now = two.north.draft(eve=".....D.").snapshot
    assert list(moves_in(now.case, now.roster)) == [("eve", 6)]


def test_a_cell_that_leaves_both_the_rotation_and_a_turn_counts_once(small):
    in_team(small, "bea")
    small.ward.weekend_turns = {"groups": [["Team"], ["Others"]], "first": str(day(6)), "gives_way": True}
    small.ward.save()
    rotate(small)
    small.publish(bea="....DD.", reason="Too few staff")
    assert "1 cell moved from the rotation" in small.head.read("period", small.period)
    assert "1 day differs from your rotation" in small.told()["bea"]


def test_a_wanted_day_that_leave_covers_after_publishing_has_no_heart_anywhere(small):
    want(small, ann=[6], bea=[2])
    small.publish()
    grant_leave(small.nurses["ann"], day(6), day(6))
    grid, paper = (small.head.read(route, small.period) for route in ("period", "published-printout"))
    assert " 1 wanted day kept" in grid
    assert [len(re.findall('<td class="[^"]*wanted-kept', page)) for page in (grid, paper)] == [1, 1]


def test_a_night_as_a_second_duty_takes_the_wanted_day_after_it(small):
    want(small, ann=[5])
    small.publish()
    night = {"kind": "extra", "date": day(4), "shift": small.ward.shifts.get(code="N").pk, "confirmed": "on"}
    small.head.send("adjust-hours", small.period, small.nurses["ann"], reason="Busy", **night)
    assert "0 of 1 wanted day kept" in small.head.read("period", small.period)
    own = small.ann.read("my-shifts")
    assert "It is an extra duty." in own and small.ann.url("own-why-not", day(5)) not in own


@pytest.mark.parametrize("row", ["....D..", "...N..."])
def test_another_wards_later_roster_takes_a_wanted_day(two, row):
    write_wanted(locked_sheet(two.north.period, two.north.nurse("ann")), [day(5)])
    two.north.set(wanted_days=1)
    two.north.publish()
    two.south.publish(ann=row)
    assert "0 of 1 wanted day kept" in two.north.head.read("period", two.north.period)
    assert "It is a shift on another ward." in two.ann.read("my-shifts")


def test_a_picked_night_before_a_wanted_day_holds_again_once_leave_covers_that_day(small):
    pick(small, cal="NNN....")
    want(small, cal=[4])

    def picked_days():
        now = Inputs(small.period).filled({}, {})
        return [step.day for step in steps_in(now.case, now.roster) if step.asked == ("N",)]

    assert picked_days() == [0, 1]
    grant_leave(small.nurses["cal"], day(4), day(4))
    assert picked_days() == [0, 1, 2]
