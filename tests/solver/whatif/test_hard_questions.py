"""On small seeded cases, each answer equals brute force."""

import itertools
import json
import random
import time
from datetime import timedelta

import numpy as np
import pytest

from roster_site.command import main
from solver import check
from solver.infeasibility.counting import Counting
from solver.io.cases import dump_case
from solver.problem.traits import Breaks
from solver.repair.settled import Keep
from solver.scoring.changes import Change, applied, case_of_one
from solver.scoring.checker import beyond, rule_findings
from solver.scoring.clause_rules import shortfall
from solver.scoring.screening import Screen
from solver.whatif.need import NeedSearch, with_more
from solver.whatif.standby import StandbySearch, with_stand_ins
from solver.whatif.thin import thin_shifts
from tests.solver.cases import make_case, random_case, states


def lines_of(case, key):
    alone, person = case_of_one(case, key, with_goals=False), case.person[key]
    rows = itertools.product(*(case.options(person, day) for day in case.calendar.days))
    return [row for row in rows if not any(rule_findings(alone, {key: row}))]


def all_rosters(case):
    """Every roster that keeps the rules about one person."""
    return (
        dict(zip(case.person, rows, strict=True))
        for rows in itertools.product(*(lines_of(case, key) for key in case.person))
    )


def has_roster(case):
    """Whether any roster keeps the rules. Covers see only sums by day, so rosters with equal sums are merged."""
    covers = [clause for rule in case.plain_rules if not rule.is_personal for clause in rule.clauses(case)]
    least = np.array([t.min or 0 for t in covers])
    most = np.array([np.inf if t.max is None else t.max for t in covers])
    enough = np.where(np.isinf(most), least, most)
    sums = np.zeros((1, len(covers)))
    for key in case.person:
        adds = {tuple(key in t.people and row[t.day] in t.states for t in covers) for row in lines_of(case, key)}
        sums = (sums[:, None] + np.reshape(list(adds), (-1, len(covers)))).reshape(-1, len(covers))
        sums = np.unique(np.minimum(sums[(sums <= most).all(axis=1)], enough), axis=0)
    return (sums >= least).all(axis=1).any()


def short_case(seed):
    chance = random.Random(seed)
    rules = [
        {"kind": "cover", "of": ["D"], "min": (least := chance.randint(1, 2)), "max": chance.randint(least, 3)},
        {"kind": "cover", "of": ["N"], "min": 1, "max": 1, **chance.choice([{}, {}, {"who": ["senior"]}])},
        {"kind": "rest", "min_hours": 11},
        {
            "kind": "total",
            "of": ["work"],
            "min": (days := chance.randint(0, 2)),
            "max": max(days, chance.randint(1, 3)),
        },
        *chance.choice([[], [], [{"kind": "pattern", "who": ["a"], "sequence": [["N"]], "on": ["tue"]}]]),
    ]
    staff = [
        {"id": "a", "history": ["N"]},
        {"id": "b", "groups": ["senior"], "fixed": {"2024-01-02": chance.choice(["LEAVE", "OFF", "N"])}},
    ]
    return make_case(*rules, days=3, staff=staff)


@pytest.mark.slow
def test_the_fewest_more_people(subtests):
    answers = set()
    for seed, like in zip(range(12), itertools.cycle("ab"), strict=False):
        case = short_case(seed)
        expected = next((n for n in range(13) if has_roster(with_more(case, {like: n}))), None)
        found = NeedSearch(case, 600, engine="pyomo").fewest([like])
        answers.add(expected)
        with subtests.test(seed=seed):
            assert (found.more and found.more[like], found.is_proven) == (expected, True)
            assert found.conflicts if expected is None else not check(found.case, found.roster).hard
    assert None in answers and len(answers) > 3


@pytest.mark.slow
def test_the_fewest_of_two_roles():
    rules = [{"kind": "cover", "of": [code], "min": 1, "who": [role]} for code, role in (("D", "RN"), ("N", "HCA"))]
    rules += [
        {"kind": "total", "of": ["work"], "max": 2},
        {"kind": "cover", "of": ["D"], "min": 2, "on": ["mon", "tue"]},
    ]
    case = make_case(*rules, days=3, staff=[{"id": "a", "groups": ["RN"]}, {"id": "b", "groups": ["HCA"]}])
    enough = [
        pair
        for pair in itertools.product(range(4), repeat=2)
        if has_roster(with_more(case, dict(zip("ab", pair, strict=True))))
    ]
    found = NeedSearch(case, 600, engine="pyomo").fewest(["a", "b"])
    assert tuple(found.more.values()) in enough and (sum(found.more.values()), found.is_proven) == (
        min(map(sum, enough)),
        True,
    )


def test_counting_never_claims_more_open_places_than_the_best_roster_has():
    bounds = []
    for seed in range(30):
        case = short_case(seed)
        covers = [clause for rule in case.plain_rules if not rule.is_personal for clause in rule.clauses(case)]
        fewest = min((sum(shortfall(clause, each) for clause in covers) for each in all_rosters(case)), default=99)
        bounds.append((Counting(case).fewest_missing(), fewest))
    assert all(bound <= fewest for bound, fewest in bounds)
    assert sum(0 < bound == fewest for bound, fewest in bounds) > 10


