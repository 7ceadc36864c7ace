"""The page on which a head chooses who is in charge of a day's shifts."""

from datetime import date

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from changes.booking import leading
from core.dates import day_name
from pages.common import draft_of, next_page, or_back_to
from rosters.models import Draft, Version
from wards.access import WardRequest, for_heads
from wards.models import Period


@for_heads
@or_back_to("period")
def leaders(request: WardRequest, period: Period, when: date, number: int | None = None) -> HttpResponse:
    """For the draft of that number, or else for the version in force."""
    kept: Draft | Version
    kept = get_object_or_404(period.versions.reverse()[:1]) if number is None else draft_of(period, number)
    if not (kept.roster and period.start <= when <= period.end):
        raise Http404
    back = next_page(request)
    if request.method != "POST":
        context = {"when": when, "leads": leading.leads_on(kept, when), "is_draft": number is not None, "back": back}
        return render(request, "pages/planning/leaders.html", context)
    staff = request.POST.get("staff", "")
    if isinstance(kept, Draft):
        leading.name_in_draft(kept, staff, when)
    else:
        leading.name_in_version(kept, staff, when, request.user)
    facts = {"day": day_name(when), "name": kept.case.person[staff].name}
    messages.success(request, _("%(day)s: %(name)s is in charge.") % facts)
    return redirect(back)
