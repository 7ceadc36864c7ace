"""Looking across days and months: how tight a period is, and who has had more than their share."""

from contextlib import suppress

from django.db.models import Max, Min
from django.http import Http404, HttpResponse
from django.shortcuts import render

from pages.common import draft_of, or_back_to
from planning.drafts.lifecycle import up_to_date
from planning.outlook.crowded import crowded_days
from planning.outlook.fairness import charts
from planning.outlook.thin import thin_in
from planning.outlook.tightness import Tightness
from solver import InputError
from wards.access import WardRequest, for_heads, for_members
from wards.models import Period

PERIODS_AHEAD = 4


@for_heads
def tightness(request: WardRequest, period: Period | None = None) -> HttpResponse:
    """The panel on how tight a period is. Without one, it shows coming periods, unpublished or with leave waiting."""
    if period and request.GET.get("part") == "wanted":
        return crowded(request, period)
    strips = []
    for each in [period] if period else request.ward.periods.filter(end__gte=request.ward.today)[:PERIODS_AHEAD]:
        with suppress(InputError):  # "Make roster" says what is wrong
            strip = Tightness(each)
            if period or strip.waiting or not each.is_published:
                strips.append(strip)
    return render(request, "pages/outlook/tightness.html", {"strips": strips, "period": period})


def crowded(request: WardRequest, period: Period) -> HttpResponse:
    days = []
    with suppress(InputError):
        days = crowded_days(period)
    return render(request, "pages/outlook/crowded.html", {"crowded": days})


@for_heads
@or_back_to("period")
def thin(request: WardRequest, period: Period, number: int) -> HttpResponse:
    """The panel of a draft's shifts that one sickness would leave short, allowing for leave entered since."""
    if not (draft := draft_of(period, number)).roster:
        raise Http404
    found = thin_in(period, up_to_date(draft))
    context = {"period": period, "draft": draft, "thin": [each for each in found if not each.with_overtime]}
    context["with_overtime"] = [each for each in found if each.with_overtime]
    return render(request, "pages/outlook/thin.html", context)


@for_members
def fairness(request: WardRequest) -> HttpResponse:
    found, nurse = list(charts(request.ward)), request.access.nurse
    context = {
        "charts": found,
        "own": [(chart, bar) for chart in found for bar in chart.bars if bar.nurse == nurse],
        "span": request.ward.periods.filter(is_published=True).aggregate(first=Min("start"), last=Max("end")),
    }
    template = "pages/outlook/fairness.html" if request.access.manages else "pages/my_shifts/share.html"
    return render(request, template, context)
