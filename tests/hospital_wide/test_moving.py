"""Moving ward, and joining a staff from the bank, are one action each."""

from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from core import limits
from hours.accounts import hours_accounts_of
from rosters.record.reading import who_works
from tests.filling import open_form
from tests.hospital_wide.test_one_leave import book, kind, left
from tests.small_ward import day
from tests.steps import Visitor, grant_leave
from wards.calendar.periods import open_period
from wards.models import Leave, Nurse, WardMove
from wards.people.memberships import give_account

JULY = date(2099, 7, 1)


def move(two, nurse, one, first_day, **more):
    values = {"ward": one.ward.pk, "first_day": first_day, **more}
    return two.top.post(reverse("move-nurse", args=[nurse.pk]), values, follow=True).text


def eve_in(one):
    return one.ward.nurses.own().get(name="Eve")


def limit(one, **terms):
    one.ward.leave_kinds.filter(name="Annual leave").update(**terms)


@pytest.mark.parametrize("there", [36.5, None])
def test_leave_and_entitlement_go_along(two, there):
    limit(two.north, entitlement=36.5), limit(two.south, entitlement=there)
    eve = eve_in(two.north)
    grant_leave(eve, date(2099, 6, 11), date(2099, 6, 20))
    grant_leave(eve, date(2099, 8, 1), date(2099, 8, 20))
    for _click in range(2):
        assert "Eve is on the staff of South from 1 Jul" in move(two, eve, two.south, JULY)
    assert (eve_in(two.north).leaves_on, eve_in(two.south).joins_on) == (date(2099, 6, 30), JULY)
    assert left(two.south, eve_in(two.south)) == left(two.north, eve) == "6.5 left of 36.5 days"
    assert "Eve, 1 to 20 Aug" in two.south.head.read("leave") and "20 Aug" not in two.north.head.read("leave")
    for reader in (two.north.head, two.south.head, two.eve):
        titles = [each.title for each in reader.account.notices.all()]
        assert titles.count("Eve moves from North to South on 1 Jul 2099") == 1
    assert all("Move to another ward: Eve" in one.head.read("trail") for one in (two.north, two.south))
    assert Visitor(two.south.ward, two.eve.account).read("leave")


def test_what_was_carried_over_goes_along(two, time_machine):
    open_period(two.north.ward, date(2098, 6, 2), None)
    time_machine.move_to(datetime(2099, 6, 1, tzinfo=UTC))
    two.top.force_login(two.top.account)
    limit(two.north, entitlement=36.5, carry_over=5), limit(two.south, entitlement=36.5)
    move(two, eve_in(two.north), two.south, JULY)
    assert left(two.south, eve_in(two.south)) == "41.5 left of 41.5 days"


def test_the_balance_goes_along_and_later_shifts_are_lost(two):
    two.north.publish(eve="DD..D..", reason="Short")
    move(two, eve_in(two.north), two.south, day(4))
    assert [work.date for work in who_works([eve_in(two.north)], day(1), day(7)).missed] == [day(5)]
    week = two.south.next_week()
    two.south.publish()
    own = hours_accounts_of(two.south.publish(week))[eve_in(two.south).code]
    assert round(float(own.balance), 2) == 16 - 80  # two shifts, in two weeks of 40 hours


def test_a_kind_without_a_match_is_pointed_out(two):
    limit(two.north, entitlement=20)
    kind(two.south, "Annual leave").delete()
    assert "South has no match for “Annual leave”" in move(two, eve_in(two.north), two.south, JULY)


def test_someone_can_come_back_and_a_shared_nurse_can_go_wholly_to_one_ward(two):
    move(two, eve_in(two.north), two.south, day(8), hours_a_week=30)
    move(two, eve_in(two.south), two.north, JULY)
    eve = eve_in(two.north)
    assert eve.spells == [(None, day(7)), (JULY, None)] and WardMove.objects.count() == 2
    assert [eve.on(when).weekly_hours(eve.ward) for when in (day(1), JULY)] == [40, 30]
    move(two, two.north.nurse("ann"), two.south, JULY)
    ann = two.south.nurse("ann")
    assert [ann.on(when).weekly_hours(ann.ward) for when in (day(1), JULY)] == [20, 40]


