"""Two wards of kinds that hospitals have, set up and run for three periods in the browser alone."""

import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from roster_site.demo import long_days
from solver import check, read_case, read_roster
from solver.infeasibility.counting import Counting
from tests.browser.admin import Admin
from tests.browser.conftest import running_demo
from tests.browser.steps import allow_half_an_hour, download, try_as
from tests.solver.cases import example
from tests.wards.test_setup import without_additions
from tests.year.markup import total

MOST_STEPS, MOST_ATTEMPTS = 60, 3
WARD_B = (
    "Siti Rohmah, Bayu Prakasa, Dewi Anjani, Andi Firmansyah, Rina Oktavia, Yusuf Maulana, Lestari Dewanti, "
    "Hari Nugraha, Maya Kusumawati, Teguh Wibowo, Intan Permata, Dodi Hermawan, Nia Kurnia, Arif Rahman, "
    "Wulan Sari, Eko Prasetyo, Ratih Purnama, Farid Hakim, Yuni Astuti, Bagus Setiadi, Tika Larasati, Rudi Hartanto"
)


@pytest.fixture(scope="module")
def demo(request, tmp_path_factory):
    """One site for both tests, because each keeps to the ward that it sets up."""
    with running_demo(request, tmp_path_factory.mktemp("demo")) as site:
        yield site


IS_FIT = """(withHours) => {
  const all = (selector) => [...document.querySelectorAll(selector)].map((cell) => cell.innerText);
  const gaps = all(".grid tfoot .short").map((text) => text.split("/").reduce((there, needed) => needed - there));
  const balances = all(".grid [data-staff] td:nth-last-child(4)").slice(1).map((text) => text.match(/\\d+/g));
  const areNear = balances.every(([hours, minutes]) => 60 * hours + Number(minutes) <= 6 * 60);
  // Until the open shifts are fewest, a later roster may have fewer of them, but two on one shift.
  const areFewest = !all("#progress").some((text) => text.includes("fewer open shifts"));
  // A search's first rosters can end with so many on evenings and nights that the next morning cannot be staffed.
  const endings = [...document.querySelectorAll(".grid [data-staff]")].map((row) =>
    [...row.querySelectorAll("td[data-state]")].slice(-6).map((cell) => cell.dataset.state).join(" "));
  const rested = endings.filter((days) => /OFF|LEAVE/.test(days) && !/(S|M|M \\w+)$/.test(days));
  const leadsOn = rested.length >= 5 || !document.querySelector("form[action$='/stop/']");
  return balances.length && areFewest && gaps.every((gap) => gap === 1) && (withHours ? areNear : leadsOn);
}"""


def made(page, folder):
    """The first roster that is fit to post, however busy the machine, as the page shows it and the checker finds it."""
    with_hours = page.locator("html[lang^=en]").count() > 0
    for _attempt in range(MOST_ATTEMPTS):
        with page.expect_navigation():
            allow_half_an_hour(page).click()
        page.wait_for_function(IS_FIT, arg=with_hours, polling=300, timeout=300_000)
        page.evaluate("document.querySelector(\"form[action$='/stop/'] button\")?.click()")
        expect(page.locator("#outcome .buttons")).to_be_visible()
        # Before the stop reaches it, the search may trade this roster for one that is better by an earlier goal.
        if page.evaluate(IS_FIT, with_hours):
            break
    return files(page, folder)


def files(page, folder):
    page.locator("#outcome .menu summary").click()
    labels = (page.locator(f"#outcome a[href$='{name}']").text_content() for name in ("case.json", "roster.csv"))
    case_file, roster_file = (download(page, label, folder) for label in list(labels))
    return (case := read_case(case_file)), read_roster(case, roster_file)


def publish(page):
    page.locator("a[href$='/publish/']").click()
    page.locator("[name=why]").fill("-")
    page.locator("main button.primary").click()
    expect(page.locator("#versions")).to_be_visible()


def go(page, ending):
    page.goto(re.sub(r"(/wards/\d+/).*", rf"\1{ending}", page.url))


