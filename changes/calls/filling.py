"""Filling a vacancy: noting how a call went, asking everyone at once, and booking."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.books import locked_verdict, publish_booking
from changes.booking.offers import option_key
from changes.booking.other_wards import OtherWards
from changes.booking.second_duties import with_changes
from changes.booking.verdicts import BookingVerdict, steps_of
from changes.calls.contacts import Claim, Contacts
from changes.calls.vacancy import Vacancy
from changes.swaps.deciding import Review, open_already, publish_swap
from changes.swaps.open_shifts import ask_each
from notices.telling import notify
from planning.drafts.gaps import gaps
from planning.inputs.data import digest_of
from rosters.errors import Refused
from rosters.models import Call
from rosters.record.presence import own_times_after
from rosters.record.reading import who_works
from rosters.snapshots import Snapshot
from rosters.states import is_second_duty
from rosters.words import Words
from solver.problem.fields import OFF
from solver.scoring.changes import Change
from solver.scoring.checker import Finding
from wards.models import Nurse


class BreaksRules(Exception):  # noqa: N818
    """A booking that needs a reason, and was given none for these breaches."""

    def __init__(self, breaches: Sequence[Finding], words: Words) -> None:
        self.breaches, self.words = breaches, words

    @property
    def fingerprint(self) -> str:
        """A digest of the breaches. It goes with the form, so that the reason is for those that were shown."""
        return digest_of([each.message for each in self.breaches])


def check_accepted(breaches: Sequence[Finding], words: Words, reason: str, seen: str) -> None:
    """Raises BreaksRules unless there is no breach, or a reason was given for just these."""
    objection = BreaksRules(breaches, words)
    if breaches and not (reason and seen == objection.fingerprint):
        raise objection


def note(vacancy: Vacancy, nurse: Nurse, outcome: Call.Outcome, by: Account) -> None:
    """Stores how a call went, in place of an earlier call to the same nurse about the same shift."""
    values = {"outcome": outcome, "rung_by": by, "rung_at": timezone.now()}
    Call.objects.update_or_create(nurse=nurse, date=vacancy.date, shift=vacancy.shift, defaults=values)


def can_be_told(nurse: Nurse) -> bool:
    return bool(nurse.reader and nurse.reader.is_active and nurse.reader.has_joined)


def ask_everyone(vacancy: Vacancy, by: Account) -> list[Nurse]:
    """Sends a notice to all who are off, could take the shift and have not said no, and returns them.

    They include anyone who has no account, and so gets none.
    """
    contacts, nurses = Contacts(vacancy), []
    for each in (*contacts.own_staff(), *contacts.guests()):
        has_refused = each.call and each.call.outcome == Call.Outcome.SAID_NO
        is_left_out = has_refused or each.claim in (Claim.HAS_OFFERED, Claim.SPARE) or each.nurse.reader == by
        if not (each.needs_reason or each.beside or is_left_out):
            nurses.append(each.nurse)
    version = vacancy.market.version
    occasion = f"call {vacancy.shift.pk} {vacancy.date} {version and version.pk}"
    rows = vacancy.period.open_shifts.ahead().filter(date=vacancy.date, shift_data__code=vacancy.shift.code)
    if row := rows.first():
        rows.filter(shared_at__gt=timezone.now()).update(shared_at=timezone.now())
        ask_each([(row, nurse) for nurse in nurses], by, occasion)
    else:
        notify((nurse.reader for nurse in nurses), "come_in", reverse("own-shifts"), occasion=occasion, vacancy=vacancy)
    return nurses


def taken_meanwhile() -> Refused:
    return Refused(_("Someone else has just covered this shift, so no one more is booked."))


@transaction.atomic
def book(vacancy: Vacancy, changes: Sequence[Change], by: Account, reason: str = "", seen: str = "") -> None:
    """Publishes changes that fill a vacancy that has not begun. Doing so again changes nothing.

    A reason lets them break this ward's rules, but never another ward's. Raises Refused or BreaksRules.
    """
    verdict = locked_verdict(vacancy.ward, changes)
    nurses = {nurse.code: nurse for nurse in vacancy.ward.nurses.filter(code__in=[each.staff for each in changes])}
    now = verdict.markets[0].now
    if all(is_made(change, now, nurses) for change in changes):
        return
    if not vacancy.gaps_among(gaps(now, vacancy.ward)):
        raise taken_meanwhile()
    if verdict.hindrance:
        raise Refused(verdict.hindrance)
    if not closes_a_gap(vacancy, verdict):
        raise Refused(_("That is no longer possible, because the roster has changed."))
    if verdict.obstacles:
        check_other_wards(verdict, nurses)
    breaches = [*verdict.obstacles, *verdict.overtime]
    check_accepted(breaches, verdict.words, reason, seen)
    publish(vacancy, replace(verdict, obstacles=(), overtime=breaches), nurses, by, reason)
    for staff in gaining_a_shift(changes):
        note(vacancy, nurses[staff], Call.Outcome.BOOKED, by)
    tell_heads(vacancy, own_times_after(vacancy.ward, changes)[0], list(nurses.values()), by)


def is_made(change: Change, now: Snapshot, nurses: dict[str, Nurse]) -> bool:
    if is_second_duty(change) and change.staff in nurses:
        return has_second_duty(nurses[change.staff], change.date, change.after)
    return now.has(change.staff, change.date) and now.cell(change.staff, change.date).state == change.after


def has_second_duty(nurse: Nurse, when: date, code: str) -> bool:
    return any(work.duty.is_extra and work.shift.code == code for work in who_works([nurse], when, when).worked)


def closes_a_gap(vacancy: Vacancy, verdict: BookingVerdict) -> bool:
    """Whether a verdict's changes leave the vacancy less short, and the whole roster too."""
    now, ward = verdict.markets[0].now, vacancy.ward
    before = gaps(now, ward)
    after = gaps(with_changes(now, verdict.changes), ward)
    pairs = ((before, after), (vacancy.gaps_among(before), vacancy.gaps_among(after)))
    return all(sum(gap.short for gap in new) < sum(gap.short for gap in old) for old, new in pairs)


