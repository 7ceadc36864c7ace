import time

import highspy
import pytest

from solver import highs
from solver.model import GoalProgramme
from solver.process import Task
from solver.result import Result, Status
from tests.solver.cases import best_rank, make_case, random_case


def solve_here(method, case):
    """Runs a method in this process, which is quicker than `solve` for many small cases."""
    reports = []
    method.run(Task(case, time.monotonic() + 60, threads=1, seed=0), reports.append)
    result = Result(case)
    for report in reports:
        result = result.after(report)
    return result


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_brute_force(seed):
    case = random_case(seed)
    result, best = solve_here(highs, case), best_rank(case)
    if best is None:
        assert result.status == Status.INFEASIBLE
    else:
        assert result.score.rank == pytest.approx(best)
        assert result.status == Status.OPTIMAL


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_another_solver_can_read_the_first_priority(tmp_path, ending):
    case = make_case(
        {"kind": "cover", "name": "Jaga siang: ≥ 2", "of": ["D"], "min": 2},
        {"kind": "total", "name": "Jaga siang ≥ 2", "of": ["D"], "max": 1, "goal": "g"},
        {"kind": "total", "of": ["D"], "max": 0, "goal": "later"},
        days=3,
        staff=[{"id": "a+"}, {"id": "a~"}, {"id": "看護"}],
        goals=[{"id": "g", "weight": 5, "target": 1}, {"id": "later", "priority": 2}],
    )
    path = tmp_path / f"model.{ending}"
    GoalProgramme(case).write(path)
    reader = highspy.Highs()
    reader.silent()
    reader.setOptionValue("threads", 1)
    reader.readModel(str(path))
    reader.run()
    assert reader.getObjectiveValue() == pytest.approx(5 * (3 - 1))
    assert all(name in path.read_text() for name in ("over(g)", "under(g)", "one_state_a_day", "Jaga_siang"))
