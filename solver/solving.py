"""One solve, from the case to the result, within the time limit."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty, Queue

from solver import limits
from solver.case import Case
from solver.errors import InputError
from solver.process import Ended, MethodProcess, Task
from solver.result import Report, Result, SolverError

TICK_SECONDS = 0.1


def solve(
    case: Case,
    *,
    time_limit: float = 60,
    threads: int | None = None,
    seed: int = 0,
    watch: Callable[[Result], bool | None] | None = None,
) -> Result:
    """Finds the best roster that it can in `time_limit` seconds.

    `watch` sees the result so far several times a second, and stops the solve by returning True.
    """
    if not 0 <= time_limit <= limits.SECONDS:
        raise InputError(f"time limit: {time_limit:g} seconds is past the limit of 0 to {limits.SECONDS}")
    task = Task(case, time.monotonic() + time_limit, threads or available_cores(), seed)
    result, inbox = Result(case), Queue[Report | Ended]()
    method = MethodProcess("solver.highs", task, inbox)
    try:
        while not result.is_final and task.seconds_left > 0 and not (watch and watch(result)):
            with suppress(Empty):
                message = inbox.get(timeout=max(0, min(TICK_SECONDS, task.seconds_left)))
                if isinstance(message, Ended):
                    if message.fault and result.roster is None:
                        raise SolverError(message.fault)
                    return replace(result, fault=message.fault)
                result = result.after(message)
    finally:
        method.end()
    return result


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
