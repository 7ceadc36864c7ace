"""What a roster's cells say besides their shifts, from the file to the published duties and back again."""

import csv
import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from notices.models import Notice
from publishing.versions import publish_draft
from rosters.models import Adjustment, Duty, Note
from solver.io.rosters import load_roster
from tests.hours.ward import HoursWard, day
from tests.imports.steps import Preview
from tests.saving import as_csv, as_xlsx
from tests.steps import member
from wards.models import Leave, Limit, OwedKind, OwedOpening, Post, Role, Ward

ON_SITE = {"name": "On site", "code": "B", "on_call": "site", "start": "21:00", "end": "07:00", "contract_percent": 60}
ADA = ["E 08:00-13:00", "E bis 12:00", "7-12", "L+B", "L/B", "B", "", "07-11, 16-20", "E/½AL", "E + 0.5 AL am"]
BEA = ["E OP3", "E (OP3)", "E (dentist at 16:00)", "E/L", "L 3-8"]


@pytest.fixture
def ward(db, time_machine):
    made = HoursWard(time_machine, staff=("ada", "bea", "cal"))
    made.change("shift", made.shift("D"), code="L", name="Late", start="15:00", end="21:00", hours="")
    made.change("add-on-call", **ON_SITE, added_to=["L", "OFF"], min=0)
    return made


def rows_of(ada=(), bea=(), cal=("E", "L", "N")):
    rows = {"Ada": ada, "Bea": bea, "Cal": cal}
    lines = [[name, *cells, *[""] * (14 - len(cells)), *"EELLNN", *[""] * 8] for name, cells in rows.items()]
    return [["Name", *(day(number) for number in range(1, 29))], *lines]


def commented(rows, **comments):
    book, content = openpyxl.load_workbook(io.BytesIO(as_xlsx({"February": rows}))), io.BytesIO()
    for cell, text in comments.items():
        book.active[cell].comment = Comment(text, "Someone")
    book.save(content)
    return content.getvalue()


def publish(ward):
    return publish_draft(ward.fresh().drafts.in_hand().last(), ward.head.account, "", "Accepted")


def duties(visitor, period, *headings, kind="draft", until=14):
    """The lines of the download, each as one text."""
    kept = period.drafts.in_hand().last() if kind == "draft" else period.versions.last()
    content = visitor.get(visitor.url(f"{kind}-duties-csv", period, kept.number)).content.decode("utf-8-sig")
    lines = [line for line in csv.DictReader(io.StringIO(content)) if line["Date"] <= str(day(until))]
    headings = headings or ("Kind", "Code", "Times worked")
    texts = [[line["ID"], line["Date"][-2:], *(line[each] for each in headings)] for line in lines]
    return sorted(" ".join(filter(None, text)) for text in texts)


def stored():
    return [model.objects.count() for model in (Leave, Limit, Duty, Note, Post, Notice)]


def test_a_roster_keeps_all_that_its_cells_say_and_only_once(ward):
    file = commented(rows_of(ADA, BEA), B4="Someone:\nFirst day back", C1="Fire drill")
    preview = Preview(ward.admin, "roster", file, "roster.xlsx")
    kept = "3 on-calls, 5 days with own times, 2 second duties, 2 part-day leaves, 2 posts and 3 notes"
    assert f"Also kept: {kept}." in preview.report.facts and not preview.report.warnings
    guesses = {each.text for questions in preview.form.questions.values() for each in questions if each.is_guess}
    assert guesses == {"7-12", "07-11", "AL", "L/B", "E/L", "E/½AL", "07-11, 16-20", "OP3"}
    assert stored() == [0] * 6
    preview.confirm()
    once = stored()
    Preview(ward.admin, "roster", file, "roster.xlsx").confirm()
    assert stored() == once and ward.period.drafts.count() == 1
    publish(ward)
    assert {"bea 01 OP3", "bea 02 OP3"} <= set(duties(ward.head, ward.period, "Post", kind="version"))
    assert [line for line in duties(ward.head, ward.period, kind="version") if not line.startswith("cal")] == [
        "ada 01 Own times E 08:00–13:00",
        "ada 02 Own times E 07:00–12:00",
        "ada 03 Own times E 07:00–12:00",
        "ada 04 On call B 21:00–07:00",
        "ada 04 Shift L 15:00–21:00",
        "ada 05 On call B 21:00–07:00",
        "ada 05 Shift L 15:00–21:00",
        "ada 06 On call B 21:00–07:00",
        "ada 08 Own times E 07:00–11:00",
        "ada 08 Second duty 16:00–20:00",
        "ada 09 Shift E 07:00–11:00",
        "ada 10 Shift E 11:00–15:00",
        "bea 01 Shift E 07:00–15:00",
        "bea 02 Shift E 07:00–15:00",
        "bea 03 Shift E 07:00–15:00",
        "bea 04 Second duty L 15:00–21:00",
        "bea 04 Shift E 07:00–15:00",
        "bea 05 Own times L 15:00–20:00",
    ]
    assert [(note.staff, note.text, note.audience) for note in Note.objects.all()] == [
        ("cal", "First day back", "head"),
        (None, "Fire drill", "head"),
        ("bea", "dentist at 16:00", "head"),
    ]


