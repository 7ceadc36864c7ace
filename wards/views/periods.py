"""Opening a period, and its deadline."""

from copy import copy

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.dates import span
from wards.access import WardRequest, for_heads
from wards.calendar.holiday_doubts import holiday_doubts
from wards.calendar.periods import (
    announce,
    announce_deadline,
    announce_way,
    discard_period,
    gaps_beside,
    next_start,
    usual_deadline,
)
from wards.forms.periods import DeadlineForm, PeriodForm
from wards.models import Period
from wards.views.common import done, form_page, posted, refused, ward_url


@for_heads
def open_period(request: WardRequest) -> HttpResponse:
    start = next_start(request.ward)
    proposed = Period(ward=request.ward, start=start, deadline=usual_deadline(request.ward, start))
    if (latest := request.ward.periods.last()) and not request.ward.cyclic:
        proposed.is_self_rostered = latest.is_self_rostered
    form = PeriodForm(posted(request), instance=proposed)
    if form.is_valid():
        period = form.save()
        announce(period, request.user)
        warn_of_gaps(request, period)
        warn_of_deadline(request, period)
        for doubt in holiday_doubts(request.ward, period.start, period.end):
            messages.warning(request, f"{doubt} {_('An admin can mend this under Holidays.')}")
        told = _("%(period)s is open.")
        if period.takes_sheets and period.is_self_rostered:
            told = _("%(period)s is open. Nurses can pick their shifts.")
        elif period.takes_sheets:
            told = _("%(period)s is open. Nurses can hand in their wishes.")
        return done(request, told % {"period": period}, "period", period.pk)
    page = {"title": _("Open a period"), "action": _("Open"), "back": ward_url(request, "periods")}
    return render(request, "form_page.html", {"form": form, "section": "periods", **page})


def warn_of_gaps(request: WardRequest, period: Period) -> None:
    for first, last in gaps_beside(request.ward, period.start, period.end):
        why = _("No period has %(dates)s, so no one can be rostered then, and no rule looks across those days.")
        messages.warning(request, why % {"dates": span(first, last)})


def warn_of_deadline(request: WardRequest, period: Period) -> None:
    if not (period.takes_sheets or period.is_published):
        last = period.deadline or period.end
        why = _("The last day for wishes, %(day)s, is past, so nurses cannot hand theirs in. Set a later deadline.")
        messages.warning(request, why % {"day": span(last, last)})
    elif period.deadline and period.deadline > max(period.start, usual_deadline(period.ward, period.start)):
        why = _(
            "Nurses have until %(day)s for their wishes, and by then the period has begun. Set an earlier deadline."
        )
        messages.warning(request, why % {"day": span(period.deadline, period.deadline)})


@for_heads
def edit_period(request: WardRequest, period: Period) -> HttpResponse:
    removal = not period.is_published and {
        "url": ward_url(request, "remove-period", period.pk),
        "question": _("Remove %(period)s, with all its wishes and rosters?") % {"period": period},
    }
    before, form = copy(period), DeadlineForm(posted(request), instance=period)
    back = ward_url(request, "period", period.pk)
    response = form_page(request, form, str(period), back, section="periods", removal=removal)
    if form.is_valid():
        announce_deadline(period, before, request.user)
        announce_way(period, before, request.user)
        warn_of_deadline(request, period)
    return response


@for_heads
@require_POST
def remove_period(request: WardRequest, period: Period) -> HttpResponse:
    if period.is_published:
        return refused(request, _("A period with a published roster cannot be removed."), "period", period.pk)
    discard_period(period, request.user)
    warn_of_gaps(request, period)
    return done(request, _("%(name)s is removed.") % {"name": period}, "periods")
