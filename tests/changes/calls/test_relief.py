"""Someone comes in for the rest of a shift that has begun."""

import pytest

from hospital.figures import Published
from hours.accounts import live
from tests.changes.attention.conftest import heard, listed
from tests.changes.calls.conftest import WEEK, names
from tests.small_ward import day
from wards.calendar.periods import open_period

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("comes_at", "hours"), [("09:00", 6), ("13:30", 1.5)])
def test_a_relief_is_paid_from_when_they_come_and_closes_the_gap(rowan, comes_at, hours):
    eve = rowan.as_nurse("eve")
    rowan.it_is(2, 8, 50)
    assert 'name="comes_at" value="09:00"' in rowan.sick("ann", 2, left_at="08:50").text
    option, late = rowan.option("Eve", 2, "D"), rowan.option("Gus", 2, "D")
    for _click in range(2):
        page = rowan.head.send("book-cover", *rowan.at(2, "D"), option=option, comes_at=comes_at)
        assert f"Booked: Eve, Tue 2 Jun: Day, {comes_at}–15:00." in page.text
    assert live(rowan.period)["eve"].figures.worked == hours and listed(rowan.ward) == []
    page = rowan.head.read("period", rowan.period)
    assert "to settle" not in page and "1 open shift" not in page and "Open shifts" not in page
    assert ("1 shift ran short-handed" in page) == (hours < 4)
    assert f"On duty: Tue 2 Jun: Day, {comes_at}–15:00" in heard(eve)
    assert "has just covered" in rowan.head.send("book-cover", *rowan.at(2, "D"), option=late, comes_at="10:00").text


def test_a_relief_for_the_last_hours_closes_the_managers_gap_too(rowan):
    rowan.it_is(2, 12, 50)
    rowan.sick("ann", 2, left_at="12:50")
    assert [gap.day for gap in Published(rowan.period.versions.last()).gaps] == [1]
    rowan.book("Eve", 2, "D", comes_at="13:00")
    assert Published(rowan.period.versions.last()).gaps == []


def test_the_relief_for_a_periods_last_night_is_paid_in_the_next(rowan):
    following = open_period(rowan.ward, day(8), None)
    rowan.it_is(8, 2)
    rowan.sick("dev", 7, left_at="02:00")
    rowan.on_the_bank("Kit")
    assert "No published roster has those days." in rowan.book("Kit", 7, "N", comes_at="03:00").text
    rowan.publish(following, WEEK)
    rowan.book("Kit", 7, "N", comes_at="03:00")
    assert live(following)[rowan.nurses["kit"].code].figures.worked == 4 and listed(rowan.ward) == []
    (crew,) = rowan.head.get(rowan.head.url("today")).context["on_now"]
    assert [(work.nurse.name, work.times) for work in crew.there] == [("Kit", "03:00–07:00")]


def test_staying_on_needs_a_reason_if_it_breaks_the_rest(rowan):
    rowan.it_is(2, 21, 10)
    people = rowan.sick("cal", 2).context["people"]
    assert "Ann" in names(people.breaking)
    page = rowan.book("Ann", 2, "N", comes_at="21:15")
    assert "Rest: Ann" in page.text and not rowan.nurses["ann"].adjustments.exists()
    rowan.book("Ann", 2, "N", comes_at="21:15", reason="No one else", seen=page.context["form"].initial["seen"])
    assert rowan.hours("ann") == [8, 8, 9.75, 8, 8] and listed(rowan.ward) == []


def test_a_time_outside_the_shift_or_no_time_is_refused_and_everyone_can_be_asked(rowan):
    eve = rowan.as_nurse("eve")
    rowan.sick("cal", 1, left_at="05:30")
    assert "Give a time within the shift" in rowan.book("Eve", 1, "N", comes_at="07:00").text
    assert "This shift has begun." in rowan.book("Eve", 1, "N").text
    rowan.head.send("ask-everyone", *rowan.at(1, "N"))
    assert "can you come in now?" in heard(eve)
