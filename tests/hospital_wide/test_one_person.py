import csv
import json

import pytest
import vobject
from django.urls import reverse

import solver
from changes.attention.keeping import catch_up
from hours.accounts import hours_accounts_of
from hours.parts import parts_of
from hours.past import worked_before
from planning.inputs.period import Inputs
from rosters.errors import Refused
from rosters.models import Feed
from solver.io.cases import dump_case, load_case
from tests.hospital_wide.conftest import REST, RUN, TwoWards
from tests.small_ward import day, letters, now_broken
from tests.steps import Visitor, grant_leave, member
from wards.models import Leave, Nurse, Person
from wards.people import memberships
from wards.people.likely_pairs import likely_pairs

WEEK_48 = {"kind": "total", "name": "48 hours", "of": "hours", "max": 48, "per": 7, "who": ["ann"]}
NO_DAY_AFTER_NIGHT = {"kind": "pattern", "name": "No day after a night", "sequence": [["N"], ["D"]]}


def test_a_shift_on_one_ward_takes_that_day_on_the_other(two):
    two.north.publish()
    draft = two.south.draft(ann="N...D..")
    assert letters(draft.snapshot.own_roster)["ann"] == "....D.."
    page = two.south.head.read("draft", two.south.period, draft.number)
    assert "On North, 07:00 to 15:00" in page and "Bea" not in page
    cell = [{"staff": "ann", "date": str(day(1)), "was": draft.roster["ann"][0], "state": "N"}]
    answer = two.south.head.post(
        two.south.head.url("edit", two.south.period, draft.number), {"cells": json.dumps(cell)}
    )
    assert answer.status_code == 409 and "they are on North that day" in answer.text


@pytest.mark.parametrize(
    ("north", "expected"),
    [
        ("..D....", {".N.....": [("Rest", "ann")], "N......": []}),
        ("..N....", {"...N...": [], ".N.....": []}),  # from 08:00 to 19:00 is just 11 hours
        ("DD.....", {"..DD...": [], "..DDD..": [("Days in a row", "ann")]}),
    ],
)
def test_rest_and_runs_bind_by_real_times(two, north, expected):
    two.north.publish(ann=north, reason="Short")
    assert {south: two.south.breaches(ann=south) for south in expected} == expected


def test_the_other_wards_clock_is_read_in_its_own_zone(db):
    two = TwoWards(zone="Europe/London")  # an hour ahead in June, so its night starts at 18:00 in the north
    two.north.publish(ann="..N....", reason="Short")
    assert two.south.breaches(ann="...N...") == [("Rest", "ann")]


def test_hours_count_in_both_and_a_night_is_a_night_anywhere(db):
    two = TwoWards(north=[], south=[WEEK_48, NO_DAY_AFTER_NIGHT])
    two.north.publish(ann="DDD....", reason="Short")
    assert two.south.breaches(ann="....D..") == [] and two.south.breaches(ann="....D.D") == [("48 hours", "ann")]
    two.north.publish(ann="N......", reason="Short")
    assert ("No day after a night", "ann") in two.south.breaches(ann=".D.....")


def test_the_stricter_wards_limits_hold_around_its_shifts_and_nowhere_else(db):
    two = TwoWards(north=[REST, RUN], south=[])
    two.north.publish(ann="D......", reason="Short")
    assert two.south.breaches(ann=".DDDD..") == [("A rule of North", "ann")]
    assert two.south.breaches(ann="..DDDDD") == []


def test_what_one_ward_has_accepted_does_not_stop_the_other(db):
    two = TwoWards(north=[], south=[REST, RUN, WEEK_48 | {"max": 30}])
    two.north.publish(ann="DDDDD..", reason="Short")
    assert two.south.breaches() == [] and ("48 hours", "ann") in two.south.breaches(ann="......D")
    assert solver.solve(Inputs(two.south.period).build_case(), engine="pyomo", time_limit=60).roster


def test_the_edges_of_a_period_bind_too(two):
    two.north.publish(two.north.next_week(), ann="D......", reason="Short")
    assert ("Rest", "ann") in two.south.breaches(ann="......N")


def test_the_days_before_a_period_bind_too(two):
    two.north.publish(ann="......N", reason="Short")
    assert ("Rest", "ann") in two.south.breaches(two.south.next_week(), ann="D......")


def test_no_reason_lets_someone_be_in_two_places(two):
    two.north.publish(ann=".D.....", reason="Short")
    with pytest.raises(Refused, match=r"two places at once: Mon 1 Jun: Long night.*on North, 07:00 to 15:00"):
        two.south.publish(ann="N......", reason="We must")
    assert not two.south.period.versions.exists()


