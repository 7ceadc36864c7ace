"""A fact about someone whom wards share reaches each of them."""

import pytest
from django.urls import reverse

from changes.attention.keeping import catch_up
from changes.attention.listing import attention_for
from changes.swaps.open_shifts import ask_those_whose_turn_has_come
from rosters.models import OpenShift
from tests.changes.attention.conftest import heard, listed, mark_absent, reply, with_hr_id
from tests.hospital_wide.conftest import EIGHTS, WEEKS, OneWard, take
from tests.hospital_wide.test_api import System
from tests.hospital_wide.test_loans import accept, lend
from tests.small_ward import day
from wards.models import Loan
from wards.people import memberships


@pytest.fixture
def both(two):
    """Ann has South's Saturday, and its Friday has no one on days."""
    two.north.publish()
    two.south.set(head_start=0, confirms_volunteers=False)
    two.south.publish(ann=".....D.", gus="...D..D", reason="Short")
    catch_up()
    for visitor in (two.north.head, two.south.head, two.ann, two.eve, two.kit):
        heard(visitor)
    return two


def open_in(one):
    return [row.date.day for row in OpenShift.objects.filter(period=one.period)]


@pytest.mark.parametrize("way", ["head", "api"])
def test_a_shared_nurses_absence_opens_the_other_wards_shift(both, way):
    both.kit.post(reverse("free-day"), {"free": f"{day(6)} day"})
    if way == "head":
        mark_absent(both.north.head, both.north.nurse("ann"), 6, 6)
    else:
        ann = with_hr_id(both.north.nurse("ann"))
        System(both.north).write(f"{ann}/leave/1", kind="Sickness", first_day=day(6), last_day=day(6))
    told = heard(both.south.head)
    assert open_in(both.south) == [5, 6] and "Taken off: Sat 6 Jun: Long day" in told and "Sickness" not in told
    assert "Taken off: Sat 6 Jun: Long day" in heard(both.ann)
    ask_those_whose_turn_has_come()
    assert "Sat 6 Jun: Long day" in heard(both.kit)


def test_the_end_of_a_lent_nurses_contract_is_told_to_both_wards(both):
    lend(both, "eve", 5)
    accept(both, "D")
    assert open_in(both.south) == []
    assert System(both.north).write(with_hr_id(both.north.nurse("eve")), name="Eve", last_day=day(4)).status_code == 200
    assert open_in(both.south) == [5]
    for visitor in (both.north.head, both.south.head, both.eve):
        assert "Taken off: Fri 5 Jun: Long day" in heard(visitor)


def test_a_bank_nurse_who_has_a_shift_can_be_marked_absent(both):
    head = both.south.head
    assert "Kit" not in head.read("mark-absent")
    take(both.kit, "South", 5, "D")
    assert "Kit" in head.read("mark-absent") and open_in(both.south) == []
    mark_absent(head, both.south.ward.nurses.get(name="Kit"), 5, 5)
    assert open_in(both.south) == [5] and "Taken off: Fri 5 Jun" in heard(both.kit) and not heard(both.north.head)
    head.send("decide-leave", both.south.ward.nurses.get(name="Kit").leave.get(), status="cancelled")
    assert open_in(both.south) == [] and "On duty: Fri 5 Jun" in heard(both.kit)


def test_linking_two_records_on_one_day_shows_both_the_clash_and_either_settles_it(both):
    memberships.link(both.north.nurse("bea"), both.south.nurse("gus"))
    catch_up()
    for one in (both.north, both.south):
        clashes = listed(one.ward, "clash")
        assert len(clashes) == 2 and "two places at once" in clashes[0] and "Thu 4 Jun" in clashes[0]
        assert heard(one.head).count("two places at once") == 2
        assert "fully staffed" not in one.head.read("period", one.period)
    reply(both.north.head, "take-off")
    assert both.north.published()["bea"] == "..D..DD" and both.south.published()["gus"] == "...D..D"
    assert [len(listed(one.ward, "clash")) for one in (both.north, both.south)] == [1, 1]


def test_too_little_rest_between_linked_records_is_a_clash_for_both(two):
    two.south.ward.shifts.filter(code="D").update(start="12:00", end="21:00")
    two.north.publish()
    two.south.publish(fay="DDDD...", gus="....DDD")
    memberships.link(two.north.nurse("eve"), two.south.nurse("fay"))
    catch_up()
    for one, other in ((two.north, "South"), (two.south, "North")):
        (clash,) = listed(one.ward, "clash")
        assert "10 h" in clash and other in clash and clash in heard(one.head)


def test_lending_someone_for_days_in_a_third_ward_is_a_clash_for_every_head(both, monkeypatch):
    monkeypatch.setitem(WEEKS, "East", WEEKS["North"])
    east = OneWard("East", EIGHTS, ())
    ann = both.north.nurse("ann")
    guest = memberships.clear(ann.person, east.ward, [])
    Loan.objects.create(nurse=ann, ward=east.ward, guest=guest, first_day=day(5), last_day=day(7), status="accepted")
    catch_up()
    clash = "Ann is lent to East, but has a shift on South. Sat 6 Jun: Long day, 07:00–19:30."
    assert listed(both.south.ward, "clash") == [clash]
    assert [heard(one.head).count(clash) for one in (both.north, both.south, east)] == [1, 1, 1]


@pytest.mark.slow
def test_the_shifts_of_a_loan_that_is_called_off_are_given_back_from_the_list(both):
    lend(both, "eve", 5)
    accept(both, "D")
    both.south.head.send("answer-loan", Loan.objects.get(), status="ended")
    reply(both.north.head, "put-back")
    assert (both.north.published()["eve"], listed(both.north.ward)) == ("....D..", [])


@pytest.mark.slow
def test_someone_who_is_lent_again_is_not_free_again(both):
    lend(both, "eve", 5, 6)
    accept(both)
    both.south.head.send("answer-loan", Loan.objects.get(), status="ended")
    assert len(listed(both.north.ward, "free")) == 1
    lend(both, "eve", 5, 6)
    accept(both)
    assert listed(both.north.ward, "free") == []


def test_a_loan_that_is_called_off_is_listed_at_home_until_the_head_answers(both):
    lend(both, "eve", 5)
    assert [item.kind for item in attention_for(both.south.ward)] == ["gap", "loan"]
    accept(both, "D")
    both.south.head.send("answer-loan", Loan.objects.get(), status="ended")
    assert listed(both.north.ward, "free") == ["The loan of Eve is called off, so they are free again on 5 June."]
    reply(both.north.head, "day-off")
    assert listed(both.north.ward) == ["Fri 5 Jun: Day (1 short)"]