def test_a_newcomer_has_the_groups_and_rules_and_nothing_else():
    person = {
        "id": "a",
        "groups": ["RN"],
        "history": ["N"],
        "fixed": {"2024-01-01": "LEAVE"},
        "penalties": {"2024-01-02": {"D": 5}},
    }
    rules = [{"kind": "pattern", "who": ["a"], "sequence": [["N"]]}, {"kind": "contract", "within": 0, "due": {"a": 8}}]
    case = with_more(make_case(*rules, days=2, staff=[person, {"id": "a+1"}]), {"a": 1})
    assert case.person["a+2"].as_data() == {"id": "a+2", "groups": ["RN"]}
    assert lines_of(case, "a+2") == [("D", "OFF"), ("OFF", "D")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "words", "status", "more"),
    [
        ([{"min": 1}], [], 0, 0),
        ([{"min": 3}], [], 0, 2),
        ([{"min": 3}, {"max": 2}], [], 0, None),
        ([{"min": 3}], ["--time-limit", "0.001"], 4, None),
    ],
)
def test_need_by_command(tmp_path, capsys, monkeypatch, rules, words, status, more):
    monkeypatch.setattr("roster_site.command.STARTED", time.monotonic())
    (path := tmp_path / "case.json").write_text(
        dump_case(make_case(*({"kind": "cover", "of": ["D"], **r} for r in rules), days=2))
    )
    assert main(["need", str(path), "--like", "a", "--json", *words]) == status
    answer = json.loads(capsys.readouterr().out)
    assert (answer["more"], answer["proven"], bool(answer["conflicts"])) == (
        more,
        status == 0,
        (status, more) == (0, None),
    )
    assert main(["need", str(path), "--like", "z"]) == 2 and 'unknown person "z"' in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(20))
def test_the_screen_agrees_with_the_checker(seed):
    case, chance = random_case(seed), random.Random(seed)
    for key in case.person:
        alone = case_of_one(case, key, with_goals=False)
        rows = list(itertools.product(*(case.options(case.person[key], day) for day in case.calendar.days)))
        for row in (good := lines_of(case, key))[:3]:
            screen = Screen(alone, {key: row})
            for other in chance.sample(rows, min(20, len(rows))):
                assert screen.suits(key, {d: s for d, s in enumerate(other) if s != row[d]}) == (other in good)


WARD = [
    {"kind": "cover", "name": "Days", "of": ["D"], "min": 1},
    {"kind": "cover", "name": "Nights", "of": ["N"], "min": 1},
    {"kind": "cover", "name": "A senior", "of": ["N"], "min": 1, "who": ["senior"], "on": ["wed", "thu"]},
    {"kind": "rest", "name": "Rest", "min_hours": 11},
    {"kind": "run", "name": "Run", "of": ["work"], "max": 3},
    {"kind": "total", "name": "Shifts", "of": ["work"], "max": 4},
]
STAFF = [{"id": key, "groups": ["senior"] * (key in "ab")} for key in "abcd"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_thin_shifts(seed):
    case, chance = make_case(*WARD, staff=STAFF), random.Random(seed)
    roster = {key: chance.choice([row for row in lines_of(case, key) if row.count("OFF") == 3]) for key in case.person}
    before = check(case, roster).hard

    def breaks(ill, day, helper):
        when = case.start + timedelta(day)
        after = applied(
            case,
            roster,
            [Change(ill, when, "", "OFF"), *([Change(helper, when, "", roster[ill][day])] if helper else [])],
        )
        return {each.breaks for each in beyond(check(case, after).hard, before) if each.staff != ill}

    expected = {}
    for key, day in itertools.product(case.person, range(7)):
        ways = [
            breaks(key, day, helper)
            for helper in (None, *(other for other in case.person if roster[other][day] != roster[key][day]))
        ]
        if roster[key][day] != "OFF" and set() not in ways:
            expected[day, key] = {Breaks.A_SUM} in ways
    found = list(thin_shifts(case, roster))
    assert {(each.day, key) for each in found for key in each.people} == set(expected) != set()
    assert all(each.with_overtime == all(expected[each.day, key] for key in each.people) for each in found)


@pytest.mark.slow
def test_the_goal_leaves_as_few_shifts_without_a_stand_in_as_any_roster_does():
    case = make_case(WARD[0], {"kind": "run", "of": ["work"], "max": 1}, days=2, staff=STAFF)

    def thin(roster):
        return sum(not each.with_overtime for each in thin_shifts(case, roster))

    rosters = sorted((roster for roster in all_rosters(case) if not check(case, roster).hard), key=thin)
    roster = with_stand_ins(case, Keep(rosters[-1]), 600)
    assert not check(case, roster).hard and thin(roster) == thin(rosters[0]) < thin(rosters[-1])
    assert with_stand_ins(case, Keep(rosters[0]), 600) == rosters[0]


def test_a_stand_in_keeps_the_weekly_hours_as_if_working_but_costs_no_wish_and_no_total():
    rules = [
        {"kind": "cover", "name": "Days", "of": ["D"], "min": 1, "on": ["mon"]},
        {"kind": "total", "name": "Week", "of": "hours", "per": "week", "max": 16},
        {"kind": "total", "name": "Shifts", "of": ["work"], "max": 2},
        {"kind": "wishes", "name": "Wishes", "of": ["work", "OFF"], "goal": "g"},
    ]
    case = make_case(*rules, staff=[{"id": "a"}, {"id": "b", "penalties": {"2024-01-01": {"D": 5, "OFF": 1}}}])
    roster = {"a": states("D......"), "b": states(".DD....")}
    standby = StandbySearch(case, list(thin_shifts(case, roster)))
    (shadow,) = standby.real
    score = check(standby.goal_case(), roster | {"b": [shadow, *roster["b"][1:]]})
    assert [(each.rule, each.size) for each in score.hard] == [("Week", 8)]
    assert score.goals["g"].value == 1  # the price of a day off
