"""Entitlements, and sickness during leave."""

import re
from datetime import date

import pytest

from tests.hours.ward import day
from tests.steps import grant_leave
from wards.leave.entitlements import Entitlements
from wards.leave.years import LeaveYears
from wards.models import Ward


def entitle(ward, **terms):
    ward.change("leave-kind", ward.ward.leave_kinds.first(), **terms)


def allowance(ward, year):
    """Ada's allowance in the leave year that has 1 July of this year."""
    now = Ward.objects.get(pk=ward.ward.pk)
    known, kind, nurse = Entitlements(now), now.leave_kinds.first(), ward.nurse()
    return known.allowance(nurse, kind, LeaveYears(kind).around(date(year, 7, 1)), known.approved(nurse))


@pytest.mark.parametrize(
    ("joins_on", "hours", "words"), [("", 124.2, "124 h 12 min"), (date(2026, 10, 1), 61.9, "61 h 56 min")]
)
def test_an_entitlement_is_pro_rata(ward, joins_on, hours, words):
    entitle(ward, entitlement=202.5, unit="hours", first_month=4)
    ward.change("nurse", ward.nurse(), hours_a_week=23, joins_on=joins_on)
    assert float(round(allowance(ward, 2026).earned, 1)) == hours
    assert f"Annual leave 2026/27: {words} left of {words}" in ward.ada.read("leave")


def test_leave_across_new_year_is_charged_to_both_years(ward):
    entitle(ward, entitlement=12)
    ward.change("settings", leave_week=6)
    ward.ward.own_holidays.create(date=date(2028, 1, 1), name="New Year")
    grant_leave(ward.nurse(), date(2027, 12, 27), date(2028, 1, 4))
    assert [allowance(ward, year).taken for year in (2027, 2028)] == [5, 2]


def test_what_is_left_is_carried_over_up_to_a_limit(ward):
    entitle(ward, entitlement=12, carry_over=5)
    ward.away(1, 9)
    assert [allowance(ward, year).carried for year in (2027, 2028, 2029)] == [0, 3, 5]


def test_going_over_warns_the_nurse_and_the_head_and_forbids_nothing(ward):
    entitle(ward, entitlement=5)
    asked = ward.ada.send("leave", kind=ward.ward.leave_kinds.first().pk, first_day=day(1), last_day=day(7))
    assert "Ada, Annual leave 2027: 2 over the 5 days." in asked.text
    assert "With this, Annual leave 2027: 2 over the 5 days" in ward.head.read("leave")
    assert "2 over the 5 days" in ward.head.send("decide-leave", ward.nurse().leave.get(), status="approved").text
    assert "2 over the 5 days" in ward.head.read("entitlements")


@pytest.mark.parametrize(("choice", "taken"), [({}, 7), ({"gives_back": "on"}, 5)])
def test_sickness_may_overlap_leave_and_give_it_back(ward, choice, taken):
    entitle(ward, entitlement=20)
    ward.away(4, 10)
    ward.publish(ada="..........EE")
    ward.away(9, 12, "Sickness", **choice)
    assert ward.publish().roster["ada"][3:12] == ["LEAVE"] * 9
    assert (allowance(ward, 2027).taken, ward.paid("Credited")) == (taken, 37.5 + 16)


def test_leave_is_given_back_afterwards_too(ward):
    entitle(ward, entitlement=20)
    ward.away(4, 10)
    ward.change("edit-leave", ward.away(9, 12, "Sickness"), gives_back="on")
    assert allowance(ward, 2027).taken == 5


@pytest.mark.parametrize("kind", ["Annual leave", "Sickness"])
def test_two_of_one_sort_may_not_overlap(ward, kind):
    entry = ward.away(4, 10, kind)
    again = {"nurse": entry.nurse_id, "kind": entry.kind_id, "first_day": day(10), "last_day": day(12)}
    assert "This overlaps the leave" in ward.head.send("leave", **again).text


