"""The demo ICU explains itself, with the real workers."""

import re

from playwright.sync_api import expect

from tests.browser.steps import go_to, keep_the_first, make_roster, try_as


def enter_leave(page, nurse, day):
    page.get_by_label("Nurse").select_option(label=nurse)
    for field in ("First day", "Last day"):
        page.get_by_label(field, exact=True).fill(day)
    page.get_by_role("button", name="Enter as approved").click()


def test_a_month_is_fixed_a_wish_is_granted_and_a_rule_is_tried_on_a_copy(open_page, demo):
    fix_a_month_that_cannot_be_staffed_and_grant_a_wish(try_as(open_page, demo, "head of ward"))
    try_a_rule_on_a_copy_from_its_row(try_as(open_page, demo, "admin"))


def fix_a_month_that_cannot_be_staffed_and_grant_a_wish(head):
    expect(head.locator(".strip")).to_be_visible()
    go_to(head, "Requests")
    head.get_by_role("button", name="Can I approve this leave?").click()
    expect(head.get_by_text(re.compile("leaves no shift open", re.I))).to_be_visible(timeout=90_000)
    for nurse in head.get_by_label("Nurse").locator("option").all_inner_texts()[1:9]:
        enter_leave(head, nurse, "2036-06-27")
    expect(head.locator(".tightness .note")).to_contain_text("13 needed and 12 available")

    go_to(head, "Roster")
    head.get_by_role("link", name="June 2036").click()
    make_roster(head, 1, outcome="open shift")
    expect(head.locator("#conflicts")).to_contain_text("On 27 June")
    expect(head.locator("#fixes")).to_be_visible()
    head.locator(".working").get_by_role("button", name="Stop").click()
    expect(head.locator(".working")).to_have_count(0)
    head.get_by_role("button", name="Do this and make the roster").first.click()
    keep_the_first(head, 2)

    head.locator(".grid td.unmet.night").first.click()
    head.get_by_role("button", name="Why not?").click()
    head.get_by_role("button", name="Accept").first.click()
    expect(head.get_by_text("The wish is granted")).to_be_visible()
    expect(head.locator("#proven")).to_contain_text("Every hard rule holds")


def try_a_rule_on_a_copy_from_its_row(admin):
    admin.get_by_role("link", name="Edit Night cover").click()
    admin.get_by_label("At least").fill("15")
    admin.locator(".editing").get_by_role("button", name="Try on a copy").click()
    expect(admin.locator(".editing .error-summary")).to_be_visible()
    admin.get_by_label("At most").fill("15")
    admin.locator(".editing").get_by_role("button", name="Try on a copy").click()
    expect(admin.locator(".note.bad", has_text="With the change")).to_contain_text("Night cover")
    admin.get_by_role("button", name="Save the change").click()
    expect(admin.get_by_role("link", name="Edit Night cover")).to_have_text("Edit Night cover: 15")
