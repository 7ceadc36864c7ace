"""Who is sick, and for how long: each answer takes just the hours that were not worked."""

from datetime import time

import pytest

from hours.accounts import live
from tests.changes.attention.conftest import heard, listed
from tests.small_ward import day
from tests.steps import grant_leave
from wards.leave.beginnings import begin_at

pytestmark = pytest.mark.slow


def test_tonights_shift_leaves_the_night_under_way_alone(rowan):
    cal = rowan.as_nurse("cal")
    page = rowan.sick("cal", 2)
    assert rowan.hours("cal") == [10, 0, 10] and page.context["vacancy"].date == day(2)
    assert "you are marked away for 2 Jun 2099" in heard(cal)


def test_going_home_in_the_small_hours_takes_only_the_rest_of_that_night(rowan):
    page = rowan.head.read("how-long", rowan.duty("cal", 1))
    assert 'value="05:30"' in page and "did not come in at all" in page
    assert "3 days, 3 shifts" in " ".join(page.split())
    rowan.sick("cal", 1, left_at="03:00")
    assert rowan.hours("cal") == [6, 10, 10] and listed(rowan.ward, "gap") == ["Mon 1 Jun: Night (1 short)"]
    figures = live(rowan.period)["cal"].figures
    assert (figures.worked, figures.credited) == (26, 4)

    begin_at(entry := rowan.nurses["cal"].leave.get(), time(2))  # as when the head corrects the time
    entry.save()
    assert rowan.hours("cal") == [5, 10, 10]


def test_someone_who_did_not_come_is_paid_for_none_of_it_as_worked(rowan):
    rowan.it_is(2, 7, 20)
    rowan.sick("ann", 2, until=3)
    assert rowan.hours("ann") == [8, 0, 0, 8]


def test_a_second_call_makes_the_absence_longer_and_never_shorter(rowan):
    for until, last_day in ((3, 3), (2, 3), (4, 4)):
        page = rowan.sick("ann", 2, until).text
        assert rowan.nurses["ann"].leave.get().last_day == day(last_day) and f"{last_day} Jun." in page


def test_the_call_approves_the_nurses_own_report_and_passes_a_request_for_leave(rowan):
    ann = rowan.nurses["ann"]
    report, request = (
        grant_leave(ann, day(2), day(2), "Sickness", "asked"),
        grant_leave(ann, day(3), day(3), status="asked"),
    )
    rowan.sick("ann", 2, until=3)
    found = list(ann.leave.values_list("pk", "status", "last_day"))
    assert found == [(report.pk, "approved", day(3)), (request.pk, "asked", day(3))]


def test_what_makes_no_sense_is_refused_with_its_cause(rowan):
    duty = rowan.duty("cal", 1)
    for fields, cause in (
        ({}, "Give the last day off."),
        ({"until": day(0)}, "The last day is before the first."),
        ({"until": "2101-06-01"}, "Is the year right?"),
        ({"last_day": day(1), "left_at": "12:00"}, "Give a time within the shift: Night, 21:00–07:00."),
    ):
        assert cause in rowan.head.send("how-long", duty, **fields).text
    assert "That shift is over" in rowan.sick("ann", 1).text
    rowan.ward.leave_kinds.filter(is_planned=False).delete()
    assert "no kind of leave for sickness" in rowan.sick("ann", 2).text
    assert not rowan.ward.nurses.filter(person__leave__isnull=False)
