"""Finding the bookings that a draft would undo, and the swaps that a later version has undone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from django.utils.translation import gettext as _

from planning.drafts.gaps import gaps
from publishing.versions import Proposal
from rosters.models import Swap, Version
from rosters.record.reading import who_works
from rosters.record.standing import as_it_stands
from rosters.states import duty_added, is_second_duty, shifts_in
from rosters.words import Words
from solver.problem.fields import LEAVE, OFF
from solver.scoring.changes import Change
from wards.models import Loan, Nurse, Period


def bookings_undone_by(proposal: Proposal, period: Period) -> list[str]:
    """A warning for each cell that a proposal would take from a swap, a volunteer, a loan, the bank or an agency.

    It also warns of each open shift that the proposal would fill, though a volunteer has taken that meanwhile.
    """
    now = proposal.snapshot
    changes = [each for each in proposal.changes if each.after != LEAVE]
    if not changes:
        return []
    swaps = Swap.objects.filter(period__ward=period.ward, status=Swap.Status.APPROVED, version__isnull=False)
    near = swaps.filter(period__end__gte=period.start - (period.end - period.start), period__start__lte=period.end)
    made_by: dict[tuple[str, date, str], Swap] = {}
    for swap in near.with_people().order_by("version"):
        made_by |= {(each.staff, each.date, each.after): swap for each in swap.changes}
    guests = {each.code: each for each in period.ward.nurses.guests()}
    loans = list(period.ward.loans_in.accepted().touching(period.start, period.end).exclude(shift=None))
    words, found = Words.of(now.case, period.ward), []
    for change in changes:
        booking = made_by.get((change.staff, change.date, change.before)) or guest_booking(change, guests, loans)
        if booking:
            facts = {"booking": booking, "change": words.change(change)}
            found.append(_("This changes what was agreed in “%(booking)s”. %(change)s") % facts)
    for change, swap in filled_twice(proposal, made_by.values()):
        facts = {"booking": swap, "change": words.change(change)}
        found.append(_("This shift has been filled already, by “%(booking)s”. %(change)s") % facts)
    return found


def filled_twice(proposal: Proposal, swaps: Iterable[Swap]) -> Iterator[tuple[Change, Swap]]:
    """Each change that adds someone to a shift which a volunteer has filled, with the volunteer's booking."""
    taken = {(swap.changes[0].date, duty_added(swap.changes[0])): swap for swap in swaps if not swap.colleague_id}
    given_up = {(each.date, each.before) for each in proposal.changes if each.after != LEAVE}
    gained = {each: (each.date, duty_added(each) or each.after) for each in proposal.changes}
    added = {each: key for each, key in gained.items() if key in taken.keys() - given_up}
    if added and (latest := proposal.latest):
        still_open = gaps(as_it_stands(latest), latest.period.ward)
        short = {(each.date, each.shift.code) for gap in still_open for each in gap.dated_shifts}
        yield from ((each, taken[key]) for each, key in added.items() if key not in short)


def guest_booking(change: Change, guests: dict[str, Nurse], loans: Sequence[Loan]) -> object:
    """The agency or loan that gave a guest this shift. None if the head gave it out, during a loan for a span."""
    if not (guest := guests.get(change.staff)) or change.before in (OFF, LEAVE):
        return None
    if guest.source == Nurse.Source.AGENCY:
        return _("Filled by %(agency)s") % {"agency": guest}
    return next((loan for loan in loans if (loan.guest_id, loan.first_day) == (guest.pk, change.date)), None)


def mark_those_undone(swaps: Sequence[Swap]) -> None:
    """Sets `is_undone` on each approved swap of which a later version has changed a cell. An absence changes none."""
    approved = [swap for swap in swaps if swap.status == Swap.Status.APPROVED and swap.version_id]
    if not approved:
        return
    dates = [change.date for swap in approved for change in swap.changes]
    record = who_works({nurse for swap in approved for nurse in swap.nurses}, min(dates), max(dates))
    shifts = defaultdict(set)
    for work in record.duties:
        shifts[work.nurse.code, work.date, work.duty.is_extra].add(work.duty.shift_id)
    ids = dict(Version.objects.filter(pk__in=[swap.version_id for swap in approved]).values_list("pk", "shift_ids"))
    for swap in approved:
        own = ids[swap.version_id or 0]
        swap.is_undone = False
        for change in swap.changes:
            agreed = {own[code] for code in shifts_in(change.after, own)}
            now = shifts[change.staff, change.date, is_second_duty(change)]
            swap.is_undone |= not agreed <= now if swap.is_for_open_shift else agreed != now
