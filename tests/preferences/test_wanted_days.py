"""Marking wanted days on a sheet."""

import re
from datetime import date

import pytest

from preferences.models import WantedDay
from tests.preferences.test_sheet import scores
from tests.preferences.test_taps import send, tap
from tests.steps import JUNE, grant_leave
from tests.wards.test_refusals import SETTINGS
from wards.calendar.periods import open_period


def allow(cast, most):
    cast.ward.wanted_days = most
    cast.ward.save()


@pytest.fixture
def cast(cast):
    allow(cast, 3)
    return cast


def stored():
    return sorted(each.date.day for each in WantedDay.objects.all())


def refusals(cast, *taps, **where):
    return list(send(cast, *taps, **where)["refused"].values())


def test_one_too_many_is_refused_with_the_limit_and_the_days_held(cast):
    first = tap("wanted", 2, ago=9)
    assert "2 of 3 wanted days" in send(cast, first, first, tap("wanted", 9), tap("wanted", 9))["sheet"]["points"]
    assert refusals(cast, tap("wanted", 4)) == []
    assert refusals(cast, tap("wanted", 20)) == [
        "The limit is 3 wanted days. Already marked: Tue 2 Jun, Thu 4 Jun and Tue 9 Jun. Give one up first."
    ]
    assert refusals(cast, tap("unwanted", 2), tap("wanted", 20), first) == []
    assert (stored(), scores(cast)) == ([4, 9, 20], {})
    assert cast.nurse.read("my-sheet").count('class="wanted" aria-pressed="true"') == 3


def test_the_sheet_tells_a_wish_from_a_wanted_day_and_shows_the_nurses_own_line(cast):
    for nurse, cycle in ((cast.nurses[1], [["M"], ["OFF"], []]), (cast.nurses[2], [["P"]])):
        definition = {"who": [nurse.code], "cycle": cycle, "from": str(JUNE)}
        cast.ward.rules.create(kind="rotation", name="Rotation", definition=definition)
    page = cast.nurse.read("my-sheet")
    assert re.findall(r"Rotation: <b>(.*?)</b>", page) == ["Night", "Day off"] * 10
    assert page.count("Prefer off") >= 37 and "I want this day off" not in page


def test_a_lower_limit_leaves_those_that_are_marked_and_takes_no_more(cast):
    send(cast, tap("wanted", 1), tap("wanted", 2), tap("wanted", 3))
    allow(cast, 1)
    assert "The limit is 1 wanted day." in refusals(cast, tap("unwanted", 1), tap("wanted", 4))[0]
    allow(cast, 0)
    assert refusals(cast, tap("wanted", 4)) == ["This ward has no wanted days."]
    assert stored() == [2, 3] and 'class="wanted' not in cast.nurse.read("my-sheet")


def test_a_mark_is_undone_unless_it_was_set_again_and_is_not_overtaken(cast):
    first, second = tap("wanted", 1, ago=9), tap("wanted", 2, ago=9)
    send(cast, first, second, tap("wanted", 2), tap("undo", undoes=first["key"]), tap("undo", undoes=second["key"]))
    assert stored() == [2]
    assert all("changed since" in why for why in refusals(cast, tap("wanted", 1, ago=60), tap("unwanted", 2, ago=60)))
    assert stored() == [2]


def test_leave_gives_a_wanted_day_back_and_calling_it_off_does_not_make_one_too_many(cast):
    send(cast, tap("wanted", 1), tap("wanted", 2), tap("wanted", 3))
    leave = grant_leave(cast.nurses[1], date(2099, 6, 2), date(2099, 6, 4))
    assert len(refusals(cast, tap("wanted", 4), tap("wanted", "tue"), tap("wanted", "2099-07-01"))) == 3
    assert send(cast, tap("wanted", 10))["sheet"]["wanted"] == ["2099-06-01", "2099-06-10"]
    leave.delete()
    assert stored() == [1, 3, 10]


def test_the_nurse_is_told_of_the_heads_marks_and_a_copy_takes_none(cast):
    send(cast, tap("wanted", 1), tap("score", 5, "M", 2))
    send(cast, tap("wanted", 2), tap("unwanted", 1), tap("wanted", 3), tap("unwanted", 3), by=cast.head)
    told = cast.nurse.account.notices.get(occasion__contains="changed").body
    assert "Mon 1 Jun: no longer a wanted day" in told and "Tue 2 Jun: now a wanted day" in told
    assert "3 Jun" not in told
    july = open_period(cast.ward, JUNE.replace(month=7), None)
    copied = send(cast, tap("copy"), period=july)
    assert (copied["refused"], copied["sheet"]["wanted"], stored()) == ({}, [], [2])


def test_the_admin_sets_the_number_and_a_post_without_it_leaves_it(cast):
    assert "less than or equal to 14" in cast.admin.send("settings", **SETTINGS, wanted_days=15).text
    for fields in ({"wanted_days": 2}, {}):
        assert "Saved" in cast.admin.send("settings", **SETTINGS, **fields).text
        cast.ward.refresh_from_db()
        assert cast.ward.wanted_days == 2
