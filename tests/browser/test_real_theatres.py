"""Ward C: anaesthesia and theatres in Bavaria, with on-call. It is set up in the browser, and run for three months."""

import re
from collections import Counter
from datetime import timedelta
from itertools import product

import pytest
from playwright.sync_api import expect

from roster_site.demo import theatres
from tests.browser.admin import Admin
from tests.browser.months import Months

MOST_STEPS = 80
PLACES = {"S+B": "on site", "OFF+BW": "on site", "F+R": "at home", "OFF+RW": "at home"}
TYPED = {
    "Early": {"name": "Früh", "code": "F", "Start": "07:15", "End": "15:27"},
    "Late": {"name": "Spät", "code": "S", "Start": "11:48"},
    "On site overnight": {"code": "B", "End": "07:15"},
    "On site all day": {"code": "BW", "Start": "07:15", "End": "07:15"},
    "At home overnight": {"code": "R", "End": "07:15"},
    "At home all day": {"code": "RW", "Start": "07:15", "End": "07:15"},
}


def set_up_c(page):
    admin = Admin(page)
    admin.follow("Set up a ward")
    admin.follow("Theatres, with on-call")
    admin.fill("Name of the ward", "Ward C")
    admin.choose("Country", "Germany")
    admin.choose("Region", "Bayern")
    expect(page.locator("#holidays")).to_contain_text("Epiphany")
    admin.choose("Time zone", "Europe/Berlin")
    admin.fill("Full time, in hours a week", 38.5)
    for shift, parts in TYPED.items():
        for part, value in parts.items():
            admin.fill(f"{shift}, {part}", value)
    admin.fill("On-calls of each kind in a period, at most", 4)
    admin.press("Next: the staff")
    rows = ((name, hours, "Recovery" * (name in theatres.RECOVERY)) for name, hours in theatres.people())
    admin.paste([("Name", "Hours", "Skills"), *rows])
    admin.fill("Früh, At least, Every day", 8)
    admin.fill("Spät, At least, Every day", 2)
    admin.fill("Spät, At most, Every day", 2)
    admin.press("Save cover")
    admin.follow("Set anyone’s limits")
    admin.limit(theatres.HEAD, "A fixed weekly pattern", "Save", shift="Office day")
    admin.limit(theatres.MORNINGS, "Only these shifts", "Save", tick="Früh")
    admin.limit(theatres.MORNINGS, "Own times for a shift", "Save", start="08:00", end="13:00")
    admin.go_to("Settings", "Shifts")
    admin.follow("Add posts")
    admin.fill("Names", "\n".join(theatres.POSTS))
    admin.press("Add")
    admin.fill("Names", "Recovery")
    admin.choose("Skill that it needs", "Recovery")
    admin.press("Add")
    expect(page.locator("#posts li")).to_have_count(8)
    admin.go_to("Roster")
    admin.follow("January 2027")
    expect(page.locator("#make")).to_be_visible()
    assert admin.steps <= MOST_STEPS


def is_fit(score):
    return score.goals["on_call"].value == 0 and score.goals["contract_hours"].value <= 6


def on_calls_in(rows):
    """Each person's on-calls in a roster's CSV, by staff id and where they are."""
    found = Counter()
    for row in rows:
        for state in row.values():
            if place := PLACES.get(state):
                found[row["staff"], place] += 1
    return found


def first_of(version, *states):
    """Someone who has these states on days in a row after the first week, and the first of those days."""
    for day in range(7, version.period.days):
        for staff, line in version.roster.items():
            if tuple(line[day : day + len(states)]) == states:
                return version.period.ward.nurses.get(code=staff), version.period.dates[day]
    raise AssertionError(f"No one has {states}")


def paid(months, period, nurse, heading):
    return next(float(row[heading]) for row in months.table("version-hours-csv", period) if row["ID"] == nurse.code)


def call_out(months, version):
    """Records a call-out of two hours in someone's night at home, and checks that it is paid."""
    nurse, when = first_of(version, "F+R")
    months.go_to(when + timedelta(1))
    before = paid(months, version.period, nurse, "Hours worked")
    duty = version.period.duties.get(nurse=nurse, date=when, is_added=True)
    months.send("enter-call-out", duty, start="02:00", end="04:00")
    assert paid(months, version.period, nurse, "Hours worked") == pytest.approx(before + 2)


def test_ward_c_theatres_in_bavaria(open_page, live_server, time_machine):
    months = Months(time_machine)
    set_up_c(months.browser_page(open_page, live_server))
    sharers = {name: hours for name, hours in theatres.people() if name not in (theatres.HEAD, theatres.MORNINGS)}
    parts = {months.nurse(name).code: hours / sum(sharers.values()) for name, hours in sharers.items()}
    head, so_far, days = months.nurse(theatres.HEAD), Counter(), 0
    for number in range(3):
        version = months.publish_next(is_fit)
        period, this_month = version.period, on_calls_in(months.table("version-roster-file", version.period))
        so_far, days = so_far + this_month, days + period.days
        assert this_month.total() == 2 * period.days and max(this_month.values()) <= 4
        assert {staff for staff, _place in this_month} <= parts.keys()
        for staff, place in product(parts, ("on site", "at home")):
            assert abs(round(so_far[staff, place] - days * parts[staff], 1)) <= 1
        assert not [line for line in version.roster.values() if re.search(r"\+BW? (?!OFF\b(?!\+))", " ".join(line))]
        assert paid(months, period, head, "Balance") == 0
        assert period.duties.exclude(posting=None).count() >= 7 * 19
        if not number:
            nurse, when = first_of(version, "F", "F")
            months.away("mark-absent", nurse.name, when, when + timedelta(1))
            assert paid(months, period, nurse, "Credited") == (10 if nurse.name == theatres.MORNINGS else 15.4)
        call_out(months, version)
        months.close(period)
