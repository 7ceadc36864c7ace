"""Opening a period, its deadline and its cover."""

from copy import copy

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.dates import span
from wards.access import WardRequest, for_heads
from wards.calendar.holiday_doubts import holiday_doubts
from wards.calendar.periods import announce, announce_deadline, discard_period, gaps_beside, next_start, usual_deadline
from wards.forms.periods import CoverChangeForm, DeadlineForm, PeriodForm
from wards.models import CoverChange, Period
from wards.rules.vocabulary import Vocabulary
from wards.views.common import done, form_page, posted, refused, ward_url


@for_heads
def open_period(request: WardRequest) -> HttpResponse:
    start = next_start(request.ward)
    proposed = Period(ward=request.ward, start=start, deadline=usual_deadline(request.ward, start))
    form = PeriodForm(posted(request), instance=proposed)
    if form.is_valid():
        period = form.save()
        announce(period, request.user)
        warn_of_gaps(request, period)
        warn_of_deadline(request, period)
        for doubt in holiday_doubts(request.ward, period.start, period.end):
            messages.warning(request, f"{doubt} {_('An admin can mend this under Holidays.')}")
        told = _("%(period)s is open.")
        if period.takes_sheets:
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


@for_heads
def cover(request: WardRequest, period: Period) -> HttpResponse:
    form = CoverChangeForm(posted(request), instance=CoverChange(period=period))
    if form.is_valid():
        if not period.cover_changes.filter(**form.cleaned_data).exists():  # or a second click would be audited too
            form.save()
        return done(request, _("The cover is changed for this period."), "cover", period.pk)
    wording = Vocabulary(request.ward).wording
    rules = request.ward.rules.covering().select_related("goal")[:100]
    context = {
        "period": period,
        "form": form,
        "standing": [(rule, wording.sentence(rule.parsed())) for rule in rules],
        "changes": period.cover_changes.select_related("rule").order_by("date", "pk"),
    }
    return render(request, "wards/cover.html", context)


@for_heads
@require_POST
def undo_cover_change(request: WardRequest, period: Period, change_id: int) -> HttpResponse:
    get_object_or_404(period.cover_changes, pk=change_id).delete()
    return done(request, _("The change is undone."), "cover", period.pk)