def test_a_short_rest_needs_a_reason_and_the_other_head_is_told(two):
    two.north.publish(ann="..N....", reason="Short")
    two.south.ward.shifts.filter(code="N").update(start="18:00")
    with pytest.raises(Refused, match="Write down why"):
        two.south.publish(ann="...N...")
    two.south.publish(ann="...N...", reason="Agreed with her")
    catch_up()
    told = two.north.head.account.notices.first()
    assert "needs attention" in told.title and "Rest: Ann" in told.body and "South" in told.body
    assert [each.rule for each in now_broken(two.north.period.versions.last())] == ["Rest"]


def test_a_draft_does_not_publish_what_the_other_ward_has_taken_since(two):
    draft = two.south.draft(ann="D......", fay=".DD....")
    seen = two.south.head.get(url := two.south.head.url("publish", two.south.period, draft.number)).context["proposal"]
    two.north.publish()
    page = two.south.head.post(url, {"seen": seen.fingerprint, "reason": "Short"})
    assert "changed while you were looking" in page.text and not two.south.period.versions.exists()


def test_a_case_with_shifts_elsewhere_is_a_case_file_like_any_other(two):
    two.north.publish()
    now = two.south.draft(ann="..DDD..").snapshot
    assert solver.check(load_case(dump_case(now.case).encode()), now.roster).hard == now.score.hard != ()


def test_leave_is_asked_for_once_and_decided_once(two):
    kind = two.north.ward.leave_kinds.first()
    two.ann.send("leave", kind=kind.pk, first_day=day(3), last_day=day(6), note="A wedding")
    assert "Ann, 3 to 6 Jun" in two.south.head.read("leave")
    two.south.head.send("decide-leave", two.south.nurse("ann").leave.get(), status="approved")
    assert list(Leave.objects.values_list("status", flat=True)) == ["approved"]
    assert two.ann.account.notices.count() == 1
    versions = [one.publish() for one in (two.north, two.south)]
    assert [float(hours_accounts_of(each)["ann"].figures.credited) for each in versions] == [11.43] * 2
    two.north.head.send("decide-leave", two.north.nurse("ann").leave.get(), status="cancelled")
    assert not Leave.objects.standing().exists()


def test_there_is_one_page_one_calendar_and_one_hours_account(two):
    two.north.publish()
    two.south.publish(ann="...D...")
    for visitor in (two.ann, Visitor(two.south.ward, two.ann.account)):
        visitor.force_login(two.ann.account)
        parts = visitor.get(visitor.url("my-shifts")).context["parts"]
        found = [(str(part.ward), float(part.figures.worked), float(part.balance)) for part in parts]
        assert found == [("North", 16, -4), ("South", 12.5, -7.5), ("None", 28.5, -11.5)]
    assert "Thursday 4 June: Long day, 07:00–19:30, South" in two.ann.read("my-shifts")
    address = two.ann.send("calendar").context["address"]
    assert visitor.send("calendar").context["address"] == address
    events = vobject.readOne(Visitor(None).get(address).text).vevent_list
    assert [(each.dtstart.value.day, each.location.value) for each in events] == [
        (1, "North"),
        (2, "North"),
        (4, "South"),
    ]
    assert len({each.uid.value for each in events}) == 3


def test_each_hour_is_in_one_wards_payroll(two):
    two.north.publish()
    version = two.south.publish(ann="...D...")
    text = two.south.head.get(two.south.head.url("version-hours-csv", two.south.period, version.number)).content
    ann = next(csv.DictReader(text.decode("utf-8-sig").splitlines()))
    assert (ann["Hours to pay"], ann["Own staff"], ann["Contracted"]) == ("12.50", "12.50", "20.00")


def test_a_published_page_shows_the_other_ward_as_it_is_now(two):
    two.south.publish()
    two.north.publish()
    assert "On North, 07:00 to 15:00" in two.south.head.read("period", two.south.period)
    two.north.publish(ann=".......", reason="Short")
    assert "On North" not in two.south.head.read("period", two.south.period)


def test_likely_pairs_are_proposed_and_only_an_admin_links_them(two):
    for ward, name in ((two.north, "Siti Nur Aini"), (two.south, "siti nur  AINI"), (two.south, "S. Aini")):
        ward.ward.nurses.create(code=name[:4], name=name)
    pairs = [(pair.one.name, pair.other.name, pair.why) for pair in likely_pairs()]
    assert pairs == [
        ("Siti Nur Aini", "siti nur  AINI", "The same name"),
        ("Siti Nur Aini", "S. Aini", "A similar name"),
    ]
    assert "Perhaps one person" in two.top.get(reverse("shared-staff")).text
    one, other, third = Nurse.objects.filter(name__icontains="aini")
    assert one.other_memberships == []
    grant_leave(one, day(2), day(3))
    page = two.top.post(reverse("shared-staff"), {"one": one.pk, "other": other.pk}, follow=True)
    other.refresh_from_db()
    assert "add up to 80 h a week" in page.text and other.leave.approved().count() == 1
    assert "Both are members of South" in two.top.post(reverse("shared-staff"), {"one": one.pk, "other": third.pk}).text
    two.top.post(reverse("unlink", args=[other.pk]))
    assert Nurse.objects.get(pk=one.pk).other_memberships == []


