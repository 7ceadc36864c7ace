"""Own times and a second duty where they meet another ward, a loan, a swap and the exports."""

import io

import openpyxl

from hours.accounts import hours_accounts_of
from tests.changes.swaps.test_swaps import offer
from tests.hospital_wide.test_api import WEEK, System
from tests.hospital_wide.test_loans import SHORT, accept, lend
from tests.small_ward import day


def send(one, route, number, staff, **values):
    return one.head.post(f"{one.head.url(route, day(number))}?staff={staff}", values, follow=True).text


def worked(one, staff):
    return float(hours_accounts_of(one.period.versions.last())[staff].figures.worked)


def test_a_duty_on_another_ward_is_named_and_rest_between_the_wards_goes_by_own_times(two):
    two.north.publish()
    two.south.publish()
    refusal = send(two.south, "second-duty", 1, "ann", **{"second-start": "14:00", "second-end": "18:00"})
    assert "North has them on Mon 1 Jun: Day, 07:00–15:00" in refusal
    send(two.north, "own-times", 1, "ann", start="07:00", end="11:00")
    added = send(two.south, "second-duty", 1, "ann", **{"second-start": "14:00", "second-end": "18:00"})
    assert "the duty is added" in added and "breaks a rule" not in added
    assert "South has them on Mon 1 Jun: Extra duty" in send(two.north, "own-times", 1, "ann", usual="yes")
    assert "This breaks a rule" in send(two.north, "own-times", 2, "ann", start="04:00", end="12:00")


def test_a_lent_nurses_own_times_reach_their_own_wards_hours(two):
    two.north.publish()
    two.south.publish(gus="...D.DD", **SHORT)
    lend(two, "eve", 5)
    accept(two, "D")
    send(two.south, "own-times", 5, "g01", start="07:00", end="13:00")
    assert float(hours_accounts_of(two.north.period.versions.last())["eve"].balance) == 6 - 40
    assert "07:00–13:00" in two.eve.read("my-shifts")


def test_whoever_takes_the_shift_in_a_swap_works_its_usual_times(small):
    small.publish()
    before = worked(small, "bea")
    send(small, "own-times", 4, "ann", start="07:00", end="11:00")
    swap = offer(small.ann, 4, "bea")
    small.bea.send("answer-swap", swap, status="accepted")
    small.head.send("swap", swap)
    assert worked(small, "bea") == before + 8


def test_the_api_and_the_workbook_give_the_real_times(two):
    two.north.publish()
    send(two.north, "own-times", 1, "ann", start="08:00", end="12:00", break_minutes=15)
    duty = next(each for each in System(two.north).items(f"shifts{WEEK}") if each["staff_id"] == "ann")
    assert (duty["start"], duty["end"], duty["hours"]) == ("2099-06-01T08:00:00Z", "2099-06-01T12:00:00Z", 3.75)
    assert (duty["planned_start"], duty["planned_end"]) == ("2099-06-01T07:00:00Z", "2099-06-01T15:00:00Z")
    content = two.north.head.get(two.north.head.url("version-workbook", two.north.period, 1)).content
    rows = openpyxl.load_workbook(io.BytesIO(content)).worksheets[0].values
    assert "Ann, Mon 1 Jun: Day, 08:00–12:00" in [row[0] for row in rows]
