"""A ward can have its nursing manager approve a period before it is first published."""

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from notices.telling import notify
from rosters.cover.counts import is_shortfall
from rosters.drafts.lifecycle import locked, up_to_date
from rosters.errors import Refused
from rosters.models import Approval, Draft
from rosters.snapshots import Snapshot
from solver.problem.fields import LEAVE
from solver.scoring.checker import beyond
from wards.models import Period

Status = Approval.Status


def needs_approval(period: Period) -> bool:
    return period.ward.needs_approval and period.end >= period.ward.today and not period.versions.exists()


def is_as_seen(approval: Approval, now: Snapshot) -> bool:
    """Whether it is that very roster. Someone who has since fallen ill, or gone to another ward, does not wait."""
    then = approval.snapshot
    changes = now.differences_from(then)
    is_alike = all(c.after == LEAVE or c.date in now.case.person[c.staff].elsewhere for c in changes)
    absent = {change.staff for change in changes}
    new = (each for each in beyond(now.score.hard, then.score.hard) if each.staff not in absent)
    newcomers = (state for staff in now.roster.keys() - then.roster for state in now.own_roster[staff])
    return is_alike and all(map(is_shortfall, new)) and now.shift_ids.keys().isdisjoint(newcomers)


def approval_of(period: Period, now: Snapshot) -> Approval | None:
    """The latest request, if it is about this roster."""
    latest = period.approvals.last()
    return latest if latest and is_as_seen(latest, now) else None


def check_approved(period: Period, now: Snapshot) -> Approval | None:
    """Raises Refused."""
    if not needs_approval(period):
        return None
    if (approval := approval_of(period, now)) and approval.status == Status.APPROVED:
        return approval
    raise Refused(_("The nursing manager has to approve this very roster before it is published."))


@transaction.atomic
def ask_for_approval(draft: Draft, by: Account, reason: str = "") -> Approval:
    """Asking again about a roster that is waiting or approved changes nothing. Raises Refused."""
    draft = locked(draft)
    period, now = draft.period, up_to_date(draft)
    if not (managers := list(period.ward.managers)):
        raise Refused(_("This ward has no nursing manager. Ask a hospital admin to name one."))
    if (same := approval_of(period, now)) and same.status in (Status.ASKED, Status.APPROVED):
        return same
    period.approvals.filter(status=Status.ASKED).update(status=Status.REPLACED)
    approval = Approval(period=period, draft=draft, asked_by=by, reason=reason)
    approval.hold(now)
    approval.save()
    notify(managers, "approval_asked", approval.get_absolute_url(), but=by, approval=approval)
    return approval


@transaction.atomic
def decide_approval(approval: Approval, status: Status, by: Account, note: str) -> None:
    """Raises Refused."""
    period = approval.period
    period.lock()
    approval.refresh_from_db(fields=["status"])
    if approval.status != Status.ASKED:
        raise Refused(
            _("That cannot be done now. The request is: %(status)s.") % {"status": approval.get_status_display()}
        )
    approval.status, approval.note, approval.decided_by, approval.decided_at = status, note, by, timezone.now()
    approval.save(update_fields=["status", "note", "decided_by", "decided_at"])
    path = reverse("publish", args=[period.ward_id, period.pk, approval.draft.number])
    notify(period.ward.heads, "approval_decided", path, but=by, for_heads=True, approval=approval)
