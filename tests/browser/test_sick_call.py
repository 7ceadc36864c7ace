"""A sick call on a phone, and the day on paper."""

import re
from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.changes.calls.conftest import HARD, WEEK, CallingWard
from tests.small_ward import day
from wards.models import Leave, Person

IN_CHARGE = {"kind": "cover", "name": "In charge", "of": ["N"], "min": 1, "who": ["Sister"], "in_charge": True}


@pytest.fixture
def rowan(transactional_db, time_machine):
    ward = CallingWard(time_machine, WEEK, [*HARD, IN_CHARGE], {"cal": ["Sister"], "dev": ["Sister"]})
    Person.objects.filter(name="Fay").update(phone="07700 900123")
    ward.head.send("charge-takes-calls", allowed="yes")
    for code in ("cal", "eve", "fay"):
        ward.as_nurse(code)
    ward.it_is(2, 5, 30)
    return ward


@pytest.fixture
def on_a_phone(live_server, open_page):
    def on_a_phone(visitor, path):
        return open_page(live_server + path, cookies=visitor.cookies.values(), phone=True)

    return on_a_phone


def tap(control):
    """Taps what must be in the first screen, and large enough for a thumb."""
    box = control.bounding_box()
    assert box["y"] + box["height"] <= control.page.viewport_size["height"] and box["height"] >= 44
    control.tap()


def test_a_sick_call_takes_four_taps(rowan, on_a_phone):
    page = on_a_phone(rowan.head, "/")
    tap(page.get_by_role("link", name="Ann", exact=True))
    tap(page.get_by_role("button", name="This shift only"))

    first = page.locator(".contacts li").first
    expect(first).to_contain_text("12 h under contract")
    number = first.get_by_role("link", name="Ring Fay")
    expect(number).to_have_attribute("href", "tel:07700900123")
    number.evaluate("(link) => link.addEventListener('click', (event) => event.preventDefault())")  # it has no dialler
    tap(number)
    tap(first.get_by_role("button", name="Book"))

    expect(page.get_by_role("status")).to_contain_text("Booked: Fay, Tue 2 Jun: Day, 07:00–15:00.")
    expect(page.locator(".crew", has_text="Next").locator(".names")).to_have_text("Fay")
    assert rowan.published()["fay"] == ".D....."


def test_the_head_and_the_nurse_in_charge_take_the_same_call_at_once(rowan, on_a_phone):
    pages = [on_a_phone(each, each.url("today")) for each in (rowan.head, rowan.visitors["cal"])]

    def press_together(*names):
        buttons = [
            page.get_by_role("button", name=name).element_handle() for page, name in zip(pages, names, strict=True)
        ]
        for button in buttons:
            button.evaluate("(button) => void setTimeout(() => button.click(), 100)")

    for page in pages:
        page.get_by_role("link", name="Ann", exact=True).tap()
    press_together("This shift only", "Tue to Wed")
    press_together("Book : Fay", "Book : Eve")

    for page in pages:
        expect(page.get_by_role("status")).to_contain_text(re.compile("Booked: |has just covered this shift"))
    said = sorted(page.get_by_role("status").inner_text().split()[0] for page in pages)
    assert said == ["Booked:", "Someone"] and Leave.objects.get().last_day == day(3)
    assert sorted(rowan.published()[key] for key in ("eve", "fay")) == [".......", ".D....."]


def test_a_day_of_ninety_people_prints_on_one_page(transactional_db, time_machine, on_a_phone):
    week = {f"nurse with a long name {number}": "DN"[number % 2] + "......" for number in range(90)}
    head = CallingWard(time_machine, week, HARD[:2]).head
    paper = on_a_phone(head, head.url("print-day", day(1))).pdf(prefer_css_page_size=True)
    (sheet,) = PdfReader(BytesIO(paper)).pages
    assert sheet.extract_text().count("Long Name") == 90
