"""Ordering the goals and filling the cover, on a phone."""

from playwright.sync_api import expect

from planning.inputs.period import Inputs


def test_goals_are_ordered_and_a_weekday_is_filled(transactional_db, cast, live_server, open_page):
    def priorities():
        goals = Inputs(cast.period).build_case().goal
        return [goals[key].priority for key in ("contract_hours", "fair_nights", "shift_wishes", "split_weekends")]

    def save_goals():
        with page.expect_navigation():
            page.get_by_role("button", name="Save goals").tap()

    weights = list(cast.ward.goals.values_list("weight", "target"))
    page = open_page(f"{live_server}/healthz", phone=True, cookies=cast.admin.cookies.values())
    page.goto(live_server + cast.admin.url("rules"))
    page.get_by_label("Move up: Uneven nights").tap()
    page.get_by_label("Move down: Split weekends").tap()
    save_goals()
    assert priorities() == [1, 2, 3, 4]

    page.get_by_label("Move up: Uneven nights").press("Enter")
    expect(page.locator("#goals [role=status]")).to_contain_text("Uneven nights is now number 1, weighed with others")
    for _to_the_top_and_no_further in range(2):
        page.keyboard.press("Enter")
    page.get_by_label("Move up: Split weekends").tap()
    expect(page.locator(".goal-order summary").first).to_have_text("Uneven nights")
    save_goals()
    assert (priorities(), list(cast.ward.goals.values_list("weight", "target"))) == ([2, 1, 3, 3], weights)

    page.get_by_role("link", name="Change the usual cover").tap()
    page.get_by_label("Night, At most, Every day").fill("4")
    page.get_by_text("Weekends, holidays or one weekday").tap()
    page.locator("summary", has_text="Tuesday").tap()
    page.get_by_label("All shifts at once, At least, Tuesday").fill("3")
    expect(page.get_by_label("Night, At most, Tuesday")).to_have_attribute("placeholder", "4")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.get_by_role("button", name="Save cover").tap()
    expect(page.get_by_text("The cover is saved")).to_be_visible()
    tuesdays = [rule for rule in Inputs(cast.period).build_case().rules if rule.kind == "cover" and rule.on == ("tue",)]
    assert [(rule.of, rule.min, rule.max) for rule in tuesdays] == [(("P",), 3, 4), (("S",), 3, 3), (("M",), 3, 4)]
