"""Where own times, part of a day's leave, sickness, on-call and call-outs meet on one day."""

import pytest

from changes.attention.items import Concern
from changes.attention.listing import attention_for
from grid.shown import Shown
from hours import own_days
from planning.outlook.fairness import spreads
from tests.filling import open_form
from tests.hours.test_call_outs import REST, at, decide, log, plain, with_on_call
from tests.hours.test_on_call import AT_HOME, publish
from tests.hours.test_part_days import ask, half, hours
from tests.hours.test_standing_hours import standing
from tests.hours.ward import day
from wards.models import Holiday

ALL_DAY = AT_HOME | {"name": "All day", "code": "W", "start": "07:15"}


@pytest.fixture
def ward(ward_of):
    return with_on_call(ward_of(REST))


def set_times(ward, when, **typed):
    url = f"{ward.head.url('own-times', day(when))}?staff=ada"
    assert open_form(ward.head, url).send(ward.head, **typed).status_code == 302


def breaches(ward):
    return [(item.date, item.text) for item in attention_for(ward.ward) if item.kind is Concern.BREACH]


def test_a_shift_that_ends_for_leave_keeps_its_hours_with_or_without_a_break(ward):
    publish(ward, ada="F F F")
    set_times(ward, 1, end="12:00")
    set_times(ward, 2, end="12:00", break_minutes=30)
    set_times(ward, 3, end="14:00")
    assert ward.paid("Hours worked") == 4.75 + 4.25 + 6.25
    for when in (1, 2, 3):
        hours(ward, when, "12:00", "15:27")
    assert ward.paid("Hours worked", "Credited") == (4.75 + 4.25 + 4.75, 9.35)  # three times 7.7


def test_the_hours_account_names_the_times_that_sickness_took(ward):
    publish(ward, ada="F . F")
    set_times(ward, 1, end="12:00")
    own_days.add_second_duty(ward.fresh(), ward.nurse(), day(1), own_days.typed_times("17:00", "19:00"))
    ward.away(1, 1, "Sickness"), ward.away(3, 3, "Sickness", from_time="11:00")
    page = plain(ward.ada.read("hours-account", ward.period, ward.nurse()))
    assert "Sickness, in place of Früh 07:15–12:00 and Extra duty 17:00–19:00" in page
    assert "Sickness, in place of Früh 11:00–15:27" in page


def test_call_outs_are_night_in_the_small_hours_and_leave_nothing_to_settle(ward):
    publish(ward, ada="F+R F")
    at(ward, 2, "06:45")
    for start, end in (("21:00", "22:00"), ("23:30", "01:30"), ("05:00", "05:30")):
        log(ward, start, end)
        decide(ward)
    assert ward.paid("Night", "Call-outs, hours") == (2, 3.5)
    assert breaches(ward) and all("to Früh" in text for _when, text in breaches(ward))
    at(ward, 2, "15:30")
    assert breaches(ward) == []


def test_a_call_out_may_pass_midnight_and_no_rest_is_due_before_it(ward):
    publish(ward, ada="F+R")
    at(ward, 2, "07:00")
    for start, end in (("04:00", "03:00"), ("17:00", "16:00")):
        page = log(ward, start, end)
        assert "It ends before it starts." in page and "still to come" not in page
    for start, end in (("23:30", "03:30"), ("06:00", "06:30")):
        log(ward, start, end)
        assert "is confirmed" in decide(ward)
    assert "rest" not in {each.kind for each in Shown(ward.fresh().versions.last()).snapshot.score.hard}


def test_on_call_at_the_weekend_is_told_apart_for_payroll_and_is_a_weekend_day(ward):
    ward.change("add-on-call", **ALL_DAY, added_to=["OFF"], min=0)
    Holiday.objects.create(ward=ward.ward, date=day(8), name="Carnival")
    shown = Shown(publish(ward, ada=". . . . F+R . .+W"))
    assert ward.paid("On call, hours", "On call, weekend", "On call, holiday") == (39.75, 7.25 + 16.75, 7.25)
    assert ward.paid("Ordinary", "Weekend", "Holiday") == (7.7, 0, 0)
    assert next(shown.grid().rows()).totals[2] == 1
    assert spreads(shown.snapshot)["Weekend days for one nurse"] == (0, 1)


def test_standing_hours_that_would_silence_others_are_refused(ward_of):
    ward = ward_of()
    standing(ward, end="14:00")
    for typed in ({}, {"first_day": day(8)}):
        page = plain(standing(ward, start="09:00", end="15:00", **typed).text)
        assert "other standing hours on those days: Early at 08:00–14:00 (Until further notice)" in page
    for exception in ({"weekdays": ["fri"]}, {"first_day": day(8), "last_day": day(14)}, {"shifts": "D"}):
        assert standing(ward, **exception).status_code == 302


def test_a_half_bars_the_on_call_that_starts_in_it_or_after_the_second(ward):
    ward.change("add-on-call", **ALL_DAY, added_to=["OFF"], min=0)
    publish(ward, ada="F+R . F+R F+R . .+W F")
    half(ward, 1), half(ward, 4, "first"), half(ward, 6, "first")
    found = [when for when, text in breaches(ward) if "Away for part of the day" in text]
    assert found == [day(1), day(6)]


def test_today_says_what_a_half_leaves_and_the_list_says_that_it_was_given_back(ward):
    publish(ward, ada="F F F")
    ward.go_to(1)
    ask(ward, 2, part="first")
    page = plain(ward.head.read("today"))
    assert "It shortens Früh (Tue 2 Feb) to 11:36–15:27." in page and "takes them off" not in page
    half(ward, 3), ward.away(4, 5)
    assert "iven back for sickness" not in ward.head.read("leave")
    ward.away(3, 4, "Sickness", gives_back="on")
    page = ward.ada.read("leave")
    assert (page.count("Given back for sickness"), page.count("Partly given back for sickness")) == (1, 1)


def test_a_cell_of_cover_has_one_short_hint(ward_of):
    ward = ward_of({"kind": "cover", "name": "Early", "of": ["E"], "min": 2, "on": [str(day(1)), str(day(2))]})
    version = ward.publish(ada="EE", bea="EE")
    for when, start in ((1, "09:00"), (2, "07:00")):
        own_days.set_own_times(ward.nurse(), day(when), ward.shift("E"), start, "14:00")
        own_days.set_own_times(ward.nurse("bea"), day(when), ward.shift("E"), "07:00", "12:00")
    early = next(Shown(version).grid().cover())
    assert [cell.times for cell in early.cells if cell.times] == ["07:00…", "12:00–"]
    page = plain(ward.head.read("version", ward.period, version.number))
    assert "(Early Mon 1 Feb 07:00–09:00, 12:00– and Early Tue 2 Feb 12:00–)" in page
    assert "2 short from 14:00" in page
