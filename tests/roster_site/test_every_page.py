"""What holds of every page's HTML. The pages are read once, in Indonesian, so a further check costs no walk."""

import re
from datetime import date
from io import BytesIO
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from django.db import transaction
from django.urls import resolve, reverse
from django.utils import translation
from pypdf import PdfReader

from roster_site.catalogue import catalogues, forms, read
from rosters.models import Feed
from tests.filling import forms_in
from tests.hospital_wide.test_api import System
from tests.markup import FullWard
from tests.racing import all_rows
from tests.reading import Reader, read_aloud
from tests.releases.surface import form_fields
from tests.releases.test_surface import lost_from
from tests.roster_site.test_stale_forms import EDIT_NOTHING, EDITS, GUARDED_ELSEWHERE, guards_of
from tests.roster_site.test_two_at_once import ONLY_SHOWN
from tests.steps import JUNE
from wards.rules.kinds import EDITOR_KINDS
from wards.setup.presets import PRESETS

pytestmark = [pytest.mark.slow, pytest.mark.django_db]

WITH_POINTS = r"/(periods|rosters|versions|questions|swaps)/\d+/$|/(grid|progress|publish|fairness|trail)/$"


@pytest.fixture(scope="module")
def walk(django_db_setup, django_db_blocker):
    """A request leaves its language active, which the override puts back."""
    with django_db_blocker.unblock(), transaction.atomic(), translation.override(translation.get_language()):
        full = FullWard("id")
        more = [full.url("add-rule", kind=kind) for kind in EDITOR_KINDS]
        more += [full.url("set-up", key=key) for key in PRESETS]
        found = list(full.pages("id", more=[("admin", url) for url in (*more, *full.further)]))
        read_elsewhere(full)
        own_phone, rows = full.visitors["nurse"].account.people.get().phone, all_rows()
        transaction.set_rollback(True)
    return SimpleNamespace(pages=found, files=full.files, rows=rows, own_phone=own_phone)


def read_elsewhere(full):
    """Adds a nurse's calendar feed and the API's lists to the ward's files."""
    nurse, hr = full.visitors["nurse"], System(full)
    nurse.send("calendar")
    full.files["feed"] = nurse.get(reverse("feed", args=[Feed.objects.exclude(token="").get().token])).content
    for name in ("staff", "shifts", "leave", "notes"):
        full.files[name] = str(hr.items(name + f"?from={JUNE}&to={full.period.end}" * (name != "staff"))).encode()


@pytest.fixture(scope="module")
def pages(walk):
    return walk.pages


@pytest.fixture(scope="module")
def page_forms(pages):
    return [form for page in pages for form in forms_in(page.html, page.url)]


def words_of(texts):
    return set(re.findall(r"[a-z]{2,}", re.sub(r"%\(\w+\)s|\{\w+\}|<[^>]*>", "", " ".join(texts)).lower()))


def test_no_page_in_indonesian_has_an_english_word_or_a_decimal_comma_for_a_machine(pages):
    catalogue = [each for each in read(catalogues()["id"]) if each.id]
    english = words_of(text for each in catalogue for text in forms(each.id))
    days_and_months = words_of(f"{date(2099, month, month):%a %A %B}" for month in range(1, 13))
    english |= days_and_months - {"april", "september", "november"}
    english -= words_of(text for each in catalogue for text in forms(each.string))
    found, commas = {}, {}
    for page in pages:
        html = re.sub(r'<select name="(time_zone|country|region)".*?</select>', "", page.html, flags=re.DOTALL)
        found |= {text: page.url for text in read_aloud(html) if words_of([text]) & english}
        if values := [each for each in Reader(html).attributes if re.search(r"\d,\d", each)]:
            commas[page.url] = values
    assert (found, commas) == ({}, {})
    everything = " ".join(page.html for page in pages)
    for expected in (
        "Minimal <b>10:30</b> jam",
        "memerlukan 10 jam 30 mnt",
        "target 2,5",
        'value="2.5"',
        "Senin 1 Juni",
    ):
        assert expected in everything
    assert len(pages) > 80