def test_a_move_leaves_the_past_alone(two, time_machine):
    two.north.publish()
    time_machine.move_to(datetime(2099, 6, 6, tzinfo=UTC))
    two.top.force_login(two.top.account)
    assert "published and past" in move(two, eve_in(two.north), two.south, day(3))
    assert Nurse.objects.filter(name="Eve").count() == 1 and eve_in(two.north).leaves_on is None


def test_a_move_is_called_off_by_taking_the_last_day_away(two):
    grant_leave(eve_in(two.north), JULY, JULY)
    move(two, eve_in(two.north), two.south, JULY)
    assert "has a move to South already" in move(two, eve_in(two.north), two.south, day(20))
    open_form(two.top, two.top.url("nurse", eve_in(two.north))).send(two.top, leaves_on="")
    assert not WardMove.objects.exists()
    Visitor(two.south.ward, two.top.account).send("remove-nurse", eve_in(two.south))
    assert Leave.objects.get().nurse == eve_in(two.north)


@pytest.mark.parametrize("way", ["move", "link"])
def test_a_bank_nurse_joins_a_staff_and_her_bank_shifts_stay_the_banks(two, way):
    guest = two.north.ward.nurses.get(name="Kit")
    book(guest, 2)
    if way == "move":
        move(two, guest, two.north, day(4), hours_a_week=20)
    else:
        new = two.north.ward.nurses.create(code="kit", name="Kit", joins_on=day(4), hours_a_week=20)
        two.top.post(reverse("shared-staff"), {"one": new.pk, "other": guest.pk})
    guest, own = two.north.ward.nurses.filter(name="Kit")
    assert (guest.leaves_on, own.joins_on, own.hours_a_week, own.account) == (day(3), day(4), 20, two.kit.account)
    assert [work.duty.source for work in who_works([guest, own], day(1), day(7)).worked] == ["bank"]
    assert not two.south.ward.nurses.get(name="Kit").leaves_on


def test_a_move_that_cannot_be_made_says_why_and_changes_nothing(two, monkeypatch):
    eve, dev, ann = eve_in(two.north), two.north.nurse("dev"), two.north.nurse("ann")
    assert "fay is a nurse" in move(two, eve, two.south, JULY, groups="fay")
    two.north.ward.nurses.filter(code="dev").update(leaves_on=day(7))
    assert "Dev is not on the staff of North on the day before, 30 Jun" in move(two, dev, two.south, JULY)
    two.south.ward.nurses.filter(code="ann").update(joins_on=date(2099, 8, 1))
    assert "is on the staff of South already" in move(two, ann, two.south, JULY)
    give_account(two.south.nurse("fay"), two.eve.account)
    assert "That account is someone else on the roster of South" in move(two, eve, two.south, JULY)
    monkeypatch.setattr(limits, "PEOPLE", two.south.ward.nurses.count())
    assert "A ward is limited to 6 people" in move(two, two.north.nurse("cal"), two.south, JULY)
    assert not WardMove.objects.exists()
    assert list(Nurse.objects.exclude(leaves_on=None).values_list("code", "leaves_on")) == [("dev", day(7))]


def test_a_bank_nurse_is_taken_on_once_for_two_clicks(two):
    guest = two.north.ward.nurses.get(name="Kit")
    for _click in range(2):
        assert "Kit is on the staff of North from 1 Jul" in move(two, guest, two.north, JULY)
    assert two.north.ward.nurses.own().get(name="Kit").hours_a_week == 40


def test_no_balance_comes_along_from_a_ward_that_has_published_nothing(two):
    chosen = two.top.get(reverse("shared-staff"), {"nurse": eve_in(two.north).pk, "move": ""})
    two.top.post(chosen.url, {"ward": two.south.ward.pk, "first_day": day(1)})
    assert hours_accounts_of(two.south.publish())[eve_in(two.south).code].balance == -40  # a week without a shift


def test_rest_holds_across_a_move_in_the_middle_of_a_period(two):
    two.north.publish(eve="..N....", reason="Short")
    move(two, eve_in(two.north), two.south, day(4))
    code = eve_in(two.south).code
    assert two.south.breaches(**{code: "...D..."}) == [("Rest", code)]
    assert two.south.breaches(**{code: "....D.."}) == []


def test_the_ward_that_someone_leaves_sees_their_first_shift_in_the_new_one(two):
    move(two, eve_in(two.north), two.south, day(4))
    two.south.publish(**{eve_in(two.south).code: "...D..."})
    assert two.north.breaches(eve="..N....") == [("Rest", "eve")]
    assert two.north.breaches(eve=".N.....") == []
