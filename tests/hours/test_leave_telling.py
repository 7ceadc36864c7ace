"""Who hears of leave, what they hear, and what is checked, by each way in which leave is entered."""

from datetime import UTC, date, datetime

import pytest

from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from tests.hospital_wide.test_api import System
from tests.hours.ward import day
from tests.imports.steps import Preview
from tests.steps import grant_leave, member, set_up_ward
from wards.models import Leave, Nurse, Person
from wards.people.memberships import link

WAYS = ["leave", "mark-absent", "import", "api"]


def heard(visitor):
    """The notices since this was last asked."""
    new = visitor.account.notices.unread()
    texts = [f"{each.title}. {each.body}".strip() for each in reversed(new)]
    new.update(is_read=True)
    return texts


def fields(ward, first, last, kind="Annual leave"):
    return {"kind": ward.ward.leave_kinds.get(name=kind).pk, "first_day": first, "last_day": last}


def ask(ward, first, last, kind="Annual leave", **more):
    return ward.ada.send("leave", **fields(ward, first, last, kind), **more).text


def by_api(ward, first, last, **more):
    Person.objects.filter(memberships=ward.nurse()).update(hr_id="H1")
    return System(ward).write("staff/H1/leave/L1", kind="Annual leave", first_day=first, last_day=last, **more)


def enter(ward, way, first, last):
    """Enters Ada's leave in that way, and returns what is said to whoever enters it."""
    if way == "api":
        return by_api(ward, first, last).text
    if way == "import":
        preview = Preview(ward.head, "leave", f"Name\tFrom\tTo\nAda\t{first}\t{last}")
        preview.send(confirm="")
        return preview.page.text
    return ward.head.send(way, nurse=ward.nurse().pk, **fields(ward, first, last)).text


def test_a_request_and_its_withdrawal_are_told_once_to_the_head(ward):
    for _tap in range(2):
        page = ask(ward, day(1), day(3), note="A funeral")
        assert "Leave for 1 to 3 Feb 2027 is asked for." in page and "overlaps" not in page
    assert heard(ward.head) == ["Hours ward: Ada asks for leave for 1 to 3 Feb 2027. It waits for your decision."]
    for _tap in range(2):
        assert "Cancelled: Ada" in ward.ada.send("decide-leave", Leave.objects.get(), status="cancelled").text
    assert heard(ward.head) == ["Hours ward: the request of Ada for 1 to 3 Feb 2027 is withdrawn."]
    assert heard(ward.ada) == heard(ward.admin) == []


def test_the_same_days_with_another_note_are_no_second_tap(ward):
    ask(ward, day(1), day(3))
    assert "This overlaps" in ask(ward, day(1), day(3), note="A wedding")


@pytest.mark.parametrize(
    ("now", "rings"), [((1, 19, 0), False), ((1, 20, 0), True), ((3, 2, 0), True), ((3, 9, 0), False)]
)
def test_a_nurse_is_told_to_ring_from_a_day_before_her_shift_until_it_ends(ward, now, rings):
    ward.publish(ada=".N")
    ward.clock.move_to(datetime(2027, 2, *now, tzinfo=UTC))
    ward.ada.force_login(ward.ada.account)
    assert ("Ring the ward now" in ask(ward, day(2), day(2), "Sickness")) == rings
    told = heard(ward.head)[-1]
    assert "Ada reports absent for 2 Feb 2027" in told and "Sickness" not in told
    assert ("Tue 2 Feb: Night" in told) == (now < (3, 8, 0))


def test_a_request_that_waits_does_not_stop_her_reporting_sick(ward):
    ask(ward, day(1), day(3))
    assert "is reported" in ask(ward, day(2), day(2), "Sickness")


def test_the_request_of_someone_in_two_wards_is_told_to_both_heads(ward):
    other = set_up_ward().ward
    head = member(other, "Other head", "head")
    link(ward.nurse(), other.nurses.last())
    ask(ward, day(1), day(3))
    assert [len(heard(each)) for each in (ward.head, head)] == [1, 1]


@pytest.mark.parametrize("status", ["approved", "declined"])
def test_whoever_comes_after_a_decision_is_given_it(ward, status):
    entry = grant_leave(ward.nurse(), day(1), day(3), status="asked")
    for _tap in range(2):
        assert "in the meantime" not in ward.head.send("decide-leave", entry, status=status).text
    other = "declined" if status == "approved" else "approved"
    for visitor, wanted in ((ward.ada, "cancelled"), (ward.admin, other)):
        assert f"has been {status} in the meantime" in visitor.send("decide-leave", entry, status=wanted).text
    assert (Leave.objects.get().status, len(heard(ward.ada))) == (status, 1)


