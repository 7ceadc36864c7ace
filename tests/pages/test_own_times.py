"""One day's own times and a second duty, set on the page that the grid's cell leads to."""

from datetime import UTC, date, datetime, time

import pytest
import vobject

from changes.attention.keeping import catch_up
from changes.attention.listing import attention_for
from planning.drafts.lifecycle import restore, start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from tests.filling import open_form
from tests.hours.ward import HoursWard, day

REST = {"kind": "rest", "name": "Rest", "min_hours": 11}
COVER = {"kind": "cover", "name": "Early cover", "of": ["E"], "min": 1, "on": [str(day(1))]}


@pytest.fixture
def w(db, time_machine):
    """A ward whose early shift is Früh, 07:15 to 15:27 with half an hour's break. It needs one person on day 1."""
    ward = HoursWard(time_machine, REST, COVER)
    ward.ward.shifts.filter(code="E").update(name="Früh", start="07:15", end="15:27", break_minutes=30)
    return ward


def address(w, route, when, staff="ada", draft=""):
    return f"{w.head.url(route, day(when))}?staff={staff}&draft={draft}"


def set_times(w, when=1, staff="ada", draft="", **typed):
    url = address(w, "own-times", when, staff, draft)
    return w.head.post(url, open_form(w.head, url).filled(**{"break_minutes": 0, **typed}), follow=True).text


def add_duty(w, when=1, staff="ada", **typed):
    values = {f"second-{name}": value for name, value in typed.items()}
    return w.head.post(address(w, "second-duty", when, staff), values, follow=True).text


def grid(w, visitor=None):
    url = visitor.url("ward-roster") if visitor else w.head.url("period", w.period)
    return (visitor or w.head).get(url, follow=True).context["grid"]


def cell(w, when=1, visitor=None):
    return next(grid(w, visitor).rows()).cells[when - 29]


def cover(w):
    return next(grid(w).cover()).cells[-28]


def printed(w):
    return w.head.get(w.head.url("version-printout", w.period, w.period.versions.last().number)).text


def at(when, hour, minute=0):
    return datetime.combine(day(when), time(hour, minute), UTC)


def feed(w):
    return vobject.readOne(w.ada.get("/calendar/ada.ics").text).contents.get("vevent", [])


def make_draft(w, row):
    states = ["OFF" if letter == "." else letter for letter in row.ljust(28, ".")]
    return start_draft(w.fresh(), "made", Inputs(w.fresh()).filled({"ada": states}, {}), None)


def test_frueh_until_noon_with_no_break(w):
    w.publish(ada="E")
    catch_up()  # as the request that publishes does
    (before,) = feed(w)
    set_times(w, end="12:00")

    assert w.paid("Hours worked") == 4.75
    assert w.case().person["ada"].real_hours(day(1), "E", 7.7) == 4.75
    assert cell(w).times == cell(w, visitor=w.ada).times == "–12:00"
    (event,) = feed(w)
    assert (event.uid.value, event.dtend.value) == (before.uid.value, at(1, 12))
    assert int(event.sequence.value) > int(before.sequence.value)
    assert "07:15–12:00" in printed(w)
    assert "07:15–12:00" in w.ada.get(w.ada.url("my-shifts-in", w.period)).text
    assert "07:15–12:00" in w.ada.account.notices.first().body

    assert (cover(w).text, cover(w).times) == ("1/1", "12:00–")
    assert "short from 12:00" in cover(w).title
    w.go_to(1)
    for url in (w.head.url("today"), w.head.url("print-day", day(1))):
        assert "Short from 12:00" in w.head.get(url).text
    assert not attention_for(w.ward)

    w.head.post(address(w, "own-times", 1), {"usual": "yes"})
    assert (w.paid("Hours worked"), cover(w).times) == (7.7, "")
    assert "07:15–15:27" in w.ada.account.notices.first().body


def test_two_duties_are_one_working_day_and_rest_begins_after_the_last(w):
    w.publish(ada="EE")
    set_times(w, start="07:00", end="11:00")
    assert "breaks a rule" not in add_duty(w, start="16:00", end="20:00")

    assert w.paid("Hours worked") == 8 + 7.7
    assert (cell(w).text, cell(w).times) == ("E+", "07:00–11:00 16:00–20:00")
    assert w.events()[:2] == [(at(1, 7), at(1, 11)), (at(1, 16), at(1, 20))]
    assert len({event.uid.value for event in feed(w)}) == 3
    assert "07:00–11:00, 16:00–20:00" in printed(w)
    assert "10 h from an extra duty to Früh" in set_times(w, 2, start="06:00").replace("\xa0", " ")

    w.head.post(address(w, "second-duty", 1), {"remove": w.nurse().duties.get(is_extra=True).pk})
    assert (cell(w).text, w.nurse().adjustments.count()) == ("E", 0)


def test_sickness_and_staying_late_count_from_the_own_times(w):
    w.publish(ada="EE")
    for when in (1, 2):
        set_times(w, when, start="08:00", end="16:00")
    w.go_to(3)
    w.away(1, 1, "Sickness", from_time="11:00")
    assert w.paid("Hours worked", "Credited") == (3 + 8, 5)
    assert cover(w).times == "07:15…"
    assert "short 07:15–08:00" in cover(w).title and "short from 11:00" in cover(w).title
    w.record("late", 2, "1")
    assert (w.paid("Hours worked"), w.events()[1]) == (3 + 9, (at(2, 8), at(2, 17)))


