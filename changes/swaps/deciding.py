"""Offering a swap, answering it and approving it."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.books import publish_booking
from changes.booking.market import Market
from changes.booking.offers import Option, option_key
from changes.booking.verdicts import BookingVerdict, judge
from changes.swaps.closing import Status, move_swap, tell, tell_of_new
from changes.swaps.options import SwapMarket
from core.storage import skipped_on_full_disk
from grid.wanted.warnings import about_wanted_days
from rosters.errors import Refused
from rosters.models import Swap, Version
from rosters.record.presence import own_times_after
from rosters.words import Words
from solver import InputError, check
from solver.problem.fields import OFF
from solver.problem.traits import Breaks
from solver.scoring.changes import Effect, applied
from solver.scoring.checker import Finding
from wards.locking import lock
from wards.models import Leave, Nurse, Period


def market_of(period: Period) -> SwapMarket:
    return SwapMarket(period.versions.latest("number"))


@transaction.atomic
def offer_swap(period: Period, nurse: Nurse, when: date, key: str) -> Swap:
    """Offers the option with this key. Offering it again, while it is open, gives the same swap. Raises Refused."""
    period.lock()
    if same := open_already(nurse, key):
        return same
    market = SwapMarket(period.versions.latest("number"), with_goals=False)
    option = next((each for each in market.options(nurse.code, when) if each.key == key), None)
    if not (option and judge(period.ward, option.changes, lambda _period: market).is_allowed):
        raise Refused(_("That is no longer possible, because the roster or another swap has changed it."))
    swap = new_swap(period, nurse, option, Words.of(market.now.case).shifts)
    tell_of_new(swap, nurse.account)
    return swap


def open_already(nurse: Nurse, key: str) -> Swap | None:
    """The open swap that the nurse has made of the option with this key."""
    return next((swap for swap in Swap.objects.open().filter(asker=nurse) if option_key(swap.changes) == key), None)


def new_swap(
    period: Period, nurse: Nurse, option: Option, shift_names: Mapping[str, str], open_shift_key: int | None = None
) -> Swap:
    return period.swaps.create(
        asker=nurse,
        colleague=period.ward.nurses.get(code=option.colleague) if option.colleague else None,
        changes_data=[change.as_data() for change in option.changes],
        shift_names=shift_names,
        own_times=own_times_after(period.ward, option.changes),
        open_shift_key=open_shift_key,
        starts_at=min(each.start for each in (option.dated_shift, option.in_return) if each),
        status=Status.OFFERED if option.colleague else Status.ACCEPTED,
    )


@dataclass(frozen=True)
class Review:
    """An open swap, judged again."""

    swap: Swap
    verdict: BookingVerdict

    @property
    def has_lapsed(self) -> bool:
        return self.swap.starts_at <= timezone.now() or bool(self.verdict.hindrance)

    @property
    def obstacles(self) -> Sequence[Finding]:
        return self.verdict.obstacles

    @property
    def new_breaches(self) -> Sequence[Finding]:
        """The breaches for which the head has to give a reason."""
        return self.verdict.overtime

    @property
    def fingerprint(self) -> str:
        """A digest of the new breaches. It goes with the form, so that the reason is for those that the head saw."""
        return hashlib.sha256(repr([each.message for each in self.new_breaches]).encode()).hexdigest()[:16]

    @cached_property
    def effect(self) -> Effect:
        """The swap's effect on the score of its first period."""
        market, changes = self.verdict.markets[0], self.swap.changes
        now = market.beside(changes)
        return Effect(market.now.score, check(now.case, applied(now.case, now.roster, market.within(changes))))

    @property
    def about_wanted_days(self) -> list[str]:
        markets, changes = self.verdict.markets, self.swap.changes
        return [line for each in markets for line in about_wanted_days(each.now.case, each.within(changes))]

    def obstacles_for(self, nurse: Nurse) -> list[str]:
        """The obstacles in words for one of the swap's nurses, who may not learn a colleague's hours or limits."""
        case = self.verdict.markets[0].now.case
        words, private = Words.of(case), {rule.name for rule in case.rules if rule.traits.reveals_colleagues}
        sentences = []
        for finding in self.obstacles:
            if finding.breaks is Breaks.COVER:
                sentences.append(_("A shift would not have the cover that it needs."))
            elif finding.rule in private or not finding.staff:
                sentences.append(_("It would break one of the ward's rules."))
            elif finding.staff == nurse.code:
                sentences.append(words.breach(finding))
            else:
                sentences.append(_("It would break a rule for %(name)s.") % {"name": words.person(finding.staff)})
        return list(dict.fromkeys(sentences))


