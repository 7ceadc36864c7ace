"""Wanted days on the pages: the warnings before one is taken, the marks, and why one was lost."""

from tests.changes.calls.conftest import CallingWard, names
from tests.changes.swaps.test_swaps import offer
from tests.exports.conftest import fetch, texts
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


def cells(page):
    """The sign and the words of each cell, by staff id and day."""
    rows = page.context["grid"].rows()
    return {(row.staff, number): cell for row in rows for number, cell in enumerate(row.cells[-7:], 1)}


def why_in(cell):
    return cell.title.partition("Why: ")[2].partition("; ")[0]


def test_the_grid_marks_each_and_says_why_one_was_lost(small):
    want(small, ann=[1, 5], bea=[1, 5], cal=[4], dev=[7])
    small.draft(bea="...DDDD", ann="DDD....")
    want(small, bea=[1, 4, 5])
    small.edit(small.head, ("dev", 7, "N", True), ("ann", 4, "OFF", "D"))
    page = small.head.get(small.head.url("draft", small.period, 1))
    shown = cells(page)
    assert (shown["ann", 5].text, shown["ann", 1].text, shown["cal", 4].text) == ("♥\ufe0e", "D♡", "♡")
    assert {key: why_in(cell) for key, cell in shown.items() if "unmet" in cell.classes} == {
        ("ann", 1): "Day would be 0 of 1, and 2 people wanted this day",
        ("bea", 4): "Nothing requires it: it could go back",
        ("bea", 5): "Day would be 0 of 1, and 2 people wanted this day",
        ("cal", 3): "Night would be 0 of 1 on the day before, and 2 people wanted this day",
        ("cal", 4): "Night would be 0 of 1 on the day before, and 2 people wanted this day",
        ("dev", 7): "Pinned",
    }
    assert "2 of 7 wanted days kept" in page.text and "Wanted day, not kept" in page.text
    assert "Rest after a night" not in page.text


def test_a_nurse_is_told_of_their_own_alone_and_the_paper_has_all(small):
    want(small, ann=[2, 6], bea=[2])
    small.publish()
    why = "Day would be 0 of 1, and 2 people wanted this day."
    told = small.told()
    assert f"Your wanted day Tue 2 Jun could not be kept. {why}" in told["ann"] and "wanted" not in told["bea"]
    own, colleagues = small.ann.read("my-shifts"), small.cal.read("my-shifts")
    assert why in own and "D♡" in own and "♥" in own and small.ann.url("own-why-not", day(2)) in own
    assert "anted day" not in colleagues
    asked = small.ann.send("own-why-not", day(2))
    assert "Tuesday 2 June is a wanted day, and has “Day”." in " ".join(asked.text.split())
    paper = fetch(small.head, "version-printout", small.period, 1).text
    assert (paper.count("wanted-kept"), paper.count("wanted-lost")) == (3, 2)  # each is in the legend too
    assert "Wanted day Wanted day, not kept" in texts(fetch(small.head, "version-pdf", small.period, 1))[0]


def test_the_head_sees_whose_they_are_and_where_too_many_fall(small):
    want(small, ann=[2, 3], bea=[2, 3], cal=[2])
    assert "Tue 2, Wed 3" in small.head.read("sheets", small.period)
    page = small.head.get(small.head.url("tightness-in", small.period), {"part": "wanted"})
    assert page.context["crowded"] == [(day(2), ["Ann", "Bea", "Cal"], True, [])]


def test_a_later_version_tells_only_of_the_wanted_day_that_it_takes(small):
    want(small, bea=[4, 5])
    small.publish()
    small.told()
    small.publish(ann="DDD....", bea="...DDDD")
    told = small.told()["bea"]
    assert "Your wanted day Thu 4 Jun could not be kept. Day would be 0 of 1." in told and "5 Jun" not in told
