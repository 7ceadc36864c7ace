"""Leave for half a day or for some hours, through the pages."""

from datetime import UTC, date, datetime

import pytest

from hours.accounts import hours_accounts_of
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from tests.changes.swaps.test_swaps import offer
from tests.filling import open_form
from tests.hours.ward import HoursWard, day
from tests.imports.steps import Preview
from tests.saving import as_csv
from tests.steps import member
from wards.models import Leave

EARNED = ("Hours worked", "Credited")


@pytest.fixture
def w(db, time_machine):
    return with_early_shift(HoursWard(time_machine, leave_week=5))


def with_early_shift(w):
    """Makes E 07:15–15:27 with a break of half an hour, and adds an entitlement and unpaid leave."""
    w.change("shift", w.shift("E").pk, start="07:15", end="15:27", break_minutes=30)
    w.change("leave-kind", w.ward.leave_kinds.get(name="Annual leave").pk, entitlement=30)
    w.ward.leave_kinds.create(name="Unpaid leave", is_paid=False)
    return w


def half(w, when, part="second", **more):
    return w.away(when, when, part=part, **more)


def hours(w, when, start, end, **more):
    return w.away(when, when, part="hours", part_start=start, part_end=end, **more)


def ask(w, when=1, **typed):
    kind = w.ward.leave_kinds.get(name="Annual leave").pk
    return w.ada.post(w.ada.url("leave"), {"kind": kind, "first_day": day(when), **typed}, follow=True)


def used(w):
    return float(w.ada.get(w.ada.url("leave")).context["years"][0].allowance.taken)


def at(when, hour, minute):
    return datetime(2027, 2, when, hour, minute, tzinfo=UTC)


def own_times(w, first, last, start, end):
    url, days = w.head.url("add-limit", w.nurse(), "hours"), {"first_day": day(first), "last_day": day(last)}
    assert open_form(w.head, url).send(w.head, shifts="E", start=start, end=end, **days).status_code == 302


def test_half_a_day_is_asked_for_approved_and_cancelled(w):
    w.publish(ada="EE")
    assert "Ada works Mon 1 Feb: Early, 07:15–11:06" in ask(w, part="second").text
    assert "(second half)" in w.head.account.notices.first().title
    assert (w.paid(*EARNED), used(w)) == ((15.4, 0), 0)
    entry = Leave.objects.get()
    assert "charged as 0.5 days" in w.head.send("decide-leave", entry.pk, status="approved").text
    assert w.paid(*EARNED, "Paid leave, days") == (7.7 + 3.85, 3.85, 0)
    assert used(w) == 0.5
    assert w.events()[0] == (at(1, 7, 15), at(1, 11, 6))
    assert "–11:06" in w.ada.get(w.ada.url("my-shifts")).text
    w.head.send("decide-leave", entry.pk, status="cancelled")
    assert (w.paid(*EARNED), used(w)) == ((15.4, 0), 0)


@pytest.mark.parametrize(
    ("start", "end", "times", "worked"),
    [
        ("10:00", "11:30", "07:15–10:00, 11:30–15:27", 6.2),
        ("06:00", "08:15", "08:15–15:27", 6.7),
        ("12:00", "18:00", "07:15–12:00", 4.75),
    ],
)
def test_some_hours_come_out_of_the_shift(w, start, end, times, worked):
    w.publish(ada="E")
    hours(w, 1, start, end)
    assert w.paid(*EARNED) == pytest.approx((worked, 7.7 - worked))
    assert used(w) == pytest.approx((7.7 - worked) / 7.7)
    assert times in w.ada.get(w.ada.url("my-shifts")).text


def test_the_head_may_type_the_times_as_well(w):
    w.publish(ada="EEE")
    own_times(w, 3, 28, "08:00", "12:00")
    for when, end in ((1, "11:06"), (2, "12:00")):
        own_times(w, when, when, "07:15", end)
    own_times(w, 3, 3, "08:00", "10:00")
    half(w, 1), hours(w, 2, "12:00", "15:27"), half(w, 3)
    assert w.paid(*EARNED) == pytest.approx((3.85 + 4.75 + 2, 3.85 + 2.95 + 2))


