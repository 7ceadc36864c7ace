"""The hospital of the year, and the ways in which its people reach the site.

The database is read here only for what a browser has from links: the keys in addresses.
"""

import json
import random
import re
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from django.contrib import messages
from django.test import Client
from django.urls import reverse

from accounts.invitations import create_account
from accounts.models import Account
from rosters.models import Duty, Swap, Version
from tests.filling import open_form
from tests.solver.cases import make_case
from tests.steps import Visitor, member
from tests.year import markup
from tests.year.book.asking import WANTED_DAYS
from tests.year.book.things import DAY, FULL_TIME, Contract, OwedKind, Shift, Ward
from tests.year.book.writing import Book
from wards import models
from wards.setup.creating import create_ward

ASH = Ward(
    "Ash",
    "Europe/London",
    4,
    (Shift("E", "Early", "07:00", "15:00", role="RN"), Shift("N", "Night", "22:00", "07:00")),
    Shift("B", "On site", "20:00", "06:00", added_to=("E", None), counts=0.6),
    OwedKind("Sleeping day", "SD", nights=3),
)
BIRCH = Ward(
    "Birch",
    "Europe/Berlin",
    0,
    (Shift("D", "Long day", "07:00", "19:30", 1), Shift("N", "Long night", "19:00", "07:30", 1)),
    Shift("R", "At home", "19:30", "07:00", added_to=("D", None), counts=0.2, is_work=False),
    OwedKind("Carried off", "CO"),
)
CEDAR = Ward(
    "Cedar",
    "Europe/London",
    3,
    (Shift("M", "Morning", "06:00", "14:00", 0.5, "RN"), Shift("A", "Afternoon", "13:30", "22:00", 0.5)),
    posts=(("Bay", ""), ("Triage", "RN")),
)
STAFF = {  # with their hours a week; Sam is on two staffs
    ASH: {"Ada": 35, "Abe": 35, "Amy": 21, "Art": 35, "Sam": 17.5},
    BIRCH: {"Bea": 35, "Ben": 35, "Bob": 42, "Bly": 28, "Sam": 17.5},
    CEDAR: {"Cal": 35, "Cat": 35, "Cid": 28, "Coy": 14},
}
ASSISTANTS, BANK = ("Art", "Coy"), ("Kit", "Kim")
MANAGER, ADMIN, HR = "the manager", "the admin", "the HR system"
YEAR = 2027
SECRET = "Hush"
"""Every note for the head alone has this word, and nothing else does."""


def head_of(ward):
    return f"the head of {ward.name}"


class Answer(NamedTuple):
    is_taken: bool
    said: str
    url: str = ""

    def __bool__(self):
        return self.is_taken


