"""A week of a ward of seven, with one on days and one on nights, and the steps of a sick call through its pages."""

from datetime import UTC, datetime

import pytest

from changes.attention.keeping import catch_up
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from rosters.record.reading import who_works
from tests.small_ward import RULES, day, letters
from tests.solver.cases import make_case, states
from tests.steps import JUNE, member
from wards.calendar.periods import open_period
from wards.models import Person, Ward
from wards.people.memberships import clear
from wards.setup.creating import create_ward

WEEK = {
    "ann": "DDDD...",
    "bea": "....DDD",
    "cal": "NNN....",
    "dev": "...NNNN",
    "eve": ".......",
    "fay": ".......",
    "gus": ".......",
}
CONTRACTS = {"ann": 32, "bea": 24, "cal": 30, "dev": 40, "eve": 0, "fay": 12, "gus": 0}
HARD = RULES[:4]


class CallingWard:
    def __init__(self, clock, week=WEEK, rules=HARD, groups=()):
        self.clock, self.visitors = clock, {}
        clock.move_to(datetime(2099, 5, 20, tzinfo=UTC))
        self.ward = Ward(name="Rowan", period_weeks=1)
        staff = [{"id": key, "name": key.title(), "groups": dict(groups).get(key, [])} for key in week]
        create_ward(self.ward, make_case(*rules, RULES[-1], staff=staff, goals=[{"id": "g", "name": "Unmet wishes"}]))
        for key in week:
            self.ward.nurses.filter(code=key).update(hours_a_week=CONTRACTS.get(key, 0))
        self.period, self.nurses = open_period(self.ward, JUNE, None), {n.code: n for n in self.ward.nurses.all()}
        self.head = self.visitors["head"] = member(self.ward, "Head", "head")
        self.publish(self.period, week)

    def publish(self, period, week):
        roster = Inputs(period).filled({key: states(row) for key, row in week.items()}, {})
        publish_draft(start_draft(period, "made", roster, None), None, reason="As it is")
        catch_up()

    def as_nurse(self, code):
        self.visitors[code] = member(self.ward, code, nurse=self.nurses[code])
        return self.visitors[code]

    def on_the_bank(self, name, groups=(), free=None, part="any"):
        person = Person.objects.create(name=name, is_bank=True)
        if free:
            person.free_days.create(date=day(free), part=part)
        guest = self.nurses[name.lower()] = clear(person, self.ward, list(groups))
        return guest

    def it_is(self, number, hour, minute=0):
        self.clock.move_to(datetime(2099, 6, number, hour, minute, tzinfo=UTC), tick=False)
        for visitor in self.visitors.values():
            visitor.force_login(visitor.account)

    def at(self, number, code):
        """The parts of a vacancy's address."""
        return day(number), self.ward.shifts.get(code=code)

    def duty(self, staff, number):
        return self.nurses[staff].duties.get(date=day(number), is_extra=False)

    def sick(self, staff, number, until=None, by=None, **fields):
        return (by or self.head).send("how-long", self.duty(staff, number), last_day=day(until or number), **fields)

    def people(self, number, code, by=None, **query):
        by = by or self.head
        return by.get(by.url("find-cover", *self.at(number, code)), query).context["people"]

    def option(self, name, number, code, by=None):
        people = self.people(number, code, by)
        rows = (*people.own, *people.guests, *people.rung, *people.breaking)
        return next(row.option for row in rows if row.contact.nurse.name == name)

    def book(self, name, number, code, by=None, **fields):
        option = self.option(name, number, code, by)
        return (by or self.head).send("book-cover", *self.at(number, code), option=option, **fields)

    def note(self, staff, number, code, outcome):
        return self.head.send("note-call", *self.at(number, code), nurse=self.nurses[staff].pk, outcome=outcome)

    def published(self):
        return letters(self.period.versions.last().snapshot.own_roster)

    def hours(self, staff):
        return [work.hours for work in who_works([self.nurses[staff]], JUNE).duties]


def names(rows):
    return [row.contact.nurse.name for row in rows]


@pytest.fixture
def rowan(db, time_machine):
    ward = CallingWard(time_machine)
    ward.it_is(2, 5, 30)
    return ward