def ask(ward, first, last):
    return ward.ada.send("leave", kind=ward.ward.leave_kinds.first().pk, first_day=first, last_day=last).text


def last_notice(visitor):
    return visitor.account.notices.first().body


def give_own(ward, amount, first_day=""):
    ward.change("own-entitlements", ward.nurse(), amount=amount, first_day=first_day)
    return ward.nurse().entitlements.latest("pk")


def test_a_new_entitlement_leaves_earlier_years_and_their_carry_over_alone(ward):
    entitle(ward, entitlement=20, carry_over=5)
    ward.away(1, 20)
    entitle(ward, entitlement=25, holds_from=date(2028, 1, 1))
    assert [allowance(ward, year).left for year in (2027, 2028)] == [0, 25]
    assert "Changed from “Annual leave 2028: 20 left of 20 days” to “Annual leave 2028: 25" in last_notice(ward.ada)


def test_the_most_that_is_carried_over_has_dates(ward):
    entitle(ward, entitlement=20, carry_over=5)
    entitle(ward, carry_over=8, holds_from=date(2029, 1, 1))
    assert [allowance(ward, year).carried for year in (2028, 2029)] == [5, 8]


def test_a_change_within_a_year_counts_for_its_days(ward):
    entitle(ward, entitlement=20)
    entitle(ward, entitlement=30, holds_from=date(2028, 7, 2))  # the middle of a leap year
    assert [allowance(ward, year).earned for year in (2027, 2028, 2029)] == [20, 25, 30]


def test_a_first_entitlement_is_the_whole_years_and_can_be_dated_into_the_published_past(ward):
    ward.publish(ada="EE")
    ward.go_to(20)
    entitle(ward, entitlement=20, first_month=4)
    assert (allowance(ward, 2025), allowance(ward, 2026).earned) == (None, 20)
    entitle(ward, entitlement=24, holds_from=date(2026, 4, 1))
    assert allowance(ward, 2026).earned == 24


def test_going_from_days_to_hours_keeps_earlier_years_in_days(ward):
    ward.change("settings", leave_week=5)
    entitle(ward, entitlement=20, carry_over=5)
    entitle(ward, entitlement=150, carry_over=75, unit="hours", holds_from=date(2028, 1, 1))
    ward.away(1, 24)  # eighteen working days
    assert str(allowance(ward, 2027)) == "Annual leave 2027: 2 left of 20 days"
    assert str(allowance(ward, 2028)) == "Annual leave 2028: 165 h left of 165 h"


def test_moving_the_start_of_the_year_makes_one_short_year(ward):
    entitle(ward, entitlement=36.6)
    entitle(ward, first_month=4, holds_from=date(2028, 4, 1))
    grant_leave(ward.nurse(), date(2028, 3, 31), date(2028, 4, 1))
    assert re.findall(r"Annual leave [^:<]*: [^<\n]*", ward.ada.read("leave")) == [
        "Annual leave 2027: 36.6 left of 36.6 days",
        "Annual leave 1 Jan to 31 Mar 2028: 8.1 left of 9.1 days",
        "Annual leave 2028/29: 35.6 left of 36.6 days",
    ]


@pytest.mark.parametrize("way", ["entered", "approved", "lengthened", "imported"])
def test_leave_that_pushes_a_later_year_over_warns(ward, way):
    entitle(ward, entitlement=20, carry_over=5)
    first = ward.away(1, 15)
    grant_leave(ward.nurse(), date(2028, 3, 1), date(2028, 3, 25))
    if way == "entered":
        page = ward.head.send("leave", nurse=first.nurse_id, kind=first.kind_id, first_day=day(30), last_day=day(34))
    elif way == "approved":
        assert "2028: 5 over the 20 days" in ask(ward, day(30), day(34))
        page = ward.head.send("decide-leave", ward.nurse().leave.waiting().get(), status="approved")
    elif way == "lengthened":
        page = ward.head.send("edit-leave", first, kind=first.kind_id, first_day=day(1), last_day=day(20))
    else:
        page = ward.head.send("import-leave", cells=f"Name\tFrom\tTo\nAda\t{day(30)}\t{day(34)}")
    assert "Ada, Annual leave 2028: 5 over the 20 days." in page.text


