"""One person fills one place, someone is in charge, and every page counts the same gaps."""

import random
import re
from collections import Counter
from itertools import permutations

import pytest

from planning.drafts.gaps import gaps
from planning.inputs.building.roles import joint_covers, role_covers
from rosters.cover.charge import in_charge_of, name_in_charge
from rosters.cover.counts import counts_of
from rosters.snapshots import Snapshot
from solver import check
from tests.small_ward import day
from tests.solver.cases import make_case, roster_of, staff_of
from tests.steps import grant_leave
from wards.models import Nurse
from wards.rules.cover import IN_CHARGE, USUAL, CoverTable, Numbers, TableCell

ROLES = ("Sister", "RN", "HCA")


@pytest.mark.parametrize("seed", range(60))
def test_the_covers_hold_just_when_every_place_can_be_given_to_a_different_person(seed):
    chance = random.Random(seed)
    staff = [
        {"id": key, "groups": [role]} for key, role in zip("abcde", [*ROLES, *chance.choices(ROLES, k=2)], strict=False)
    ]
    rules = [
        {"kind": "cover", "name": role, "of": ["D"], "min": chance.randint(1, 2), "roles": [role]}
        | {"who": [role, *(other for other in ROLES if other != role and chance.random() < 0.5)]}
        for role in chance.sample(ROLES, chance.randint(2, 3))
    ]
    joint = joint_covers(role_covers(rules), make_case(*rules, staff=staff, days=1))
    case = make_case(*rules, *joint, staff=staff, days=1)
    places = [rule["who"] for rule in rules for _place in range(rule["min"])]
    for _try in range(6):
        roster = {person["id"]: (chance.choice(["D", "D", "D", "OFF"]),) for person in staff}
        there = [person["groups"][0] for person in staff if roster[person["id"]] == ("D",)]
        seated = permutations([*there, *[None] * (len(places) - len(there))], len(places))
        fewest_open = min(sum(role not in who for role, who in zip(order, places, strict=False)) for order in seated)
        assert sum(count.open for count in counts_of(case, roster)) == fewest_open
        assert bool(check(case, roster).hard) == bool(fewest_open)


def leaders(rows, published=None):
    staff = [person | {"groups": ["PJ"] * (person["id"] != "c")} for person in staff_of(rows)]
    rule = {"kind": "cover", "of": ["D"], "min": 1, "who": ["PJ"], "in_charge": True}
    case = make_case(rule, staff=staff, days=len(rows.split()[0]))
    return name_in_charge(Snapshot(case, roster_of(rows), {}, {}), published or {})


def test_the_turns_in_charge_follow_the_shifts_that_each_could_lead():
    named = leaders("DDDDDDDD. DDDD..... DDDDDDDDD")
    assert {staff: len(days) for staff, days in named.items()} == {"a": 5, "b": 3}
    assert sorted(named["a"] + named["b"]) == list(range(8))


def test_whoever_was_published_in_charge_stays_while_they_are_on_that_shift():
    assert leaders("DDD. DDDD DDDD", {"a": [0, 1, 2, 3]}) == {"a": [0, 1, 2], "b": [3]}


@pytest.fixture
def by_role(small):
    """Days need an RN and an HCA, and an RN in charge. Nights need anyone."""
    for code, role in {"ann": "RN", "bea": "RN", "cal": "HCA", "dev": "HCA"}.items():
        Nurse.objects.filter(pk=small.nurses[code].pk).update(groups=[role])
    small.ward.rules.filter(kind="cover").delete()
    small.ward.staff_roles = ["RN", "HCA"]
    small.ward.save()
    numbers = {TableCell("D", column, USUAL): Numbers(1) for column in ("RN", "HCA", IN_CHARGE)}
    CoverTable(small.ward).store(numbers, {"RN": ["RN"], "HCA": ["HCA"], IN_CHARGE: ["RN"]})
    return small


def test_the_grid_gaps_and_open_shifts_agree_and_name_the_role(by_role):
    draft = by_role.draft(ann="DDD....", cal="DD.D...", dev="....DD.")
    found = [(gap.dated_shifts[0].date, gap.label, gap.short) for gap in gaps(draft.snapshot, by_role.ward)]
    assert found == [(day(3), "HCA", 1), (day(4), "RN", 1), (day(7), "HCA", 1)]  # no one in charge is the same gap
    page = by_role.head.read("period", by_role.period)
    assert "3 open shifts (2 × Day, HCA and 1 × Day, RN)" in page
    assert "3 shifts stay open" in by_role.head.read("publish", by_role.period, draft.number)
    by_role.press_publish(reason="Short")
    listed = by_role.head.read("period", by_role.period).split('id="open-shifts"')[1].split("</ul>")[0]
    assert re.findall(r"<div>.*\((\w+), 1 short\)", listed) == ["HCA", "RN", "HCA"]
    assert by_role.period.versions.get().in_charge == {"ann": [0, 1, 2], "bea": [4, 5, 6]}


def test_a_skill_counts_only_between_its_dates(by_role):
    by_role.nurses["cal"].limits.create(kind="skill", group="RN", first_day=day(3), last_day=day(4))
    now = by_role.draft(ann=".......", bea=".......", cal="DDDD...", dev="DDDD...").snapshot
    short = Counter(count.day for count in counts_of(now.case, now.roster) if count.open)
    assert [short[each] for each in range(4)] == [1, 1, 0, 0]


def test_the_strip_is_not_green_when_one_role_is_short(by_role):
    for code in ("cal", "dev"):
        grant_leave(by_role.nurses[code], day(2), day(2))
    page = by_role.head.read("tightness-in", by_role.period)
    assert "1 needed and 0 available" in page and 'class="good"' not in page


def test_whoever_is_newly_in_charge_is_told_although_their_shifts_stay(by_role):
    by_role.publish(reason="Short", ann="D......", bea="D......")
    (leader,) = by_role.period.versions.get().in_charge
    other = "bea" if leader == "ann" else "ann"
    by_role.told()
    by_role.publish(reason="Short", **{leader: ".......", other: "D......"})
    assert by_role.told()[other] == "Small ward: you are now in charge of more shifts\nMon 1 Jun"


def test_an_edit_moves_only_its_own_shifts_leader_and_that_is_published(by_role):
    draft = by_role.draft(ann="DDDD...", bea="DDDD...")
    before = in_charge_of(draft)
    gone = before["ann"][0]
    by_role.edit(by_role.head, ("ann", gone + 1, "D", "OFF"))
    by_role.edit(by_role.head, ("ann", 6, "OFF", "D"), ("ann", 7, "OFF", "D"))
    seen = in_charge_of(by_role.period.drafts.get())
    assert seen == {"ann": [*before["ann"][1:], 5, 6], "bea": sorted([*before["bea"], gone])}
    by_role.edit(by_role.head, ("bea", 6, "OFF", "D"), ("bea", 7, "OFF", "D"), ("ann", gone + 1, "OFF", "D"))
    draft = by_role.period.drafts.get()
    assert in_charge_of(draft) == seen != name_in_charge(draft.snapshot)
    by_role.press_publish(reason="Short")
    assert by_role.period.versions.get().in_charge == seen
