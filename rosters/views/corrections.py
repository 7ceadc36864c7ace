"""The page on which the past is corrected."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from rosters import corrections
from rosters.corrections import Amendment
from rosters.forms import CorrectionForm
from solver import limits
from wards.access import WardRequest, for_heads
from wards.dates import span
from wards.forms.dated import PastKeepingForm
from wards.forms.leave import LeaveForm, LeaveKindForm
from wards.forms.limits import LimitForm
from wards.forms.staff import NurseForm, ShiftForm
from wards.forms.ward import SettingsForm
from wards.holidays import keep_holiday
from wards.leave import Status, decide_leave
from wards.models import Leave, Limit, Nurse, Ward
from wards.views.common import done, posted, ward_url

MOST_SHOWN = 200


def by_form(form: PastKeepingForm) -> Amendment:
    record: Any = form.as_stored
    nurse = record if isinstance(record, Nurse) else getattr(record, "nurse", None)
    return Amendment(f"{nurse}, {record}" if isinstance(record, Leave | Limit) else record.name, form.save, form, nurse)


def of_record(form: type[PastKeepingForm], records: Callable[[Ward], Any]) -> Callable[[WardRequest, int], Amendment]:
    def amendment(request: WardRequest, key: int) -> Amendment:
        return by_form(form(posted(request), instance=get_object_or_404(records(request.ward), pk=key), corrects=True))

    return amendment


def approved(request: WardRequest, key: int) -> Leave:
    return get_object_or_404(Leave.objects.filter(nurse__ward=request.ward, nurse__source="").approved(), pk=key)


def of_leave(request: WardRequest, key: int) -> Amendment:
    return by_form(LeaveForm(posted(request), ward=request.ward, entry=approved(request, key), corrects=True))


def of_cancellation(request: WardRequest, key: int) -> Amendment:
    entry = approved(request, key)
    subject = _("Cancel the leave of %(nurse)s, %(dates)s") % {"nurse": entry.nurse, "dates": entry}
    return Amendment(subject, partial(decide_leave, entry, Status.CANCELLED, request.user), nurse=entry.nurse)


def of_holiday(request: WardRequest, ordinal: int) -> Amendment:
    if not 0 < ordinal <= date.max.toordinal() or (when := date.fromordinal(ordinal)).year not in limits.YEARS:
        raise Http404
    subject = _("No holiday on %(day)s") % {"day": span(when, when)}
    return Amendment(subject, partial(keep_holiday, request.ward, when, False))


AMENDMENTS = {  # each with the page that it is reached from
    "nurse": (of_record(NurseForm, lambda ward: ward.nurses.own()), "nurses"),
    "shift": (of_record(ShiftForm, lambda ward: ward.shifts), "shifts"),
    "leave-kind": (of_record(LeaveKindForm, lambda ward: ward.leave_kinds), "shifts"),
    "settings": (of_record(SettingsForm, lambda ward: Ward.objects.filter(pk=ward.pk)), "settings"),
    "holiday": (of_holiday, "holidays"),
    "leave": (of_leave, "leave"),
    "limit": (of_record(LimitForm, lambda ward: Limit.objects.filter(nurse__ward=ward)), "staff"),
    "cancellation": (of_cancellation, "leave"),
}


@for_heads
def correct(request: WardRequest, what: str, record_id: int) -> HttpResponse:
    if what not in AMENDMENTS:
        raise Http404
    make, section = AMENDMENTS[what]
    if section not in ("leave", "staff") and not request.access.is_admin:
        raise PermissionDenied
    amendment, found = make(request, record_id), None
    confirming = CorrectionForm(request.POST if "confirm" in request.POST else None)
    if not amendment.form or amendment.form.is_valid():
        found = corrections.preview(request.ward, amendment, request.user)
        if confirming.has_seen(corrections.fingerprint(found)):
            amendment = make(request, record_id)  # the preview has saved the first one's record
            if not amendment.form or amendment.form.is_valid():
                corrections.correct(request.ward, amendment, request.user, confirming.cleaned_data["reason"])
                return done(request, _("The past is corrected: %(what)s.") % {"what": amendment.subject}, section)
    context = {
        "amendment": amendment,
        "confirming": confirming,
        "is_previewed": found is not None,
        "differences": found and found[:MOST_SHOWN],
        "more": len(found or ()) - MOST_SHOWN,
        "section": section,
        "back": ward_url(request, section),
    }
    return render(request, "rosters/hours/correct.html", context)