class Hospital:
    def __init__(self, seed, clock):
        self.chance, self.clock, self.book = random.Random(seed), clock, Book(list(STAFF))
        self.story, self.visitors, self.keys, self.feeds, self.names = [], {}, {}, {}, {}
        self.sender = None
        """Who sent the last form that was taken. No one is told of what they did themselves."""
        self.waiting = []
        """Swaps and offers that the head has not answered: the ward, the key and the cells."""
        self.hr_paths = {}
        """The API's address for each leave that came through it."""
        self.edits = {}
        """For each period with a draft in hand: its number, and the cells that the head has set."""
        self.call_outs = []
        """Those that wait or are confirmed."""
        self.notes = {}
        """The text of each, by the ward, the name or None, and the day."""
        self.chosen, self.past_posts = {}, {}
        """For a ward, a day and a shift's code: the head's last choice; and who had which post once it was over."""
        self.frozen, self.events = {}, {}
        """What the checks have seen before: files that must not move, and each duty's event in a feed."""
        self.lately = []
        """The people whom the last steps were about. They are picked more often, so that facts pile up on them."""
        self.go_to(datetime(YEAR, 1, 1, 10, tzinfo=UTC) + DAY * self.chance.randrange(365))
        self.say("The hospital is set up.")

    def set_up(self):
        self.visitors[ADMIN] = Visitor(None, create_account("Admin", is_hospital_admin=True))
        for ward in STAFF:
            self.add_ward(ward)
            self.add_real_days(ward)
        manager = create_account("Manager")
        for ward in STAFF:
            self.stored(ward).access_levels.create(account=manager, kind="manager")
        self.visitors[MANAGER] = Visitor(None, manager)
        token = {"name": "HR", "wards": [self.keys[ward] for ward in STAFF], "can_write": "on"}
        secret = re.search(r"wr_[\w-]+", self.visitors[ADMIN].post(reverse("tokens"), token).text)[0]
        self.visitors[HR] = Client(headers={"Authorization": f"Bearer {secret}"})
        assert self.send(
            ADMIN, reverse("shared-staff"), one=self.nurse("Sam", ASH).pk, other=self.nurse("Sam", BIRCH).pk
        )
        for ward, staff in STAFF.items():
            for name, weekly in staff.items():
                self.take_on(Contract(name, ward, {date.min: weekly}))
        for name in BANK:
            self.add_to_bank(name)

    def add_ward(self, ward):
        rules = [
            {"kind": "rest", "name": "Rest", "min_hours": 11},
            {"kind": "run", "name": "Days in a row", "of": ["work"], "max": 4, "goal": "g"},
        ]
        shifts = []
        for shift in ward.shifts:
            roles = {"roles": [shift.role], "who": [shift.role]} if shift.role else {}
            rules.append({"kind": "cover", "name": f"{shift.name} cover", "of": [shift.code], "min": 1, **roles})
            if ward.posts and shift == ward.shifts[0]:
                leader = {"of": [shift.code], "min": 1, "who": ["RN"], "in_charge": True}
                rules.append({"kind": "cover", "name": "In charge", **leader})
            shifts.append({"code": shift.code, "name": shift.name, "start": shift.start, "end": shift.end})
        staff = [{"id": n.lower(), "name": n, "groups": [] if n in ASSISTANTS else ["RN"]} for n in STAFF[ward]]
        stored = models.Ward(name=ward.name, time_zone=ward.zone, engine="pyomo", head_start=0)
        create_ward(stored, make_case(*rules, staff=staff, shifts=shifts), FULL_TIME)
        stored.period_weeks, stored.confirms_volunteers = ward.weeks, ward != BIRCH
        stored.wanted_days = WANTED_DAYS
        stored.save()
        for shift in ward.shifts:
            stored.shifts.filter(code=shift.code).update(break_minutes=60 * shift.unpaid_break)
        for name, weekly in STAFF[ward].items():
            stored.nurses.filter(code=name.lower()).update(hours_a_week=weekly, share=round(100 * weekly / FULL_TIME))
        self.keys[ward], self.visitors[head_of(ward)] = stored.pk, member(stored, f"Head of {ward.name}", "head")

    def add_real_days(self, ward):
        """Its on-call, its owed days and its posts."""
        if shift := ward.on_call:
            typed = {"name": shift.name, "code": shift.code, "start": shift.start, "end": shift.end, "min": 1}
            typed |= {"on_call": "site" if shift.is_work else "home", "contract_percent": round(100 * shift.counts)}
            added_to = [code or "OFF" for code in shift.added_to]
            assert self.fill(ADMIN, self.url("add-on-call", ward), **typed, added_to=added_to)
        if kind := ward.owes:
            way = {"earned_by": "nights", "nights": kind.nights} if kind.nights else {"earned_by": "day-off"}
            way["first_day"] = date(YEAR - 1, 1, 1)
            assert self.fill(ADMIN, self.url("owed-days", ward), name=kind.name, code=kind.code, **way)
        for name, skill in ward.posts:
            codes = [shift.code for shift in ward.shifts]
            assert self.fill(ADMIN, self.url("posts", ward), names=name, skill=skill, shifts=codes)

    def take_on(self, contract):
        name, ward = contract.name, contract.ward
        self.book.employ(contract)
        if name not in self.visitors:
            self.book.roles[name] = "" if name in ASSISTANTS else "RN"
            self.visitors[name] = member(self.stored(ward), name, nurse=self.nurse(name, ward))

    def add_to_bank(self, name):
        cleared = {f"ward-{self.keys[ward]}": ["*", "RN"] for ward in STAFF}
        assert self.send(ADMIN, reverse("add-bank-nurse"), name=name, **cleared)
        assert self.send(ADMIN, reverse("invite-to-bank", args=[self.nurse(name, ASH).pk]))
        self.visitors[name] = Visitor(None, Account.objects.get(name=name))
        self.book.bank.append(name)
        self.book.roles[name] = "RN"

    # The clock and the story

    def go_to(self, moment):
        """It skips the hours in which the wards' dates differ."""
        while not 1 <= moment.hour < 22:
            moment += timedelta(hours=1)
        self.now, self.today = moment, moment.date()
        self.clock.move_to(moment, tick=False)

    def say(self, sentence):
        self.story.append(f"{self.now:%a %d %b %Y, %H:%M} UTC  {sentence}")

    # Addresses

    def stored(self, ward):
        return models.Ward.objects.get(pk=self.keys[ward])

    def nurse(self, name, ward):
        """Their membership of the staff, or else as a guest."""
        return models.Nurse.objects.filter(ward=self.keys[ward], person__name=name).order_by("source", "-pk").first()

    def name_of(self, ward, staff_id):
        if (ward, staff_id) not in self.names:
            self.names |= {(ward, each["staff_id"]): each["name"] for each in self.read(ward, "staff")}
        return self.names[ward, staff_id]

    def in_hr(self, name, ward):
        """Their address in the API. The HR system gives them its id when it first needs one."""
        path, nurse = f"staff/hr-{name}", self.nurse(name, ward)
        if nurse and not nurse.person.hr_id:
            assert self.write("put", ward, path, name=name, staff_id=nurse.code)
        return path

    def shift(self, ward, code):
        return models.Shift.objects.get(ward=self.keys[ward], code=code).pk

    def duty(self, entry):
        own = Duty.objects.filter(nurse__ward=self.keys[entry.ward], nurse__person__name=entry.name, date=entry.day)
        own = own.filter(is_extra=entry.is_extra, clock_start=entry.shift.start)
        return own.exclude(status=Duty.Status.WITHDRAWN).latest("pk")

    def newest_request(self):
        return Swap.objects.latest("pk").pk

    def version(self, period):
        return Version.objects.filter(period=self.keys[period]).count()

    def url(self, route, where, *more):
        """`where` is a ward or a period."""
        keys = [self.keys[where]] if isinstance(where, Ward) else [self.keys[where.ward], self.keys[where]]
        return reverse(route, args=[*keys, *more])

    # Requests

    def get(self, who, url):
        response = self.visitors[who].get(url, follow=True)
        assert response.status_code == 200, f"{url} gives {who} a {response.status_code}"
        may_read = who == ADMIN or who.startswith("the head")
        assert may_read or SECRET.encode() not in response.content, f"{url} shows {who} a note for the head alone"
        return response

    def send(self, who, url, /, **data):
        """Posts a form. The story says why, if it is refused."""
        visitor = self.visitors[who]
        response = visitor.post(url, data)
        assert response.status_code in (200, 302, 409), f"{url} gives {who} a {response.status_code}"
        said = list(messages.get_messages(response.wsgi_request))
        visitor.cookies.pop("messages", None)
        faults = [str(each) for each in said if each.level == messages.ERROR]
        if response.status_code == 409:
            faults.append(response.context["note"])
        elif response.status_code == 200 and "cells" not in data:  # only an edit of the grid is answered with a page
            form = response.context["second" if "second-start" in data else "form"]
            faults += [fault for own in form.errors.values() for fault in own] or ["No reason."]
        return self.answered(who, faults, " ".join(map(str, said)), response.get("Location", ""))

    def fill(self, who, url, /, page=None, **typed):
        """Opens a page, and sends its form with whatever else it holds. Without `page`, it posts to itself."""
        return self.send(who, url, **open_form(self.visitors[who], url, page=page).values | typed)

    def correct(self, url, **typed):
        """Sends the form for a change to the past, looks at the differences, and confirms them."""
        form = open_form(self.visitors[ADMIN], url)
        seen = re.search(r'name="seen" value="(\w+)"', form.send(self.visitors[ADMIN], **typed).text)[1]
        return self.send(ADMIN, url, **form.filled(**typed) | {"seen": seen, "reason": "A slip", "confirm": ""})

    def read(self, ward, what, period=None):
        dates = {"from": period.first, "to": period.last} if period else {}
        response = self.visitors[HR].get(f"/api/v1/wards/{self.keys[ward]}/{what}", {"limit": 1000, **dates})
        assert response.status_code == 200, response.text
        return response.json()["items"]

    def write(self, method, ward, path, **body):
        url, sent = f"/api/v1/wards/{self.keys[ward]}/{path}", json.dumps(body, default=str)
        response = getattr(self.visitors[HR], method)(url, sent, content_type="application/json")
        assert response.status_code in (200, 204, 409, 422), f"{url}: {response.text}"
        return self.answered(HR, [response.json()["detail"]] if response.status_code > 204 else [], "")

    def answered(self, who, faults, said, url=""):
        if faults:
            self.story[-1] += f" [Refused: {' '.join(dict.fromkeys(faults))}]"
            return Answer(False, " ".join(faults))
        self.sender = who
        return Answer(True, said, url)

    def roster(self, route, period, number):
        """A draft's or a version's roster.csv: the state of each staff id and day."""
        rows = markup.table(self.get(head_of(period.ward), self.url(route, period, number)))
        return {row["staff"]: {day: row[str(day)] for day in period.days} for row in rows}

    def feed(self, name):
        if name not in self.feeds:
            assert self.visitors[name].post(reverse("own-calendar")).status_code == 302
            self.feeds[name] = re.search(r"/calendar/[\w-]+\.ics", self.get(name, reverse("own-calendar")).text)[0]
        return self.get(name, self.feeds[name]).text
