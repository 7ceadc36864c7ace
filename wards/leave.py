"""Deciding on leave."""

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account
from notices.telling import notify
from wards.models import Leave

Status = Leave.Status

STEPS = {  # each status, and those from which it can be reached
    Status.APPROVED: [Status.ASKED],
    Status.DECLINED: [Status.ASKED],
    Status.CANCELLED: [Status.ASKED, Status.APPROVED],
}


@transaction.atomic
def decide_leave(leave: Leave, status: Status, by: Account | None) -> bool:
    """False if it has been settled otherwise in the meantime."""
    unchanged = Leave.objects.filter(pk=leave.pk, status=leave.status, status__in=STEPS[status])
    if not unchanged.update(status=status, decided_by=by, decided_at=timezone.now()):
        return False
    ward = leave.nurse.ward
    path = reverse("leave", args=[ward.pk])
    notify([leave.nurse.account], "leave_decided", path, but=by, ward=ward, leave=leave, status=status)
    return True


def others_away(leave: Leave, approved: list[Leave]) -> list[str]:
    overlapping = (
        other for other in approved if other.first_day <= leave.last_day and leave.first_day <= other.last_day
    )
    return list(dict.fromkeys(other.nurse.name for other in overlapping))
