from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from preferences.allowance import points
from preferences.editing import editing
from preferences.forms import OutboxForm, TapForm
from preferences.layout import SheetLayout
from preferences.models import SheetChange
from preferences.page import SheetPage, why_closed
from preferences.picks import has_picks
from preferences.sheets import WORDS, earlier_sheet, period_scores
from preferences.state import SheetState
from preferences.taps import NotSaved, Tap
from preferences.wanted import wanted_between
from wards.access import WardRequest, for_members, locks_for_itself
from wards.calendar.periods import coming_period
from wards.leave.absence import approved_leave, days_away
from wards.models import Nurse, Period
from wards.views.common import done, refused, ward_url


def nurse_of_sheet(request: WardRequest, period: Period, nurse_id: int) -> Nurse:
    nurse = get_object_or_404(period.nurses, pk=nurse_id)
    if not request.access.manages and nurse != request.access.nurse:
        raise PermissionDenied(_("A nurse's wishes are seen only by them and the head of ward."))
    return nurse


def may_change(request: WardRequest, period: Period) -> bool:
    return request.access.manages or period.takes_sheets


def periods_of(nurse: Nurse) -> list[Period]:
    return [period for period in nurse.ward.periods.all() if nurse.is_employed(period.start, period.end)]


@for_members
def my_sheet(request: WardRequest) -> HttpResponse:
    """Redirects a nurse to the sheet that most needs filling in."""
    nurse = request.access.nurse
    periods = periods_of(nurse) if nurse else []
    if not nurse or not periods:
        return render(request, "preferences/no_sheet.html")
    coming = coming_period(request.ward)
    still_open = (period for period in periods if period.takes_sheets and period.start > request.ward.today)
    period = next(still_open, coming if coming in periods else periods[-1])
    return redirect(ward_url(request, "sheet", period.pk, nurse.pk))


def page_of_scores(request: WardRequest, period: Period, nurse: Nurse) -> HttpResponse:
    context = {
        "period": period,
        "nurse": nurse,
        "is_own": nurse == request.access.nurse,
        "has_picks": has_picks(period, nurse),
        "scale": list(enumerate(WORDS)),
        "earlier": earlier_sheet(period, nurse),
        "periods": periods_of(nurse)[-4:],
        "page": page_of(request, SheetState(period, nurse)),
    }
    return render(request, "preferences/sheet.html", context)


def page_of(request: WardRequest, state: SheetState) -> SheetPage:
    return SheetPage(state, request.user, may_change=may_change(request, state.period))


@for_members
@locks_for_itself
@require_POST
def score(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    """Takes a browser's outbox, or one score in the fields `day`, `state` and `score`."""
    if "taps" in request.POST:
        return answer_outbox(request, period, nurse_id, take_scores)
    nurse = nurse_of_sheet(request, period, nurse_id)
    if not may_change(request, period):
        return HttpResponse(why_closed(period), status=409, content_type="text/plain")
    try:
        with editing(period, nurse, request.user) as editor:
            editor.apply(TapForm(request.POST.dict() | {"kind": SheetChange.Kind.SCORE}, editor.state).tap())
    except NotSaved as why:
        return HttpResponse(str(why), status=422, content_type="text/plain")
    return render(request, "preferences/points.html", {"layout": SheetLayout(editor.state)})


TakeTaps = Callable[[WardRequest, Period, Nurse, list[dict[str, Any]]], dict[str, Any]]
"""Stores some taps, and gives the `sheet` with the taps that were `refused`."""


def answer_outbox(request: WardRequest, period: Period, nurse_id: int, take: TakeTaps) -> HttpResponse:
    """Answers a browser's outbox, whose taps are taken only from the account that made them."""
    form = OutboxForm(request.POST)
    if not form.is_valid():
        return HttpResponse(form.errors.as_text(), status=422, content_type="text/plain")
    receipt, taps = form.cleaned_data["receipt"], form.cleaned_data["taps"]
    if form.cleaned_data["account"] != request.user.pk:
        return JsonResponse({"receipt": receipt, "is_someone_else": True}, status=409)
    return JsonResponse({"receipt": receipt, **take(request, period, nurse_of_sheet(request, period, nurse_id), taps)})


def take_scores(request: WardRequest, period: Period, nurse: Nurse, taps: list[dict[str, Any]]) -> dict[str, Any]:
    if taps and may_change(request, period):
        state, refusals = store_taps(request, period, nurse, taps)
    else:
        state = SheetState(period, nurse)
        refusals = {tap["key"]: why_closed(period) for tap in taps if not state.has(tap["key"])}
    return {"refused": refusals, "sheet": page_of(request, state).data}


def store_taps(
    request: WardRequest, period: Period, nurse: Nurse, taps: list[dict[str, Any]]
) -> tuple[SheetState, dict[str, str]]:
    """Stores the taps. Returns the sheet, and the reason for each refused tap by the tap's key."""
    refusals = {}
    with editing(period, nurse, request.user) as editor:
        for tap in taps:
            try:
                editor.apply(TapForm(tap, editor.state).tap())
            except NotSaved as why:
                refusals[tap["key"]] = str(why)
    if not editor.is_own and any(change.kind == SheetChange.Kind.SUBMIT for change in editor.stored):
        messages.success(request, _("The wishes of %(nurse)s are in.") % {"nurse": nurse})  # the page goes to the list
    return editor.state, refusals


@for_members
@require_POST
def copy(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    nurse = nurse_of_sheet(request, period, nurse_id)
    source = earlier_sheet(period, nurse)
    if not source or not may_change(request, period):
        why = why_closed(period) if source else _("There are no earlier wishes.")
        return refused(request, why, "sheet", period.pk, nurse.pk)
    with editing(period, nurse, request.user) as editor:
        editor.apply(Tap(SheetChange.Kind.COPY))
    facts = {"period": source.period, "days": len(editor.state.dates_changed_by(editor.stored[0]))}
    return done(request, _("Days copied from %(period)s: %(days)s.") % facts, "sheet", period.pk, nurse.pk)


@for_members
@require_POST
def submit(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    nurse = nurse_of_sheet(request, period, nurse_id)
    if not may_change(request, period):
        return refused(request, why_closed(period), "sheet", period.pk, nurse.pk)
    with editing(period, nurse, request.user) as editor:
        editor.apply(Tap(SheetChange.Kind.SUBMIT))
    if editor.is_own:
        told = _("Your wishes are in. You can still change them until the deadline.")
        return done(request, told, "sheet", period.pk, nurse.pk)
    return done(request, _("The wishes of %(nurse)s are in.") % {"nurse": nurse}, "sheets", period.pk)


def list_of_scores(request: WardRequest, period: Period) -> HttpResponse:
    by_nurse = {sheet.nurse_id: sheet for sheet in period.sheets.select_related("entered_by")}
    nurses = list(period.nurses)
    scores, leave = period_scores(period, nurses), approved_leave(period)
    wanted, rows = wanted_between(period.ward, nurses, period.start, period.end), []
    for nurse in nurses:
        away = days_away(period, nurse, leave)
        held = [when for when in wanted[nurse.pk] if when not in away]
        rows.append((nurse, by_nurse.get(nurse.pk), points(scores[nurse.pk], away), held))
    submitted = sum(1 for _nurse, sheet, *_figures in rows if sheet and sheet.submitted_at)
    return render(request, "preferences/sheets.html", {"period": period, "rows": rows, "submitted": submitted})
