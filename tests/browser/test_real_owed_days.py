"""Ward F: a Korean medical ward that owes days. It is set up in the browser, and run for three months."""

import re
from collections import Counter, defaultdict
from datetime import date

from playwright.sync_api import expect

from hours.owed.book import owed_before
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from tests.browser.admin import Admin
from tests.browser.months import Months

MOST_STEPS = 90
HEAD, NIGHT_NURSES, GRADUATE, PRECEPTOR = "Kim Mi-sook", ("Han Ji-woo", "Oh Se-ra"), "Bae Ye-rin", "Lee Su-jin"
SENIORS = (
    *(PRECEPTOR, "Park Eun-young", "Choi Hye-jin", "Jung Min-ji", "Kang So-yeon", "Cho Hyun-woo", "Yoon Ji-hye"),
    *("Jang Da-eun", NIGHT_NURSES[0]),
)
FIRST_YEARS = ("Lim Seo-yun", "Shin Ha-eun", "Kwon Do-hyun", "Hwang Yu-na")
OTHERS = (
    *("Ahn Bo-ram", "Song Na-rae", "Ryu Jin-ah", "Hong Seul-gi", "Jeon Tae-min", "Ko Ah-reum", "Moon Ga-young"),
    *("Yang Hee-won", "Son Ye-ji", "Baek Joon-ho", NIGHT_NURSES[1]),
)
TYPED = {
    "Early": {"name": "Day", "code": "D", "End": "15:00"},
    "Late": {"name": "Evening", "code": "E", "Start": "15:00", "End": "23:00"},
    "Night": {"Start": "23:00"},
}
COVER = {"Every day": (5, 4, 3), "Weekends": (4, 3), "Holidays": (4, 3)}
HOLIDAYS = {date(2027, 1, 1), date(2027, 2, 8), date(2027, 2, 9), date(2027, 3, 1)}  # those on weekdays
SHIFTS = ("Day", "Evening", "Night")


def staff_list():
    yield "Name", "Hours", "Skills", "In charge"
    for name in (HEAD, *SENIORS, *OTHERS, *FIRST_YEARS, GRADUATE):
        hours = 29 if name in NIGHT_NURSES else 40  # what 15 nights a month come to
        yield name, hours, "First year" * (name in FIRST_YEARS), "yes" * (name in SENIORS)


def set_up_f(page):
    admin = Admin(page)
    admin.follow("Set up a ward")
    admin.follow("Early, late and night")
    admin.fill("Name of the ward", "Ward F")
    admin.choose("Country", "South Korea")
    expect(page.locator("#holidays")).to_contain_text("Korean New Year")
    admin.choose("Time zone", "Asia/Seoul")
    admin.choose("Contracts are counted in", "Working days, five a week")
    for shift, parts in TYPED.items():
        for part, value in parts.items():
            admin.fill(f"{shift}, {part}", value)
    admin.fill("Nights in a row, at least", 2)
    admin.fill("Nights in a row, at most", 3)
    admin.fill("Working days in a row, at most", 5)
    admin.press("Next: the staff")
    admin.paste(staff_list())
    admin.unfold("Weekends, holidays or one weekday, where they differ")
    for days, numbers in COVER.items():
        if days != "Every day":
            admin.unfold(days)
        for shift, people in zip(SHIFTS, numbers, strict=False):
            admin.fill(f"{shift}, At least, {days}", people)
    admin.fill("Night, At most, Every day", 3)
    for shift in SHIFTS:
        admin.tick(f"{shift} has someone in charge")
    admin.tick("First year", within="At most one on a shift from")
    admin.press("Save cover")
    admin.follow("Set anyone’s limits")
    admin.limit(HEAD, "A fixed weekly pattern", "Save", shift="Office day")
    for name in NIGHT_NURSES:
        admin.limit(name, "Only these shifts", "Save", tick="Night")
        admin.limit(name, "A set number of shifts", "Save", most="15")
    admin.follow(GRADUATE)
    admin.follow("Shadows a colleague")
    admin.choose("Colleague", PRECEPTOR)
    admin.press("Save")
    admin.go_to("Settings", "Shifts")
    admin.follow("Add owed days")
    admin.fill("Name", "Carried off")
    admin.fill("Code", "CO")
    admin.press("Add")
    admin.fill("Name", "Sleeping day")
    admin.fill("Code", "SO")
    admin.choose("Earned by", "Every so many nights")
    admin.fill("Nights for one day", 6)
    admin.press("Add")
    admin.go_to("Roster")
    admin.follow("January 2027")
    expect(page.locator("#make")).to_be_visible()
    assert admin.steps <= MOST_STEPS


