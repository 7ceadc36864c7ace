"""One person's hours account across their wards."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from hours.accounts import hours_accounts_of
from hours.figures import ZERO, Figures, figures_of, to_the_minute
from rosters.models import Adjustment, Duty
from rosters.models.versions import BULKY, in_force
from wards.models import Nurse, Ward


class WardPart(NamedTuple):
    ward: Ward | None
    """The ward, or None for the sum over all of them."""
    figures: Figures
    balance: Decimal | None
    """The balance at the end of the last day. None where the person has no contract."""


def parts_of(memberships: Sequence[Nurse], first: date, last: date) -> list[WardPart]:
    """One person's hours on these dates in each ward, to the minute, and then their sum.

    It goes by dates, since wards' periods need not match. Hours as a guest are in the balance of the person's own ward.
    """
    in_order = sorted(with_hours(memberships, first, last), key=lambda each: (each.is_guest, each.pk))
    parts = [part for membership in in_order if (part := part_of(membership, first, last))]
    whole, balances = Figures(), [part.balance for part in parts if part.balance is not None]
    for part in parts:
        whole = whole.plus(part.figures)
    return [*parts, WardPart(None, whole, sum(balances, ZERO) if balances else None)] if parts else []


def with_hours(memberships: Sequence[Nurse], first: date, last: date) -> list[Nurse]:
    """The memberships that have been published, but for any as a guest that has no duty or entry on these dates."""
    within = {"nurse__in": [each for each in memberships if each.is_guest], "date__range": (first, last)}
    duties, entries = (table.objects.filter(**within).values_list("nurse", flat=True) for table in (Duty, Adjustment))
    busy = {*duties, *entries}
    return [each for each in memberships if each.is_published and (not each.is_guest or each.pk in busy)]


def part_of(membership: Nurse, first: date, last: date) -> WardPart | None:
    begun = in_force().defer(*BULKY).filter(period__start__lte=last, period__ward=membership.ward_id)
    versions = list(begun.filter(period__end__gte=first))
    if not versions and not membership.is_guest:  # the latest period still has their balance
        versions = list(begun.reverse()[:1])
    hours_accounts = []
    for version in versions:
        if own := hours_accounts_of(version, membership).get(membership.code):
            hours_accounts.append(own)
    figures = figures_of(
        line for each in hours_accounts for line in each.lines if first <= line.date <= last
    ).to_the_minute
    if hours_accounts and not membership.is_guest:
        latest = hours_accounts[-1]
        later = figures_of(line for line in latest.lines if line.date > last)
        return WardPart(
            membership.ward, figures, None if latest.opening is None else to_the_minute(latest.balance - later.change)
        )
    return WardPart(membership.ward, figures, None) if figures.worked or figures.credited else None
