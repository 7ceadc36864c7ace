"""Starting, watching and stopping a solve."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import trigger_client_event

from rosters import standings
from rosters.forms import SolveForm
from rosters.jobs import start_solve, stop_solve
from solver import InputError
from wards.access import WardRequest, for_heads
from wards.models import Period
from wards.views.common import refused, ward_url


@for_heads
@require_POST
def make_roster(request: WardRequest, period: Period) -> HttpResponse:
    form = SolveForm(request.POST)
    if not form.is_valid():
        return refused(request, "Choose how long the search may take: at most an hour.", "period", period.pk)
    try:
        start_solve(period, request.user, form.cleaned_data["time_limit"], seen=form.cleaned_data["seen"])
    except InputError as error:
        return refused(request, f"The ward's set-up does not fit this period. {error}", "period", period.pk)
    return redirect(ward_url(request, "period", period.pk))


@for_heads
def progress(request: WardRequest, period: Period, number: int) -> HttpResponse:
    """Polled. It tells the page when more than this panel needs drawing again."""
    solve = get_object_or_404(period.solves.defer("case_data", "roster"), number=number)
    context = {"period": period, "solve": solve, "distance": standings.distance(solve)}
    response = render(request, "rosters/progress.html", context)
    revision = request.GET.get("revision")
    if request.GET.get("status") != solve.status or (revision == "0" and solve.revision):
        return trigger_client_event(response, "solve-moved")
    return trigger_client_event(response, "roster-moved") if revision != str(solve.revision) else response


@for_heads
@require_POST
def stop(request: WardRequest, period: Period, number: int) -> HttpResponse:
    stop_solve(get_object_or_404(period.solves, number=number))
    return redirect(ward_url(request, "period", period.pk))
