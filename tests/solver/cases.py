"""Small cases for tests: written by hand, or at random."""

import itertools
import random
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from solver import check, read_case
from solver.io.validation import parse_case
from solver.problem.traits import Usual
from solver.rules import KINDS, parse_rule
from solver.rules.base import OfShifts
from solver.scoring.checker import Finding, scored

EXAMPLES = Path(__file__).parents[2] / "examples"
SHIFTS = [
    {"code": "D", "name": "Day", "start": "07:00", "end": "15:00"},
    {"code": "N", "name": "Night", "start": "21:00", "end": "07:00"},
]
LETTERS = {"D": "D", "N": "N", ".": "OFF", "L": "LEAVE"}
HEALTH_KINDS = ("block_rest", "free_weekend", "forward", "average")


def example(name):
    return read_case(EXAMPLES / f"{name}.json")


def states(letters):
    return [LETTERS[letter] for letter in letters]


def staff_of(rows):
    """People a, b, c and so on, with the leave that these rows give them. Spaces stand between the rows."""
    return [
        {"id": key, "fixed": {f"2024-01-{day:02}": "LEAVE" for day, letter in enumerate(row, 1) if letter == "L"}}
        for key, row in zip("abcde", rows.split(), strict=False)
    ]


def roster_of(rows):
    return dict(zip("abcde", map(states, rows.split()), strict=False))


def case_data(*rules, days=7, staff=({"id": "a"},), **fields):
    """A case's data with these rules. It starts on 2024-01-01, which is a Monday."""
    return {
        "start": "2024-01-01",
        "days": days,
        "shifts": SHIFTS,
        "staff": list(staff),
        "goals": [{"id": "g"}],
        "rules": [{"name": "rule", **rule} for rule in rules],
        **fields,
    }


def make_case(*rules, **fields):
    return parse_case(case_data(*rules, **fields))


def usual_rule(kind, people):
    """A rule of a kind with its starting values, and these people wherever the editor would ask for some."""
    values = KINDS[kind].starting_values(Usual(["D"], ["N"], {}))
    return {"kind": kind, "name": kind, **{key: people if value == [] else value for key, value in values.items()}}


def case_of_real_rules():
    """A case with families, a range of dates, and each kind that the papers do without."""
    figures = {"contracts": {"a": 0.5}, "carried": {"b": -1.5}, "goal": "g"}
    rules = [
        {"kind": "share", "of": ["late"], "on": ["weekend"], **figures},
        {"kind": "burden", "max": 4, "of": ["work"], **figures},
        {"kind": "staffing", "of": ["D"], "min": 1, "preferred": 2, "goal": "g", "on": ["2023-12-20..2024-01-03"]},
        {"kind": "reserved", "of": ["late"], "who": ["senior"]},
        {"kind": "confined", "of": ["D"], "who": ["a"], "except_on": ["2024-01-04..2024-01-05"]},
        {"kind": "steady", "of": ["all"]},
        {"kind": "whole_weekends"},
        {"kind": "recovery", "of": ["N"], "days_off": 2},
        {"kind": "together", "who": ["a"], "partners": ["senior"]},
        {"kind": "apart", "who": ["senior"], "of": ["late"]},
        {"kind": "total", "of": ["OFF"], "min": 1, "not_after": ["late"]},
    ]
    return make_case(
        *({"name": rule["kind"], **rule} for rule in rules),
        name="Real rules",
        staff=[{"id": "a"}, {"id": "b", "groups": ["senior"]}, {"id": "c", "groups": ["senior"]}],
        goals=[{"id": "g", "name": "Goal"}],
        families={"late": ["N"], "all": ["D", "N"]},
    )


