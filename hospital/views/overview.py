"""The nursing manager's pages. They change no roster."""

from contextlib import suppress
from datetime import timedelta

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from changes.sharing.planning import ask_for_plan
from changes.sharing.plans import latest_plan
from core.dates import next_month
from core.language import dates_in_words
from grid.health import HealthReport
from grid.layout import Grid
from grid.shown import Shown
from hospital import digests
from hospital.figures import MEASURES, Published, rounding, total
from hospital.forms import VerdictForm
from hospital.overview import Overview, roles_in_words
from hospital.views.common import for_managers
from publishing.approvals import decide_approval, has_other_cells, is_outdated
from rosters.cover.unasked import without_cover
from rosters.errors import Refused
from rosters.health import TRAITS
from rosters.models import Approval
from rosters.models.versions import in_force
from rosters.words import Words
from solver.problem.fields import iso_date
from spreadsheets.spelling import csv_text
from wards.access import SignedInRequest, overseen_by
from wards.views.common import posted

REFRESHED_BY_A_PAGE = 6, 2
"""How many digests of coming periods, and of past ones, a page works out. The scheduler soon does the rest."""


def overview_for(request: SignedInRequest) -> Overview:
    on = None
    with suppress(ValueError):
        on = iso_date(request.GET.get("on"))
    found = Overview(list(overseen_by(request.user)), on)
    coming, past = REFRESHED_BY_A_PAGE
    outdated = digests.outdated().filter(ward__in=found.wards)
    digests.refresh(outdated.filter(end__gte=found.dates[0]).order_by("start", "pk")[:coming])
    digests.refresh(outdated.filter(end__lt=found.dates[0])[:past])
    return found


@for_managers
def overview(request: SignedInRequest) -> HttpResponse:
    found = overview_for(request)
    waiting = Approval.objects.filter(period__ward__in=found.wards, status=Approval.Status.ASKED)
    waiting = waiting.select_related("period__ward").defer("case_data")
    first = found.dates[0].replace(day=1)
    last_month, coming_month = first - timedelta(1), next_month(first, 15)
    context = {
        "overview": found,
        "measures": MEASURES.values(),
        "waiting": [(each, has_other_cells(each)) for each in waiting],
        "uncounted": digests.outdated().filter(ward__in=found.wards).count(),
        "choices": [(_("Last month"), last_month), (_("Now"), None), (_("Next month"), coming_month)],
    }
    return render(request, "hospital/overview.html", context)


@for_managers
def overview_file(request: SignedInRequest) -> HttpResponse:
    found = overview_for(request)
    titles = [str(each.title) for each in MEASURES.values()]
    rows: list[list[object]] = [[_("Ward"), _("First day"), _("Last day"), *titles]]
    for ward in found.wards:
        own = found.history.get(ward.pk, ())
        rows += ([ward.name, period.start, period.end, *map(figures.get, MEASURES)] for period, figures in own)
    return download(rows, f"wards-{found.on or found.dates[0]}")


@for_managers
def cover_file(request: SignedInRequest) -> HttpResponse:
    found = overview_for(request)
    rows: list[list[object]] = [
        [_("Ward"), _("Date"), _("Shift"), _("On the shift"), _("Needed"), _("Short"), _("Roles short")]
    ]
    for ward, days in found.heat():
        for when, day in zip(found.dates, days, strict=True):
            for crew in day.crews if day else ():
                roles = roles_in_words(crew.roles_short.items())
                rows.append([ward.name, when, crew.name, len(crew.people), crew.needed, crew.short, roles])
    return download(rows, f"cover-{found.dates[0]}")


def download(rows: list[list[object]], name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.csv") or ""}
    content = csv_text(rows, "\r\n").encode("utf-8-sig")
    return HttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)


@for_managers
def figure(request: SignedInRequest, ward_id: int, period_id: int, measure: str) -> HttpResponse:
    wards = overseen_by(request.user).filter(pk=ward_id)
    version = get_object_or_404(in_force(), period=period_id, period__ward__in=wards)
    if measure not in MEASURES:
        raise Http404
    published, period = Published(version), version.period
    parts = list(MEASURES[measure].parts(published))
    rows = [(published.words.person(part.staff) if part.staff else "", part) for part in parts]
    if "download" in request.GET:
        table: list[list[object]] = [[_("Name"), _("Dates"), str(MEASURES[measure].title), _("Note")]]
        table += (
            [name, " ".join(map(str, part.dates)), part.amount, part.decimal_note or part.note] for name, part in rows
        )
        return download(table, f"{measure}-{period.start}")
    grid = Shown(version).grid()
    grid.light((part.staff, when) for part in parts for when in part.dates or period.dates)
    context = {
        "period": period,
        "shown": version,
        "grid": grid,
        "measure": measure,
        "measures": MEASURES,
        "title": MEASURES[measure].title,
        "total": total(parts),
        "is_hours": MEASURES[measure].is_hours,
        "rounding": rounding(parts),
        "rows": [(name, dates_in_words(part.dates) if part.dates else "", part) for name, part in rows],
        "absent": list(published.absent_since()) if measure == "open" else [],
    }
    with timezone.override(period.ward.time_zone):
        return render(request, "hospital/figure.html", context)


@for_managers
def approval(request: SignedInRequest, approval_id: int) -> HttpResponse:
    asked = get_object_or_404(Approval, pk=approval_id, period__ward__in=overseen_by(request.user))
    ward, now, form = asked.period.ward, asked.snapshot, VerdictForm(posted(request))
    is_manager = ward.managers.filter(pk=request.user.pk).exists()
    if form.is_bound and not is_manager:
        raise PermissionDenied(_("Only a nursing manager of this ward can approve its roster."))
    if form.is_valid():
        try:
            status = Approval.Status(form.cleaned_data["status"])
            decide_approval(asked, status, request.user, form.cleaned_data["note"])
        except Refused as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"{asked.get_status_display()}: {asked}.")
            return redirect("overview")
    is_pending = asked.status in (Approval.Status.ASKED, Approval.Status.APPROVED) and not asked.version_id
    grid, report = Grid(now.case, now.roster, None), HealthReport(asked)
    context = {
        "approval": asked,
        "period": asked.period,
        "shown": asked.draft,
        "form": form if is_manager and asked.status == Approval.Status.ASKED else None,
        "refusals": form.non_field_errors(),
        "is_outdated": is_pending and is_outdated(asked),
        "uncovered": without_cover(now.case),
        "grid": grid,
        "words": Words.of(now.case),
        "open": sum(count.open for count in grid.counts),
        "breaches": [each for each in now.score.hard if not each.is_shortfall],
        "health": [(trait, report.counts(trait)) for trait in TRAITS],
    }
    with timezone.override(ward.time_zone):
        return render(request, "hospital/approval.html", context)


@for_managers
def plan(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        ask_for_plan(request.user)
        return redirect("plan")
    wards = overseen_by(request.user)
    template = "pages/changes/sharing/plan.html" if request.htmx else "hospital/plan.html"
    with timezone.override(next((ward.time_zone for ward in wards[:1]), None)):
        return render(request, template, {"plan": latest_plan(wards)})