def away(page, route, name, first, last):
    go(page, route)
    page.locator("select[name=nurse]").select_option(label=name)
    page.locator("[name=first_day]").fill(str(first))
    page.locator("[name=last_day]").fill(str(last))
    page.locator("main form.card button.primary").click()


def three_periods(page, folder, on_leave, sick):
    """Yields each roster before it is published. The first loses two days to sickness, and the others have leave."""
    for number in range(3):
        case, roster = made(page, folder)
        yield number, case, roster
        publish(page)
        if not number:
            staff = next(person.id for person in case.staff if person.name == sick)
            day = next(day for day in range(3, case.days) if roster[staff][day] in case.shift)
            away(page, "absence/", sick, *case.calendar.dates([day, day + 1]))
            if page.locator("form[action$='/repair/'] button").count():
                page.locator("form[action$='/repair/'] button").click()
                expect(page.locator("#outcome .buttons")).to_be_visible()
                assert case.hours_in(files(page, folder)[1][staff]) < case.hours_in(roster[staff])
            publish(page)
        if number < 2:
            away(page, "leave/", on_leave[number], *case.calendar.dates([case.days + 7, case.days + 13]))
            go(page, "periods/new/")
            page.locator("main button.primary").click()


def in_charge(page):
    """How many are named on each day and shift."""
    cells = page.locator(".grid tbody td.in-charge")
    return Counter(map(tuple, cells.evaluate_all("all => all.map((cell) => [cell.cellIndex, cell.dataset.state])")))


def balances(page):
    texts = page.locator(".grid [data-staff]").evaluate_all(
        "all => all.map((row) => row.querySelector('.total').innerText)"
    )
    return list(map(total, texts))


def set_up_a(page):
    admin, first = Admin(page), "2036-06-02"
    page.goto(re.sub(r"/wards/.*", "/", page.url))
    admin.follow("Set up a ward")
    admin.follow("Long days and nights")
    admin.fill("Name of the ward", "Ward A")
    admin.choose("Country", "United Kingdom")
    admin.choose("Region", "England")
    expect(page.locator("#holidays")).to_contain_text("Easter Monday")
    admin.fill("First day of the first period", first)
    admin.choose("Time zone", "Europe/London")
    admin.press("Next: the staff")
    rows = (
        (name, role, hours, "yes" * leads, "2036-06-16" * (name == long_days.JOINER))
        for name, role, hours, leads in long_days.people()
    )
    admin.paste([("Name", "Role", "Hours", "In charge", "First day"), *rows])
    for cell, people in {"Long day, RN": 4, "Long day, HCA": 3, "Night, RN": 3, "Night, HCA": 2}.items():
        admin.fill(f"{cell}, Every day", people)
    admin.tick("Long day has someone in charge")
    admin.tick("Night has someone in charge")
    admin.tick("Sister", within="A place for RN")
    admin.press("Save cover")
    period = page.url
    admin.follow("Set anyone’s limits")
    admin.limit("Helen Ashworth", "A fixed weekly pattern", "Save", shift="Office day")
    admin.limit("Rosa Marques", "Never on these weekdays", "Save", tick="Wednesday")
    admin.limit("Anil Thomas", "Only these shifts", "Save", tick="Night")
    admin.limit("Zainab Karim", "Never these shifts", "Save", tick="Night", first_day="2036-06-13")
    admin.limit("Emily Rowan", "Does not count toward cover", "Save", last_day="2036-06-29")
    admin.limit("Mei Lin", "A study day", "Save", first_day="2036-06-11")
    admin.go_to("Roster")
    admin.follow("2 to 29 Jun")
    assert page.url == period.removesuffix("?guide") and admin.steps <= MOST_STEPS
    return admin


