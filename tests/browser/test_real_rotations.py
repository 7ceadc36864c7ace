"""Ward E goes round a rotation, and ward D picks its own shifts. Their staff are invented.

Each is set up in the browser, and run for three periods.
"""

import random
import re
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

from django.utils import timezone
from playwright.sync_api import expect

from planning.inputs.period import Inputs
from planning.worker import run_solve
from preferences.picks import write_picks
from preferences.sheets import shift_ids
from roster_site.demo import rotating, self_rostered
from solver.scoring.checker import rule_findings
from tests.browser.admin import Admin
from tests.browser.months import PATIENCE_SECONDS, Months
from tests.reading import read_aloud
from wards.calendar.holidays import holidays_between
from wards.calendar.periods import open_period
from wards.rules.moves import ROTATION_GOAL, SPREAD_GOAL

MOST_STEPS = 70
DAY_ONE = date(2027, 1, 1)
LINES = {
    "Tim 1": "P P S S M M lepas libur",
    "Tim 2": "S S M M lepas libur P P",
    "Tim 3": "M M lepas libur P P S S",
    "Tim 4": "lepas libur P P S S M M",
}
ON_LEAVE, SICK = "Reza Mahendra", "Sinta Nuraini"  # both of Tim 4, which has no one to spare
TEAM_OF = {name: team for name, _role, team in rotating.people() if team}


def set_up_e(page):
    admin = Admin(page)
    admin.follow("Buat ruang")
    admin.follow("Pagi, sore, dan malam")
    admin.fill("Nama ruang", "Ruang E")
    admin.choose("Negara", "Indonesia")
    expect(page.locator("#holidays")).to_contain_text("Kemerdekaan")
    admin.choose("Zona waktu", "Asia/Jakarta")
    admin.press("Berikutnya")
    in_charge = {name for names in rotating.TEAMS.values() for name in names.split(", ")[:2]}
    rows = ((name, role, team, 42, "ya" * (name in in_charge)) for name, role, team in rotating.people())
    admin.paste([("Nama", "Jabatan", "Tim", "Jam", "PJ shift"), *rows])
    for shift, people in {"Pagi": 5, "Sore": 4, "Malam": 3}.items():
        admin.fill(f"{shift}, Seluruhnya, paling sedikit, Setiap hari", people)
    admin.tick("Sore memiliki penanggung jawab")
    admin.tick("Malam memiliki penanggung jawab")
    admin.press("Simpan kebutuhan")
    admin.follow("Atur batasan")
    for name in rotating.ON_FIXED_DAYS:
        admin.limit(name, "Pola mingguan tetap", "Simpan", tick="Sabtu", untick="Libur pada tanggal merah")
    admin.follow("Masukkan rotasi")
    admin.fill("Baris", "\n".join("\t".join([team, *line.split()]) for team, line in LINES.items()))
    admin.press("Simpan rotasi")
    expect(page.locator("#check .badge.good")).to_have_count(4)  # each line's hours
    admin.go_to("Jadwal")
    admin.follow("Januari 2027")
    expect(page.locator("#make")).to_be_visible()
    assert admin.steps <= MOST_STEPS


def cells_of(months, period):
    """The state of each person on each day in the roster's CSV, by name and date."""
    names, found = dict(period.ward.nurses.values_list("code", "person__name")), {}
    for row in months.table("version-roster-file", period):
        name = names[row.pop("staff")]
        found |= {(name, date.fromisoformat(when)): state for when, state in row.items()}
    return found


def moves_in(cells):
    """The cells that differ from the table of lines, but for leave."""
    found = {}
    for (name, when), state in cells.items():
        if name in TEAM_OF and state != "LEAVE":
            step = LINES[TEAM_OF[name]].split()[(when - DAY_ONE).days % 8]
            if state != re.sub("lepas|libur", "OFF", step):
                found[name, when] = state
    return found


def page_of(months, period):
    return " ".join(read_aloud(months.visitor.get(months.visitor.url("period", period)).text))


def publish_e(months):
    """Publishes the next month with the moves proven fewest. Returns its period, and the moves."""
    period = months.publish_next(bool, proven=ROTATION_GOAL).period
    page = page_of(months, period)
    assert "fully staffed" in page and "the rotation's hours kept to within" in page
    return period, moves_in(cells_of(months, period))


def repair_after_sickness(months, period, first, last):
    months.go_to(first - timedelta(1))
    months.away("mark-absent", SICK, first, last)
    months.visitor.send("repair", period, period.drafts.last().number)
    period.solves.update(time_limit=PATIENCE_SECONDS)
    run_solve(period.solves.get().pk)
    page = page_of(months, period)
    assert "fully staffed" in page and "That is the fewest possible." in page and "The cover has room" not in page
    months.send("publish", period, period.drafts.last().number, why="Sakit")


