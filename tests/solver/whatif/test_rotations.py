"""Designing a rotation. All staff here are invented."""

import random
from itertools import product

import pytest

from solver import check
from solver.whatif.rotations.folding import folded, whole_teams
from solver.whatif.rotations.layout import CycleLayout, dealt, spaced, usual_lengths
from solver.whatif.rotations.ring import Ring
from solver.whatif.rotations.search import Designer, best_of
from tests.solver.cases import example, make_case, states

SHIFTS = [
    {"code": "P", "name": "Pagi", "start": "07:00", "end": "14:00"},
    {"code": "S", "name": "Sore", "start": "14:00", "end": "21:00"},
    {"code": "M", "name": "Malam", "start": "21:00", "end": "07:00"},
]
TEAMS = {"A": ["a", "b", "c"], "B": ["d", "e"], "C": ["f"]}
HEAD = {"id": "h", "duties": {f"2024-01-0{day}": "D" if day < 6 else "OFF" for day in range(1, 8)}}
STAFF = [{"id": key, "groups": ["senior"] if key in "adf" else ["new"]} for key in "abcdef"] + [HEAD]
RULES = [
    {"kind": "cover", "of": ["D"], "min": 2, "except_on": ["sun"]},
    {"kind": "cover", "of": ["D"], "max": 5},
    {"kind": "cover", "of": ["work"], "min": 1, "who": ["senior"], "on": ["weekend"]},
    {"kind": "together", "who": ["h"], "partners": ["new"], "on": ["mon"]},
    {"kind": "together", "who": ["f"], "partners": ["a", "d"], "of": ["N"], "on": ["tue"]},
    {"kind": "run", "of": ["work"], "max": 4},
    {"kind": "total", "of": "hours", "max": 45, "per": "week"},
    {"kind": "total", "of": ["OFF"], "not_after": ["N"], "min": 1},
    {"kind": "free_weekend", "every": 3},
    {"kind": "weekends", "max": 0, "who": ["f"]},
]


def three_shifts(start="2027-01-01", days=31, mornings=2, history=None):
    """Four teams, one of them smaller, under rules that go by the week and by the month."""
    staff = [{"id": f"n{key}", "groups": ["ABCD"[key % 4]]} for key in range(11)]
    for person in staff if history else ():
        person["history"] = history[person["id"]]
    return make_case(
        {"kind": "cover", "name": "Mornings", "of": ["P"], "min": mornings},
        {"kind": "cover", "name": "Evenings", "of": ["S"], "min": 2},
        {"kind": "cover", "name": "Nights", "of": ["M"], "min": 2},
        {"kind": "block_rest", "name": "Rest after nights", "of": ["M"], "min_hours": 46},
        {"kind": "total", "name": "A day off a week", "of": ["work"], "max": 6, "per": "week"},
        {"kind": "total", "name": "Nights a month", "of": ["M"], "max": 8},
        shifts=SHIFTS,
        staff=staff,
        start=start,
        days=days,
    )


def teams_of(case):
    return {team: [person.id for person in case.people([team])] for team in "ABCD"}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule["kind"])
def test_a_cycle_keeps_a_folded_rule_just_when_everyone_keeps_it_rolled_out(rule):
    period, chance, verdicts = make_case(rule, staff=STAFF), random.Random(1), set()
    for layout in (CycleLayout(TEAMS, True, 6), CycleLayout(TEAMS, False, 7), CycleLayout(TEAMS, False, 3)):
        ring = Ring(period, layout, {})
        whole = ring.case.but(rules=tuple(each for each in ring.case.rules if not each.goal))
        case = folded(whole, layout)
        for _try in range(25):
            cycle = {line: states(chance.choices("DDN..", k=layout.days)) for line in layout.lines}
            is_kept = not check(whole, ring.roster(cycle)).hard
            assert is_kept == (not check(case, cycle).hard)
            verdicts.add(is_kept)
    assert verdicts == {True, False}


def test_a_shared_line_costs_what_it_costs_rolled_out():
    layout, chance = CycleLayout(TEAMS, True, 6, may_fall_short=True), random.Random(2)
    ring = Ring(make_case(*RULES[:3], staff=STAFF), layout, dict.fromkeys("abcdef", 36))
    case = folded(ring.case, layout)
    for _try in range(5):
        cycle = {"A": states(chance.choices("DN.", k=6))}
        assert check(case, cycle).rank == pytest.approx(check(ring.case, ring.roster(cycle)).rank)