def random_case(seed, sizes=((1, 7), (2, 3), (2, 4), (3, 2), (1, 6)), is_dated=True):
    """A case with few enough cells to try every roster, and rules of every kind with all that can go with them."""
    chance = random.Random(seed)
    people, days = chance.choice(sizes)
    cyclic = chance.random() < 0.25
    start = date(2024, 1, 1) + timedelta(0 if cyclic else chance.randrange(7))
    dates = [str(start + timedelta(day)) for day in range(days)]
    every = ["D", "N", "OFF", "LEAVE"]
    fine = chance.choice([1, 1, 0.5])

    def person(number):
        return {
            "id": f"p{number}",
            "groups": ["even"] * (number % 2 == 0),
            "history": [] if cyclic else chance.choices(every, k=chance.choice([0, 0, 1, 3, 7])),
            "fixed": {when: chance.choice(every) for when in dates if chance.random() < 0.12},
            "penalties": {when: {s: chance.randrange(6) * fine for s in chance.sample(every, 2)} for when in dates},
        }

    def some_states():
        return chance.sample([*every, "work", "rest"], chance.choice([1, 1, 2]))

    def some_days():
        return chance.sample([*dates, f"{dates[1]}..{dates[-1]}", "mon", "sat", "weekend", "holiday"], 3)

    def bounds(most):
        low, high = sorted([chance.randint(0, most), chance.randint(1, most)])
        return chance.choice([{"min": low}, {"max": high}, {"min": low, "max": high}, {"max": {"on": some_days()}}])

    def total():
        of = chance.choice([some_states(), some_states(), "hours", {"D": 1, "N": -1}, {"work": 2, "N": 1.5}])
        per = chance.choice(["period", chance.randint(1, 5), *["week"] * whole_weeks])
        not_after = [] if cyclic else chance.choice([[], [], ["N"]])
        return {"of": of, "per": per, "not_after": not_after, **bounds(30 if of == "hours" else 3)}

    def some_shifts():
        return [chance.choice(["D", "N", "work", "late"])]

    def fair():
        return {"contracts": chance.choice([{}, {"p0": 0.5}]), "carried": {"p0": chance.choice([0, 1.5, -2])}}

    whole_weeks = not cyclic or days % 7 == 0
    makers = {
        "cover": lambda: {"of": some_states(), **bounds(people)},
        "total": total,
        "pattern": lambda: {"sequence": [some_states() for _ in range(chance.randint(1, 4))]},
        "run": lambda: {"of": some_states(), **bounds(4)},
        "rest": lambda: {"min_hours": chance.choice([8, 15, 24, 40, 60])},
        "wishes": lambda: {"of": some_states()},
        **({"weekends": lambda: {"max": chance.choice([0, 0, 1])}} if whole_weeks else {}),
    }
    rarer = {
        "share": lambda: {"of": chance.choice([some_states(), "hours"]), **fair()},
        "burden": lambda: {"max": chance.randint(0, 6), **fair()},
        "staffing": lambda: {"of": some_shifts(), "min": chance.randint(0, 1), "preferred": 2},
        "reserved": lambda: {"of": some_shifts(), "who": ["even"]},
        "confined": lambda: {"of": some_shifts()},
        "steady": dict,
        "whole_weekends": dict,
        "recovery": lambda: {"of": some_shifts(), "days_off": chance.randint(1, 3), "after": chance.randint(1, 2)},
        "together": lambda: {"of": some_shifts(), "partners": [chance.choice(["even", f"p{people - 1}"])]},
        "apart": lambda: {"of": some_shifts()},
    }
    made = (*makers, *rarer, "spare", "weekends", "contract", *HEALTH_KINDS)  # `with_dated_terms` adds the last ones
    rarer |= {kind: partial(usual_rule, kind, ["even"]) for kind in KINDS if kind not in made}
    rules = []
    for kind in [*makers, chance.choice(list(makers)), *chance.sample(list(rarer), 3)]:
        rule = {"kind": kind, "name": kind, **(makers | rarer)[kind]()}
        if KINDS[kind].needs_goal or chance.random() < 0.75:
            rule |= {"goal": chance.choice("xyz"), "penalty": chance.choice([1, 1, 2, 3 * fine])}
        if chance.random() < 0.3:
            rule[chance.choice(["who", "except_who"])] = [chance.choice(["even", f"p{people - 1}"])]
        if "on" in KINDS[kind].model_fields and chance.random() < 0.3:
            rule[chance.choice(["on", "except_on"])] = some_days()
        rules.append(rule)
    goals = [
        {
            "id": key,
            "weight": chance.randint(0, 3),
            "target": chance.choice([0, 0, 2, 6]),
            "priority": chance.randint(1, 2),
        }
        for key in "xyz"
    ]
    return parse_case(
        with_dated_terms(
            seed if is_dated else None,
            {
                "start": str(start),
                "days": days,
                "cyclic": cyclic,
                "weekend": chance.choice([["sat", "sun"], ["thu", "fri"], ["sun", "mon"]]),
                "holidays": chance.sample(dates, 1),
                "leave_hours": chance.choice([0, 7]),
                "shifts": SHIFTS,
                "families": {"late": ["N"]},
                "staff": [person(number) for number in range(people)],
                "goals": goals,
                "rules": rules,
            },
        )
    )


