"""A ward with something on every page, and each page with someone who may read it."""

import re
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

from django.urls import reverse
from django.utils import timezone, translation

from accounts.invitations import create_account
from notices.push.keys import site_key
from planning.drafts.editing import CellEdit, edit_cells
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from questions.kinds.alternatives import Alternatives
from questions.kinds.leave import LeaveCost
from questions.kinds.need import Need
from questions.kinds.rules import RuleCosts
from questions.kinds.standby import Standby
from questions.kinds.trial import Trial
from questions.kinds.weeks import EasyWeeks
from questions.kinds.why_not import WhyNot
from questions.steps import Fix, Soften
from rosters.models import GapPlan, Question
from solver.results.conflict import Conflict, Shortage
from solver.scoring.changes import Change
from tests.roster_site.test_access import AUDIENCE, ROUTES, address, parts_of
from tests.steps import JUNE, Visitor, link_for, member, set_score
from wards.models import Leave, Person, Ward
from wards.setup.presets import PRESETS

NAMES = ["Ratna Wulandari", "Ayu Lestari", "Budi Santoso", "Citra Dewi", "Dimas Pratama", "Eka Putri"]
ROTATION = ["P", "OFF", "S", "M", "OFF", "P"]
PHONE = "+44 7700 900"
"""How everyone's number begins."""
HEADS_NOTE, OPEN_NOTE = "Rahasia <b>kepala</b>", "Rapat <b>ruangan</b>"
PERSONAS = ("stranger", "nurse", "bank", "head", "manager", "admin")
READERS = {
    "public": ["stranger"],
    "signed in": ["nurse"],
    "member": ["nurse", "head"],
    "nurse": ["nurse"],
    "owner": ["nurse", "head"],
    "head": ["head"],
    "admin": ["admin"],
    "hospital admin": ["admin"],
    "manager": ["manager"],
}


