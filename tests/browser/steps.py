"""Steps that the browser tests share."""

from playwright.sync_api import expect


def try_as(open_page, site, persona, **options):
    page = open_page(site.url, **options)
    page.get_by_role("button", name=f"Try as {persona}").click()
    return page


def go_to(page, *labels):
    """Follows the navigation: a place, and then a page within it."""
    for level, label in zip((".tabs", ".subtabs"), labels, strict=False):
        page.locator(f"{level} a", has=page.get_by_text(label, exact=True)).click()


def keep_the_first(page, number, outcome="Every hard rule holds."):
    """Stops the search for that draft once it has a roster: fair shares take half a minute to prove."""
    expect(page.locator("h1")).to_contain_text(f"Roster {number}")
    expect(page.locator("#progress", has_text="Best so far").or_(page.locator("#outcome"))).to_be_visible()
    page.get_by_role("button", name="Stop and keep this").evaluate_all("(buttons) => buttons[0]?.click()")
    expect(page.locator("#proven")).to_contain_text(outcome)


def allow_half_an_hour(page):
    """Returns the button that then makes the roster."""
    page.locator("#make summary").click()
    page.locator("#make select").select_option("1800")
    return page.locator("#make button")


def make_roster(page, number, **expected):
    allow_half_an_hour(page).click()
    keep_the_first(page, number, **expected)


def download(page, label, folder):
    if not page.get_by_role("link", name=label).is_visible():
        page.locator("#outcome .menu summary").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path
