"""Call-outs, from the nurse's phone to the payroll."""

import html
import re
from datetime import UTC, date, datetime, time
from io import BytesIO

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from changes.attention.items import Concern
from changes.attention.listing import attention_for
from changes.sharing import loans
from core.language import hours_in_words
from rosters.models import CallOut, Duty
from tests.filling import forms_in, open_form
from tests.hospital_wide.test_api import System
from tests.hours.test_on_call import AT_HOME, ON_SITE, publish
from tests.hours.ward import MONDAY, SHIFTS, day
from tests.solver.cases import make_case
from tests.steps import member
from wards.calendar.periods import open_period
from wards.models import Loan, Ward
from wards.people.memberships import link
from wards.setup.creating import create_ward

REST = {"kind": "rest", "name": "Rest", "min_hours": 11}
FIGURES = ("Working time", "Hours worked", "Night", "Call-outs, hours")


def with_on_call(made):
    made.change("shift", made.shift("E"), code="F", name="Früh", start="07:15", end="15:27", hours="7.7")
    made.change("add-on-call", **AT_HOME, added_to=["F", "OFF"], min=0)
    return made


@pytest.fixture
def ward(ward_of):
    return with_on_call(ward_of(REST))


def at(ward, number, clock):
    """Moves to that time on the ward's clock, and clears the notices so far."""
    ward.go_to(number)
    when = day(number) if isinstance(number, int) else number
    ward.clock.move_to(datetime.combine(when, time.fromisoformat(clock), ward.ward.zone).astimezone(UTC), tick=True)
    told(ward.head), told(ward.ada)


def plain(text):
    return " ".join(html.unescape(text).replace("\u202f", " ").split())


def told(visitor):
    said = " ".join(f"{each.title} {each.body}" for each in visitor.account.notices.all())
    visitor.account.notices.all().delete()
    return plain(said)


def own_url(**which):
    return reverse("own-call-outs", args=[Duty.objects.get(is_added=True, **which).pk])


def log(ward, start, end, by=None, url=None, **more):
    answer = (by or ward.ada).post(url or own_url(), {"start": start, "end": end, **more}, follow=True)
    return plain(answer.text)


def decide(ward, status="confirmed", **more):
    return plain(ward.head.send("decide-call-out", CallOut.objects.latest("pk"), status=status, **more).text)


def follows(shift, hours):
    return plain(f"The next {shift} follows {hours_in_words(hours)} later")


def host_ward(*rules, name="Host"):
    host = Ward(name=name)
    staff = [{"id": "ada"}, {"id": "bea"}]
    create_ward(host, make_case(*rules, staff=staff, shifts=SHIFTS, days=28, start=str(MONDAY)), 37.5)
    host.period_weeks = 4
    host.save()
    return host, open_period(host, MONDAY, None), member(host, f"{name}'s head", "head")


def test_called_out_from_two_to_four_before_an_early_shift(ward):
    publish(ward, ada="F+R F")
    at(ward, 2, "04:01")
    assert own_url() in ward.ada.read("my-shifts")
    buttons = forms_in(ward.ada.get(own_url()).text, own_url())
    (one_tap,) = (form for form in buttons if form.values.get("start") == ["02:00"])
    page = plain(ward.ada.post(one_tap.url, one_tap.values, follow=True).text)
    assert follows("Früh", 3.25) in page and follows("Früh", 3.25) in told(ward.head)
    assert ward.paid(*FIGURES) == (15.4, 15.4, 0, 0)

    today = ward.head.url("today")
    assert follows("Früh", 3.25) in plain(ward.head.get(today).text)
    url = ward.head.url("decide-call-out", CallOut.objects.get())
    assert open_form(ward.head, url, ["status"], today).send(ward.head, status="confirmed").url == today
    assert "02:00–04:00 is confirmed" in told(ward.ada)
    assert ward.paid(*FIGURES, "On call, hours") == (9.7 + 7.7, 9.7 + 7.7, 2, 2, 15.75)
    assert follows("Früh", 3.25) in plain(ward.head.get(today).text)  # until the head has seen to it
    publish(ward, ada="F+R")
    assert ward.paid(*FIGURES) == (9.7, 9.7, 2, 2)
    assert "The next Früh" not in ward.head.get(today).text


