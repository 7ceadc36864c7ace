"""The hospital's wards, setting one up, and its settings."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import ProtectedError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import limits
from wards.access import (
    SignedInRequest,
    WardRequest,
    for_admins,
    for_hospital_admins,
    for_members,
    overseen_by,
    wards_of,
)
from wards.forms.ward import PresetForm, SettingsForm
from wards.leave.merging import release_ward
from wards.models import Nurse
from wards.setup.presets import PRESETS
from wards.setup.presets.patterns import PATTERNS
from wards.views.common import dated, form_page, posted, refused, ward_url
from wards.views.holidays import warn_of_calendar


def home(request: SignedInRequest) -> HttpResponse:
    wards = list(wards_of(request.user))
    oversees = overseen_by(request.user).exists()
    if len(wards) == 1 and not (oversees or request.user.is_hospital_admin):
        return redirect("ward", wards[0].pk)
    if not (wards or request.user.is_hospital_admin) and (oversees or Nurse.objects.of(request.user).exists()):
        return redirect("overview" if oversees else "own-shifts")
    has_overview = oversees and wards and wards[0].is_in_a_hospital
    return render(request, "wards/home.html", {"wards": wards, "oversees": has_overview})


@for_members
def ward(request: WardRequest) -> HttpResponse:
    if request.access.manages:
        return redirect(ward_url(request, "today"))
    has_roster = request.ward.periods.filter(is_published=True, end__gte=request.ward.today).exists()
    return redirect(ward_url(request, "my-shifts" if has_roster else "my-sheet"))


@for_hospital_admins
def presets(request: SignedInRequest) -> HttpResponse:
    return render(request, "wards/presets.html", {"patterns": PATTERNS.values(), "presets": PRESETS.values()})


@for_hospital_admins
def set_up(request: SignedInRequest, key: str) -> HttpResponse:
    if key not in PRESETS:
        raise Http404
    preset = PRESETS[key].for_reader()
    if request.htmx:  # the number of nurses has changed
        nurses = request.GET.get("nurses", "")
        if not (nurses.isdecimal() and len(nurses) < 9 and 0 < int(nurses) <= limits.PEOPLE):
            return HttpResponse(status=204)
        form = PresetForm(preset=preset, initial={"nurses": int(nurses)})
        return render(request, "wards/cover_fields.html", {"form": form})
    form = PresetForm(posted(request), preset=preset)
    if form.is_valid():
        preset.set_up(form.instance, form.all_names, form.cover, form.cleaned_data["start"])
        told = _("%(ward)s is set up. Check its nurses, then invite them.")
        messages.success(request, told % {"ward": form.instance})
        warn_of_calendar(request, form.instance)
        return redirect("nurses", form.instance.pk)
    return render(request, "wards/set_up.html", {"form": form, "preset": preset})


@for_admins
def settings(request: WardRequest) -> HttpResponse:
    form = SettingsForm(posted(request), instance=wards_of(request.user).get(pk=request.ward.pk))
    page: dict[str, object] = {"section": "settings", "stays": True, **dated(request, form, "settings")}
    if request.user.is_hospital_admin and not request.ward.has_published:
        question = _("Remove %(ward)s for good, with its nurses, wishes, leave, rules and drafts?")
        url = ward_url(request, "remove-ward")
        page["removal"] = {"url": url, "label": _("Remove this ward"), "question": question % {"ward": request.ward}}
    return form_page(request, form, _("Settings"), ward_url(request, "settings"), **page)


@for_admins
@require_POST
def remove_ward(request: WardRequest) -> HttpResponse:
    """Removes a ward that was set up by mistake, unless it has published a roster."""
    if not request.user.is_hospital_admin:
        raise PermissionDenied
    try:
        with transaction.atomic():
            release_ward(request.ward)
            request.ward.delete()
    except ProtectedError:
        return refused(request, _("A ward with a published roster cannot be removed."), "settings")
    messages.success(request, _("%(name)s is removed.") % {"name": request.ward})
    return redirect("home")
