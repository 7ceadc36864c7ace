"""From the sheet to the roster, in a real browser against the real worker."""

import json
import shutil
from functools import partial

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import clock
from tests.browser.steps import allow_half_an_hour, download, go_to, make_roster, try_as
from tests.processes import children, is_alive, running_site, wait_for, wardroster

CONTROLS_IN_SIGHT = """() => [...document.querySelectorAll("a[href], button, input, select, textarea, summary")]
  .filter((each) => !each.closest(".grid") && each.checkVisibility({ visibilityProperty: true }))
  .filter((each) => each.getBoundingClientRect().bottom > 0 && each.getBoundingClientRect().top < innerHeight)
  .map((each) => each.innerText.trim())"""


def choose_the_slow_engine(admin):
    """It cannot be done before a page has shown its progress."""
    go_to(admin, "Settings", "Ward")
    admin.get_by_label("Rosters are made by").select_option("pyomo")
    admin.get_by_role("button", name="Save").click()
    expect(admin.get_by_text("saved")).to_be_visible()


def make_and_stop(page):
    allow_half_an_hour(page).dblclick()
    expect(page.locator("#progress")).to_contain_text("Best so far")
    expect(page.locator("#progress")).to_contain_text("s left")
    page.get_by_role("button", name="Stop and keep this").click()
    expect(page.locator("#proven")).to_contain_text("Every hard rule holds")


def check_that_the_dates_stay_in_view(head):
    assert head.locator(".grid-frame").evaluate("frame => frame.scrollHeight <= frame.clientHeight")
    head.locator(".grid tbody td[data-state]").last.click()
    head.evaluate("scrollBy(0, document.querySelector('.grid').getBoundingClientRect().top + 100)")
    tools, dates = head.locator(".editor").bounding_box(), head.locator(".grid thead").bounding_box()
    assert dates["y"] == pytest.approx(tools["y"] + tools["height"], abs=1)
    head.reload()


def check_that_the_draft_is_calm(head):
    """The grid comes first, among few controls. The tools and a goal's cells appear when they are asked for."""
    grid, night = head.locator(".grid"), head.get_by_role("button", name="Night", exact=True)
    head.evaluate("scrollTo(0, 0)")
    top = grid.bounding_box()["y"]
    assert top <= 300
    assert "Publish" in (controls := head.evaluate(CONTROLS_IN_SIGHT)) and len(controls) <= 20, controls
    expect(head.locator("#verdict-words")).to_contain_text("to publish")
    expect(night).to_be_hidden()

    head.set_viewport_size({"width": 375, "height": 740})
    expect(head.locator(".grid tbody tr").nth(4).locator("th")).to_be_in_viewport()
    head.set_viewport_size({"width": 1366, "height": 768})

    head.locator(".grid tbody tr").nth(1).locator("td:not(.past)").first.click()
    expect(night).to_be_visible()
    assert grid.bounding_box()["y"] == top

    head.locator(".goal", has_text="Unwanted days off").click()
    expect(head.locator(".grid tbody .lit").first).to_be_in_viewport()
    head.get_by_role("button", name="Show all cells again").click()
    expect(head.locator(".grid .lit")).to_have_count(0)


