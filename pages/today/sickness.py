"""The first two steps of a sick call: who, and for how long."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.calls.sickness import can_be_undone_by, report_sick, usual_lengths
from core.alphabet import alphabetical
from core.dates import day_name
from pages.changes.lost_codes import telling_of_lost_codes
from pages.common import or_back_to
from pages.today.access import check_in_reach, for_call_takers, is_in_reach, last_day_in_reach, takes_calls
from pages.today.forms import LengthForm
from rosters.errors import Refused
from rosters.models import Duty
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.access import WardRequest
from wards.leave.absence import leave_in
from wards.leave.deciding import decide_leave
from wards.locking import lock
from wards.models import Leave
from wards.views.common import done, posted

LOOK_AHEAD = timedelta(days=14)
NO_SHOW = timedelta(hours=1)
"""This early in a shift, it is likelier that someone has not come than that they are going home."""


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
    form = LengthForm(posted(request), work)
    if form.is_valid():
        try:
            with telling_of_lost_codes(request, work.nurse):
                entry = report_sick(work, form.cleaned_data["last_day"], request.user, form.cleaned_data["left_at"])
        except Refused as error:
            form.add_error(None, str(error))
        else:
            return to_cover(request, entry, work)
    context: dict[str, object] = {"work": work, "form": form, "lengths": usual_lengths(work), "now": timezone.now()}
    context["has_just_begun"] = timezone.now() - work.start < NO_SHOW
    return render(request, "pages/today/how_long.html", context)


def absence_of(request: WardRequest, leave_id: int) -> Leave:
    """An unplanned absence in the ward, with its person locked. The nurse in charge finds only those in their reach."""
    rows = Leave.objects.of_ward(request.ward).filter(pk=leave_id)
    lock(people=list(rows.values_list("person", flat=True)))
    for entry in leave_in(request.ward, rows):
        if not entry.is_planned and (request.access.manages or entry.first_day <= last_day_in_reach()):
            return entry
    raise Http404


@for_call_takers
@require_POST
@or_back_to("today")
def accept_report(request: WardRequest, leave_id: int) -> HttpResponse:
    """Approves a nurse's own report of sickness, and leads on to the first shift that it takes."""
    entry = absence_of(request, leave_id)
    if not entry.is_standing:
        raise Refused(_("That report has been withdrawn or declined in the meantime."))
    with telling_of_lost_codes(request, entry.nurse):
        decide_leave(entry, Leave.Status.APPROVED, request.user)
    missed = who_works([entry.nurse], entry.eve, entry.last_day).missed
    coming = (work for work in missed if work.duty.end > timezone.now() and is_in_reach(request, work.duty.start))
    return to_cover(request, entry, next(coming, None))


@for_call_takers
@require_POST
@or_back_to("today")
def undo(request: WardRequest, leave_id: int) -> HttpResponse:
    """Cancels an absence that the reader has just entered by mistake."""
    entry = absence_of(request, leave_id)
    if not can_be_undone_by(entry, request.user):
        raise Refused(_("It is too late to undo that here. The head of ward can cancel it, under Requests."))
    decide_leave(entry, Leave.Status.CANCELLED, request.user)
    released = entry.nurse.duties.filter(status=Duty.Status.RELEASED, date__range=(entry.eve, entry.last_day))
    if not request.access.manages and released.exists():  # a head is asked about it, at the top of Today
        why = _("Cover was booked in their place, and stays until the head of ward gives them their shifts back.")
        messages.warning(request, why)
    return done(request, _("%(name)s is no longer marked off sick.") % {"name": entry.nurse}, "today")


def to_cover(request: WardRequest, entry: Leave, work: Work | None) -> HttpResponse:
    """Leads on to finding cover for a duty. A nurse in charge who has marked themselves sick can do no more."""
    said = _("%(name)s is marked off sick, up to and including %(day)s.")
    said %= {"name": entry.nurse, "day": day_name(entry.last_day)}
    if not takes_calls(request):
        messages.success(request, f"{said} {_('The head of ward is told.')}")
        return redirect("my-shifts", request.ward.pk)
    if not work or not work.duty.shift_id or work.duty.is_extra:
        return done(request, said, "today")
    return done(request, said, "find-cover", work.date, work.duty.shift_id)