def test_someone_who_fills_in_ends_the_shortness(w):
    w.publish(ada="E")
    set_times(w, start="08:00", end="12:00")
    assert "short 07:15–08:00, short from 12:00" in cover(w).title
    add_duty(w, staff="bea", start="07:00", end="08:00")
    add_duty(w, staff="bea", start="13:00", end="16:00")
    assert cover(w).times == "12:00–13:00"


def test_a_relief_for_less_than_half_a_shift_fills_its_place(w):
    w.publish(ada="E")
    w.go_to(2)
    w.away(1, 1, "Sickness", from_time="13:00")
    assert (cover(w).text, cover(w).times) == ("0/1", "13:00–")
    add_duty(w, staff="bea", shift=w.shift("E").pk, start="13:00")
    assert (cover(w).text, cover(w).times) == ("1/1", "")
    assert "short" not in cover(w).classes


def test_a_draft_shows_both_at_once_and_nurses_see_neither_until_it_is_published(w):
    draft = make_draft(w, "E")
    set_times(w, start="07:00", end="11:00")
    add_duty(w, start="16:00", end="20:00")
    assert (cell(w).text, cell(w).times, cover(w).times) == ("E+", "07:00–11:00 16:00–20:00", "11:00–")
    assert "pinned" in cell(w).classes
    assert next(grid(w).rows()).totals[0] == 8
    assert not w.events()
    assert "16:00" not in w.ada.get("/my-shifts/", follow=True).text
    assert not w.ada.account.notices.exists()

    draft.refresh_from_db()
    publish_draft(draft, w.head.account)
    assert w.events() == [(at(1, 7), at(1, 11)), (at(1, 16), at(1, 20))]
    assert w.paid("Hours worked") == 8


def test_the_times_stay_with_the_person_the_date_and_the_shift(w):
    first = w.publish(ada="E")
    set_times(w, end="12:00")
    w.publish(ada="D", bea="E")
    assert (w.paid("Hours worked"), w.paid("Hours worked", staff="bea")) == (11.5, 7.7)
    publish_draft(restore(first, w.head.account), w.head.account, "Back again")
    w.change("shift", w.shift("E").pk, code="F")
    assert w.paid("Hours worked") == 4.75


def test_times_changed_in_a_closed_period_are_a_correction_in_the_next(w):
    w.publish(ada="E")
    march = w.next_period()
    w.publish(march, ada=".")
    w.go_to(29)
    w.head.send("close-period", w.period)
    set_times(w, end="12:00")
    assert (w.paid("Hours worked"), w.paid("Hours worked", period=march)) == (7.7, -2.95)


def test_a_night_with_own_times_keeps_to_the_wall_clock_when_the_clocks_change(db, time_machine):
    w = HoursWard(time_machine, start=date(2027, 3, 1), time_zone="Europe/Berlin")
    w.publish(ada="." * 26 + "N")
    set_times(w, 28 + 27, start="22:00", end="06:00")
    assert (w.paid("Hours worked"), w.events()) == (7, [(at(55, 21), at(56, 4))])


def test_an_overlap_or_nonsense_is_refused_and_the_other_duty_is_named(w):
    w.publish(ada="EN.E")
    add_duty(w, start="16:00", end="18:00")
    assert "Hours ward has them on Mon 1 Feb: Extra duty, 16:00–18:00" in set_times(w, end="16:30")
    assert "has them on Tue 2 Feb: Night, 19:30–08:00" in add_duty(w, 3, shift=w.shift("E").pk)
    assert "00:30–08:00 lies outside Night" in set_times(w, 2, start="00:30")
    assert "That lasts 20" in add_duty(w, 6, start="20:00", end="16:00")
    assert "Choose a shift, or give a start and an end." in add_duty(w, 6, start="20:00")
    w.away(8, 8)
    assert "They are away on that day." in add_duty(w, 8, start="16:00", end="18:00")
    assert not w.nurse().limits.exists()
    assert w.nurse().adjustments.count() == 1


def test_the_bands_of_pay_go_by_the_own_times(w):
    w.publish(ada="....N")
    set_times(w, 5, start="22:00", end="06:00")
    assert w.paid("Night", "Weekend night") == (2, 6)


def test_added_on_call_keeps_its_times_and_its_shift_cannot_run_into_it(w):
    on_site = {"name": "On site", "code": "B", "on_call": "site", "start": "20:00", "end": "07:00"}
    w.change("add-on-call", **on_site, contract_percent=50, added_to=["E"], min=0)
    roster = {"ada": ["E+B", *["OFF"] * 27]}
    draft = start_draft(w.fresh(), "made", Inputs(w.fresh()).filled(roster, {}), None)
    publish_draft(draft, w.head.account, reason="Accepted")
    assert "On site, 20:00–07:00" in set_times(w, end="20:30")
    set_times(w, start="12:00", end="20:00")
    assert w.paid("Hours worked", "Working time") == (8 + 5.5, 8 + 11)
    assert "keeps its shift" in w.head.get(address(w, "own-times", 1)).text
