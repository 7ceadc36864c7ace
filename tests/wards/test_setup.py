import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planning.drafts.solving import make_roster
from planning.inputs.period import Inputs
from solver.io.cases import dump_case
from tests.solver.cases import case_data, case_of_real_rules, example, random_case
from tests.steps import JUNE, set_up_ward
from wards.calendar.holidays import holidays_between
from wards.calendar.periods import next_start, open_period
from wards.forms.ward import is_taken
from wards.models import Ward
from wards.rules.moves import SPREAD_GOAL

SET_UP = {"name": "North", "time_zone": "Europe/London", "country": "GB", "start": "2099-06-21", "nurses": 12}
COVER = {"min_P": 3, "max_P": 4, "min_S": 2, "max_S": 3, "min_M": 2, "max_M": ""}


def case_to_solve(period):
    return make_roster(period, None, 1).case


def without_additions(case):
    """The site adds rules against dead ends and uneven moves, and makes shares net, whatever the ward came from."""
    own = (rule for rule in case.rules if not rule.gives_way and rule.goal != SPREAD_GOAL)
    return case.but(rules=tuple(rule.but(net=False) if rule.kind == "share" else rule for rule in own))


def upload(cast, content):
    file = SimpleUploadedFile("case.json", content.encode())
    return cast.hospital_admin.post("/wards/import/", {"file": file, "time_zone": "UTC"}, follow=True)


def test_a_ward_is_set_up_from_a_preset(cast):
    cast.hospital_admin.post("/wards/new/default/", {**SET_UP, **COVER, "names": "Ann Head\n\n Bo  Lee \n"})
    case = Inputs(Ward.objects.get(name="North").periods.get()).build_case()
    assert [(p.name, p.groups) for p in case.staff[:3]] == [("Ann Head", ("head",)), ("Bo Lee", ()), ("Nurse 3", ())]
    assert (len(case.staff), case.start, case.days) == (12, date(2099, 6, 21), 30)
    assert [(rule.min, rule.max) for rule in case.rules if rule.kind == "cover"] == [(3, 4), (2, 3), (2, None)]
    assert [(shift.code, shift.name) for shift in case.shifts] == [("E", "Early"), ("L", "Late"), ("N", "Night")]
    assert [rule.name for rule in case.rules if "morning" in rule.name.lower() or "evening" in rule.name.lower()] == []


BAD_SET_UPS = [
    ({"min_P": 5}, "5 is above the most, 4"),
    ({"nurses": 6}, "asks for 7 people a day"),
    ({"names": "x\n" * 13}, "13 names for 12 nurses"),
    ({"time_zone": "Mars/Olympus"}, "Select a valid choice"),
    ({"start": "9999-12-31"}, "The year 9999 is outside"),
]


@pytest.mark.slow
def test_a_bad_set_up_is_explained(cast):
    for change, message in BAD_SET_UPS:
        assert message in cast.hospital_admin.post("/wards/new/default/", SET_UP | COVER | change).text, change
        assert not Ward.objects.filter(name="North").exists()


@pytest.mark.slow
def test_no_two_wards_get_one_name(cast):
    taken = "There is a ward called"
    assert taken in cast.hospital_admin.post("/wards/new/default/", SET_UP | COVER | {"name": "ward a"}).text
    for _twice in range(2):
        upload(cast, json.dumps(case_data(name="Ward A")))
    settings = {"time_zone": "UTC", "period_weeks": 0, "leave_hours": 0, "engine": "auto"}
    assert taken in cast.admin.send("settings", name="Ward A (2)", **settings).text
    assert "Saved" in cast.admin.send("settings", name="WARD A", **settings).text
    assert sorted(Ward.objects.values_list("name", flat=True)) == ["WARD A", "Ward A (2)", "Ward A (3)"]


def test_cover_is_proposed_from_the_number_of_nurses(cast):
    fields = cast.hospital_admin.get("/wards/new/default/", {"nurses": 35}, headers={"HX-Request": "true"}).text
    assert 'name="min_P" value="7"' in fields and 'name="max_M" value="9"' in fields


