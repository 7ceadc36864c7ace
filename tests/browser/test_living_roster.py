"""The demo ICU through a month: edits, sickness, swaps and the next month, with the real workers."""

import re
from calendar import monthrange
from datetime import datetime
from zoneinfo import ZoneInfo

import vobject
from playwright.sync_api import expect

from rosters.snapshots import ELSEWHERE
from solver import check, read_case, read_roster
from tests.browser.steps import download, go_to, make_roster, try_as

AYU, BUDI, EKA = "n02", "n03", "n06"


def cell(page, staff, date):
    column = page.locator(f'th[data-date="{date}"]').evaluate("head => head.cellIndex")
    return page.locator(f'tr[data-staff="{staff}"] > *').nth(column)


def row(page, staff):
    return page.locator(f'tr[data-staff="{staff}"] td[data-state]:not(.past, .total)')


def states(page, staff):
    """A shift on another ward has no code of its own: each page makes one up."""
    found = row(page, staff).evaluate_all("cells => cells.map((cell) => cell.dataset.state)")
    return [ELSEWHERE if state.startswith(ELSEWHERE) else state for state in found]


def saved(page):
    expect(page.locator("#editor[aria-busy]")).to_have_count(0)


def open_month(page, name):
    go_to(page, "Roster")
    page.get_by_role("link", name=name).click()


def publish(page, why=None, reason=None):
    page.get_by_role("link", name=re.compile("^Publish$|and publish$")).click()
    if why:
        page.get_by_label("Why it changes").fill(why)
    if reason:
        page.get_by_label("Why shifts stay open").fill(reason)
    page.get_by_role("button", name="Publish version").click()
    expect(page.locator("h1")).to_contain_text("Published")


def as_colleague(open_page, site, name):
    page = open_page(site.url, phone=True)
    page.get_by_label("Colleague").select_option(label=name)
    page.get_by_role("button", name="Try as this colleague").click()
    return page


def files(page, folder):
    case = read_case(download(page, "Download for the command line", folder))
    return case, read_roster(case, download(page, "Download CSV", folder))


def test_the_grid_by_keyboard_and_mouse(open_page, demo):
    head = try_as(open_page, demo, "head of ward")
    head.get_by_role("button", name="Begin with an empty grid").click()
    cell(head, AYU, "2036-06-10").click()
    for key in ("n", "ArrowRight", "t", "ArrowDown", "Shift+ArrowRight", "l", "*"):
        head.keyboard.press(key)
    saved(head)
    assert (states(head, AYU)[9:12], states(head, BUDI)[9:12]) == (["N", "T", "OFF"], ["OFF", "L", "L"])
    expect(cell(head, AYU, "2036-06-11")).to_have_attribute("title", re.compile("pinned.*Rest between shifts"))
    expect(head.locator("tfoot tr", has_text="Late").first).to_contain_text("1/4")

    cell(head, AYU, "2036-06-10").drag_to(cell(head, EKA, "2036-06-10"))
    expect(cell(head, EKA, "2036-06-10")).to_have_text("N")
    for key in ("Control+z", "Control+z", "Control+y"):
        head.keyboard.press(key)
    saved(head)
    assert (states(head, AYU)[9], states(head, EKA)[9]) == ("N", "OFF")
    expect(head.locator(".grid .pinned")).to_have_count(3)

    other = try_as(open_page, demo, "admin")
    other.goto(head.url)
    cell(head, AYU, "2036-06-10").click()
    for key in ("Space", "ArrowLeft", "ArrowLeft", "Space"):
        head.keyboard.press(key)
    saved(head)
    cell(other, AYU, "2036-06-08").click()
    other.get_by_role("button", name="Early", exact=True).click()
    expect(other.locator("#edit-note")).to_contain_text(
        "Ratna Wulandari has just set Ayu Lestari, Sun 8 Jun to “Night”"
    )
    expect(cell(other, AYU, "2036-06-08")).to_have_text("N")

    head.context.set_offline(True)
    head.keyboard.press("Delete")
    expect(head.locator("#edit-note")).to_contain_text("Not saved")
    head.context.set_offline(False)
    saved(head)

    make_roster(head, 2)
    assert (states(head, AYU)[10], states(head, BUDI)[10:12]) == ("T", ["L", "L"])
    expect(head.locator('.grid td[data-state="T"]')).to_have_count(1)
    kept = states(head, EKA)
    head.get_by_role("rowheader", name="Eka Putri").click()
    head.get_by_role("button", name="Pin", exact=True).click()
    make_roster(head, 3)
    assert states(head, EKA) == kept
    head.get_by_role("link", name="Show differences from roster 1").click()
    expect(head.locator(".goal-moves")).to_contain_text("better")
    expect(head.locator("#changes")).to_contain_text("Day off")