def with_dated_terms(seed, data):
    """Gives half of all cases shifts whose times change, rules in force for a part, sickness and contracts."""
    chance = random.Random(f"terms {seed}")
    if seed is None or chance.random() < 0.5:
        return data
    dates = [str(date.fromisoformat(data["start"]) + timedelta(day)) for day in range(data["days"])]
    data["shifts"] = [
        SHIFTS[0] | {"earlier": [{"until": chance.choice(dates), "start": "05:00", "end": "15:00"}]},
        SHIFTS[1] | {"earlier": [{"until": chance.choice(dates), "start": "21:00", "end": "06:00", "hours": 7.5}]},
    ]
    data["week_start"] = "mon" if data["cyclic"] else chance.choice(["mon", "wed", "sun"])
    for person in data["staff"]:
        if chance.random() < 0.5:
            when = chance.choice(dates)
            person["fixed"][when], person["lost"] = "LEAVE", {when: chance.choice(["D", "N", "OFF"])}
    due = {person["id"]: chance.choice([0, 8, 17.5, 30]) for person in data["staff"]}
    data["rules"].append({"kind": "contract", "name": "hours", "within": 5, "goal": chance.choice([None, *"xy"])})
    data["rules"][-1]["capped"] = seed % 2 == 0
    data["rules"] += [{"kind": "spare", "name": "spare", "goal": "z"}] * (seed % 3 == 0)
    for rule in data["rules"]:
        if rule["kind"] == "contract" or (rule["kind"], rule.get("of")) == ("share", "hours"):
            rule["due"] = due
        if rule["kind"] == "total":
            rule["pro_rata"] = chance.random() < 0.5
        if not parse_rule(rule).spans_period and chance.random() < 0.4:
            rule["during"] = ["..".join(sorted(chance.choices(dates, k=2)))]
    for rule in chance.sample(health_rules(chance, list(due)), 2):
        rule |= {"name": rule["kind"], "goal": chance.choice([None, *"xyz"])}
        if rule["kind"] != "average" and chance.random() < 0.3:
            rule["during"] = ["..".join(sorted(chance.choices(dates, k=2)))]
        if rule["kind"] != "free_weekend" or not data["cyclic"] or data["days"] % 7 == 0:
            data["rules"].append(rule)
    return data


def case_with_stints(seed, **options):
    """A random case in which each person has overtime, extra duties and untimed hours."""
    chance, data = random.Random(f"stints {seed}"), random_case(seed, **options).as_data()
    extra = {"code": "X", "start": "12:00", "end": "12:00", "hours": 0, "extra": True}
    data["shifts"] = [*data["shifts"], extra]
    times = [
        {"shift": "D", "start": "07:00", "end": "19:30", "hours": 12.5},
        {"shift": "N", "start": "21:00", "end": "02:00", "hours": 5},
        {"shift": "N", "start": "21:00", "end": "07:00", "hours": 10, "extra": True},
        {"shift": "X", "start": "01:30", "end": "04:30", "hours": 3, "extra": True},
        {"shift": "X", "start": "16:00", "end": "20:00", "hours": 4, "extra": True},
    ]
    for person in data["staff"]:
        days = range(-bool(person.get("history")), data["days"])
        dates = [str(date.fromisoformat(data["start"]) + timedelta(day)) for day in days]
        person["stints"] = [{"date": chance.choice(dates), **each} for each in chance.sample(times, 3)]
        for stint in person["stints"] if seed % 2 else ():
            if not stint.get("extra"):  # their own times, which count toward the contract
                stint["planned_hours"] = stint["hours"]
        person["untimed"] = {chance.choice(dates): chance.choice([-2, 1.5])}
        if (last := person["stints"][-1]).get("extra") and last["date"] >= data["start"]:
            person.setdefault("fixed", {}).setdefault(last["date"], last["shift"])
    return parse_case(data)