def test_halves_of_a_night_follow_the_clock(db, time_machine):
    w = HoursWard(time_machine, start=date(2027, 3, 22), time_zone="Europe/London")
    w.publish(ada="N.N..N")  # the last is an hour short, since the clocks go forward
    half(w, 50, "first"), hours(w, 53, "06:30", "09:00"), half(w, 55)
    assert w.paid(*EARNED) == (5.75 + 10 + 5.25, 5.75 + 1.5 + 5.25)
    assert w.events()[0] == (datetime(2027, 3, 23, 2, 15, tzinfo=UTC), datetime(2027, 3, 23, 8, tzinfo=UTC))
    assert w.paid("Night", "Weekend night") == (15.75, 5.25)


def test_unpaid_hours_come_off_the_contract(w):
    w.change("settings", counts_working_days=True)
    w.publish(ada=".....E")
    contracted, difference = w.paid("Contracted", "Difference")
    half(w, 6, kind="Unpaid leave")
    assert w.paid("Contracted", "Difference", "Unpaid leave, hours") == (contracted - 3.85, difference, 3.85)


def test_a_half_uses_nothing_on_a_day_off_until_a_version_gives_it_a_shift(w):
    w.change("nurse", w.nurse(), share=50)
    w.publish(ada=".E")
    assert "It uses no leave unless that changes." in ask(w, part="first").text
    w.head.send("decide-leave", Leave.objects.get().pk, status="approved")
    assert (w.paid("Credited"), used(w)) == (0, 0)
    w.publish(ada="D", bea=".E")
    assert (w.paid(*EARNED), used(w)) == ((5.75, 5.75), 0.25)


@pytest.mark.parametrize(
    ("more", "earned", "days"),
    [({}, (0, 7.7), 0.5), ({"gives_back": "on"}, (0, 7.7), 0), ({"from_time": "09:15"}, (2, 5.7), 0.5)],
)
def test_sickness_over_a_half_credits_the_day_once(w, more, earned, days):
    w.publish(ada="E")
    half(w, 1)
    w.away(1, 1, "Sickness", **more)
    assert (w.paid(*EARNED), used(w)) == (earned, days)
    w.republish()
    assert (w.paid(*EARNED), used(w)) == (earned, days)


def test_two_halves_are_a_day_away_before_and_after_planning(w):
    half(w, 1, "first"), half(w, 1, kind="Unpaid leave")
    assert w.case().person["ada"].fixed == {day(1): "LEAVE"}
    w.publish(bea="E")
    assert (w.paid("Credited", "Unpaid leave, hours"), used(w)) == ((3.75, 3.75), 0.5)
    half(w, 1, "first", staff="bea"), half(w, 1, staff="bea")
    assert w.paid(*EARNED, staff="bea") == (0, 7.7)
    assert w.publish(ada=".E").roster["bea"][0] == "LEAVE"
    assert w.paid(*EARNED, staff="bea") == (0, 7.7)


def test_overlaps_and_times_that_make_no_sense_are_refused(w):
    w.publish(ada="E")
    half(w, 1), hours(w, 1, "08:00", "09:00")
    some = {"part": "hours", "part_start": "10:00"}
    refused = [
        ({"part": "second"} | {"note": "Again"}, "overlaps the leave of 1 Feb 2027 (second half)"),
        ({}, "overlaps the leave of 1 Feb 2027"),
        (some | {"part_end": "12:00"}, "overlaps the leave of 1 Feb 2027 (second half)"),
        ({"part": "first"}, "overlaps the leave of 1 Feb 2027 (08:00–09:00)"),
        (some, "needs both times"),
        (some | {"part_end": "10:00"}, "cannot end as it starts"),
        (some | {"part_end": "09:00"}, "10:00–09:00 lasts 23"),
        ({"part": "first", "last_day": day(2)}, "Part of a day has one date."),
    ]
    for typed, why in refused:
        assert why in ask(w, **typed).text.replace("\xa0", " ")
    assert Leave.objects.count() == 2
    assert w.paid(*EARNED) == pytest.approx((2.85, 4.85))


def test_a_changed_part_is_told_and_a_closed_period_is_corrected_in_the_next(w):
    w.publish(ada="EE")
    later = w.next_period()
    w.publish(later)
    entry = half(w, 1)
    w.change("edit-leave", entry.pk, first_day=day(2), part="first")
    assert "2 Feb 2027 (first half)" in w.ada.account.notices.first().body.replace("\xa0", " ")
    w.go_to(30)
    assert "correct the past" in w.edit("edit-leave", entry.pk, part="second").text
    w.head.send("close-period", w.period)
    half(w, 1)
    assert w.paid(*EARNED) == (7.7 + 3.85, 3.85)
    assert w.paid(*EARNED, period=later) == (-3.85, 3.85)


