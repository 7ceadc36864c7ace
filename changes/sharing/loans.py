"""Lending a nurse to another ward. Both rosters change in one step, so both wards are locked."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.books import is_booked_beside, locked_verdict, publish_booking, release, release_duty
from core.dates import day_name
from core.watching import changed
from notices.telling import notify
from rosters.dated_shifts import DatedShift
from rosters.errors import Refused
from rosters.record.reading import who_works
from rosters.states import second_duty
from solver.problem.fields import OFF
from solver.problem.shifts import Shift as CaseShift
from solver.scoring.changes import Change
from wards.deciders import heads_and
from wards.locking import lock
from wards.models import Leave, Loan, Nurse, Shift, Ward
from wards.people.memberships import clear

Status = Loan.Status


def tell(loan: Loan, by: Account | None, was: Loan | None = None) -> None:
    """Tells both wards of a loan, and its nurse once it has been accepted. `was` is the loan before this step."""
    hosts, offered_by = loan.ward.heads, was.decided_by if was else None
    lenders = [each for each in heads_and(loan.nurse.ward, offered_by) if each not in hosts]
    for ward, heads in ((loan.ward, hosts), (loan.nurse.ward, lenders)):
        path = reverse("loans", args=[ward.pk])
        back = shifts_to_give_back(loan) if ward != loan.ward else []
        notify(heads, "loan_moved", path, but=by, for_heads=True, loan=loan, was=was, back=back)
    if loan.guest_id:
        path = reverse("my-shifts", args=[loan.nurse.ward_id])
        notify([loan.nurse.account], "loan_moved", path, but=by, loan=loan, was=was)


def offer(loan: Loan, by: Account) -> None:
    """Stores a new loan. Offering the same again, while it waits, changes nothing."""
    if not loan.nurse.loans.offered_like(loan).exists():
        loan.decided_by = by
        loan.save()
        tell(loan, by)


def move(loan: Loan, status: Status, by: Account | None) -> None:
    was = Loan.objects.get(pk=loan.pk)
    loan.status, loan.decided_by = status, by
    loan.save()
    tell(loan, by, was)


def lapse_unanswered() -> None:
    """Ends the offers that can no longer be accepted, because their first day is past."""
    offers = Loan.objects.filter(status=Status.OFFERED)
    for loan in offers.select_related("ward"):
        if loan.first_day < loan.ward.today:
            with transaction.atomic():
                lock([loan.ward_id, loan.nurse.ward_id])
                if offers.filter(pk=loan.pk).exists():
                    move(loan, Status.LAPSED, None)


@receiver(changed, sender=Leave)
def lapse_for_leave(pairs: list[tuple[Leave | None, Leave | None]], **_signal: object) -> None:
    for _before, leave in pairs:
        if leave and leave.status == Leave.Status.APPROVED:
            lapse_if_away(leave.nurse)


@receiver(changed, sender=Nurse)
def lapse_for_last_day(pairs: list[tuple[Nurse | None, Nurse | None]], **_signal: object) -> None:
    for before, nurse in pairs:
        if before and nurse and (before.joins_on, before.leaves_on) != (nurse.joins_on, nurse.leaves_on):
            lapse_if_away(nurse)


def lapse_if_away(nurse: Nurse) -> None:
    """Ends the offers to lend this person for days on none of which they could work."""
    for loan in Loan.objects.filter(nurse__person=nurse.person_id, status=Status.OFFERED):
        away = who_works([loan.nurse], loan.first_day, loan.last_day).days_away(loan.nurse)
        if all(when in away or not loan.nurse.is_employed(when) for when in loan.dates):
            move(loan, Status.LAPSED, None)


def work_in_the_way(nurse: Nurse, ward: Ward, first: date, last: date) -> str:
    """A refusal, if the nurse works in a third ward or is lent already on one of these days. Otherwise empty.

    A loan for one shift may lie beside other work, and is judged when its shift is chosen.
    """
    third = [membership for membership in nurse.other_memberships if membership.ward_id != ward.pk]
    dates = [work.date for work in who_works(third, first, last).worked] if first < last else []
    loans = Loan.objects.accepted().touching(first, last).filter(nurse__person=nurse.person_id)
    dates += [max(first, loan.first_day) for loan in loans]
    if not dates:
        return ""
    return _("%(name)s is on another ward on %(day)s.") % {"name": nurse, "day": day_name(min(dates))}


def lock_both(loan: Loan) -> None:
    lock([loan.ward_id, loan.nurse.ward_id], [loan.nurse.person_id])
    loan.refresh_from_db(fields=["status", "last_day", "given_up"])


def check_status(loan: Loan, *allowed: Status) -> None:
    if loan.status not in allowed:
        raise Refused(_("That cannot be done now. The loan is: %(status)s.") % {"status": loan.get_status_display()})


def decline(loan: Loan, by: Account) -> None:
    check_status(loan, Status.OFFERED)
    move(loan, Status.DECLINED, by)


@transaction.atomic
def accept(loan: Loan, by: Account, groups: list[str], shift: Shift | None, reason: str = "") -> None:
    """Accepts a loan, and takes the nurse off their own shifts then, unless they keep them. Raises Refused.

    A one-day loan has a `shift`. It is a second duty if the nurse still has other work that day, and a
    `reason` then lets that day be a long one.
    """
    lock_both(loan)
    check_status(loan, Status.OFFERED)
    if loan.first_day < loan.ward.today:
        raise Refused(_("Its first day is past. Ask for a new loan."))
    person = loan.nurse.person
    if person.memberships.own().filter(ward=loan.ward).exclude(leaves_on__lt=loan.first_day).exists():
        raise Refused(_("%(name)s is on the staff of %(ward)s already.") % {"name": loan.nurse, "ward": loan.ward})
    if in_the_way := work_in_the_way(loan.nurse, loan.ward, loan.first_day, loan.last_day):
        raise Refused(in_the_way)
    if shift and not loan.ward.periods.filter(start__lte=loan.first_day, end__gte=loan.first_day).exists():
        raise Refused(_("Open the period that has this day first."))
    with loan.nurse.ward.in_own_language():
        why = _("%(name)s is lent to %(ward)s") % {"name": loan.nurse, "ward": loan.ward}
    given_up = [] if loan.keeps_shift else release(loan.nurse, loan.dates, by, why, why)
    loan.given_up = {str(work.date): work.duty.shift_id for work in given_up if not work.duty.is_added}
    loan.guest, loan.shift = clear(person, loan.ward, groups, until=loan.last_day), shift
    if shift:  # in a period that is not published, this only checks it: the loan itself puts them on the shift
        book_guest(loan.ward, taking(loan.guest, loan.first_day, shift), by, why, reason)
    move(loan, Status.ACCEPTED, by)


def book_guest(host: Ward, change: Change, by: Account, why: str, reason: str) -> None:
    """Books a loan's one shift. A reason excuses a long day, and no rule of either ward. Raises Refused."""
    verdict = locked_verdict(host, [change], is_lent=True)
    if not ((second := verdict.second_duty) and second.long_day):
        publish_booking(verdict, by, why)
        return
    others = [each for each in verdict.obstacles if each not in second.long_day]
    others = others or second.wards.objections([second.step], is_lent=True)
    if not (others or reason):
        said = _("%(breach)s. To accept it all the same, give a reason.")
        raise Refused(said % {"breach": verdict.words.breach(second.long_day[0])})
    publish_booking(replace(verdict, obstacles=others, overtime=second.long_day), by, why, reason)


