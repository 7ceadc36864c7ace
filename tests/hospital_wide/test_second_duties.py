"""Two duties in a day, on one ward or two."""

import html
import json
from datetime import UTC, datetime, time

import pytest
import vobject
from django.urls import reverse

from changes.attention.listing import attention_for
from changes.booking.offers import Exchange
from changes.booking.verdicts import judge
from hours.accounts import live
from planning.drafts.lifecycle import draft_to_change, start_draft
from planning.inputs.period import Inputs
from rosters.models import Duty, OpenShift, Swap
from rosters.record.standing import as_it_stands
from rosters.states import second_duty
from tests.filling import open_form
from tests.hospital_wide.conftest import REST, OneWard, TwoWards, offered, take
from tests.small_ward import day
from tests.steps import grant_leave, member
from wards.models import Loan, Person
from wards.people import memberships

pytestmark = pytest.mark.slow

TIMES = {"E": "07:00 11:00", "L": "16:00 20:00", "D": "07:00 16:00", "T": "16:00 23:00", "N": "21:00 07:00"}
NAMES = {"E": "Early", "L": "Late", "D": "Day", "T": "Twilight", "N": "Night"}
SHIFTS = [{"code": code, "name": NAMES[code], "start": span[:5], "end": span[6:]} for code, span in TIMES.items()]


class SplitWard(OneWard):
    def draft(self, period=None, **rows):
        roster = {key: [code.replace(".", "OFF") for code in row] for key, row in rows.items()}
        return start_draft(self.period, "change", Inputs(self.period).filled(roster, {}), None)


class SplitDays(TwoWards):
    """Ann works on North on Tuesday, from 07:00 to 11:00. South lacks someone that day, from 16:00 to 20:00."""

    def __init__(self, north=(REST,), south=(REST,), ann=".E.....", short="L"):
        self.north, self.south = SplitWard("North", SHIFTS, north), SplitWard("South", SHIFTS, south)
        for one in (self.north, self.south):
            one.ward.rules.filter(kind="cover").delete()
            one.set(head_start=0, confirms_volunteers=False)
        self.south.ward.rules.create(kind="cover", name="Cover", definition={"of": [short], "min": 1, "on": ["tue"]})
        self.ann = member(self.north.ward, "Ann", nurse=self.north.nurse("ann"))
        memberships.link(self.north.nurse("ann"), self.south.nurse("ann"))
        self.kit = self.bank_nurse("Kit")
        self.north.publish(ann=ann, bea=".E.....")
        self.south.publish(reason="Short", fay=".E.....", gus=".D.....")
        self.at = day(2), self.south.ward.shifts.get(code=short)

    def ringing(self):
        return self.south.head.get(self.south.head.url("find-cover", *self.at)).context["people"]

    def confirm(self, staff, code="L", one=None):
        one = one or self.south
        return one.head.url("book-second-duty", day(2), one.ward.shifts.get(code=code), one.nurse(staff))

    def worked(self, staff="ann"):
        accounts = (live(one.period).get(staff) for one in (self.north, self.south))
        return [each.figures.worked if each else 0 for each in accounts]

    def listed(self):
        return [item.text for one in (self.north, self.south) for item in attention_for(one.ward)]


def reasons(rows):
    return {row.contact.nurse.name: row.why for row in rows}


def test_seven_to_eleven_on_one_ward_and_four_to_eight_on_another(db):
    two = SplitDays()
    people, head = two.ringing(), two.south.head
    assert list(reasons(people.own)) == ["Hal", "Ida"]
    assert reasons(people.at_work) == {
        "Ann": "already works 07:00–11:00 on North",
        "Fay": "already works 07:00–11:00 on South",
        "Gus": "already works 07:00–16:00 on South",
    }
    for _click in range(2):
        assert "Booked: Ann" in head.send("book-cover", *two.at, option=people.at_work[0].option).text
    assert two.worked() == [4, 4] and two.listed() == [] and not OpenShift.objects.exists()
    assert "Early, 07:00–11:00; Late, 16:00–20:00, South" in two.ann.read("my-day", day(2))
    assert "16:00–20:00" in head.read("period", two.south.period)
    assert "16:00–20:00 on another ward" in two.north.head.read("period", two.north.period)
    feed = two.ann.send("calendar").context["address"]
    events = vobject.readOne(two.ann.get(feed).text).vevent_list
    assert [each.dtend.value for each in events] == [datetime.combine(day(2), time(hour), UTC) for hour in (11, 20)]

    now = as_it_stands(two.north.period.versions.last())
    assert sum(state in now.case.work for state in now.roster["ann"]) == 1
    two.north.ward.rules.filter(name="Rest").update(definition={"min_hours": 12})
    (breach,) = two.north.draft(ann=".EE....").snapshot.score.hard
    assert breach.detail.startswith("11 hours from a shift on another ward (16:00 to 20:00)")

    head.send("remove-adjustment", two.south.period, two.south.nurse("ann").adjustments.get())
    assert two.worked() == [4, 0] and OpenShift.objects.count() == 1


