"""The search, the goal programme and brute force must agree."""

import random
import time

import highspy
import pytest

from solver import check
from solver.colgen.heuristics import diving
from solver.colgen.master import augmented_lagrangian, bound, generation, pools
from solver.colgen.search import Search
from solver.io.validation import parse_case
from solver.mip import highs
from solver.portfolio import one_core
from solver.results.result import Found, Impossible, LowerBound, Method, Result, Status
from solver.runtime.process import Link, Task
from tests.solver.cases import best_rank, case_data, case_with_stints, make_case, random_case

LONGER = ((4, 14), (3, 10), (5, 7), (2, 21))


def search_alone(task, link):
    Search(task, link).work(patience=8)


def reports_of(run, case):
    """Runs a method in this process, which is quicker than `solve` for many small cases."""
    highspy.Highs.resetGlobalScheduler(True)  # it keeps the number of threads of the process's first run
    reports = []
    run(Task(case, time.monotonic() + 300, threads=1, seed=0), Link(reports.append))
    return reports


def result_of(run, case):
    result = Result(case)
    for report in reports_of(run, case):
        result = result.after(report)
    return result


def assert_true_reports(case, best):
    """Checks every report of the search alone, even one that a result would put aside. Returns their result."""
    result = Result(case)
    for report in reports_of(search_alone, case):
        result = result.after(report)
        match report:
            case Found(roster, _, rank):
                score = check(case, roster)
                assert (score.hard, score.rank) == ((), pytest.approx(rank))
            case LowerBound(given, value) if best and best[: len(given)] == given:
                assert value <= best[len(given)]
            case Impossible():
                assert best is None
    return result


@pytest.mark.parametrize(
    ("make", "seed"), [*((random_case, seed) for seed in range(60)), *((case_with_stints, seed) for seed in range(12))]
)
@pytest.mark.slow
def test_the_optimum_is_that_of_brute_force(make, seed):
    case = make(seed)
    best = best_rank(case)
    assert_true_reports(case, best)
    for run in (highs.run, one_core.run):
        result = result_of(run, case)
        assert result.status == (Status.OPTIMAL if best else Status.INFEASIBLE)
        assert result.rank == pytest.approx(best or ())


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_over_weeks_the_search_alone_reaches_the_goal_programmes_objective(seed):
    case = random_case(seed, LONGER)
    reference = result_of(highs.run, case)
    result = assert_true_reports(case, reference.rank or None)
    assert result.rank[:-1] == pytest.approx(reference.rank[:-1])


def test_a_search_takes_up_what_other_methods_report():
    case, link = make_case({"kind": "cover", "of": ["D"], "min": 2, "goal": "g"}), Link(lambda _report: None)
    search = Search(Task(case, time.monotonic() + 300, threads=1, seed=0), link)
    link.inbox.put(Found({"a": ["D"] * 7}, Method.PYOMO, (7, 7)))
    assert (search.next_stage(), search.rank) == (0, (7, 7))
    link.inbox.put(LowerBound((), 7, Method.PYOMO))
    assert search.next_stage() is None


@pytest.mark.slow
def test_no_case_makes_a_kernel_compile_again():
    for case in (*map(random_case, range(20)), make_case(), make_case(goals=[])):
        reports_of(search_alone, case)
    kernels = [
        generation.generate_columns,
        augmented_lagrangian.sweep,
        generation.add_roster,
        bound.rows_bound,
        diving.set_discounts,
        pools.add_up_roster,
    ]
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)


@pytest.mark.slow
def test_exact_cover_is_met_when_one_shift_counts_for_two():
    """With such a shift, convex combinations settle on even splits, which a dive has to break."""
    chance, codes = random.Random(0), ["E", "L", "LD", "N"]
    times = [("07:00", "14:30"), ("13:30", "21:30"), ("07:00", "19:30"), ("21:00", "07:15")]
    dates = [f"2024-01-{day:02}" for day in range(1, 29)]
    staff = [
        {"id": f"p{n}", "penalties": {when: {chance.choice(codes): chance.randint(1, 5)} for when in dates}}
        for n in range(24)
    ]
    data = case_data(
        *({"kind": "cover", "of": of, "min": 4, "max": 4} for of in (["E", "LD"], ["L", "LD"], ["N"])),
        {"kind": "rest", "min_hours": 11},
        {"kind": "run", "of": ["work"], "min": 2, "max": 5},
        {"kind": "total", "of": "hours", "min": 100, "max": 125},
        {"kind": "wishes", "of": ["work"], "goal": "g"},
        days=28,
        staff=staff,
        shifts=[{"code": code, "start": start, "end": end} for code, (start, end) in zip(codes, times, strict=True)],
    )
    task = Task(parse_case(data), time.monotonic() + 300, threads=1, seed=0)
    search = Search(task, Link(lambda report: None))
    for _ in range(3):
        search.make_pass(0)
    assert search.incumbent is not None
