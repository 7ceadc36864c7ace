"""A person has one name, one leave and one entitlement, however many wards they work in."""

import re
from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from accounts.invitations import invite
from accounts.models import Account
from hours.accounts import hours_accounts_of
from rosters.record.reading import who_works
from tests.filling import open_form
from tests.hospital_wide.test_api import WEEK, System
from tests.small_ward import day
from tests.steps import Visitor, grant_leave, member
from wards.leave.absence import approved_leave
from wards.leave.entitlements import Entitlements
from wards.models import Leave, Nurse, Person, Ward
from wards.people import memberships


def kind(one, name):
    return one.ward.leave_kinds.get(name=name)


def enter(one, nurse, name, first, last, **more):
    days = {"first_day": day(first), "last_day": day(last)}
    return one.head.send("leave", nurse=nurse.pk, kind=kind(one, name).pk, **days, **more)


def seen(one):
    return [(entry.kind.name, entry.hours) for entry in approved_leave(one.period)]


def left(one, nurse=None):
    """What a nurse has left in 2099 of the first kind of leave with a limit, in words."""
    nurse = nurse or one.nurse("ann")
    known = Entitlements(one.ward, nurse)
    limited, *_others = known.kinds.values()
    year = known.years[limited.pk].around(day(1))
    return known.allowance(nurse, limited, year, known.approved(nurse)).left_in_words


def credited(version, code="ann"):
    return float(hours_accounts_of(version)[code].figures.credited)


@pytest.fixture
def training(two):
    """South has a kind of its own in place of study leave."""
    kind(two.south, "Study leave").delete()
    for one in (two.north, two.south):
        one.ward.leave_kinds.filter(name="Annual leave").update(entitlement=28)
    return two.south.ward.leave_kinds.create(name="Training")


def test_a_kind_is_never_guessed_and_the_hospital_matches_it(two, training):
    version = two.south.publish()
    enter(two.north, two.north.nurse("ann"), "Study leave", 3, 6)
    assert Leave.objects.count() == 1 and seen(two.south) == [("Study leave", None)]
    assert left(two.north) == left(two.south) == "28 left of 28 days" and credited(version) == 11.43
    assert "Study leave" in two.south.head.read("hours-account", two.south.period, two.south.nurse("ann"))
    form, stale = (open_form(two.top, reverse("leave-kinds")) for _each in range(2))
    field = f"kind-{training.pk}"
    assert "counts as that already" in form.send(two.top, **{field: "Annual leave"}).text
    assert form.send(two.top, **{field: "Sickness"}).status_code == 200
    assert form.send(two.top, **{field: "Study leave"}).status_code == 302
    assert stale.send(two.top, **{field: ""}).status_code == 200
    assert seen(two.north) == [("Study leave", None)] and seen(two.south) == [("Training", None)]
    assert left(two.south) == "28 left of 28 days" and credited(version) == 11.43


def test_the_other_ward_can_change_leave_of_a_kind_that_it_lacks(two, training):
    enter(two.north, two.north.nurse("ann"), "Study leave", 3, 6)
    open_form(two.south.head, two.south.head.url("edit-leave", Leave.objects.get())).send(
        two.south.head, last_day=day(4)
    )
    assert list(Leave.objects.values_list("kind__name", "last_day")) == [("Study leave", day(4))]
    assert "the leave of Ann is changed" in two.north.head.account.notices.first().title
    assert all("Leave: Ann" in one.head.read("trail", topic="leave") for one in (two.north, two.south))


def test_a_renamed_kind_stays_matched_and_a_namesake_that_is_paid_otherwise_is_not(two):
    two.south.ward.leave_kinds.filter(name="Study leave").update(name="Training")
    grant_leave(two.north.nurse("ann"), day(3), day(3), "Study leave")
    assert seen(two.south) == [("Training", None)]
    made = [one.ward.leave_kinds.create(name="Jury", is_paid=one is two.north) for one in (two.north, two.south)]
    assert made[0].key != made[1].key


def test_typed_hours_are_shared_out_and_paid_once(two):
    two.north.ward.nurses.filter(code="ann").update(share=75)
    two.south.ward.nurses.filter(code="ann").update(share=25)
    versions = [one.publish() for one in (two.north, two.south)]
    entry = grant_leave(two.north.nurse("ann"), day(4), day(5))
    open_form(two.south.head, two.south.head.url("edit-leave", entry)).send(two.south.head, hours=10.01)
    assert list(map(credited, versions)) == [7.51, 2.5]


