from playwright.sync_api import expect

from tests.browser.test_accessibility import violations


def test_a_head_writes_a_note_by_keyboard_and_removes_it_on_a_phone(full, visit):
    page = visit("head", full.url("draft"))
    cell = page.locator(".grid tbody tr").nth(2).locator("td:not(.past)").nth(4)
    cell.click()
    page.keyboard.press("Shift+F2")
    page.locator("textarea:focus").fill("<i>Pelatihan</i>; siang")
    assert violations(page) == []
    page.locator("main button.primary").press("Enter")
    expect(cell).to_be_focused()
    expect(cell.locator("i")).to_be_visible()
    expect(page.locator("#cell-note")).to_contain_text("<i>Pelatihan</i>; siang")
    page.locator(".grid thead .noted").first.click()
    expect(page.locator("#cell-note")).to_contain_text("Rapat <b>ruangan</b>")

    page.set_viewport_size({"width": 375, "height": 740})
    page.goto(page.url.replace("/rosters/2/", "/versions/1/"))
    cell.click()
    link = page.locator("[data-on=cell][data-key='Shift+F2']")
    expect(link).to_be_in_viewport()
    assert violations(page) == []
    link.click()
    page.locator("button[name=remove]").click()
    expect(cell).to_be_focused()
    expect(cell.locator("i")).to_have_count(0)
