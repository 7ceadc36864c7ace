"""The main flows, without a mouse."""

import pytest
from playwright.sync_api import expect

FOCUS = """() => {
  const focused = document.activeElement;
  const ringed = focused.matches(".cell select") ? focused.parentElement : focused;
  const { left, top, width, height } = focused.getClientRects()[0];
  const inFront = document.elementFromPoint(left + width / 2, top + height / 2);
  return {
    is_past_the_end: focused === document.body,
    is_shown: getComputedStyle(ringed).outlineStyle !== "none" && ringed.contains(inFront),
    html: focused.outerHTML.slice(0, 120),
  };
}"""


def tab_to(page, target, key="Tab"):
    element = target.element_handle()
    for _ in range(250):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"{key} never reaches {target}")


def press_on(page, target, key="Enter"):
    tab_to(page, target)
    page.keyboard.press(key)


@pytest.mark.parametrize(("persona", "route", "phone"), [("nurse", "sheet", True), ("head", "draft", False)])
def test_the_focus_is_in_sight_all_the_way_through_a_page(full, visit, persona, route, phone):
    full.ward.periods.update(is_published=False)
    page, stops = visit(persona, full.url(route), phone=phone), []
    while not (stops and stops[-1]["is_past_the_end"]):
        page.keyboard.press("Tab")
        stops.append(page.evaluate(FOCUS))
        assert len(stops) < 250
    assert len(stops) > 40
    assert [stop["html"] for stop in stops[:-1] if not stop["is_shown"]] == []


def test_the_skip_link_the_menu_and_the_language(full, visit):
    page = visit("nurse", full.url("my-shifts"))
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Report sick")).to_be_focused()

    menu, switch = page.locator(".top summary"), page.get_by_role("button", name="Bahasa Indonesia")
    tab_to(page, menu, "Shift+Tab")
    page.keyboard.press("Enter")
    press_on(page, switch, "Escape")
    expect(switch).to_be_hidden()
    expect(menu).to_be_focused()
    page.keyboard.press("Enter")
    page.keyboard.press("Shift+Tab")
    expect(switch).to_be_hidden()
    press_on(page, menu)
    press_on(page, switch)
    expect(page.locator("h1")).to_have_text("Dinas saya")


def test_a_sheet_is_filled_in_and_submitted(full, visit):
    full.ward.periods.update(is_published=False)
    page = visit("nurse", full.url("sheet"))
    press_on(page, page.get_by_label("Malam, Monday 1 June"), "4")
    press_on(page, page.get_by_role("button", name="Sunday 7 June"), "Space")
    press_on(page, page.get_by_role("button", name="Hand in wishes"))
    expect(page.get_by_text("Your wishes are in.")).to_be_visible()
    wishes = (
        full.period.sheets.get().wishes.filter(date__day__in=[1, 7]).values_list("date__day", "shift__code", "score")
    )
    assert set(wishes) == {(1, "M", 4), (7, "P", 5), (7, "S", 5), (7, "M", 5)}


def test_the_grid_is_edited_and_left(full, visit):
    page = visit("head", full.url("draft"))
    tab_to(page, page.locator('.grid td[tabindex="0"]'))
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "p", "*"):
        page.keyboard.press(key)
    expect(page.locator("#cell-note")).to_contain_text("Budi Santoso, Tuesday 2 June: Pagi, pinned")
    expect(page.locator("#editor")).not_to_have_attribute("aria-busy", "true")
    page.keyboard.press("Tab")
    expect(page.locator(".grid :focus")).to_have_count(0)
    assert full.period.drafts.get(number=2).snapshot.cell("n03", full.parts["when"]) == ("P", True)


def test_a_rule_is_edited_in_place_and_removed_after_a_question(full, visit):
    rule = full.ward.rules.first()
    rule.definition["on"] = ["mon", "tue"]  # so that it is a sentence, and no cell of the table
    rule.save()
    page = visit("admin", full.url("rules"))
    edit = page.get_by_role("link", name=f"Edit {rule}")
    press_on(page, edit)
    expect(page.get_by_label("At least")).to_be_focused()
    press_on(page, page.locator(".picker summary").first)
    press_on(page, page.get_by_role("checkbox", name="Sore"), "Space")
    page.keyboard.press("Escape")
    press_on(page, page.get_by_role("button", name="Save rule"))
    expect(edit).to_be_focused()
    expect(page.locator(".sentence").first).to_contain_text("Pagi or Sore")

    page.keyboard.press("Enter")
    expect(page.get_by_label("At least")).to_be_focused()
    page.once("dialog", lambda dialog: dialog.dismiss())
    press_on(page, remove := page.locator(".editing").get_by_role("button", name="Remove"))
    expect(remove).to_be_focused()
    page.once("dialog", lambda dialog: dialog.accept())
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"Removed: {rule}.")).to_be_visible()


def test_an_error_takes_the_focus_and_leads_to_its_field(full, visit):
    page = visit("admin", full.url("add-nurse"))
    tab_to(page, page.get_by_label("Name", exact=True))
    page.keyboard.type("Wati")
    page.keyboard.press("Tab")
    page.keyboard.type("n01\n")
    expect(page.locator(".error-summary")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Staff id")).to_be_focused()


def test_a_menu_stays_open_while_its_page_is_drawn_again(full, visit):
    page = visit("head", full.url("draft"))
    page.locator("#outcome .menu summary").click()
    page.locator("#outcome").evaluate("outcome => outcome.dataset.isOld = 'yes'")
    page.evaluate("htmx.trigger(document.body, 'solve-moved')")
    expect(page.locator("#outcome[data-is-old]")).to_have_count(0)
    assert page.locator("#outcome a[href$='case.json']").is_visible()
