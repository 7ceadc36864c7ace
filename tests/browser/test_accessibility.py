"""axe-core on every page and in the main open states; and every page on a phone."""

from axe_playwright_python.sync_playwright import Axe
from django.db.models import Value
from django.db.models.functions import Concat
from playwright.sync_api import expect

from accounts.languages import choose_language
from accounts.models import Account
from wards.models import Person, Ward

# Only the violations leave the page: to hand over all that passed would take longer than the check.
RUN_AXE = """async () => {
  const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], selectors: false, preload: false });
  return violations.map(({ id, nodes: [first] }) => `${id}: ${first.html} ${first.failureSummary}`);
}"""
FIND_MISFITS = """async () => {
  await new Promise((resolve) => requestAnimationFrame(resolve)); // by then the page has heard of a new width
  const found = [];
  const named = (each) => `${each.localName}.${each.className} "${each.innerText.trim().slice(0, 40)}"`;
  for (const each of document.querySelectorAll("html, main *")) {
    const excess = each.scrollWidth - each.clientWidth;
    const scrolls = each.localName === "html" || /auto|scroll/.test(getComputedStyle(each).overflowX);
    if (excess > 0 && scrolls && !each.matches("input, textarea, .grid-frame, .desk, :has(> .history)")) {
      found.push(`${named(each)} is ${excess} px too wide`);
    }
  }
  for (const each of document.querySelectorAll(".top nav a, .top-row > a, .top summary, .ward-name")) {
    const { left, right, width, height } = each.getBoundingClientRect();
    if (left < 0 || right > innerWidth + 0.5 || each.scrollWidth > each.clientWidth) {
      found.push(`header: ${named(each)} is cut off`);
    }
    if (each.matches("a, summary") && Math.min(width, height) < 44) found.push(`header: ${named(each)} is small`);
  }
  return found;
}"""
AXE = Axe().axe_script


def violations(page):
    page.locator(".htmx-request, .htmx-settling").first.wait_for(state="detached")
    page.context.new_cdp_session(page).send("Runtime.evaluate", {"expression": f"{AXE}; null"})
    return page.evaluate(RUN_AXE)


def misfits(page):
    """What scrolls sideways though it is no grid of days, and what in the header is cut off or too small to tap."""
    return page.evaluate(FIND_MISFITS)


def misfits_on_phones(page):
    """With every fold open at 375 px; and the header's at 320 px too."""
    size = page.viewport_size
    page.set_viewport_size({"width": 320, "height": 740})
    found = [f"at 320 px, {each}" for each in misfits(page) if each.startswith("header")]
    page.evaluate("for (const each of document.querySelectorAll('main details')) each.open = true")
    page.set_viewport_size({"width": 375, "height": 740})
    found += misfits(page)
    page.set_viewport_size(size)
    return found


def lengthen_names(full):
    Ward.objects.filter(pk=full.ward.pk).update(name="Ruang Perawatan Intensif Jantung Anak")
    for rows in (Person.objects, Account.objects):
        rows.update(name=Concat("name", Value(" Kusumawardhani-Sastrowardoyo Notonegoro")))
    Account.objects.update(username=Concat("username", Value(".kusumawardhani.sastrowardoyo")))


def listed(found):
    return "\n".join(f"{name}: {problem}" for name, problems in found.items() for problem in problems)


def walk(full, visit, live_server, language, personas, **options):
    tabs = {persona: visit(persona, "/healthz", locale=language, **options) for persona in personas}
    for each in full.pages(language, personas):
        if each.is_whole:
            tabs[each.persona].goto(live_server + each.url)
            yield f"{each.persona} {each.url}", tabs[each.persona]


def test_every_page_passes_axe_and_fits_a_phone(full, visit, live_server):
    """In Indonesian, whose words are the longer, and with long names."""
    lengthen_names(full)
    pages = walk(full, visit, live_server, "id", full.visitors)
    found = {name: violations(page) + misfits_on_phones(page) for name, page in pages}
    assert not any(found.values()), listed(found)
    assert len(found) > 50


def test_the_nurses_pages_fit_a_phone_in_both_languages_and_pass_axe_there(full, visit, live_server):
    found = {}
    for language in ("en-GB", "id"):
        for name, page in walk(full, visit, live_server, language, ["stranger", "nurse", "bank"], phone=True):
            assert page.get_attribute("html", "lang") == language.lower()
            found[language, name] = violations(page) if language == "id" else []
            page.evaluate("for (const each of document.querySelectorAll('details')) each.open = true")
            found[language, name] += misfits(page)
    assert not any(found.values()), listed(found)
    assert len(found) > 30


def test_the_grid_passes_axe_while_it_is_edited(full, visit):
    page = visit("head", full.url("draft"))
    page.locator(".grid td.unmet").first.click()
    page.keyboard.press("Space")
    expect(page.locator("#edit-note")).to_contain_text("Now choose the cell")
    page.locator('.goal[data-goal="1"]').click()
    page.get_by_text("The goal programme's figures").click()
    page.get_by_text("Keys", exact=True).click()
    assert violations(page) == []


def test_menus_forms_with_errors_and_the_rule_editor_pass_axe(full, visit, live_server):
    page = visit("admin", full.url("rules"))
    page.get_by_role("heading", name="Hours and rest").first.click()
    page.locator("#goals summary").first.click()
    page.get_by_role("link", name=f"Edit {full.ward.rules.filter(kind='run').first()}").click()
    page.get_by_label("At least").fill("9")
    page.get_by_role("button", name="Save rule").click()
    expect(page.locator(".error-summary")).to_be_visible()
    page.locator(".picker summary").first.click()
    assert violations(page) == []
    page.get_by_text("Add a rule").click()
    assert violations(page) == []

    page.goto(live_server + full.url("usual-cover"))
    page.get_by_text("Weekends, holidays or one weekday").click()
    page.locator("summary", has_text="Tuesday").click()
    assert violations(page) == []

    page.goto(live_server + full.url("add-shift"))
    page.locator("main form").evaluate("form => form.submit()")
    expect(page.locator(".error-summary")).to_be_visible()
    page.locator(".top summary").click()
    assert violations(page) == []

    page.goto(live_server + full.url("people"))
    page.get_by_role("button", name="New link").first.click()
    expect(page.get_by_role("button", name="Copy the link")).to_be_visible()
    assert violations(page) == []


def test_an_open_sheet_passes_axe_and_its_script_speaks_the_readers_language(full, visit):
    full.ward.periods.update(is_published=False)
    choose_language(full.visitors["nurse"].account, "id")
    page = visit("nurse", full.url("sheet"), phone=True)
    page.get_by_text("Sama setiap minggu").click()
    page.get_by_role("button", name="Minta libur").first.click()
    expect(page.locator("#saving")).to_have_text("Tersimpan")
    page.context.set_offline(True)
    page.get_by_role("button", name="Minta libur").last.click()
    expect(page.locator("#saving")).to_contain_text("Tidak tersimpan. Tidak ada koneksi.")
    assert (violations(page), misfits(page)) == ([], [])
