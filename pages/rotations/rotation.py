"""The page on which a ward's rotation is entered, checked and ended."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.dates import span
from core.guarding import refusal
from pages.rotations.drawing import Drawing, as_typed
from pages.rotations.forms import EndForm, RotationForm
from planning.outlook.rotation import RotationCheck
from solver import InputError
from wards.access import WardRequest, for_admins, for_heads
from wards.rotations.lines import WardRotation
from wards.rotations.storing import rotations_of
from wards.views.common import done, posted, refused, ward_url, warn_if_published


@for_heads
def rotation(request: WardRequest) -> HttpResponse:
    """Shows the rotation with its check. `?lines=` fills the form and checks that, as a POST with `check` does."""
    ward, is_admin = request.ward, request.access.is_admin
    if request.method == "POST" and not is_admin:
        raise PermissionDenied
    if is_admin and not ward.shifts.exists():
        return redirect(ward_url(request, "shifts"))
    rotations = rotations_of(ward)
    proposal = request.GET if is_admin and "lines" in request.GET else None
    data = posted(request) if request.method == "POST" else proposal
    form = RotationForm(data, ward, rotations[-1] if rotations else None)
    if form.is_valid() and request.method == "POST" and "check" not in request.POST:
        return done(request, save(request, form), "rotation")
    page = {"form": form, "rotations": rotations, "end_form": EndForm(None, ward, rotations)}
    page |= as_entered(form) if form.is_bound else as_stored(request, rotations)
    return render(request, "pages/rotations/rotation.html", page)


def save(request: WardRequest, form: RotationForm) -> str:
    if not form.save():
        return _("Nothing has changed.")
    first = form.first()
    warn_if_published(request, first)
    return _("The rotation is saved. It holds from %(day)s.") % {"day": span(first, first)}


def as_entered(form: RotationForm) -> dict[str, Any]:
    if form.check:
        return {"shown": form.rotation, "drawing": Drawing(form.check)}
    return {"typed": as_typed(form.table) if form.table else []}


def as_stored(request: WardRequest, rotations: list[WardRotation]) -> dict[str, Any]:
    """The rotation that was chosen by its first day, or else the latest."""
    if not rotations:
        return {}
    asked = request.GET.get("from")
    shown = next((each for each in rotations if str(each.first or "") == asked), rotations[-1])
    when = max(shown.first or shown.day_one, request.ward.today)
    try:
        return {"shown": shown, "drawing": Drawing(RotationCheck(request.ward, shown, min(when, shown.last or when)))}
    except InputError as error:
        return {"shown": shown, "problems": error.problems}


@for_admins
@require_POST
def end_rotation(request: WardRequest) -> HttpResponse:
    form = EndForm(request.POST, request.ward, rotations_of(request.ward))
    if not form.is_valid():
        return refused(request, refusal(form), "rotation")
    return done(request, form.save(), "rotation")
