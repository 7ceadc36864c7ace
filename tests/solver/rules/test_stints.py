"""Extra duties and overtime in a case file."""

import random

import pytest

from solver import InputError, check
from solver.problem.next_period import rules_ahead
from solver.rules import parse_rule
from solver.scoring.clause_rules import clause_rule
from tests.solver.cases import SHIFTS, case_with_stints, make_case, states

EXTRA = {"code": "X", "start": "12:00", "end": "12:00", "hours": 0, "extra": True}
REST = {"kind": "rest", "min_hours": 11}


def stint(day, shift, start, end, hours, *, extra=True):
    return {"date": f"2024-01-{day:02}", "shift": shift, "start": start, "end": end, "hours": hours, "extra": extra}


def details(rule, row, *stints):
    case = make_case(rule, days=len(row), shifts=[*SHIFTS, EXTRA], staff=[{"id": "a", "stints": list(stints)}])
    return [each.detail for each in check(case, {"a": states(row)}).hard]


@pytest.mark.parametrize(
    ("row", "stints", "found"),
    [
        ("DD.", [stint(1, "D", "07:00", "20:00", 13, extra=False)], []),
        ("DD.", [stint(1, "D", "07:00", "20:30", 13.5, extra=False)], ["10.5 hours from D to D"]),
        (".D.", [stint(1, "D", "07:00", "20:30", 13.5, extra=False)], []),
        ("DD.", [stint(2, "X", "01:30", "04:30", 3)], ["2.5 hours from an extra duty to D"]),
        ("D.D", [stint(2, "X", "01:30", "04:30", 3)], []),
        (".D.", [stint(2, "X", "04:00", "07:00", 3)], []),
        ("DD.", [stint(2, "X", "01:00", "07:00", 6)], ["10 hours from D to an extra duty"]),
        ("D..", [stint(1, "N", "21:00", "07:00", 10)], ["6 hours from D to N"]),
    ],
)
def test_rest_goes_by_the_real_times(row, stints, found):
    assert details(REST, row, *stints) == found


@pytest.mark.parametrize(
    ("rule", "found"),
    [
        ({"kind": "total", "of": "hours", "max": 16}, ["27 in all, 11 more than 16"]),
        ({"kind": "total", "of": "hours", "min": 8, "max": 16}, []),
        ({"kind": "contract", "within": 0, "due": {"a": 16}}, []),
        ({"kind": "total", "of": ["N"], "max": 0}, ["1 in all, 1 more than 0"]),
        ({"kind": "total", "of": ["work"], "max": 2}, []),
    ],
)
def test_limits_count_what_was_worked_and_contracts_what_was_planned(rule, found):
    stints = stint(1, "D", "07:00", "16:00", 9, extra=False), stint(2, "N", "21:00", "07:00", 10)
    assert details(rule, "DD.", *stints) == found


@pytest.mark.parametrize(
    "rule",
    [{"kind": "contract", "within": 0, "due": {"a": 13}}, {"kind": "total", "of": "hours", "min": 13, "max": 13}],
)
def test_own_times_count_toward_the_contract_if_the_cell_has_their_shift(rule):
    short_day = stint(1, "D", "08:00", "14:00", 6, extra=False) | {"planned_hours": 5}
    assert not details(rule, "DD.", short_day)
    assert details(rule, ".DD", short_day)


@pytest.mark.slow
def test_each_rules_clauses_find_as_much_as_its_checker():
    for seed in range(80):
        case, chance = case_with_stints(seed), random.Random(seed)
        for _roster in range(4):
            roster = {
                each.id: [chance.choice(case.options(each, day)) for day in range(case.days)] for each in case.staff
            }
            lines = case.lines(roster)
            for rule in case.plain_rules:
                sizes = (
                    sum(breach.size for breach in each.breaches(case, lines))
                    for each in (rule, clause_rule("clauses", list(rule.clauses(case))))
                )
                assert next(sizes) == pytest.approx(next(sizes)), (seed, rule.kind)


def test_a_stint_must_name_a_shift():
    with pytest.raises(InputError, match=r"stints\[0\].shift"):
        details(REST, "D", stint(1, "Q", "07:00", "08:00", 1))


@pytest.mark.parametrize(("row", "is_broken"), [("D...", False), ("D..N", True)])
def test_a_count_of_shifts_into_the_next_period_stays_a_count_beside_an_extra_duty(row, is_broken):
    nights = {"kind": "total", "of": ["N"], "per": "week", "max": 2}
    case = make_case(nights, days=4, staff=[{"id": "a", "stints": [stint(1, "N", "21:00", "07:00", 10)]}])
    bound = case.but(rules=tuple(map(parse_rule, rules_ahead(case, {"a": states("N...")}, ""))))
    assert bool(check(bound, {"a": states(row)}).hard) == is_broken
