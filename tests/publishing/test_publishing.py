import pytest

from planning.inputs.period import Inputs
from planning.worker import run_solve
from publishing.approvals import ask_for_approval
from rosters.errors import Refused
from tests.small_ward import WEEK, SmallWard, day, letters, now_broken
from tests.steps import grant_leave, member

SECOND_WEEK = {"ann": "DDD....", "bea": "...DDDD", "cal": "NNN....", "dev": "...NNNN"}


def test_nurses_see_nothing_until_it_is_published_and_then_all_are_told(small):
    small.draft()
    assert "No roster is published yet" in small.ann.read("my-shifts") + small.ann.read("ward-roster")
    assert "Published · Version 1" in small.press_publish().text
    assert sorted(small.told()) == ["ann", "bea", "cal", "dev"]
    assert "has been published as version 1" in small.edit(small.deputy, ("ann", 7, "OFF", "D")).text
    assert "Wishes have closed" in small.ann.read("my-sheet")


def test_a_breach_needs_a_reason_once_and_keeps_it(small):
    small.draft(ann="DDDDD..")
    assert "A hard breach needs a written reason" in small.press_publish(reason="  ").text
    assert not small.period.versions.exists()
    small.press_publish(reason="Ann asked for it")
    small.head.send("change", small.period)
    small.edit(small.head, ("bea", 1, "OFF", "D"))
    assert "Accepted in version 1: “Ann asked for it”" in small.press_publish(why="Busy Monday").text
    small.head.send("change", small.period)
    small.edit(small.head, ("ann", 6, "OFF", "D"))
    assert "needs a written reason" in small.press_publish(why="Worse").text
    assert "asked for it" not in small.bea.read("ward-roster") + small.bea.read("my-shifts")


def test_a_change_is_a_new_version_that_only_those_affected_hear_of(small):
    small.publish()
    small.told()
    small.head.send("change", small.period)
    assert "Nothing differs" in small.press_publish(why="Nothing").text
    small.edit(small.head, ("ann", 4, "D", "OFF"), ("bea", 4, "OFF", "D"))
    assert "is required" in small.press_publish().text
    page = small.press_publish(why="Ann has an exam").text
    assert all(text in page for text in ("Version 2", "Published by Head", "Ann has an exam", "Thu 4 Jun"))
    told = small.told()
    assert sorted(told) == ["ann", "bea"] and "exam" not in str(told)
    assert "Thu 4 Jun: Day, 07:00–15:00 → Day off" in told["ann"]


def test_any_version_can_be_read_and_restored_whatever_changed_since(small):
    small.publish()
    before = small.head.read("version-case-file", small.period, 1)
    small.publish(ann="DDD....", bea="...DDDD")
    small.ward.rules.filter(name="Wishes").delete()
    assert small.head.read("version-case-file", small.period, 1) == before
    assert "Replaced · Version 1" in small.head.read("version", small.period, 1)
    assert "Restores version 1" in small.head.send("restore", small.period, 1).text
    small.press_publish(why="Restores version 1")
    assert (small.period.versions.count(), small.published()) == (3, WEEK)


@pytest.mark.slow
def test_what_is_published_is_what_the_head_saw(small):
    draft = small.draft()
    seen = small.head.get(small.head.url("publish", small.period, draft.number)).context["proposal"].fingerprint
    small.edit(small.deputy, ("ann", 7, "OFF", "D"))
    page = small.head.send("publish", small.period, draft.number, seen=seen, why="My note")
    assert "changed while you were looking" in page.text and "My note" in page.text
    assert not small.period.versions.exists()
    small.head.send("publish", small.period, draft.number, seen=page.context["form"]["seen"].value())
    assert "has been published" in small.deputy.send("publish", small.period, draft.number, seen=seen).text
    assert small.period.versions.count() == 1


def test_a_draft_does_not_undo_what_was_published_after_it_began(small):
    small.publish()
    slow = small.draft(cal="NNN...N")
    small.publish(ann="DDDD..D")
    small.head.send("take-in", small.period, slow.number)
    seen = small.head.get(small.head.url("publish", small.period, slow.number)).context["proposal"].fingerprint
    small.head.send("publish", small.period, slow.number, seen=seen, why="Later")
    assert small.published() == WEEK | {"ann": "DDDD..D", "cal": "NNN...N"}


