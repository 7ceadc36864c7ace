from datetime import UTC, datetime

import pytest

from planning.worker import run_solve
from rosters.models import Swap
from tests.small_ward import WEEK, day
from tests.steps import grant_leave


def mark_absent(small, key, first, last):
    kind = small.ward.leave_kinds.get(name="Sickness")
    return small.head.send(
        "mark-absent", nurse=small.nurses[key].pk, kind=kind.pk, first_day=day(first), last_day=day(last)
    )


def repair(small):
    small.head.send("repair", small.period, small.period.drafts.last().number)
    solve = small.period.solves.last()
    small.period.solves.update(time_limit=120)
    run_solve(solve.pk)
    assert solve.is_short
    return small.head.read("period", small.period)


def open_a_night(small):
    """Wednesday's. Ann and Bea have a day shift next, and Dev has all the hours that he may."""
    small.ward.rules.filter(name="Hours").update(definition={"of": "hours", "max": 40})
    small.ward.rules.filter(name="Days in a row").delete()
    small.publish(reason="No one can", ann="DDDD...", bea="...DDDD", cal="NN.....")
    grant_leave(small.nurses["cal"], day(3), day(3), "Sickness")


def test_those_who_could_take_a_gap_come_best_first_with_the_reason(small):
    small.head.send("score", small.period, small.nurses["bea"], day=day(1), state="D", score=3)
    small.publish()
    page = mark_absent(small, "ann", 1, 1)
    ((gap, able, unable, ringing, _doubles),) = page.context["rows"]
    assert (str(gap.dated_shifts[0]), [each.change.staff for each in able]) == (
        "Mon 1 Jun: Day, 07:00–15:00",
        ["dev", "bea"],
    )
    assert page.text.count("The ward would do worse on: Unmet wishes.") == 1
    assert ringing == small.head.url("find-cover", day(1), small.ward.shifts.get(code="D")) and ringing in page.text
    assert [(each.change.staff, each.effect.breaches[0].rule) for each in unable] == [("cal", "Night cover")]
    page = small.head.send("fill-gap", small.period, 2, staff="dev", date=day(1), was="OFF", state="D")
    assert "has its cover" in page.text
    assert (small.drafted()["dev"], small.published()) == ("D..NNNN", WEEK)


@pytest.mark.slow
def test_a_repair_leaves_the_past_and_an_accepted_breach_and_publishes_nothing(small, time_machine):
    small.publish(reason="Agreed", ann="DDD....", bea="...DDDD", cal="N.N....", dev="..NNNNN")
    time_machine.move_to(datetime(2099, 6, 4, 5, tzinfo=UTC))
    small.head.force_login(small.head.account)
    mark_absent(small, "bea", 3, 4)
    page = repair(small)
    assert "The repair changes 1 cell." in page and "the fewest possible" in page
    assert small.drafted() == {"ann": "DDDD...", "bea": "..LLDDD", "cal": "N.N....", "dev": "..NNNNN"}
    assert small.period.versions.count() == 1
    assert "Version 2 is published" in small.press_publish(why="Sickness").text


@pytest.mark.slow
def test_a_gap_that_nothing_covers_stays_in_the_repair(small):
    small.publish()
    for key in ("ann", "bea", "cal"):
        mark_absent(small, key, 1, 1)
    assert "1 open shift" in repair(small)
    assert "1 shift stays open" in small.head.read("publish", small.period, small.period.drafts.last().number)


@pytest.mark.slow
def test_make_roster_leaves_the_published_past_alone(small, time_machine):
    small.publish()
    for number in range(1, 8):
        small.head.send("score", small.period, small.nurses["ann"], day=day(number), state="work", score=5)
    time_machine.move_to(datetime(2099, 6, 3, 8, tzinfo=UTC))
    small.head.force_login(small.head.account)
    small.head.send("make-roster", small.period, time_limit=120)
    run_solve(small.period.solves.get().pk)
    assert small.drafted()["ann"] == "DDD...."


@pytest.mark.slow
def test_a_volunteer_may_go_past_a_total_with_a_reason_but_never_a_rest_rule(small):
    open_a_night(small)
    small.told()
    small.head.send("call-volunteers", small.period)
    assert list(small.told()) == ["dev"]
    assert "Volunteer" not in small.bea.read("my-shifts")
    (option,) = (offer.option for offer in small.dev.get(small.dev.url("my-shifts")).context["openings"])
    assert "no longer possible" in small.bea.send("volunteer", small.period, option=option.key).text
    for _ in range(2):
        small.dev.send("volunteer", small.period, option=option.key)
    swap = Swap.objects.get()
    assert "needs a written reason" in small.head.send("swap", swap).text
    seen = small.head.get(small.head.url("swap", swap)).context["form"]["seen"].value()
    small.head.send("swap", swap, reason="Overtime is agreed", seen=seen)
    assert small.published()["dev"] == "..NNNNN"


def test_other_volunteers_lapse_once_the_shift_is_filled(small):
    small.publish(reason="Open", bea="....DD.")
    for visitor in (small.ann, small.cal):
        (option,) = (offer.option for offer in visitor.get(visitor.url("my-shifts")).context["openings"])
        visitor.send("volunteer", small.period, option=option.key)
    small.head.send("swap", Swap.objects.first())
    assert [swap.status for swap in Swap.objects.all()] == ["approved", "lapsed"]


def test_too_many_on_a_shift_is_listed_beside_the_gaps_and_can_be_repaired(small):
    small.ward.rules.filter(name="Day cover").update(definition={"of": ["D"], "min": 1, "max": 1})
    page = small.head.get(small.head.url("gaps", small.period, small.draft(bea="D...DDD").number))
    assert [each.rule for each in page.context["others"]] == ["Day cover"] and "/repair/" in page.text
