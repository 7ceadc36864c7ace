import itertools
from datetime import UTC, datetime

import pytest
from django.utils.html import escape

from changes.swaps.closing import lapse_started
from rosters.models import Swap
from solver import check
from solver.scoring.changes import Change, applied
from tests.publishing.test_publishing import SECOND_WEEK
from tests.small_ward import WEEK, day
from tests.steps import grant_leave


def options(visitor, number):
    page = visitor.get(visitor.url("my-day", day(number))).context
    return {(o.colleague, o.in_return and o.in_return.date.day): o for o in (*page["exchanges"], *page["give_aways"])}


def offer(visitor, number, colleague, back=None):
    visitor.send("offer-swap", day(number), option=options(visitor, number)[colleague, back].key)
    return Swap.objects.latest("pk")


def status(swap):
    swap.refresh_from_db()
    return swap.status


@pytest.fixture
def accepted(small):
    """Bea takes Ann's Thursday."""
    small.publish()
    swap = offer(small.ann, 4, "bea")
    small.bea.send("answer-swap", swap, status="accepted")
    small.told()
    return swap


def swaps_by_brute_force(version, key, number):
    case, roster, allowed = version.case, version.roster, set()
    for other, back in itertools.product(set(WEEK) - {key}, [None, *range(1, 8)]):
        theirs = roster[other][number - 1]
        is_give_away, is_same_day = back is None and theirs == "OFF", back == number and theirs != "OFF"
        is_other_day = back and theirs == "OFF" == roster[key][back - 1] != roster[other][back - 1]
        days, pairs = {number, back or number}, [(key, other), (other, key)]
        changes = [Change(one, day(n), "", roster[two][n - 1]) for n in days for one, two in pairs]
        if (is_give_away or is_same_day or is_other_day) and not check(case, applied(case, roster, changes)).hard:
            allowed.add((other, back))
    return allowed


def test_a_nurse_sees_just_the_swaps_that_break_no_rule(small):
    version = small.publish()
    for key, number in [("ann", 1), ("ann", 4), ("cal", 3), ("dev", 7)]:
        allowed = swaps_by_brute_force(version, key, number)
        assert allowed and set(options(getattr(small, key), number)) == allowed


def test_a_swap_may_not_break_the_published_period_after(small):
    small.publish()
    assert ("ann", None) in options(small.dev, 7)
    small.publish(small.next_week(), **SECOND_WEEK)
    assert ("ann", None) not in options(small.dev, 7)


def test_offer_accept_approve(small):
    small.head.send("score", small.period, small.nurses["bea"], day=day(4), state="D", score=2)
    small.publish()
    small.told()
    swap = offer(small.ann, 4, "bea")
    assert list(small.told()) == ["bea"]
    small.head.send("swap", swap)
    small.ann.send("answer-swap", swap, status="accepted")
    assert status(swap) == "offered"
    small.bea.send("answer-swap", swap, status="accepted")
    assert sorted(small.told()) == ["Deputy", "Head", "ann"]
    assert "+1 wish, worse" in small.head.read("swap", swap) and "worse" not in small.ann.read("swap", swap)
    assert "published as Version 2" in small.head.send("swap", swap).text
    assert "cannot be done now" in small.deputy.send("swap", swap).text
    assert (small.published(), small.period.versions.count()) == (WEEK | {"ann": "DDD....", "bea": "...DDDD"}, 2)
    told = small.told()
    assert sorted(told) == ["ann", "bea"] and "Approved" in told["ann"] and "have changed" not in told["ann"]


@pytest.mark.parametrize(("who", "answer"), [("ann", "withdrawn"), ("bea", "declined"), ("head", "refused")])
def test_any_of_the_three_can_call_it_off(small, accepted, who, answer):
    getattr(small, who).send("answer-swap", accepted, status=answer)
    assert (status(accepted), small.published()) == (answer, WEEK)
    assert options(small.ann, 4)