def test_an_own_entitlement_holds_in_both_wards(two, training):
    admin = member(two.south.ward, "Sam", "admin")
    line = {"kind": kind(two.south, "Annual leave").pk, "amount": 30, "unit": "days"}
    admin.send("own-entitlements", two.south.nurse("ann"), **line)
    grant_leave(two.north.nurse("ann"), day(3), day(6))
    assert left(two.north) == left(two.south) == "26 left of 30 days"


def test_the_api_reaches_one_person_through_either_ward(two):
    north, south = System(two.north, two.south), System(two.south)
    north.write("staff/E1", name="Ann", staff_id="ann")
    leave = {"kind": "Annual leave", "first_day": day(3)}
    north.write("staff/E1/leave/L1", **leave, last_day=day(4))
    assert south.write("staff/E1/leave/L1", **leave, last_day=day(5)).status_code == 200
    assert [(each["leave_id"], each["last_day"]) for each in north.items(f"leave{WEEK}")] == [("L1", str(day(5)))]
    assert south.delete(f"{south.base}staff/E1/leave/L1").status_code == 204
    assert Leave.objects.get().status == "cancelled"
    south.write("staff/E1", name="Ann Reyes")
    assert north.items("staff")[0]["name"] == Account.objects.get(pk=two.ann.account.pk).name == "Ann Reyes"
    assert all("Ann Reyes" in one.head.read("trail", topic="nurses") for one in (two.north, two.south))


def test_a_bank_nurse_rings_in_sick_once_for_every_ward(two):
    here, there = (one.ward.nurses.get(name="Kit") for one in (two.north, two.south))
    assert "Kit" not in two.north.head.read("leave")
    for membership, when in ((here, 2), (there, 3)):
        book(membership, when)
    assert "no shift here on those days" in enter(two.north, here, "Sickness", 5, 5).text
    enter(two.north, here, "Sickness", 2, 3, note="Migraine")
    assert [work.date.day for work in who_works([here, there], day(1), day(7)).missed] == [2, 3]
    assert "Migraine" in two.north.head.read("leave")
    told = two.south.head.read("leave") + two.south.head.read("trail", topic="leave")
    assert "Leave: Kit" in told and "Migraine" not in told and "Sickness" not in two.south.head.read("trail")
    assert two.south.head.send("decide-leave", Leave.objects.get(), status="cancelled").status_code == 404


def book(guest, when):
    period = guest.ward.periods.first()
    start, end = (datetime(2099, 6, when, hour, tzinfo=UTC) for hour in (7, 15))
    times = {"clock_start": "07:00", "clock_end": "15:00", "start": start, "end": end}
    guest.duties.create(period=period, date=day(when), source=guest.source, **times)


def test_linking_makes_one_leave_of_two_and_leaves_the_past_as_it_was(two, time_machine):
    cal, fay = two.north.nurse("cal"), two.south.nurse("fay")
    versions = [one.publish() for one in (two.north, two.south)]
    grant_leave(cal, day(1), day(1), "Sickness")
    first, second = (grant_leave(each, day(6), day(7)) for each in (cal, fay))
    Leave.objects.filter(pk=second.pk).update(hours=3)
    before = [credited(versions[0], "cal"), credited(versions[1], "fay")]
    time_machine.move_to(datetime(2099, 6, 4, tzinfo=UTC))
    memberships.link(cal, fay)
    assert [credited(versions[0], "cal"), credited(versions[1], "fay")] == before
    assert Leave.objects.count() == 2 and not who_works([two.south.nurse("fay")], day(1), day(3)).missed
    two.south.head.force_login(two.south.head.account)
    two.south.head.send("decide-leave", second, status="cancelled")
    assert Leave.objects.get(pk=first.pk).status == "cancelled"


def test_unlinking_leaves_each_ward_its_leave(two):
    Leave.objects.filter(pk=grant_leave(two.south.nurse("ann"), day(3), day(4)).pk).update(hours=12)
    two.top.post(reverse("unlink", args=[two.south.nurse("ann").pk]))
    assert seen(two.north) == seen(two.south) == [("Annual leave", 6)]
    assert Leave.objects.values("person").distinct().order_by().count() == 2


def test_removing_a_ward_takes_no_leave_from_the_other(two, training):
    grant_leave(two.south.nurse("ann"), day(3), day(4), "Training")
    Visitor(two.south.ward, two.top.account).send("remove-ward")
    assert Ward.objects.count() == 1 and seen(two.north) == [("Training", None)]
    assert Person.objects.count() == Nurse.objects.count()