def test_the_warning_follows_the_last_call_out_and_leads_to_the_shift(ward):
    publish(ward, ada="F+R F")
    at(ward, 2, "04:10")
    log(ward, "21:00", "22:00")
    log(ward, "23:00", "01:00")
    decide(ward)
    page = html.unescape(ward.head.read("today"))
    assert page.count("The next Früh") == 1
    url = re.search(r'href="([^"]*)">\s*Change the shift', page)[1]
    assert "Remove" not in ward.head.get(url).text
    (form, *_others) = (each for each in forms_in(ward.head.get(url).text, url) if "/times/" in each.url)
    assert form.send(ward.head, start="12:00").url == ward.head.url("today")
    assert "The next Früh" not in ward.head.read("today")


def test_the_statement_the_workbook_and_the_api_name_it(ward):
    version = publish(ward, ada="F+R")
    at(ward, 2, "09:00")
    log(ward, "02:00", "04:00", reason="=<b>Section</b>")
    assert "rest" not in told(ward.head)
    assert "=&lt;b&gt;Section" in ward.head.read("today")
    decide(ward)
    assert "Call-out: =&lt;b&gt;Section" in ward.ada.read("hours-account", ward.period, ward.nurse())
    book = load_workbook(BytesIO(ward.head.get(ward.head.url("version-workbook", ward.period, version.number)).content))
    assert any("Call-out, 02:00–04:00" in str(cell) for row in book.worksheets[0].values for cell in row)
    system, span = System(ward), f"?from={day(1)}&to={day(2)}"
    duties = [(each["is_call_out"], each["hours"]) for each in system.items(f"shifts{span}")]
    assert duties == [(False, 7.7), (False, 0), (True, 2)]
    assert [(each["on_call"], each["called_out"]) for each in system.items(f"hours{span}")] == [(15.75, 2), (0, 0)]


def test_several_in_a_night_are_corrected_and_withdrawn_until_they_are_confirmed(ward):
    publish(ward, ada="F+R")
    at(ward, 2, "10:00")
    for start, end in (("23:30", "00:30"), ("05:00", "06:00"), ("05:00", "06:00")):
        log(ward, start, end)
    first, second = CallOut.objects.all()
    assert (first.date, second.date, told(ward.head).count("was called out")) == (day(1), day(2), 2)
    mine, other = (reverse("own-call-out", args=[each.pk]) for each in (second, first))
    ward.ada.post(other, {"status": "withdrawn"})
    assert "withdraws" in told(ward.head)
    stale = [open_form(ward.ada, mine, ["end"]), open_form(ward.head, second.get_absolute_url())]
    log(ward, "05:00", "06:30", url=mine)
    for visitor, form in zip((ward.ada, ward.head), stale, strict=True):
        assert "changed after you opened the page, and is now" in form.send(visitor, reason="A bleed").text
    assert "changed after you opened" in decide(ward, seen=second.seen)
    decide(ward)
    assert "Only the head of ward" in log(ward, "04:00", "06:30", url=mine, status="withdrawn")
    assert ward.paid("Call-outs, hours") == 1.5

    duty = CallOut.objects.last().entry.duty_id
    open_form(ward.head, second.get_absolute_url()).send(ward.head, start="02:00", end="03:30")
    assert ward.paid("Call-outs, hours", "Night") == (1.5, 1.5) and CallOut.objects.last().entry.duty_id == duty
    assert "Before: Tue 2 Feb, 05:00–06:30" in told(ward.ada)
    ward.head.send("remove-adjustment", ward.period, ward.nurse().adjustments.get())
    assert "is declined" in told(ward.ada) and ward.paid("Hours worked", "Call-outs, hours") == (7.7, 0)


def test_each_refusal_names_its_cause(ward):
    publish(ward, ada="F+R F")
    at(ward, 2, "05:00")
    log(ward, "22:00", "23:00")
    assert "outside the on-call, which is from 15:30 to 07:15" in log(ward, "15:00", "16:00")
    assert "Tue 2 Feb, 06:00 is still to come" in log(ward, "04:00", "06:00")
    assert "cannot end as it starts" in log(ward, "04:00", "04:00")
    assert "overlaps the call-out of Mon 1 Feb, 22:00–23:00" in log(ward, "22:30", "01:00")
    at(ward, 2, "09:00")
    assert "overlaps a duty on Hours ward. Tue 2 Feb: Früh" in log(ward, "06:00", "07:45", confirmed="on")
    publish(ward, ada="F+R")
    assert "runs past the on-call" in log(ward, "06:00", "07:45")
    assert CallOut.objects.count() == 1
    assert "06:00–07:45 is logged" in log(ward, "06:00", "07:45", confirmed="on")
    assert "is confirmed" in decide(ward)
    colleague = member(ward.ward, "bea", nurse=ward.nurse("bea"))
    for url in (own_url(), reverse("own-call-out", args=[CallOut.objects.first().pk])):
        assert "You have no such" in log(ward, "20:00", "21:00", colleague, url, status="withdrawn")
    assert [each.status for each in CallOut.objects.all()] == ["logged", "confirmed"]


