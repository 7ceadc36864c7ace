"""Whom to ring, in what order, and booking them."""

import pytest

from changes.booking.verdicts import judge
from rosters.models import Call, Swap
from tests.changes.attention.conftest import heard, listed, reply
from tests.changes.calls.conftest import HARD, WEEK, CallingWard, names
from tests.hospital_wide.conftest import offered, take
from tests.small_ward import day
from tests.steps import grant_leave, member, set_score
from wards.models import Person

pytestmark = pytest.mark.slow


def test_the_order_and_its_reasons(rowan):
    set_score(rowan.period, rowan.nurses["gus"], rowan.head.account, [day(2)], ["D"], 5)
    Person.objects.filter(memberships=rowan.nurses["fay"]).update(phone="+44 (0)7700 900123")
    rowan.on_the_bank("Kit"), rowan.on_the_bank("Lee", free=2), rowan.on_the_bank("Max", free=2, part="night")
    grant_leave(rowan.on_the_bank("Ned", free=2), day(2), day(2), "Sickness")
    page = rowan.sick("ann", 2)
    people = page.context["people"]
    assert [(row.contact.nurse.name, row.why) for row in (*people.own, *people.guests)] == [
        ("Fay", "12 h under contract"),
        ("Bea", "at their contract's hours; no extra shift lately"),
        ("Dev", "at their contract's hours; no extra shift lately"),
        ("Eve", "at their contract's hours; no extra shift lately"),
        ("Gus", "has asked not to work then"),
        ("Lee", "bank, and has said that they are free"),
        ("Kit", "bank"),
    ]
    assert 'href="tel:+447700900123"' in page.text and not people.breaking
    assert all(judge(rowan.ward, [row.contact.change]).is_allowed for row in (*people.own, *people.guests))


def test_booking_publishes_the_shift_and_tells_those_concerned(rowan):
    fay, deputy = rowan.as_nurse("fay"), member(rowan.ward, "Deputy", "head")
    rowan.sick("ann", 2, until=3)
    heard(deputy)
    option = rowan.option("Fay", 2, "D")
    for _click in range(2):
        page = rowan.head.send("book-cover", *rowan.at(2, "D"), option=option)
        assert "Booked: Fay, Tue 2 Jun: Day, 07:00–15:00." in page.text
    assert rowan.head.url("find-cover", *rowan.at(3, "D")) in page.text and rowan.period.versions.count() == 2
    assert rowan.published()["fay"] == ".D....." and listed(rowan.ward) == ["Wed 3 Jun: Day (1 short)"]
    assert "Day off → Day" in heard(fay) and "Head has found cover" in heard(deputy)
    assert "Call for cover" in rowan.head.read("trail")


def test_extra_work_goes_round_in_turn(rowan):
    rowan.ward.nurses.filter(code="fay").update(hours_a_week=0)
    rowan.sick("ann", 2, until=4)
    rowan.note("bea", 2, "D", "said_no")
    rowan.note("dev", 2, "D", "no_answer")
    people = rowan.people(2, "D")
    assert (names(people.own), names(people.rung)) == (["Eve", "Fay", "Gus"], ["Dev", "Bea"])
    assert names(rowan.people(3, "D").more_own) == ["Bea"]  # who has just said no
    rowan.it_is(2, 5, 40)
    rowan.book("Eve", 2, "D")

    rowan.it_is(3, 5, 30)
    own = rowan.people(3, "D").own
    assert names(own) == ["Fay", "Gus", "Bea", "Eve"]
    assert own[2].why.endswith("said no for Tue 2 Jun")
    assert own[3].why == "8 h over contract; last extra shift on Tue 2 Jun; off since Tuesday, 15:00"


def test_a_breach_needs_a_reason_for_just_what_was_shown(rowan):
    rowan.sick("ann", 4)
    (row,) = (row for row in rowan.people(4, "D").breaking if row.contact.nurse.name == "Cal")
    assert row.breaches[0].startswith("Rest: Cal")
    for fields in ({}, {"reason": "No one else", "seen": "something else"}):
        page = rowan.book("Cal", 4, "D", **fields)
        assert "Book Cal anyway?" in page.text and rowan.period.versions.count() == 1
    rowan.book("Cal", 4, "D", reason="No one else", seen=page.context["form"].initial["seen"])
    accepted = rowan.period.versions.last().accepted
    assert [(each.finding.rule, each.reason) for each in accepted] == [("Rest", "No one else")]
    assert rowan.published()["cal"] == "NNND..." and listed(rowan.ward) == []