def leave_asked_for(nurse: Nurse, dates: Collection[date]) -> list[Leave]:
    """The nurse's requests for leave on any of these days that still wait, in whichever ward they asked."""
    return [leave for leave in nurse.leave.waiting() if any(map(leave.falls_on, dates))]


def leave_in_the_way(swap: Swap) -> list[tuple[Nurse, Leave]]:
    """The waiting requests for leave on days on which the swap gives someone a shift."""
    found = []
    for nurse in swap.nurses:
        dates = [each.date for each in swap.changes if each.staff == nurse.code and each.after != OFF]
        found += [(nurse, leave) for leave in leave_asked_for(nurse, dates)]
    return found


def review_of(swap: Swap, market: Callable[[Period], Market] = market_of) -> Review:
    return Review(swap, judge(swap.period.ward, swap.changes, market))


def review(swap: Swap) -> Review | None:
    """Judges an open swap again, and lets it lapse if a shift has changed or begun. None unless it stays open."""
    if not swap.is_open:
        return None
    found = review_of(swap)
    if found.has_lapsed:
        with skipped_on_full_disk():
            move_swap(swap, Status.LAPSED, None)
        return None
    return found


def blocked(swaps: Iterable[Swap]) -> list[Swap]:
    """The swaps, among these open ones, that cannot be approved as things stand."""
    market, found = cache(market_of), []
    for swap in swaps:
        with suppress(InputError):  # the swap's own page says what is wrong with the ward's set-up
            checked = review_of(swap, market)
            if checked.has_lapsed or checked.obstacles:
                found.append(swap)
    return found


def answer(swap: Swap, status: Status, by: Account) -> None:
    """Accepts, declines, refuses or withdraws a swap. Doing the same again changes nothing. Raises Refused."""
    if status == Status.ACCEPTED:
        accept(swap, by)
    elif not (swap.was_made(status, by) or move_swap(swap, status, by)):
        raise overtaken(swap)


def accept(swap: Swap, by: Account) -> None:
    """Records a colleague's yes, which is refused while the head could not approve the swap."""
    checked = review(swap)
    if not (nurse := next((each for each in swap.nurses[1:] if each.account_id == by.pk), None)):
        raise overtaken(swap)
    if swap.has_agreed(nurse) and (checked or swap.status == Status.APPROVED):
        return
    if not (checked and nurse in swap.awaited):
        raise overtaken(swap)
    if reasons := checked.obstacles_for(nurse):
        raise Refused(_("This swap cannot be approved now, so it is not accepted. %(why)s") % {"why": reasons[0]})
    was = copy(swap)
    swap.agreed = [*swap.agreed, nurse.pk]
    if not swap.awaited:
        swap.status, swap.decided_by = Status.ACCEPTED, by
    swap.save(update_fields=["agreed", "status", "decided_by"])
    tell(swap, by, was)


def approve(swap: Swap, by: Account | None, reason: str = "", seen: str | None = None) -> Version:
    """Publishes a swap as the next version. `seen` is the fingerprint of the review that was shown. Raises Refused."""
    with transaction.atomic():
        lock([swap.period.ward_id], [nurse.person_id for nurse in swap.nurses])
        swap.refresh_from_db(fields=["status"])
        if (checked := review(swap)) and swap.awaits_head:
            if checked.obstacles:
                broken = checked.verdict.words.breach(checked.obstacles[0])
                raise Refused(_("This swap would now break a hard rule. %(breach)s") % {"breach": broken})
            if checked.new_breaches and seen not in (None, checked.fingerprint):
                raise Refused(_("This changed while you were looking, and is not published. Please look again."))
            return publish_swap(checked, by, reason)
    raise overtaken(swap)  # outside the transaction, so that a lapse is kept


def publish_swap(checked: Review, by: Account | None, reason: str = "") -> Version:
    """Approves and publishes a swap that was reviewed under the locks of its ward and its people. Raises Refused."""
    swap = checked.swap
    if not move_swap(swap, Status.APPROVED, by):
        raise overtaken(swap)
    with swap.period.ward.in_own_language():
        why = str(swap)
    swap.version = version = publish_booking(checked.verdict, by, why, reason, are_told=True)[0]
    swap.save(update_fields=["version"])
    return version


def overtaken(swap: Swap) -> Refused:
    """The refusal of a step that comes too late or too soon. It says what has become of the swap."""
    swap.refresh_from_db(fields=["status", "agreed", "decided_by"])
    why = _("That cannot be done now. The swap is: %(status)s.") % {"status": swap.standing}
    if swap.status == Status.APPROVED:
        why += " " + _("The roster has changed, so only the head of ward can undo it.")
    return Refused(why)
