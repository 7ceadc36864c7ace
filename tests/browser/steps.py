"""Steps that the browser tests share."""


def try_as(open_page, site, role, **options):
    page = open_page(site.url, **options)
    page.get_by_role("button", name=f"Try as {role}").click()
    return page


def download(page, label, folder):
    if not page.get_by_role("link", name=label).is_visible():
        page.locator("#outcome summary").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path
