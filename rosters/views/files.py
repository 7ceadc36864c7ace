"""Cases and rosters as files, in and out."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from preferences.sheets import import_sheets
from rosters.forms import CaseFileForm
from rosters.models import Solve
from solver.files.cases import dump_case
from solver.files.rosters import dump_roster
from wards.access import SignedInRequest, WardRequest, for_heads, for_hospital_admins
from wards.models import Period
from wards.setup import create_ward, import_period
from wards.views.common import posted


@for_heads
def roster_file(request: WardRequest, period: Period, number: int) -> HttpResponse:
    solve = get_object_or_404(period.solves, number=number, revision__gt=0)
    return download(solve, dump_roster(solve.case, solve.roster), "csv", "text/csv")


@for_heads
def case_file(request: WardRequest, period: Period, number: int) -> HttpResponse:
    solve = get_object_or_404(period.solves, number=number)
    return download(solve, dump_case(solve.case), "json", "application/json")


def download(solve: Solve, text: str, ending: str, media_type: str) -> HttpResponse:
    name = f"{slugify(solve.period.ward.name)[:60] or 'ward'}-{solve.period.start}-roster-{solve.number}.{ending}"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(text, content_type=f"{media_type}; charset=utf-8", headers=headers)


@for_hospital_admins
def import_case(request: SignedInRequest) -> HttpResponse:
    form = CaseFileForm(posted(request), request.FILES or None)
    if not form.is_valid():
        page = {"title": "Set up a ward from a case file", "action": "Set up the ward", "back": reverse("presets")}
        return render(request, "form_page.html", {"form": form, **page})
    ward, case = form.instance, form.cleaned_data["file"]
    with transaction.atomic():
        create_ward(ward, case)
        period = import_period(ward, case)
        import_sheets(period, case)
    messages.success(request, f"{ward} is set up, with {len(case.staff)} people and {len(case.rules)} rules.")
    return redirect("period", ward.pk, period.pk)
