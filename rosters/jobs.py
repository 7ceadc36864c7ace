"""A solve's life as a job. The row is the job; a message only carries its id."""

import logging
from datetime import timedelta
from functools import partial

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from rosters.models import Draft, Solve
from rosters.tasks import make_roster
from solver.easing import Keep

logger = logging.getLogger(__name__)

SILENCE = timedelta(seconds=30)
"""A running solve that has not been heard from for this long has lost its worker."""
RESEND_AFTER = timedelta(seconds=30)
MOST_ATTEMPTS = 2
WORKER_LOST = "the worker was stopped or broke down"

Status = Solve.Status


def queue_solve(draft: Draft, purpose: Solve.Purpose, time_limit: int, keep: Keep | None = None) -> None:
    solve = Solve(period=draft.period, draft=draft, purpose=purpose, time_limit=time_limit, case_data=draft.case_data)
    solve.engine, solve.keep = draft.period.ward.engine, keep
    solve.save()
    transaction.on_commit(partial(send, solve))


def send(solve: Solve) -> bool:
    try:
        make_roster.apply_async([solve.pk], queue=solve.queue)
    except Exception as error:  # each transport has errors of its own
        logger.warning("Solve %s waits, because the broker does not answer: %s", solve.pk, error)
        return False
    Solve.objects.filter(pk=solve.pk).update(sent_at=timezone.now())
    return True


def stop_solve(solve: Solve) -> None:
    rows = Solve.objects.filter(pk=solve.pk)
    rows.filter(status=Status.QUEUED).update(status=Status.STOPPED, stop_asked=True, ended_at=timezone.now())
    rows.filter(status=Status.RUNNING).update(stop_asked=True)


def sweep() -> None:
    """Settles the solves whose worker is gone, and sends again those whose message may be lost."""
    now = timezone.now()
    silent = Solve.objects.filter(status=Status.RUNNING, heartbeat_at__lt=now - SILENCE)
    silent.filter(has_roster=True).update(status=Status.DONE, fault=WORKER_LOST, ended_at=now)
    silent.filter(stop_asked=True).update(status=Status.STOPPED, ended_at=now)
    silent.filter(attempt__gte=MOST_ATTEMPTS).update(status=Status.FAILED, fault=WORKER_LOST, ended_at=now)
    silent.update(status=Status.QUEUED, sent_at=None, started_at=None)
    unheard = Solve.objects.filter(Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER), status=Status.QUEUED)
    for solve in unheard.only("purpose"):
        if not send(solve):
            break