@pytest.mark.parametrize("name", ["icu", "laundry", "prison", "security", "twelve-hour"])
def test_a_papers_preset_is_exactly_its_case(db, name):
    paper = example(name)
    built = Inputs(set_up_ward(name, len(paper.staff), paper.start)).build_case()
    if name == "security":  # the one paper whose own rules have endings from which the next month cannot go on
        built = without_additions(built)
    own = ("name", "staff", "holidays")
    assert {k: v for k, v in built.as_data().items() if k not in own} == {
        k: v for k, v in paper.as_data().items() if k not in own
    }
    assert [(p.id, p.groups) for p in built.staff] == [(p.id, p.groups) for p in paper.staff]


@pytest.mark.parametrize("name", ["icu", "icu-fair", "icu-lived-in", "laundry", "twelve-hour"])
def test_a_case_file_comes_back_as_it_went_in(cast, name):
    case = example(name)
    upload(cast, dump_case(case))
    built = case_to_solve(Ward.objects.get(name=case.name).periods.get())
    assert built.as_data() | {"name": case.name} == case.as_data()


def without_idle_balances(rule, case):
    """One of 0, or of someone whom the rule is not for, has no effect and is not written out."""
    if not rule.is_fair:
        return rule
    return rule.but(carried={p.id: rule.carried[p.id] for p in rule.people(case) if rule.carried.get(p.id)})


def unfitted(case):
    """The rules that stay as they are. The site fits a rotation to each person, and goals on hours to the rotation."""
    others = [rule for rule in case.rules if rule.kind != "rotation"]
    if len(others) == len(case.rules):
        return others
    return [rule for rule in others if not (rule.goal and getattr(rule, "of", None) == "hours")]


@pytest.mark.slow
def test_imported_cases_of_every_kind_keep_their_rules_and_cells(cast):
    for seed in range(15):
        case = random_case(seed, is_dated=False)
        assert "is set up" in upload(cast, dump_case(case)).text
        built = case_to_solve(Ward.objects.latest("pk").periods.get())
        assert [(p.history, p.fixed) for p in built.staff] == [(p.history, p.fixed) for p in case.staff]
        assert [rule.as_data() | {"penalty": 0} for rule in unfitted(without_additions(built))] == [
            without_idle_balances(r, case).as_data() | {"penalty": 0} for r in unfitted(case)
        ]


def test_a_file_with_families_and_the_rules_of_real_wards_comes_back_as_it_went_in(cast):
    case = case_of_real_rules()
    upload(cast, dump_case(case))
    built = without_additions(case_to_solve(Ward.objects.get(name=case.name).periods.get()))
    assert built.as_data() | {"name": case.name} == case.as_data()


def test_a_files_zone_week_earlier_times_and_hours_due_come_along(cast):
    shifts = [{"code": "D", "start": "07:00", "end": "15:00"}]
    shifts[0] |= {"name": "Day", "earlier": [{"until": "2024-01-03", "start": "07:00", "end": "16:00"}]}
    fields = {"name": "Dated", "time_zone": "Europe/Berlin", "week_start": "sun", "shifts": shifts}
    data = case_data({"kind": "contract", "within": 4, "due": {"a": 30}}, **fields)
    upload(cast, json.dumps(data))
    ward = Ward.objects.get(name="Dated")
    built = case_to_solve(ward.periods.get()).as_data()
    assert {key: built[key] for key in (*fields, "rules")} | {"name": "Dated"} == {**fields, "rules": data["rules"]}
    assert ward.nurses.get().hours_a_week == 30


def test_a_files_scores_are_kept_above_five(cast):
    penalties = {"2024-01-02": {"N": 11000, "OFF": 0.25}}
    upload(cast, json.dumps(case_data(staff=[{"id": "a", "penalties": penalties}])))
    assert Inputs(Ward.objects.latest("pk").periods.get()).build_case().as_data()["staff"][0]["penalties"] == penalties


def test_a_file_with_on_call_keeps_it_or_is_refused(cast):
    monthly = case_data({"kind": "total", "name": "Month", "of": "working_hours", "max": 48})
    page = upload(cast, json.dumps(monthly)).text
    assert "cannot yet name" in page and "&quot;Month&quot;" in page and Ward.objects.count() == 1
    theatres = example("theatres")
    upload(cast, dump_case(theatres))
    case = Inputs(Ward.objects.exclude(pk=cast.ward.pk).get().periods.get()).build_case()
    assert case.all_states == theatres.all_states
    for working in (False, True):
        for state in case.combined:
            assert case.hours(state, working=working) == theatres.hours(state, working=working)


