"""Random histories of publishing, absences and edits. The past stays put, and every page agrees."""

import os
import random
from datetime import timedelta
from decimal import Decimal

import pytest

from core.language import in_minutes
from hours.accounts import hours_accounts_of, live
from hours.figures import figures_of
from planning.inputs.period import Inputs
from rosters.models.lines import netted
from tests.exports.conftest import fetch
from tests.hours.ward import day
from tests.solver.io.test_workbook import rows_of

STAFF = ("ada", "bea", "cal")
RULES = [
    {"kind": "rest", "name": "Rest", "min_hours": 11},
    {"kind": "run", "name": "Run", "of": ["work"], "max": 3},
    {"kind": "total", "name": "Weekly", "of": "hours", "per": "week", "min": 20, "max": 40},
    {"kind": "pattern", "name": "Juniors", "sequence": [["N"]], "except_who": ["senior"]},
    {"kind": "pattern", "name": "Holidays", "sequence": [["D"]], "on": ["holiday"]},
]
STEPS = 30


class History:
    """Each step is something that a user does. One that returns True has corrected the past."""

    def __init__(self, ward, chance):
        self.ward, self.chance, self.today, self.payrolls = ward, chance, 1, {}
        self.periods = [ward.period, ward.next_period(), ward.next_period()]
        for period in self.periods:
            ward.publish(period, **{staff: "".join(chance.choices("EDN...", k=28)) for staff in STAFF})
        ward.go_to(1)

    def nurse(self):
        return self.ward.nurse(self.chance.choice(STAFF))

    def some_day(self):
        return day(self.today + self.chance.randint(-12, 12))

    def dated(self, route, *record, **typed):
        when = self.chance.choice([{}, {"holds_from": self.some_day()}])
        if self.ward.edit(route, *record, **typed, **when).status_code == 200 and self.chance.random() < 0.5:
            self.ward.correct(route, record[0].pk if record else self.ward.ward.pk, **typed, **when)
            return True
        return False

    def time_passes(self):
        self.today = min(self.today + self.chance.randint(1, 14), 83)
        self.ward.go_to(self.today)

    def contract(self):
        terms = [{"share": 50}, {"share": 80}, {"hours_a_week": 23}, {"groups": []}, {"groups": ["senior"]}]
        return self.dated("nurse", self.nurse(), **self.chance.choice(terms))

    def leaves_or_returns(self):
        nurse = self.ward.nurse(self.chance.choice(STAFF[:2]))
        key = "joins_on" if nurse.leaves_on else "leaves_on"
        self.ward.edit("nurse", nurse, **{key: self.some_day()})
        self.publish()  # or they would keep the shifts after their last day

    def shift(self):
        terms = [{"end": "14:00"}, {"start": "06:10"}, {"break_minutes": 20}, {"hours": 7.1}]
        return self.dated("shift", self.ward.shift(self.chance.choice("EDN")), **self.chance.choice(terms))

    def settings(self):
        terms = [{"full_time_hours": 40}, {"leave_week": 5}, {"leave_hours": 6}, {"weekend": ["fri", "sat"]}]
        return self.dated("settings", **self.chance.choice(terms))

    def rule(self):
        self.ward.change("rule", self.ward.ward.rules.get(kind="run"), max=self.chance.randint(2, 5))

    def holiday(self):
        self.ward.admin.send("holidays", date=(when := self.some_day()), name="Feast")
        return when <= day(self.today)  # last night's shift runs into today

    def absence(self):
        first, kind = self.today + self.chance.randint(0, 6), self.chance.choice(list(self.ward.ward.leave_kinds.all()))
        dates = {"first_day": day(first), "last_day": day(first + self.chance.randint(0, 8))}
        self.ward.head.send("leave", nurse=self.nurse().pk, kind=kind.pk, **dates)
        self.publish()

    def publish(self):
        for period in self.periods:
            self.ward.change("nurse", self.nurse(), name=f"Name {self.chance.random()}")
            if self.ward.case(period).as_data() != period.versions.last().case_data:
                self.ward.publish(period)

    def overtime(self):
        when = self.chance.randint(1, self.today)
        self.ward.record(
            self.chance.choice(["late", "extra"]),
            when,
            "0:20",
            self.periods[(when - 1) // 28],
            self.chance.choice(STAFF),
        )
        return True

    def close(self):
        self.ward.head.send("close-period", self.chance.choice(self.periods))


def dated_facts(history):
    """Every line of hours, breach and calendar event, each with the last date that can bear on it."""
    ward, found = history.ward, set()
    for period in map(ward.fresh, history.periods):
        for staff, hours_account in live(period).items():
            found |= {(line.date, staff, line) for line in hours_account.lines}
        for each in Inputs(period).carry(period.versions.last().snapshot).score.hard:
            # A week is judged on its last day, whichever of its cells the breach points at.
            last = each.dates[-1] + timedelta(6 if each.rule == "Weekly" else 0)
            found.add((last, each.staff, each.rule))
    return found | {(start.date(), start, end) for start, end in ward.events()}


def assert_pages_agree(ward, period, payroll):
    version = period.versions.last()
    grid = ward.head.get(version.get_absolute_url()).context["grid"]
    paper = ward.head.get(ward.head.url("published-printout", period)).context["paper"].pages[0].lines
    workbook = rows_of(fetch(ward.head, "version-workbook", period, version.number).content)
    book = {row[1]: row[-1] for row in workbook if len(row) > 2}
    for row, line in zip(grid.rows(), paper, strict=True):
        paid = payroll.get(row.staff, dict.fromkeys(("Hours worked", "Balance"), 0))
        assert {row.totals[0], book[row.staff]} == {float(paid["Hours worked"])}
        assert line.totals[0] == "{}:{:02}".format(*divmod(round(60 * paid["Hours worked"]), 60))
        assert row.balance == float(paid["Balance"])
    if own := ward.ada.get(ward.ada.url("my-shifts-in", period)).context["hours_account"]:
        assert (own.figures.worked, own.balance) == (payroll["ada"]["Hours worked"], payroll["ada"]["Balance"])
        days = ward.ada.get(ward.ada.url("hours-account", period, own.nurse)).context["statement"]
        assert sum(in_minutes(row.figures.worked) for row in days) == round(60 * own.figures.worked)
        assert in_minutes(days[-1].balance) == round(60 * own.balance)


def assert_all_agree(history):
    """A period's pages are opened whenever its payroll differs from the one in `history.payrolls`."""
    ward, balances = history.ward, dict.fromkeys(STAFF, Decimal())
    booked, owed = {staff: [] for staff in STAFF}, {staff: [] for staff in STAFF}
    for period in map(ward.fresh, history.periods):
        version, payroll = period.versions.last(), ward.payroll(period)
        if history.payrolls.get(period) != payroll:
            assert_pages_agree(ward, period, payroll)
            history.payrolls[period] = payroll
        for staff, paid in payroll.items():
            balances[staff] += paid["Hours worked"] + paid["Credited"] - paid["Contracted"]
            assert (sum(list(paid.values())[:6]), paid["Balance"]) == (paid["Hours worked"], balances[staff])
        for staff, hours_account in hours_accounts_of(version).items():
            booked[staff] += [*hours_account.lines, *hours_account.late]
        for staff, hours_account in live(period).items():
            owed[staff] += hours_account.lines
    for staff in STAFF:  # closing loses no hour, and books none twice
        assert figures_of(netted(booked[staff])) == figures_of(owed[staff])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("TEST_SEEDS", 1))))
def test_the_past_stays_put_and_every_page_agrees(ward_of, seed):
    chance = random.Random(seed)
    ward = ward_of(*RULES, staff=STAFF, groups={"ada": ["senior"]}, time_zone="Europe/London")
    history, names = History(ward, chance), ["contract", "leaves_or_returns", "shift", "settings", "rule", "holiday"]
    facts = dated_facts(history)
    for name in chance.choices([*names, "absence", "overtime", "close", *["publish", "time_passes"] * 3], k=STEPS):
        today, before = day(history.today), facts
        is_correction = getattr(history, name)()
        if is_correction:
            history.publish()  # a correction reaches the breaches with the next version
        facts = dated_facts(history)
        assert is_correction or not [fact for fact in before ^ facts if fact[0] < today], name
        assert_all_agree(history)
    history.payrolls.clear()
    assert_all_agree(history)