def is_fit(score):
    return score.objective[0] == 0


def call_in(months, version, name):
    """Publishes a day shift in the place of one of someone's days off in mid-month."""
    staff, roster = months.nurse(name).code, {key: list(line) for key, line in version.roster.items()}
    roster[staff][roster[staff].index("OFF", 10)] = "D"
    draft = start_draft(version.period, "change", Inputs(version.period).filled(roster, {}), months.account)
    months.send("publish", version.period, draft.number, why="Short of staff", reason="Agreed with her")


def counted(rows):
    """Each person's shifts and days off in a roster's CSV, and the weekend days and holidays that they were there."""
    found = {}
    for row in rows:
        staff, cells = row.pop("staff"), {date.fromisoformat(when): state for when, state in row.items()}
        free = [when for when, state in cells.items() if (when.weekday() > 4 or when in HOLIDAYS) and state != "LEAVE"]
        found[staff] = Counter(cells.values()) + Counter(free=len(free))
    return found


def check_the_customs(months, version):
    lines = {months.ward.nurses.get(code=key).name: line for key, line in version.roster.items()}
    assert lines[GRADUATE] == lines[PRECEPTOR]
    assert [Counter(lines[name]).keys() for name in NIGHT_NURSES] == [{"N", "OFF"}] * 2
    assert [lines[name].count("N") for name in NIGHT_NURSES] == [15, 15]
    for day in range(version.period.days):
        for shift in "DEN":
            on = {name for name, line in lines.items() if line[day] == shift}
            assert on.intersection(SENIORS) and len(on.intersection(FIRST_YEARS)) <= 1
    rows = ["".join(state if len(state) == 1 else "." for state in line) for line in lines.values()]
    assert not [row for row in rows if re.search(r"[^N]N[^N]|NNNN|N[DE]|N\.[DEN]|[DEN]{6}", row)]


def test_ward_f_owed_days_in_korea(open_page, live_server, time_machine):
    months = Months(time_machine)
    set_up_f(months.browser_page(open_page, live_server))
    months.away("leave", OTHERS[1], date(2027, 2, 5), date(2027, 2, 11))
    so_far, given_back = defaultdict(Counter), Counter()
    for called_in in OTHERS[2:5]:
        version = months.publish_next(is_fit)
        period = version.period
        check_the_customs(months, version)
        call_in(months, version, called_in)
        months.close(period)
        this_month = counted(months.table("version-roster-file", period))
        for row in months.table("version-hours-csv", period):
            own = so_far[row["ID"]]
            own.update(this_month[row["ID"]])
            days, sleep = (int(row[f"{kind}, still owed"]) for kind in ("Carried off", "Sleeping day"))
            given_back.update({kind: int(row[f"{kind}, given back"]) for kind in ("Carried off", "Sleeping day")})
            due = 0 if row["Name"] in NIGHT_NURSES else own["free"] + own["N"] // 6 - own["OFF"]
            assert days + sleep == due >= 0
            assert row["Name"] in NIGHT_NURSES or float(row["Balance"]) == 8 * due
    assert min(given_back.values()) > 0

    left, _opened = owed_before(months.ward, date.max)
    sleeping = months.ward.owed_kinds.get(code="SO").pk
    paper = months.visitor.get(months.visitor.url("version-printout", period, 2), {"counts": "on"}).context["paper"]
    for line in paper.pages[0].lines:
        nurse, own = months.ward.nurses.get(code=line.staff), this_month[line.staff]
        assert left[sleeping, nurse.pk].nights == (0 if nurse.name in NIGHT_NURSES else so_far[line.staff]["N"] % 6)
        assert list(line.counts[:3]) == [own["D"], own["E"], own["N"]]
        owed = [str(left[kind.pk, nurse.pk].days) for kind in months.ward.owed_kinds.all()]
        assert line.totals[-3:] == [str(own["OFF"]), *owed]
    assert len(paper.pages[0].lines) == 26
