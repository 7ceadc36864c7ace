"""Rosters and sheets, into a ward that exists."""

import io

import openpyxl
import pytest

from preferences.sheets import own_scores
from tests.imports.steps import Preview
from tests.saving import as_csv, as_xlsx, saved
from tests.small_ward import WEEK, day
from tests.steps import grant_leave, set_score
from wards.models import Leave


def chart(first=1, **rows):
    rows = {key: row for key, row in (WEEK | rows).items() if row}
    dates = [day(first + number) for number in range(max(map(len, rows.values())))]
    return as_csv([["Name", *dates], *([key.title(), *(code.strip(".") for code in row)] for key, row in rows.items())])


@pytest.mark.slow
def test_a_roster_becomes_a_draft_with_its_leave_and_only_once(small):
    file = chart(ann="DDddUU.", dev="", devi="...NNNN", guest="D......")
    preview = Preview(small.head, "roster", file)
    assert set(preview.form.errors) == {preview.field(label).name for label in ("U", "Devi", "Guest")}
    preview.answer({"U": "Study", "Devi": "Dev", "Guest": "No one"})
    assert "4 people and 7 days make 28 cells: 14 shifts, 12 off, 2 away." in preview.report.facts
    assert not small.period.drafts.exists() and not Leave.objects.exists() and not small.ward.code_meanings.exists()
    preview.confirm()
    Preview(small.head, "roster", file).confirm()
    assert small.drafted() == WEEK | {"ann": "DDDDLL."}
    assert small.period.drafts.count() == 1
    assert list(Leave.objects.values_list("kind__name", "first_day", "last_day")) == [("Study leave", day(5), day(6))]


def test_what_the_draft_cannot_take_is_said(small):
    grant_leave(small.nurses["ann"], day(2), day(3))
    assert Preview(small.head, "roster", chart(bea="")).report.warnings == [
        "The file has no row for Bea, who will have no shifts.",
        "Ann is on leave or not on the staff on 2 to 3 June, so the file's shifts there are not taken.",
    ]


def test_a_check_shows_the_breaches_and_stores_nothing(small):
    preview = Preview(small.head, "roster", chart(cal="NNND...")).answer({"Use it": "Only to check"})
    assert [(each.rule, each.staff) for each in preview.page.context["score"].hard] == [("Rest", "cal")]
    assert "Rest: Cal" in preview.page.text and 'name="confirm"' not in preview.page.text
    assert preview.refusal() == "" and not small.period.drafts.exists()


def test_a_roster_becomes_the_history(small):
    Preview(small.head, "roster", chart(first=-6)).answer({"Use it": "As the days before"}).confirm()
    small.period.refresh_from_db()
    assert small.period.history["dev"] == ["OFF"] * 3 + ["N"] * 4
    assert small.ward.periods.count() == 1


def test_days_carried_in_are_history_unless_that_is_published(small):
    Preview(small.head, "roster", chart(first=-1, **{key: f".N{row}" for key, row in WEEK.items()})).confirm()
    small.period.refresh_from_db()
    assert (small.drafted(), small.period.history["ann"]) == (WEEK, ["OFF", "N"])
    small.publish(reason="Known")
    following = small.next_week()
    Preview(small.head, "roster", chart(first=6, **{key: f"NN{row}" for key, row in WEEK.items()})).confirm()
    following.refresh_from_db()
    assert following.history == {} and following.drafts.get().case.person["ann"].history[-1] == "OFF"


def test_a_roster_opens_its_period(small):
    Preview(small.head, "roster", chart(first=8)).confirm()
    assert (small.ward.periods.last().start, small.ward.periods.last().drafts.count()) == (day(8), 1)
    assert (
        "They fill no period of this ward"
        in Preview(small.head, "roster", chart(first=2, **{k: r[:5] for k, r in WEEK.items()})).page.text
    )


@pytest.mark.parametrize("route", ["draft-workbook", "roster-file"])
@pytest.mark.slow
def test_an_export_imports_again_unchanged(small, route):
    for nurse, name in zip(small.nurses.values(), ["=1+1", "+Bea", "-Cal", "@Dev"], strict=True):
        nurse.name = name
        nurse.save()
    grant_leave(small.nurses["ann"], day(5), day(6), kind="Sickness")
    draft = small.draft()
    Preview(small.head, "roster", small.head.get(small.head.url(route, small.period, 1)).content).confirm()
    assert (small.period.drafts.get(number=2).roster, Leave.objects.count()) == (draft.roster, 1)


