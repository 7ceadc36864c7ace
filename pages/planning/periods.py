"""A ward's periods, and the history of one."""

from datetime import date, timedelta

from django.db.models import Count, Max, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import reswap, retarget

from changes.attention.listing import attention_for
from core.guarding import refusal
from pages.planning.drafts import draft_page
from pages.planning.drawing import heading
from pages.planning.forms import HistoryForm
from pages.publishing.versions import version_page
from planning.drafts.lifecycle import is_left_behind, working_draft
from planning.inputs.period import Inputs
from planning.inputs.reading.record import published
from planning.inputs.reading.rules import reach
from preferences.picks import handed_in_sheets
from rosters.models import Draft
from rosters.snapshots import EXTRA_DUTY
from rosters.words import Words
from solver.problem.shifts import joined
from wards.access import WardRequest, for_heads
from wards.models import Nurse, Period
from wards.views.common import ward_url

MOST_TYPED_DAYS = 31


@for_heads
def periods(request: WardRequest) -> HttpResponse:
    ward = request.ward
    submitted = Count("sheets", Q(sheets__in=handed_in_sheets().filter(period__ward=ward)), distinct=True)
    found = ward.periods.annotate(submitted=submitted, version=Max("versions__number")).order_by("-start")
    drafts = Draft.objects.filter(period__ward=ward).in_hand().select_related("solve")
    working = {draft.period_id: draft for draft in drafts.only("number", "period", "is_edited", "solve__status")}
    broken = {item.period for item in attention_for(ward) if item.needs_mending}
    rows = [(period, working.get(period.pk), period in broken) for period in found]
    return render(request, "pages/planning/periods.html", {"rows": rows})


@for_heads
def period(request: WardRequest, period: Period) -> HttpResponse:
    """A period's page: the draft that is being worked on, or else the published roster."""
    draft, version = working_draft(period), period.versions.last() if period.is_published else None
    if draft and not (version and is_left_behind(draft, version)):
        return draft_page(request, draft)
    if version:
        return version_page(request, version)
    has_drafts = period.drafts.exclude(pk__in=period.drafts.only_begun()).exists()
    return render(request, "pages/planning/no_roster.html", heading(period, None) | {"has_drafts": has_drafts})


@for_heads
def history(request: WardRequest, period: Period) -> HttpResponse:
    inputs = Inputs(period)
    forms = [history_form(None, inputs, nurse) for nurse in period.nurses]
    source = published(period.previous)
    context = {"period": period, "source": source, "forms": forms, "dates": typed_dates(inputs)}
    return render(request, "pages/planning/history.html", context)


@for_heads
@require_POST
def type_history(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    nurse = get_object_or_404(period.nurses, pk=nurse_id)
    form, is_typed = history_form(request.POST, Inputs(period), nurse), not published(period.previous)
    if is_typed and not period.ward.cyclic and form.is_valid():
        period.history[nurse.code] = form.states
        period.save(update_fields=["history"])
        if not request.htmx:
            return redirect(ward_url(request, "history", period.pk))
        return HttpResponse(_("Saved") + history_form(None, Inputs(period), nurse).guard)  # for the row's next change
    if form.is_overtaken and request.htmx:
        context = {"period": period, "form": form, "refusal": refusal(form)}
        row = render(request, "pages/planning/history_row.html", context)
        return reswap(retarget(row, "closest tr"), "outerHTML")
    why = _("That is not saved, because these days or the shifts have changed. Load the page again.")
    return HttpResponse(why, status=409, content_type="text/plain")


def typed_dates(inputs: Inputs) -> list[date]:
    days = min(reach(inputs.data.rules.by_id.values()), MOST_TYPED_DAYS)
    return [inputs.period.start - timedelta(back) for back in range(days, 0, -1)]


def history_form(data: object, inputs: Inputs, nurse: Nurse) -> HistoryForm:
    shifts = inputs.data.shifts.each
    names = {shift["code"]: shift["name"] for shift in shifts if "on_top_of" not in shift}
    for shift in shifts:
        for base in shift.get("on_top_of", ()):
            names[joined(base, shift["code"])] = f"{names.get(base, _('Day off'))} + {shift['name']}"
    words = Words(names, {})
    known = inputs.data.history.get(nurse.code, [])
    if EXTRA_DUTY in known:
        words = Words({**words.shifts, EXTRA_DUTY: _("Extra duty")}, {})
    return HistoryForm(data, dates=typed_dates(inputs), words=words, nurse=nurse, known=known)