def test_on_call_on_site_takes_none_and_is_in_no_band_of_pay(ward):
    ward.change("add-on-call", **ON_SITE, added_to=["F", "OFF"], min=0)
    publish(ward, ada=". . . . . F+B")
    at(ward, 7, "05:00")
    assert "Log a call-out" not in ward.ada.read("my-shifts")
    assert "counts as a whole" in log(ward, "02:00", "04:00")
    assert ward.paid("Weekend", "Weekend night", "On call, counted", "Hours worked") == (7.7, 0, 6.75, 14.45)


def test_a_head_enters_one_for_someone_without_an_account_and_their_own_counts_at_once(ward):
    publish(ward, ada=".+R", bea="F+R F")
    at(ward, 2, "06:00")
    url = ward.head.url("enter-call-out", Duty.objects.get(is_added=True, nurse__code="bea"))
    assert url in ward.head.read("call-outs")
    assert follows("Früh", 3.25) in log(ward, "02:00", "04:00", ward.head, url)
    ward.ward.access_levels.create(account=ward.ada.account, kind="head")
    log(ward, "20:00", "21:00", url=own_url(nurse__code="ada"))
    assert [row["Call-outs, hours"] for row in ward.payroll().values()] == [1, 2]


def test_sickness_takes_the_rest_of_the_on_call_and_leaves_what_was_worked(ward):
    publish(ward, ada="F+R F")
    at(ward, 3, "09:00")
    log(ward, "01:00", "02:00")
    decide(ward)
    sickness = ward.away(2, 2, "Sickness")
    assert ward.paid("Hours worked", "Credited", "Paid leave, days") == (8.7, 7.7, 1)
    log(ward, "04:00", "05:00")
    sickness.begins_at = datetime.combine(day(2), time(3), UTC)
    sickness.save()
    assert "during an absence, which began at 03:00" in decide(ward)
    assert "during an absence" in log(ward, "02:30", "03:30")
    assert ward.paid("Call-outs, hours") == 1


def test_leave_on_the_next_day_keeps_its_hours_and_so_does_the_call_out(ward):
    ward.away(2, 2)
    publish(ward, ada="F+R LEAVE")
    credited = ward.paid("Credited")
    at(ward, 2, "05:00")
    log(ward, "02:00", "04:00")
    decide(ward)
    assert ward.paid("Hours worked", "Credited") == (9.7, credited) and credited
    assert publish(ward, ada="F+R LEAVE", bea=". . . F").roster["ada"][1] == "LEAVE"
    assert ward.paid("Hours worked", "Credited") == (9.7, credited)


def test_the_last_night_of_a_period_and_a_closing(ward):
    publish(ward, ada=". " * 27 + "F+R")
    at(ward, 29, "09:00")
    log(ward, "02:00", "04:00")
    assert "Mon 1 Mar, which no published roster has yet" in decide(ward)
    publish(ward, following := ward.next_period())
    decide(ward)
    assert own_url() in ward.ada.read("my-shifts")
    log(ward, "21:00", "22:30")
    warning = "not in these hours: Ada (Sun 28 Feb, 21:00–22:30)"
    assert warning in plain(ward.head.read("version-hours", ward.period, 1))
    assert warning in plain(ward.head.send("close-period", ward.period).text)
    assert "will appear in the next" in decide(ward)
    assert ward.paid(*FIGURES) == (7.7, 7.7, 0, 0)
    assert ward.paid(*FIGURES, "Weekend", period=following) == (3.5, 3.5, 2, 3.5, 1.5)
    assert "Correction to Sun 28 Feb" in plain(ward.ada.read("hours-account", following, ward.nurse()))


@pytest.mark.parametrize(("monday", "hours"), [(date(2027, 3, 22), 2), (date(2027, 10, 25), 4)])
def test_it_goes_by_the_real_clock_when_the_clocks_change(ward_of, monday, hours):
    ward = with_on_call(ward_of(REST, start=monday, time_zone="Europe/Berlin"))
    publish(ward, ada=". . . . . .+R F")
    at(ward, ward.period.dates[6], "05:00")
    if hours == 2:
        assert "there was no 02:30" in log(ward, "02:30", "04:00")
    assert follows("Früh", 3.25) in log(ward, "01:00", "04:00")
    decide(ward)
    assert ward.paid("Call-outs, hours", "Weekend night") == (hours, hours)


