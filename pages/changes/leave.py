"""Asking for leave, entering it and deciding on it."""

from collections.abc import Sequence
from contextlib import nullcontext
from datetime import timedelta
from typing import NamedTuple

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.calls.sickness import usual_lengths
from changes.leave_effects import call_to_ring, next_shift, shifts_asked_off, warnings_for_head, warnings_for_nurse
from pages.changes.lost_codes import telling_of_lost_codes
from rosters.models import Duty
from wards.access import WardRequest, for_heads, for_members, for_nurses, own_nurse
from wards.forms.leave import LeaveForm, SicknessForm
from wards.leave.absence import leave_in
from wards.leave.allowances import LeaveLeft
from wards.leave.deciding import STEPS, Status, decide_leave, others_away, proposed_hours
from wards.leave.entitlements import Entitlements
from wards.leave.giving_back import given_back
from wards.leave.notices import shifts_taken, tell_of_request
from wards.locking import lock
from wards.models import Leave
from wards.models.leave import LeaveQuerySet
from wards.terms import first_past_change
from wards.views.common import done, form_page, posted, refused, ward_url

LOOK_BACK = timedelta(days=366)
JUST_DECIDED = timedelta(days=7)  # such leave is listed however old its days are, so that a slip can be mended
LAST_YEAR = timedelta(days=183)  # further back, leave is likelier a slip in the year than a late entry


class LeaveRow(NamedTuple):
    entry: Leave
    charge: str
    others_away: Sequence[str] = ()
    years: Sequence[LeaveLeft] = ()
    given_back: str = ""


def visible_leave(request: WardRequest, rows: LeaveQuerySet) -> list[Leave]:
    """The leave among these rows that the reader may see, as this ward sees it."""
    return leave_in(request.ward, rows if request.access.manages else rows.filter(person=own_nurse(request).person_id))


def leave_or_404(request: WardRequest, key: int) -> Leave:
    rows = Leave.objects.of_ward(request.ward).known_as(key)
    if request.method == "POST":  # the head of another of their wards may be deciding on it too
        lock(people=list(rows.values_list("person", flat=True)))
    if not (found := visible_leave(request, rows)):
        raise Http404
    return found[0]


@for_members
def leave(request: WardRequest) -> HttpResponse:
    manages, today = request.access.manages, request.ward.today
    own = None if manages else request.access.nurse
    form = LeaveForm(posted(request), ward=request.ward, nurse=own, by=request.user)
    if form.is_valid():
        return enter(request, form) if manages else ask(request, form)
    recent = Q(last_day__gte=today - LOOK_BACK) | Q(decided_at__gte=timezone.now() - JUST_DECIDED)
    entries = visible_leave(request, Leave.objects.filter(recent | Q(status=Status.ASKED)))
    approved = [entry for entry in entries if entry.status == Status.APPROVED]
    entitlements, waiting, decided = Entitlements(request.ward, own), [], []
    for entry in entries:
        if entry.status == Status.ASKED:
            others, after = others_away(entry, approved), entitlements.after(entry)
            waiting.append(LeaveRow(entry, entitlements.charge(entry), others, after))
        else:
            decided.append(LeaveRow(entry, entitlements.charge(entry), given_back=given_back(entry, approved)))
    context = {
        "form": form,
        "years": entitlements.of(own) if own else [],
        "shows_entitlements": entitlements.kinds or request.access.is_admin,
        "waiting": waiting,
        "has_reported_sick": own and any(not row.entry.is_planned for row in waiting),
        "coming": [row for row in decided if row.entry.last_day >= today],
        "past": [row for row in reversed(decided) if row.entry.last_day < today],
    }
    return render(request, "wards/leave.html", context)


@for_nurses
def report_sick(request: WardRequest) -> HttpResponse:
    form = SicknessForm(posted(request), ward=request.ward, nurse=own_nurse(request), by=request.user)
    if form.is_valid():
        return ask(request, form)
    work = next_shift(own_nurse(request))
    context = {"form": form, "work": work, "lengths": usual_lengths(work) if work else []}
    return render(request, "wards/report_sick.html", context)


def enter(request: WardRequest, form: LeaveForm) -> HttpResponse:
    with telling_of_lost_codes(request, form.cleaned_data["nurse"]):
        entry = form.save()
    warn_head(request, entry)
    if entry.last_day < request.ward.today - LAST_YEAR:
        why = _("Is the year right? %(dates)s is long past. If not, use “Change” beside it.")
        messages.warning(request, why % {"dates": entry})
    return done(request, _("Leave for %(dates)s is entered.") % {"dates": entry}, "leave")


