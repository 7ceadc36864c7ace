"""Picking through the outbox: the rules as they are held, both rounds, and taps that come late or twice."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from picking.board import PickBoard
from planning.inputs.period import Inputs
from preferences.models import Wish
from solver import check
from tests.picking.steps import NIGHTS_IN_TWOS, REST, THREE_A_WEEK, PickingWard, pick
from tests.preferences.test_taps import tap
from tests.steps import JUNE, grant_leave
from wards.rules.moves import rotation_goal

pytestmark = pytest.mark.django_db


def june(day):
    return JUNE.replace(day=day)


def test_a_shift_that_breaks_a_rule_says_why_before_and_after_it_is_tapped():
    ward = PickingWard(REST)
    ward.lay_out("N")
    why = ward.shown(2, "D")["why"]
    assert why.startswith("Rest, 1") and ward.refusal(pick(2)) == why
    assert "why" not in ward.shown(1, "D") and ward.refusal(pick(1), pick(2)) == ""
    assert ward.picked() == "DD....." and not Wish.objects.exists()


def test_a_minimum_is_still_to_do_until_it_is_met_or_cannot_be():
    ward = PickingWard(THREE_A_WEEK, NIGHTS_IN_TWOS)
    ward.lay_out("D.D")
    assert "Nights in twos" in ward.refusal(pick(5, "N"))
    assert ward.refusal(pick(3, "N")) == "" and "only 1 in a row" in ward.send()["sheet"]["advice"]
    assert ward.refusal(tap("submit")).startswith("Still to do: ")
    assert ward.send(pick(4, "N"), tap("submit"))["sheet"]["is_submitted"]
    assert "Three a week" in ward.refusal(pick(7))


def test_a_line_counts_as_handed_in_only_while_it_is_complete():
    ward = PickingWard(THREE_A_WEEK)
    ward.lay_out("DDD")
    ward.send(tap("submit"), pick(1, "OFF"))
    assert not ward.sheet().submitted_at and len(Inputs(ward.period).data.picks["ann"]) == 2
    ward.visitors["ann"].send("submit-sheet", ward.period, ward.nurses["ann"])
    assert not ward.sheet().submitted_at
    ward.send(pick(7))
    assert ward.sheet().submitted_at and len(Inputs(ward.period).data.picks["ann"]) == 7


def test_a_line_may_not_end_where_the_next_period_could_not_go_on():
    ward = PickingWard(NIGHTS_IN_TWOS)
    grant_leave(ward.nurses["ann"], june(8), june(9))
    ward.lay_out("......N")
    assert "A lawful way into the next period" in ward.refusal(tap("submit"))


def test_a_personal_limit_bars_its_days_and_a_rotation_gives_its_own():
    ward = PickingWard()
    ward.nurses["ann"].limits.create(kind="never-on", weekdays=["sun"])
    line = {"who": ["ann"], "cycle": [["N"], *[[]] * 6], "from": "2099-06-01"}
    ward.ward.rules.create(kind="rotation", name="Rotation", goal=rotation_goal(ward.ward), definition=line)
    assert (
        ward.refusal(pick(7)) and ward.refusal(pick(1)) == ward.shown(1, "N")["given"] == "“Rotation” gives this day."
    )
    assert ward.shown(1, "N", of="bea")["others"] == 1
    assert ward.refusal(pick(3), tap("submit")) == "" and ward.picked() == "N.D...."


def test_a_wanted_day_bars_its_shifts_and_the_night_before():
    ward = PickingWard(wanted_days=1)
    assert ward.send(tap("wanted", 3))["sheet"]["wanted"] == ["2099-06-03"]
    assert ward.refusal(pick(3)) == ward.refusal(pick(2, "N")) == "Wed 3 Jun is a wanted day."
    assert "The limit is 1" in ward.refusal(tap("wanted", 5))
    assert ward.refusal(tap("unwanted", 3), pick(3)) == ""


def test_a_pick_that_a_new_rule_spoils_is_shown_so_and_one_under_leave_is_set_aside():
    ward = PickingWard()
    ward.lay_out("ND..D")
    assert [ward.shown(day, "D", of="bea")["others"] for day in (2, 5)] == [1, 1]
    grant_leave(ward.nurses["ann"], june(5), june(5))
    ward.ward.rules.create(kind="rest", name="Rest", definition={"min_hours": 11})
    assert [ward.shown(day, "D", of="bea")["others"] for day in (2, 5)] == [0, 0]
    assert ward.send()["sheet"]["days"]["2099-06-05"] == {} and ward.refusal(pick(5, "N")) == "This is a day away."
    assert "Picks that no longer hold: 1" in ward.head.read("sheets", ward.period)
    assert ward.refusal(tap("submit")).startswith("Still to do: Remove Tue 2 Jun, Day: Rest")
    assert ward.refusal(pick(2, "OFF"), tap("submit")) == ""


def test_a_pick_that_no_roster_can_keep_is_no_move():
    ward = PickingWard(wanted_days=1)
    ward.lay_out("DNDDN")
    ward.send(tap("wanted", 3))
    ward.ward.rules.create(kind="pattern", name="No Friday nights", definition={"sequence": [["N"]], "on": ["fri"]})
    case = Inputs(ward.period).build_case()
    moves = [each for each in check(case, {key: ["OFF"] * 7 for key in case.person}).penalties if each.rule == "Picks"]
    assert [each.dates for each in moves] == [(june(1),), (june(4),)]


def test_no_shift_fills_up_and_no_colleague_is_named():
    ward = PickingWard()
    for staff in ward.nurses:
        ward.lay_out("D", of=staff)
    assert ward.shown(1, "D") == {"others": 2, "least": 1, "room": 1}
    page = ward.visitors["ann"].read("sheet", ward.period, ward.nurses["ann"])
    assert "Being first gives no advantage" in page and "Bea" not in page
    assert "Shifts with too few: 13. With too many: 1." in ward.head.read("sheets", ward.period)


def test_finishing_keeps_the_picks_fills_what_is_short_and_can_be_undone():
    ward = PickingWard(REST, THREE_A_WEEK, NIGHTS_IN_TWOS, staff=("ann", "bea", "cal", "dev", "eve"))
    for staff, letters in {"bea": "DDD", "cal": "NNN", "dev": "...NN", "eve": "...DDD", "ann": "D"}.items():
        ward.lay_out(letters, of=staff)
    sheet = ward.send(tap("finish"))["sheet"]
    assert ward.picked() == "D....NN" and sheet["undo"]["words"] == "Shifts added: 2."
    board = PickBoard(ward.period)
    assert [each for each in check(board.case, board.rows).hard if each.staff == "ann"] == []
    ward.send(tap("undo", undoes=sheet["undo"]["key"]))
    assert ward.picked() == "D......"


def test_a_line_that_cannot_be_finished_says_why():
    ward = PickingWard(THREE_A_WEEK, {"kind": "total", "name": "Short hours", "of": "hours", "max": 16})
    refusal = ward.refusal(tap("finish"))
    assert refusal.startswith("No line can keep") and "Three a week" in refusal and "Short hours" in refusal


def test_a_helpful_move_after_handing_in_earns_credit_and_moving_to_and_fro_earns_none():
    ward = PickingWard(THREE_A_WEEK)
    ward.lay_out("DDD", of="bea")
    ward.lay_out("DDD")
    advice = ward.send(tap("submit"))["sheet"]["advice"]
    assert advice.count("data-source") == 3 and "Bea" not in advice
    there, back = {"day": 5, "instead_of": "2099-06-01"}, {"day": 1, "instead_of": "2099-06-05"}
    for move, credit in [(there, 1), (back, 0), (there, 1), (back, 0), (there, 1)]:
        assert ward.refusal(pick(**move)) == "" and ward.sheet().credit == credit
    ward.lay_out("....D", of="cal")
    ward.send(pick(2, "OFF"))
    assert ward.sheet().credit == 1


def test_a_tap_counts_once_and_one_that_waited_does_not_beat_a_later_one():
    ward, first = PickingWard(), pick(1, ago=9)
    ward.send(first, pick(1, "N", ago=8))
    assert ward.refusal(first) == "" and "changed since" in ward.refusal(pick(1, "OFF", ago=60), pick(2, ago=60))
    assert ward.picked() == "ND....." and ward.sheet().changes.count() == 3


def test_bad_taps_are_refused_one_by_one():
    ward = PickingWard()
    bad = [pick(20), pick("mon"), pick(1, "X"), pick(1, "work"), pick(1, instead_of="soon"), tap("score", 1, "D", 3)]
    assert list(ward.send(*bad, pick(2))["refused"]) == [each["key"] for each in bad]
    assert ward.picked() == ".D....."


def test_after_the_deadline_only_the_head_picks_and_the_nurse_is_told():
    ward = PickingWard()
    ward.ward.periods.update(deadline=ward.ward.today - timedelta(1))
    assert "The deadline has passed" in ward.refusal(pick(1))
    assert ward.refusal(pick(1), by=ward.head) == ward.refusal(pick(1), of="cal") == ""
    notice = ward.visitors["ann"].account.notices.get()
    assert "Head changed your picks" in notice.title and "Mon 1 Jun: Day off → Day" in notice.body


def test_switching_keeps_picks_and_scores_and_tells_the_nurses():
    ward = PickingWard()
    ann, nurse = ward.visitors["ann"], ward.nurses["ann"]
    ward.lay_out("D")
    ann.send("score", ward.period, nurse, day="2099-06-02", state="N", score=4)
    assert "Everything starts at 0" in ann.read("sheet", ward.period, nurse, scores="")
    ward.head.send("edit-period", ward.period, deadline="", is_self_rostered="False")
    assert "now takes wishes" in ann.account.notices.get().body and "now takes wishes" in ward.refusal(pick(3))
    assert "Everything starts at 0" in ann.read("sheet", ward.period, nurse)
    ward.head.send("edit-period", ward.period, deadline="", is_self_rostered="True")
    assert ward.picked() == "D......" and Wish.objects.get().score == 4


def test_the_next_period_follows_the_last_and_a_post_without_the_choice_leaves_it():
    ward = PickingWard()
    ward.head.send("edit-period", ward.period, deadline="")
    ward.head.send("open-period", start="2099-06-08")
    assert [period.is_self_rostered for period in ward.ward.periods.all()] == [True, True]
    assert "you can pick your shifts" in ward.visitors["ann"].account.notices.get().title


def test_a_shift_that_is_picked_cannot_be_removed():
    ward = PickingWard()
    ward.ward.rules.all().delete()
    ward.lay_out("N")
    ward.ward.access_levels.create(account=ward.head.account, kind="admin")
    assert "Nurses have picked Night" in ward.head.send("remove-shift", ward.ward.shifts.get(code="N")).text
    assert ward.picked() == "N......"


@pytest.mark.parametrize(("people", "days"), [(3, 7), (20, 28)])
def test_a_tap_takes_the_same_queries_for_any_ward_and_locks_only_its_sheet(people, days, time_machine):
    time_machine.move_to(timezone.now(), tick=False)  # the rules are read again in each minute
    ward = PickingWard(REST, staff=("ann", *(f"n{number}" for number in range(1, people))), days=days)
    ward.lay_out("D")
    with CaptureQueriesContext(connection) as queries:
        ward.lay_out(".D")
    writes = [query["sql"] for query in queries if query["sql"].startswith(("UPDATE", "INSERT", "DELETE"))]
    assert len(queries) == 22 and all('"preferences_' in sql.split("(")[0] for sql in writes)
