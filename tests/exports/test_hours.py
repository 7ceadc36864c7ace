import csv
import io
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.exports.conftest import fetch, ward_with
from tests.small_ward import day
from tests.solver.cases import SHIFTS, states
from tests.solver.io.test_workbook import rows_of
from tests.steps import JUNE, grant_leave

pytestmark = pytest.mark.django_db

SPRING, AUTUMN = date(2036, 3, 29), date(2036, 10, 25)  # the Saturdays before Europe's clocks change


def one_nurse(letters, start=JUNE, night=None, **fields):
    return ward_with({"ann": states(letters)}, start, [SHIFTS[0], SHIFTS[1] | (night or {})], **fields)


def lines(ward, **options):
    if not ward.period.versions.exists():
        ward.publish()
    content = fetch(ward.head, "version-hours-csv", ward.period, 1, **options).content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def counted(ward, **options):
    """The first person's figures for pay, but for the zeros and the sums, which are checked here."""
    figures = {heading: Decimal(text) for heading, text in list(lines(ward, **options)[0].items())[2:14]}
    worked, to_pay = figures.pop("Hours worked"), figures.pop("Hours to pay")
    assert (worked, to_pay) == (sum(list(figures.values())[:6]), worked + figures["Paid leave, hours"])
    return {heading: float(amount) for heading, amount in figures.items() if amount}


def test_each_hour_is_in_one_column_and_a_night_is_split_at_midnight():
    ward = one_nurse("DN..NDN")  # from a Monday: Friday's night runs into the weekend, and Sunday's out of it
    assert counted(ward) == {"Ordinary": 8, "Night": 10 + 3 + 7, "Weekend": 8, "Weekend night": 7 + 3}


def test_a_holiday_comes_before_the_weekend_and_may_be_the_day_after_the_period():
    ward = one_nurse(".....DN")
    for when in (day(6), day(8)):
        ward.ward.own_holidays.create(date=when, name="Feast")
    assert counted(ward) == {"Holiday": 8, "Weekend night": 3, "Holiday night": 7}


@pytest.mark.parametrize(
    ("start", "zone", "night", "hours"),
    [
        (SPRING, "Europe/Warsaw", {}, 9),
        (AUTUMN, "Europe/Warsaw", {}, 11),
        (AUTUMN, "Asia/Jakarta", {}, 10),
        (date(2036, 10, 4), "Australia/Lord_Howe", {}, 9.5),
        (SPRING, "Europe/Warsaw", {"hours": 9.25}, 8.25),
        (AUTUMN, "Europe/Warsaw", {"hours": 9.25}, 10.25),
        (AUTUMN, "Europe/Warsaw", {"hours": 0}, 0),
    ],
)
def test_a_night_is_as_long_as_the_real_clock_makes_it(start, zone, night, hours):
    assert counted(one_nurse("N.", start, night, zone=zone)) == ({"Weekend night": hours} if hours else {})


@pytest.mark.parametrize(("start", "hours"), [(SPRING, 7), (AUTUMN, 9), (AUTUMN - timedelta(7), 8)])
def test_night_can_be_fixed_hours_of_the_clock(start, hours):
    ward = one_nurse("N.", start, zone="Europe/London")
    assert counted(ward, night_from="22:00", night_to="06:00") == {"Weekend": 2, "Weekend night": hours}


def test_fixed_night_hours_reach_into_a_day_shift_to_the_minute():
    assert counted(one_nurse("D"), night_from="20:00", night_to="07:20") == {"Ordinary": 7.67, "Night": 0.33}


def test_credited_hours_are_spread_over_the_shift_and_the_parts_add_up():
    assert counted(one_nurse("....N", night={"hours": 9})) == {"Night": 2.7, "Weekend night": 6.3}


def test_rounding_loses_nothing():
    ward = one_nurse("....N", night={"start": "22:00", "end": "01:00", "hours": 1})
    assert counted(ward, night_from="23:00", night_to="06:00") == {
        "Ordinary": 0.33,
        "Night": 0.34,
        "Weekend night": 0.33,
    }


