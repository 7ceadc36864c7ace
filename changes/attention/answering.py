"""Settling an item in one step. An answer publishes just its own change, so that nothing else goes out unseen."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.attention.items import AttentionItem, Reply
from changes.attention.survey import PeriodSurvey
from changes.booking import books
from changes.booking.amending import Amendment, marked, with_states
from changes.sharing.loans import give_shifts_back
from core.language import all_of
from planning.drafts.lifecycle import begin
from publishing.versions import publish
from rosters.dated_shifts import DatedShift
from rosters.errors import Refused
from rosters.models import AttentionList, Draft, Version
from rosters.record.work import states_of
from rosters.snapshots import Cell, Snapshot
from solver.problem.fields import OFF
from solver.problem.shifts import Shift as CaseShift
from solver.scoring.changes import Change
from solver.scoring.checker import beyond
from wards.models import Nurse, Period, Shift


class NeedsReason(NamedTuple):
    """The outcome of an answer that would break a hard rule: a draft, which the head can publish with a reason."""

    draft: Draft


def answer(period: Period, key: str, reply: Reply, by: Account) -> str | NeedsReason:
    """Settles an item in a locked ward, and returns what to tell the head. A repeat does nothing. Raises Refused."""
    if not (version := period.versions.last()):
        return _("That is settled.")
    survey = PeriodSurvey(version)
    if not (item := next((each for each in survey.items() if each.key == key), None)):
        return _("That is settled.")
    if reply not in item.answers:
        raise Refused(_("This changed while you were looking, and is not published. Please look again."))
    steps = {
        Reply.TAKE_OFF: take_off,
        Reply.PUT_BACK: put_back,
        Reply.SWAP_BACK: swap_back,
        Reply.DAY_OFF: give_days_off,
        Reply.ANNOUNCE: announce,
        Reply.LEAVE_OUT: dismiss,
        Reply.KEEP: dismiss,
    }
    return steps[reply](survey, item, by)


def dismiss(survey: PeriodSurvey, item: AttentionItem, _by: Account) -> str:
    kept = AttentionList.objects.get_or_create(period=survey.period)[0]
    kept.dismissed = sorted({*kept.dismissed, item.key})
    kept.items = [data for data in kept.items if data["key"] != item.key]
    kept.save()
    return _("That is settled.")


def take_off(survey: PeriodSurvey, item: AttentionItem, by: Account) -> str:
    """Takes the nurse off the item's shift to end a clash. The gap is accepted, with the clash as its reason."""
    nurse = survey.nurses[item.nurse_id or 0]
    with survey.ward.in_own_language():
        why = _("%(name)s is needed elsewhere") % {"name": nurse}
    for work in survey.record.worked_by(nurse):
        if item.key.startswith(f"clash {work.duty.pk} "):
            books.release_duty(work, by, why, why)
    return announcement(survey.period.versions.latest("number"))


def give_days_off(survey: PeriodSurvey, item: AttentionItem, by: Account) -> str:
    """Makes a nurse's freed days into days off. They are not working then anyway, so this makes no breach."""
    if item.nurse_id not in survey.freed or item.path:  # after a loan, the roster has them off already
        return dismiss(survey, item, by)
    free = survey.freed[item.nurse_id]
    changed = with_states(survey.version.snapshot, {(free.nurse.code, when): OFF for when in free.dates})
    return publish_only(survey, changed, by, free_again_in_words(free.nurse))


