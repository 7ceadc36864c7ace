"""The head's home, and what the nurse in charge may do there."""

import pytest
from django.urls import reverse

from changes.sharing import loans
from pages.today.forms import key_of
from tests.changes.attention.conftest import heard, listed
from tests.changes.calls.conftest import HARD, WEEK, CallingWard, names
from tests.hospital_wide.conftest import REST, TwoWards, take
from tests.small_ward import day
from tests.steps import grant_leave
from wards.models import Loan, Person

pytestmark = pytest.mark.slow
IN_CHARGE = {"kind": "cover", "name": "In charge", "of": ["N"], "min": 1, "who": ["Sister"], "in_charge": True}


@pytest.fixture
def rowan(db, time_machine):
    groups = {"cal": ["Sister"], "dev": ["Sister"], "eve": ["HCA"]}
    ward = CallingWard(time_machine, WEEK | {"eve": "N......"}, [*HARD, IN_CHARGE], groups)
    ward.ward.staff_roles = ["Sister", "HCA"]
    ward.ward.save()
    Person.objects.update(phone="07700 900123")
    ward.it_is(2, 5, 30)
    return ward


def shown(crews):
    return [
        (
            str(crew.dated_shift),
            crew.short,
            [(role, [*map(str, (w.nurse for w in works))]) for role, works in crew.by_role],
        )
        for crew in crews
    ]


def test_today_is_the_heads_home_and_the_wall_has_no_more_than_names(rowan):
    rowan.sick("ann", 2)
    page = rowan.head.get(reverse("home"), follow=True)
    assert page.redirect_chain[-1][0] == f"/wards/{rowan.ward.pk}/today/"
    assert shown(page.context["on_now"]) == [
        ("Mon 1 Jun: Night, 21:00–07:00", 0, [("Sister", ["Cal"]), ("HCA", ["Eve"])])
    ]
    assert shown(page.context["on_next"]) == [
        ("Tue 2 Jun: Day, 07:00–15:00", 1, []),
        ("Tue 2 Jun: Night, 21:00–07:00", 0, [("Sister", ["Cal"])]),
    ]
    assert "<b>in charge</b>" in page.text and rowan.head.url("find-cover", *rowan.at(2, "D")) in page.text
    wall = rowan.head.read("print-day", day(2))
    assert "Cal" in wall and "1 short" in wall and not any(each in wall for each in ("Ann", "900123"))


def test_requests_are_decided_where_they_stand(rowan):
    request = grant_leave(rowan.nurses["ann"], day(3), day(3), status="asked")
    page = rowan.head.read("today")
    assert "It takes them off Day (Wed 3 Jun)." in page and rowan.head.url("decide-leave", request) in page
    page = rowan.head.send("decide-leave", request, status="approved", back="today")
    assert page.redirect_chain == [(rowan.head.url("today"), 302)] and "Wed 3 Jun: Day (1 short)" in page.text

    take(rowan.as_nurse("gus"), "Rowan", 3, "D")
    swap = rowan.period.swaps.get()
    assert f'formaction="{swap.get_absolute_url()}"' in rowan.head.read("today")
    assert "nothing waits for you" in rowan.head.send("swap", swap, back="today").text


def test_a_loan_is_accepted_on_today_and_another_wards_nurse_is_rung_only_when_free(db, time_machine):
    two = TwoWards()
    north, south = two.north, two.south
    north.publish(), south.publish()
    loan = Loan(nurse=north.nurse("eve"), ward=south.ward, first_day=day(1), last_day=day(1))
    loans.offer(loan, north.head.account)
    assert 'name="shift"' in south.head.read("today")
    shift = south.ward.shifts.get(code="D")
    page = south.head.send("answer-loan", loan, status="accepted", shift=shift.pk, back="today")
    assert page.redirect_chain == [(south.head.url("today"), 302)] and Loan.objects.get().status == "accepted"

    for code in ("bea", "cal"):
        two.clear(north.nurse(code), south.ward)
    duty = south.nurse("fay").duties.get(date=day(2))
    people = south.head.send("how-long", duty, last_day=day(2)).context["people"]
    assert names(people.guests) == ["Bea", "Kit"]  # Cal has a night at home
    assert "Ann" not in names([*people.own, *people.breaking])  # she has a day in the North
    south.head.send("book-cover", day(2), shift, option=people.guests[0].option)
    assert listed(south.ward) == listed(north.ward) == []


