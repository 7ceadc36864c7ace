"""A period's sheets have one address each, which leads to scores or to picks as the period has chosen."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from picking.board import PickBoard
from picking.editing import LineEditor
from picking.forms import Kind, PickTapForm
from picking.needs import Crowding
from picking.overview import counts_by_need, line_rows
from picking.page import PicksPage
from picking.rules import recent_rules
from preferences import views as scores
from preferences.editing import editing
from preferences.page import why_closed
from preferences.state import SheetState
from preferences.taps import NotSaved
from solver import InputError
from solver.problem.calendar import WEEKEND
from wards.access import WardRequest, for_heads, for_members, locks_for_itself
from wards.models import Nurse, Period


def board_of(request: WardRequest, period: Period) -> PickBoard | None:
    """None if scores are wanted, or if a fault in the ward's set-up leaves no rules to pick under."""
    try:
        return PickBoard(period) if period.is_self_rostered and "scores" not in request.GET else None
    except InputError as fault:
        why = _("Shifts cannot be picked until the head of ward has mended the ward’s set-up.")
        messages.warning(request, f"{why} {fault}" if request.access.manages else why)
        return None


@for_members
def sheet(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    nurse = scores.nurse_of_sheet(request, period, nurse_id)
    board = board_of(request, period)
    if not board:
        return scores.page_of_scores(request, period, nurse)
    context = {
        "period": period,
        "nurse": nurse,
        "is_own": nurse == request.access.nurse,
        "periods": scores.periods_of(nurse)[-4:],
        "page": page_of(request, board, SheetState(period, nurse)),
    }
    return render(request, "picking/line.html", context)


def page_of(request: WardRequest, board: PickBoard, state: SheetState) -> PicksPage:
    return PicksPage(board, state, request.user, may_change=scores.may_change(request, state.period))


@for_members
@locks_for_itself
@require_POST
def pick(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    """Takes a browser's outbox. It locks only the nurse's own sheet."""
    if "account" not in request.POST:  # with one, an outbox is first told if someone else is signed in
        scores.nurse_of_sheet(request, period, nurse_id)
    try:
        return scores.answer_outbox(request, period, nurse_id, take_picks)
    except InputError:  # the taps wait in the outbox until the ward's set-up is mended
        return HttpResponse(status=503)


def take_picks(request: WardRequest, period: Period, nurse: Nurse, taps: list[dict[str, Any]]) -> dict[str, Any]:
    board = PickBoard(period, recent_rules)
    if taps and period.is_self_rostered and scores.may_change(request, period):
        state, refusals = store_picks(request, board, nurse, taps)
    else:
        why = why_closed(period) if period.is_self_rostered else _("This period now takes wishes, and not picks.")
        state = SheetState(period, nurse)
        refusals = {tap["key"]: why for tap in taps if not state.has(tap["key"])}
    return {"refused": refusals, "sheet": page_of(request, board, state).data}


def store_picks(
    request: WardRequest, board: PickBoard, nurse: Nurse, taps: list[dict[str, Any]]
) -> tuple[SheetState, dict[str, str]]:
    """Stores the taps. Returns the sheet, and the reason for each refused tap by the tap's key."""
    refusals = {}
    with editing(board.period, nurse, request.user) as editor:
        line = LineEditor(editor, board)
        for tap in taps:
            try:
                line.apply(PickTapForm(tap, editor.state).tap())
            except NotSaved as why:
                refusals[tap["key"]] = str(why)
        line.finish()
    if not editor.is_own and any(change.kind == Kind.SUBMIT for change in editor.stored):
        messages.success(request, _("The line of %(nurse)s is in.") % {"nurse": nurse})  # the page goes to the list
    return editor.state, refusals


@for_heads
def sheets(request: WardRequest, period: Period) -> HttpResponse:
    board = board_of(request, period)
    if not board:
        return scores.list_of_scores(request, period)
    rows, needs = line_rows(board), counts_by_need(board)
    counts = [count for _name, own in needs for count in own if count]
    weekend = board.case.calendar.matching([WEEKEND])
    context = {
        "period": period,
        "rows": rows,
        "submitted": sum(row.is_handed_in for row in rows),
        "days": [(when, day in weekend) for day, when in enumerate(period.dates)],
        "needs": needs,
        "short": sum(count.crowding is Crowding.TOO_FEW for count in counts),
        "crowded": sum(count.crowding is Crowding.TOO_MANY for count in counts),
    }
    return render(request, "picking/lines.html", context)
