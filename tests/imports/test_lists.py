from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from planning.drafts.lifecycle import draft_to_change
from tests.imports.steps import Preview
from tests.saving import as_csv, as_xlsx
from tests.small_ward import day
from tests.steps import grant_leave, member, set_up_ward
from wards.models import Leave

STAFF = [
    ["Daftar perawat"],
    [],
    ["No", "Kontrak", "Nama", "Telepon", "Kelompok", "Mulai"],
    ["", "", "TIM I"],
    [1, "0,5", " Eko  Putra ", "0812", "senior; mentor", "15/06/2099"],
    [2, "", "ANN", "", "Senior", ""],
    [3, "1", "=Fitri", "", "", "01/07/2099"],
    ["", "", "Jumlah: 3"],
]


@pytest.fixture
def admin(small):
    return member(small.ward, "Admin", "admin")


def staff_of(ward):
    return list(ward.nurses.values_list("person__name", "code", "groups", "share", "joins_on"))


def leave_of(ward):
    return list(
        Leave.objects.filter(nurse__ward=ward)
        .approved()
        .values_list("nurse__code", "kind__name", "first_day", "last_day")
    )


def test_a_staff_list_is_stored_when_confirmed_and_only_once(small, admin):
    before = staff_of(small.ward)
    preview = Preview(admin, "staff", as_csv(STAFF, ";"))
    assert preview.report.facts == ["Nurses: 2 new, 1 changed, 0 as they were."]
    assert [(location, why) for location, _texts, why in preview.report.left_out] == [
        ("row 4", "a heading or a note"),
        ("row 8", "totals"),
    ]
    assert staff_of(small.ward) == before
    preview.confirm()
    expected = [
        ("Ann", "ann", ["senior"], 100, None),
        *before[1:],
        ("Eko Putra", "n01", ["senior", "mentor"], 50, date(2099, 6, 15)),
        ("=Fitri", "n02", [], 100, date(2099, 7, 1)),
    ]
    assert staff_of(small.ward) == expected
    assert "0 new, 0 changed, 3 as they were" in Preview(admin, "staff", as_csv(STAFF)).confirm().text
    assert staff_of(small.ward) == expected


@pytest.fixture
def unnamed(db):
    """The admin of a ward that was set up with "Nurse 1" to "Nurse 4", of whom the first is the head."""
    return member(set_up_ward(nurses=4).ward, "Admin", "admin")


def test_new_people_take_the_places_of_unnamed_nurses(unnamed):
    ward, period = unnamed.ward, unnamed.ward.periods.get()
    rule = ward.rules.create(kind="run", name="Own", definition={"of": ["M"], "max": 1, "who": ["n02", "n03"]})
    ward.periods.update(history={"n02": ["M"]})
    rows = [["Name", "Id", "Groups"], ["Ann", "a7", ""], ["Bea", "", "Head"], ["Ann", "a7", ""], ["Cal", "", ""]]
    preview = Preview(unnamed, "staff", as_csv(rows))
    assert preview.report.warnings == ["These unnamed nurses are left over, and are still rostered: “Nurse 4”."]
    assert "3 new, 0 changed" in preview.confirm().text
    expected = [("Bea", "n01", ["head"]), ("Ann", "a7", []), ("Cal", "n03", []), ("Nurse 4", "n04", [])]
    assert [each[:3] for each in staff_of(ward)] == expected
    rule.refresh_from_db(), period.refresh_from_db()
    assert (rule.definition["who"], period.history) == (["a7", "n03"], {"a7": ["M"]})
    assert "0 new, 0 changed, 3 as they were" in Preview(unnamed, "staff", as_csv(rows)).confirm().text


@pytest.mark.parametrize(
    ("rows", "head"),
    [
        ([["Ann", "n01", ""], ["Bea", "n02", "head"]], "Bea"),
        ([["Ann", "n04", "head"], ["Bea", "n03", ""]], "Ann"),
        ([["Ann", "", "Staff nurse"], ["Bea", "", "Head nurse"]], "Bea"),
    ],
)
def test_the_list_says_who_the_one_head_is(unnamed, rows, head):
    preview = Preview(unnamed, "staff", as_csv([["Name", "Id", "Groups"], *rows]))
    assert "left over" in " ".join(preview.report.warnings)
    preview.confirm()
    assert [name for name, _id, groups, *_rest in staff_of(unnamed.ward) if "head" in groups] == [head]