def test_linking_finds_double_bookings_and_leaves_the_past_as_it_was_worked(two, time_machine):
    two.north.publish()
    two.south.publish()
    time_machine.move_to(day(2))
    two.top.force_login(two.top.account)
    pair = {"one": two.north.nurse("cal").pk, "other": two.south.nurse("fay").pk}
    assert "booked on two wards on 2 to 3 Jun" in two.top.post(reverse("shared-staff"), pair, follow=True).text
    now = Inputs(two.north.period).carry(two.north.period.versions.last().snapshot)
    assert letters(now.own_roster)["cal"] == "NNN...." and now_broken(two.north.period.versions.last())


def test_one_wards_admin_cannot_become_someone_who_is_in_two(two):
    admin, memberships_ = member(two.south.ward, "admin", "admin"), memberships.memberships_with(two.north.nurse("ann"))
    assert "only a hospital admin" in admin.send("access", two.ann.account).text
    Nurse.objects.filter(pk__in=[each.pk for each in memberships_]).update(account=None)
    assert admin.send("invite-nurse", two.south.nurse("ann")).status_code == 403
    admin.send("access", admin.account, nurse=two.south.nurse("ann").pk, admin="on")
    assert not admin.account.people.exists()
    two.top.send("invite-nurse", two.north.nurse("ann"))
    assert two.north.nurse("ann").account == two.south.nurse("ann").account is not None


def test_untimed_hours_in_the_other_ward_count_toward_the_average_week(two):
    there = two.south.nurse("ann")
    for kind, hours in (("extra", 6), ("late", 2), ("early", 0.5), ("paid_out", 10)):
        there.adjustments.create(kind=kind, date=day(1), hours=hours, reason="A reason")
    ann = two.north.nurse("ann")
    assert worked_before(two.north.next_week(), 2, [ann])[ann.pk] == (6 + 2 - 0.5, 7)


def test_a_ward_that_has_not_published_these_dates_still_gives_its_balance(two):
    two.north.publish()
    two.south.publish(ann="...D...")
    two.north.publish(two.north.next_week())
    parts = parts_of(memberships.memberships_with(two.north.nurse("ann")), day(8), day(14))
    found = [(str(part.ward), float(part.figures.worked), float(part.balance)) for part in parts]
    assert found == [("North", 16, 2 * (16 - 20)), ("South", 0, 12.5 - 20), ("None", 16, -15.5)]


def test_records_with_two_accounts_or_two_hr_ids_are_not_linked(two):
    def link(one, other):
        return two.top.post(reverse("shared-staff"), {"one": one.pk, "other": other.pk}).text

    cal, eve, fay, gus = two.north.nurse("cal"), two.north.nurse("eve"), two.south.nurse("fay"), two.south.nurse("gus")
    member(two.south.ward, "fay", nurse=fay)
    assert "They have two accounts" in link(eve, fay)
    for nurse in (cal, gus):
        Person.objects.filter(pk=nurse.person_id).update(hr_id=nurse.code)
    assert "The HR system knows them as two people" in link(cal, gus)
    memberships.give_account(two.south.nurse("hal"), two.eve.account)
    assert "That account is someone else on the roster of South" in link(eve, gus)
    assert two.north.nurse("eve").other_memberships == two.north.nurse("cal").other_memberships == []


def test_someone_who_is_left_with_two_calendars_is_told(two):
    eve, fay = two.north.nurse("eve"), two.south.nurse("fay")
    memberships.give_account(fay, two.eve.account)
    for nurse in (eve, fay):
        Feed.objects.create(nurse=nurse, account=two.eve.account, token=nurse.code)
    page = two.top.post(reverse("shared-staff"), {"one": eve.pk, "other": fay.pk}, follow=True)
    assert "Eve is now one person" in page.text
    assert "calendar" in two.eve.account.notices.get().title


def test_a_calendar_outlasts_a_link_to_a_record_without_an_account(two):
    two.south.publish()
    address = two.eve.send("calendar").context["address"]
    two.top.post(reverse("shared-staff"), {"one": two.north.nurse("eve").pk, "other": two.south.nurse("fay").pk})
    answer = Visitor(None).get(address)
    assert answer.status_code == 200
    assert [each.dtstart.value.day for each in vobject.readOne(answer.text).vevent_list] == [1, 2, 3]