class FullWard:
    """Its figures have fractions, and its roster has breaches, pins and unmet wishes."""

    def __init__(self, language):
        with translation.override(language):
            turns = {"groups": [["Larks"], ["Owls"]], "first": "2099-06-06", "gives_way": False}  # no one is in them
            ward = self.ward = Ward(name="Melati", allowance=60, weekend_turns=turns)
            period = self.period = PRESETS["default"].set_up(ward, NAMES, dict.fromkeys("PSM", (1, 2)), JUNE)
        self.files = {}
        """What `pages` was answered in anything but HTML, by its address."""
        head, nurse, *others = ward.nurses.all()
        self.visitors = {
            "stranger": Visitor(ward),
            "nurse": member(ward, "Ayu", nurse=nurse),
            "head": member(ward, "Ratna", "head", head),
            "bank": Visitor(ward, create_account("Kit Marlow", username="kit")),
            "manager": member(ward, "Dewi", "manager"),
            "admin": Visitor(ward, create_account("Tono", username="tono", is_hospital_admin=True)),
        }
        ward.shifts.filter(code="P").update(hours=7.25)
        ward.goals.filter(code="shift_wishes").update(weight=1.5, target=2.5)
        ward.rules.filter(kind="rest").update(definition={"min_hours": 10.5})
        ward.own_holidays.create(date=JUNE + timedelta(9), name="Nyepi")
        for each, status in zip(others, ["approved", "asked"], strict=False):
            days = {"first_day": JUNE + timedelta(14), "last_day": JUNE + timedelta(16)}
            each.leave.create(kind=ward.leave_kinds.first(), status=status, **days)
        period.cover_changes.create(rule=ward.rules.first(), date=JUNE + timedelta(19), min=3, max=3)  # an open shift
        period.history = {each.code: ["P", "M", "OFF"] for each in period.nurses}
        period.save()
        for score in range(1, 6):
            set_score(period, nurse, nurse.account, [JUNE + timedelta(score)], ["P", "S", "M"], score)
        roster = {each.code: (ROTATION * 6)[index : index + 30] for index, each in enumerate(period.nurses)}
        start_draft(period, "made", Inputs(period).filled(roster, {head.code: {JUNE: "P"}}), head.account)
        self.parts = parts_of(period, nurse) | {
            "when": JUNE + timedelta(1),
            "token": link_for(create_account("Wati"))[6:-1],
        }
        period.versions.update(why="Ayu")
        Person.objects.filter(is_bank=True).update(account=self.visitors["bank"].account)
        for person in Person.objects.all():
            person.set_phone(f"{PHONE}{person.pk % 1000:03}")
        period.open_shifts.update(shared_at=timezone.now())
        pairs = [(period.open_shifts.first().pk, self.parts["bank_id"])]
        GapPlan.objects.create(status="done", time_limit=1, ended_at=timezone.now(), answer={"pairs": pairs, "open": 2})
        edit_cells(period.drafts.last(), head.account, [CellEdit(staff=nurse.code, date=JUNE, was="P", state="S")])
        for whose in (None, nurse):
            ward.notes.create(nurse=whose, date=self.parts["when"], text=HEADS_NOTE)
            ward.notes.create(nurse=whose, date=JUNE, text=OPEN_NOTE, audience="everyone")
        self.answer_questions(nurse, head.account)
        site_key()  # or the first visit to Notices would make it

    def answer_questions(self, nurse, by):
        """As a worker would, without the wait."""
        period, draft, when = self.period, self.period.drafts.last(), self.parts["when"]
        rule, now = self.ward.rules.first(), draft.snapshot
        conflict = Conflict((rule.name,), (JUNE,), shortage=Shortage("hours", 10.5, 7.25)).as_data(now.case)
        period.solves.update(
            summary={"status": "feasible", "objective": [0, 2.5], "bound": [0, 1], "found_by": "search"}
        )
        impossible = start_draft(period, "made", replace(now, roster={}), by, is_aside=True)
        verdict = {"status": "impossible", "summary": {"conflicts": [conflict]}}
        period.solves.create(draft=impossible, time_limit=1, case_data=draft.case_data, **verdict)
        answers = {
            "why_not": {
                "verdict": "possible",
                "ways": [{"changes": [Change(nurse.code, when, "S", "OFF").as_data()], "is_proven": True}],
            },
            "fixes": {"closest": 2, "fixes": [Fix(Soften(rule=rule.pk, name=rule.name)).as_data()]},
            "targets": {"goals": {"shift_wishes": {"best": 3.5, "is_proven": True}}},
            "alternatives": {"drafts": [2]},
            "trial": {"copy": {"roster": now.roster}, "now": {"roster": None, "conflicts": [conflict]}},
        }
        Question.objects.update(status="done")
        WhyNot.ask(period.versions.get(), nurse.code, when, nurse.account)
        Alternatives.ask(period, by)
        Trial.ask(period, by, lambda: None, {"url": self.url("rules"), "fields": [], "title": ""})
        gain = {"open": 1, "wishes": 2.5, "is_proven": False}
        Need.ask(period, by)
        Question.objects.update(status="done")  # only a few may wait at once
        RuleCosts.ask(period, by)
        Standby.ask(draft, by)
        LeaveCost.ask(waiting := Leave.objects.waiting().first(), by)
        EasyWeeks.ask(nurse, nurse.account)
        answers |= {
            "need": {
                "staffing": {"more": {"": 2}, "is_proven": True, "conflicts": []},
                "base": gain,
                "one_more": {"": gain},
            },
            "rules": {"base": gain, "eased": [{"rule": rule.pk, "definition": None, **gain}]},
            "standby": {"drafts": [2]},
            "leave": {
                "cost": gain
                | {"gaps": [(str(when), ["P"], "")], "unmet": [(nurse.code, str(when))]}
                | {"changes": 2, "are_wishes_proven": True},
                "nearest": {"open": 1, "nothing": 2},
                "together": {"asked": [waiting.pk], "granted": [], "is_proven": True},
            },
            "weeks": {"weeks": [str(JUNE)], "until": str(JUNE)},
        }
        for kind, answer in answers.items():
            period.questions.filter(kind=kind).update(status="done", answer=answer)
        own = period.questions.filter(kind="why_not").last()
        self.parts["questions"]["question"] = own
        self.further = [each.get_absolute_url() for each in (impossible, *period.questions.exclude(kind="why_not"))]

    def url(self, name, **parts):
        return address(name, self.parts | parts)

    def pages(self, language, personas=PERSONAS, more=()):
        """Whatever answers in HTML, once: each route for each of its readers, and the states that no route shows."""
        wanted = [(persona, self.url(name)) for name in ROUTES for persona in READERS[AUDIENCE[name]]]
        wanted += [("head", url) for url in self.further] + [("bank", self.url("own-shifts"))]
        wanted += [("nurse", "/nowhere/"), ("nurse", self.url("rules")), ("stranger", reverse("join", args=["used"]))]
        wanted += [("admin", self.url(name)) for name in ("rules", "rotation")]
        wanted.append(("admin", f"{self.url('rotation')}?lines=n02+P+M+P+-"))  # with its check
        seen = set()
        for persona, url in (each for each in (*wanted, *more) if each[0] in personas):
            response = self.visitors[persona].get(url, headers={"Accept-Language": language})
            if response.status_code == 200 and not response["Content-Type"].startswith("text/html"):
                self.files[url] = response.getvalue()
            elif response.status_code not in (302, 405) and response["Content-Type"].startswith("text/html"):
                content = re.sub(r"\w{64}", "", response.text.rpartition("<main")[2])  # without its CSRF tokens
                if content not in seen:
                    seen.add(content)
                    yield SimpleNamespace(
                        persona=persona, url=url, html=response.text, is_whole="<html" in response.text
                    )