def test_new_ids_are_said_to_outdate_a_draft_and_one_id_is_not_for_two(unnamed):
    draft_to_change(unnamed.ward.periods.get(), None)
    for key, is_told in (("", False), ("55", True)):
        warnings = Preview(unnamed, "staff", as_csv([["Name", "Id"], ["Ann", key]])).report.warnings
        assert ("make the roster again" in " ".join(warnings)) == is_told
    twice = Preview(unnamed, "staff", as_csv([["Name", "Id"], ["Ann", "55"], ["Bea", "55"]]))
    assert twice.refusal() == "row 3: the same id as in row 2, with other details."


def test_an_unnamed_nurse_with_leave_is_someone_and_the_others_can_be_kept(unnamed):
    grant_leave(unnamed.ward.nurses.get(code="n02"), day(1), day(2))
    unnamed.ward.nurses.filter(code="n03").update(name="Perawat 3")
    preview = Preview(unnamed, "staff", "Ann\nBea\nCal\nDev\n")
    assert preview.report.warnings == ["row 1: takes the place of Nurse 1, and so joins “head”."]
    assert [row[2] for row in preview.report.rows] == ["n01", "n03", "n04", "n05"]
    preview.answer({"Unnamed nurses, such as Nurse 1": "Keep"}).confirm()
    assert unnamed.ward.nurses.count() == 8


def test_an_id_in_the_column_of_names_renames_no_one(unnamed):
    preview = Preview(unnamed, "staff", as_csv([["Staff", "Day", "Day"], ["N01", "P", "S"], ["n02", "S", "M"]]))
    assert preview.report.facts == ["Nurses: 0 new, 0 changed, 2 as they were."]
    assert preview.report.warnings == [
        "These columns are not read: “Day”.",
        "These unnamed nurses are left over, and are still rostered: “Nurse 3” and “Nurse 4”.",
    ]


def test_pasted_names_are_enough_and_a_like_name_is_asked_about(small, admin):
    preview = Preview(admin, "staff", "Sari, S.Kep\r\nAnne\r\nBudi\r\n")
    assert preview.shown("Anne") == "Someone new"
    preview.answer({"Anne": "Ann"}).confirm()
    assert [name for name, *_rest in staff_of(small.ward)] == ["Anne", "Bea", "Cal", "Dev", "Sari, S.Kep", "Budi"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Eko,80\nFitri,half", 'cell B3: "half" is not a share'),
        ("Eko,80\nFitri,500", "cell B3: Ensure this value is less than or equal to 200"),
        ("Eko,80\nEko,50", "row 3: the same person as in row 2"),
        ("Eko,80\n,x", "cell B3"),
    ],
)
def test_one_bad_row_stores_nothing(small, admin, rows, message):
    assert message in Preview(admin, "staff", f"Name,Contract\n{rows}".encode()).refusal()
    assert small.ward.nurses.count() == 4


@pytest.mark.slow
def test_leave_is_entered_once_and_its_words_are_remembered(small):
    grant_leave(small.nurses["ann"], day(2), day(2))
    rows = [
        ["Name", "Dates", "", "Type", "Status"],
        ["", "From", "To"],
        ["ann", day(1), "4 June 2099", "Cuti", "ok"],
        ["Beatrix", day(3), "", "course"],
        ["Cal", day(5), day(6), "sakit"],
        ["Dev", day(5), day(6), "cuti", "Declined"],
    ]
    file = as_xlsx({"Notes": [["Ask first"]], "Leave": rows})
    preview = Preview(small.head, "leave", file)
    assert preview.refusal() == "" and len(leave_of(small.ward)) == 1
    preview.answer({"Beatrix": "Bea", "course": "Study"}).confirm()
    expected = [
        ("ann", "Annual leave", day(1), day(1)),
        ("ann", "Annual leave", day(2), day(2)),
        ("ann", "Annual leave", day(3), day(4)),
        ("bea", "Study leave", day(3), day(3)),
        ("cal", "Sickness", day(5), day(6)),
    ]
    assert leave_of(small.ward) == expected
    assert "0 new, of 0 days in all; 3 entered already" in Preview(small.head, "leave", file).confirm().text
    assert leave_of(small.ward) == expected


