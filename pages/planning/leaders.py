"""The page on which a head chooses who is in charge of a day's shifts, and who takes which post."""

from datetime import date, timedelta

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from changes.booking import leading
from core.dates import day_name
from pages.common import draft_of, next_page, or_back_to
from pages.posts.board import with_query
from pages.posts.choosing import choose_post, places_of
from rosters.models import Draft, Version
from rosters.posts.sheet import lineups_of
from wards.access import WardRequest, for_heads
from wards.models import Period
from wards.views.common import ward_url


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
        if isinstance(kept, Draft) and kept.published_as_id:  # the day is now the published roster's to change
            return redirect(with_query(request, ward_url(request, "leaders", period.pk, when)))
        return day_page(request, kept, when, back)
    if "post" in request.POST:
        choose_post(request, kept, when)
        return redirect(request.get_full_path())
    staff = request.POST.get("staff", "")
    if isinstance(kept, Draft):
        leading.name_in_draft(kept, staff, when)
    else:
        leading.name_in_version(kept, staff, when, request.user)
    facts = {"day": day_name(when), "name": kept.case.person[staff].name}
    messages.success(request, _("%(day)s: %(name)s is in charge.") % facts)
    return redirect(request.get_full_path() if request.ward.has_posts else back)


def day_page(request: WardRequest, kept: Draft | Version, when: date, back: str) -> HttpResponse:
    period, is_draft = kept.period, isinstance(kept, Draft)
    prefix, keys = ("draft-", [period.pk, kept.number]) if is_draft else ("", [period.pk])
    beside = [day for day in (when - timedelta(1), when + timedelta(1)) if period.start <= day <= period.end]
    context = {
        "when": when,
        "period": period,
        "leads": leading.leads_on(kept, when),
        "lineups": [(lineup, list(places_of(lineup))) for lineup in lineups_of(kept) if lineup.date == when],
        "other_days": [(day, ward_url(request, f"{prefix}leaders", *keys, day)) for day in beside],
        "by_post": ward_url(request, f"{prefix}by-post", *keys),
        "is_draft": is_draft,
        "back": back,
    }
    return render(request, "pages/planning/leaders.html", context)
