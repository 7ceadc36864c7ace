"""Putting a question to the workers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from rosters.drafts.lifecycle import check_editable, up_to_date
from rosters.drafts.solving import as_it_stands, latest, published_past
from rosters.errors import Refused
from rosters.inputs.data import digest_of
from rosters.inputs.period import Inputs
from rosters.jobs.queueing import queue
from rosters.models import ACTIVE, Draft, Job, Question, Solve, Version
from rosters.questions.rule_steps import hard_rules
from rosters.snapshots import Snapshot
from solver.repair.settled import Keep
from solver.results.conflict import Conflict
from solver.whatif.why_not import Verdict
from wards.models import Leave, Nurse, Period, Ward

Kind = Question.Kind

WHY_NOT_SECONDS = 8
FIXES_SECONDS = 60
SECONDS_A_GOAL = 8
SECONDS_A_ROSTER = 20
SECONDS_A_RULE = 6
LEAVE_SECONDS, WEEKS_SECONDS, NEED_SECONDS, STANDBY_SECONDS = 90, 60, 90, 30
LEAVE_AHEAD = timedelta(days=400)
ALTERNATIVES = 3
MOST_WAITING = 3
"""Of one person's questions."""


@transaction.atomic
def ask(period: Period, kind: Kind, now: Snapshot, by: Account | None, keep: Keep | None, **fields: Any) -> Question:
    """Asking the same again gives the same question, unless that came to nothing. Raises Refused."""
    period.lock()
    question = Question(period=period, kind=kind, by=by, engine=period.ward.engine, **fields)
    question.hold(now)
    question.keep = keep
    alike = period.questions.filter(kind=kind, by=by, draft=question.draft, status__in=(*ACTIVE, Job.Status.DONE))
    for other in alike.filter(stop_asked=False).reverse()[:10]:
        if other.answer.get("verdict") == Verdict.UNKNOWN:
            continue
        if all(getattr(other, key) == getattr(question, key) for key in ("asked", "inputs", "case_data", "roster")):
            return other
    if by and kind != Kind.FIXES and Question.objects.filter(by=by, status__in=ACTIVE).count() >= MOST_WAITING:
        raise Refused(_("Your earlier questions are still being worked on. Please ask again in a minute."))
    queue(question)
    return question


def ask_why_not(about: Draft | Version, staff: str, when: date, by: Account) -> Question:
    period, draft = about.period, about if isinstance(about, Draft) else None
    now = up_to_date(draft) if draft else Inputs(period).carry(about.snapshot)
    if not now.has(staff, when):
        raise Refused(_("That cell is not in this period's roster."))
    if period.is_published and when < period.ward.today:
        raise Refused(_("That day is past."))
    keep = as_it_stands(period, now) if period.is_published else Keep(now.roster)
    asked = {"staff": staff, "date": str(when)}
    return ask(period, Kind.WHY_NOT, now, by, keep, draft=draft, asked=asked, time_limit=WHY_NOT_SECONDS)


def ask_for_fixes(solve: Solve, conflicts: Iterable[Conflict]) -> Question:
    draft, asked = Draft.objects.get(pk=solve.draft_id), {"conflicts": [each.as_data(solve.case) for each in conflicts]}
    fields = {"draft": draft, "asked": asked, "time_limit": FIXES_SECONDS}
    return ask(solve.period, Kind.FIXES, draft.snapshot, draft.made_by, solve.keep, **fields)


def ask_for_targets(period: Period, by: Account) -> Question:
    inputs = Inputs(period)
    if not inputs.data.goals:
        raise Refused(_("The ward has no goals."))
    seconds = SECONDS_A_GOAL * len(inputs.data.goals)
    return ask(period, Kind.TARGETS, as_planned(inputs), by, published_past(inputs), time_limit=seconds)


def ask_for_alternatives(period: Period, by: Account) -> Question:
    inputs, seconds = Inputs(period), SECONDS_A_ROSTER * ALTERNATIVES
    return ask(period, Kind.ALTERNATIVES, as_planned(inputs), by, published_past(inputs), time_limit=seconds)


def ask_to_try(period: Period, by: Account, change: Callable[[], object], form: dict[str, Any]) -> Question:
    """`change` saves the weights or the rule. `form` is what to send, and where, to save it for good."""
    inputs = Inputs(period)
    with on_a_copy():
        change()
        copy = Inputs(period).carry(latest(period))
    asked = {"case": copy.case.as_data(), "form": form}
    keep, seconds = published_past(inputs), 2 * SECONDS_A_ROSTER
    return ask(period, Kind.TRIAL, as_planned(inputs), by, keep, asked=asked, time_limit=seconds)


def leave_state(ward: Ward) -> str:
    """A fingerprint of the leave that is to come, waiting or approved."""
    entries = Leave.objects.filter(nurse__ward=ward, last_day__gte=ward.today).standing()
    return digest_of(list(entries.values_list("pk", "first_day", "last_day", "status")))


def period_for(ward: Ward, when: date) -> Period:
    """That of the date, or else the nearest. Raises Refused."""
    if not (period := ward.periods.filter(end__gte=when).first() or ward.periods.last()):
        raise Refused(_("Open a period first, so that there is something to try it on."))
    return period


def ask_about_leave(entry: Leave, by: Account | None, *, further: bool = False) -> Question:
    ward = entry.nurse.ward
    period = period_for(ward, max(entry.first_day, ward.today))
    if not max(ward.today, period.start) <= entry.last_day <= max(ward.today, period.end) + LEAVE_AHEAD:
        raise Refused(_("Those days are past, before the first period, or more than a year ahead."))
    asked = {"leave": entry.pk, "further": further, "state": leave_state(ward)}
    return ask(period, Kind.LEAVE, as_planned(Inputs(period)), by, None, asked=asked, time_limit=LEAVE_SECONDS)


def ask_for_easy_weeks(nurse: Nurse, by: Account | None) -> Question:
    period, asked = period_for(nurse.ward, date.max), {"staff": nurse.code, "state": leave_state(nurse.ward)}
    return ask(period, Kind.WEEKS, as_planned(Inputs(period)), by, None, asked=asked, time_limit=WEEKS_SECONDS)


def ask_for_need(period: Period, by: Account | None) -> Question:
    """Like the next, it is about the period as if it were planned anew."""
    return ask(period, Kind.NEED, replace(Inputs(period).carry(None), roster={}), by, None, time_limit=NEED_SECONDS)


def ask_about_rules(period: Period, by: Account | None) -> Question:
    now = replace(Inputs(period).carry(None), roster={})
    seconds = SECONDS_A_RULE * (3 + len(hard_rules(period.ward, now.case)))
    return ask(period, Kind.RULES, now, by, None, time_limit=seconds)


def ask_for_standby(draft: Draft, by: Account) -> Question:
    check_editable(draft)
    keep = as_it_stands(draft.period, now := up_to_date(draft))
    return ask(draft.period, Kind.STANDBY, now, by, keep, draft=draft, time_limit=STANDBY_SECONDS)


def as_planned(inputs: Inputs) -> Snapshot:
    """Today's case, with the roster that the head is working on if there is one."""
    earlier = latest(inputs.period)
    now = inputs.carry(earlier)
    return now if earlier and earlier.roster else replace(now, roster={})


@contextmanager
def on_a_copy() -> Iterator[None]:
    """Whatever is saved inside is taken back."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
