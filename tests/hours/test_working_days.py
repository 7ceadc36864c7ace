"""Contracts that are counted in working days."""

from datetime import date

import pytest

from tests.hours.ward import HOURS_ACCOUNT, day
from wards.calendar.periods import open_period

WEEK = "EEEEE.."
CONTRACT = {"kind": "contract", "within": 6}


def switch(ward, **more):
    ward.change("settings", **{"counts_working_days": True, "leave_week": 5, "full_time_hours": 40} | more)


@pytest.fixture
def ward(ward_of):
    made = ward_of(CONTRACT)
    switch(made)
    return made


def due(ward, staff="ada"):
    return next(rule.due[staff] for rule in ward.case().rules if rule.kind == "contract")


@pytest.mark.parametrize(
    ("country", "weekly", "week", "end", "free", "days", "sevenths", "contracted"),
    [
        ("DE-BY", 38.5, 5, "14:42", (1, 6), 19, 170.5, 146.3),
        ("ID", 40, 6, "13:40", (1, 5), 24, 177.14, 160),
    ],
)
def test_january(ward_of, country, weekly, week, end, free, days, sevenths, contracted):
    ward = ward_of(CONTRACT, start=date(2026, 12, 4), country=country)
    ward.change("settings", period_weeks=0, full_time_hours=weekly, leave_week=week)
    ward.change("shift", ward.shift("E"), end=end)
    ward.period = open_period(ward.fresh().ward, date(2027, 1, 1), None)
    assert due(ward) == sevenths
    ward.change("settings", counts_working_days=True)
    assert due(ward) == contracted
    row = "".join("E" if when.weekday() < week and when.day not in free else "." for when in ward.period.dates)
    ward.publish(ada=row)
    assert row.count("E") == days
    assert ward.paid("Contracted", "Hours worked", "Balance") == (contracted, contracted, 0)
    statement = ward.ada.get(ward.ada.url("hours-account", ward.period, ward.nurse())).context["statement"]
    assert sum(bool(each.figures.contracted) for each in statement) == days


def test_whoever_works_every_working_day_ends_at_zero(ward):
    """With a holiday, leave that is paid and leave that is not, and sickness."""
    ward.admin.send("holidays", date=day(3), name="Feast")
    ward.away(8, 14)
    ward.away(18, 21, "Personal leave")
    assert (due(ward), due(ward, "bea")) == (96, 152)
    ward.publish(ada="EE.EE.." + "." * 7 + "EEE...." + WEEK)
    ward.away(25, 28, "Sickness")
    assert ward.paid(*HOURS_ACCOUNT, "Balance") == (136, 80, 56, 0, 0)


def test_a_part_timer_who_joins_changes_contract_and_leaves(ward):
    ward.change("nurse", ward.nurse(), joins_on=day(6), leaves_on=day(23), hours_a_week=20)
    ward.change("nurse", ward.nurse(), hours_a_week=30, holds_from=day(17))
    ward.away(18, 21)
    assert due(ward) == 7 * 4 + 3 * 6
    ward.publish()
    assert ward.paid("Contracted", "Credited") == (7 * 4 + 5 * 6, 12)


def test_a_holiday_that_is_added_and_dropped_after_publishing(ward):
    ward.publish(ada=WEEK * 4)
    ward.admin.send("holidays", date=day(3), name="Feast")
    ward.admin.send("holidays", date=day(6), name="A Saturday")
    assert ward.paid("Contracted", "Balance") == (152, 8)
    ward.admin.send("toggle-holiday", date=day(3))
    assert ward.paid("Contracted", "Balance") == (160, 0)


def test_the_switch_has_a_date_and_leaves_the_past(ward_of):
    ward = ward_of(leave_week=5)
    ward.publish()
    ward.go_to(6)
    refused = ward.edit("settings", counts_working_days=True, holds_from=day(1))
    assert "which is published and past" in refused.text
    ward.change("settings", counts_working_days=True)
    assert ward.paid("Contracted") == round(5 * 37.5 / 7 + 15 * 7.5, 2) == 139.29
    ward.go_to(29)
    ward.head.send("close-period", ward.period)
    later = ward.next_period()
    ward.publish(later)
    ward.correct("settings", ward.ward.pk, counts_working_days=True, holds_from=day(1))
    assert (ward.paid("Contracted"), ward.paid("Contracted", period=later)) == (139.29, 160.71)


@pytest.mark.parametrize(
    ("typed", "fault"),
    [({"leave_week": 7}, "count leave in a five- or six-day week"), ({"leave_hours": 6}, "day of leave” to 0")],
)
def test_leave_must_agree_with_the_contract(ward, typed, fault):
    assert fault in ward.edit("settings", **typed).text
    assert "The terms from 8 Feb" in ward.edit("settings", holds_from=day(8), **typed).text


def test_a_program_that_does_not_know_the_box_leaves_it(ward):
    sent = {"name": "Renamed", "time_zone": "UTC", "period_weeks": 4, "leave_hours": 0, "engine": "auto"}
    ward.admin.post(ward.admin.url("settings"), sent)
    ward.ward.refresh_from_db()
    assert (ward.ward.name, ward.ward.counts_working_days) == ("Renamed", True)


def test_terms_that_were_stored_without_the_choice_stay_in_sevenths(ward_of):
    ward = ward_of(leave_week=5)
    older = {name: value for name, value in ward.ward.terms.items() if name != "counts_working_days"}
    ward.ward.earlier = [older | {"until": str(day(5)), "full_time_hours": 35}]
    ward.ward.save()
    ward.change("settings", counts_working_days=True, holds_from=day(8))
    ward.publish()
    assert ward.paid("Contracted") == round(5 * 5 + 2 * 37.5 / 7 + 15 * 7.5, 2)


def test_a_fair_share_of_hours_goes_by_working_days(ward_of):
    ward = ward_of({"kind": "share", "of": "hours", "goal": "g"})
    switch(ward)
    ward.away(6, 7)
    ward.away(1, 2, staff="bea")
    assert [rule.due for rule in ward.case().rules if rule.is_fair] == [{"ada": 160, "bea": 144}]
