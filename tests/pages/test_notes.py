"""Notes on a cell and on a day: who reads them, and what they outlast."""

from io import BytesIO

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from audit.anonymising import Plan, anonymise
from audit.leavers import Leaver
from rosters.models import Stamp
from tests.changes.calls.conftest import HARD, WEEK, CallingWard
from tests.filling import open_form
from tests.pages.test_today import IN_CHARGE
from tests.racing import all_rows
from tests.small_ward import day
from tests.steps import member
from wards.calendar.periods import open_period
from wards.models import Person

pytestmark = pytest.mark.slow


@pytest.fixture
def rowan(db, time_machine):
    ward = CallingWard(time_machine, WEEK, [*HARD, IN_CHARGE], {"cal": ["Sister"], "dev": ["Sister"]})
    ward.it_is(2, 5, 30)
    return ward


def write(ward, staff, number, text, audience="everyone", **more):
    url = f"{ward.head.url('note', day(number))}?staff={staff}"
    return ward.head.post(url, {"text": text, "audience": audience, **more})


def told(visitor):
    return [notice.wordings["en-gb"][1] for notice in visitor.account.notices.filter(about="note_written")]


def test_each_reader_gets_their_own_notes_whatever_becomes_of_the_roster(rowan):
    ann, cal = rowan.as_nurse("ann"), rowan.as_nurse("cal")
    rowan.head.send("charge-takes-calls", allowed="yes")
    stamps = list(Stamp.objects.values())
    write(rowan, "ann", 2, "Teaches\r\nstudents")
    write(rowan, "", 2, "=Fire drill")
    write(rowan, "bea", 2, "Probation", "head")
    write(rowan, "", 3, "Inspection", "head")
    assert list(Stamp.objects.values()) == stamps
    assert (told(ann), told(cal)) == (["Teaches students"], [])
    rowan.publish(rowan.period, WEEK | {"ann": "DDD....", "eve": "...D..."})
    rowan.sick("ann", 2)

    def seen(text):
        return [word for word in ("Teaches students", "Fire drill", "Probation", "Inspection") if word in text]

    for page in (rowan.head.read("today"), rowan.head.read("period", rowan.period), rowan.head.read("trail")):
        assert len(seen(page)) == 4
    pdf = PdfReader(BytesIO(ann.get(ann.url("published-pdf", rowan.period)).content)).pages[0].extract_text()
    for page in (
        *(ann.read("my-shifts"), ann.read("my-day", day(2)), cal.read("ward-roster"), cal.read("today")),
        *(rowan.head.read("print-day", day(2)), rowan.head.read("published-printout", rowan.period), pdf),
    ):
        assert seen(page) == ["Teaches students", "Fire drill"]
    assert "2) Tue 2 Jun, Ann: Teaches students" in pdf
    assert seen(cal.read("my-shifts")) == ["Fire drill"]
    workbook = rowan.head.get(rowan.head.url("version-workbook", rowan.period, 2)).content
    cells = [cell for row in load_workbook(BytesIO(workbook)).worksheets[0] for cell in row if cell.comment]
    assert {cell.coordinate: cell.comment.text for cell in cells} == {"D4": "=Fire drill", "D6": "Teaches students"}

    write(rowan, "ann", 2, "Teaches students", "head")
    assert (told(ann), seen(ann.read("my-shifts"))) == ([], ["Fire drill"])


def test_a_note_waits_for_its_period_to_be_published_and_reaches_a_guest(rowan):
    ann, later = rowan.as_nurse("ann"), open_period(rowan.ward, day(8), None)
    write(rowan, "ann", 9, "Course")
    assert told(ann) == [] and "Course" not in rowan.head.read("print-day", day(9))
    rowan.publish(later, WEEK)
    assert "Course" in ann.read("my-day", day(9))

    guest, kit = rowan.on_the_bank("Kit"), member(rowan.ward, "kit")
    Person.objects.filter(pk=guest.person_id).update(account=kit.account)
    write(rowan, guest.code, 3, "Side door")
    write(rowan, guest.code, 4, "Slow", "head")
    page = kit.get(reverse("own-shifts")).text
    assert told(kit) == ["Side door"] and "Side door" in page and "Slow" not in page


def test_the_form_has_a_limit_and_removes_only_what_it_showed(rowan):
    url = rowan.head.url("note", day(2))
    assert open_form(rowan.head, url).values["audience"] == ["head"]
    assert "at most 150 characters" in write(rowan, "", 2, "x" * 151).text
    assert write(rowan, "nobody", 2, "Audit").status_code == 404
    assert rowan.head.get(url, {"next": "//elsewhere.invalid/"}).context["back"] == rowan.head.url("today")
    write(rowan, "", 2, "Audit")
    earlier = open_form(rowan.head, url)
    write(rowan, "", 2, "Audit at ten")
    assert "is now “Audit at ten”" in rowan.head.post(url, earlier.filled() | {"remove": "yes"}).text
    removal = open_form(rowan.head, url).filled() | {"remove": "yes"}
    assert [rowan.head.post(url, removal).status_code for _click in range(2)] == [302, 302]
    assert not rowan.ward.notes.exists()


def test_many_footnotes_get_a_page_of_their_own(rowan):
    for staff in ("ann", "bea"):
        for number in range(1, 8):
            rowan.ward.notes.create(nurse=rowan.nurses[staff], date=day(number), text="Course", audience="everyone")
    grid, footnotes = rowan.head.get(rowan.head.url("published-printout", rowan.period)).context["paper"].pages
    assert (grid.lines[-6].marks[6].footnote, grid.footnotes) == ("14", ())
    assert footnotes.footnotes[-1] == "14) Sun 7 Jun, Bea: Course"


def test_a_leaver_s_notes_go_and_others_that_name_them_are_listed(rowan):
    gus, admin = rowan.nurses["gus"], member(rowan.ward, "Admin", "admin").account
    gus.name, gus.leaves_on = "Gus Okonkwo", day(1)
    gus.save()
    write(rowan, "gus", 1, "Grievance", "head")
    write(rowan, "", 1, "Cake for Okonkwo")
    write(rowan, "ann", 1, "Mentors Gus Okonkwo", "head")
    write(rowan, "ann", 1, "", "head")
    plan = Plan(Leaver.of(gus), admin)
    assert {each.text for each in plan.texts} == {"Cake for Okonkwo", "Mentors Gus Okonkwo"}
    placeholder = anonymise(plan, [each.key for each in plan.texts])
    assert [note.text for note in rowan.ward.notes.all()] == [f"Cake for {placeholder}"]
    rows = all_rows() | {"django_session": None}
    assert [table for table in rows if "Okonkwo" in str(rows[table]) or "Grievance" in str(rows[table])] == []