def test_an_on_call_that_goes_to_someone_else_leaves_what_is_confirmed(ward):
    publish(ward, ada="F+R")
    at(ward, 2, "09:00")
    url = own_url()
    log(ward, "20:00", "21:00")
    decide(ward)
    log(ward, "02:00", "04:00")
    publish(ward, ada="F", bea=".+R")
    assert ward.paid("Call-outs, hours", "On call, hours") == (1, 0)
    assert "no longer has you on call" in log(ward, "05:00", "06:00", url=url)
    assert "no longer has them on call" in decide(ward)
    log(ward, "02:00", "04:00", ward.head, CallOut.objects.last().get_absolute_url(), confirmed="on")
    assert ward.paid("Call-outs, hours") == 3


def test_an_on_call_can_be_put_back_under_its_call_out(ward):
    publish(ward, ada="F+R")
    at(ward, 2, "05:00")
    log(ward, "02:00", "04:00")
    decide(ward)
    publish(ward, ada="F")
    publish(ward, ada="F+R")
    assert ward.paid("On call, hours", "Call-outs, hours") == (15.75, 2)


def test_the_next_shift_may_be_on_another_ward_with_its_own_rule(ward_of):
    ward = with_on_call(ward_of(REST | {"except_who": ["ada"]}))
    host, period, their_head = host_ward(REST | {"min_hours": 9})
    link(ward.nurse(), host.nurses.get(code="ada"))
    publish(ward, ada=".+R F . .+R")
    publish(ward, period, ada=". . . . D")
    at(ward, 5, "05:00")
    assert "The next" not in log(ward, "02:00", "04:00", url=own_url(date=day(1)))
    assert follows("Long day (Host)", 3.5) in log(ward, "02:00", "04:00", url=own_url(date=day(4)))
    assert follows("Long day (Host)", 3.5) in told(ward.head) and plain(hours_in_words(9)) in told(their_head)


def test_a_guest_logs_one_and_their_own_ward_gets_the_hours(ward):
    home, period, their_head = host_ward()
    zoe = home.nurses.get(code="bea")
    publish(ward, period)
    loan = Loan.objects.create(nurse=zoe, ward=ward.ward, first_day=day(1), last_day=day(1))
    loans.accept(loan, ward.head.account, [], None)
    guest = Loan.objects.get().guest
    publish(ward, **{guest.code: "F+R"})
    at(ward, 2, "05:00")
    visitor = member(home, "zoe", nurse=zoe)
    assert own_url() in visitor.read("my-shifts")
    log(ward, "02:00", "04:00", visitor)
    decide(ward)
    assert ward.paid("Borrowed", "Call-outs, hours", staff=guest.code) == (9.7, 2)
    ward.head = their_head
    their_head.force_login(their_head.account)
    assert ward.paid("On other wards", period=period, staff="bea") == 9.7


def test_an_on_call_at_home_with_working_time_is_no_clash_with_its_call_out(ward):
    ward.change("add-on-call", **AT_HOME | {"name": "Sunday", "code": "W", "start": "07:15"}, working_percent=10, min=0)
    publish(ward, ada="W")
    at(ward, 2, "05:00")
    log(ward, "02:00", "04:00", url=reverse("own-call-outs", args=[Duty.objects.get().pk]))
    decide(ward)
    assert ward.paid(*FIGURES[1:], "On call, hours") == (2, 2, 2, 24)
    assert [item.text for item in attention_for(ward.ward) if item.kind in (Concern.CLASH, Concern.BREACH)] == []


def test_the_printout_has_a_long_cell_on_two_lines(ward):
    ward.change("shift", ward.shift("R"), code="OC")
    version = publish(ward, ada="F+OC")
    assert ">F<br>+OC<" in ward.head.get(ward.head.url("version-printout", ward.period, version.number)).text
    pdf = PdfReader(BytesIO(ward.head.get(ward.head.url("version-pdf", ward.period, version.number)).getvalue()))
    assert "F +OC" in pdf.pages[0].extract_text()


def test_a_ward_without_on_call_sees_none_of_it(ward_of):
    ward = ward_of()
    ward.publish(ada="E")
    ward.go_to(2)
    pages = [ward.ada.read("my-shifts"), ward.head.read("leave"), ward.head.read("version-hours", ward.period, 1)]
    pages.append(ward.head.read("hours-account", ward.period, ward.nurse()))
    assert not any("all-out" in page for page in pages)