def test_a_bad_file_is_explained_and_nothing_is_stored(cast):
    page = upload(cast, json.dumps(case_data({"kind": "cover", "of": ["n"], "min": 1}))).text
    assert "did you mean" in page
    assert Ward.objects.count() == 1


@pytest.mark.parametrize(
    ("preset", "start", "starts"),
    [
        ("default", "2099-01-21", ["2099-02-21", "2099-03-21"]),
        ("default", "2099-01-31", ["2099-02-28", "2099-03-31"]),
        ("twelve-hour", "2099-01-03", ["2099-01-31", "2099-02-28"]),
    ],
)
def test_periods_follow_each_other(db, preset, start, starts):
    ward = set_up_ward(preset, start=date.fromisoformat(start)).ward
    assert [str(open_period(ward, next_start(ward), None).start) for _ in starts] == starts


def test_periods_may_not_overlap(cast):
    assert "would overlap the period June 2099" in cast.head.send("open-period", start="2099-05-15").text
    assert "July 2099 is open" in cast.head.send("open-period", start="2099-07-01").text


@pytest.mark.slow
def test_holidays_come_from_the_country_and_from_the_ward(cast):
    def august():
        return [when.day for when in holidays_between(Ward.objects.get(), date(2026, 8, 1), date(2026, 8, 31))]

    cast.admin.send("holidays", country="GB")
    cast.admin.send("holidays", country="GB", region="SCT")
    assert august() == [3]
    cast.admin.send("holidays", date="2026-08-20", name="Open day")
    cast.admin.send("toggle-holiday", date="2026-08-03")
    assert august() == [20]
    cast.admin.send("toggle-holiday", date="2026-08-03", keep="")
    assert august() == [3, 20]


def test_a_nurse_has_groups_a_share_and_dates(cast):
    fields = {"name": "Jo", "code": "jo", "new_groups": "senior, Head", "share": 50, "joins_on": "2099-06-15"}
    assert "before the first" in cast.admin.send("add-nurse", **fields, leaves_on="2099-06-01").text
    assert "begin with a letter" in cast.admin.send("add-nurse", **fields | {"code": "=1+1"}).text
    cast.admin.send("add-nurse", **fields)
    person = Inputs(cast.period).build_case().person["jo"]
    assert (person.groups, sorted(when.day for when in person.fixed)) == (("senior", "head"), list(range(1, 15)))


def test_a_new_nurse_inherits_nothing_from_a_removed_one(cast):
    rule = cast.ward.rules.create(kind="weekends", name="Own", definition={"max": 0, "who": ["n12"]})
    cast.admin.send("remove-nurse", cast.nurses[11])
    cast.admin.send("add-nurse", name="New", code="n12", share=100)
    case = Inputs(cast.period).build_case()
    assert [own.people(case) for own in case.rules if own.name == rule.name] == [()]


def test_a_shifts_new_code_reaches_its_rules_and_scores(cast):
    night = cast.ward.shifts.get(code="M")
    cast.nurse.send("score", cast.period, cast.nurses[1], day=JUNE, state="M", score=4)
    before = dump_case(Inputs(cast.period).build_case())
    cast.admin.send("shift", night, name="Night", code="N", start="21:00", end="07:00")
    assert dump_case(Inputs(cast.period).build_case()) == before.replace('"M"', '"N"')


def test_a_shift_comes_with_its_cover_and_goes_only_when_no_rule_names_it(cast):
    cast.admin.send("add-shift", name="Twilight", code="T", start="16:00", end="00:00", min=1, max=1)
    shift, rule = cast.ward.shifts.get(code="T"), cast.ward.rules.get(name="Twilight cover")
    assert "out of these rules: “Twilight cover”" in cast.admin.send("remove-shift", shift).text
    cast.admin.send("remove-rule", rule)
    assert "Twilight is removed" in cast.admin.send("remove-shift", shift).text


def test_a_wards_name_is_taken_whatever_its_capitals(db):
    Ward.objects.create(name="Étage 2")
    assert (is_taken("étage 2", Ward()), is_taken("Etage 2", Ward())) == (True, False)
