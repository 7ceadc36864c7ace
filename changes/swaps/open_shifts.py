"""Keeping the list of open shifts, and asking people to take them: the ward's own first, and then the others."""

import math
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account
from changes.booking.offers import Exchange, dated_shift_of, taking
from changes.swaps.closing import move_swap
from notices.telling import notify
from planning.drafts.gaps import Gap, gaps
from publishing.versions import version_published
from rosters.dated_shifts import DatedShift
from rosters.models import OpenShift, Swap, Version
from rosters.record.presence import own_times_after
from rosters.record.standing import as_it_stands
from rosters.snapshots import Snapshot
from rosters.states import duty_added
from wards.models import Nurse, Period

URGENT = timedelta(hours=48)
"""A shift this near is open to everyone at once."""
Asked = OpenShift.Asked


@receiver(version_published)
def list_open_shifts(version: Version, standing: Snapshot | None = None, **_signal: object) -> None:
    """Stores an `OpenShift` row for each gap of the version, and removes the others. The ward must be locked.

    A gap that stays open keeps its row, and so the moment from which guests may take it.
    `standing` is the version as it stands, from a caller who has read that already.
    """
    period, ward = version.period, version.period.ward
    known, still_open = {each.key: each for each in period.open_shifts.all()}, set()
    for gap in gaps(standing or as_it_stands(version), ward):
        for dated_shift in gap.dated_shifts:
            shared_at = min(timezone.now() + timedelta(hours=ward.head_start), dated_shift.start - URGENT)
            when, code, label = key = gap.key(dated_shift)
            row = known.pop(key, None) or OpenShift(period=period, date=when, label=label, shared_at=shared_at)
            store(row, gap, dated_shift)
            still_open.add((when, code))
    if known:
        period.open_shifts.filter(pk__in=[each.pk for each in known.values()]).delete()
    for offer in period.swaps.open().for_open_shifts():
        if (offer.changes[0].date, duty_added(offer.changes[0])) not in still_open:
            move_swap(offer, Swap.Status.LAPSED, None)


def store(row: OpenShift, gap: Gap, dated_shift: DatedShift) -> None:
    """Saves an open shift's row, if it differs. If more people are missing than before, everyone is asked again."""
    short, shift_data = math.ceil(gap.short), dated_shift.shift.but(earlier=()).as_data()
    if row.pk and short > row.short:
        row.asked = Asked.NO_ONE
    values = {"shift_data": shift_data, "starts_at": dated_shift.start, "rule": gap.rule, "short": short}
    if not row.pk or any(getattr(row, name) != value for name, value in values.items()):
        vars(row).update(values)
        row.save()


def ask(period: Period, whom: Asked, by: Account | None, occasion: str) -> int:
    """Tells the people who could take one of a period's open shifts, and returns how many they are."""
    rows = period.open_shifts.ahead()
    memberships, path = period.nurses, reverse("my-shifts", args=[period.ward_id])
    if whom == Asked.EVERYONE:
        rows = rows.filter(shared_at__lte=timezone.now())
        memberships, path = period.ward.nurses.guests().exclude(source=Nurse.Source.AGENCY), reverse("own-shifts")
    if not rows:
        return 0
    exchange = Exchange(rows, (each for each in memberships.select_related("person__account") if each.reader))
    waiting = {(swap.asker_id, swap.changes[0].date) for swap in period.swaps.open().for_open_shifts()}
    asked = 0
    for membership in exchange.memberships:
        offers = [each for each in exchange.offers(membership) if (membership.pk, each.dated_shift.date) not in waiting]
        offers = [each for each in offers if not each.option.beside]  # no notice asks anyone to work a double
        if membership.is_guest:
            offers = list(filter(exchange.is_free_for, offers))
        if shifts := list({each.dated_shift: each for each in offers}.values()):
            facts: dict[str, Any] = {"period": period, "shifts": shifts}
            asked += notify([membership.reader], "shifts_open", path, but=by, occasion=occasion, **facts)
    rows.filter(asked__lt=whom).update(asked=whom)
    return asked


def ask_for_volunteers(version: Version, by: Account) -> int:
    list_open_shifts(version)
    return ask(version.period, Asked.OWN_STAFF, by, f"open shifts {version.pk}")


def share_now(version: Version, by: Account) -> int:
    """Opens the period's open shifts to guests at once, and asks them. Returns how many are asked."""
    list_open_shifts(version)
    version.period.open_shifts.filter(shared_at__gt=timezone.now()).update(shared_at=timezone.now())
    return ask(version.period, Asked.EVERYONE, by, f"shared shifts {version.pk}")


def ask_each(pairs: Sequence[tuple[OpenShift, Nurse]], by: Account, occasion: str) -> int:
    """Asks each nurse to take the open shifts that they are paired with. A guest's are open to guests at once."""
    now, asked = timezone.now(), 0
    for_guests = [row.pk for row, membership in pairs if membership.is_guest]
    OpenShift.objects.filter(pk__in=for_guests, shared_at__gt=now).update(shared_at=now)
    for membership in dict.fromkeys(membership for _row, membership in pairs):
        rows = [row for row, own in pairs if own == membership]
        times = own_times_after(membership.ward, [taking(row, membership)[0] for row in rows])
        shifts = [partial(dated_shift_of(row).at, own) for row, own in zip(rows, times, strict=True)]
        facts: dict[str, Any] = {"period": rows[0].period, "shifts": shifts}  # put into words in the reader's language
        asked += notify([membership.reader], "shifts_open", reverse("own-shifts"), occasion=occasion, but=by, **facts)
    return asked


def ask_those_whose_turn_has_come() -> None:
    """Asks own staff, and from `shared_at` guests, to take open shifts. Only in wards that have cleared a guest."""
    cleared = Nurse.objects.guests().exclude(source=Nurse.Source.AGENCY).exclude(leaves_on__lt=timezone.now().date())
    rows = OpenShift.objects.ahead().filter(period__ward__in=cleared.values("ward"))
    for whom, is_due in ((Asked.OWN_STAFF, Q()), (Asked.EVERYONE, Q(shared_at__lte=timezone.now()))):
        for period in Period.objects.filter(pk__in=rows.filter(is_due, asked__lt=whom).values("period")):
            with transaction.atomic():
                period.lock()
                if period.open_shifts.filter(is_due, asked__lt=whom).exists():
                    ask(period, whom, None, "")
