from playwright.sync_api import expect

from tests.browser.steps import try_as


def test_a_bank_nurse_takes_a_shift_with_one_tap_and_the_manager_approves_a_roster(open_page, demo):
    bank = try_as(open_page, demo, "bank nurse", phone=True)
    expect((offers := bank.locator("#openings li")).first).to_be_visible()
    offers.first.get_by_role("button").click()
    expect(bank.locator("#next")).to_contain_text("Surgical")

    manager = try_as(open_page, demo, "nursing manager")
    expect(manager.locator(".figures tr", has_text="Surgical").locator(".spark")).to_have_count(8)
    manager.locator("a[href*='/approvals/']").first.click()
    manager.get_by_role("button", name="Approve").click()
    expect(manager.locator("a[href*='/approvals/']")).to_have_count(0)
