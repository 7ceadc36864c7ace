"""A rotation, and the sharing of its moves. Rows start on Monday 1 January 2024."""

import pytest

from solver import InputError, check
from solver.mip import highs
from solver.results.result import Status
from solver.scoring.changes import Change, ChangeScorer, applied
from solver.whatif.goal_orders import alone
from tests.solver.cases import SHIFTS, best_rank, case_with_rotation, make_case, roster_of, staff_of
from tests.solver.portfolio.test_methods import assert_true_reports, result_of
from tests.solver.rules.test_ward_rules import breaches, score_of

LINE = {"kind": "rotation", "cycle": [["D"], ["N"], ["OFF"]], "from": "2024-01-01"}
DAYS = LINE | {"cycle": [["D"]], "goal": "moved"}
GOALS = [{"id": "first", "priority": 0}, {"id": "moved"}, {"id": "g", "priority": 2}]
SECOND = "2024-01-02"


@pytest.mark.parametrize(
    ("rows", "fields", "days"),
    [
        ("DN.DN.D", {}, []),
        ("DD.DN..", {}, [2, 7]),
        ("DLLLN.D", {}, []),
        ("DLLLDN.", {}, [5, 6, 7]),
        ("N.DN", {"from": "2023-12-31"}, []),
        (".DN.", {"from": "2024-01-05"}, []),
        ("DN.D", {"from": "1999-12-30"}, [1, 2, 3, 4]),
        ("DND.", {"cycle": [["D"], []]}, []),
        ("DN.", {"cycle": [["D", "late"]]}, [3]),
        ("DN.", {"cycle": [["D"], ["N"], ["OFF"], ["D"], ["D"]]}, []),
        ("...", {"during": [SECOND]}, [2]),
        ("...", {"except_on": ["tue"]}, [1]),
    ],
)
def test_each_cell_that_differs_is_one_move(rows, fields, days):
    assert breaches(LINE | fields, rows, history="NN") == [("a", day, 1) for day in days]


def test_a_cyclic_period_is_judged_on_its_own_dates():
    assert breaches(LINE, "DN.D", cyclic=True) == []


def test_a_move_says_what_was_asked():
    found = score_of(LINE | {"cycle": [["D", "N"], ["OFF"]]}, ".N").hard
    assert [each.detail for each in found] == ["OFF in place of D or N", "N in place of OFF"]


@pytest.mark.parametrize(
    ("person", "moves"),
    [
        ({}, 1),
        ({"duties": {SECOND: "D"}}, 0),
        ({"duties": {SECOND: "OFF"}}, 1),
        ({"elsewhere": {SECOND: "Ward 2"}}, 0),
        ({"stints": [{"date": SECOND, "shift": "D", "start": "07:00", "end": "15:00", "hours": 8, "extra": True}]}, 0),
    ],
)
def test_of_fixed_cells_only_a_pin_is_a_move(person, moves):
    case = make_case(LINE, days=3, staff=[{"id": "a", "fixed": {SECOND: "D"}, **person}])
    assert len(check(case, roster_of("DD.")).hard) == moves


@pytest.mark.parametrize(
    ("step", "state", "moves"), [("D", "D+B", 0), ("OFF", "OFF+B", 0), ("D alone", "D+B", 1), ("D+B", "D", 1)]
)
def test_on_call_is_a_move_only_if_the_cycle_speaks_of_it(step, state, moves):
    on_call = {"code": "B", "start": "20:00", "end": "07:00", "on_top_of": ["D", "OFF"]}
    case = make_case(LINE | {"cycle": [[step]]}, days=1, shifts=[*SHIFTS, on_call])
    assert len(check(case, {"a": [state]}).hard) == moves


@pytest.mark.parametrize(("cycle", "message"), [([], "at least one day"), ([["D"], ["Q"]], r"cycle\[1\].*Q")])
def test_a_cycle_that_makes_no_sense_is_refused(cycle, message):
    with pytest.raises(InputError, match=message):
        make_case(LINE | {"cycle": cycle})


def sharing(rows, *others, **fields):
    spread = {"kind": "moves", "max": 1, "goal": "g", **fields}
    return make_case(spread, *(others or [DAYS]), days=len(rows.split()[0]), staff=staff_of(rows), goals=GOALS)


@pytest.mark.parametrize(
    ("rows", "carried", "points"),
    [
        (".DDD D.DD", 0, 0),
        ("..DD DDDD", 0, 1),
        (".... DDDD", 0, 9),
        (".DDD DDDD", 0.4, 0),
        (".DDD DDDD", 0.6, 1),
        (".DDD DDDD", 2, 3),
        (".DDD DDDD", 30, 3),
        ("DDDD DDDD", 30, 0),
        ("...D DDDD", -30, 0),
        (".... DDDD", -30, 1),
    ],
)
def test_each_further_move_costs_more_and_earlier_periods_count(rows, carried, points):
    assert check(sharing(rows, carried={"a": carried}), roster_of(rows)).goals["g"].value == points


@pytest.mark.parametrize(("goal", "had"), [(None, 1), ("first", 1), ("g", 2)])
def test_a_move_that_no_roster_would_spare_someone_is_no_burden(goal, had):
    case = sharing("..D", DAYS, {"kind": "pattern", "sequence": [["work"]], "on": [SECOND], "goal": goal})
    assert case.rules[0].borne(case, case.lines(roster_of("..D"))) == {"a": had}


def test_shares_go_by_days_on_a_line_and_a_day_counts_once():
    rows = "...D DDLL ...."
    case = sharing(rows, DAYS | {"who": ["a", "b"]}, DAYS | {"who": ["a"]})
    assert case.rules[0].balances(case, case.lines(roster_of(rows))) == {"a": (3, 2), "b": (0, 1)}


def test_the_spread_keeps_its_meaning_in_one_line_and_as_the_only_goal():
    case, roster = sharing(".DD DDD"), roster_of(".DD DDD")
    changes = [Change("a", case.calendar.date(2), "D", "N")]
    assert ChangeScorer(case, roster).effect(changes).after.goals["g"].value == 1
    assert check(alone(case, case.goal["g"]), applied(case, roster, changes)).objective == (1,)


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.slow
def test_both_methods_reach_the_optimum_of_brute_force(seed):
    case = case_with_rotation(seed)
    best, result = best_rank(case), result_of(highs.run, case)
    assert_true_reports(case, best)
    assert (result.status, result.rank) == (Status.OPTIMAL if best else Status.INFEASIBLE, pytest.approx(best or ()))
