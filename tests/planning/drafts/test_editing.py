from datetime import UTC, datetime

import pytest

from planning.drafts.solving import repair
from planning.worker import run_solve
from rosters.errors import Refused
from tests.small_ward import WEEK, day
from tests.steps import grant_leave, member


def make_roster(small, **fields):
    small.head.send("make-roster", small.period, time_limit=120, **fields)
    run_solve(small.period.solves.last().pk)
    return small.period.drafts.last()


def add_training(small):
    fields = {"name": "Training", "code": "T", "start": "08:00", "end": "12:00", "is_manual": "on"}
    member(small.ward, "admin", "admin").send("add-shift", **fields)


def test_breaches_and_cover_follow_an_edit_and_undo_and_redo(small):
    small.draft()
    page = small.edit(small.head, ("cal", 2, "N", "D")).text
    assert all(text in page for text in ("1 hard breach", "1 open shift", "0/1", "Rest: Cal, 1 to 2 Jun 2099"))
    small.edit(small.head, ("ann", 2, "D", "N"))
    seen = []
    for step in ("undo", "undo", "undo", "redo", "redo", "redo"):
        small.edit(small.head, step=step)
        seen.append(small.drafted()["cal"][1] + small.drafted()["ann"][1])
    assert seen == ["DD", "ND", "ND", "DD", "DN", "DN"]


def test_a_new_edit_ends_what_could_be_redone(small):
    small.draft()
    small.edit(small.head, ("ann", 7, "OFF", "D"))
    small.edit(small.head, step="undo")
    small.edit(small.head, ("ann", 6, "OFF", "D"))
    small.edit(small.head, step="redo")
    assert small.drafted()["ann"] == "DDDD.D."


def test_of_two_editors_the_later_is_told_and_nothing_is_lost(small):
    seen = small.draft().revision
    small.edit(small.head, ("ann", 7, "OFF", "D"), seen=seen)
    clash = small.edit(small.deputy, ("bea", 1, "OFF", "D"), ("ann", 7, "OFF", "N"), seen=seen)
    assert clash.status_code == 409 and "Head has just set Ann, Sun 7 Jun to “Day”" in clash.text
    assert "Also editing this draft: Head" in small.edit(small.deputy, ("cal", 7, "OFF", "N"), seen=seen).text
    assert small.drafted() == WEEK | {"ann": "DDDD..D", "cal": "NNN...N"}


def test_undo_never_takes_back_what_someone_else_did(small):
    small.draft()
    small.edit(small.head, ("ann", 6, "OFF", "D"))
    small.edit(small.head, ("ann", 7, "OFF", "D"))
    small.edit(small.deputy, ("ann", 7, "D", "N"))
    assert "Deputy has just set" in small.edit(small.head, step="undo").text
    small.edit(small.head, step="undo")
    assert small.drafted()["ann"] == "DDDD..N"


def test_a_bad_edit_is_explained_and_changes_nothing(small):
    small.draft()
    grant_leave(small.nurses["bea"], day(1), day(1))
    for cell, status, message in [
        (("ann", 1, "D", "X"), 409, "No shift has the code"),
        (("ann", 1, "D", "LEAVE"), 409, "changed on the Leave page"),
        (("bea", 1, "LEAVE", "D"), 409, "changed on the Leave page"),
        (("bea", 1, "OFF", "D"), 409, "has become “Away”"),
        (("zed", 1, "D", "N"), 409, "is not in this period"),
        (("ann", 0, "D", "N"), 409, "is not in this period"),
        (("ann", 1, "D", 3), 422, "1.state: expected text"),
    ]:
        response = small.edit(small.head, ("dev", 1, "OFF", "D"), cell)
        assert (response.status_code, message in response.text, small.drafted()) == (status, True, WEEK), cell


@pytest.mark.slow
def test_make_roster_keeps_pins_and_training_and_rests_around_them(small):
    add_training(small)
    small.head.send("change", small.period)
    small.edit(small.head, ("ann", 3, "OFF", "T"), ("bea", 1, "OFF", True), ("cal", 2, "OFF", "N"))
    small.edit(small.head, ("cal", 2, "N", True))
    for _ in range(2):
        draft, rows = make_roster(small), small.drafted()
        assert (rows["ann"][2], rows["bea"][0], rows["cal"][1], "".join(rows.values()).count("T")) == ("T", ".", "N", 1)
        assert draft.snapshot.score.hard == ()
    assert "Rest: Ann" in small.edit(small.head, ("ann", 2, draft.roster["ann"][1], "N")).text


@pytest.mark.slow
def test_pins_that_break_a_rest_rule_leave_no_roster(small):
    small.draft()
    small.edit(small.head, ("cal", 3, "N", True), ("cal", 4, "OFF", "D"))
    small.edit(small.head, ("cal", 4, "D", True))
    assert make_roster(small).solve.status == "impossible"
    small.edit(small.head, ("cal", 4, "D", False), number=1)
    assert make_roster(small, source=1).solve.status == "done"


def test_a_draft_follows_a_shift_that_gets_another_code(small):
    small.publish()
    small.head.send("change", small.period)
    night = small.ward.shifts.get(code="N")
    member(small.ward, "admin", "admin").send("shift", night, name="Night", code="Z", start=night.start, end=night.end)
    small.edit(small.head, ("ann", 7, "OFF", "D"))
    small.told()
    small.press_publish(why="One more")
    assert (small.published()["cal"], list(small.told())) == ("ZZZ....", ["ann"])
    assert len(small.period.versions.last().changes) == 1


def test_two_drafts_are_compared_cell_by_cell_and_goal_by_goal(small):
    small.head.send("score", small.period, small.nurses["ann"], day=day(7), state="D", score=4)
    small.draft()
    small.draft(ann="DDDD..D")
    page = small.head.get(small.head.url("draft", small.period, 2), {"against": 1})
    assert [(c.staff, c.date, c.before, c.after) for c in page.context["changes"]] == [("ann", day(7), "OFF", "D")]
    assert "+1 wish, worse" in page.text


def test_a_period_that_is_over_is_not_repaired(small, time_machine):
    draft = small.draft(ann="DDD....")
    time_machine.move_to(datetime(2099, 6, 8, 9, tzinfo=UTC))
    with pytest.raises(Refused, match="This period is over"):
        repair(draft, small.head.account)
    assert not small.period.solves.exists()


def test_a_day_goes_back_to_its_extra_duty_when_an_edit_is_undone(small):
    small.publish()
    extra = {"kind": "extra", "date": day(6), "start": "16:00", "end": "19:00", "reason": "Busy", "confirmed": "on"}
    small.head.send("adjust-hours", small.period, small.nurses["ann"], **extra)
    small.head.send("change", small.period)
    before = small.period.drafts.last().roster
    small.edit(small.head, ("ann", 6, before["ann"][5], "D"))
    assert before["ann"][5] != "OFF" and small.drafted()["ann"] == "DDDD.D."
    small.edit(small.head, step="undo")
    assert small.period.drafts.last().roster == before
