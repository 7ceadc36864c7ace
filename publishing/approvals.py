"""A nursing manager's approval, which a ward can require before a period is first published."""

from typing import Any, NamedTuple

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from notices.telling import notify
from planning.drafts.lifecycle import take_up, up_to_date
from rosters.errors import Refused
from rosters.models import Approval, Draft
from rosters.snapshots import Snapshot
from rosters.states import shifts_in
from solver import InputError
from solver.problem.fields import LEAVE
from solver.scoring.checker import beyond
from wards.deciders import heads_and
from wards.models import Period

Status = Approval.Status


def needs_approval(period: Period) -> bool:
    return period.ward.needs_approval and period.end >= period.ward.today and not period.versions.exists()


def is_as_seen(approval: Approval, now: Snapshot) -> bool:
    """Whether a roster is the one that was sent for approval, but for people since ill or on another ward."""
    then = approval.snapshot
    changes = now.differences_from(then)
    is_alike = all(c.after == LEAVE or c.date in now.case.person[c.staff].elsewhere for c in changes)
    absent = {change.staff for change in changes}
    new = (each for each in beyond(now.score.hard, then.score.hard) if each.staff not in absent)
    newcomers = (state for staff in now.roster.keys() - then.roster for state in now.own_roster[staff])
    return (
        is_alike
        and all(each.is_shortfall for each in new)
        and not any(shifts_in(state, now.shift_ids) for state in newcomers)
    )


def approval_of(period: Period, now: Snapshot) -> Approval | None:
    """The latest request for approval, if it is about this roster."""
    latest = period.approvals.last()
    return latest if latest and is_as_seen(latest, now) else None


def check_approved(period: Period, now: Snapshot) -> Approval | None:
    """The approval of this roster, or None if the period needs none. Raises Refused if one is missing."""
    if not needs_approval(period):
        return None
    if (approval := approval_of(period, now)) and approval.status == Status.APPROVED:
        return approval
    raise Refused(_("The nursing manager has to approve this very roster before it is published."))


def draft_in_hand(period: Period) -> Draft | None:
    """The latest draft that could be published. One that is still being made does not count yet."""
    drafts = period.drafts.filter(is_aside=False).select_related("solve").defer("solve__case_data")
    return next((draft for draft in drafts.reverse().iterator(1) if draft.is_editable), None)


def is_outdated(approval: Approval) -> bool:
    """Whether the head's roster is no longer the one that the manager was asked about."""
    draft = draft_in_hand(approval.period)
    try:
        return not (draft and is_as_seen(approval, up_to_date(draft)))
    except InputError:
        return True


def has_other_cells(approval: Approval) -> bool:
    """A quicker `is_outdated`, for a list of many wards. It misses a change to the rules alone."""
    draft = draft_in_hand(approval.period)
    return (not draft or draft.roster != approval.roster) and is_outdated(approval)


class LatestRequest(NamedTuple):
    approval: Approval
    is_outdated: bool


def standing_of(period: Period) -> LatestRequest | None:
    """The latest request for approval, while the period needs one."""
    latest = period.approvals.last() if needs_approval(period) else None
    return LatestRequest(latest, is_outdated(latest)) if latest else None


@transaction.atomic
def ask_for_approval(draft: Draft, by: Account, reason: str = "", why: str = "") -> Approval:
    """Makes a draft the one that is being worked on, and asks the nursing managers to approve it. Raises Refused.

    Asking again about a roster that is waiting or approved changes nothing.
    """
    draft = take_up(draft)
    period, now = draft.period, up_to_date(draft)
    if not (managers := list(period.ward.managers)):
        raise Refused(_("This ward has no nursing manager. Ask a hospital admin to name one."))
    if (same := approval_of(period, now)) and same.status in (Status.ASKED, Status.APPROVED):
        return same
    earlier = period.approvals.last()
    period.approvals.filter(status=Status.ASKED).update(status=Status.REPLACED)
    approval = Approval(period=period, draft=draft, asked_by=by, reason=reason, why=why)
    approval.hold(now)
    approval.save()
    notify(managers, "approval_asked", approval.get_absolute_url(), but=by, approval=approval, earlier=earlier)
    return approval


@transaction.atomic
def decide_approval(approval: Approval, status: Status, by: Account, note: str) -> None:
    """Approves a request or sends it back, and tells the heads. The same again changes nothing. Raises Refused."""
    approval.period.lock()
    approval.refresh_from_db(fields=["status", "decided_by", "note"])
    if (approval.status, approval.decided_by_id, approval.note) == (status, by.pk, note):
        return
    if approval.status != Status.ASKED:
        why = _("That cannot be done now. The request is: %(status)s.")
        raise Refused(why % {"status": approval.get_status_display()})
    if status == Status.APPROVED and is_outdated(approval):
        raise Refused(_("The roster has changed since, so it cannot be approved. The head of ward has to ask again."))
    approval.status, approval.note, approval.decided_by, approval.decided_at = status, note, by, timezone.now()
    approval.save(update_fields=["status", "note", "decided_by", "decided_at"])
    period = approval.period
    path = reverse("publish", args=[period.ward_id, period.pk, approval.draft.number])
    heads = heads_and(period.ward, approval.asked_by)
    notify(heads, "approval_decided", path, but=by, for_heads=True, approval=approval)


def tell_of_outdated() -> None:
    """Tells heads and managers, once, of a request that can no longer be approved, or each would wait for the other.

    It runs by the clock, since an edit, a new roster, a rule or a new member of staff can each be the cause.
    """
    for approval in Approval.objects.filter(status=Status.ASKED).select_related("period__ward"):
        period = approval.period
        if needs_approval(period) and is_outdated(approval):
            once: dict[str, Any] = {"occasion": f"approval {approval.pk} outdated", "approval": approval}
            path = reverse("period", args=[period.ward_id, period.pk])
            notify(heads_and(period.ward, approval.asked_by), "approval_outdated", path, for_heads=True, **once)
            notify(period.ward.managers, "approval_outdated", approval.get_absolute_url(), **once)