def test_leave_that_a_column_of_yes_and_no_refuses_is_left_out(small):
    rows = [
        ["Name", "From", "Approved"],
        *([key, day(1), mark] for key, mark in zip(small.nurses, ["Y", "N", "FALSE", 0], strict=True)),
    ]
    Preview(small.head, "leave", as_csv(rows)).confirm()
    assert leave_of(small.ward) == [("ann", "Annual leave", day(1), day(1))]


def test_day_and_month_are_never_swapped_in_silence(small):
    preview = Preview(small.head, "leave", "Ann\t06/02/2099\t06/03/2099")
    assert 'cell B1: "06/02/2099" can be 2099-02-06 or 2099-06-02' in preview.refusal()
    preview.answer({"Dates are written": "Month first"}).confirm()
    assert leave_of(small.ward) == [("ann", "Annual leave", day(2), day(3))]
    mixed = Preview(small.head, "leave", "Ann\t20/06/2099\nBea\t06/20/2099")
    assert "cell B1 has the day first, and cell B2 the month" in mixed.refusal()


def test_leave_that_is_asked_for_must_be_decided_first(small):
    grant_leave(small.nurses["bea"], day(2), day(2), status="asked")
    preview = Preview(small.head, "leave", f"Name\tFrom\tDays\nAnn\t{day(1)}\t2\nBea\t{day(1)}\t2")
    assert "row 3: Bea has asked for leave" in preview.refusal()
    assert leave_of(small.ward) == []


def test_an_unreadable_file_is_refused_beside_its_field(small):
    assert "not a workbook, or it is damaged" in Preview(small.head, "leave", b"PK\x03\x04").form.errors["file"][0]


@pytest.mark.parametrize(
    ("kind", "row", "fact"),
    [("staff", ["Eko"], "1 new"), ("leave", ["Ann", str(day(1)), str(day(2))], "1 new, of 2 days")],
)
@pytest.mark.parametrize("language", ["en-gb", "id"])
@pytest.mark.slow
def test_a_blank_list_imports_once_it_is_filled_in(admin, kind, row, fact, language, tmp_path):
    blank = admin.get(admin.url(f"import-{kind}"), {"blank": ""}, headers={"Accept-Language": language})
    (path := tmp_path / "blank.xlsx").write_bytes(blank.content)
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert fact in Preview(admin, kind, as_xlsx({"A": [*rows, row]})).confirm().text


@pytest.mark.slow
def test_a_staff_preview_tells_of_a_new_name_an_id_not_taken_and_a_column_not_read(small, admin):
    rows = [["Name", "Id", "Leaving date", "Locker"], ["Zed", "ann", "30/06/2099", "1"], ["Bea", "10442", "", "2"]]
    preview = Preview(admin, "staff", as_csv(rows))
    assert preview.report.warnings == [
        "These columns are not read: “Locker”.",
        "row 2: Ann (ann) is renamed to Zed.",
        "row 3: Bea keeps the id bea; an id cannot be changed.",
    ]
    preview.confirm()
    assert small.ward.nurses.get(code="ann").leaves_on == date(2099, 6, 30)


@pytest.mark.slow
def test_a_kind_of_leave_is_known_by_a_word_that_no_other_has(small):
    rows = [["Name", "From", "Kind"], ["Ann", "2099-06-02", "Study"], ["Bea", "2099-06-02", "Parental"]]
    Preview(small.head, "leave", as_csv(rows)).confirm()
    assert [kind for _code, kind, *_days in leave_of(small.ward)] == ["Study leave", "Parental leave"]


