"""Marking someone absent, and mending the roster."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.attention.items import Concern
from changes.attention.listing import attention_in
from changes.booking.candidates import Candidates
from changes.booking.doubles import SUGGESTED, doubles_to_suggest
from changes.booking.market import Market
from changes.leave_effects import warnings_for_head
from hours.accounts import live
from hours.rostered import Rota
from pages.changes.lost_codes import telling_of_lost_codes
from pages.common import draft_of, explained, or_back_to
from pages.planning.forms import EditForm
from planning.drafts import editing, lifecycle, solving
from planning.drafts.gaps import gaps
from publishing.versions import Proposal
from rosters.errors import Refused
from rosters.words import Words
from solver import InputError
from solver.problem.fields import OFF
from wards.access import WardRequest, for_heads
from wards.forms.leave import LeaveForm
from wards.models import Period
from wards.views.common import done, posted, refused, ward_url

MOST_GAPS = 40
GAPS_WITH_DOUBLES = 5
"""Second duties are slow to judge, so only the first gaps list them. "Ring round" does for any gap."""


@for_heads
@or_back_to("today")
def mark_absent(request: WardRequest) -> HttpResponse:
    ward = request.ward
    form = LeaveForm(posted(request), ward=ward, by=request.user)
    kind = ward.leave_kinds.filter(is_planned=False).first()
    form.initial.update(kind=kind, first_day=ward.today)
    if not form.is_valid():
        page = {"title": _("Mark someone absent"), "action": _("Mark absent"), "back": ward_url(request, "today")}
        return render(request, "form_page.html", {"form": form, "section": "today", **page})
    with telling_of_lost_codes(request, form.cleaned_data["nurse"]):
        entry = form.save()
    for warning in warnings_for_head(entry):
        messages.warning(request, warning)
    marked = _("%(nurse)s is marked absent for %(dates)s.") % {"nurse": entry.nurse, "dates": entry}
    touched = list(ward.periods.filter(is_published=True, start__lte=entry.last_day, end__gte=entry.first_day))
    if not touched:
        return done(request, f"{marked} {_('No published roster has those days.')}", "today")
    for later in touched[1:]:
        messages.success(request, _("The absence runs into %(period)s. Mend that one next.") % {"period": later})
    draft = lifecycle.draft_to_change(touched[0], request.user, only_to_look=True)
    counts = _("It counts at once, with no need to publish again.")
    return done(request, f"{marked} {counts}", "gaps", touched[0].pk, draft.number)


@for_heads
@or_back_to("period")
def gap_list(request: WardRequest, period: Period, number: int) -> HttpResponse:
    draft = draft_of(period, number)
    lifecycle.check_editable(draft)
    now, latest = lifecycle.up_to_date(draft), period.versions.last()
    proposal = Proposal(now, latest)
    found = gaps(now, period.ward)
    rows, hours_accounts = [], live(period, Rota.of(now))
    candidates = Candidates(period, now, hours_accounts)
    published = {(item.date, item.shift_id) for item in attention_in(period) if item.kind is Concern.GAP}
    market = Market(period, latest)
    for index, gap in enumerate(found[:MOST_GAPS]):
        everyone, first = candidates.of(gap), gap.dated_shifts[0]
        able, unable = [c for c in everyone if not c.breaches], [c for c in everyone if c.breaches]
        vacancy = first.date, now.shift_ids.get(first.shift.code)
        ringing = ward_url(request, "find-cover", *vacancy) if vacancy in published else ""
        doubles, free = [], sum(each.change.before == OFF for each in able)
        if ringing and free < SUGGESTED and index < GAPS_WITH_DOUBLES and not first.has_begun:
            for double in doubles_to_suggest(market, now, first, gap.people):
                doubles.append((double, ward_url(request, "book-second-duty", *vacancy, double.nurse.pk)))
        rows.append((gap, able, unable, ringing, doubles))
    context = {
        "period": period,
        "draft": draft,
        "words": Words.of(now.case),
        "rows": rows,
        "more_gaps": len(found) - len(rows),
        "others": [each for each in proposal.new_breaches if not each.is_shortfall],
        "changes": proposal.changes,
    }
    return render(request, "pages/changes/gaps.html", context)


@for_heads
@require_POST
def fill_gap(request: WardRequest, period: Period, number: int) -> HttpResponse:
    draft = draft_of(period, number)
    form = EditForm({"cells": [{key: request.POST.get(key) for key in ("staff", "date", "was", "state")}]})
    if not form.is_valid():
        return HttpResponseBadRequest()
    try:
        editing.edit_cells(draft, request.user, form.cleaned_data["cells"])
    except (Refused, InputError) as error:
        return refused(request, explained(error), "gaps", period.pk, number)
    return redirect(ward_url(request, "gaps", period.pk, number))


@for_heads
@require_POST
@or_back_to("period")
def repair(request: WardRequest, period: Period, number: int) -> HttpResponse:
    return redirect(solving.repair(draft_of(period, number), request.user))
