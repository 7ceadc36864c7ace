"""Adding a rule of each kind."""

import re
from types import SimpleNamespace

import pytest
from django.template.loader import render_to_string

from planning.inputs.period import Inputs
from solver.problem.traits import Holds, Usual
from solver.rules import KINDS
from tests.wards.editing import add, blank_form, in_case
from wards.rules.kinds import EDITOR_KINDS
from wards.rules.vocabulary import Vocabulary

PAIR = {"who": ["n02", "n03"]}
PEOPLE = PAIR | {"partners": ["n04", "n05"]}
SENTENCES = {
    "cover": "At least 1 person on Morning every day, counting everyone",
    "staffing": "At least 1 person on Morning every day, and 2 if possible, counting everyone",
    "total": "At most 48 hours in a week, counted every day, for everyone",
    "pattern": "Never Night, then Morning, starting on any day, for everyone",
    "run": "At most 6 working days in a row, for everyone",
    "rest": "At least 11 hours between shifts, for everyone",
    "weekends": "At most 3 weekends with a shift in them, for everyone but the head",
    "whole_weekends": "Weekends are worked whole or not at all, for everyone but the head",
    "wishes": "Follow the scores that the wishes give to any shift or a day off, for everyone",
    "share": "Share out Night shifts fairly, counted every day, among everyone but the head",
    "burden": (
        "No one bears more than 8 points of unmet wishes about any shift or a day off, among everyone but the head"
    ),
    "steady": "No change from one day to the next within any shift, for everyone",
    "recovery": "At least 2 days without work after 2 or more days in a row on Night, for everyone",
    "block_rest": "At least 46 hours off after 1 or more days in a row on Night, for everyone",
    "free_weekend": "At least one free weekend in every 4, for everyone but the head",
    "forward": "No change to an earlier shift from one day to the next within any shift, for everyone",
    "average": "At most 48 hours a week on average over 17 weeks, for everyone",
    "reserved": "Only Nurse 2 and Nurse 3 may work Night, every day",
    "confined": "No shift but Morning, every day, for Nurse 2 and Nurse 3",
    "apart": "Never two of Nurse 2 and Nurse 3 together on any shift, every day",
    "together": "Nurse 2 and Nurse 3 may work any shift only together with Nurse 4 or Nurse 5, every day",
}


def offered(form, field):
    return [key for key, _label in form.fields[field].choices]


def test_the_menu_offers_each_kind_once(cast):
    menu = render_to_string("wards/add_rule.html", {"request": SimpleNamespace(ward=cast.ward)})
    editors = [cast.admin.url("add-rule", kind) for kind in EDITOR_KINDS]
    assert sorted(re.findall(r'href="(.*?)"', menu)) == sorted(editors)


@pytest.mark.parametrize("kind", EDITOR_KINDS)
@pytest.mark.slow
def test_a_new_rule_needs_nothing_but_its_people_and_is_named_by_its_sentence(cast, kind):
    starts = KINDS[kind].starting_values(Usual([], [], {}))
    people = {field: PEOPLE[field] for field in KINDS[kind].holding(Holds.PEOPLE) if starts.get(field) == []}
    assert KINDS[kind].purpose.replace("'", "&#x27;") in cast.admin.read("add-rule", kind)
    page = add(cast, kind, **people)
    name = SENTENCES.get(kind, cast.ward.rules.last().name)
    assert f"Saved: {name}." in page
    assert [(rule.kind, bool(rule.goal)) for rule in in_case(cast, name)] == [(kind, KINDS[kind].needs_goal)]


BAD_RULES = [
    *((kind, {}, "Choose at least one person") for kind in ("reserved", "confined", "apart")),
    ("together", PAIR, "Choose at least one person"),
    ("staffing", {"min": 3}, "must lie between the least and the most"),
    ("staffing", {"max": 1}, "must lie between the least and the most"),
    ("staffing", {"preferred": ""}, "Give the preferred number"),
    ("staffing", {"force": "hard"}, "Select a valid choice"),
    ("recovery", {"days_off": 0}, "greater than or equal to 1"),
    ("recovery", {"after": 1.5}, "Enter a whole number"),
    ("recovery", {"after": 13}, "limited to 14 days together"),
    ("steady", {"of": ["OFF"]}, "Select a valid choice"),
    ("share", {"of": []}, "Choose at least one"),
]


@pytest.mark.slow
def test_a_bad_new_rule_is_explained_and_not_saved(cast):
    before = cast.ward.rules.count(), cast.ward.goals.count()
    for kind, changes, message in BAD_RULES:
        assert message in add(cast, kind, **changes), (kind, changes)
        assert (cast.ward.rules.count(), cast.ward.goals.count()) == before


@pytest.mark.slow
def test_a_new_rule_can_bring_its_own_goal(cast):
    add(cast, "share", name="Evenings", of=["S"])
    add(cast, "staffing")
    assert "The ward has this rule already" in add(cast, "staffing")
    add(cast, "staffing", of=["M"])
    assert [(goal.id, goal.name, goal.priority) for goal in Inputs(cast.period).build_case().goals[-3:]] == [
        ("evenings", "Evenings", 2),
        ("least_and_preferred_cover", "Least and preferred cover", 2),
        ("at_least_1_person_on_night_every_day_and", cast.ward.rules.last().name, 2),
    ]


def test_the_eve_of_leave_is_offered_only_where_it_is_one_persons_day(cast):
    dated = {kind: form for kind in EDITOR_KINDS if "on" in (form := blank_form(cast, kind)).fields}
    with_eves = {kind for kind, form in dated.items() if "eve_of_leave" in offered(form, "on")}
    assert with_eves == {kind for kind in dated if KINDS[kind].traits.has_own_days}
    assert {"total", "pattern", "confined"} <= with_eves and not {"cover", "share", "apart"} & with_eves


def test_every_picker_of_shifts_offers_the_families(cast):
    cast.ward.shifts.filter(code__in="SM").update(families=["late"])
    forms = [blank_form(cast, kind) for kind in EDITOR_KINDS]
    pickers = [
        offered(form, field) for form in forms for field in ("of", "not_after", "step_0") if field in form.fields
    ]
    assert len(pickers) == sum(len(kind.holding(Holds.STATES)) for kind in map(KINDS.get, EDITOR_KINDS))
    assert all("late" in each for each in pickers)
    assert Vocabulary(cast.ward).states["late"] == "late (S, M)"
