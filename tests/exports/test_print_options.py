"""The choices on the print page: colour, counts of shifts, and no hours."""

import io
import re
from datetime import date
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from pypdf import PdfReader

from exports.editions import Edition
from exports.pen import COLOURS
from exports.printout import PrintOptions, Printout, dealt_under_headings
from tests.exports.conftest import fetch, texts, ward_with
from tests.exports.test_paper import words_of
from tests.small_ward import day
from tests.solver.cases import SHIFTS
from tests.steps import grant_leave

pytestmark = pytest.mark.django_db


def fills(pdf):
    """The colours on the first page that are not greys."""
    steps = PdfReader(io.BytesIO(pdf.content)).pages[0].get_contents().operations
    found = {bytes(round(255 * part) for part in parts) for parts, operator in steps if operator == b"rg"}
    return {colour.hex() for colour in found if len(set(colour)) > 1}


def test_the_page_and_the_pdf_have_the_grids_colours():
    for sheet, prefix in (("grid", ""), ("print-paper", "in-")):
        css = Path(finders.find(f"css/{sheet}.css")).read_text()
        assert dict(re.findall(rf"\.{prefix}(c\d|night) {{\s+background\S* #(\w+)", css)) == COLOURS


def test_the_choices_carry_from_the_page_to_the_pdf(small):
    small.publish()
    extra = {"kind": "extra", "date": day(1), "shift": small.ward.shifts.get(code="N").pk, "reason": "Busy"}
    small.head.send("adjust-hours", small.period, small.nurses["ann"], confirmed="on", **extra)
    grant_leave(small.nurses["ann"], day(4), day(4), "Sickness")
    page = fetch(small.head, "version-printout", small.period, 1, colour="on", counts="on", no_hours="on")
    pdf = small.head.get(page.context["pdf"])
    for text in (words_of(page), *texts(pdf)):
        assert "7 Sun D N Nights" in text and "Ann D+N D D LV · · · 3 1 1 0 Bea" in text and "Hours" not in text
    assert fills(pdf) >= {COLOURS["c0"], COLOURS["night"]} and 'class="shift in-c0"' in page.text
    assert fills(fetch(small.head, "version-pdf", small.period, 1)) == set()
    assert "in-c0" not in fetch(small.head, "version-printout", small.period, 1).text


def test_a_nurse_gets_no_hours_and_no_colour_for_a_reason(small):
    small.publish()
    grant_leave(small.nurses["ann"], day(1), day(1), "Sickness")
    grant_leave(small.nurses["ann"], day(2), day(2), "Annual leave")
    page = fetch(small.bea, "published-printout", small.period, colour="on", counts="on", no_hours="")
    sick, on_leave, *_others = page.context["paper"].pages[0].lines[0].marks
    assert sick == on_leave and not sick.colour and "Leave out hours" not in page.text
    for text in (words_of(page), *texts(small.bea.get(page.context["pdf"]))):
        assert "Ann LV LV D D · · · 2 0 0 Bea" in text and "Hours" not in text


@pytest.mark.parametrize(("codes", "no_hours", "pages"), [(10, "", 1), (11, "", 2), (12, "on", 1)])
def test_counts_stand_beside_a_month_until_they_have_no_room(codes, no_hours, pages):
    shifts = [SHIFTS[0] | {"code": f"S{number}", "name": f"Shift {number}"} for number in range(codes + 1)]
    ward = ward_with({"ann": [f"S{when % codes}" for when in range(31)]}, shifts=shifts)
    ward.publish()
    printed = texts(fetch(ward.head, "version-pdf", ward.period, 1, counts="on", no_hours=no_hours))
    counts = " ".join(str(len(range(first, 31, codes))) for first in range(codes))
    assert len(printed) == pages and f" {counts} " in printed[-1] and f"S{codes}" not in printed[-1]


def test_everyone_stands_under_their_role_on_every_page():
    ward = ward_with({f"n{number:02}": ["D"] for number in range(30)})
    ward.ward.staff_roles = ["RN", "HCA"]
    ward.ward.save()
    ward.ward.nurses.update(groups=["HCA"])
    ward.ward.nurses.filter(code__lt="n14").update(groups=["RN"])
    ward.publish()
    lines = list(Printout(Edition(ward.period.versions.get()), PrintOptions(has_counts=True), bool).people())
    first, second = dealt_under_headings(lines)
    assert (first[0].name, first[-1].name, second[0].name, second[1].name) == ("RN", "N13", "HCA", "N14")
    text = words_of(fetch(ward.head, "version-printout", ward.period, 1, counts="on"))
    assert "RN N00 D 1 8:00" in text and "HCA N14 D 1 8:00" in text


def test_the_paper_has_roles_beside_names_and_marks_a_new_month():
    ward = ward_with({"ann": ["D", "D"], "bea": ["D", "D"]}, start=date(2027, 1, 31))
    ward.ward.staff_roles, ward.ward.teams = ["RN", "Aide"], ["Red"]
    ward.ward.save()
    for code, role in (("ann", "RN"), ("bea", "Aide")):
        ward.ward.nurses.filter(code=code).update(groups=[role, "Red"])
        ward.ward.rules.create(
            kind="cover", name=role, definition={"of": ["D"], "who": [role], "roles": [role], "min": 1}
        )
    ward.publish()
    page = words_of(fetch(ward.head, "version-printout", ward.period, 1))
    (pdf,) = texts(fetch(ward.head, "version-pdf", ward.period, 1))
    assert "31 Sun 1 Feb" in page and "Ann RN D D" in page and "Bea Aide D D" in page
    assert "31 Sun 1 Feb" in pdf and "Ann RN D D" in pdf and "Bea Aide D D" in pdf