def test_paid_and_unpaid_leave_are_apart_and_days_before_joining_are_neither():
    ward = one_nurse("......D")
    ward.ward.leave_hours = 7.5
    ward.ward.save()
    ward.ward.nurses.update(joins_on=day(2))
    grant_leave(ward.nurses["ann"], day(1), day(3))
    grant_leave(ward.nurses["ann"], day(4), day(4), ward.ward.leave_kinds.get(is_paid=False).name)
    grant_leave(ward.nurses["ann"], day(5), day(5), status="asked")
    days = {"Weekend": 8, "Paid leave, days": 2, "Unpaid leave, days": 1}
    assert counted(ward) == days | {"Paid leave, hours": 15, "Unpaid leave, hours": 7.5}
    assert counted(ward, leave_hours="6") == days | {"Paid leave, hours": 12, "Unpaid leave, hours": 6}
    assert counted(ward, leave_hours="0") == days


def test_leave_that_changed_after_publishing_counts_as_it_is_now():
    ward = one_nurse("D......")
    leave = grant_leave(ward.nurses["ann"], day(3), day(4))
    ward.publish()
    leave.delete()
    grant_leave(ward.nurses["ann"], day(1), day(1), "Sickness")
    assert counted(ward) == {"Paid leave, days": 1, "Paid leave, hours": 8}


def test_the_workbook_has_numbers_a_total_and_how_they_are_counted(small):
    small.publish()
    rows = rows_of(
        fetch(small.head, "version-hours-xlsx", small.period, 1, night_from="22:00", night_to="06:00").content
    )
    assert rows[0] == ["Hours for payroll: Small ward, 1 to 7 Jun 2099"] and rows[1][0].startswith(
        "Version 1 · Published"
    )
    assert rows[4] == ["Ann", "ann", 32, 0, 0, 0, 0, 0, 32, 0, 32, 0, 0, 0, 29, 0, 3, 3, 0]
    assert rows[8] == ["Total", "", 50, 40, 20, 16, 0, 0, 126, 0, 126, 0, 0, 0, 116, 0, 10, 10, 0]
    assert ["Night is from 22:00 to 06:00."] in rows


def test_the_page_passes_its_options_to_the_files_and_warns_of_a_draft(small):
    small.draft()
    page = small.head.read("draft-hours", small.period, 1, night_from="22:00", night_to="06:00")
    assert "hours.csv?night_from=22%3A00&amp;night_to=06%3A00" in page and "126:00" in page
    assert "DRAFT 1" in page and "This is not the roster in force" in page


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"night_from": "22:00"}, "Give both times"),
        ({"night_from": "22:00", "night_to": "22:00"}, "must end at another time"),
        ({"night_from": "late", "night_to": "06:00"}, "Enter a valid time"),
        ({"leave_hours": "25"}, "less than or equal to 24"),
        ({"leave_hours": "nan"}, "Enter a number"),
    ],
)
def test_options_that_make_no_sense_give_no_figures(small, options, why):
    small.publish()
    page = small.head.read("version-hours-csv", small.period, 1, **options)
    assert why in page and "Hours worked" not in page


def test_names_and_ids_stay_text():
    names = {"=a": '=HYPERLINK("x")', "007": "+62, Żo", "-c": "@cal"}
    ward = ward_with(dict.fromkeys(names, states("D")), names=names)
    found = [(line["ID"], line["Name"]) for line in lines(ward)]
    assert found == [("'=a", '\'=HYPERLINK("x")'), ("007", "'+62, Żo"), ("'-c", "'@cal")]
    rows = rows_of(fetch(ward.head, "version-hours-xlsx", ward.period, 1).content)
    assert {row[1]: row[0] for row in rows[4:7]} == names


def test_a_period_from_before_balances_pays_leave_by_the_day_and_says_so():
    ward = one_nurse("D......")
    ward.ward.leave_hours = 7.5
    ward.ward.save()
    grant_leave(ward.nurses["ann"], day(5), day(7))
    ward.publish()
    ward.ward.periods.update(has_balances=False)
    assert counted(ward) == {"Ordinary": 8, "Paid leave, days": 3, "Paid leave, hours": 22.5}
    notes = str(rows_of(fetch(ward.head, "version-hours-xlsx", ward.period, 1).content))
    assert "each calendar day counts as 7 h 30 min" in notes and "before the ward kept balances" in notes
