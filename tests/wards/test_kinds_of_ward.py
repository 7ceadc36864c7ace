"""A new ward, of a kind or blank, from its first form to a roster."""

import re

import pytest
from django.urls import reverse

import solver
from accounts.invitations import create_account
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from tests.filling import open_form
from tests.steps import JUNE, Visitor
from wards.forms.cover import CoverForm
from wards.forms.guide import GuidedForm
from wards.forms.ward import NewWardForm
from wards.models import Nurse, Ward
from wards.rules.cover import IN_CHARGE, USUAL, TableCell
from wards.setup.presets.patterns import PATTERNS


def set_up(kind, language="en", **typed):
    admin = Visitor(None, create_account("Ada", is_hospital_admin=True))
    admin.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    open_form(admin, reverse("guided", args=[kind])).send(admin, name="North", start=JUNE, **typed)
    admin.ward = Ward.objects.get()
    return admin


def first_roster(ward):
    case = Inputs(ward.periods.get()).build_case()
    roster = solver.solve(case, watch=lambda result: bool(result.score)).roster
    assert solver.check(case, roster).hard == ()
    return roster


GUESSES = {
    "three-shifts": "Early 3, Late 2, Night 1",
    "long-days": "Long day 2, Night 2",
    "intensive-care": "Long day 2, Night 2",
    "days-or-nights": "Day 2, Night 2",
    "day-unit": "Day 7, Late 2",
    "theatres": "Early 7, Late 2",
    "care-home": "Early 3, Late 2, Night 1",
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", sorted(PATTERNS.keys() - {"blank"}))
def test_each_kind_is_fully_staffed_under_the_cover_that_it_proposes(db, kind):
    admin = set_up(kind)
    for number in range(12):
        Nurse.named(f"Nurse {number}", ward=admin.ward, code=f"n{number}").save()
    guess = re.findall(r'data-field="(.*?)" data-least="(\d+)">(.*?)<', admin.read("usual-cover"))
    assert ", ".join(words for _field, _least, words in guess) == GUESSES[kind]
    open_form(admin, admin.url("usual-cover")).send(admin, **{field: least for field, least, _words in guess})
    page = admin.read("usual-cover")
    assert "first guess" not in page and "next-step" not in page
    on_saturday = {line[5] for line in first_roster(admin.ward).values()}
    assert (on_saturday == {"OFF"}) == (kind == "day-unit")
    assert (on_saturday == {"OFF", "OFF+SW", "OFF+HW"}) == (kind == "theatres")


def test_a_kind_takes_the_wards_own_codes_and_numbers(db):
    codes = {"code_E": "D", "name_E": "Day", "code_L": "E", "name_L": "Evening", "code_N": ""}
    ward = set_up("three-shifts", **codes, least_nights=2, most_nights=3, most_days=5, working_week=6).ward
    shifts = [(shift.code, shift.name, shift.start) for shift in ward.shifts.filter(is_manual=False)]
    assert shifts == [("D", "Day", "07:00"), ("E", "Evening", "14:00"), ("N", "Night", "21:00")]
    runs = [rule.definition for rule in ward.rules.filter(kind="run", goal=None)]
    assert runs == [{"of": ["N"], "min": 2, "max": 3}, {"of": ["work"], "max": 5}]
    assert (ward.counts_working_days, ward.leave_week) == (True, 6)


@pytest.mark.parametrize(
    ("language", "kept", "codes"), [("en", "at home", ["H", "HW"]), ("id", "di tempat", ["T", "TH"])]
)
def test_theatres_may_have_only_one_kind_of_on_call(db, language, kept, codes):
    ward = set_up("theatres", language, on_calls=[kept], most_on_calls=3).ward
    Nurse.named("Jo", ward=ward, code="jo").save()
    case = Inputs(ward.periods.get()).build_case()
    assert case.families == {kept: tuple(codes)} and sorted(case.added) == codes
    assert [(rule.of, rule.max) for rule in case.rules if rule.kind == "total"] == [((kept,), 3)]


def test_a_closed_shift_needs_no_one_in_charge(db):
    admin = set_up("theatres")
    Nurse.named("Jo", ward=admin.ward, code="jo", groups=["Senior"]).save()
    box = CoverForm(None, admin.ward).key(TableCell("E", IN_CHARGE, USUAL))
    for _twice in range(2):
        open_form(admin, admin.url("usual-cover")).send(admin, in_charge=["Senior"], apart=["Senior"], **{box: "on"})
    assert admin.ward.rules.get(name="Early, in charge").definition["except_on"] == ["weekend", "holiday"]
    assert admin.ward.rules.get(kind="apart").definition == {"who": ["Senior"]}
    open_form(admin, admin.url("usual-cover")).send(admin, apart=[])
    assert not admin.ward.rules.filter(kind="apart").exists()


@pytest.mark.parametrize(
    ("kind", "typed", "field"),
    [
        ("three-shifts", {"code_L": "e"}, "code_L"),
        ("three-shifts", {"code_L": "OFF"}, "code_L"),
        ("three-shifts", {"code_N": "SD"}, "code_N"),
        ("three-shifts", {"least_nights": 3}, "least_nights"),
        ("theatres", {"end_L": "20:30"}, "start_S"),
        ("theatres", {"on_calls": []}, "on_calls"),
    ],
)
def test_a_set_up_that_makes_no_sense_is_refused(db, kind, typed, field):
    admin = Visitor(None, create_account("Ada", is_hospital_admin=True))
    answer = open_form(admin, reverse("guided", args=[kind])).send(admin, name="North", **typed)
    assert list(answer.context["form"].errors) == [field]


def test_a_kind_has_the_readers_codes_and_names(db):
    ward = set_up("care-home", "id").ward
    assert [(shift.code, shift.name) for shift in ward.shifts.filter(is_manual=False)] == [
        ("P", "Pagi"),
        ("S", "Sore"),
        ("M", "Malam"),
    ]
    assert ward.leave_kinds.earliest("pk").name == "Cuti tahunan"
    assert not {each.name for each in ward.rules.all()} & {rule.name for rule in PATTERNS["care-home"].case.rules}


@pytest.mark.slow
def test_a_blank_ward_is_led_to_its_first_roster(db):
    admin = set_up("blank")
    ward, period = admin.ward, admin.ward.periods.get()
    assert not (ward.shifts.exists() or ward.rules.exists() or ward.goals.exists())

    def every_page_says(words):
        routes = [("today",), ("period", period), ("cover", period), ("nurses",), ("rules",), ("add-rule", "cover")]
        assert [route for route in routes if words not in admin.read(*route)] == []

    every_page_says("Next: the shifts")
    assert "has to wait until" in admin.send("change", period).text
    admin.send("add-shift", name="Day", code="D", start="08:00", end="16:00", max=1)
    every_page_says("Next: the staff")
    admin.send("add-nurse", name="Jo", code="jo", share=100)
    every_page_says("Next: the cover")
    field = re.search(r'name="(least-\d+-usual-\w+)"', admin.read("usual-cover"))[1]
    open_form(admin, admin.url("usual-cover") + "?guide").send(admin, **{field: 1})
    every_page_says("Next: the rules")
    roster = first_roster(ward)
    assert set(roster["jo"]) == {"D"}
    start_draft(period, "made", Inputs(period).filled(roster, {}), None)
    page = admin.read("period", period)
    assert "No rule limits anyone" in page and "outcome good" not in page
    step = admin.url("rule-sets") + "?guide"
    assert open_form(admin, admin.url("usual-cover") + "?guide").send(admin).url == step
    assert "Use these rules" in admin.get(step).text
    assert admin.post(step, {"on": "basics"}).url == admin.url("period", period) + "?guide"
    rules = {rule.kind: rule for rule in Inputs(period).build_case().rules}
    assert (rules["rest"].min_hours, rules["run"].max, list(rules["contract"].due)) == (11, 6, ["jo"])


def test_a_country_whose_clocks_agree_proposes_its_time_zone(db):
    for form in NewWardForm(), GuidedForm(pattern=PATTERNS["blank"]):
        zones = dict(re.findall(r'value="(\w+)" data-zone="(.*?)"', str(form["country"])))
        assert [zones[each] for each in ("GB", "DE", "ID", "US")] == ["Europe/London", "Europe/Berlin", "", ""]
