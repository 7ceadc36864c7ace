"""A nurse logs, corrects and withdraws a call-out. The pages are of no one ward, so that a guest has them too."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from changes.call_outs import deciding
from pages.call_outs.forms import CallOutForm
from pages.call_outs.rows import about_on_call, call_outs, is_on_site, on_calls
from pages.call_outs.ward import on_site_counts, outcome
from pages.my_shifts.own import for_the_rostered
from rosters.errors import Refused
from rosters.models import CallOut
from wards.access import SignedInRequest, access_to
from wards.locking import lock
from wards.models import Nurse
from wards.views.common import posted


@for_the_rostered
def log_call_out(request: SignedInRequest, memberships: list[Nurse], on_call_id: int) -> HttpResponse:
    if not (duty := on_calls().filter(pk=on_call_id, nurse__in=memberships).first()):
        raise Refused(_("You have no such on-call."))
    if is_on_site(duty):
        raise Refused(on_site_counts())
    if request.method == "POST":
        lock([duty.nurse.ward], [duty.nurse.person_id])
    return form_page(request, CallOut(nurse=duty.nurse, on_call=duty))


@for_the_rostered
def own_call_out(request: SignedInRequest, memberships: list[Nurse], call_out_id: int) -> HttpResponse:
    if not (call_out := call_outs().filter(pk=call_out_id, nurse__in=memberships).first()):
        raise Refused(_("You have no such call-out."))
    if request.method == "POST":
        lock([call_out.nurse.ward], [call_out.nurse.person_id])
        call_out.refresh_from_db()
    if "status" in request.POST and call_out.status in (CallOut.Status.LOGGED, CallOut.Status.WITHDRAWN):
        if call_out.is_waiting:
            deciding.withdraw(call_out, request.user)
        messages.success(request, outcome(call_out))
        return redirect("own-shifts")
    if not call_out.is_waiting:
        raise Refused(f"{outcome(call_out)} {_('Only the head of ward can change it now.')}")
    return form_page(request, call_out)


def form_page(request: SignedInRequest, call_out: CallOut) -> HttpResponse:
    """Like their own leave, a head's own call-out needs no one else's word."""
    confirms = access_to(call_out.nurse.ward, request.user).manages
    form = CallOutForm(posted(request), call_out, confirms=confirms)
    if not form.is_valid():
        return render(request, "pages/call_outs/own.html", about_on_call(form))
    if not form.repeated:
        (deciding.confirm if confirms else deciding.log)(call_out, request.user)
    messages.success(request, outcome(form.repeated or call_out))
    return redirect("own-shifts")
