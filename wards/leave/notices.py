"""Who is told when leave is asked for, decided or changed.

Notices also go out by mail, so a notice to a head never says why someone is away.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, time
from itertools import zip_longest
from typing import Any, NamedTuple
from uuid import uuid4

from django.urls import reverse
from django.utils import timezone

from accounts.models import Account
from core.watching import differ
from notices.telling import notify
from wards.leave.absence import memberships_concerned
from wards.leave.allowances import Allowance
from wards.models import Leave, Nurse, Shift, Ward

Status = Leave.Status


class TakenShift(NamedTuple):
    """A duty, or the rest of one, that an absence takes. The times are on the ward's clock."""

    date: date
    shift: Shift | None
    start: time
    end: time


def tell_of_request(leave: Leave, by: Account, shifts: Sequence[object] = ()) -> None:
    """Tells of a request for leave: whoever can decide, and any ward that has borrowed the nurse for those days.

    `shifts` are the published ones that the nurse would not work.
    """
    for membership in memberships_concerned(leave):
        facts = {"decides": False} if membership.is_guest else {"decides": True, "shifts": shifts}
        page = "leave" if leave.is_planned or membership.is_guest else "today"
        tell_heads(membership.ward, "leave_asked", by, page, leave=leave, **facts)


def tell_of_decision(leave: Leave, status: Status, by: Account | None) -> None:
    """Tells the nurse and the heads concerned of a decision. `leave` still has its status from before."""
    tell_nurse(leave.nurse, "leave_decided", by, leave=leave, status=status)
    was_asked = leave.status == Status.ASKED
    for membership in memberships_concerned(leave):
        ward = membership.ward
        # Every ward heard of the request, so those that did not decide must hear the answer.
        awaits_answer = was_asked and ward != leave.nurse.ward and by not in ward.heads
        if was_asked and status == Status.CANCELLED:
            tell_heads(ward, "leave_withdrawn", by, leave=leave)
        elif status == Status.DECLINED:
            if awaits_answer:
                tell_heads(ward, "absence_declined", by, leave=leave)
        elif awaits_answer or is_news_to_heads(ward, by, leave):
            in_force = [leave] if status == Status.APPROVED else []
            tell_of_absence(membership, "absence_decided", by, in_force, leave=leave, status=status)


def tell_of_change(leave: Leave, before: Leave, by: Account | None) -> None:
    if not differ(before, leave):
        return
    is_moved = before.when != leave.when
    tell_nurse(leave.nurse, "leave_changed", by, leave=leave, before=before, is_moved=is_moved)
    memberships = [*memberships_concerned(leave), *memberships_concerned(before)] if is_moved else []
    in_force = [leave] if leave.status == Status.APPROVED else []
    for ward, membership in {each.ward: each for each in memberships}.items():
        if is_news_to_heads(ward, by, leave, before):
            tell_of_absence(membership, "absence_moved", by, in_force, leave=leave, before=before)


def tell_of_entries(entries: Sequence[Leave], by: Account | None) -> None:
    """Tells of leave that was entered for one person without a request, in one notice for all the entries."""
    nurse, by_membership = entries[0].nurse, defaultdict[Nurse, list[Leave]](list)
    tell_nurse(nurse, "leave_entered", by, entries=entries)
    for entry in entries:
        for membership in memberships_concerned(entry):
            by_membership[membership].append(entry)
    for membership, own in by_membership.items():
        if is_news_to_heads(membership.ward, by, *own):
            tell_of_absence(membership, "absence_entered", by, own, nurse=nurse, entries=own)


def tell_of_absence(membership: Nurse, about: str, by: Account | None, in_force: Sequence[Leave], **facts: Any) -> None:
    """Tells one ward's heads of an absence. If the leave `in_force` takes shifts there, the notice leads to Today."""
    ward, taken = membership.ward, shifts_taken(membership, in_force)
    # No one gets two notices of one occasion, and an absence can be moved back to days that it had before.
    occasion = f"{occasion_of(in_force[0], ward)} {uuid4().hex[:8]}" if taken and len(in_force) == 1 else ""
    path, facts = reverse("today" if taken else "leave", args=[ward.pk]), {"by": by, "taken": taken, **facts}
    notify(ward.heads, about, path, but=by, occasion=occasion, for_heads=True, ward=ward, **facts)


def shifts_taken(membership: Nurse, entries: Sequence[Leave]) -> list[TakenShift]:
    """What this leave takes of the membership's published duties that are not over. Part of a day takes none."""
    taken, now, zone = [], timezone.now(), membership.ward.zone
    for entry in (each for each in entries if not each.part):
        days = entry.eve if entry.begins_at else entry.first_day, entry.last_day
        duties = membership.duties.filter(status="planned", date__range=days, end__gt=max(now, entry.begins_at or now))
        for duty in duties.select_related("shift").order_by("start"):
            start = max(duty.start, entry.begins_at or duty.start).astimezone(zone)
            taken.append(TakenShift(duty.date, duty.shift, start.time(), duty.end.astimezone(zone).time()))
    return taken


def occasion_of(leave: Leave, ward: Ward) -> str:
    begins = int(leave.begins_at.timestamp()) if leave.begins_at else 0
    return f"away {leave.pk} {ward.pk} {leave.first_day:%y%m%d} {leave.last_day:%y%m%d} {begins}"


def know_of_shifts(absences: Collection[Leave | None], ward: Ward) -> set[Account]:
    """The heads who need no other notice of the shifts that these absences take: one has listed them all already."""
    if len(absences) != 1 or not (absence := next(iter(absences))):
        return set()
    return set(Account.objects.filter(notices__occasion__startswith=f"{occasion_of(absence, ward)} "))


def tell_of_entitlement(nurse: Nurse, before: list[Allowance], after: list[Allowance], by: Account) -> None:
    """Tells a nurse of each leave year whose allowance has changed, if there is any."""
    changes: list[tuple[Allowance | None, Allowance | None]] = []
    for kind in dict.fromkeys(each.kind for each in [*before, *after]):
        old = [each for each in before if each.kind == kind and each not in after]
        new = [each for each in after if each.kind == kind and each not in before]
        changes += zip_longest(old, new)
    if changes:
        tell_nurse(nurse, "entitlement_changed", by, changes=changes)


def is_news_to_heads(ward: Ward, by: Account | None, *entries: Leave) -> bool:
    """Whether someone who is not a head of the ward has changed leave in one of its periods that is not over."""
    periods = list(ward.periods.filter(end__gte=ward.today))
    for entry in entries:
        if any(period.start <= entry.last_day and entry.first_day <= period.end for period in periods):
            return by not in ward.heads
    return False


def tell_nurse(nurse: Nurse, about: str, by: Account | None, **facts: Any) -> None:
    path = reverse("own-shifts") if nurse.is_guest else reverse("leave", args=[nurse.ward_id])
    notify([nurse.reader], about, path, but=by, ward=nurse.ward, **facts)


def tell_heads(ward: Ward, about: str, by: Account | None, page: str = "leave", **facts: Any) -> None:
    notify(ward.heads, about, reverse(page, args=[ward.pk]), but=by, for_heads=True, ward=ward, **facts)