def test_sickness_swaps_and_the_month_after(open_page, demo, tmp_path):
    nurse, head = try_as(open_page, demo, "nurse", phone=True), try_as(open_page, demo, "head of ward")
    expect(nurse.locator("#next")).to_contain_text("Next shift")
    today = datetime.now(ZoneInfo("Asia/Jakarta"))
    due = {28: "150 h", 29: "155 h 21 min", 30: "160 h 43 min", 31: "166 h 4 min"}  # of 37.5 h a week, by the days
    expect(nurse.locator("#hours")).to_contain_text(f"the contract of {due[monthrange(today.year, today.month)[1]]}")
    expect(nurse.get_by_text("offers you a swap")).to_be_visible()
    assert nurse.evaluate("document.documentElement.scrollWidth") == 375
    nurse.get_by_role("button", name="Add to calendar").tap()
    nurse.get_by_label("Or subscribe").wait_for()
    address = nurse.get_by_label("Or subscribe").input_value()

    def events():
        return {event.uid.value for event in vobject.readOne(nurse.request.get(address).text()).vevent_list}

    go_to(head, "People")
    expect(head.get_by_text("Joined", exact=True)).to_have_count(20)

    before = events()
    open_month(head, "May 2036")
    first = {staff: states(head, staff) for staff in (f"n{number:02}" for number in range(1, 21))}
    head.get_by_role("link", name="Mark someone absent").click()
    head.get_by_label("Nurse").select_option(label="Ayu Lestari")
    head.get_by_label("Last day").fill("2036-05-18")
    head.get_by_role("button", name="Mark absent").click()
    expect(head.locator(".gap").first).to_contain_text("1 short")
    head.get_by_role("button", name="Repair").click()
    expect(head.locator("#outcome")).to_contain_text("That is the fewest possible")
    at_once = events()
    assert len(before - at_once) >= sum(state != "OFF" for state in first[AYU][11:18]) > 0
    assert all(states(head, staff)[:11] == days[:11] for staff, days in first.items())
    publish(head, "Ayu is ill")
    assert (before - at_once).isdisjoint(events())
    nurse.get_by_role("link", name="My shifts").first.tap()
    expect(nurse.locator("#news")).to_contain_text("→ Away")

    shifts = nurse.locator(".month a:not(.gone, .off, .leave)").evaluate_all("links => links.map((a) => a.href)")
    next(url for url in shifts if nurse.goto(url) and nurse.locator("#exchanges").count())
    name = nurse.locator("#exchanges .hint").first.text_content()
    nurse.locator("#exchanges button").first.tap()
    colleague = as_colleague(open_page, demo, name)
    colleague.get_by_role("link", name="Ayu Lestari offers you a swap").tap()
    colleague.get_by_role("button", name="Accept").tap()
    expect(colleague.get_by_role("heading", name="Swaps", exact=True)).to_be_visible()
    head.get_by_role("link", name="Notices").click()
    head.get_by_role("link", name=f"between Ayu Lestari and {name}").first.click()  # the newest notice
    expect(head.get_by_text("Effect on the goals")).to_be_visible()
    head.get_by_role("button", name="Approve and publish").click()
    expect(head.get_by_text("published as Version 3")).to_be_visible()

    open_month(head, "May 2036")
    head.get_by_role("button", name="Change", exact=True).click()
    expect(head.locator("#outcome")).to_contain_text("Nothing is changed yet")
    staff, day = next((s, d) for d in range(19, 29) for s in list(first)[2:] if is_alone_needed(head, s, d))
    row(head, staff).nth(day).click()
    head.keyboard.press("Delete")
    expect(head.locator("#outcome")).to_contain_text("1 open shift")
    publish(head, "A day off", "A volunteer will be found")
    expect(head.locator("#open-shifts")).to_contain_text("1 short")
    helper = as_colleague(open_page, demo, head.locator(f'tr[data-staff="{staff}"] th').text_content())
    helper.get_by_role("button", name="Volunteer").tap()
    expect(helper.get_by_text("Thank you")).to_be_visible()
    head.goto(helper.url)
    head.get_by_role("button", name="Approve and publish").click()

    open_month(head, "May 2036")
    head.locator("#versions").get_by_role("link", name="Version 2").click()
    head.get_by_role("button", name="Restore this version").click()
    head.get_by_role("button", name="Publish version 6").click()
    may, may_roster = files(head, tmp_path)
    open_month(head, "June 2036")
    make_roster(head, 1)
    publish(head)
    june, june_roster = files(head, tmp_path)

    # Both months as one period without history, under the rules that reach from day to day.
    rules = tuple(rule for rule in june.rules if rule.reach and not rule.goal)
    staff = tuple(person.but(fixed=person.fixed | june.person[person.id].fixed) for person in may.staff)
    both = may.but(days=may.days + june.days, staff=staff, rules=rules)
    assert len(rules) >= 5
    assert check(both, {key: (*may_roster[key], *june_roster[key]) for key in may_roster}).hard == ()
    assert check(may, may_roster).hard == check(june, june_roster).hard == ()
    assert len(events() - before) > 10


def is_alone_needed(page, staff, day):
    """Whether the night of that day is at its least, with this person on it."""
    cover = page.locator("tfoot tr", has_text="Night").first.locator("td:not(.past)").nth(day)
    return states(page, staff)[day] == "N" and cover.text_content() == "4/4"