def test_from_a_nurses_sheet_to_the_roster_and_a_changed_rule(open_page, demo, tmp_path):
    nurse = try_as(open_page, demo, "nurse", phone=True)
    go_to(nurse, "Wishes")
    nurse.get_by_text("The same every week").tap()
    nurse.get_by_label("Night, Tuesdays").select_option("4")
    wanted = nurse.locator(".week-title ~ .week [data-weekday=sat]").nth(1)
    wanted.get_by_role("button", name="Want off").tap()
    nurse.get_by_role("button", name="Hand in wishes").tap()
    expect(nurse.get_by_text("Your wishes are in")).to_be_visible()
    expect(wanted.get_by_role("button")).to_have_attribute("aria-pressed", "true")
    assert nurse.evaluate("document.documentElement.scrollWidth") == 375

    head = try_as(open_page, demo, "head of ward")
    expect(head.get_by_text("18 of 20 have handed in wishes")).to_be_visible()
    make_roster(head, 1)
    expect(head.locator("#credit")).to_contain_text("The roster was found by the")
    expect(head.locator("h1")).to_contain_text("Draft · Roster 1")
    expect(head.locator(".grid tbody tr")).to_have_count(20)
    assert head.locator(".grid-frame").evaluate("frame => frame.scrollWidth <= frame.clientWidth")
    check_that_the_draft_is_calm(head)
    check_that_the_dates_stay_in_view(head)

    admin = try_as(open_page, demo, "admin")
    admin.locator("#goals summary", has_text="Unwanted shifts").click()
    admin.get_by_label("Weight of Unwanted shifts").fill("7")
    admin.get_by_role("button", name="Save goals").click()
    admin.get_by_role("heading", name="Hours and rest").first.click()
    admin.get_by_role("link", name="Edit Nights in a row").click()
    admin.locator(".editing summary", has_text="People left out").click()
    admin.get_by_role("group", name="People left out").get_by_label("Ayu Lestari").check()
    admin.keyboard.press("Escape")
    admin.get_by_role("button", name="Save rule").click()
    expect(admin.get_by_text("in a row, for everyone but the head and Ayu Lestari")).to_be_visible()
    admin.get_by_text("Add a rule").click()
    admin.get_by_role("link", name="Weekends How many").click()
    admin.get_by_label("At most").fill("0")
    admin.locator("summary", has_text="People:").click()
    admin.get_by_role("group", name="People", exact=True).get_by_label("Ayu Lestari").check()
    admin.keyboard.press("Escape")
    admin.get_by_role("button", name="Save rule").click()
    expect(admin.get_by_text("Saved: At most 0 weekends")).to_be_visible()
    choose_the_slow_engine(admin)

    head.reload()
    expect(head.locator("#changed")).to_contain_text("The rules and goals changed")
    expect(head.locator("#verdict-words")).to_have_text("Out of date:")
    make_and_stop(head)
    expect(head.locator("#results")).to_contain_text("weight 7")
    weekends = head.locator(".grid tr", has_text="Ayu Lestari").locator("td.weekend:not(.past)").all_inner_texts()
    assert weekends[1:] == ["·"] * 8  # the first is a Sunday, whose weekend may have been worked in May

    case, roster = download(head, "Download for the command line", tmp_path), download(head, "Download CSV", tmp_path)
    data, score = json.loads(case.read_text()), json.loads(wardroster("check", case, roster, "--json").stdout)
    assert len({rule["kind"] for rule in data["rules"]}) == 13
    assert data["staff"][1]["penalties"][wanted.get_attribute("data-day")] == {"E": 5, "L": 5, "N": 5, "T": 5}
    assert (score["hard"], str(score["objective"])) == ([], head.locator("#objective").text_content())
    points = head.locator("#results td:last-child span:not(.hint)").all_text_contents()
    assert [str(goal["value"]) for goal in score["goals"].values()] == points


def test_a_rude_stop_leaves_no_process_and_a_restart_keeps_the_data(open_page, sample_hospital, tmp_path):
    embedded = partial(
        running_site, "demo", shutil.copytree(sample_hospital, tmp_path / "data"), DATABASE_URL="", **clock(later=600)
    )
    with embedded() as site:
        choose_the_slow_engine(try_as(open_page, site, "admin"))
        page = try_as(open_page, site, "head of ward")
        allow_half_an_hour(page).click()
        expect(page.locator(".grid")).to_be_visible()
        started = children(site.process.pid)
        site.process.kill()
    assert len(started) >= 2
    wait_for(lambda: not any(map(is_alive, started)))
    with embedded() as site:
        expect(try_as(open_page, site, "head of ward").locator(".grid tbody tr")).to_have_count(20)
