"""The guided set-up's first step. The staff list, the cover and the first roster are the ward's ordinary pages."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html_join

from wards.access import SignedInRequest, for_hospital_admins
from wards.forms.guide import AREA, GuidedForm
from wards.forms.holidays import region_choices
from wards.setup.presets.patterns import PATTERNS
from wards.views.common import posted


@for_hospital_admins
def start(request: SignedInRequest, pattern: str) -> HttpResponse:
    if pattern not in PATTERNS:
        raise Http404
    chosen = {name: request.GET[name] for name in AREA if name in request.GET}
    form = GuidedForm(posted(request), pattern=PATTERNS[pattern], initial=chosen)
    if "proposed_for" in request.GET:
        form.keep_typed(request.GET)
    if form.is_valid():
        form.pattern.start_ward(form.instance, form.tailoring, form.cleaned_data["start"])
        if not form.rows.shifts:
            return redirect("add-shift", form.instance.pk)
        return redirect(f"{reverse('import-staff', args=[form.instance.pk])}?guide")
    return render(request, "wards/area.html" if request.htmx else "wards/guided.html", {"form": form})


@for_hospital_admins
def regions(request: SignedInRequest) -> HttpResponse:
    choices = region_choices(request.GET.get("country"))
    return HttpResponse(format_html_join("", '<option value="{}">{}</option>', choices))