def test_the_nurse_in_charge_takes_calls_during_their_shift_and_nothing_more(rowan):
    cal, dev, eve = map(rowan.as_nurse, ("cal", "dev", "eve"))
    assert cal.get(cal.url("today")).status_code == 403
    rowan.head.send("charge-takes-calls", allowed="yes")
    assert [each.get(each.url("today")).status_code for each in (cal, dev, eve)] == [200, 403, 403]
    grant_leave(rowan.nurses["gus"], day(2), day(2), status="asked")
    assert "Gus" not in cal.read("today") and cal.url("today") in cal.read("my-shifts")

    page = rowan.sick("ann", 2, until=4, by=cal).text
    assert "07700 900123" in page and "Off that day" in page
    assert not any(each in page for each in ("contract", "asked not"))
    rowan.book("Fay", 2, "D", by=cal)
    assert rowan.published()["fay"] == ".D....." and "cal has found cover" in heard(rowan.head)
    for name, *parts in (("find-cover", *rowan.at(4, "D")), ("how-long", rowan.duty("bea", 5)), ("periods",)):
        assert cal.get(cal.url(name, *parts)).status_code == 403
    assert cal.post(cal.url("charge-takes-calls")).status_code == 403
    assert "900123" not in eve.read("my-shifts") + eve.read("ward-roster") + eve.read("my-day", day(1))

    rowan.it_is(2, 7)
    assert cal.get(cal.url("find-cover", *rowan.at(3, "D"))).status_code == 403


def test_a_nurse_in_charge_who_goes_home_ill_leaves_the_rest_to_the_head(rowan):
    cal = rowan.as_nurse("cal")
    rowan.head.send("charge-takes-calls", allowed="yes")
    assert "The head of ward is told." in rowan.sick("cal", 1, by=cal, left_at="05:30").text
    assert "Taken off: Mon 1 Jun: Night, 05:30–07:00" in heard(rowan.head)


def test_a_reason_sets_aside_this_wards_rule_for_a_guest_and_never_another_wards(db):
    two = TwoWards(south=[REST | {"min_hours": 12}])
    north, south = two.north, two.south
    north.publish(), south.publish(reason="Long days are 11.5 hours apart")
    long_day = south.ward.shifts.get(code="D")

    def call(staff, number):
        duty = south.nurse(staff).duties.get(date=day(number))
        return south.head.send("how-long", duty, last_day=day(number)).context

    south.head.send("book-cover", day(1), long_day, option=call("fay", 1)["people"].guests[0].option)
    (kit,) = (row for row in call("fay", 2)["people"].breaking if row.contact.nurse.name == "Kit")
    seen = south.head.send("book-cover", day(2), long_day, option=kit.option).context["form"].initial["seen"]
    page = south.head.send("book-cover", day(2), long_day, option=kit.option, reason="No one else", seen=seen)
    assert "Booked: Kit" in page.text and listed(south.ward) == []

    cal = two.clear(north.nurse("cal"), south.ward)  # whose night at home ends an hour into the shift
    vacancy = call("gus", 4)["vacancy"]
    page = south.head.send(
        "book-cover", day(4), long_day, option=key_of(vacancy, [vacancy.change_for(cal)]), reason="x"
    )
    assert "A rule of North" in page.text


def test_a_nurses_own_report_comes_first_and_leads_to_finding_cover(rowan):
    cal = rowan.as_nurse("cal")
    rowan.head.send("charge-takes-calls", allowed="yes")
    report = grant_leave(rowan.nurses["ann"], day(2), day(2), "Sickness", "asked")
    others = [
        grant_leave(rowan.nurses["bea"], day(6), day(6), "Sickness", "asked"),
        grant_leave(rowan.nurses["gus"], day(2), day(2)),
    ]
    for reader in (rowan.head, cal):
        page = reader.read("today")
        assert page.index("Ann reports absent for 2 Jun 2099.") < page.index('class="day"') < page.index("reports sick")
    assert "Bea" not in page and [cal.post(cal.url("accept-report", each)).status_code for each in others] == [404, 404]
    assert names(cal.send("accept-report", report).context["people"].first_own)[0] == "Fay"
    assert "no longer marked off sick" in cal.send("undo-sick-call", report).text and rowan.hours("ann") == [8] * 4
