"""The first two steps of a sick call: who, and for how long."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from changes.calls.sickness import report_sick, usual_lengths
from core.alphabet import alphabetical
from core.dates import day_name
from pages.common import or_back_to
from pages.today.access import check_in_reach, for_call_takers, is_in_reach, takes_calls
from pages.today.forms import SicknessForm
from rosters.errors import Refused
from rosters.models import Duty
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.access import WardRequest
from wards.views.common import done, posted

LOOK_AHEAD = timedelta(days=14)


@for_call_takers
def who_is_sick(request: WardRequest) -> HttpResponse:
    """Lists everyone with a shift soon, each with their next one."""
    ward, first_of = request.ward, dict[int, Work]()
    for work in who_works(ward.nurses.all(), ward.today - timedelta(1), ward.today + LOOK_AHEAD).worked:
        if work.duty.pk and not (work.is_over or work.is_missed) and is_in_reach(request, work.start):
            first_of.setdefault(work.nurse.pk, work)
    works = sorted(first_of.values(), key=lambda work: alphabetical(work.nurse.name))
    return render(request, "pages/today/who.html", {"works": works})


def work_of(request: WardRequest, duty_id: int) -> Work:
    """The duty that the nurse cannot work. Raises Refused if it is over, or no longer theirs."""
    duty = get_object_or_404(Duty, nurse__ward=request.ward, pk=duty_id)
    check_in_reach(request, duty.start)
    found = who_works(request.ward.nurses.filter(pk=duty.nurse_id), duty.date, duty.date, Q(pk=duty_id)).duties
    work = next((each for each in found if each.duty.pk == duty_id and (each.is_worked or each.absence)), None)
    if not work or max(work.end, duty.end) <= timezone.now():
        raise Refused(_("That shift is over, or is no longer theirs."))
    return work


@for_call_takers
@or_back_to("today")
def how_long(request: WardRequest, duty_id: int) -> HttpResponse:
    work = work_of(request, duty_id)
    form = SicknessForm(posted(request), work)
    if form.is_valid():
        try:
            entry = report_sick(work, form.cleaned_data["last_day"], request.user, form.cleaned_data["left_at"])
        except Refused as error:
            form.add_error(None, str(error))
        else:
            said = _("%(name)s is marked off sick, up to and including %(day)s.")
            return to_cover(request, work, said % {"name": work.nurse, "day": day_name(entry.last_day)})
    context = {"work": work, "form": form, "lengths": usual_lengths(work), "now": timezone.now()}
    return render(request, "pages/today/how_long.html", context)


def to_cover(request: WardRequest, work: Work, said: str) -> HttpResponse:
    """Leads on to finding cover. A nurse in charge who has marked themselves sick can do no more."""
    if not takes_calls(request):
        messages.success(request, f"{said} {_('The head of ward is told.')}")
        return redirect("my-shifts", request.ward.pk)
    if not work.duty.shift_id or work.duty.is_extra:
        return done(request, said, "today")
    return done(request, said, "find-cover", work.date, work.duty.shift_id)
