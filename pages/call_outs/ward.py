"""The head confirms, corrects and declines call-outs, and enters one for someone else."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.call_outs import deciding
from changes.call_outs.rest import short_rest_after
from changes.call_outs.times import as_worked, objections_to
from hours.closing import is_closed
from pages.call_outs.forms import CallOutForm
from pages.call_outs.rows import about_on_call, call_outs, is_on_site, on_calls, open_to_log, rows_of
from rosters.errors import Refused
from rosters.models import CallOut
from rosters.record.reading import who_works
from wards.access import WardRequest, for_heads
from wards.locking import lock
from wards.views.common import done, posted, refused

Status = CallOut.Status
LOOK_BACK = timedelta(days=62)
"""Far enough for the whole of last month, which may be on its way to payroll."""
LATEST = 4
"""How many on-calls are listed. The earlier ones are folded away."""


def on_site_counts() -> str:
    return _("On call on site counts as a whole, so no call-out is logged in it.")


def outcome(call_out: CallOut) -> str:
    sentences = {
        Status.LOGGED: _("The call-out of %(call_out)s is logged. The head of ward is told."),
        Status.CONFIRMED: _("The call-out of %(call_out)s is confirmed."),
        Status.DECLINED: _("The call-out of %(call_out)s is declined."),
        Status.WITHDRAWN: _("The call-out of %(call_out)s is withdrawn."),
    }
    return sentences[Status(call_out.status)] % {"call_out": call_out}


@for_heads
def ward_call_outs(request: WardRequest) -> HttpResponse:
    ward, since = request.ward, request.ward.today - LOOK_BACK
    logged = call_outs().filter(nurse__ward=ward)
    record = who_works(ward.nurses.all(), since, ward.today, Q(working_hours__isnull=False))
    recent = open_to_log(record.worked)
    context = {
        "waiting": rows_of(logged.filter(status=Status.LOGGED)),
        "decided": rows_of(logged.filter(status__in=[Status.CONFIRMED, Status.DECLINED], date__gte=since).reverse()),
        "latest": recent[:LATEST],
        "earlier": recent[LATEST:],
    }
    return render(request, "pages/call_outs/list.html", context)


@for_heads
def enter_call_out(request: WardRequest, on_call_id: int) -> HttpResponse:
    duty = get_object_or_404(on_calls(), pk=on_call_id, nurse__ward=request.ward)
    if is_on_site(duty):
        return refused(request, on_site_counts(), "call-outs")
    if request.method == "POST":
        lock(people=[duty.nurse.person_id])
    return form_page(request, CallOut(nurse=duty.nurse, on_call=duty))


@for_heads
def call_out_page(request: WardRequest, call_out_id: int) -> HttpResponse:
    call_out = call_out_or_404(request, call_out_id)
    if call_out.status == Status.WITHDRAWN:
        return refused(request, outcome(call_out), "call-outs")
    return form_page(request, call_out)


@for_heads
@require_POST
def decide(request: WardRequest, call_out_id: int) -> HttpResponse:
    call_out, status = call_out_or_404(request, call_out_id), request.POST.get("status")
    if status not in (Status.CONFIRMED, Status.DECLINED):
        return HttpResponseBadRequest()
    if call_out.status == Status.WITHDRAWN:
        return refused(request, outcome(call_out), "call-outs")
    if status != call_out.status:  # the same status again is a second click
        try:
            carry_out(request, call_out, status)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(call_out)
    return decided(request, call_out)


def carry_out(request: WardRequest, call_out: CallOut, status: str) -> None:
    """Confirms or declines a call-out as it stands. Raises Refused if the head should look at it first."""
    if request.POST.get("seen", call_out.seen) != call_out.seen:
        raise Refused(_("The call-out was changed after you opened the page. Look at it again."))
    if status == Status.DECLINED:
        deciding.decline(call_out, request.user)
        return
    on_call = as_worked(call_out.on_call)
    for objection in objections_to(call_out, on_call):
        if not (objection.is_question and on_call.is_worked):  # the nurse has answered the other questions
            raise Refused(objection.text)
    deciding.confirm(call_out, request.user)


def call_out_or_404(request: WardRequest, key: int) -> CallOut:
    call_out = get_object_or_404(call_outs(), pk=key, nurse__ward=request.ward)
    if request.method == "POST":
        lock(people=[call_out.nurse.person_id])
    return call_out


def form_page(request: WardRequest, call_out: CallOut) -> HttpResponse:
    as_stored = rows_of(call_outs().filter(pk=call_out.pk or 0))
    form = CallOutForm(posted(request), call_out, confirms=True)
    if not form.is_valid():
        return render(request, "pages/call_outs/call_out.html", about_on_call(form) | {"as_stored": as_stored})
    if not (form.repeated and form.repeated.is_confirmed):
        deciding.confirm(form.repeated or call_out, request.user)
    return decided(request, form.repeated or call_out)


def decided(request: WardRequest, call_out: CallOut) -> HttpResponse:
    said = f"{call_out.nurse}: {outcome(call_out)}"
    if call_out.is_confirmed and is_closed(deciding.period_of(call_out)):
        said += " " + _("This period is closed, so it will appear in the next.")
    if (rest := short_rest_after(call_out)) and not rest.next_shift.is_over:
        messages.warning(request, f"{call_out.nurse}: {rest}")
    return done(request, said, "call-outs")
