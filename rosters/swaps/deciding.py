"""Offering a swap, answering it and approving it."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from rosters.errors import Refused
from rosters.inputs.others import Prospects
from rosters.models import OpenShift, Swap, Version
from rosters.publishing.versions import Proposal, publish
from rosters.snapshots import Cell, Snapshot
from rosters.swaps.closing import Status, move_swap, still_fits, tell
from rosters.swaps.exchange import Exchange, duty_of
from rosters.swaps.joint import beside
from rosters.swaps.options import Option, SwapMarket, is_overtime
from rosters.words import Words
from solver import InputError
from solver.problem.fields import LEAVE
from solver.scoring.changes import Effect
from solver.scoring.checker import Finding, beyond
from wards.models import Nurse, Period


def market_of(period: Period) -> SwapMarket:
    return SwapMarket(period.versions.latest("number"))


@transaction.atomic
def offer_swap(period: Period, nurse: Nurse, when: date, key: str) -> Swap:
    """Raises Refused."""
    period.lock()
    market = market_of(period)
    return open_swap(market, nurse, market.swaps(nurse.code, when), key)


def open_swap(market: SwapMarket, nurse: Nurse, options: Iterable[Option], key: str) -> Swap:
    if not (option := next((option for option in options if option.key == key), None)):
        raise Refused(_("That is no longer possible, because the roster or another swap has changed it."))
    swap = new_swap(market.period, nurse, option, Words.of(market.now.case).shifts)
    tell(swap, nurse.account)
    return swap


def new_swap(period: Period, nurse: Nurse, option: Option, shift_names: Mapping[str, str]) -> Swap:
    return period.swaps.create(
        asker=nurse,
        colleague=period.ward.nurses.get(code=option.colleague) if option.colleague else None,
        changes_data=[change.as_data() for change in option.changes],
        shift_names=shift_names,
        starts_at=min(each.start for each in (option.duty, option.in_return) if each),
        status=Status.OFFERED if option.colleague else Status.ACCEPTED,
    )


@dataclass(frozen=True)
class Review:
    """An open swap, checked again against the current version and today's rules."""

    swap: Swap
    market: SwapMarket
    later: SwapMarket | None = None
    """Of the next period, if the swap reaches into it."""

    @property
    def markets(self) -> list[SwapMarket]:
        return [self.market, self.later] if self.later else [self.market]

    @property
    def has_lapsed(self) -> bool:
        return self.swap.starts_at <= timezone.now() or not all(
            still_fits(self.swap, each.now) for each in self.markets
        )

    @cached_property
    def effect(self) -> Effect:
        return (
            self.market.trial.effect(self.swap.changes)
            if not self.later
            else Effect(self.market.now.score, self.proposal.snapshot.score)
        )

    def proposal_in(self, market: SwapMarket) -> Proposal:
        own = (each for each in self.swap.changes if market.period.start <= each.date <= market.period.end)
        cells = {(change.staff, change.date): Cell(change.after, False) for change in own}
        return Proposal(beside(market, self.swap.changes).with_cells(cells), market.version)

    @cached_property
    def obstacles(self) -> list[Finding]:
        is_strict = self.swap.colleague_id or self.swap.asker.is_guest
        later = (
            beyond(self.proposal_in(self.later).snapshot.score.hard, self.later.now.score.hard) if self.later else []
        )
        own = [each for each in (*self.effect.breaches, *later) if is_strict or not is_overtime(each)]
        return own or self.from_other_wards()

    def from_other_wards(self) -> list[Finding]:
        """An extra shift must fit a volunteer's other wards too. This head learns no more than that it does not."""
        swap, change = self.swap, self.swap.changes[0]
        if swap.colleague_id or not swap.asker.person_id:
            return []
        shift = self.market.now.case.shift[change.after].on(change.date).but(earlier=())
        exchange = Exchange([OpenShift(period=swap.period, date=change.date, shift_data=shift.as_data())], [swap.asker])
        ward = exchange.objecting(swap.asker, [(swap.asker, duty_of(exchange.open_shifts[0]))], but=self.market.ward)
        rule = _("A rule of %(ward)s") % {"ward": ward}
        return [Finding(rule, "", change.staff, (change.date,), 1, _("it does not fit"))] if ward else []

    @cached_property
    def new_breaches(self) -> list[Finding]:
        """What the head would have to give a reason for, in either period."""
        return [*self.proposal.new_breaches, *(self.proposal_in(self.later).new_breaches if self.later else ())]

    @cached_property
    def proposal(self) -> Proposal:
        if self.swap.asker.is_guest:
            return with_guest(
                self.market.version, self.swap.asker, self.swap.changes[0].date, self.swap.changes[0].after
            )
        return self.proposal_in(self.market)


