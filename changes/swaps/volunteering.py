"""Taking an open shift, and giving one back."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.books import is_booked_beside, is_cell, locked_verdict, release_duty
from changes.booking.offers import Exchange, Offer, Option, dated_shift_of, offers_to, option_key
from changes.booking.verdicts import BookingVerdict
from changes.swaps.closing import tell_heads
from changes.swaps.deciding import Review, leave_in_the_way, new_swap, open_already, publish_swap
from changes.swaps.open_shifts import list_open_shifts
from notices.telling import notify
from planning.drafts.gaps import gaps
from rosters.errors import Refused
from rosters.models import OpenShift, Swap
from rosters.record.reading import who_works
from rosters.record.work import Work
from rosters.states import duty_added
from solver.scoring.changes import Change
from wards.locking import lock
from wards.models import Nurse, Period


@transaction.atomic
def volunteer(period: Period, nurse: Nurse, key: str) -> Swap:
    """Offers to take the open shift whose option has this key. Doing so again gives the same offer. Raises Refused."""
    period.lock()
    for swap in standing_offers(period.swaps.filter(asker=nurse)):
        if option_key(swap.changes) == key:
            return swap
    list_open_shifts(period.versions.latest("number"))
    exchange = Exchange(period.open_shifts.ahead(), [nurse])
    for open_shift in exchange.open_shifts:
        if (change := exchange.change_for(nurse, open_shift)) and option_key([change]) == key:
            return take_one(open_shift, nurse, change)
    raise gone()


@transaction.atomic
def take_open_shift(memberships: Sequence[Nurse], key: int) -> Swap:
    """Takes the open shift with id `key` for one of a person's memberships. Of two at once, the second is refused.

    Taking it again gives the same offer. Raises Refused.
    """
    rows = OpenShift.objects.ahead().filter(pk=key)
    ward, when = rows.values_list("period__ward", "date").first() or (None, None)
    membership = next((each for each in memberships if each.ward_id == ward and when and each.is_employed(when)), None)
    lock([membership.ward_id if membership else None])
    if same := standing_offers(Swap.objects.filter(asker__in=memberships, open_shift_key=key)):
        return same[0]
    if not membership:
        raise gone()
    return take_one(next((each for each in rows if each.is_shared or not membership.is_guest), None), membership)


def standing_offers(swaps: QuerySet[Swap]) -> list[Swap]:
    """The volunteers' offers among these that still wait, or whose shift the volunteer has."""
    found = []
    for swap in swaps.filter(colleague=None, starts_at__gt=timezone.now()):
        if swap.is_open or (swap.status == Swap.Status.APPROVED and is_rostered(swap)):
            found.append(swap)
    return found


def is_rostered(swap: Swap) -> bool:
    when, code = swap.changes[0].date, duty_added(swap.changes[0])
    return any(work.shift.code == code for work in who_works([swap.asker], when, when).worked)


def gone() -> Refused:
    return Refused(_("That shift is no longer possible: it has just been taken, or the roster has changed."))


def take(offer: Offer) -> Swap:
    return take_one(offer.open_shift, offer.membership, offer.option.changes[0])


@transaction.atomic
def take_one(open_shift: OpenShift | None, membership: Nurse, change: Change | None = None) -> Swap:
    """Volunteers for an open shift, and publishes that at once unless the head must decide.

    The head decides if the ward confirms volunteers, if it is overtime or a second duty, or if the nurse has asked for
    leave that day. `change` is how they take it, if the caller knows.
    """
    if not (
        open_shift and (change := change or Exchange([open_shift], [membership]).change_for(membership, open_shift))
    ):
        raise gone()
    period, by = open_shift.period, membership.reader
    option = Option([change], dated_shift_of(open_shift))
    verdict = locked_verdict(period.ward, option.changes)
    if same := open_already(membership, option.key):
        return same
    if not (verdict.is_allowed and fills_a_gap(verdict)):
        raise gone()
    names = {state: name for state, name in verdict.words.shifts.items() if state in (change.before, change.after)}
    swap = new_swap(period, membership, option, names, open_shift.pk)
    if not (period.ward.confirms_volunteers or leave_in_the_way(swap) or verdict.overtime or verdict.second_duty):
        publish_swap(Review(swap, verdict), by)
    tell_heads(swap, by)
    return swap


def fills_a_gap(verdict: BookingVerdict) -> bool:
    (change,), (market,) = verdict.changes, verdict.markets
    for gap in gaps(market.now, market.ward):
        wanted = {(each.date, each.shift.code) for each in gap.dated_shifts}
        if change.staff in gap.people and (change.date, duty_added(change)) in wanted:
            return True
    return False


def openings_for(memberships: Sequence[Nurse]) -> list[tuple[Offer, bool]]:
    """The `offers_to` one person's memberships, but for those that they have volunteered for already."""
    return not_yet_asked_for(offers_to(memberships), memberships)


def not_yet_asked_for(offers: Sequence[tuple[Offer, bool]], memberships: Sequence[Nurse]) -> list[tuple[Offer, bool]]:
    waiting = Swap.objects.open().for_open_shifts().filter(asker__in=memberships) if offers else ()
    asked = {(swap.asker_id, option_key(swap.changes)) for swap in waiting}
    return [(offer, is_free) for offer, is_free in offers if (offer.membership.pk, offer.option.key) not in asked]


def bank_shifts(memberships: Sequence[Nurse]) -> list[Work]:
    """The shifts that one person has taken from the bank, and that have not begun."""
    if not (bank := [membership for membership in memberships if membership.source == Nurse.Source.BANK]):
        return []
    worked = who_works(bank, bank[0].ward.today - timedelta(1)).worked
    return [work for work in worked if (is_cell(work) and not work.has_begun) or is_booked_beside(work)]


@transaction.atomic
def give_back(memberships: Sequence[Nurse], duty: int, by: Account) -> Work:
    """Opens a person's bank shift again, by the id of its `duty`, and tells the heads. Raises Refused."""
    lock([work.nurse.ward_id for work in bank_shifts(memberships) if work.duty.pk == duty], [memberships[0].person_id])
    if not (work := next((each for each in bank_shifts(memberships) if each.duty.pk == duty), None)):
        raise Refused(_("That shift has begun, or is no longer yours."))
    ward = work.nurse.ward
    with ward.in_own_language():
        why = _("%(name)s gives a shift back") % {"name": work.nurse}
    release_duty(work, by, why)
    path = reverse("period", args=[ward.pk, work.duty.period_id])
    notify(ward.heads, "shift_given_back", path, but=by, for_heads=True, work=work)
    return work
