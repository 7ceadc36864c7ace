"""A ward's periods, and the page of one: its button, its solve and its roster."""

from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

import solver
from rosters import standings
from rosters.cases import Inputs
from rosters.forms import SolveForm
from rosters.grid import Grid
from rosters.models import Solve
from solver.sentences import listed
from wards.access import WardRequest, for_heads
from wards.models import Leave, Period

COMPARED = 8


@for_heads
def periods(request: WardRequest) -> HttpResponse:
    submitted = Count("sheets", Q(sheets__submitted_at__isnull=False))
    solves = Solve.objects.filter(period__ward=request.ward).defer("case_data", "roster")
    latest = {solve.period_id: solve for solve in solves}
    found = request.ward.periods.annotate(submitted=submitted).order_by("-start")
    return render(request, "rosters/periods.html", {"rows": [(period, latest.get(period.pk)) for period in found]})


@for_heads
def period(request: WardRequest, period: Period, number: int | None = None) -> HttpResponse:
    """Shows solve `number`, or else the latest."""
    latest = period.solves.last()
    solve = get_object_or_404(period.solves, number=number) if number else latest
    context = {
        "period": period,
        "latest": latest,
        "solve": solve,
        "form": SolveForm(initial={"seen": latest.number, "time_limit": latest.time_limit} if latest else {"seen": 0}),
        "readiness": readiness(period),
        **(about(request, solve) if solve else {}),
    }
    return render(request, "rosters/work.html" if request.htmx else "rosters/period.html", context)


@for_heads
def roster(request: WardRequest, period: Period, number: int) -> HttpResponse:
    solve = get_object_or_404(period.solves, number=number)
    return render(request, "rosters/roster.html", {"period": period, "solve": solve, **drawing(solve)})


def readiness(period: Period) -> dict[str, int]:
    leave = Leave.objects.filter(nurse__ward=period.ward).touching(period.start, period.end)
    return {
        "nurses": period.nurses.count(),
        "submitted": period.sheets.filter(nurse__in=period.nurses).exclude(submitted_at=None).count(),
        "waiting": leave.waiting().count(),
        "approved": leave.approved().count(),
        "cover_changes": period.cover_changes.count(),
    }


def about(request: WardRequest, solve: Solve) -> dict[str, Any]:
    solves = solve.period.solves
    asked = request.GET.get("against", "")
    against = solves.filter(number=asked, revision__gt=0).first() if asked.isdecimal() and len(asked) < 9 else None
    numbers = list(solves.values_list("number", flat=True))
    compared = {*numbers[-COMPARED:], solve.number}
    return {
        **drawing(solve, against),
        "against": against,
        "distance": standings.distance(solve),
        "changed": listed(Inputs(solve.period).changed_since(solve.inputs), "and"),
        "comparison": standings.comparison(list(solves.filter(number__in=compared))) if len(numbers) > 1 else None,
        "older": [number for number in numbers if number not in compared],
    }


def drawing(solve: Solve, against: Solve | None = None) -> dict[str, Any]:
    if not solve.roster:
        return {}
    case = solve.case
    score = solver.check(case, solve.roster)
    grid = Grid(case, solve.roster, score, against.roster if against else None)
    return {"grid": grid, "score": score, "bars": list(standings.bars(case, score)), "levels": len(case.priorities)}
