import io
import re
from urllib.parse import unquote

import pytest
import time_machine
from pypdf import PdfReader

from exports import fonts
from exports.pen import Box, Pen
from tests.exports.conftest import JULY, fetch, texts, ward_with
from tests.servers import lacking
from tests.small_ward import day
from tests.solver.cases import SHIFTS, states
from tests.steps import grant_leave

pytestmark = pytest.mark.django_db


def crowd(people, days=31):
    return {f"nurse{number:02}": states(("DDNN.." * 70)[number % 6 :][:days]) for number in range(people)}


def printed(ward):
    """The text of each page of the PDF."""
    ward.publish()
    return texts(fetch(ward.head, "version-pdf", ward.period, 1))


def words_of(response):
    return " ".join(re.sub(r"<[^>]+>", " ", response.text).split())


def test_the_pdf_and_the_page_have_the_roster_its_version_and_a_place_to_sign(small):
    small.ward.time_zone = "Asia/Jakarta"
    small.ward.save()
    small.ward.own_holidays.create(date=day(3), name="Founders’ Day")
    with time_machine.travel("2026-05-20T20:30Z", tick=False):
        small.publish()
    pdf = fetch(small.head, "version-pdf", small.period, 1)
    assert (pdf["Content-Type"], pdf["Content-Disposition"]) == (
        "application/pdf",
        'attachment; filename="small-ward-2099-06-01-version-1.pdf"',
    )
    for text in (*texts(pdf), words_of(fetch(small.head, "version-printout", small.period, 1))):
        for words in (
            "Duty roster: Small ward, 1 to 7 Jun 2099",
            "Version 1",
            "2 Tue 3• Wed 4 Thu",
            "Ann D D D D · · · 32:00 0 0",
            "Dev · · · N N N N 40:00 4 2",
            "Night 1/1 1/1 1/1 1/1 1/1 1/1 1/1",
            "N Night, 21:00–07:00",
            "• Wed 3 Jun: Founders’ Day",
            "Published on 21 May 2026, 03:30",
            "Page 1 of 1",
            "Head of ward Name, signature and date Approved by",
        ):
            assert words in text


def test_a_draft_and_a_replaced_version_say_so(small):
    small.publish()
    small.publish(ann="DDD....", bea="...DDDD")
    small.draft(ann="DD.....")
    (draft,), (old,) = (
        texts(fetch(small.head, name, small.period, n)) for name, n in (("draft-pdf", 3), ("version-pdf", 1))
    )
    assert all(words in draft for words in ("DRAFT 3", "Not published", "Day 1/1 1/1 0/1", "Short of people"))
    assert "Version 1, REPLACED" in old


def test_a_nurse_prints_the_version_in_force_without_wishes_or_reasons(small):
    assert small.ann.get(small.ann.url("published-pdf", small.period)).status_code == 404
    grant_leave(small.nurses["bea"], day(1), day(2), "Sickness")
    sheet = small.period.sheets.create(nurse=small.nurses["cal"])
    sheet.wishes.create(date=day(1), shift=small.ward.shifts.get(code="N"), score=5)
    small.publish()
    small.publish(ann="DDD....", bea="...DDDD")
    small.draft(ann="D......")
    page = fetch(small.ann, "published-printout", small.period)
    for text in (words_of(page), *texts(fetch(small.ann, "published-pdf", small.period))):
        assert "Version 2" in text and "Ann D D D · · · · 0 0 Bea" in text and "Bea LV LV · D" in text
    assert not re.search("sickness|wish|draft", page.text.partition("above-paper")[2], re.IGNORECASE)


@pytest.mark.parametrize(("people", "on_each"), [(1, [1]), (30, [30]), (31, [16, 15]), (61, [21, 20, 20])])
@pytest.mark.slow
def test_a_page_holds_a_month_for_thirty_people(people, on_each):
    pages = printed(ward_with(crowd(people)))
    assert [page.count("Nurse") for page in pages] == on_each
    assert re.findall(r"Nurse(\d\d)", " ".join(pages)) == [f"{number:02}" for number in range(people)]
    assert all("Name 1 Wed 2 Thu" in page and "31 Fri" in page and "Version 1" in page for page in pages)


def test_the_paper_is_a4_landscape_with_its_font_inside(small):
    small.publish()
    (page,) = PdfReader(io.BytesIO(fetch(small.ann, "published-pdf", small.period).content)).pages
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (842, 595)
    used = [font.get_object()["/DescendantFonts"][0].get_object() for font in page["/Resources"]["/Font"].values()]
    assert ["/FontFile2" in font["/FontDescriptor"] for font in used] == [True, True]


def test_a_long_period_is_cut_into_whole_weeks():
    first, second = printed(ward_with(crowd(2, days=54)))
    assert "1 to 28 Jul 2099" in first and "29 Jul to 23 Aug 2099" in second
    assert all(" 324:00 18 " in page and "The totals are for the whole period." in page for page in (first, second))


@pytest.mark.slow
def test_the_counts_of_many_shifts_move_to_a_page_of_their_own():
    shifts = [SHIFTS[0] | {"code": f"S{number}", "name": f"{number} {'long ' * 30}name"} for number in range(64)]
    rows = {f"nurse{n}": [f"S{(n * 31 + when) % 64}" for when in range(31)] for n in range(30)}
    assert [page.count("Nurse") for page in printed(ward_with(rows, shifts=shifts))] == [30, 0, 0]


@pytest.fixture
def noto():
    if missing := fonts.missing_fonts(["李 편 ส س ל"]):
        lacking(f"the Noto fonts: install {' and '.join(sorted({font.package for font in missing}))}")