@pytest.mark.parametrize("sizes", [(5, 5, 5, 4), (1, 2, 3, 7), (3, 3, 3)])
def test_bounds_on_whole_teams_allow_just_what_the_bounds_on_people_do(sizes):
    weights = tuple(zip("abcd", sizes, strict=False))
    for least, most in product((None, 1, 5, 9, 14, 30), (None, -1, 0, 4, 9)):
        for working in product((0, 1), repeat=len(sizes)):
            people, on = (
                sum(size * on for size, on in zip(sizes, working, strict=True)),
                dict(zip("abcd", working, strict=False)),
            )
            counts = ((sum(map(on.get, some)), low, high) for some, low, high in whole_teams(weights, least, most))
            is_allowed = all((low or 0) <= count <= (99 if high is None else high) for count, low, high in counts)
            assert is_allowed == ((least or 0) <= people <= (99 if most is None else most))


def test_four_teams_get_the_forward_cycle_of_eight_days_which_keeps_the_rules_in_every_month():
    period = three_shifts()
    designer = Designer(period, dict.fromkeys(period.person, 40))
    design = best_of(list(designer.designs([CycleLayout(teams_of(period), True, days) for days in (4, 8)], 60)))
    assert design.is_settled and "P P S S M M OFF OFF" in " ".join(design.cycle["A"] * 2)
    for start, days in (("2027-01-01", 31), ("2027-02-01", 28), ("2027-04-01", 30)):
        first = (three_shifts(start).start - design.ring.start).days
        history = design.layout.rolled_out(design.cycle, range(first - 14, first))
        roster = design.layout.rolled_out(design.cycle, range(first, first + days))
        assert not check(three_shifts(start, days, history=history), roster).hard


def test_a_team_that_is_too_small_leaves_no_cycle_and_is_named():
    period = three_shifts(mornings=3)
    designer = Designer(period, {})
    design = designer.design(CycleLayout(teams_of(period), True, 8), 60)
    assert design.result.impossible and "Mornings" in designer.conflict(design, 60).rules
    assert design.ring.teams_too_small() == {"Mornings": ["D"]}


def test_the_laundry_gets_a_week_for_each_worker():
    laundry = example("laundry")
    design = Designer(laundry, {}).design(
        CycleLayout({key: [key] for key in laundry.person}, False, 7), 60, any_will_do=True
    )
    assert not check(laundry, design.cycle).hard


def test_too_few_people_are_shown_by_counting():
    period = make_case({"kind": "cover", "of": ["N"], "min": 8}, staff=STAFF)
    design = Designer(period, {}).design(CycleLayout(TEAMS, True, 6), 60)
    assert design.is_refuted_by_headcount and design.result.conflicts[0].shortage.needed == 8


def test_dates_are_dropped_and_a_limit_holds_only_on_a_line_of_ones_own():
    period = make_case(
        {"kind": "confined", "name": "Only days", "who": ["a"], "of": ["D"]},
        {"kind": "cover", "name": "Audit", "of": ["D"], "min": 6, "on": ["2024-01-03"]},
        {"kind": "cover", "name": "From now on", "of": ["D"], "min": 1, "during": ["2024-01-03.."]},
        staff=STAFF,
    )
    shared, alone = (Ring(period, CycleLayout(teams, False, 7), {}) for teams in (TEAMS, {"a": ["a"]}))
    assert shared.left_out == ["Only days"] and alone.left_out == []
    assert [rule.name for rule in shared.case.rules if not rule.goal] == ["From now on"]
    assert [rule.name for rule in alone.case.rules if not rule.goal] == ["Only days", "From now on"]


def test_people_are_dealt_so_that_each_team_has_a_scarce_skill():
    teams = dealt(make_case(RULES[2], staff=STAFF), "abcdef", ["X", "Y", "Z"])
    assert [(len(own), len(set(own) & set("adf"))) for own in teams.values()] == [(2, 1)] * 3


def test_people_on_one_line_are_ordered_so_that_a_skill_comes_evenly():
    assert spaced(make_case(RULES[2], staff=STAFF), "adfbce") == list("abdcfe")


def test_lines_of_their_own_cost_less_when_they_share_out_each_shift():
    period = make_case(
        {"kind": "cover", "of": ["D"], "min": 1}, {"kind": "cover", "of": ["N"], "min": 1}, staff=STAFF[:2]
    )
    ring = Ring(period, CycleLayout({"a": ["a"], "b": ["b"]}, False, 14), {})
    shares = ring.case.but(rules=tuple(rule for rule in ring.case.rules if rule.is_fair or not rule.goal))
    even, uneven = ({"a": states(a * 7), "b": states(b * 7)} for a, b in (("DN", "ND"), ("DD", "NN")))
    assert check(shares, even).rank < check(shares, uneven).rank


def test_the_usual_lengths_leave_no_team_with_the_weekends_for_ever():
    assert usual_lengths(4, True) == [4, 8, 12, 28]
    assert usual_lengths(7, True) == [49]
    assert usual_lengths(53, True) == []