def test_nothing_in_a_published_roster_can_be_removed(small):
    small.publish()
    admin = member(small.ward, "admin", "admin")
    small.ward.rules.all().delete()
    assert "cannot be removed" in admin.send("remove-period", small.period).text
    assert "Set the last day instead" in admin.send("remove-nurse", small.nurses["ann"]).text
    assert "To retire it" in admin.send("remove-shift", small.ward.shifts.first()).text


@pytest.mark.slow
def test_the_next_period_follows_on_from_the_published_one_not_from_a_draft(small):
    small.publish()
    small.draft(dev="...NNN.")
    later = small.next_week()
    assert Inputs(later).build_case().person["dev"].history == ("OFF",) * 3 + ("N",) * 4
    assert "Follows on from the published roster" in small.head.read("period", later)
    small.head.send("make-roster", later, time_limit=120)
    run_solve(later.solves.get().pk)
    assert later.drafts.get().roster["dev"][0] == "OFF"


def test_weekly_hours_and_a_split_weekend_hold_across_the_end(db):
    small = SmallWard(start=day(0))  # from a Sunday to a Saturday
    small.ward.rules.create(kind="total", name="Weekly", definition={"of": "hours", "max": 42, "per": "week"})
    small.ward.rules.create(kind="weekends", name="Weekends", definition={"max": 1})
    small.ward.rules.filter(name="Days in a row").delete()
    small.publish()
    sunday = {"ann": "D.....D", "bea": "D.....D", "cal": ".......", "dev": "N......"}
    draft = small.draft(small.next_week(), **sunday)
    broken = {(each.rule, each.staff) for each in draft.snapshot.score.hard if each.rule.startswith("Week")}
    assert broken == {("Weekly", "dev"), ("Weekends", "ann")}  # Bea's Sunday belongs to a weekend that has been counted


def test_a_change_to_the_history_is_flagged_on_both_sides(small):
    small.publish()
    later = small.publish(small.next_week(), **SECOND_WEEK)
    assert now_broken(later) == []
    small.head.send("change", small.period)
    assert "Rest, into 8 to 14 Jun 2099: Ann" in small.edit(small.head, ("ann", 7, "OFF", "N")).text
    small.told()
    small.press_publish(why="Short night", reason="No one else")
    assert "8 to 14 Jun 2099 needs attention\nRest: Ann, 7 to 8 Jun" in small.told()["Deputy"]
    assert "Rest: Ann, 7 to 8 Jun 2099" in small.head.read("period", later.period)
    assert "Needs mending" in small.head.read("periods")


def test_a_later_draft_says_what_the_history_now_breaks(small):
    later = small.next_week()
    small.draft(later, **SECOND_WEEK)
    small.publish(ann="DDDD..N")
    page = small.head.read("period", later)
    assert "The days before changed" in page and "Rest: Ann, 7 to 8 Jun 2099" in page


def test_a_first_period_has_its_history_typed_in(small):
    small.head.send("type-history", small.period, small.nurses["ann"], **{str(day(-2)): "D", str(day(0)): "N"})
    small.period.refresh_from_db()
    assert Inputs(small.period).build_case().person["ann"].history == ("D", "OFF", "N")
    assert [each.rule for each in small.draft().snapshot.score.hard] == ["Rest", "Days in a row"]
    assert small.head.send("type-history", small.period, small.nurses["ann"], **{str(day(0)): "X"}).status_code == 409


def test_leave_approved_after_publishing_is_flagged(small):
    small.publish()
    grant_leave(small.nurses["ann"], day(2), day(2))
    assert "Day cover: 2 Jun 2099" in small.head.read("period", small.period)


def test_history_reaches_through_a_short_period_to_the_one_before(small):
    small.ward.rules.create(kind="total", name="Ten days", definition={"of": ["N"], "max": 10, "per": 10})
    small.publish()
    small.publish(small.next_week(), **SECOND_WEEK)
    assert letters(Inputs(small.next_week()).data.history)["bea"] == WEEK["bea"][-3:] + SECOND_WEEK["bea"]


def test_approval_cannot_be_asked_for_without_a_nursing_manager(small):
    with pytest.raises(Refused, match="no nursing manager"):
        ask_for_approval(small.draft(), small.head.account)
    assert not small.period.approvals.exists()
