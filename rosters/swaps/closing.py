"""Moving a swap on, and letting it lapse."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account
from notices.telling import notify
from rosters.drafts.gaps import gaps
from rosters.models import Swap, Version
from rosters.publishing.versions import version_published
from rosters.snapshots import Snapshot

Status = Swap.Status


@transaction.atomic
def move_swap(swap: Swap, status: Status, by: Account | None) -> bool:
    """False if it has moved in the meantime. The nurses are told, and the heads while it waits for them."""
    if not Swap.objects.filter(pk=swap.pk, status=swap.status).open().update(status=status, decided_by=by):
        return False
    swap.status, swap.decided_by = status, by
    tell(swap, by)
    return True


def tell(swap: Swap, by: Account | None) -> None:
    path = swap.get_absolute_url()
    if swap.status == Status.OFFERED and not swap.awaits_head:
        notify([nurse.account for nurse in swap.awaited], "swap_offered", path, swap=swap)
    else:
        nurses = [nurse.reader for nurse in swap.nurses]
        notify(nurses, "swap_moved", reverse("own-shifts") if swap.asker.is_guest else path, but=by, swap=swap)
        if swap.awaits_head:
            heads = [head for head in swap.period.ward.heads if head not in nurses]
            notify(heads, "swap_moved", path, but=by, for_heads=True, swap=swap)


def still_fits(swap: Swap, now: Snapshot) -> bool:
    """As far as that period goes."""
    own = (each for each in swap.changes if now.case.calendar.day(each.date) in now.case.calendar.days)
    return all(now.has(c.staff, c.date) and now.cell(c.staff, c.date).state == c.before for c in own)


@receiver(version_published)
def lapse_outdated(version: Version, **_signal: object) -> None:
    still_open = {(d.date, d.shift.code) for gap in gaps(version.snapshot, version.period.ward) for d in gap.duties}
    period = version.period
    for swap in Swap.objects.open().filter(
        Q(period=period) | Q(period__ward=period.ward_id, period__end=period.start - timedelta(1))
    ):
        is_filled = (
            not swap.colleague_id
            and swap.period_id == period.pk
            and (swap.changes[0].date, swap.changes[0].after) not in still_open
        )
        if is_filled or not (swap.asker.is_guest or still_fits(swap, version.snapshot)):
            move_swap(swap, Status.LAPSED, None)


def lapse_started() -> None:
    for swap in Swap.objects.open().filter(starts_at__lte=timezone.now()):
        move_swap(swap, Status.LAPSED, None)
