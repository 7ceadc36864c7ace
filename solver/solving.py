"""One solve, from the case to the result, within the time limit."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty

from solver import engines, limits
from solver.case import Case
from solver.engines import Engine
from solver.errors import InputError, unknown
from solver.process import Ended, Inbox, MethodProcess, Task
from solver.result import Found, Report, Result, SolverError, Status
from solver.search import cache

TICK_SECONDS = 0.1
LAST_WORD_SECONDS = 1.5
"""How long HiGHS may go on with the tie-break, once the objective is proven and the search has ended."""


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
        while not team.is_done and not (watch and watch(team.best)):
            team.listen()
    finally:
        team.end()
    result = team.best
    if result.fault and result.status == Status.UNKNOWN and not team.working:
        raise SolverError(result.fault)
    return result


class Team:
    """The processes of a solve. Each roster and bound that one finds is checked here, and passed on to the others."""

    def __init__(self, task: Task) -> None:
        self.task, self.inbox, self.ends = task, Inbox(), task.deadline
        self.result = self.spare = Result(task.case)
        self.working: list[MethodProcess] = []
        self.stand_in: MethodProcess | None = None
        """HiGHS, while the search compiles. Its finds are `spare`, so that they cannot change how the run goes."""
        self.check_seconds = 0.0

    def start(self, engine: Engine) -> None:
        jobs = engines.jobs(engine, self.task.case, self.task.threads)
        for place, (job, threads) in enumerate(jobs):
            seed = (self.task.seed + 1_000_003 * place) % 2**31
            self.working.append(MethodProcess(job, replace(self.task, threads=threads, seed=seed), self.inbox))
        has_highs = any(job == engines.programme for job, _ in jobs)
        if not has_highs and not cache.is_compiled() and engines.size(self.task.case) <= engines.BUILDS_IN_TIME:
            self.stand_in = MethodProcess(engines.programme, replace(self.task, threads=1), self.inbox)

    @property
    def best(self) -> Result:
        own, spare = self.result, self.spare
        if own.status in (Status.OPTIMAL, Status.INFEASIBLE) or spare.status == Status.UNKNOWN:
            return own
        return own if own.roster and own.rank <= spare.rank else spare

    @property
    def is_done(self) -> bool:
        return self.result.is_final or not self.working or time.monotonic() + self.check_seconds / 2 >= self.ends

    def listen(self) -> None:
        with suppress(Empty):
            messages = [self.inbox.get(timeout=max(0, min(TICK_SECONDS, self.ends - time.monotonic())))]
            messages += [self.inbox.get() for _ in range(self.inbox.qsize())]
            # The best roster first: checking a large one takes a while, and the worse ones then need no check.
            for sender, message in sorted(messages, key=lambda pair: order(pair[1])):
                if isinstance(message, Ended):
                    self.part_with(sender, message.fault)
                elif sender is self.stand_in:
                    self.spare = self.spare.after(message)
                elif sender in self.working:
                    self.take(sender, message)

    def take(self, sender: MethodProcess, report: Report) -> None:
        before, started = self.result, time.monotonic()
        self.result = before.after(report)
        self.check_seconds = max(self.check_seconds, time.monotonic() - started)
        for other in self.working if self.result is not before else ():
            if other is not sender:
                other.outbox.put(report)
        if self.stand_in and self.result.roster:
            self.stand_in.end()
            self.stand_in = None

    def part_with(self, process: MethodProcess, fault: str) -> None:
        process.end()
        if process in self.working:
            self.working.remove(process)
            self.result = replace(self.result, fault=fault or self.result.fault)
            if self.result.status == Status.OPTIMAL:
                self.ends = min(self.ends, time.monotonic() + LAST_WORD_SECONDS)

    def end(self) -> None:
        for process in filter(None, [*self.working, self.stand_in]):
            process.end()


def order(message: Report | Ended) -> tuple[int, tuple[float, ...]]:
    return (0, message.rank) if isinstance(message, Found) else (1 + isinstance(message, Ended), ())


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