def test_ward_a_long_days_in_england(open_page, demo, tmp_path):
    page = try_as(open_page, demo, "admin")
    set_up_a(page)
    expect(page.locator(".tightness")).to_contain_text("The roster will have open shifts")
    expect(page.locator(".strip .good")).to_have_count(0)
    for number, case, roster in three_periods(page, tmp_path, ["Tom Whitlock", "Joy Adeyemi"], "Joel Santos"):
        if not number:
            assert without_additions(case).as_data() == example("long-days").as_data()
        hard = check(case, roster).hard
        assert {finding.rule for finding in hard} <= {"Long day, HCA", "Night, HCA"}
        counting, assistants = Counting(case), frozenset(person.id for person in case.people(["HCA"]))
        needed, available = counting.in_all(assistants, counting.hours, counting.all)
        assert sum(finding.size for finding in hard) == (needed - available) / 11.5 > 10
        assert {finding.size for finding in hard} == {1}
        expect(page.locator("#outcome")).to_contain_text(f"{len(hard)} open shifts")
        expect(page.locator(".grid tfoot .short")).to_have_count(len(hard))
        assert list(in_charge(page).values()) == [1] * 56
        assert max(map(abs, balances(page)[1:])) <= 6  # the manager's days are fixed
        lines = [[case.hours(state) for state in (*person.history, *roster[person.id])] for person in case.staff]
        assert max(sum(line[day : day + 7]) for line in lines for day in range(len(line))) <= 48
    expect(page.locator("#open-shifts li")).to_have_count(len(hard))


def set_up_b(page):
    admin, names = Admin(page), WARD_B.split(", ")
    page.goto(re.sub(r"/wards/.*", "/wards/new/", page.url))
    admin.steps += 1
    admin.follow("Pagi, sore, dan malam")
    admin.fill("Nama ruang", "Ruang B")
    admin.choose("Negara", "Indonesia")
    expect(page.locator("#holidays")).to_contain_text("Kemerdekaan")
    admin.choose("Zona waktu", "Asia/Jakarta")
    admin.press("Berikutnya")
    roles = ["Kepala ruang", "Ketua tim", "Ketua tim", *["Perawat"] * 19]
    rows = (
        (name, role, 40, "ya" * (3 <= index < 10)) for index, (name, role) in enumerate(zip(names, roles, strict=True))
    )
    admin.paste([("Nama", "Jabatan", "Jam", "PJ shift"), *rows])
    for shift, people in {"Pagi": 5, "Sore": 4, "Malam": 3}.items():
        admin.fill(f"{shift}, Seluruhnya, paling sedikit, Setiap hari", people)
    admin.tick("Sore memiliki penanggung jawab")
    admin.tick("Malam memiliki penanggung jawab")
    admin.press("Simpan kebutuhan")
    period = page.url
    admin.follow("Atur batasan")
    for name in names[:3]:
        admin.limit(name, "Pola mingguan tetap", "Simpan", tick="Sabtu")
    admin.go_to("Pengaturan", "Ruang")
    admin.choose("Cuti dihitung dalam", "Hari kerja dalam pekan enam hari, tanpa tanggal merah")
    admin.fill("Tanda tangan pada cetakan", "Kepala ruang\nDisetujui, manajer keperawatan")
    admin.press("Simpan")
    admin.follow(re.compile("^Dinas$"))
    admin.follow("Cuti tahunan")
    admin.fill("Hak cuti setahun", 12)
    admin.press("Simpan")
    page.goto(period)
    assert admin.steps + 2 <= MOST_STEPS
    return admin


def admin_in_indonesian(open_page, demo):
    page = open_page(demo.url, locale="id")
    page.locator("button[formaction*='admin']").click()
    return page


def test_ward_b_three_shifts_in_indonesian(open_page, demo, tmp_path):
    page = admin_in_indonesian(open_page, demo)
    set_up_b(page)
    for number, case, roster in three_periods(page, tmp_path, ["Rina Oktavia", "Nia Kurnia"], "Wulan Sari"):
        if not number:
            assert without_additions(case).as_data() == example("three-shifts").as_data()
        assert not check(case, roster).hard
        expect(page.locator("#outcome")).to_contain_text("semua dinas terisi")
        assert list(in_charge(page).values()) == [1] * 2 * case.days
        rows = [" ".join(row) for row in roster.values()]
        assert not [row for row in rows if re.search("M M M|M [PS]|M (OFF|LEAVE) [PSM]", row)]
    go(page, page.locator("a[href$='/print/']").get_attribute("href").split("/", 3)[3])
    expect(page.locator(".paper")).to_contain_text("Disetujui, manajer keperawatan")
