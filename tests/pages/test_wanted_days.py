"""Wanted days on the pages: the warnings before one is taken, the marks, and why one was lost."""

from tests.changes.calls.conftest import CallingWard, names
from tests.changes.swaps.test_swaps import offer
from tests.planning.inputs.test_wanted_days import want
from tests.small_ward import day


def test_whoever_would_lose_a_wanted_day_is_rung_last_and_marked(db, time_machine):
    rowan = CallingWard(time_machine)
    want(rowan, fay=[3])
    rowan.it_is(2, 5, 30)
    page = rowan.sick("cal", 2)
    assert names(page.context["people"].more_own)[-1] == "Fay" and "night before a wanted day" in page.text


def test_an_edit_and_a_swap_say_that_they_take_a_wanted_day(small):
    want(small, bea=[4], cal=[5])
    small.draft()
    edited = small.edit(small.head, ("cal", 4, "OFF", "N"), ("bea", 1, "OFF", "D"))
    assert edited.context["note"] == "Fri 5 Jun is a wanted day of Cal, and the night before runs into it."
    small.publish()
    assert small.ann.read("my-day", day(4)).count("wanted day") == 4
    swap = offer(small.ann, 4, "bea")
    assert "Thu 4 Jun is a wanted day of Bea." in small.bea.read("swap", swap)
    assert "Thu 4 Jun is a wanted day of Bea." in small.head.read("swap", swap)