DAYS = [f"{day(number):%d/%m}" for number in range(1, 8)]
SCORES = {day(1): {"D": 5, "N": 2.5}, day(7): {"OFF": 1}}
SHEETS = {
    "a row for each shift": as_csv(
        [["Name", "", *DAYS], ["Ann", "d", 5, *[0] * 6], ["", "Night", "2,5"], ["", "off", *[""] * 6, 1], ["Bea", "D"]],
        ";",
    ),
    "a column for each shift": as_xlsx(
        {
            "A": [
                ["Name", *(cell for each in DAYS for cell in (each, "", ""))],
                ["", *["D", "N", "Off"] * 7],
                ["Ann", 5, 2.5, *[""] * 18, 1],
            ]
        },
        [(0, 0, 1 + 3 * number, 3 + 3 * number) for number in range(7)],
    ),
}


@pytest.mark.parametrize("form", SHEETS)
@pytest.mark.slow
def test_sheets_take_the_place_of_their_nurses_own(small, form):
    for key in ("ann", "bea"):
        set_score(small.period, small.nurses[key], small.head.account, [day(3)], ["N"], 4)
    for _again in range(2):
        preview = Preview(small.head, "sheets", SHEETS[form])
        assert preview.report.warnings == ["This takes the place of the wishes that Ann has."]
        preview.confirm()
        assert own_scores(small.period, small.nurses["ann"]) == SCORES
    assert own_scores(small.period, small.nurses["bea"]) == {day(3): {"N": 4}}


def test_one_row_is_a_wish_for_the_day_off_and_a_bad_score_stores_nothing(small):
    assert (
        'cell C3: "6" is not a score'
        in Preview(small.head, "sheets", as_csv([["", *DAYS], ["Ann", 3, ""], ["Bea", "", 6]])).refusal()
    )
    assert not small.period.sheets.exists()
    Preview(small.head, "sheets", as_csv([["", *DAYS], ["Ann", 3, *[""] * 6]])).confirm()
    assert own_scores(small.period, small.nurses["ann"]) == {day(1): {"D": 3, "N": 3}}


def filled_in(small, kind, **cells):
    book = openpyxl.load_workbook(io.BytesIO(small.head.get(small.head.url(f"import-{kind}"), {"blank": ""}).content))
    assert not any(cell.data_type == "f" for row in book.active for cell in row)
    for location, value in cells.items():
        book.active[location] = value
    return saved(book)


@pytest.mark.slow
def test_blank_charts_import_once_they_are_filled_in(small):
    small.ward.nurses.filter(code="ann").update(name="=Ann")
    Preview(small.head, "sheets", filled_in(small, "sheets", D5=5, D6=2.5, J7=1)).confirm()
    assert own_scores(small.period, small.nurses["ann"]) == SCORES
    Preview(small.head, "roster", filled_in(small, "roster", C5="d", D6="LV")).confirm()
    assert small.drafted() == {"ann": "D......", "bea": ".L.....", "cal": ".......", "dev": "......."}


@pytest.mark.slow
def test_a_file_that_names_no_month_is_asked_for_it(small):
    rows = [["Name", *range(1, 8)], *([key, *(code.strip(".") for code in own)] for key, own in WEEK.items())]
    preview, label = Preview(small.head, "roster", as_csv(rows)), "The file names no month. It is for"
    assert preview.shown(label) == "June 2099"
    assert preview.answer({label: "July 2099"}).shown("Use it").startswith("As a draft for a new period, 1")
    preview.answer({label: "June 2099"}).confirm()
    assert small.drafted() == WEEK


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["", *map(day, range(15, 22))], ["Ann", *[3] * 7]], "Open their period first"),
        ([["", "Shift", *DAYS], ["Ann", "D", *[3] * 7], ["Ann", "D", *[4] * 7]], 'cell C3: "4" is a second score'),
    ],
)
def test_sheets_for_no_period_or_with_two_scores_for_a_shift_are_refused(small, rows, message):
    assert message in Preview(small.head, "sheets", as_csv(rows)).refusal()


def test_charts_that_are_not_for_this_ward_or_this_period_are_refused(small):
    assert "No row is for a nurse" in (
        Preview(small.head, "roster", as_csv([["Name", *DAYS], ["Guest", *"DDDDNNN"]]))
        .answer({"Guest": "No one"})
        .refusal()
    )
    small.ward.nurses.filter(code="bea").update(joins_on=day(8))
    sheets = Preview(small.head, "sheets", as_csv([["", *DAYS], ["Ann", *[3] * 7], ["Bea", *[3] * 7]]))
    assert "Bea is not on the staff in" in sheets.refusal()
    assert not small.period.drafts.exists() and not small.period.sheets.exists()