def test_no_page_has_decimal_hours(pages):
    """The ward's hours have fractions. Only a page with points or shares may have a decimal, and not as hours."""
    found = {}
    for page in pages:
        text = " ".join(" ".join(read_aloud(page.html)).split()).replace("0:45 atau 1,5", "")  # a field's example
        decimal = r"\d,\d+ jam|Saldo: \S*\d,\d" if re.search(WITH_POINTS, page.url) else r"\d,\d"
        if places := re.findall(rf".{{0,30}}(?:{decimal}).{{0,10}}", text):
            found[page.url] = places[0]
    assert found == {}
    everything = " ".join(page.html for page in pages)
    for expected in ("7 jam 15 mnt", "157:30", "164 jam 30 mnt, padahal seharusnya 145 jam", 'value="7:15"'):
        assert expected in everything


def test_no_page_has_a_form_for_a_route_that_is_only_shown(page_forms):
    assert {form.route for form in page_forms} & set(ONLY_SHOWN.split()) == set()


def test_every_form_with_fields_is_guarded_or_edits_nothing(page_forms):
    """Hidden fields and buttons alone are an order, such as "Remove", and carry no old values to write back."""
    with_fields = [form for form in page_forms if form.visible or guards_of(form)]
    editing = [form for form in with_fields if form.route not in EDIT_NOTHING.split()]
    assert {form.route for form in editing} == {name.split()[0] for name in EDITS} | GUARDED_ELSEWHERE.keys()
    assert [form.url for form in editing if not guards_of(form) and "seen" not in form.values] == []


def test_every_form_field_of_a_release_is_still_there(pages, cast):
    url = reverse("guided", args=["long-days"])  # it names fields by the shifts' codes, which were kept in English
    in_english = SimpleNamespace(url=url, html=cast.hospital_admin.get(url).text)
    assert lost_from({"fields": form_fields([*pages, in_english])}) == []


def test_each_page_with_a_navigation_marks_one_place(pages):
    places = {page.url: re.search(r'<nav class="tabs".*?</nav>', page.html, re.DOTALL) for page in pages}
    assert [url for url, nav in places.items() if nav and nav[0].count("aria-current") != 1] == []


def text_of(file):
    if file.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(file)).pages)
    if file.startswith(b"PK"):
        workbook = ZipFile(BytesIO(file))
        return " ".join(workbook.read(name).decode() for name in workbook.namelist())
    return file.decode()


def test_a_phone_number_is_only_where_someone_must_ring_it(walk):
    number = re.compile(r"7700 ?900\d{3}")
    shown = {(page.persona, resolve(page.url).url_name): page.html for page in walk.pages if number.search(page.html)}
    assert shown.keys() == {
        ("nurse", "account"),
        ("head", "person"),
        ("head", "staff"),
        ("admin", "nurses"),
        ("head", "find-cover"),
        ("head", "find-chain"),
        ("admin", "nurse"),
    }
    assert number.findall(shown["nurse", "account"]) == number.findall(walk.own_phone)
    assert [name for name, file in walk.files.items() if number.search(text_of(file))] == []
    assert len(walk.files) > 15 and b"BEGIN:VEVENT" in walk.files["feed"]
    assert [table for table, rows in walk.rows.items() if number.search(str(rows))] == ["wards_person"]


def test_a_note_for_the_head_alone_reaches_no_one_else(walk):
    def pages_with(word):
        return {(page.persona, resolve(page.url).url_name) for page in walk.pages if word in page.html}

    def files_with(word):
        return {name.rpartition(".")[2] for name, file in walk.files.items() if word in text_of(file)}

    assert {persona for persona, _name in pages_with("Rahasia")} == {"head"}
    assert {name for _persona, name in pages_with("Rahasia")} <= {"period", "draft", "grid", "version", "note", "trail"}
    assert {("head", "version"), ("head", "note")} <= pages_with("Rahasia")
    assert files_with("Rahasia") == set()
    assert {table for table, rows in walk.rows.items() if "Rahasia" in str(rows)} == {"rosters_note", "audit_entry"}
    assert {("nurse", name) for name in ("ward-roster-in", "my-shifts-in", "published-printout")} <= pages_with("Rapat")
    assert files_with("Rapat") == {"pdf", "xlsx", "csv", "notes"}
    assert pages_with("Rahasia <b>") == pages_with("Rapat <b>") == set()
