"""A solve's memory, its cores, and its patience."""

import pytest
from filelock import FileLock

from solver import InputError, SolverError, solve
from solver.portfolio.patience import Patience
from solver.portfolio.solve import BUDGET_SETTING, usual_budget
from solver.results.result import Found, LowerBound, Method, Result
from solver.runtime import cores, process
from tests.processes import children
from tests.solver.cases import example, make_case, states


def methods_since(before):
    """How many new processes there are, without a nursery that has forked them."""
    return sum(not each.children() for each in children() - before)


@pytest.mark.slow
def test_a_method_past_the_budget_is_dropped_and_the_best_roster_stays(monkeypatch):
    def swell(result):
        if result.roster:
            monkeypatch.setattr(process, "OWN_MEGABYTES", 980)

    result = solve(example("three-shifts"), time_limit=300, threads=2, memory=1000, watch=swell)
    assert result.score.hard == () and result.fault == process.OVER_BUDGET


@pytest.mark.slow
def test_a_budget_too_small_for_any_roster_is_an_error_that_says_so():
    with pytest.raises(SolverError, match="budget of memory"):
        solve(example("icu-200"), time_limit=300, engine="pyomo", memory=process.OWN_MEGABYTES + 40)


@pytest.mark.slow
def test_no_more_methods_start_than_the_budget_holds():
    before, seen = children(), []
    solve(example("icu"), threads=8, memory=500, watch=lambda _result: seen.append(methods_since(before)) or True)
    assert seen == [2]


@pytest.mark.parametrize("value", ["1g", "10", "-500"])
def test_a_bad_setting_of_memory_is_refused(monkeypatch, value):
    monkeypatch.setenv("SOLVE_MEMORY", value)
    with pytest.raises(InputError, match="SOLVE_MEMORY"):
        solve(example("icu"))


def test_solves_on_one_machine_divide_its_cores(tmp_path, monkeypatch):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _process: range(7), raising=False)
    with cores.sharing_cores(tmp_path):
        alone = cores.available_cores()
        with cores.sharing_cores(tmp_path):
            second = cores.available_cores()
            with cores.sharing_cores(tmp_path):
                third = cores.available_cores()
        assert (alone, second, third, cores.available_cores()) == (7, 3, 2, 7)


@pytest.mark.slow
def test_a_worker_that_is_looking_at_a_free_seat_is_not_taken_for_a_solve(tmp_path):
    with FileLock(tmp_path / "0000"):
        assert cores.is_taken(tmp_path / "0000")
        with FileLock(tmp_path / "looking"):
            assert not cores.is_taken(tmp_path / "0000")


def test_a_solve_whose_folder_of_seats_cannot_be_made_shares_nothing(tmp_path):
    with cores.sharing_cores(tmp_path / "missing" / "seats"):
        assert not cores.is_sharing()


@pytest.mark.slow
def test_a_running_solve_gives_up_a_core_to_another_and_takes_it_back(tmp_path, monkeypatch):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _process: range(2), raising=False)
    before, counts, other = children(), [2], FileLock(tmp_path / "9999")

    def watch(result):
        if result.roster and (running := methods_since(before)) != counts[-1]:
            counts.append(running)
        if result.roster and len(counts) == 1:
            other.acquire()
        elif len(counts) == 2:
            other.release(force=True)
        return len(counts) == 3

    with cores.sharing_cores(tmp_path):
        solve(example("three-shifts"), time_limit=300, watch=watch)
    assert counts == [2, 1, 2]


def test_patience_waits_for_a_roster_and_then_as_long_as_the_last_gain_took():
    now, nothing = [0], Result(make_case({"kind": "total", "of": ["D"], "max": 0, "goal": "g"}))
    patience, first = (
        Patience(40, lambda: now[0]),
        nothing.after(Found({"a": states("DDD....")}, Method.SEARCH, (3, 3))),
    )
    bounded = first.after(LowerBound((), 1, Method.SEARCH))
    seen = []
    for now[0], result in [
        (1, first),
        (11, first),
        (12, first),
        (15, bounded),
        (30, bounded),
        (31, bounded),
        (99, nothing),
    ]:
        seen.append(patience(result))
    assert seen == [False, False, True, False, False, True, False]


def test_the_setting_gives_the_budget_whatever_the_threads(monkeypatch):
    monkeypatch.setenv(BUDGET_SETTING, "1234")
    assert usual_budget(1) == usual_budget(64) == 1234