def test_senseless_times_are_refused_by_their_cells(ward):
    refusal = Preview(
        ward.head, "roster", as_csv(rows_of(["E 13:00-08:00", "E 16:00-20:00", "E 09:00-09:00"]))
    ).refusal()
    assert 'cell B2, "E 13:00-08:00": 13:00–08:00 lasts 19 h' in refusal
    assert 'cell C2, "E 16:00-20:00": 16:00–20:00 lies outside Early' in refusal
    assert 'cell D2, "E 09:00-09:00": It cannot end as it starts' in refusal
    preview = Preview(ward.head, "roster", as_csv(rows_of(["L/N"], ["N", "E ab 06:00"])))
    assert 'cell B2, "L/N": Ada would be in two places at once: 19:30–08:00 overlaps' in preview.refusal()
    assert 'cell C3, "E ab 06:00": Bea would be in two places at once' in preview.refusal()
    assert stored() == [0] * 6


def test_what_cannot_be_kept_is_named_and_what_says_two_things_is_asked(ward):
    Note.objects.create(ward=ward.ward, nurse=ward.nurse(), date=day(3), text="Old", audience="everyone")
    preview = Preview(ward.head, "roster", as_csv(rows_of(["E+B", "½AL", "E (new)", "E/off", "N (sick)"], BEA[:2])))
    assert {field.label for field in preview.form if field.errors} == {"E/off", "N (sick)"}
    said = " ".join(preview.answer({"E/off": "Day off", "N (sick)": "Sickness"}).report.warnings)
    assert 'cell B2, "E+B": On site cannot be added' in said and 'cell C2, "½AL": Part of a day' in said
    assert 'cell D2: that day has another note already, so "new" is left out' in said
    assert "may be posts, which only an admin can add" in said
    preview.confirm()
    assert not Post.objects.exists() and {note.text for note in Note.objects.all()} == {"Old", "OP3"}


def test_a_published_period_gets_only_whole_days_of_leave_until_the_head_asks(ward):
    Preview(ward.head, "roster", as_csv(rows_of("EEE"))).confirm()
    publish(ward)
    before, file = stored(), as_csv(rows_of(["E -12", "E/L", "E/½AL", "AL"]))
    preview = Preview(ward.head, "roster", file)
    assert any("1 day with own times, 1 second duty and 1 part-day leave" in each for each in preview.report.warnings)
    preview.confirm()
    assert [(leave.first_day.day, leave.part) for leave in Leave.objects.all()] == [(4, "")]
    assert stored()[1:-1] == before[1:-1]
    Preview(ward.head, "roster", file).answer({preview.form["facts"].label: "Enter them now"}).confirm()
    assert duties(ward.head, ward.period, "Times worked", kind="version")[:4] == [
        "ada 01 07:00–12:00",
        "ada 02 07:00–15:00",
        "ada 02 15:00–21:00",
        "ada 03 07:00–11:00",
    ]
    assert ward.ada.account.notices.count() > 1 and "facts" not in Preview(ward.head, "roster", file).form.fields


def test_a_second_row_and_a_layout_by_post(ward):
    for name in ("Theatre 1", "Recovery"):
        Post.objects.create(ward=ward.ward, name=name, shifts=["E"])
    rows = rows_of(["L", "E"])
    rows.insert(2, ["", "B", "Recovery", "B"])
    Preview(ward.head, "roster", as_csv(rows)).confirm()
    found = duties(ward.head, ward.period, "Code", "Post")
    assert found[:4] == ["ada 01 B", "ada 01 L", "ada 02 E Recovery", "ada 03 B"]
    by_post = [["Shift", "Post", *rows[0][1:]], ["Early", "Theatre 1", *["Ada", "Bea"] * 14]]
    by_post += [["Early", "Recovery", *["Bea", "Ada"] * 14], ["Night", "", *["Cal"] * 28]]
    for file in (by_post, [row[1:] if row[1] else ["Night", *row[2:]] for row in by_post]):
        Preview(ward.head, "roster", as_csv(file)).confirm()
        found = duties(ward.head, ward.period, "Code", "Post", until=2)
        assert found[:4] == ["ada 01 E Theatre 1", "ada 02 E Recovery", "bea 01 E Recovery", "bea 02 E Theatre 1"]


