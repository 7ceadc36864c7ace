"""Picks when something else changes or binds: leave, a loan, another ward, turns, a switch, and someone leaving."""

from datetime import timedelta

import pytest
from django.utils import timezone

from picking.handing_in import review_lines
from planning.inputs.period import Inputs
from preferences.models import Pick, SheetChange
from preferences.reminders import remind_of_deadlines
from tests.picking.steps import THREE_A_WEEK, PickingWard, pick
from tests.picking.test_picking import june
from tests.preferences.test_taps import tap
from tests.steps import grant_leave

pytestmark = pytest.mark.django_db


def switch(ward, to_picks):
    ward.head.send("edit-period", ward.period, deadline=ward.period.deadline or "", is_self_rostered=str(to_picks))
    ward.period.refresh_from_db()


def test_a_line_that_is_complete_beside_its_leave_stays_in_and_gets_its_picks_back():
    ward = PickingWard()
    ward.lay_out("DD..D")
    ward.send(tap("submit"))
    leave = grant_leave(ward.nurses["ann"], june(1), june(2))
    review_lines()
    assert ward.send(tap("finish"))["sheet"]["is_submitted"] and ward.shown(1, "D", of="bea")["others"] == 0
    leave.delete()
    assert ward.shown(1, "D", of="bea")["others"] == 1
    assert not ward.visitors["ann"].account.notices.filter(about="line_incomplete").exists()


def test_a_line_that_leave_makes_incomplete_is_taken_back_with_one_notice_until_the_leave_is_called_off():
    ward = PickingWard({"kind": "run", "name": "Days in twos", "of": ["D"], "min": 2})
    ward.lay_out("..DD")
    ward.send(tap("submit"))
    leave = grant_leave(ward.nurses["ann"], june(3), june(3))
    review_lines()
    review_lines()
    assert "Days in twos" in ward.visitors["ann"].account.notices.get(about="line_incomplete").body
    assert "0 of 3 have handed in picks" in ward.head.read("period", ward.period)
    leave.delete()
    review_lines()
    assert "1 of 3 have handed in picks" in ward.head.read("period", ward.period) and ward.picked() == "..DD..."


def test_hours_that_are_short_are_said_in_shifts():
    ward = PickingWard({"kind": "contract", "name": "Hours", "within": 4}, full_time_hours=40)
    assert ward.refusal(pick(1), tap("submit")) == "Still to do: Pick 3 more shifts (8 h, where 40 h are due)."
    assert "<b>8 h</b> of 40 h" in (gauges := ward.send()["sheet"]["gauges"]) and "(your share: 1)" in gauges


def test_turns_say_whose_weekend_it_is_and_finishing_does_not_count_what_they_give(time_machine):
    ward = PickingWard(
        THREE_A_WEEK, weekend_turns={"groups": [["A"], ["B"]], "first": "2099-06-06", "gives_way": False}
    )
    for staff, team in {"ann": "A", "bea": "B"}.items():
        ward.ward.nurses.filter(code=staff).update(groups=[team])
    ward.ward.rules.create(kind="pattern", name="Days only", definition={"sequence": [["N"]]})
    assert ward.shown(6, "D")["given"] == "It is your weekend to work."
    assert ward.shown(6, "D", of="bea")["why"] == "Not your weekend."
    assert ward.send(tap("finish"), tap("submit"))["sheet"]["is_submitted"]
    assert ward.send(tap("finish"), of="bea")["sheet"]["undo"]["words"] == "Shifts added: 3."
    ward.sheet().delete()
    assert ward.send(tap("finish"))["sheet"]["undo"]["words"] == "Shifts added: 1."
    time_machine.move_to(timezone.now() + timedelta(minutes=3))
    assert ward.send()["sheet"]["undo"] is None


def test_wishes_that_were_handed_in_are_not_picks():
    ward = PickingWard()
    ward.period.deadline = ward.ward.today
    ward.lay_out("D", of="bea")
    switch(ward, to_picks=False)
    for staff, visitor in ward.visitors.items():
        visitor.send("submit-sheet", ward.period, ward.nurses[staff])
    switch(ward, to_picks=True)
    assert "0 of 3 have handed in picks" in ward.head.read("period", ward.period)
    assert "<td>0</td>" in ward.head.read("periods") and "Handed in" not in ward.head.read("sheets", ward.period)
    assert not ward.send()["sheet"]["is_submitted"] and ward.refusal(tap("submit")) == "Pick a shift first."
    remind_of_deadlines()
    assert all(each.account.notices.filter(about="deadline_near").exists() for each in ward.visitors.values())
    ward.lay_out("D")
    assert Inputs(ward.period).data.picks == {"ann": [(june(1), "D")], "bea": [(june(1), "D")]}
    switch(ward, to_picks=False)
    assert "2 of 3 have handed in wishes" in ward.head.read("period", ward.period)


def test_a_closed_page_asks_for_no_taps():
    ward = PickingWard()
    assert "Tap the shifts" in ward.send()["sheet"]["standing"]
    ward.ward.periods.update(deadline=ward.ward.today - timedelta(1))
    assert "Tap the shifts" not in ward.visitors["ann"].read("sheet", ward.period, ward.nurses["ann"])


def test_a_leavers_picks_stop_counting_and_are_erased_with_them(cast):
    ward = PickingWard()
    ward.lay_out("DD")
    ward.send(tap("submit"))
    ward.ward.nurses.filter(code="ann").update(leaves_on=ward.ward.today - timedelta(1))
    review_lines()
    assert ward.shown(1, "D", of="bea")["others"] == 0 and Inputs(ward.period).data.picks == {}
    assert "0 of 2 have handed in picks" in ward.head.read("period", ward.period)
    cast.hospital_admin.ward = ward.ward
    cast.hospital_admin.send("anonymise-nurse", ward.nurses["ann"], name="Ann")
    assert not Pick.objects.exists() and not SheetChange.objects.exists()