@pytest.mark.parametrize("way", WAYS)
def test_entered_leave_is_told_to_the_nurse_once(ward, way):
    for _again in range(2):
        assert "overlaps" not in enter(ward, way, day(1), day(3))
    (told,) = heard(ward.ada)
    assert "1 to 3 Feb 2027" in told and "approved" in told
    assert len(heard(ward.head)) == (way == "api")


@pytest.mark.parametrize("status", ["asked", "approved"])
@pytest.mark.slow
def test_a_change_is_told_with_what_it_was(ward, status):
    entry = grant_leave(ward.nurse(), day(15), day(24), status=status)
    ward.change("edit-leave", entry, last_day=day(20))
    for visitor in (ward.ada, ward.head):
        assert "Changed from “15 to 24 Feb 2027” to “15 to 20 Feb 2027”." in heard(visitor)[0]
    ward.change("edit-leave", entry, hours=30, kind=ward.ward.leave_kinds.get(name="Sickness").pk)
    (told,) = heard(ward.ada)
    assert "from “Annual leave (paid)” to “Sickness (paid)”" in told and "from “the usual hours” to “30 h”" in told
    ward.change("edit-leave", entry, note="Only a note")
    assert heard(ward.ada) == heard(ward.head) == []


def test_a_change_by_the_api_or_by_a_correction_is_told_too(ward):
    by_api(ward, day(1), day(9))
    by_api(ward, day(1), day(5))
    for visitor in (ward.ada, ward.head):
        assert "from “1 to 9 Feb 2027” to “1 to 5 Feb 2027”" in heard(visitor)[-1]
    ward.publish()
    ward.go_to(10)
    heard(ward.ada)
    ward.correct("leave", Leave.objects.get().pk, last_day=day(3))
    (told,) = heard(ward.ada)
    assert "from “1 to 5 Feb 2027” to “1 to 3 Feb 2027”" in told


@pytest.mark.parametrize("way", ["leave", "mark-absent", "import"])
def test_leave_over_a_pin_says_so(ward, way):
    pinned = Inputs(ward.period).filled({}, {"ada": {day(2): "N", day(9): "E"}})
    start_draft(ward.period, "blank", pinned, None)
    assert "Ada is pinned on 2 February in the roster" in enter(ward, way, day(1), day(3))
    assert "is pinned" not in enter(ward, way, day(4), day(5))


@pytest.mark.parametrize("way", WAYS)
def test_every_way_refuses_the_same(ward, way):
    Nurse.objects.filter(code="ada").update(joins_on=day(10), leaves_on=date(2080, 1, 1))
    assert "Is the year right?" in enter(ward, way, day(10), date(2072, 2, 12))
    assert "not on the staff on 9 Feb 2027" in enter(ward, way, day(9), day(12))
    assert "not on the staff on 2 Jan 2080" in enter(ward, way, date(2080, 1, 1), date(2080, 1, 2))
    assert "before the first" in enter(ward, way, day(12), day(11))
    assert not Leave.objects.exists()


def test_hours_must_fit_into_the_days(ward):
    assert by_api(ward, day(1), day(1), hours=900).status_code == 422 and not Leave.objects.exists()
    assert by_api(ward, day(1), day(1), hours=24).status_code == 200
    assert "24 h 30 min do not fit" in ward.edit("edit-leave", Leave.objects.get(), hours=24.5).text


@pytest.mark.parametrize(
    ("first", "last"),
    [
        (date(2026, 2, 1), day(3)),
        (date(2026, 11, 1), day(3)),
        (day(1), date(2028, 2, 1)),
        (date(2072, 2, 1), date(2072, 2, 3)),
    ],
)
def test_a_doubtful_year_is_asked_about_and_can_be_confirmed(ward, first, last):
    assert "Is the year right?" in ask(ward, first, last) and not Leave.objects.exists()
    assert "is asked for" in ask(ward, first, last, confirmed="on")
    ward.change("edit-leave", Leave.objects.get(), note="Not asked again")


def test_leave_may_run_across_a_move_between_wards(ward):
    other = set_up_ward().ward.nurses.last()
    link(ward.nurse(), other)
    Nurse.objects.filter(code="ada").update(leaves_on=day(2))
    Nurse.objects.filter(pk=other.pk).update(joins_on=day(3))
    assert "is asked for" in ask(ward, day(1), day(5))