def test_the_ward_sets_the_one_name_and_the_trail_tells_namesakes_apart(two):
    admin, eve = member(two.north.ward, "Tono", "admin"), two.north.nurse("eve")
    open_form(admin, admin.url("nurse", eve)).send(admin, name="Eve Lim")
    password = dict.fromkeys(("password1", "password2"), "a long walk home")
    Visitor(None).post(invite(eve.account, admin.account), {"name": "Tono", "username": "eve", **password})
    account = Account.objects.get(username="eve")
    assert account.has_usable_password() and account.name == "Eve Lim"
    open_form(admin, admin.url("nurse", eve)).send(admin, name="Tono")
    assert re.search(r"Tono \(Tono\)\s*<div", admin.read("trail"))


def test_a_time_zone_that_is_dated_ahead_does_not_move_today(two, time_machine):
    ward = two.north.ward
    ward.set_lines(ward.lines | {day(10): {"time_zone": "Pacific/Auckland"}})
    time_machine.move_to(datetime(2099, 6, 5, 20, tzinfo=UTC))
    assert ward.today == date(2099, 6, 5) and str(ward.on(day(10)).zone) == "Pacific/Auckland"
    assert str(ward.daily([day(11)])[day(11)].zone) == "Pacific/Auckland"
    time_machine.move_to(datetime(2099, 6, 12, 20, tzinfo=UTC))
    assert ward.today == date(2099, 6, 13)


def test_linking_keeps_the_leave_and_entitlements_of_both_and_unlinking_gives_them_back(two, time_machine):
    cal, fay = two.north.nurse("cal"), two.south.nurse("fay")
    grant_leave(cal, day(2), day(2), "Study leave")
    grant_leave(fay, day(1), day(1), "Sickness")
    grant_leave(fay, day(6), day(7))
    for nurse, one in ((cal, two.north), (fay, two.south)):
        nurse.entitlements_entered.create(kind=kind(one, "Annual leave"), amount=30)
    fay.entitlements_entered.create(kind=kind(two.south, "Study leave"), amount=5)
    time_machine.move_to(datetime(2099, 6, 4, tzinfo=UTC))
    person = memberships.link(cal, fay)
    assert sorted(person.entitlements.values_list("amount", flat=True)) == [5, 30]
    linked = [sorted(seen(one)) for one in (two.north, two.south)]
    assert linked == [[("Annual leave", None), ("Study leave", None)], [("Annual leave", None), ("Sickness", None)]]
    memberships.unlink(fay)
    assert [sorted(seen(one)) for one in (two.north, two.south)] == linked
    assert not person.leave.filter(kind__name="Sickness").exists()


def test_removing_a_ward_puts_none_of_its_past_leave_into_the_other(two, time_machine):
    cal, fay = two.north.nurse("cal"), two.south.nurse("fay")
    version = two.north.publish()
    grant_leave(fay, day(1), day(1), "Sickness")
    time_machine.move_to(datetime(2099, 6, 4, tzinfo=UTC))
    memberships.link(cal, fay)
    Visitor(two.south.ward, two.top.account).send("remove-ward")
    assert Ward.objects.count() == 1 and seen(two.north) == []
    assert hours_accounts_of(version)["cal"].figures.worked == 30  # three nights of ten hours


def test_each_ward_keeps_its_hours_when_leave_that_was_made_one_is_changed(two):
    cal, fay = two.north.nurse("cal"), two.south.nurse("fay")
    for nurse, hours in ((cal, 5), (fay, 3)):
        Leave.objects.filter(pk=grant_leave(nurse, day(6), day(7)).pk).update(hours=hours)
    memberships.link(cal, fay)
    form = open_form(two.south.head, two.south.head.url("edit-leave", Leave.objects.get()))
    assert form.send(two.south.head, note="A wedding").status_code == 302
    assert (seen(two.north), seen(two.south)) == ([("Annual leave", 5)], [("Annual leave", 3)])


def test_only_her_own_ward_gives_a_guest_planned_leave(two):
    guest = two.clear(two.north.nurse("eve"), two.south.ward)
    book(guest, 2)
    assert "Only their own ward can give Eve planned leave" in enter(two.south, guest, "Annual leave", 2, 2).text
    assert not Leave.objects.exists()


def test_a_paid_and_an_unpaid_kind_cannot_take_one_name(two):
    paid = two.north.ward.leave_kinds.create(name="Jury")
    unpaid = two.south.ward.leave_kinds.create(name="Jury", is_paid=False)
    two.north.ward.leave_kinds.filter(pk=paid.pk).update(hospital_name="Jury")
    two.south.ward.leave_kinds.filter(pk=unpaid.pk).update(hospital_name="")
    page = open_form(two.top, reverse("leave-kinds")).send(two.top, **{f"kind-{unpaid.pk}": "Jury"}).text
    assert "only if they are paid and planned alike" in page and kind(two.south, "Jury").hospital_name == ""
