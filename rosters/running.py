"""What a worker does with a solve."""

import logging
import time
from functools import partial
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

import solver
from rosters.models import Draft, Solve
from solver.case import Roster
from solver.mending import mend
from solver.result import Result, Status

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 0.5


def run_solve(solve_id: int) -> None:
    if solve := claim(solve_id):
        Attempt(solve).run()


def claim(solve_id: int) -> Solve | None:
    """Of the workers that get the same message, only one gets the solve."""
    queued, now = Solve.objects.filter(pk=solve_id, status=Solve.Status.QUEUED), timezone.now()
    if solve := queued.first():
        running = {"status": Solve.Status.RUNNING, "started_at": now, "heartbeat_at": now}
        if queued.filter(attempt=solve.attempt).update(attempt=F("attempt") + 1, **running):
            solve.attempt += 1
            return solve
    return None


class Attempt:
    def __init__(self, solve: Solve) -> None:
        self.solve = solve
        # Empty once the sweeper has given the solve up, or the period is gone: this worker then writes nothing.
        self.row = Solve.objects.filter(pk=solve.pk, attempt=solve.attempt, status=Solve.Status.RUNNING)
        self.stored: Roster | None = None
        self.next_beat = 0.0
        self.should_stop = False

    def run(self) -> None:
        try:
            solve, is_repair = self.solve, self.solve.purpose == Solve.Purpose.REPAIR
            method = partial(mend, keep=solve.keep, closest=is_repair) if solve.keep else solver.solve
            result = method(solve.case, time_limit=solve.time_limit, engine=solve.engine, watch=self.beat)
        except Exception as error:
            logger.exception("Solve %s failed", self.solve.pk)
            fault = str(error) if isinstance(error, solver.SolverError) else "the worker met an error of its own"
            status = Solve.Status.DONE if self.stored else Solve.Status.FAILED
            self.row.update(status=status, fault=fault, ended_at=timezone.now())
        else:
            self.store(result, status=self.outcome(result), fault=result.fault, ended_at=timezone.now())

    def beat(self, result: Result) -> bool:
        if time.monotonic() >= self.next_beat:
            try:
                self.store(result)
                self.should_stop = not self.row.filter(stop_asked=False).exists()
            except DatabaseError:  # the solve goes on, and the next beat tries again
                connection.close()
            self.next_beat = time.monotonic() + HEARTBEAT_SECONDS
        return self.should_stop

    def store(self, result: Result, **fields: Any) -> None:
        is_new = result.score is not None and result.roster is not self.stored
        fields |= {"summary": result.as_data(), "heartbeat_at": timezone.now(), "has_roster": is_new or F("has_roster")}
        with transaction.atomic():
            if self.row.update(**fields) and is_new and result.score:
                draft = Draft.objects.filter(pk=self.solve.draft_id)
                draft.update(roster=result.roster, summary=result.score.as_data(), revision=F("revision") + 1)
        self.stored = result.roster or self.stored

    def outcome(self, result: Result) -> str:
        if result.roster or self.stored:
            return Solve.Status.DONE
        if result.status == Status.INFEASIBLE:
            return Solve.Status.IMPOSSIBLE
        return Solve.Status.STOPPED if self.should_stop else Solve.Status.OUT_OF_TIME