def test_the_second_of_two_bookings_for_one_place_is_refused(rowan):
    rowan.sick("ann", 2)
    late = rowan.option("Eve", 2, "D")
    rowan.book("Fay", 2, "D")
    assert "has just covered this shift" in rowan.head.send("book-cover", *rowan.at(2, "D"), option=late).text
    assert "no longer possible" in rowan.head.send("book-cover", *rowan.at(3, "D"), option=late).text
    assert rowan.published()["eve"] == "......."


def test_someone_who_fell_ill_meanwhile_is_not_booked(rowan):
    rowan.sick("ann", 2)
    option = rowan.option("Fay", 2, "D")
    grant_leave(rowan.nurses["fay"], day(2), day(2), "Sickness")
    assert "Fay is on leave" in rowan.head.send("book-cover", *rowan.at(2, "D"), option=option).text


def test_everyone_is_asked_at_once_and_whoever_offers_comes_first(rowan):
    eve, fay, gus = map(rowan.as_nurse, ("eve", "fay", "gus"))
    rowan.sick("ann", 2)
    rowan.note("fay", 2, "D", "said_no")
    for _click in range(2):
        page = rowan.head.send("ask-everyone", *rowan.at(2, "D")).text
        assert "Asked: Eve and Gus." in page and "No notice reaches Bea and Dev" in page
    assert [heard(each).count("can you take an open shift?") for each in (eve, fay, gus)] == [1, 0, 1]
    take(gus, "Rowan", 2, "D")
    assert rowan.people(2, "D").own[0].why == "has offered to take it"
    assert "Offered by Gus." in rowan.head.read("today")
    rowan.book("Gus", 2, "D")
    assert Swap.objects.get().status == "approved" and rowan.published()["gus"] == ".D....." and not offered(eve)


def test_a_spare_nurse_is_moved_and_that_is_not_their_turn(db, time_machine):
    rowan = CallingWard(time_machine, WEEK | {"gus": "...N..."})
    rowan.it_is(2, 12)
    rowan.sick("ann", 4)
    whys = {row.contact.nurse.name: row.why for row in rowan.people(4, "D").own}
    assert whys["Gus"] == "would move from Night, which has one to spare"
    rowan.book("Gus", 4, "D")
    assert rowan.published()["gus"] == "...D..." and not Call.objects.exists()


def test_only_the_role_that_is_short_is_rung(db, time_machine):
    rule = {"kind": "cover", "name": "A nurse by day", "of": ["D"], "min": 1, "who": ["RN"]}
    rowan = CallingWard(time_machine, rules=[*HARD, rule], groups={key: ["RN"] for key in ("ann", "bea", "gus")})
    rowan.it_is(2, 5)
    rowan.on_the_bank("Kit"), rowan.on_the_bank("Lee", ["RN"])
    people = rowan.sick("ann", 2).context["people"]
    assert names([*people.own, *people.guests]) == ["Bea", "Gus", "Lee"]
    rowan.book("Lee", 2, "D")
    assert listed(rowan.ward) == []


def test_a_large_bank_is_shown_a_few_at_a_time(rowan):
    for name in "ABCDEF":
        rowan.on_the_bank(name)
    rowan.sick("ann", 2)
    first, everyone = rowan.people(2, "D"), rowan.people(2, "D", everyone="")
    assert (names(first.guests), first.has_more_guests) == (list("ABCD"), True)
    assert (names(everyone.guests), everyone.has_more_guests) == (list("ABCDEF"), False)


def test_a_slip_is_undone_and_the_cover_is_released(rowan):
    deputy, kit = member(rowan.ward, "Deputy", "head"), rowan.on_the_bank("Kit")
    rowan.sick("ann", 2, until=3)
    rowan.book("Fay", 2, "D"), rowan.book("Kit", 3, "D")
    absence = rowan.nurses["ann"].leave.get()
    assert "too late to undo" in deputy.send("undo-sick-call", absence).text
    page = rowan.head.send("undo-sick-call", absence).text
    assert "Ann is no longer marked off sick." in page
    assert page.index("Booked in their place: Fay and Kit.") < page.index('class="day"')
    reply(rowan.head, "swap-back")
    roster = rowan.published()
    assert [roster[key] for key in ("ann", "fay", kit.code)] == ["DDDD...", ".......", "......."]
    assert listed(rowan.ward) == []