def test_ward_e_a_rotation_in_indonesia(open_page, live_server, time_machine):
    months = Months(time_machine)
    set_up_e(months.browser_page(open_page, live_server, locale="id"))
    months.away("leave", ON_LEAVE, date(2027, 2, 4), date(2027, 2, 9))

    # The lines are short only when Tim 4 has a Sunday morning, without the three on fixed days.
    january, moves = publish_e(months)
    assert [(when, state) for (_name, when), state in moves.items()] == [(date(2027, 1, 3), "P")]
    months.close(january)

    february, moves = publish_e(months)
    filled = {(when.day, state) for (_name, when), state in moves.items()}
    assert filled >= {(6, "S"), (7, "S"), (21, "P"), (28, "P")}
    assert len(moves) == 5  # whoever takes the 21st must also give up a day, for rest
    repair_after_sickness(months, february, date(2027, 2, 14), date(2027, 2, 15))
    moves = moves_in(cells_of(months, february))
    assert {(when.day, state) for (_name, when), state in moves.items()} >= filled | {(14, "S"), (15, "S")}
    assert not [name for name, _when in moves if name in (ON_LEAVE, SICK)]

    _march, moves = publish_e(months)
    assert not moves


class Texan(NamedTuple):
    name: str
    role: str
    hired_for: str
    team: str
    holidays: str
    in_charge: str

    @property
    def shift(self):
        return self.hired_for[0]


def texans():
    """For days and for nights, 18 RNs and 6 aides. Each team has two RNs who can be in charge."""
    first_names = ("Amy", "Ben", "Cara", "Dale", "Erin", "Faye", "Gus", "Hope")
    names = map(" ".join, product(first_names, ("Archer", "Boyd", "Cruz", "Dunn", "Ellis", "Frey")))
    for hired_for, n in product(("Days", "Nights"), range(24)):
        role, holidays = "RN" if n < 18 else "Aide", f"Holidays {n % 2 + 1}"
        yield Texan(next(names), role, hired_for, "ABC"[n % 3], holidays, "yes" * (n < 6))


TEXANS = list(texans())
PICKERS = 44
ORIENTEE, PRECEPTOR = "Ivy Gaines", TEXANS[7].name
FIRST_DAY, SATURDAY_OF_A = date(2026, 10, 11), date(2026, 10, 17)
WORKED_BY = {
    date(2026, 11, 26): "Holidays 1",
    date(2026, 12, 25): "Holidays 2",
    date(2027, 11, 25): "Holidays 2",
    date(2027, 12, 25): "Holidays 1",
}


def set_up_d(page):
    admin = Admin(page)
    admin.follow("Set up a ward")
    admin.follow("Days or nights, three shifts a week")
    admin.fill("Name of the ward", "Ward D")
    admin.choose("Country", "United States")
    admin.choose("Region", "Texas")
    expect(page.locator("#holidays")).to_contain_text("Texas")
    admin.choose("Time zone", "America/Chicago")
    admin.fill("First day of the first period", FIRST_DAY)
    admin.press("Next: the staff")
    heading = ("Name", "Role", "Hired for", "Team", "Groups", "In charge")
    admin.paste([heading, *TEXANS, (ORIENTEE, "RN", "Days", "", "", "")])
    for shift in ("Day", "Night"):
        admin.fill(f"{shift}, RN, Every day", 6)
        admin.fill(f"{shift}, Aide, Every day", 2)
    admin.press("Save cover")
    admin.follow("Set anyone’s limits")
    admin.follow(ORIENTEE)
    admin.follow("Shadows a colleague")
    admin.choose("Colleague", PRECEPTOR)
    admin.press("Save")
    admin.go_to("Settings", "Holidays")
    admin.unfold("Keep only some")
    for holiday in self_rostered.HOLIDAYS:
        admin.tick(holiday)
    admin.press("Keep these")
    admin.follow("Set the turns")
    for turn, team in enumerate("ABC", 1):
        admin.choose(f"{team}, Weekends", f"Turn {turn}")
    admin.fill("Turn 1 works the weekend of", SATURDAY_OF_A)
    for turn, holiday in enumerate(("Thanksgiving Day, 26 Nov 2026", "Christmas Day, 25 Dec 2026"), 1):
        admin.choose(f"Holidays {turn}, Holidays", f"Turn {turn}")
        admin.choose(holiday, f"Turn {turn}")
    admin.press("Save")
    admin.go_to("Roster")
    admin.follow("11 Oct")
    admin.follow(re.compile("^Deadline"))
    admin.choose("How nurses ask for shifts", "They pick their own shifts (self-rostering)")
    admin.press("Save")
    expect(page.locator(".facts")).to_contain_text("0 of 49 have handed in picks")
    assert admin.steps <= MOST_STEPS


