"""A solve's life as a job. The row is the job; a message only carries its id."""

import logging
from datetime import timedelta
from functools import partial

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone

from accounts.models import Account
from rosters.cases import Inputs
from rosters.models import ACTIVE, Solve
from rosters.tasks import make_roster
from wards.models import Period

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 3
SILENCE = timedelta(seconds=30)
"""A running solve that has not been heard from for this long has lost its worker."""
RESEND_AFTER = timedelta(seconds=30)
MOST_ATTEMPTS = 2
WORKER_LOST = "the worker was stopped or broke down"

Status = Solve.Status


@transaction.atomic
def start_solve(period: Period, by: Account, time_limit: int, *, seen: int | None = None) -> Solve:
    """Queues a solve, unless one is under way or one has been started since solve number `seen`.

    Raises InputError if the period has no valid case.
    """
    Period.objects.select_for_update().get(pk=period.pk)
    last = period.solves.aggregate(number=Max("number"))["number"] or 0
    newer = Q() if seen is None else Q(number__gt=seen)
    if other := period.solves.filter(Q(status__in=ACTIVE) | newer).last():
        return other
    inputs = Inputs(period)
    solve = period.solves.create(
        number=last + 1,
        asked_by=by,
        time_limit=time_limit,
        engine=period.ward.engine,
        case_data=inputs.build_case().as_data(),
        inputs=inputs.digests(),
    )
    transaction.on_commit(partial(send, solve.pk))
    return solve


def send(solve_id: int) -> bool:
    try:
        make_roster.delay(solve_id)
    except Exception as error:  # each transport has errors of its own
        logger.warning("Solve %s waits, because the broker does not answer: %s", solve_id, error)
        return False
    Solve.objects.filter(pk=solve_id).update(sent_at=timezone.now())
    return True


def stop_solve(solve: Solve) -> None:
    rows = Solve.objects.filter(pk=solve.pk)
    rows.filter(status=Status.QUEUED).update(status=Status.STOPPED, stop_asked=True, ended_at=timezone.now())
    rows.filter(status=Status.RUNNING).update(stop_asked=True)


def sweep() -> None:
    """Settles the solves whose worker is gone, and sends again those whose message may be lost."""
    now = timezone.now()
    silent = Solve.objects.filter(status=Status.RUNNING, heartbeat_at__lt=now - SILENCE)
    silent.filter(revision__gt=0).update(status=Status.DONE, fault=WORKER_LOST, ended_at=now)
    silent.filter(stop_asked=True).update(status=Status.STOPPED, ended_at=now)
    silent.filter(attempt__gte=MOST_ATTEMPTS).update(status=Status.FAILED, fault=WORKER_LOST, ended_at=now)
    silent.update(status=Status.QUEUED, sent_at=None, started_at=None)
    unheard = Solve.objects.filter(Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER), status=Status.QUEUED)
    for solve_id in unheard.order_by("pk").values_list("pk", flat=True):
        if not send(solve_id):
            break
