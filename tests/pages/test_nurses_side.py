from datetime import UTC, date, datetime, timedelta

import pytest
import vobject
from django.test import Client

from pages.my_shifts.crews import crew_of
from rosters.record.reading import who_works
from tests.small_ward import SmallWard, day
from tests.steps import grant_leave, member


def subscribe(visitor):
    return visitor.send("calendar").context["address"]


def events(address):
    """A feed's events by their ids, read by another library than the one that wrote them."""
    response = Client().get(address)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    return {event.uid.value: event for event in vobject.readOne(response.text).contents.get("vevent", [])}


def test_my_shifts_has_the_next_shift_who_else_is_on_and_the_hours(small, time_machine):
    small.publish(bea="..D.DDD")
    time_machine.move_to(datetime(2099, 6, 2, 16, tzinfo=UTC))
    small.ann.force_login(small.ann.account)
    page = small.ann.read("ward")
    assert all(
        text in page for text in ("Wednesday 3 June", "With Bea", "32 h rostered", "3 h above the contract of 29 h")
    )


def test_what_changed_since_the_last_visit_is_shown_once_and_net(small):
    small.publish()
    assert "Since your last visit" not in small.ann.read("my-shifts")
    small.publish(ann="DDDD.DD")
    small.publish(ann="DDDD..D")
    assert [str(move) for move in small.ann.get(small.ann.url("my-shifts")).context["news"].moves] == [
        "Sun 7 Jun: Day off → Day, 07:00–15:00"
    ]
    assert "Since your last visit" not in small.ann.read("my-shifts")


def test_the_wards_grid_gives_away_no_reason_wish_or_draft(small):
    grant_leave(small.nurses["bea"], day(1), day(1), "Sickness")
    grant_leave(small.nurses["dev"], day(1), day(1))
    small.head.send("score", small.period, small.nurses["cal"], day=day(1), state="N", score=5)
    small.publish()
    small.draft(bea=".NNNDDD")
    page = small.ann.get(small.ann.url("ward-roster"))
    rows = {row.staff: row.cells for row in page.context["grid"].rows()}
    assert rows["bea"][0] == rows["dev"][0] and rows["bea"][1].state == "OFF"
    assert not any(word in page.text for word in ("Sick", "Annual", "scored", "unmet", "Unmet"))


@pytest.mark.parametrize(
    ("monday", "start", "end"),
    [
        (date(2027, 3, 22), "2027-03-27 21:00", "2027-03-28 06:00"),
        (date(2027, 10, 25), "2027-10-30 20:00", "2027-10-31 07:00"),
    ],
    ids=["nine hours in spring", "eleven in autumn"],
)
def test_a_night_across_a_clock_change(db, time_machine, monday, start, end):
    time_machine.move_to(datetime(2027, 3, 1, tzinfo=UTC))
    small = SmallWard(monday, "Europe/London")
    small.publish()
    nights = sorted(
        (e.dtstart.value.astimezone(UTC), e.dtend.value.astimezone(UTC)) for e in events(subscribe(small.dev)).values()
    )
    assert [f"{moment:%Y-%m-%d %H:%M}" for moment in nights[2]] == [start, end]
    assert [last - first for first, last in (nights[1], nights[3])] == [timedelta(hours=10)] * 2


def test_events_keep_their_ids_and_removed_shifts_disappear(small):
    small.ward.shifts.filter(code="N").update(name="Night; late, \\n too" + "!" * 90)
    small.publish()
    address = subscribe(small.ann)
    before = events(address)
    small.publish(ann=".DDN...", reason="Short")
    small.draft(ann=".......")
    after = events(address)
    assert list(after) == list(before)[1:] and set(after).isdisjoint(events(subscribe(small.bea)))
    changed = after[list(after)[-1]]
    assert (changed.summary.value, changed.sequence.value) == ("Night; late, \\n too" + "!" * 90, "2")


def test_an_address_can_be_revoked_and_ends_with_its_account(small):
    small.publish()
    old = subscribe(small.ann)
    ids = list(events(old))
    small.ann.send("calendar", revoke="1")
    new = subscribe(small.ann)
    assert (Client().get(old).status_code, list(events(new))) == (404, ids)
    small.ward.nurses.filter(code="ann").update(account=small.deputy.account)
    assert Client().get(new).status_code == 404


def test_leave_on_published_days_is_pointed_out_before_and_counts_after(small):
    asked = grant_leave(small.nurses["ann"], day(4), day(5), status="asked")
    assert "1 request for leave in this period is still" in small.head.read(
        "publish", small.period, small.draft().number
    )
    small.publish()
    assert "Thursday 4 June: Day, 07:00–15:00" in small.ann.read("my-shifts")
    said = small.head.send("decide-leave", asked, status="approved").context["messages"]
    assert [*map(str, said)] == [
        "Ann is taken off Thu 4 Jun: Day. Any gap is listed under Today.",
        "Approved: Ann, 4 to 5 Jun 2099.",
    ]
    assert "Any gap" not in small.head.send("decide-leave", asked, status="approved", back="today").text
    assert 'data-confirm="Ann, 4 to 5 Jun 2099&#10;Cancel this approved leave?"' in small.head.read("leave")
    for page in (small.ann.read("my-shifts"), small.ann.read("my-day", day(4))):
        assert "Thursday 4 June: Away" in page and "Swap this shift" not in page
    assert "Wednesday 3 June: Day, 07:00–15:00" in small.ann.read("my-day", day(3))


def test_a_leaver_with_published_shifts_is_pointed_out(small):
    small.publish()
    admin, fields = member(small.ward, "Admin", "admin"), {"name": "Ann", "share": 100}
    assert "is published already" not in admin.send("nurse", small.nurses["ann"], leaves_on=day(7), **fields).text
    assert "is published already" in admin.send("nurse", small.nurses["ann"], leaves_on=day(2), **fields).text


def test_a_calendar_without_shifts_has_a_component(small):
    calendar = vobject.readOne(Client().get(subscribe(small.ann)).text, validate=True)
    assert [part.name for part in calendar.components()] == ["VTIMEZONE"]


def test_a_call_back_names_those_who_are_there_during_it(small):
    small.publish()
    for key, when, start, end in (("bea", day(2), "05:00", "06:00"), ("ann", day(6), "05:00", "08:00")):
        fields = {"kind": "extra", "date": when, "start": start, "end": end, "reason": "Called", "confirmed": "on"}
        small.head.send("adjust-hours", small.period, small.nurses[key], **fields)
    for key, number, names in (("bea", 2, ["Cal"]), ("ann", 6, ["Bea", "Dev"])):
        (call_back,) = who_works([small.nurses[key]], day(number), day(number)).worked
        assert sorted(name.split()[0] for name in crew_of(call_back)) == names
