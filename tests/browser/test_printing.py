"""What only a browser can tell: that a printout fits its paper, and that the pages serve a keyboard and a phone."""

import io
import re
from unicodedata import normalize
from urllib.parse import parse_qsl

import pytest
from django.contrib.staticfiles import finders
from playwright.sync_api import expect
from pypdf import PdfReader

from exports.pen import COLOURS
from tests.browser.test_accessibility import violations
from tests.exports.conftest import fetch, ward_with
from tests.solver.cases import SHIFTS

ORIGIN = "http://testserver"

pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module", autouse=True)
def _database_beside_playwright(django_db_setup):
    """Playwright runs an event loop in this thread, which Django mistakes for asynchronous code."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


@pytest.fixture
def visit(open_page):
    """Shows a page that Django's test client has fetched, so that no site need be started."""

    def visit(ward, name, *args, phone=False, later=()):
        """`later` are the queries that the page will ask for. Playwright's callbacks cannot reach the database."""
        responses = {}
        for query in ("", *later):
            responses[query] = fetch(ward.head, name, ward.period, *args, **dict(parse_qsl(query)))

        def answer(route):
            path = route.request.url.removeprefix(ORIGIN)
            if path.startswith("/static/"):
                route.fulfill(path=finders.find(path.removeprefix("/static/")))
            else:
                response = responses.get(path.partition("?")[2], responses[""])
                route.fulfill(headers=dict(response.headers), body=response.content)

        page = open_page("about:blank", phone=phone)
        page.route("**/*", answer)
        page.goto(ORIGIN + ward.head.url(name, ward.period, *args))
        return page

    return visit


def published(people, shifts=3, days=31):
    kinds = [SHIFTS[number % 2] | {"code": f"S{number}", "name": f"Shift number {number}"} for number in range(shifts)]
    rows = {f"n{n}": [f"S{(n + when) % shifts}" for when in range(days)] for n in range(people)}
    ward = ward_with(rows, shifts=kinds, names={key: f"{key} Małgorzata Brzęczyszczykiewicz-Żółtowska" for key in rows})
    for when in ward.period.dates[::10]:
        ward.ward.own_holidays.create(date=when, name="A feast with a long name")
    ward.publish()
    return ward


def printed(page):
    sheets = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert {(round(sheet.mediabox.width), round(sheet.mediabox.height)) for sheet in sheets} == {(842, 595)}
    return [" ".join(normalize("NFKC", sheet.extract_text()).split()) for sheet in sheets]  # without ligatures


@pytest.mark.parametrize(
    ("sizes", "on_each"),
    [((30, 10), [30]), ((19, 3), [19]), ((31, 3), [16, 15]), ((4, 3, 42), [4]), ((4, 3, 49), [4, 4])],
)
def test_the_printout_fits_its_pages(visit, sizes, on_each):
    sheets = printed(visit(published(*sizes), "version-printout", 1))
    assert [sheet.count("Małgorzata") for sheet in sheets] == on_each
    assert all("Version 1" in sheet and "Approved by" in sheet and "Download" not in sheet for sheet in sheets)


def test_the_choices_redraw_the_page_which_still_fits_and_prints_its_colours(visit):
    page = visit(published(30, 10), "version-printout", 1, later=["colour=on", "colour=on&counts=on"])
    for label, name in (("In colour", "colour"), ("Count each person’s shifts", "counts")):
        page.get_by_label(label).press("Space")
        expect(page).to_have_url(re.compile(f"{name}=on"))
        expect(page.get_by_label(label)).to_be_focused()
    expect(page.get_by_role("link", name="Download PDF")).to_have_attribute("href", re.compile("colour=on&counts=on$"))
    assert page.evaluate("[...document.querySelectorAll('.paper td')].every(td => td.scrollWidth <= td.clientWidth)")
    (sheet,) = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=False))).pages
    fills = [parts for parts, operator in sheet.get_contents().operations if operator == b"rg"]
    assert COLOURS["c0"] in {bytes(round(255 * part) for part in parts).hex() for parts in fills}


def test_the_blank_sheet_and_the_hours_each_print_on_one_page(visit):
    ward = published(30, shifts=8)
    (sheet,), (hours,) = printed(visit(ward, "paper-sheet")), printed(visit(ward, "version-hours", 1))
    assert "I want this day off" in sheet and hours.count("Małgorzata") == 30 and "Count again" not in hours


def test_the_keyboard_prints_and_counts_again(visit):
    ward = published(2)
    page = visit(ward, "version-printout", 1)
    page.evaluate("() => { window.print = () => { document.title = 'Printing' } }")
    page.get_by_role("button", name="Print").press("Enter")
    expect(page).to_have_title("Printing")

    page = visit(ward, "version-hours", 1)
    page.get_by_label("Night from").fill("22:00")
    page.get_by_label("Night until").fill("06:00")
    page.get_by_role("button", name="Count again").press("Enter")
    expect(page).to_have_url(re.compile("night_from=22%3A00&night_to=06%3A00"))


def test_each_page_fits_a_phone_and_passes_axe(visit, subtests):
    ward = published(3)
    for route in [("published-printout",), ("paper-sheet",), ("version-hours", 1)]:
        with subtests.test(route[0]):
            page = visit(ward, *route, phone=True)
            assert page.evaluate("document.documentElement.scrollWidth") == 375
            assert violations(page) == []