def test_an_owed_day_keeps_its_code_if_the_ward_owes_it(ward):
    ward.change("owed-days", name="Day in lieu", code="Z", earned_by="holiday", first_day=day(1))
    OwedOpening.objects.create(kind=OwedKind.objects.get(), nurse=ward.nurse(), days=1)
    preview = Preview(ward.head, "roster", as_csv(rows_of(["Z"], cal=["E", "E", "Z"])))
    assert "Also kept: 1 owed day." in preview.report.facts
    assert ['cell D4, "Z": It is kept as a day off' in each for each in preview.report.warnings] == [True]
    preview.confirm()
    assert "ada 01 Owed day Z" in duties(ward.head, ward.period)


def test_the_workbook_gives_the_same_duties_again(ward):
    Preview(ward.admin, "roster", as_csv(rows_of(ADA, BEA))).confirm()
    publish(ward)
    ward.record("extra", 12, start="10:00", end="14:00")
    Note.objects.create(ward=ward.ward, nurse=ward.nurse("cal"), date=day(1), text="=1+1", audience="everyone")
    columns = ("Kind", "Code", "Start", "End", "Unpaid break, in minutes", "Away for part of the day")
    given = duties(ward.head, ward.period, *columns, kind="version")
    assert "ada 12 Second duty 10:00 14:00 0" in given and "ada 09 Shift E 07:00 15:00 0 second half" in given
    book = ward.head.get(ward.head.url("version-workbook", ward.period, 1)).content
    assert "dentist" not in str([list(tab.values) for tab in openpyxl.load_workbook(io.BytesIO(book))])
    before, preview = stored(), Preview(ward.head, "roster", book, "roster.xlsx")
    assert not [field.label for field in preview.form if field.errors]
    assert not preview.report.warnings and "facts" not in preview.form.fields
    preview.confirm()
    assert stored() == before and duties(ward.head, ward.period, *columns) == given

    top = member(ward.ward, "Top", Role.Kind.ADMIN)
    top.account.is_hospital_admin = True
    top.account.save()
    Preview(top, "ward", book, "Copy.xlsx").confirm()
    top.ward = Ward.objects.get(name="Copy")
    period = top.ward.periods.first()
    assert duties(top, period, *columns) == [line for line in given if "Note" not in line]
    assert duties(top, period, "Post").count("bea 01 OP3") == 1 and top.ward.notes.get().text == "=1+1"
    assert list(top.ward.shifts.filter(code="B").values_list("added_to", "contract_percent")) == [(["L", "OFF"], 60)]


def test_the_command_reads_a_workbook_that_has_a_list_of_duties(ward):
    rows = [row[:1] + [cell or "E" for cell in row[1:]] for row in rows_of(ADA[:4])]
    Preview(ward.head, "roster", as_csv(rows)).confirm()
    version = publish(ward)
    book = ward.head.get(ward.head.url("version-workbook", ward.period, 1)).content
    assert openpyxl.load_workbook(io.BytesIO(book)).sheetnames == ["Roster", "Goals", "Duties"]
    assert load_roster(version.case, book) == {staff: tuple(row) for staff, row in version.roster.items()}


def test_a_call_out_and_part_of_a_day_are_given_out_and_a_call_out_is_no_second_duty(ward):
    Preview(ward.head, "roster", as_csv(rows_of(["E, 18-20", "E/½AL"]))).confirm()
    publish(ward)
    Adjustment.objects.update(kind=Adjustment.Kind.CALL_OUT)
    assert "ada 01 Call-out 18:00–20:00" in duties(ward.head, ward.period, kind="version")
    paper = ward.head.get(ward.head.url("version-printout", ward.period, 1)).text
    assert "18:00–20:00 (Call-out): Ada" in paper and "07:00–11:00 LV: Ada" in paper
    book = ward.head.get(ward.head.url("version-workbook", ward.period, 1)).content
    Duty.objects.filter(is_extra=True).delete()
    [warning] = Preview(ward.head, "roster", book, "roster.xlsx").report.warnings
    assert warning.startswith('tab "Duties", row 6: a call-out is not imported')