def test_a_shift_is_in_one_open_swap_at_a_time(small):
    small.publish()
    stale = options(small.bea, 5)["ann", 4]
    offer(small.ann, 4, "bea")
    assert "in an open swap already" in small.ann.read("my-day", day(4))
    assert "no longer possible" in small.bea.send("offer-swap", day(5), option=stale.key).text
    assert Swap.objects.count() == 1


def test_it_is_checked_again_at_approval(small, accepted):
    assert "Cannot be approved now" not in small.head.read("swaps")
    small.publish(bea="..D.DDD")
    assert status(accepted) == "accepted"
    assert all("Cannot be approved now" in each.read("swaps") for each in (small.head, small.ann))
    page = small.head.get(small.head.url("swap", accepted))
    assert "It cannot be approved" in page.text and "Days in a row: Bea" in page.text
    small.head.send("swap", accepted, reason="All the same", seen=page.context["form"]["seen"].value())
    assert (status(accepted), small.period.versions.count()) == ("accepted", 2)


def test_it_lapses_when_its_shift_changes(small, accepted):
    small.publish(ann="DDDN...", reason="Short")
    assert status(accepted) == "lapsed" and "Lapsed" in small.told()["bea"]


def test_it_lapses_when_one_of_them_is_away(small, accepted):
    grant_leave(small.nurses["bea"], day(4), day(4), "Sickness")
    small.head.send("swap", accepted)
    assert (status(accepted), small.period.versions.count()) == ("lapsed", 1)


def test_it_lapses_when_its_shift_starts(small, accepted, time_machine):
    for minute, expected in ((59, "accepted"), (60, "lapsed")):
        time_machine.move_to(datetime(2099, 6, 4, 6, tzinfo=UTC).timestamp() + 60 * minute, tick=False)
        lapse_started()
        assert status(accepted) == expected


def test_in_a_large_ward_the_day_comes_first_and_its_swaps_follow(small, monkeypatch):
    small.publish()
    keys, path = [option.key for option in options(small.ann, 4).values()], small.ann.url("my-day", day(4))
    monkeypatch.setattr("pages.my_shifts.shifts.LARGE_WARD", 2)
    first = small.ann.get(path).text
    assert "Who else is on" in first and 'hx-get="?part=swaps"' in first and 'name="option"' not in first
    part = small.ann.get(f"{path}?part=swaps", headers={"HX-Request": "true"}).text
    whole = small.ann.get(f"{path}?part=swaps").text
    assert "Who else is on" in whole and "Who else is on" not in part
    assert keys and all(escape(key) in part and escape(key) in whole for key in keys)


def test_a_pinned_shift_is_not_swapped(small):
    small.draft()
    small.edit(small.head, ("ann", 4, "D", True), ("bea", 1, "OFF", True))
    small.press_publish()
    assert "has pinned this shift" in small.ann.read("my-day", day(4))
    assert {colleague for colleague, _ in options(small.ann, 1)} == {"dev"}


def test_the_head_answers_for_a_colleague_without_an_account(small):
    small.ward.nurses.filter(code="bea").update(account=None)
    small.publish()
    swap = offer(small.ann, 4, "bea")
    small.head.send("swap", swap)
    assert status(swap) == "offered"
    small.head.send("swap", swap, has_agreed="on")
    assert status(swap) == "approved"


def test_a_colleague_is_told_in_general_words_why_a_swap_cannot_be_accepted(small):
    small.publish()
    swap = offer(small.ann, 4, "bea")
    small.ward.rules.filter(name="Day cover").update(definition={"of": ["D"], "min": 1, "who": ["ann"]})
    assert "A shift would not have the cover" in small.bea.send("answer-swap", swap, status="accepted").text
    assert status(swap) == "offered"
    small.ann.send("answer-swap", swap, status="withdrawn")
    assert "cannot be done now" in small.bea.send("answer-swap", swap, status="accepted").text
    assert status(swap) == "withdrawn"
