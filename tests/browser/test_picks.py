"""A line is picked on a phone whose connection drops."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_accessibility import misfits, violations
from tests.browser.test_sheet import Phone
from tests.picking.steps import REST, THREE_A_WEEK, PickingWard

pytestmark = pytest.mark.slow


def said_in_place(page, refusal):
    expect(page.locator("#why")).to_contain_text(refusal)
    expect(page.locator("#saving")).to_have_text("Saves as you go")
    assert page.locator("#outbox").is_hidden() and page.evaluate("localStorage.length") == 0


def test_picks_survive_a_dropped_line_and_the_line_is_finished_and_handed_in(transactional_db, live_server, open_page):
    ward = PickingWard(REST, THREE_A_WEEK, wanted_days=1)
    ann = ward.visitors["ann"]
    page = open_page(f"{live_server}/healthz", cookies=ann.cookies.values(), phone=True)
    phone = Phone(page, live_server + ann.url("sheet", ward.period, ward.nurses["ann"]))
    phone.cell(1, "N").click()
    phone.saved()
    phone.cell(2, "D").click()
    expect(page.locator("#why")).to_contain_text("Rest, 1")
    assert violations(page) == misfits(page) == []

    phone.day(7).locator(".wanted").click()
    phone.saved()
    assert ward.sheet().wanted_days.get().date.day == 7
    phone.day(6).locator(".wanted").click()
    said_in_place(page, "The limit is 1 wanted day")
    phone.press("Hand in")
    said_in_place(page, "Still to do: Three a week")

    phone.line.fault = "cut"
    phone.cell(5, "D").click()
    expect(phone.status).to_contain_text("There is no connection")
    phone.open()
    expect(phone.cell(5, "D")).to_have_attribute("aria-pressed", "true")
    assert ward.picked() == "N......"
    phone.reconnect()
    phone.saved()
    assert ward.picked() == "N...D.."

    phone.press("Finish my line")
    expect(page.locator("#undo")).to_contain_text("Shifts added: 1.")
    phone.press("Hand in")
    expect(page.locator("#thanks")).to_be_visible()
    assert ward.sheet().submitted_at and ward.sheet().picks.count() == 3

    page.goto(f"{phone.url}?scores")
    phone.day(6).locator(".wanted").click()
    said_in_place(page, "The limit is 1 wanted day")