def test_the_solver_counts_the_whole_shift_and_gives_none_that_leave_swallows(db, time_machine):
    w = HoursWard(time_machine, {"kind": "contract", "within": 300})
    due = w.case().rules[0].due["ada"]
    half(w, 1), hours(w, 3, "06:00", "16:00")
    case = w.case()
    person = case.person["ada"]
    assert not person.fixed
    assert case.rules[0].due["ada"] == due
    assert (person.planned_hours(day(1), "D", 11.5), person.real_hours(day(1), "D", 11.5)) == (11.5, 5.75)
    w.publish(ada="D.E")
    assert ("Away for part of the day", "ada", day(3)) in w.breaches()
    assert w.paid(*EARNED) == (5.75, 5.75 + 8)


def test_the_grid_and_its_cover_show_when_before_and_after_publishing(db, time_machine):
    covers = [{"kind": "cover", "name": code, "of": [code], "min": 1, "on": [str(day(1))]} for code in "EN"]
    w = HoursWard(time_machine, *covers)
    hours(w, 1, "10:00", "11:30", note="Dentist"), half(w, 1, "first", staff="bea")
    roster = {"ada": ["E", *["OFF"] * 27], "bea": ["N", *["OFF"] * 27]}
    draft = start_draft(w.period, "change", Inputs(w.fresh()).filled(roster, {}), None)
    drafted = w.head.get(w.head.url("draft", w.period, draft.number)).text
    version = publish_draft(draft, w.head.account, "", "")
    for page in (drafted, w.head.get(w.head.url("version", w.period, version.number)).text):
        assert "07:00–10:00, 11:30–15:00 LV" in page and "short 10:00–11:30" in page
        assert "02:15–08:00 LV" in page and "short 19:30–02:15" in page
    colleague = member(w.ward, "bea", nurse=w.nurse("bea"))
    seen = colleague.get(colleague.url("ward-roster-in", w.period)).text
    assert "11:30–15:00 LV" in seen and "Dentist" not in seen and "Annual leave" not in seen
    assert (
        "07:00–10:00, 11:30–15:00 LV: Ada" in w.head.get(w.head.url("version-printout", w.period, version.number)).text
    )
    assert "DESCRIPTION:07:00–10:00\\, 11:30–15:00" in w.ada.get("/calendar/ada.ics").text
    assert "10:00" in w.head.read("trail", topic="leave")


def test_the_leave_stays_with_the_nurse_when_she_swaps_the_shift(small):
    small.publish()
    kind = small.ward.leave_kinds.get(name="Annual leave").pk
    swap = offer(small.ann, 4, "bea")
    small.head.send("leave", nurse=small.nurses["ann"].pk, kind=kind, first_day=date(2099, 6, 4), part="second")
    assert "–11:00" in small.ann.read("my-shifts")
    small.bea.send("answer-swap", swap, status="accepted")
    small.head.send("swap", swap)
    accounts = hours_accounts_of(small.period.versions.last())
    assert [(accounts[key].figures.worked, accounts[key].figures.credited) for key in ("ann", "bea")] == [
        (24, 0),
        (32, 0),
    ]


def test_a_list_of_leave_may_have_parts_of_days(w):
    def preview(*rows):
        return Preview(w.head, "leave", as_csv([["Name", "Date", "Days", "Half day"], *rows]))

    rows = ["Ada", day(1), "0.5", "PM"], ["Ada", day(2), "0,5 am", ""], ["Bea", day(1), "", "10.00-11.30"]
    for _twice in range(2):
        preview(*rows, ["Bea", day(2), 2, "no"]).confirm()
    found = [(each.part, each.part_start, each.days) for each in Leave.objects.order_by("pk")]
    assert found == [("second", "", 0), ("first", "", 0), ("hours", "10:00", 0), ("", "", 2)]
    assert 'cell C2: "0.5" does not say which part' in preview(["Ada", day(5), "0.5", ""]).refusal()
    assert "(second half)" in preview(["Ada", day(1), 1, ""]).refusal()


def test_a_half_is_of_the_shift_and_leaves_an_extra_duty_whole(w):
    w.publish(ada="E")
    half(w, 1, "first")
    w.record("extra", 1, start="18:00", end="20:00")
    assert w.paid(*EARNED) == (3.85 + 2, 3.85)
    assert w.events()[-1] == (at(1, 18, 0), at(1, 20, 0))
