"""Solves the goal programme with HiGHS: each priority in turn, then the tie-break."""

import math
import time
from collections.abc import Sequence
from typing import Any

from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from solver.model import GoalProgramme
from solver.process import Reporter, Task
from solver.result import Floor, Found, Impossible, Report, Result

NO_SOLUTION = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)


class WatchedHighs(Highs):  # type: ignore[misc]
    """Pyomo's interface has no callbacks, so this reaches the highspy model behind it."""

    @property
    def native(self) -> Any:
        return self._solver_model

    def value_in(self, columns: Sequence[float], variable: Any) -> float:
        column: int = self._pyomo_var_to_solver_var_map[id(variable)]
        return columns[column]


class Stages:
    def __init__(self, task: Task, report: Reporter) -> None:
        self.task, self.report = task, report
        self.result = Result(task.case)
        self.programme = GoalProgramme(task.case)
        self.given: tuple[float, ...] = ()
        self.stage_ends = task.deadline
        self.highs = WatchedHighs()
        self.highs.set_instance(self.programme.model)
        self.highs.native.cbMipImprovingSolution.subscribe(lambda event: self.take_roster(event.data_out.mip_solution))
        self.highs.native.cbMipInterrupt.subscribe(self.on_pause)

    def solve(self) -> None:
        """Goes through the aims that are still open, and again while time is left."""
        tie_break = len(self.task.case.priorities)
        while not self.result.is_final and self.task.seconds_left > 0:
            before = self.result
            for stage in range(tie_break + 1):
                if not (self.result.impossible or self.result.is_proven(stage)) and self.task.seconds_left > 0:
                    self.solve_stage(stage, share=1 if stage == tie_break else 0.9 if stage == tie_break - 1 else 0.5)
            if self.result is before:
                return

    def solve_stage(self, stage: int, share: float) -> None:
        self.given = self.result.score.rank[:stage] if self.result.score else ()
        self.stage_ends = time.monotonic() + share * self.task.seconds_left
        self.programme.aim_at(len(self.given), self.given)
        if self.result.roster:
            self.programme.start_from(self.result.roster)
        outcome = self.highs.solve(
            self.programme.model,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            warmstart_discrete_vars=self.result.roster is not None,
            time_limit=max(0, self.task.seconds_left),
            threads=self.task.threads,
            rel_gap=0,
            abs_gap=0.99 if self.programme.is_whole(stage) else 1e-7,
            solver_options={"random_seed": self.task.seed, "output_flag": False},
        )
        if outcome.termination_condition in NO_SOLUTION:
            self.take(Impossible())
        elif outcome.incumbent_objective is not None:
            self.take_roster(self.highs.native.getSolution().col_value)
            self.take_floor(outcome.objective_bound)

    def on_pause(self, event: Any) -> None:
        self.take_floor(event.data_out.mip_dual_bound)
        out_of_time = self.result.roster is not None and time.monotonic() > self.stage_ends
        event.interrupt(out_of_time or self.result.is_proven(len(self.given)))

    def take_roster(self, columns: Sequence[float]) -> None:
        self.take(Found(self.programme.roster(lambda variable: self.highs.value_in(columns, variable))))

    def take_floor(self, bound: float | None) -> None:
        if bound is not None and math.isfinite(bound):
            is_whole = self.programme.is_whole(len(self.given))
            self.take(Floor(self.given, math.ceil(bound - 1e-4) if is_whole else bound + 1e-6))

    def take(self, report: Report) -> None:
        before, self.result = self.result, self.result.after(report)
        if self.result is not before:
            self.report(report)


def run(task: Task, report: Reporter) -> None:
    Stages(task, report).solve()