def with_guest(version: Version, guest: Nurse, when: date, code: str) -> Proposal:
    """Raises Refused."""
    now = SwapMarket(version, Prospects({guest.pk: {when: code}})).now
    check_free(now, guest, when)
    return Proposal(now.with_cells({(guest.code, when): Cell(code, True)}), version)


def check_free(now: Snapshot, guest: Nurse, when: date) -> None:
    if now.cell(guest.code, when).state == LEAVE or when in now.case.person[guest.code].elsewhere:
        raise Refused(_("%(name)s is on leave or on another ward that day.") % {"name": guest})


def review_of(swap: Swap, market: Callable[[Period], SwapMarket] = market_of) -> Review:
    if not swap.asker.is_guest:
        later = swap.period.next if max(each.date for each in swap.changes) > swap.period.end else None
        return Review(swap, market(swap.period), market(later) if later else None)
    prospects = Prospects({swap.asker_id: {swap.changes[0].date: ""}})
    return Review(swap, SwapMarket(swap.period.versions.latest("number"), prospects))


def review(swap: Swap) -> Review | None:
    """None if it is not open. One whose shift has changed or begun lapses here."""
    if not swap.is_open:
        return None
    found = review_of(swap)
    if found.has_lapsed:
        move_swap(swap, Status.LAPSED, None)
        return None
    return found


def blocked(swaps: Iterable[Swap]) -> list[Swap]:
    """Those of the open ones that cannot be approved as things stand."""
    market, found = cache(market_of), []
    for swap in swaps:
        with suppress(InputError):  # the swap's own page says what is wrong with the ward's set-up
            if (checked := review_of(swap, market)).has_lapsed or checked.obstacles:
                found.append(swap)
    return found


def answer(swap: Swap, status: Status, by: Account) -> None:
    """Any step but approval. Raises Refused."""
    is_possible = review(swap) and (status != Status.ACCEPTED or swap.status == Status.OFFERED)
    if is_possible and status == Status.ACCEPTED and len(swap.awaited) > 1:  # the first of two colleagues
        swap.agreed = [nurse.pk for nurse in swap.awaited if nurse.account_id == by.pk]
        swap.save(update_fields=["agreed"])
        if swap.awaits_head:
            tell(swap, by)
        return
    if not (is_possible and move_swap(swap, status, by)):
        raise overtaken(swap)


def approve(swap: Swap, by: Account | None, reason: str = "", seen: str | None = None) -> Version:
    """Publishes it as the next version. Raises Refused."""
    with transaction.atomic():
        swap.period.lock()
        swap.refresh_from_db(fields=["status"])
        if (checked := review(swap)) and swap.awaits_head:
            if checked.obstacles:
                broken = Words.of(checked.market.now.case).breach(checked.obstacles[0])
                raise Refused(_("This swap would now break a hard rule. %(breach)s") % {"breach": broken})
            if checked.proposal.new_breaches and seen not in (None, checked.proposal.fingerprint):
                raise Refused(_("This changed while you were looking, and is not published. Please look again."))
            if move_swap(swap, Status.APPROVED, by):
                told = {(change.staff, change.date) for change in swap.changes}
                with swap.period.ward.in_own_language():
                    why = str(swap)
                swap.version = publish(
                    swap.period, checked.proposal, by, why, reason, told=told, goes_on=bool(checked.later)
                )
                if checked.later:  # read again, since its history and balances have just changed
                    period = checked.later.period
                    publish(period, checked.proposal_in(market_of(period)), by, why, reason, told=told)
                swap.save(update_fields=["version"])
                return swap.version
    raise overtaken(swap)  # outside the transaction, so that a lapse is kept


def overtaken(swap: Swap) -> Refused:
    swap.refresh_from_db(fields=["status"])
    return Refused(_("That cannot be done now. The swap is: %(status)s.") % {"status": swap.get_status_display()})
