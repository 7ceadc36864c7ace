"""What "Make roster" and "Repair" ask of the solver."""

from dataclasses import replace

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Account
from planning.drafts.lifecycle import locked, start_draft, up_to_date, working_draft
from planning.inputs.period import Inputs
from planning.jobs.queueing import queue, stop
from rosters.cover.charge import in_charge_of
from rosters.dated_shifts import DatedShift
from rosters.errors import Refused
from rosters.models import ACTIVE, Draft, Question, Solve
from rosters.snapshots import Snapshot
from solver.problem.frame import Roster
from solver.repair.settled import Keep
from wards.models import Period

REPAIR_SECONDS = 10


@transaction.atomic
def make_roster(
    period: Period, by: Account, time_limit: int, *, source: Snapshot | None = None, seen: int | None = None
) -> Draft:
    """Starts a draft and queues its solve, which keeps the pins of `source` and the published past.

    It starts nothing while a solve is under way, or if one has been started since draft number `seen`.
    Raises InputError if the period has no valid case.
    """
    period.lock()
    if other := solve_already_started(period, seen):
        return other.draft
    stop_looking_for_fixes(period)
    inputs = Inputs(period)
    start = inputs.carry(source or latest(period))
    draft = start_draft(period, Draft.Origin.MADE, replace(start, roster={}), by)
    queue_solve(draft, Solve.Purpose.MAKE, time_limit, published_past(inputs))
    return draft


def solve_already_started(period: Period, seen: int | None) -> Solve | None:
    newer = Q() if seen is None else Q(draft__number__gt=seen)
    return period.solves.filter(Q(status__in=ACTIVE) | newer, purpose=Solve.Purpose.MAKE).last()


def stop_looking_for_fixes(period: Period) -> None:
    """Stops the search for fixes to the last roster, which would keep the next one waiting."""
    for question in period.questions.filter(kind__in=Question.automatic_kinds(), status__in=ACTIVE).only("period"):
        stop(question)


@transaction.atomic
def repair(source: Draft, by: Account) -> Draft:
    """Starts a draft that repairs another, and queues its solve. A retry gets more time. Raises Refused."""
    period = source.period
    period.lock()
    if other := period.solves.filter(status__in=ACTIVE, purpose=Solve.Purpose.REPAIR).first():
        return other.draft
    source = locked(start_of(period.drafts.get(pk=source.pk)))
    if period.end < period.ward.today:
        raise Refused(_("This period is over, and a repair leaves past days alone."))
    now, version = up_to_date(source), period.versions.last()
    accepted = tuple(version.breaches if version else ())
    keep = replace(as_it_stands(period, now), accepted=accepted, fills_open_shifts=True)
    last = period.solves.filter(draft__source=source).defer("case_data").last()
    seconds = max(REPAIR_SECONDS, last.next_time_limit) if last and last.is_unfinished_repair else REPAIR_SECONDS
    inherited = {"source": source, "why": source.why, "in_charge": in_charge_of(source)}
    draft = start_draft(period, Draft.Origin.REPAIR, replace(now, roster={}), by, **inherited)
    queue_solve(draft, Solve.Purpose.REPAIR, seconds, keep)
    return draft


def start_of(draft: Draft) -> Draft:
    """The draft to repair: this one, or its source if this one is an unfinished repair that no one has edited."""
    is_unfinished = draft.is_as_solved and draft.solve.is_unfinished_repair and not draft.published_as_id
    return draft.source if is_unfinished and draft.source and draft.source.is_editable else draft


def best_so_far(solve: Solve) -> Roster | None:
    """The roster that an earlier attempt at the same repair found, for this solve to start from."""
    earlier = solve.period.solves.filter(draft__source=solve.draft.source_id, pk__lt=solve.pk, has_roster=True)
    last = earlier.filter(purpose=Solve.Purpose.REPAIR, draft__is_edited=False).last()
    is_same = last and (last.case_data, last.keep_data) == (solve.case_data, solve.keep_data)
    return last.draft.roster if last and is_same else None


def as_it_stands(period: Period, now: Snapshot) -> Keep:
    ward = period.ward
    since = max(ward.today, period.start)
    begun = frozenset(shift.code for shift in now.case.shifts if DatedShift(since, shift, ward.zone).has_begun)
    return Keep(now.roster, since, begun)


def latest(period: Period) -> Snapshot | None:
    kept = working_draft(period) or period.versions.last()
    return kept.snapshot if kept else None


def published_past(inputs: Inputs) -> Keep | None:
    period, version = inputs.period, inputs.period.versions.last()
    if not version or period.ward.today < period.start:
        return None
    return replace(as_it_stands(period, inputs.carry(version.snapshot)), only_past=True)


def queue_solve(draft: Draft, purpose: Solve.Purpose, time_limit: int, keep: Keep | None) -> None:
    solve = Solve(period=draft.period, draft=draft, purpose=purpose, time_limit=time_limit, case_data=draft.case_data)
    solve.engine, solve.keep = draft.period.ward.engine, keep
    queue(solve)
