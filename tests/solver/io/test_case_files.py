import json
import random
import re

import pytest
from pydantic import ValidationError

from solver import InputError, check, read_roster
from solver.io.cases import dump_case, load_case
from solver.problem.case import Case
from solver.rules import parse_rule
from tests.solver.cases import EXAMPLES, SHIFTS, case_data, example, make_case, random_case

COVER = {"kind": "cover", "name": "Nights", "of": ["N"], "min": 1}
EARLIER = {"until": "2024-01-02", "start": "06:00", "end": "14:00"}
TRIES = 500
INSTANCE = """# Two people, one week
SECTION_HORIZON
7
SECTION_SHIFTS
E,480,
L,600,E
SECTION_STAFF
A,E=7|L=1,2400,960,3,2,2,1
B,E=7|L=7,2400,0,5,1,1,0
SECTION_DAYS_OFF
A,6
SECTION_SHIFT_ON_REQUESTS
A,0,L,2
SECTION_SHIFT_OFF_REQUESTS
B,1,E,3
SECTION_COVER
1,E,1,100,1
2,L,1,100,1
"""


def problem(content):
    with pytest.raises(InputError) as caught:
        load_case(content if isinstance(content, bytes) else json.dumps(content).encode())
    return str(caught.value)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (case_data(COVER | {"of": ["n"]}), 'rules[0] "Nights", of: unknown shift "n"; did you mean "N"?'),
        (case_data(COVER | {"of": ["night"]}), 'unknown shift "night"; did you mean its code, "N"?'),
        (
            case_data(COVER | {"who": ["ann"]}, staff=[{"id": "anna"}]),
            'who: unknown person or group "ann"; did you mean "anna"?',
        ),
        (case_data(COVER | {"goal": "G"}), 'goal: unknown goal "G"; did you mean "g"?'),
        (case_data(COVER | {"mim": 1}), 'rules[0] "Nights": unknown field "mim"; did you mean "min"?'),
        (case_data(COVER | {"kind": "cuver"}), 'unknown rule kind "cuver"; did you mean "cover"?'),
        (case_data(COVER | {"on": ["sunday"]}), 'on: unknown day "sunday"; did you mean "sun"?'),
        (case_data(COVER | {"max": 0}), 'rules[0] "Nights", min: 1 is above max 0'),
        (case_data(COVER | {"min": "1"}), 'min: expected a number, without quotes, not "1"'),
        (case_data(COVER | {"min": -1}), "min: cannot be negative"),
        (case_data(COVER | {"min": None}), 'give "min", "max" or both'),
        (case_data(COVER | {"penalty": float("nan")}), "penalty: "),
        (case_data(COVER | {"on": ["2024-02-01"]}), "on: 2024-02-01 is outside the period, 2024-01-01 to 2024-01-07"),
        (case_data({"kind": "wishes", "of": ["work"]}), "goal: is missing"),
        (case_data({"kind": "run", "of": ["N"], "max": 2, "on": ["mon"]}), 'unknown field "on"'),
        (case_data({"kind": "run", "of": ["N"], "max": 2.5}), "max: expected a whole number"),
        (case_data({"kind": "pattern", "sequence": [["N"]] * 15}), "15 days in a pattern is past the limit of 14"),
        (case_data({"kind": "weekends", "max": 1}, cyclic=True, days=8), "needs whole weeks from a Monday"),
        (case_data(staff=[{"id": "a"}, {"id": "a"}]), 'staff[1] "a", id: duplicate id "a"'),
        (case_data(staff=[{"id": "a", "fixed": {"2024-01-08": "D"}}]), 'staff[0] "a", fixed: 2024-01-08 is outside'),
        (case_data(staff=[{"id": "a", "fixed": {"2024-02-30": "D"}}]), '"2024-02-30" is not a date'),
        (case_data(staff=[{"id": "a", "penalties": {"2024-01-01": {"Of": 1}}}]), 'did you mean "OFF"?'),
        (case_data(staff=[{"id": "a", "history": ["D"]}], cyclic=True), "a cyclic period has no history"),
        (case_data(staff=[{"id": "\x1b[2J"}]), 'staff[0] "?[2J", id: "?[2J" holds a control character'),
        (case_data(staff=[{"id": str(n)} for n in range(1001)]), "staff: 1,001 people is past the limit of 1,000"),
        (case_data(days=371), "days: 371 days is past the limit of 1 to 370"),
        (case_data(shifts=[SHIFTS[0] | {"code": "OFF"}]), '"OFF" has a meaning of its own'),
        (case_data(shifts=[SHIFTS[0] | {"end": "25:00"}]), 'shifts[0] "D", end: "25:00" is not a time'),
        (case_data(format=2), 'reads format 1, not "2"'),
        ({"days": 7}, "start: is missing"),
        ([], "the case: expected an object"),
        (b'{"days":\n}', "line 2, column 1: broken JSON"),
        (b'{"days": 7, "days": 8}', 'duplicate "days"'),
        (b"[" * 100_000, "nested too deeply"),
        (b"[" + b"[]," * 1_000_000, "past the limit of 1,000,000 lists and objects"),
        (b"[" + b"0," * 3_000_001, "past the limit of 3,000,000 values"),
        (case_data(COVER | {"who": ["a"] * 2001}), "who: 2,001 entries is past the limit of 2,000"),
        (case_data(COVER | {"who": [*"a" * 45, 0]}), "who[45]: expected text in quotes"),
        (case_data(COVER | {"kind": [[[[[[[[["cover"]]]]]]]]]}), 'as text in quotes, not "[[[[[[[...]]]]]]]"'),
        (case_data(staff=[{"id": "a", "groups": ["x"] * 201}]), "201 groups is past the limit of 200"),
        (case_data(COVER | {"who": ["nurs 77"]}, staff=[{"id": f"nurse {n}"} for n in range(99)]), '"nurse 77"?'),
        ((INSTANCE + "1,E,1,1,1\n" * 25_000).encode(), "50,001 rules is past the limit of 50,000"),
        ((INSTANCE + "\n" * 200_000).encode(), "past the limit of 200,000 lines"),
        (dict.fromkeys(range(100_001)), "past the limit of 100,000 different keys"),
        (dict.fromkeys(range(2001)), 'the object that begins "0" is past the limit of 2,000 entries'),
        (b"", "the file is empty"),
        ('{"name": "éééé",\n'.encode("utf-8-sig") + b'"x": "\xe9"}', "line 2: this cannot be read as text"),
        (b" " * (20 * 2**20 + 1), "past the limit of 20 MB"),
        (INSTANCE.replace("B,1,E,3", "B,1,X,3").encode(), 'line 15: unknown shift "X"'),
        (INSTANCE.replace("L,600,E", "E,600,").encode(), 'line 6: duplicate shift "E"'),
        (INSTANCE.replace("B,E=7", "A,E=7").encode(), 'line 9: duplicate id "A"'),
        (b"[" + b"1" * 5_000 + b"]", "a number has too many digits"),
        (case_data(shifts=[]), "shifts: needs at least one shift"),
        (case_data(staff=[]), "staff: needs at least one person"),
        (case_data(start="1024-01-01"), "1024-01-01 is past the limit of the years"),
        (case_data(name="a" * 1_000), "name: 1,000 characters is past the limit"),
        (case_data(staff=[{"id": "a "}]), '"a " begins or ends with a space'),
        (case_data(holidays=["2024-02-01"]), "holidays: 2024-02-01 is outside the period"),
        (case_data(staff=[{"id": "a", "elsewhere": {"2024-01-01": ""}}]), "elsewhere: 2024-01-01 is not fixed"),
        (case_data(shifts=[SHIFTS[0] | {"earlier": [EARLIER] * 2}]), "earlier: two of these end on the same date"),
        (case_data({"of": ["N"]}), '"kind" is missing; choose from cover,'),
        (case_data({"kind": "total", "of": "hours", "max": 1, "per": "month"}), 'per: unknown span "month"'),
        (case_data({"kind": "total", "of": "hours", "max": 1, "per": 0}), "a window of 0 days is past the limit"),
        (case_data({"kind": "pattern", "sequence": []}), "sequence: needs at least one day"),
        (
            case_data({"kind": "pattern", "sequence": [["N"]], "unless_forced": True}, cyclic=True),
            "unless_forced: cannot be given in a cyclic period",
        ),
        (INSTANCE.replace("A,6", "A,7").encode(), "line 11: day 7 is outside the period"),
        (INSTANCE.replace("E,480,", "E,480").encode(), "line 5: a row of SECTION_SHIFTS has 3 values, not 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_case_names_the_location_and_the_cause(data, message):
    assert message in problem(data)


def test_reading_stops_soon_after_the_first_problems():
    with pytest.raises(ValidationError) as caught:
        Case.model_validate(case_data(*[COVER | {"who": [0] * 100}] * 1000), context=parse_rule)
    assert caught.value.error_count() <= 400


@pytest.mark.parametrize(
    "heavy",
    [
        {"kind": "run", "of": ["work"], "min": 365},
        {"kind": "rest", "min_hours": 8760},
        {"kind": "total", "of": ["N"], "per": 180, "max": 50},
        {"kind": "together", "partners": ["all"]},
    ],
    ids=lambda rule: rule["kind"],
)
def test_rules_out_of_all_proportion_are_refused_by_name(heavy):
    staff = [{"id": str(n), "groups": ["all"]} for n in range(100)]
    message = problem(case_data(COVER, *[heavy | {"name": "Heavy"}] * 4, days=370, staff=staff))
    assert "past the limit of 12,100,000" in message and 'the heaviest is rules[1] "Heavy"' in message


def test_the_largest_ward_may_have_a_real_wards_rules():
    data = example("icu-fair").as_data() | {"days": 370}
    data["staff"] += [{"id": f"extra {n}"} for n in range(1000 - len(data["staff"]))]
    assert len(load_case(json.dumps(data).encode()).rules) == len(data["rules"])


def test_a_damaged_instance_gives_a_case_or_a_clear_error():
    chance, refused = random.Random(0), 0
    scraps = ["", *",|=\n0", "-1", "999999999", "1.5", "²", "E", "OFF", "work", "A", "SECTION_STAFF", " "]
    for _ in range(TRIES):
        parts = re.split(r"(\W)", INSTANCE)
        for _ in range(chance.randint(1, 2)):
            parts[chance.randrange(len(parts))] = chance.choice(scraps)
        try:
            case = load_case("".join(parts).encode())
        except InputError as error:
            refused += all(error.problems)
        else:
            check(case, dict.fromkeys(case.person, ["OFF"] * case.days))
    assert TRIES / 2 < refused < TRIES


@pytest.mark.slow
def test_a_damaged_case_gives_a_case_or_a_clear_error():
    chance, refused = random.Random(0), 0
    for text in [dump_case(random_case(seed)) for seed in range(20)] * 20:
        data = json.loads(text)
        holder, key = data, chance.choice(list(data))
        while isinstance(holder[key], dict | list) and holder[key] and chance.random() < 0.8:
            holder = holder[key]
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = chance.choice([None, True, -1, 0, 1.5, 1e300, "", "x", [], [[]], [None], {}, {"on": 1}])
        try:
            case = load_case(json.dumps(data).encode())
        except InputError:
            refused += 1
        else:
            check(case, dict.fromkeys(case.person, ["D"] * case.days))
    assert 200 < refused < 400


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_case_survives_its_file(encoding):
    for seed in range(20):
        case = random_case(seed)
        assert load_case(dump_case(case).replace("\n", "\r\n").encode(encoding)).as_data() == case.as_data()


def test_a_benchmark_instance_is_a_case():
    case = load_case(INSTANCE.encode())
    score = check(case, {"A": ["E", "E", "OFF", "OFF", "OFF", "OFF", "OFF"], "B": ["L", "E", *["OFF"] * 4, "E"]})
    assert {key: standing.value for key, standing in score.goals.items()} == {"cover": 101, "requests": 5}
    assert [(f.rule, f.staff) for f in score.hard] == [("Shifts that cannot follow L", "B"), ("Most weekends", "B")]


@pytest.mark.parametrize(
    ("name", "roster", "objective"), [("icu", "icu-june", (4,)), ("laundry", "laundry-published", (0, 0))]
)
def test_known_rosters_get_their_known_scores(name, roster, objective):
    case = example(name)
    score = check(case, read_roster(case, EXAMPLES / f"{roster}.csv"))
    assert (score.objective, score.hard) == (objective, ())


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Réanimation – côté été", "cp1252"), ("Oddział Łódź", "cp1250"), ("Отделение реанимации и терапии", "cp1251")],
)
def test_a_case_from_a_windows_editor_opens(name, encoding):
    assert load_case(dump_case(make_case(name=name)).encode(encoding)).name == name


def test_a_total_of_one_bare_code_is_told_what_it_may_count():
    assert 'expected "hours", "working_hours", a list' in problem(case_data({"kind": "total", "of": "N", "max": 2}))
