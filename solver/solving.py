"""One solve, from the case to the result, within the time limit."""

import os
import time
from collections.abc import Callable

from solver import limits
from solver.case import Case
from solver.errors import InputError, unknown
from solver.process import Task
from solver.result import Result, SolverError, Status
from solver.team import Engine, Team


def solve(
    case: Case,
    *,
    time_limit: float = 60,
    threads: int | None = None,
    seed: int = 0,
    engine: str = Engine.AUTO,
    watch: Callable[[Result], bool | None] | None = None,
) -> Result:
    """Finds the best roster that it can in `time_limit` seconds.

    `watch` sees the result so far several times a second, and stops the solve by returning True.
    """
    if not 0 <= time_limit <= limits.SECONDS:
        raise InputError(f"time limit: {time_limit:g} seconds is past the limit of 0 to {limits.SECONDS}")
    if engine not in set(Engine):
        raise InputError(unknown("engine", engine, Engine))
    team = Team(Task(case, time.monotonic() + time_limit, threads or available_cores(), seed))
    try:
        team.start(Engine(engine))
        while team.working and not team.is_over and not (watch and watch(team.best)):
            team.listen()
    finally:
        team.end()
    result = team.best
    if result.fault and result.status == Status.UNKNOWN and not team.working:
        raise SolverError(result.fault)
    return result


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
