"""An empty hospital on PostgreSQL and Redis, run by the commands of docker-compose.yml."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import go_to
from tests.hospital import Hospital
from tests.servers import own_database, own_keys


@pytest.fixture
def hospital(tmp_path):
    with own_database(empty=True) as database, own_keys() as broker:
        hospital = Hospital(tmp_path, database | broker)
        yield hospital
        hospital.close()


def test_from_the_first_run_to_a_roster(open_page, hospital):
    hospital.start("web")
    page = open_page(re.search(r"http\S+/join/\S+", hospital.log())[0])
    page.get_by_label("Your name").fill("Invented Admin")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password", exact=True).fill("quiet-ward-at-night")
    page.get_by_label("Password again").fill("quiet-ward-at-night")
    page.get_by_role("button", name="Save and sign in").click()
    page.get_by_role("link", name="Set up a ward").click()
    page.get_by_text("Examples", exact=True).click()
    page.get_by_role("link", name="Laundry").click()
    page.get_by_label("Name of the ward").fill("Laundry")
    page.get_by_role("button", name="Set up the ward").click()
    go_to(page, "Roster")
    page.locator("tbody a").click()
    page.get_by_role("button", name="Make roster").click()
    expect(page.locator("#progress")).to_contain_text("It is in the queue, and starts by itself")
    hospital.start("worker")
    expect(page.locator("#proven")).to_contain_text("Every goal is met")
    expect(page.locator(".grid tbody tr")).to_have_count(15)
    assert "Traceback" not in hospital.log()