@pytest.mark.usefixtures("noto")
def test_names_keep_their_letters_in_any_script():
    names = {"a": "Małgorzata Żółć", "b": "Nguye\u0302\u0303n Thị", "c": "Олена", "d": "李明 Li", "e": "<b>=Ed&amp;"}
    ward = ward_with(
        dict.fromkeys("abcdefg", states("D")), names=names | {"f": "편라결", "g": "สุรีย์ ทิพย์"}, name="중환자실 3"
    )
    ward.publish()
    pdf = fetch(ward.head, "version-pdf", ward.period, 1)
    (page,) = (text.replace("\0", "") for text in texts(pdf))  # pypdf reads a CFF font's codes byte by byte
    shown = ("Małgorzata Żółć", "Nguyễn Thị", "Олена", "李明 Li", "<b>=Ed&amp;", "편라결", "สุรีย์ ทิพย์")
    assert all(f"{name}D".replace(" ", "") in page.replace(" ", "") for name in shown)
    assert "중환자실" in page and "?" not in page
    assert unquote(pdf["Content-Disposition"]).startswith("attachment; filename*=utf-8''중환자실-3-2099-07-01")


def test_a_name_is_no_placeholder():
    assert "{nb} **Jo** D" in printed(ward_with({"a": states("D")}, names={"a": "{nb} **Jo**"}))[0]


@pytest.mark.usefixtures("noto")
def test_arabic_letters_are_joined():
    pen = Pen("")
    pen.pdf.add_page()
    assert pen.width("سسسس", 10) < 0.9 * 4 * pen.width("س", 10)  # alone, the letter has a long tail


@pytest.mark.usefixtures("noto")
def test_a_name_in_arabic_leaves_the_times_beside_it_in_order():
    pen = Pen("")
    pen.pdf.add_page()
    pen.write("ليلي, 08:00–16:00", Box(10, 10, 100, 10), 10)
    drawn = []  # in the order in which they stand on the line
    PdfReader(io.BytesIO(pen.pdf.output())).pages[0].extract_text(visitor_text=lambda text, *_: drawn.append(text))
    assert re.findall(r"\d\d:00", "".join(drawn)) == ["08:00", "16:00"] and not pen.missed


def test_a_font_that_is_not_installed_is_named(monkeypatch):
    monkeypatch.setattr(fonts, "installed", dict)
    (page,) = printed(ward_with({"d": states("D")}, names={"d": "李明 Li"}))
    assert "?? Li d" in page and "lacks: Noto Sans CJK (fonts-noto-cjk)" in page


@pytest.mark.usefixtures("noto")
def test_a_letter_that_no_font_has_is_owned_up_to():
    ward = ward_with({"d": states("D")}, names={"d": "\ue000 Li"})
    (page,) = printed(ward)
    assert "? Li d" in page and "“?” is a letter that this PDF cannot show" in page


def test_namesakes_are_told_apart_by_their_ids():
    (page,) = printed(ward_with(dict.fromkeys(["n1", "n2", "n3"], states("D")), names={"n1": "Siti", "n2": "Siti"}))
    assert all(words in page for words in ("Siti n1 D", "Siti n2 D", "N3 D")) and "cannot show" not in page


def test_a_code_that_cannot_stand_in_a_cell_gets_a_sign_of_its_own():
    codes = {"Training": "Course", "Travel": "Journey", "LV": "Late visit", "\ue000": "Late"}
    shifts = [SHIFTS[0] | {"code": code, "name": name} for code, name in codes.items()]
    ward = ward_with({"ann": [*codes, "OFF"]}, shifts=shifts)
    grant_leave(ward.nurses["ann"], ward.period.end, ward.period.end)
    (page,) = printed(ward)
    assert "Ann Tra T1 LV #1 L1" in page
    assert all(key in page for key in ("Tra Course", "T1 Journey", "LV Late visit", "#1 Late", "L1 Away"))


def test_the_blank_sheet_has_a_box_for_each_shift_and_day_and_no_ones_scores():
    ward = ward_with(crowd(1))
    ward.period.deadline, ward.ward.allowance = JULY.replace(month=6, day=20), 40
    ward.period.save()
    ward.ward.save()
    page = fetch(ward.head, "paper-sheet", ward.period)
    assert len(re.findall(r"<td[^>]*></td>", page.text)) == 4 * 31
    for text in (words_of(page), *texts(fetch(ward.head, "paper-sheet-pdf", ward.period))):
        for words in (
            "Name:",
            "Hand in by Saturday 20 June",
            "Night 21:00–07:00",
            "Day off",
            "5 Please not",
            "Above 40",
        ):
            assert words in text


def test_weekdays_and_months_follow_the_readers_language(small):
    small.publish()
    small.ann.account.language = "id"
    small.ann.account.save()
    assert "1 Sen 2 Sel 3 Rab" in texts(fetch(small.ann, "published-pdf", small.period))[0]


def test_the_pdf_lists_people_under_their_roles():
    ward = ward_with({"ann": states("D."), "bea": states("N.")})
    ward.ward.nurses.filter(code="bea").update(groups=["Midwife"])
    ward.ward.staff_roles = ["Midwife"]
    ward.ward.save()
    assert re.search("Midwife Bea N .* Others Ann D ", printed(ward)[0])


def test_han_characters_take_the_form_of_the_wards_country_or_else_of_the_script_beside_them():
    for text, country, form in (
        ("直子", "TW", "TW"),
        ("直子さん", "HK", "HK"),
        ("直子さん", "GB", "JP"),
        ("直子", "", "CN"),
    ):
        assert fonts.form_of(text, country) == fonts.CJK_FORMS[form]