def case_with_on_call(seed, sizes=((1, 4), (2, 2), (2, 2), (1, 3))):
    """A random case with on-call on site (B) and at home (R), which its rules, sheets and fixed cells name."""
    chance = random.Random(f"on call {seed}")
    data = (random_case if seed % 3 else case_with_stints)(seed, sizes=sizes).as_data()
    on_site = {"code": "B", "start": "20:00", "end": "07:00", "hours": 6.5, "working_hours": 11}
    at_home = {"code": "R", "start": "15:30", "end": "07:00", "hours": chance.choice([0, 2]), "working_hours": 0}
    data["shifts"][1]["working_hours"] = chance.choice([None, 6])
    data["shifts"] += [
        each | {"on_top_of": chance.choice([["D"], ["OFF"], ["D", "OFF"]])} for each in (on_site, at_home)
    ]
    data["families"] = {"late": chance.choice([["N"], ["N", "B"]]), "calls": ["B", "R"]}
    combined = [f"{base}+{each['code']}" for each in data["shifts"] for base in each.get("on_top_of", ())]
    shifts, exact = ["B", "R", "calls"], [*combined, f"{combined[0].split('+')[0]} alone"]

    def varied(names, others):
        return [chance.choice(others) if chance.random() < 0.4 else name for name in names]

    for person in data["staff"]:
        person["history"] = varied(person.get("history", ()), combined)
        for when, scores in person["penalties"].items():
            scores[chance.choice(["B", "R", *combined])] = chance.randrange(4)
            if when not in person.setdefault("fixed", {}) and chance.random() < 0.1:
                person["fixed"][when] = chance.choice(combined)
    for rule in data["rules"]:
        of = rule.get("of")
        if rule["kind"] == "pattern":
            rule["sequence"] = [varied(step, shifts + exact) for step in rule["sequence"]]
        elif rule["kind"] == "total" and of == "hours":
            rule["of"] = chance.choice(["hours", "working_hours"])
        elif isinstance(of, dict):
            of[chance.choice(shifts + exact)] = 3
        elif isinstance(of, list) and rule["kind"] not in ("steady", "forward"):
            is_of_shifts = issubclass(KINDS[rule["kind"]], OfShifts) or rule["kind"] == "together"
            rule["of"] = varied(of, shifts if is_of_shifts else shifts + exact)
    return parse_case(data)


def case_with_rotation(seed):
    """A random case, perhaps with on-call or extra duties, in which people go round cycles and share the moves."""
    chance = random.Random(f"rotation {seed}")
    case = (random_case, case_with_stints, case_with_on_call)[seed % 3](seed)
    data, names = case.as_data(), [*case.free_states, "work", "rest", "late"]
    data["rules"] = chance.sample(data["rules"], 3)
    for who in (["even"], list(case.person)[-1:]):
        cycle = [chance.sample(names, chance.choice([0, 1, 1, 1, 2])) for _ in range(chance.randint(1, 5))]
        first, goal = case.start + timedelta(chance.randint(-9, 9)), chance.choice([None, *"xxxyy"])
        line = {"kind": "rotation", "name": f"line {who}", "who": who, "cycle": cycle, "from": str(first), "goal": goal}
        data["rules"].append(line)
    spread = {"max": chance.randint(0, 1), "carried": {"p0": chance.choice([0, 1.6, -1, 9])}, "goal": "z"}
    data["rules"].append({"kind": "moves", "name": "moves", **spread})
    for person in data["staff"]:
        person["duties"] = {when: state for when, state in person.get("fixed", {}).items() if state == "D"}
    return parse_case(data)


def health_rules(chance, people):
    shifts = [chance.choice(["N", "N", "D", "work"])]
    past = {"past_hours": {key: chance.choice([0, 20.5, 90]) for key in people}, "past_days": dict.fromkeys(people, 7)}
    return [
        {"kind": "block_rest", "of": shifts, "min_hours": chance.choice([20, 46, 60]), "after": chance.randint(1, 3)},
        {"kind": "free_weekend", "every": chance.choice([1, 1, 2, 3])},
        {"kind": "forward"},
        {"kind": "average", "max": chance.choice([20, 37.5]), "weeks": 2, **chance.choice([{}, past])},
    ]


def best_rank(case):
    """The best rank, found by trying every roster on the checker; or None if none keeps the hard rules."""
    rows = [itertools.product(*(case.options(person, day) for day in range(case.days))) for person in case.staff]
    best, rules = None, sorted(case.plain_rules, key=lambda rule: bool(rule.goal))
    for chosen in itertools.product(*rows):
        roster = dict(zip(case.person, chosen, strict=True))
        if (index := ruled_out_at(case, roster, rules, best)) is not None:
            rules.insert(0, rules.pop(index))  # it is the likeliest to put the next roster out too
        elif not (score := check(case, roster)).hard:
            best = min(best or score.rank, score.rank)
    return best


def ruled_out_at(case, roster, rules, best):
    """The index of the first rule by which a roster has a hard breach, or penalties enough to be no better."""
    lines, findings = case.lines(roster), []
    for index, rule in enumerate(rules):
        breaches = rule.breaches(case, lines)
        if not rule.goal:
            if next(breaches, None):
                return index
        elif best and (size := sum(breach.size for breach in breaches)):
            findings.append(Finding(rule.name, rule.kind, None, (), size, "", rule.goal, size * rule.penalty))
            if scored(case, findings).rank >= best:
                return index
    return None