def ask(request: WardRequest, form: LeaveForm) -> HttpResponse:
    entry = form.save()
    if entry.status == Status.APPROVED:  # the head approved it between two taps
        return done(request, decision(entry), "leave")
    shifts = shifts_asked_off(entry)
    if not form.repeated:
        tell_of_request(entry, request.user, shifts)
    if call := call_to_ring(shifts):
        messages.warning(request, call)
    for warning in warnings_for_nurse(entry):
        messages.warning(request, warning)
    said = _("Leave for %(dates)s is asked for.") if entry.is_planned else _("Your absence for %(dates)s is reported.")
    return done(request, said % {"dates": entry}, "leave")


@for_members
@require_POST
def decide(request: WardRequest, leave_id: int) -> HttpResponse:
    entry = leave_or_404(request, leave_id)
    if request.POST.get("status") not in STEPS:
        return HttpResponseBadRequest()
    status, manages = Status(request.POST["status"]), request.access.manages
    if not manages and status != Status.CANCELLED:
        raise PermissionDenied(_("Only the head of ward can approve leave, or change it once it is decided."))
    if status != entry.status:  # the same status again is a second click
        if entry.status not in (STEPS[status] if manages else [Status.ASKED]):
            return too_late(request, entry)
        if status == Status.CANCELLED and first_past_change(Leave(nurse=entry.nurse, status=status), entry):
            return redirect(ward_url(request, "correct", "cancellation", entry.pk))
        with telling_of_lost_codes(request, entry.nurse) if status == Status.APPROVED else nullcontext():
            decide_leave(entry, status, request.user)
    if status == Status.APPROVED:
        warn_head(request, entry)
    elif manages and released_shifts(entry).exists():
        messages.warning(request, _("They stay off the roster until you give their shifts back, under “Today”."))
    return done(request, f"{status.label}: {entry.nurse}, {entry}.", "leave")


@for_heads
def edit_leave(request: WardRequest, leave_id: int) -> HttpResponse:
    entry = leave_or_404(request, leave_id)
    if not entry.is_standing:
        return too_late(request, entry)
    title, form = f"{entry.nurse}, {entry}", LeaveForm(posted(request), ward=request.ward, entry=entry, by=request.user)
    form.fields["hours"].widget.attrs["placeholder"] = proposed_hours(entry)
    page = {"section": "leave", "correction": ward_url(request, "correct", "leave", entry.pk)}
    with telling_of_lost_codes(request, entry.nurse):
        response = form_page(request, form, title, ward_url(request, "leave"), **page)
    if form.is_valid() and form.has_changed() and entry.status == Status.APPROVED:
        warn_head(request, form.seen_here(entry.row))
    return response


def decision(entry: Leave) -> str:
    sentences = {
        Status.APPROVED: _("The leave for %(dates)s has been approved in the meantime."),
        Status.DECLINED: _("The leave for %(dates)s has been declined in the meantime."),
        Status.CANCELLED: _("The leave for %(dates)s has been cancelled in the meantime."),
    }
    return sentences[Status(entry.status)] % {"dates": entry}


def too_late(request: WardRequest, entry: Leave) -> HttpResponse:
    """Refuses a button on a page that was opened before the leave was decided."""
    said = decision(entry)
    if entry.status == Status.APPROVED and not request.access.manages:
        said += " " + _("If you no longer want it, ask the head of ward to cancel it.")
    return refused(request, said, "leave")


def warn_head(request: WardRequest, entry: Leave) -> None:
    """Says in one banner what approved leave does to the rosters and to the entitlement."""
    warnings = list(warnings_for_head(entry))
    if request.POST.get("back") != "today" and shifts_taken(entry.nurse, [entry]):
        warnings.append(_("Any gap is listed under Today."))
    if warnings:
        messages.warning(request, " ".join(warnings))


def released_shifts(entry: Leave) -> QuerySet[Duty]:
    """The nurse's duties during the leave, from today on, that a later version has released."""
    days = max(entry.first_day, entry.nurse.ward.today), entry.last_day
    return entry.nurse.duties.filter(status=Duty.Status.RELEASED, date__range=days)