def taking(guest: Nurse, when: date, shift: Shift) -> Change:
    if who_works(guest.person.memberships.select_related("ward"), when, when).worked:
        return second_duty(guest.code, when, shift.code)
    return Change(guest.code, when, OFF, shift.code)


@transaction.atomic
def call_off(loan: Loan, by: Account) -> None:
    """Ends a loan, and takes the nurse off the host ward's shifts that have not begun. Raises Refused."""
    lock_both(loan)
    check_status(loan, Status.OFFERED, Status.ACCEPTED)
    if not (guest := loan.guest):
        move(loan, Status.ENDED, by)
        return
    begun = [work.date for work in who_works([guest], loan.first_day, loan.last_day).worked if work.has_begun]
    left = [when for when in loan.dates if when >= loan.ward.today and when > max(begun, default=date.min)]
    if not left:
        raise Refused(_("This loan is over."))
    is_cut_short = left[0] > loan.first_day
    if is_cut_short:
        loan.last_day = left[0] - timedelta(1)
    move(loan, Status.ACCEPTED if is_cut_short else Status.ENDED, by)
    with loan.ward.in_own_language():
        why = _("The loan of %(name)s is called off") % {"name": loan.nurse}
    for work in filter(is_booked_beside, who_works([guest], left[0], left[-1]).worked):
        release_duty(work, by, why)
    release(guest, left, by, why, why)
    end_clearance_with_loans(guest, left[-1])


def end_clearance_with_loans(guest: Nurse, planned: date) -> None:
    """If a guest's clearance was to end on `planned`, ends it with their last accepted loan, or else yesterday."""
    if guest.leaves_on == planned:
        last = guest.stays.accepted().aggregate(last=Max("last_day"))["last"]
        guest.leaves_on = last or guest.ward.today - timedelta(1)
        guest.save(update_fields=["leaves_on"])


def shifts_to_give_back(loan: Loan) -> list[DatedShift]:
    """The shifts that the nurse gave up on their own ward for days that are called off, and on which they are free."""
    nurse = loan.nurse
    last = loan.last_day if loan.status == Status.ACCEPTED else date.min
    given_up = {when: key for day, key in loan.given_up.items() if (when := date.fromisoformat(day)) > last}
    if not given_up or max(given_up) < nurse.ward.today:
        return []
    record = who_works([nurse, *nurse.other_memberships], min(given_up), max(given_up))
    taken = {work.date for work in record.worked if work.nurse != loan.guest} | record.days_away(nurse).keys()
    for other in nurse.loans.accepted().touching(min(given_up), max(given_up)):
        taken.update(other.dates)
    shifts, found = nurse.ward.shifts.in_bulk(), []
    for when, key in sorted(given_up.items()):
        if key in shifts and when not in taken and nurse.is_employed(when):
            found.append(DatedShift(when, CaseShift(**shifts[key].on(when).as_data()), nurse.ward.on(when).zone))
    return [each for each in found if not each.has_begun]


@transaction.atomic
def give_shifts_back(loan: Loan, by: Account) -> list[DatedShift]:
    """Gives back, in one version, the loan's shifts that the rules still allow. Returns the others. Raises Refused."""
    lock_both(loan)
    ward, shifts = loan.nurse.ward, shifts_to_give_back(loan)
    if not shifts:
        raise Refused(_("There is no shift to give back."))
    changes = {each: Change(loan.nurse.code, each.date, OFF, each.shift.code) for each in shifts}
    verdict = locked_verdict(ward, list(changes.values()))
    if not verdict.is_allowed:
        for change in changes.values():
            kept: Sequence[Change] = verdict.changes if verdict.is_allowed else []
            tried = locked_verdict(ward, [*kept, change])
            verdict = tried if tried.is_allowed else verdict
    with ward.in_own_language():
        why = _("The loan of %(name)s is called off") % {"name": loan.nurse}
    publish_booking(verdict, by, why, why)
    return [each for each, change in changes.items() if change not in verdict.changes]
