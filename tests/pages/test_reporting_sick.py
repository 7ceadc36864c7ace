from datetime import timedelta

import pytest

from tests.changes.calls.conftest import HARD, WEEK, CallingWard
from tests.filling import forms_in, open_form
from tests.small_ward import day
from tests.steps import member

IN_CHARGE = {"kind": "cover", "name": "In charge", "of": ["N"], "min": 1, "who": ["Sister"], "in_charge": True}


@pytest.fixture
def rowan(db, time_machine):
    ward = CallingWard(time_machine, WEEK, [*HARD, IN_CHARGE], {"cal": ["Sister"], "dev": ["Sister"]})
    ward.it_is(2, 5, 30)
    return ward


def test_a_nurse_reports_sick_for_today_with_one_button(cast):
    nurse, url = cast.nurse, cast.nurse.url("report-sick")
    annual = cast.ward.leave_kinds.filter(is_planned=True).first()
    assert open_form(nurse, url).send(nurse, kind=annual.pk).context["form"].errors.keys() == {"kind"}
    for _twice in range(2):
        assert "is reported" in nurse.get(open_form(nurse, url).send(nurse).url).text
    entry, today = cast.nurses[1].leave.get(), cast.ward.today
    assert (entry.kind.name, entry.first_day, entry.last_day, entry.status) == ("Sickness", today, today, "asked")
    assert "reports absent" in cast.head.account.notices.get().title


def test_a_ward_with_no_kind_of_leave_for_sickness_asks_for_a_call(cast):
    cast.ward.leave_kinds.filter(is_planned=False).delete()
    page = cast.nurse.read("report-sick")
    assert "Ring the ward" in page and "Tell the ward" not in page


def test_an_empty_last_day_is_the_first(cast):
    nurse, tomorrow = cast.nurse, cast.ward.today + timedelta(1)
    open_form(nurse, nurse.url("report-sick")).send(nurse, first_day=tomorrow)
    assert cast.nurses[1].leave.values_list("first_day", "last_day").get() == (tomorrow, tomorrow)


@pytest.mark.slow
def test_one_tap_reports_the_next_shift_and_the_ward_can_be_rung(rowan):
    admin = member(rowan.ward, "Admin", "admin")
    settings = open_form(admin, admin.url("settings"))
    assert "from 6 to 15 digits" in settings.send(admin, phone="12").text
    settings.send(admin, phone="020 7946 0123")
    rowan.it_is(1, 16)
    ann = rowan.as_nurse("ann")
    page = ann.read("report-sick")
    assert "Tue 2 Jun: Day, 07:00–15:00" in page and 'href="tel:02079460123"' in page
    assert '<button name="last_day" value="2099-06-02">' in page
    tap = next(form for form in forms_in(page, ann.url("report-sick")) if "first_day" in form.values)
    page = ann.post(tap.url, tap.filled() | {"last_day": day(2)}, follow=True).text
    assert "The ward’s number is 020 7946 0123." in page and 'href="tel:02079460123"' in page
    report = rowan.nurses["ann"].leave.get()
    assert (report.kind.name, report.first_day, report.last_day, report.begins_at) == ("Sickness", day(2), day(2), None)
    assert rowan.head.account.notices.get(about="leave_asked").path == rowan.head.url("today")
    rowan.head.send("decide-leave", report, status="approved")
    told = ann.account.notices.get(about="leave_decided")
    assert (told.title, told.body) == ("Rowan: you are marked away for 2 Jun 2099", "")


@pytest.mark.slow
def test_a_call_that_the_nurse_in_charge_takes_is_one_notice_to_the_head(rowan):
    rowan.ward.charge_takes_calls = True
    rowan.ward.save()
    cal, notices = rowan.as_nurse("cal"), rowan.head.account.notices
    notices.all().delete()
    rowan.sick("ann", 2, by=cal)
    told = notices.get()
    assert (told.title, told.path) == ("Rowan: Ann is away for 2 Jun 2099", rowan.head.url("today"))
    assert told.body == "Entered by cal.\nTaken off: Tue 2 Jun: Day, 07:00–15:00\nAny gap is listed under Today."
    notices.all().delete()
    rowan.sick("ann", 2, until=3, by=cal)
    assert "Taken off: Wed 3 Jun: Day, 07:00–15:00" in notices.get().body
