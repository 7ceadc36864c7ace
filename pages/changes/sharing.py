"""The head's page for filling gaps from beyond the ward, and for lending its staff."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.sharing import agencies, loans, planning
from changes.sharing.fitting import fit_of
from changes.sharing.plans import latest_plan
from changes.swaps import open_shifts
from changes.swaps.deciding import leave_asked_for
from changes.swaps.waiting import asked_off
from core.alphabet import Alphabetical
from pages.changes.forms import LONGEST_LOAN, AcceptanceForm, AgencyForm, LoanForm
from pages.common import or_back_to
from pages.forms import NumberForm
from rosters.errors import Refused
from rosters.models import OpenShift
from rosters.models.versions import current_versions
from wards.access import WardRequest, also_locks, for_heads
from wards.models import Loan, Nurse, Ward
from wards.models.loans import LoanQuerySet
from wards.views.common import done, posted, ward_url


def loans_of(ward: Ward) -> LoanQuerySet:
    own = Loan.objects.filter(Q(ward=ward) | Q(nurse__ward=ward))
    return own.select_related("nurse__ward", "nurse__person", "ward", "shift")


def wards_of_loan(ward_id: int, loan_id: int) -> tuple[int, ...]:
    own = Loan.objects.filter(Q(ward=ward_id) | Q(nurse__ward=ward_id), pk=loan_id)
    return own.values_list("ward", "nurse__ward").first() or ()


def warnings_for(loan: Loan) -> list[str]:
    if loan.status not in (Loan.Status.OFFERED, Loan.Status.ACCEPTED):
        return []
    return [asked_off(loan.nurse, leave) for leave in leave_asked_for(loan.nurse, loan.dates)]


@for_heads
def page(request: WardRequest) -> HttpResponse:
    ward, form = request.ward, LoanForm(posted(request), request.ward)
    if not ward.is_in_a_hospital:
        raise Http404
    if form.is_valid():
        loans.offer(form.instance, request.user)
        return done(request, _("Offered: %(loan)s.") % {"loan": form.instance}, "loans")
    if request.htmx:
        return render(request, "pages/changes/sharing/plan.html", {"plan": latest_plan([ward])})
    rows = list(OpenShift.objects.ahead().filter(period__ward=ward))
    guests = ward.nurses.guests().exclude(leaves_on__lt=ward.today).order_by(Alphabetical("person__name"))
    coming = []
    for loan in loans_of(ward).touching(ward.today - timedelta(LONGEST_LOAN)):  # an ended one may have shifts to return
        back = loans.shifts_to_give_back(loan) if loan.nurse.ward == ward else []
        if back or loan.last_day >= ward.today:
            is_offered = loan.status == loan.Status.OFFERED
            fit = fit_of(loan) if is_offered else None
            acceptance = loan.ward == ward and is_offered and AcceptanceForm(None, loan, fit)
            coming.append((loan, acceptance, [*warnings_for(loan), *([str(fit)] if fit else [])], back))
    context = {
        "form": form,
        "open_shifts": rows,
        "can_share": any(not each.is_shared for each in rows),
        "plan": latest_plan([ward]),
        "cleared": [each for each in guests if each.source != Nurse.Source.AGENCY],
        "agency": next((each.name for each in guests.order_by("-pk") if each.source == Nurse.Source.AGENCY), ""),
        "loans": coming,
        "has_others": Ward.objects.exclude(pk=ward.pk).exists(),
    }
    return render(request, "pages/changes/sharing/page.html", context)


@for_heads
@also_locks(wards_of_loan)
@require_POST
@or_back_to("loans")
def answer_loan(request: WardRequest, loan_id: int) -> HttpResponse:
    loan, status = get_object_or_404(loans_of(request.ward), pk=loan_id), request.POST.get("status")
    form, is_host = AcceptanceForm(request.POST, loan), loan.ward == request.ward
    if status != Loan.Status.OFFERED and (loan.status, loan.decided_by) == (status, request.user):
        pass  # the same answer again
    elif status == Loan.Status.ENDED:
        if request.POST.get("seen") == Loan.Status.OFFERED:  # taking back an offer must not undo its acceptance
            loans.check_status(loan, Loan.Status.OFFERED)
        loans.call_off(loan, request.user)
        if loan.status == Loan.Status.ACCEPTED:
            return done(request, _("Cut short: %(loan)s.") % {"loan": loan}, "loans")
    elif is_host and status == Loan.Status.DECLINED:
        loans.decline(loan, request.user)
    elif is_host and status == Loan.Status.ACCEPTED and form.is_valid():
        data = form.cleaned_data
        loans.accept(loan, request.user, data["groups"], data.get("shift"), data["reason"])
    else:
        return HttpResponseBadRequest()
    return done(request, f"{loan.get_status_display()}: {loan}.", "loans")


@for_heads
@also_locks(wards_of_loan)
@require_POST
@or_back_to("loans")
def give_shifts_back(request: WardRequest, loan_id: int) -> HttpResponse:
    loan = get_object_or_404(loans_of(request.ward), pk=loan_id, nurse__ward=request.ward)
    for shift in loans.give_shifts_back(loan, request.user):
        messages.warning(request, _("Not given back, because it would now break a rule: %(shift)s.") % {"shift": shift})
    return done(request, _("%(name)s is back on the roster, and is told.") % {"name": loan.nurse}, "loans")


@for_heads
@require_POST
@or_back_to("loans")
def share_now(request: WardRequest) -> HttpResponse:
    versions = current_versions(request.ward).filter(period__end__gte=request.ward.today)
    asked = sum(open_shifts.share_now(version, request.user) for version in versions)
    return done(request, _("Nurses asked, who could take an open shift: %(count)s.") % {"count": asked}, "loans")


@for_heads
@require_POST
@or_back_to("loans")
def hire(request: WardRequest) -> HttpResponse:
    if not (form := AgencyForm(request.POST)).is_valid():
        raise Refused(_("Give the agency's name, in at most 200 characters, and choose a shift."))
    key, short = map(int, form.cleaned_data["open"].split())
    version = agencies.hire(request.ward, key, short, form.cleaned_data["agency"], request.user)
    said = _("%(version)s is published, and those whom it affects are told.")
    return done(request, said % {"version": version}, "loans")


@for_heads
@require_POST
def fill_the_gaps(request: WardRequest) -> HttpResponse:
    planning.ask_for_plan(request.user)
    return redirect(f"{ward_url(request, 'loans')}#plan")


@for_heads
@require_POST
@or_back_to("loans")
def ask_as_planned(request: WardRequest) -> HttpResponse:
    plan, form = latest_plan([request.ward]), NumberForm(request.POST)
    if not (plan and form.is_valid() and form.cleaned_data["number"] == plan.job.pk):
        raise Refused(_("There is a newer plan. Please look again."))
    asked = open_shifts.ask_each(plan.pairs, request.user, f"plan {plan.job.pk} {request.ward.pk}")
    return done(request, _("Nurses asked, who could take an open shift: %(count)s.") % {"count": asked}, "loans")