def turn_of(texan, when):
    """Whether a turn has someone work a day (True), or be off (False), or leaves it open (None)."""
    works_nights = texan.shift == "N"
    weeks, day = divmod((when - SATURDAY_OF_A).days + works_nights, 7)
    by_weekend = "ABC"[weeks % 3] == texan.team if day < 2 else None
    holiday = WORKED_BY.get(when) or (works_nights and WORKED_BY.get(when + timedelta(1)))
    if not holiday:
        return by_weekend
    return (by_weekend or None) if holiday == texan.holidays else False


def turns_in(period, texan):
    return {when: turn for when in period.dates if (turn := turn_of(texan, when)) is not None}


def hand_in_picks(months, period):
    """Gives most people a seeded line, which crowds the middle of the week. Returns who picked which date."""
    chance, ids, picked = random.Random(1), shift_ids(period.ward), set()
    for texan in chance.sample(TEXANS, PICKERS):
        days = self_rostered.invented_line(
            period.dates, turns_in(period, texan), chance, works_nights=texan.shift == "N"
        )
        sheet = period.sheets.create(nurse=months.nurse(texan.name), submitted_at=timezone.now())
        write_picks(sheet, dict.fromkeys(days, texan.shift), ids)
        picked |= {(texan.name, when) for when in days}
    return picked


def check_the_customs(period, cells):
    for texan in TEXANS:
        assert {cells[texan.name, when] for when in period.dates} == {texan.shift, "OFF"}
        turns = turns_in(period, texan)
        assert {when: cells[texan.name, when] != "OFF" for when in turns} == turns
        weeks = Counter((when - FIRST_DAY).days // 7 for when in period.dates if cells[texan.name, when] != "OFF")
        assert max(weeks.values()) == 3 and (weeks.total() == 18 or WORKED_BY.keys() & period.dates)
    for when, shift in product(period.dates, "DN"):
        there = [texan for texan in TEXANS if cells[texan.name, when] == shift]
        roles = Counter(texan.role for texan in there)
        assert roles["RN"] >= 6 and roles["Aide"] >= 2 and any(texan.in_charge for texan in there)
        assert cells[ORIENTEE, when] == cells[PRECEPTOR, when]


def turns_in_the_case(period):
    """What a period's case asks of each person: the days on which to work, or to be off, would be a move."""
    case, found = Inputs(period).build_case(), defaultdict(dict)
    own = {texan.name: texan.shift for texan in TEXANS}
    at_work = {person.id: [own.get(person.name, "D")] * case.days for person in case.staff}
    at_home = dict.fromkeys(at_work, ["OFF"] * case.days)
    for roster, must_work in ((at_work, False), (at_home, True)):
        for finding in rule_findings(case, roster):
            if finding.goal == ROTATION_GOAL:
                found[case.person[finding.staff].name] |= dict.fromkeys(finding.dates, must_work)
    return found


def test_ward_d_self_rostering_in_texas(open_page, live_server, time_machine):
    months = Months(time_machine)
    months.go_to(FIRST_DAY - timedelta(30))
    set_up_d(months.browser_page(open_page, live_server))
    picked = hand_in_picks(months, months.ward.periods.get())
    for last_proven in (SPREAD_GOAL, "weekly_shifts", "weekly_shifts"):
        period = months.publish_next(bool, proven=last_proven).period
        cells = cells_of(months, period)
        assert period.is_self_rostered
        check_the_customs(period, cells)
        if period.start == FIRST_DAY:
            lost = Counter(name for name, when in picked if cells[name, when] == "OFF")
            assert 0 < lost.total() <= len(picked) / 10 and max(lost.values()) <= lost.total() / PICKERS + 2
            assert f"{len(picked) - lost.total()} of {len(picked)} picks kept" in page_of(months, period)

    a_year_on = open_period(months.ward, date(2027, 11, 21), None)
    asked = turns_in_the_case(a_year_on)
    for texan in TEXANS:
        assert asked[texan.name] == turns_in(a_year_on, texan)
    kept = holidays_between(months.ward, date(2027, 1, 1), date(2027, 12, 31))
    assert {name.removesuffix(" (observed)") for name in kept.values()} == set(self_rostered.HOLIDAYS)
