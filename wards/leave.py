"""Deciding on leave."""

from django.utils import timezone

from accounts.models import Account
from wards.models import Leave

Status = Leave.Status

STEPS = {  # each status, and those from which it can be reached
    Status.APPROVED: [Status.ASKED],
    Status.DECLINED: [Status.ASKED],
    Status.CANCELLED: [Status.ASKED, Status.APPROVED],
}


def decide_leave(leave: Leave, status: Status, by: Account) -> bool:
    """False if it has been settled otherwise in the meantime."""
    unchanged = Leave.objects.filter(pk=leave.pk, status=leave.status, status__in=STEPS[status])
    return bool(unchanged.update(status=status, decided_by=by, decided_at=timezone.now()))


def others_away(leave: Leave, approved: list[Leave]) -> list[str]:
    overlapping = (
        other for other in approved if other.first_day <= leave.last_day and leave.first_day <= other.last_day
    )
    return list(dict.fromkeys(other.nurse.name for other in overlapping))
