"""Taking an open shift."""

from collections.abc import Sequence
from functools import cache

from django.db import transaction
from django.utils.translation import gettext as _

from notices.telling import notify
from rosters.errors import Refused
from rosters.models import OpenShift, Swap
from rosters.swaps.closing import tell
from rosters.swaps.deciding import approve, new_swap, review_of
from rosters.swaps.exchange import Exchange, Offer, offers_to
from rosters.swaps.open_shifts import list_open_shifts
from solver.scoring.changes import Change
from wards.models import Nurse, Period


@transaction.atomic
def volunteer(period: Period, nurse: Nurse, key: str) -> Swap:
    """For the key of an option. Raises Refused."""
    period.lock()
    list_open_shifts(period.versions.latest("number"))
    offers = Exchange(period.open_shifts.ahead(), [nurse]).offers(nurse)
    return take(next((offer for offer in offers if offer.option.key == key), None))


@transaction.atomic
def take_open_shift(place: Nurse, key: int) -> Swap:
    """For the id of an open shift. Of two who ask at once, the second is refused. Raises Refused."""
    place.ward.lock()
    rows = OpenShift.objects.ahead().filter(pk=key)
    exchange = Exchange((each for each in rows if each.is_shared or not place.is_guest), [place])
    return take(next(exchange.offers(place), None))


def take(offer: Offer | None) -> Swap:
    """It is published at once if the ward lets it, and nothing is left for the head to answer for."""
    if not offer or offer.option.changes in volunteered(offer.place):
        raise Refused(_("That shift is no longer possible: it has just been taken, or the roster has changed."))
    period, by = offer.open_shift.period, offer.place.reader
    swap = new_swap(period, offer.place, offer.option, {offer.duty.shift.code: offer.duty.name})
    if period.ward.confirms_volunteers or review_of(swap).proposal.new_breaches:
        tell(swap, by)
    else:
        approve(swap, by)
        notify(period.ward.heads, "swap_moved", swap.get_absolute_url(), but=by, for_heads=True, swap=swap)
    return swap


def volunteered(place: Nurse) -> list[list[Change]]:
    return [swap.changes for swap in Swap.objects.open().filter(asker=place, colleague=None)]


def openings_for(places: Sequence[Nurse]) -> list[tuple[Offer, bool]]:
    """As `offers_to`, but for those that they have volunteered for already."""
    offered = cache(volunteered)
    return [
        (offer, is_free) for offer, is_free in offers_to(places) if offer.option.changes not in offered(offer.place)
    ]