def test_the_grid_and_the_gaps_lead_to_a_second_duty(db):
    two = SplitDays()
    head, draft = two.south.head, draft_to_change(two.south.period, None)
    gaps = head.read("gaps", two.south.period, draft.number)
    assert "Already works 07:00–11:00 on North." in gaps and two.confirm("ann") in gaps
    cells = [{"staff": "ann", "date": str(day(2)), "was": draft.roster["ann"][1], "state": "L"}]
    answer = head.post(head.url("edit", two.south.period, draft.number), {"cells": json.dumps(cells)})
    assert f'data-next-url="{two.confirm("ann")}"' in answer.text
    for code, refusal in (
        ("D", "two places at once: North has them on Tue 2 Jun: Early, 07:00–11:00."),
        ("N", "Ann already works 07:00–11:00 on North, which leaves too little rest before a night."),
    ):
        assert refusal in head.post(two.confirm("ann", code)).text
    open_form(head, two.confirm("ann")).send(head)
    assert two.worked() == [4, 4]


def test_a_long_day_is_only_for_the_head_and_needs_a_reason(db):
    two = SplitDays(ann=".D.....", short="T")
    people, head = two.ringing(), two.south.head
    assert offered(two.ann) == {} and list(reasons(people.at_work)) == ["Fay"]
    assert list(reasons(people.breaking)) == ["Ann", "Gus"]
    assert "16 h of work in one day" in html.unescape(people.breaking[0].breaches[0]).replace("\xa0", " ")
    assert "needs a written reason" in head.post(two.confirm("gus", "T")).text and two.worked("gus") == [0, 9]
    open_form(head, two.confirm("gus", "T"), ["reason"]).send(head, reason="No one else")
    assert two.worked("gus") == [0, 16] and two.listed() == []
    assert "No one else" in [each.reason for each in two.south.period.versions.last().accepted]


WEEKLY = {"kind": "total", "name": "Week", "of": "hours", "max": 14, "per": "week"}
LONG_REST = {"kind": "rest", "name": "Rest", "min_hours": 12}


@pytest.mark.parametrize(
    ("north", "south", "expected"),
    [
        ([LONG_REST], [], [None, None]),
        ([], [LONG_REST], [None, None]),
        ([WEEKLY], [], [None, None]),
        ([REST], [WEEKLY], [["Week"], None]),
    ],
)
def test_offers_and_the_judge_agree_on_the_rules_of_both_wards(db, north, south, expected):
    """Each is refused, or has these rules as overtime. Ann is on both staffs, and Bea is South's guest."""
    two = SplitDays(north, south, ann=".EE.E..")
    guest = two.clear(two.north.nurse("bea"), two.south.ward)
    two.north.publish(ann=".EE.E..", bea=".EE.E..")
    for nurse, overtime in zip((two.south.nurse("ann"), guest), expected, strict=True):
        offers = list(Exchange(OpenShift.objects.all(), [nurse]).offers(nurse))
        verdict = judge(two.south.ward, [second_duty(nurse.code, day(2), "L")])
        assert bool(offers) == verdict.is_allowed == (overtime is not None), nurse.code
        for offer in offers:
            assert [each.rule for each in offer.option.overtime] == [each.rule for each in verdict.overtime] == overtime


def test_a_volunteer_waits_for_the_head_and_the_bank_can_give_it_back(db):
    two = SplitDays()
    assert "A second duty: you already work 07:00–11:00 on North." in two.ann.read("my-shifts")
    code = Person.objects.get(is_bank=True).memberships.get(ward=two.north.ward).code
    two.north.ward.rules.create(kind="cover", name="Early", definition={"of": ["E"], "min": 3, "on": ["tue"]})
    two.north.publish(ann=".E.....", bea=".E.....", reason="Short")
    take(two.kit, "North", 2, "E")
    assert "once the head of ward approves" in take(two.kit, "South", 2, "L").text
    swap = Swap.objects.open().get()
    assert "Late, as a second duty" in two.south.head.read("swap", swap)
    two.south.head.send("swap", swap)
    assert two.worked(code) == [4, 4] and two.listed() == []
    two.kit.post(reverse("give-back"), {"number": Duty.objects.get(is_extra=True).pk})
    assert two.worked(code) == [4, 0] and ("South", 2, "L") in offered(two.kit)
    assert "Undone or changed" in two.south.head.read("swap", swap)


def test_a_loan_beside_her_own_shift(db):
    two = SplitDays()
    fields = {"nurse": two.north.nurse("bea").pk, "ward": two.south.ward.pk, "first_day": day(2), "keeps_shift": "on"}
    assert "only for a loan of one day" in two.north.head.send("loans", **fields, last_day=day(3)).text
    two.north.head.send("loans", **fields)
    loan, shifts = Loan.objects.get(), dict(two.south.ward.shifts.values_list("code", "pk"))
    assert "North has them on" in two.south.head.send("answer-loan", loan, status="accepted", shift=shifts["D"]).text
    two.south.head.send("answer-loan", loan, status="accepted", shift=shifts["L"])
    assert two.north.published()["bea"] == ".E....." and two.listed() == []
    assert live(two.north.period)["bea"].figures.change == live(two.north.period)["cal"].figures.change + 8
    two.north.head.send("answer-loan", loan, status="ended")
    assert not Duty.objects.filter(is_extra=True).exists() and OpenShift.objects.count() == 1


def test_sickness_takes_both_duties_and_no_one_who_is_away_gets_a_second(db):
    two = SplitDays()
    two.south.head.post(two.confirm("ann"))
    for nurse in (two.north.nurse("ann"), two.south.nurse("fay")):
        grant_leave(nurse, day(2), day(2), "Sickness")
    assert two.worked() == [0, 0] and list(reasons(two.ringing().at_work)) == ["Gus"]
    assert "Fay is on leave" in two.south.head.post(two.confirm("fay")).text