def test_requests_that_wait_are_added_up_and_next_year_is_shown(ward):
    entitle(ward, entitlement=12)
    pages = [ask(ward, day(first), day(last)) for first, last in ((1, 5), (11, 16), (21, 26))]
    total = "All requests that wait come to 17 days. With them: 5 over the 12 days."
    assert " over the " not in pages[1] and f"Annual leave 2027: {total}" in pages[2]
    assert "Annual leave 2028: 12 left of 12 days" in pages[2]
    assert ward.head.read("leave").count(total) == 3 and total in ward.head.read("entitlements")


@pytest.mark.parametrize(("unit", "charged"), [("days", "2.5 days"), ("hours", "18 h 45 min")])
def test_each_leave_says_what_is_charged(ward, unit, charged):
    entitle(ward, entitlement=200, unit=unit)
    ward.change("settings", leave_week=5)
    ward.change("nurse", ward.nurse(), hours_a_week=18.75)
    assert f"charged as {charged}" in ask(ward, day(1), day(7))
    page = ward.head.send("decide-leave", ward.nurse().leave.get(), status="approved")
    assert f"charged as {charged}" in page.text


def test_days_that_sickness_gives_back_are_not_charged(ward):
    entitle(ward, entitlement=20)
    ward.away(4, 10)
    assert "charged as" not in ward.ada.read("leave")
    ward.away(9, 12, "Sickness", gives_back="on")
    assert "charged as 5 days" in ward.ada.read("leave")


def test_a_persons_own_entitlement_is_theirs_alone_and_pro_rata(ward):
    entitle(ward, entitlement=26)
    give_own(ward, 30)
    assert "to “Annual leave 2027: 30 left of 30 days”" in last_notice(ward.ada)
    ward.change("nurse", ward.nurse(), hours_a_week=18.75)
    page = ward.head.read("entitlements")
    assert "2027: 15 left of 15 days" in page and "2027: 26 left of 26 days" in page


@pytest.mark.slow
def test_own_entitlements_are_lines_in_any_order_that_can_be_moved_and_removed(ward):
    def earned():
        return [allowance(ward, year).earned for year in range(2027, 2031)]

    entitle(ward, entitlement=26)
    give_own(ward, "", date(2030, 1, 1))
    later, earlier = give_own(ward, 32, date(2029, 1, 1)), give_own(ward, 30, date(2028, 1, 1))
    assert earned() == [26, 30, 32, 26]
    assert "Another line begins then" in ward.edit("own-entitlement", earlier, first_day=later.first_day).text
    ward.change("own-entitlement", earlier, first_day="")
    ward.admin.send("remove-entitlement", later)
    assert earned() == [30, 30, 30, 26]


def test_one_person_can_have_an_entitlement_where_the_kind_has_none(ward):
    give_own(ward, 10)
    page = ward.head.read("entitlements")
    assert page.count("2027: ") == 1 and "2027: 10 left of 10 days" in page


def test_lowering_an_entitlement_names_whoever_is_then_over(ward):
    entitle(ward, entitlement=20)
    ward.away(1, 18)
    entitle(ward, entitlement=15)
    assert "Ada, Annual leave 2027: 3 over the 15 days." in ward.admin.read("shifts")


@pytest.mark.slow
def test_a_stored_leave_of_decades_gives_one_warning_and_can_be_cut(ward):
    entitle(ward, entitlement=20)
    entry = grant_leave(ward.nurse(), day(1), date(2036, 2, 1), status="asked")
    page = ward.head.send("decide-leave", entry, status="approved").text
    assert page.count("Ada, Annual leave") == 1 and "and 8 more." in page
    ward.change("edit-leave", entry, last_day=day(3))