def put_back(survey: PeriodSurvey, item: AttentionItem, by: Account) -> str | NeedsReason:
    """Gives a nurse who is free again the shifts that they had, and the other days off."""
    if item.path:
        return put_back_after_loans(survey.nurses[item.nurse_id or 0], item.date, by)
    free, announced = survey.freed[item.nurse_id or 0], survey.version.snapshot
    staff, why = free.nurse.code, free_again_in_words(free.nurse)
    today = {work.duty.shift_id or 0: work.shift.code for work in free.had}
    changes = [Change(staff, when, OFF, state) for when, state in states_of(free.had, today).items()]
    verdict = books.locked_verdict(survey.ward, changes)
    if verdict.hindrance:
        raise Refused(verdict.hindrance)
    if verdict.obstacles or verdict.overtime:
        tried = survey.today.with_cells({(staff, each.date): Cell(each.after, False) for each in changes})
        return NeedsReason(begin(survey.period, Draft.Origin.CHANGE, tried, by, why))
    codes = {key: code for code, key in announced.shift_ids.items()}
    states = {(staff, when): OFF for when in free.dates}
    states |= {(staff, when): state for when, state in states_of(free.had, codes).items()}
    return publish_only(survey, with_states(announced, states), by, why)


@transaction.atomic
def swap_back(survey: PeriodSurvey, item: AttentionItem, by: Account) -> str:
    """Takes off those who were booked in a nurse's place, and gives the nurse the shifts. It does both or neither."""
    free = survey.freed[item.nurse_id or 0]
    for work in sorted(free.cover, key=lambda work: not work.duty.is_added):  # on-call goes before the shift beneath
        books.release_duty(work, by, free_again_in_words(free.nurse))
    outcome = put_back(PeriodSurvey(survey.period.versions.latest("number")), item, by)
    if isinstance(outcome, NeedsReason):
        raise Refused(_("That would break a hard rule, so nothing is changed. Choose their shifts instead."))
    return outcome


def put_back_after_loans(nurse: Nurse, when: date, by: Account) -> str:
    """Gives back the shifts of the loan that took the nurse's shift on that day."""
    loan = nurse.loans.filter(given_up__has_key=str(when)).latest("pk")
    said = [_("%(name)s is back on the roster, and is told.") % {"name": nurse}]
    for dated_shift in give_shifts_back(loan, by):
        said.append(_("Not given back, because it would now break a rule: %(shift)s.") % {"shift": dated_shift})
    return " ".join(said)


def announce(survey: PeriodSurvey, _item: AttentionItem, by: Account) -> str | NeedsReason:
    """Publishes the times that the ward has for each shift, on the days that are still to come."""
    announced, version = survey.version.snapshot, survey.version
    by_code = {code: shift for shift in survey.retimed for code, key in version.shift_ids.items() if key == shift.pk}
    dates = announced.case.calendar.dates(announced.case.calendar.known)
    shifts = (retimed(old, by_code[old.code], dates) if old.code in by_code else old for old in announced.case.shifts)
    changed = replace(announced, case=announced.case.but(shifts=tuple(shifts)))
    with survey.ward.in_own_language():
        why = _("New times for %(shifts)s") % {"shifts": all_of(map(str, survey.retimed))}
    if beyond(changed.score.hard, announced.score.hard):
        return NeedsReason(begin(survey.period, Draft.Origin.CHANGE, survey.today, by, why))
    return publish_only(survey, changed, by, why)


def retimed(old: CaseShift, shift: Shift, dates: Sequence[date]) -> CaseShift:
    """The announced shift with the ward's present times, except on dates when it has begun."""
    times: dict[date, dict[str, Any]] = {}
    for when, then in shift.daily(dates).items():
        was = DatedShift(when, old, shift.ward.on(when).zone)
        times[when] = was.shift.times if was.has_begun else then.times
    return CaseShift(**shift.with_times(times)).but(
        code=old.code, name=old.name, manual=old.manual, on_top_of=old.on_top_of
    )


def free_again_in_words(nurse: Nurse) -> str:
    with nurse.ward.in_own_language():
        return _("%(name)s is free again") % {"name": nurse}


def publish_only(survey: PeriodSurvey, changed: Snapshot, by: Account, why: str) -> str:
    """Publishes `changed` as the next version. No new breach is accepted, and no other fact is written into it."""
    version = survey.version
    amendment = Amendment(marked(changed, version.snapshot), version, remaining=survey.today.score.hard)
    return announcement(publish(survey.period, amendment, by, why, ""))


def announcement(version: Version) -> str:
    return _("%(version)s is published, and those whom it affects are told.") % {"version": version}
