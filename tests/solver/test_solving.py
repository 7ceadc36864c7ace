import pytest

from solver import SolverError, solve
from solver.result import Floor, Found, Result, Status
from tests.processes import children, kill
from tests.solver.cases import example, make_case, states


@pytest.mark.parametrize(("name", "objective"), [("laundry", (0, 0)), ("twelve-hour", (0,))])
def test_small_examples_are_solved_to_the_optimum(name, objective):
    result = solve(example(name), time_limit=300)
    assert (result.status, result.score.objective, result.score.hard) == (Status.OPTIMAL, objective, ())


@pytest.mark.parametrize("name", ["icu", "icu-lived-in", "prison", "security"])
def test_the_larger_examples_get_a_valid_roster(name):
    assert solve(example(name), time_limit=300, watch=lambda result: bool(result.roster)).score.hard == ()


def test_too_few_rested_nurses_cannot_be_staffed():
    assert solve(example("icu-tired"), time_limit=300).status == Status.INFEASIBLE


def test_meeting_a_target_is_no_reason_to_ignore_a_free_wish():
    staff = [{"id": "a", "penalties": {f"2024-01-0{day}": {"D": 1, "OFF": 2} for day in range(1, 8)}}]
    rule = {"kind": "wishes", "of": ["work", "OFF"], "goal": "g"}
    result = solve(make_case(rule, staff=staff, goals=[{"id": "g", "target": 100}]))
    assert list(result.roster["a"]) == ["N"] * 7


def test_a_case_without_goals_or_choices_is_solved():
    case = make_case(days=1, goals=[], staff=[{"id": "a", "fixed": {"2024-01-01": "LEAVE"}}])
    result = solve(case)
    assert (result.status, list(result.roster["a"]), result.bound) == (Status.OPTIMAL, ["LEAVE"], [])


def test_no_time_is_not_the_same_as_impossible():
    assert solve(example("icu"), time_limit=0).status == Status.UNKNOWN


def test_a_killed_solver_keeps_its_best_roster():
    before = children()
    result = solve(
        example("icu"), time_limit=300, watch=lambda result: kill(children() - before) if result.roster else None
    )
    assert result.score.hard == ()
    assert "ended from outside" in result.fault


def test_a_solver_killed_before_any_roster_is_an_error():
    before = children()
    with pytest.raises(SolverError, match="ended from outside"):
        solve(example("icu"), time_limit=300, watch=lambda result: kill(children() - before))


def test_a_roster_that_breaks_a_hard_rule_is_never_taken():
    case = make_case({"kind": "cover", "of": ["D"], "min": 1}, days=1)
    assert Result(case).after(Found({"a": states("N")})).roster is None


def test_a_bound_counts_only_for_rosters_as_good_as_it_assumed():
    goals = [{"id": "g"}, {"id": "h", "priority": 2}]
    rules = [{"kind": "total", "of": [code], "max": 0, "goal": goal} for code, goal in ("Dg", "Nh")]
    result = Result(make_case(*rules, goals=goals)).after(Found({"a": states("DDNNN..")}))
    assert result.after(Floor((1,), 3)).bound == [0, 0]
    assert result.after(Floor((2,), 3)).bound == [0, 3]
    assert result.after(Floor((2,), 3)).status == Status.FEASIBLE
    assert result.after(Floor((2,), 3)).after(Floor((), 2)).status == Status.OPTIMAL