def check_other_wards(verdict: BookingVerdict, nurses: dict[str, Nurse]) -> None:
    """Raises Refused if another ward objects. A verdict that has an obstacle of this ward's has not asked them."""
    (market,) = verdict.markets
    steps = steps_of(market.now, market.ward, verdict.changes, nurses)
    if objections := OtherWards(nurses.values(), {each.date for each in verdict.changes}).objections(steps):
        raise Refused(replace(verdict, obstacles=objections).refusal)


def publish(vacancy: Vacancy, verdict: BookingVerdict, nurses: dict[str, Nurse], by: Account, reason: str) -> None:
    """Publishes a booking; as the approval of the nurse's own offer, if they have made one."""
    first = nurses[verdict.changes[0].staff]
    if offer := open_already(first, option_key(list(verdict.changes))):
        publish_swap(Review(offer, verdict), by, reason)
    else:
        publish_booking(verdict, by, why_booked(vacancy, first), reason)


def why_booked(vacancy: Vacancy, nurse: Nurse) -> str:
    with vacancy.ward.in_own_language():
        return _("%(name)s covers %(shift)s") % {"name": nurse, "shift": vacancy.shift.name or vacancy.shift.code}


def gaining_a_shift(changes: Sequence[Change]) -> list[str]:
    """The staff ids of those for whom the changes are extra work, and not just a move."""
    gained = Counter(each.staff for each in changes if each.before == OFF or is_second_duty(each))
    return list(gained - Counter(each.staff for each in changes if each.after == OFF))


def tell_heads(vacancy: Vacancy, times: str, nurses: Sequence[Nurse], by: Account) -> None:
    """`times` are those of whoever takes the shift, if they are not its usual ones."""
    path = reverse("today", args=[vacancy.ward.pk])
    facts: dict[str, Any] = {"vacancy": vacancy, "shift": partial(vacancy.dated_shift.at, times), "nurses": nurses}
    notify(vacancy.ward.heads, "shift_covered", path, but=by, for_heads=True, by=by, **facts)
