"""Publishing, and the versions that it makes."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.attention.items import Concern
from changes.attention.listing import attention_in
from changes.attention.survey import PeriodSurvey
from changes.booking.undoing import bookings_undone_by
from changes.swaps.open_shifts import ask_for_volunteers
from grid.goal_figures import moves_between
from pages.changes.sections import beside_attention, sections_of
from pages.common import draft_of, or_back_to
from pages.planning.drawing import compared, drawing, heading, to_compare_goals
from pages.publishing.forms import PublishForm
from planning.drafts import lifecycle
from planning.drafts.gaps import counts_ahead, gaps
from publishing import approvals
from publishing.versions import Proposal, past_differences, propose, publish_draft
from rosters.cover.unasked import without_cover
from rosters.errors import Refused
from rosters.models import Approval, Draft, Version
from rosters.words import Words
from wards.access import WardRequest, for_heads, locks_for_itself
from wards.models import Leave, Period
from wards.views.common import done, posted, ward_url


@for_heads
def version(request: WardRequest, period: Period, number: int) -> HttpResponse:
    return version_page(request, get_object_or_404(period.versions, number=number))


def version_page(request: WardRequest, version: Version) -> HttpResponse:
    period = version.period
    versions = list(period.versions.defer("case_data", "roster").select_related("published_by").reverse())
    is_current = version == versions[0]
    items = attention_in(period) if is_current else []
    has_gaps = any(item.kind is Concern.GAP for item in items)
    counts_now = counts_ahead(PeriodSurvey(version).today, period.ward) if has_gaps else []
    against = compared(request, period) or period.versions.filter(number=version.number - 1).first()
    drawn = drawing(version, against, counts_now)
    breaches = Proposal(drawn["snapshot"], version).accepted("")  # the stored ones are in English
    serious = [each for each in breaches if not each.finding.is_shortfall]
    accepted = [each for each in serious if each.version <= version.number]
    context = {
        **heading(period, version),
        **drawn,
        "headline": beside_attention(drawn["grid"], items) if is_current else drawn["headline"],
        "sections": sections_of(items),
        "version": version,
        "versions": versions,
        "is_from_a_draft": version.number == 1 or period.drafts.filter(published_as=version).exists(),
        "to_settle": len(items),
        "is_current": is_current,
        "breaches": breaches,
        "has_only_open_shifts": not serious,
        "accepted_count": len(accepted),
        "later_count": len(serious) - len(accepted),
        "every_rule_holds": not breaches and not any(item.needs_mending for item in items),
        "working": lifecycle.working_draft(period),
        "drafts": period.drafts.values_list("number", flat=True),
    }
    return render(request, "pages/publishing/version.html", context)


@for_heads
@locks_for_itself
@or_back_to("period")
def publish(request: WardRequest, period: Period, number: int) -> HttpResponse:
    draft = draft_of(period, number)
    lifecycle.check_editable(draft)
    proposal = propose(draft)
    approval, latest_request, must_ask = None, None, False
    if approvals.needs_approval(period):
        approval, latest_request = approvals.approval_of(period, proposal.snapshot), period.approvals.last()
        must_ask = not approval or approval.status != Approval.Status.APPROVED
    initial = {"why": (latest_request and latest_request.why) or draft.why}
    if approval and approval.reason:
        initial["reason"] = approval.reason
    elif draft.is_as_worked:
        initial["reason"] = _("Imported as it was worked")
    form = PublishForm(posted(request), proposal, initial=initial)
    if form.is_valid():
        data = form.cleaned_data
        try:
            if must_ask and "ask" in request.POST:
                approvals.ask_for_approval(draft, request.user, data.get("reason", ""), data["why"])
                return done(request, _("The nursing manager is asked."), "publish", period.pk, number)
            return publish_and_answer(request, draft, proposal, data)
        except Refused as error:
            draft = draft_of(period, number)  # it may have changed while this waited
            lifecycle.check_editable(draft)
            proposal = propose(draft)
            form = PublishForm(request.POST, proposal, initial=initial)
            form.refuse(str(error))
    asking = {"approval": approval, "must_ask": must_ask, "latest_request": latest_request, "is_outdated": not approval}
    return render(request, "pages/publishing/publish.html", {"form": form, **asking, **preview(draft, proposal)})


def publish_and_answer(request: WardRequest, draft: Draft, proposal: Proposal, data: dict[str, Any]) -> HttpResponse:
    proposal.work_out()
    undone = bookings_undone_by(proposal, draft.period)
    version = publish_draft(draft, request.user, prepared=proposal, **data)
    told = _("%(version)s is published, and those whom it affects are told.") % {"version": version}
    response = done(request, told, "period", draft.period_id)
    for warning in undone:
        messages.warning(request, warning)
    return response


def preview(draft: Draft, proposal: Proposal) -> dict[str, Any]:
    """What publishing a draft would change, and what it would leave open."""
    period, now, latest = draft.period, proposal.snapshot, proposal.latest
    return {
        "period": period,
        "draft": draft,
        "proposal": proposal,
        "undone": bookings_undone_by(proposal, period),
        "uncovered": without_cover(now.case),
        "words": Words.of(now.case),
        "changes": proposal.changes,
        "differences": past_differences(proposal),
        "against": latest,
        "shown": draft,
        "goal_moves": moves_between(to_compare_goals(latest), now) if latest else [],
        "gaps": gaps(now, period.ward),
        "waiting": Leave.objects.of_ward(period.ward).touching(period.start, period.end).waiting().count(),
    }


@for_heads
@require_POST
@or_back_to("period")
def restore(request: WardRequest, period: Period, number: int) -> HttpResponse:
    draft = lifecycle.restore(get_object_or_404(period.versions, number=number), request.user)
    return redirect(ward_url(request, "publish", period.pk, draft.number))


@for_heads
@require_POST
@or_back_to("period")
def call_volunteers(request: WardRequest, period: Period) -> HttpResponse:
    asked = ask_for_volunteers(get_object_or_404(period.versions.reverse()[:1]), request.user)
    told = _("Nurses asked, who could take an open shift: %(count)s.") % {"count": asked}
    return done(request, told, "period", period.pk)
