"""What a nurse has asked for or agreed to, and is still waiting to hear about."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from changes.booking.offers import Offer, offers_to, option_key
from changes.swaps.deciding import blocked
from rosters.models import Swap
from wards.models import Leave, Nurse, Ward


@dataclass(frozen=True)
class Wait:
    title: str
    lines: list[str]
    standing: str
    dates: list[date]
    ward: Ward
    address: str
    """The address of the request's page. Empty for a guest, who cannot open the ward's pages."""
    is_blocked: bool = False
    offer: Swap | None = None
    """The volunteer's offer, if it is one. It can be withdrawn from the list."""


def waits_of(memberships: Sequence[Nurse], offers: Sequence[tuple[Offer, bool]] | None = None) -> list[Wait]:
    """All that one person waits for, by date. `offers` are the `offers_to` their memberships, if those are at hand."""
    return sorted([*swap_waits(memberships, offers), *leave_waits(memberships)], key=lambda wait: min(wait.dates))


def swap_waits(memberships: Sequence[Nurse], offers: Sequence[tuple[Offer, bool]] | None) -> list[Wait]:
    """The open swaps and offers of one person, but for those that wait for their own answer."""
    swaps = Swap.objects.open().among(memberships).filter(starts_at__gt=timezone.now()).with_people()
    theirs = [swap for swap in swaps if not any(membership in swap.awaited for membership in memberships)]
    stuck, waits = blocked(swap for swap in theirs if not swap.is_for_open_shift), []
    if volunteered := [swap for swap in theirs if swap.is_for_open_shift]:
        stuck += not_on_offer(volunteered, offers_to(memberships) if offers is None else offers)
    for swap in theirs:
        membership = next(each for each in memberships if each in swap.nurses)
        wait = Wait(
            title=str(swap) if swap.colleague else _("An open shift"),
            lines=swap.lines_of(membership),
            standing=swap.standing,
            dates=swap.dates_of(membership),
            ward=membership.ward,
            address="" if membership.is_guest else swap.get_absolute_url(),
            is_blocked=swap in stuck,
            offer=None if swap.colleague else swap,
        )
        waits.append(wait)
    return waits


def not_on_offer(volunteered: Sequence[Swap], offers: Sequence[tuple[Offer, bool]]) -> list[Swap]:
    possible = {(offer.membership, offer.option.key) for offer, _is_free in offers}
    return [swap for swap in volunteered if (swap.asker, option_key(swap.changes)) not in possible]


def leave_waits(memberships: Sequence[Nurse]) -> list[Wait]:
    """One person's waiting requests for leave, each once, in the ward where it was asked for."""
    own = {membership.pk: membership for membership in memberships if not membership.is_guest}
    yesterday = memberships[0].ward.today - timedelta(1)  # yesterday's night may still be under way
    asked = Leave.objects.filter(nurse__in=own, last_day__gte=yesterday).waiting()
    waits, standing = [], _("Waiting for the head of ward")
    for leave in asked.select_related("kind"):
        ward = own[leave.nurse_id].ward
        dates = leave.dates or [leave.first_day]
        waits.append(Wait(leave.kind.name, [str(leave)], standing, dates, ward, reverse("leave", args=[ward.pk])))
    return waits


def asked_off(nurse: Nurse, leave: Leave) -> str:
    """The warning for giving someone a shift on a day for which they have asked leave."""
    facts = {"name": nurse, "dates": leave}
    return _("%(name)s has asked for leave for %(dates)s, and would be working then. The request still waits.") % facts