def test_two_codes_for_one_shift_are_pointed_out(small):
    rows = [["Name", *map(day, range(1, 8))], ["Ann", "D", "Night", "N", "", "", "", ""]]
    warnings = Preview(small.head, "roster", as_csv(rows)).report.warnings
    assert any("“Night” and “N” are all read as" in each for each in warnings), warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Name,Hours\nEko,many", 'cell B2: "many" is not a number of hours'),
        ("Name,Groups\nEko,ann", "cell B2: A group and a staff id cannot be the same."),
        ("Name,First day,Last day\nEko,2099-06-20,2099-06-19", "cell C2: The last day is before the first."),
    ],
)
def test_a_staff_list_that_cannot_be_right_says_where(admin, rows, message):
    assert message in Preview(admin, "staff", rows.encode()).refusal()


def test_headings_alone_are_no_list(admin):
    assert Preview(admin, "staff", b"Name,Hours").form.errors["file"] == ["There is nothing below the headings."]


def test_every_faulty_row_of_leave_is_named(small):
    rows = [["Name", "From", "Days"], ["Ann", "", 2], ["Bea", day(1), "1.5"], ["Cal", "", ""]]
    preview = Preview(small.head, "leave", as_csv(rows))
    assert preview.refusal() == 'cell B2: the first day is missing cell C3: "1.5" is not a number of whole days'
    assert preview.report.left_out == [("row 4", "Cal", "no leave")]


def test_an_import_needs_a_file_or_cells_and_not_both(small):
    url = small.head.url("import-leave")
    assert "Choose a file, or paste its cells." in small.head.post(url, {"cells": " "}).text
    assert "not both" in small.head.post(url, {"cells": "Ann", "file": SimpleUploadedFile("a.csv", b"Ann")}).text


def test_a_name_that_fits_two_nurses_is_asked_about_and_a_stranger_gets_no_leave(small):
    for key in ("ann", "bea"):
        small.ward.nurses.filter(code=key).update(name="Sari")
    rows = [["Ward 4", "2099"], [], ["Name", "From"], ["Sari", day(1)], ["Guest", day(2)]]
    preview = Preview(small.head, "leave", as_csv(rows))
    assert "more than one nurse fits" in preview.page.text
    preview.answer({"Sari": "Sari (bea)", "Guest": "No one"})
    left_out = [(location, why) for location, _texts, why in preview.report.left_out]
    assert left_out == [("row 1", "a heading or a note"), ("row 5", "no one of this ward")]
    preview.confirm()
    assert leave_of(small.ward) == [("bea", "Annual leave", day(1), day(1))]


def test_a_name_that_the_ward_remembers_adds_no_second_nurse(small, admin):
    small.ward.name_meanings.create(name="trixie", nurse=small.nurses["bea"])
    Preview(admin, "staff", as_csv([["Name", "Contract"], ["Trixie", "60%"]])).confirm()
    assert list(small.ward.nurses.values_list("code", "share")) == [
        ("ann", 100),
        ("bea", 60),
        ("cal", 100),
        ("dev", 100),
    ]


def test_lists_past_a_limit_are_refused(small, admin):
    names = [f"Person {number}" for number in range(1001)]
    for kind, rows, why in (
        ("staff", [["Name"], *([name] for name in names)], "limited to 1000 people"),
        ("staff", [["Name", "Groups"], ["Eko", "g" * 201]], "cell B2: A group's name is too long"),
        ("leave", [["Name", "From"], *[["Ann", day(1)]] * 2001], "limited to 2000 rows"),
        ("leave", [["Name", "From"], *([name, day(1)] for name in names[:151])], "151 names, such as"),
        ("leave", [["Name", "From", "Type"], *(["Ann", day(1), f"K{n}"] for n in range(151))], "151 different codes"),
    ):
        assert why in Preview(admin, kind, as_csv(rows)).refusal()
    assert (small.ward.nurses.count(), leave_of(small.ward)) == (4, [])


def test_a_list_with_more_roles_than_columns_is_stored_with_a_warning(small, admin):
    preview = Preview(admin, "staff", as_csv([["Name", "Role"], *([f"Person {n}", f"Grade {n}"] for n in range(9))]))
    assert "There are too many roles for a column each. Choose them under Cover." in preview.report.warnings
    preview.confirm()
    small.ward.refresh_from_db()
    assert (small.ward.nurses.count(), small.ward.staff_roles) == (13, [])
