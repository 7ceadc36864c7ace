"""Adding, changing, moving and removing the lines of a history of dated terms."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from copy import deepcopy
from datetime import date
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.dates import span
from wards.access import WardRequest, for_admins
from wards.forms.dated import NEW_LINE, DatedForm
from wards.forms.leave import LeaveKindForm
from wards.forms.on_call import shift_form
from wards.forms.staff import NurseForm
from wards.forms.ward import SettingsForm
from wards.models import Ward
from wards.models.dated import START, Dated, without_line
from wards.terms import first_past_change
from wards.views.common import form_page, posted, ward_url
from wards.views.leave import changing_entitlements

NEW = "new"


class DatedSort(NamedTuple):
    form: Callable[..., DatedForm]
    records: Callable[[Ward], Any]
    section: str
    around_change: Callable[[WardRequest], AbstractContextManager[object]] = nullcontext
    """Wraps a change to such a record, in order to tell whoever it concerns."""


DATED = {  # by the name of the record's own page
    "nurse": DatedSort(NurseForm, lambda ward: ward.nurses.own(), "nurses"),
    "shift": DatedSort(shift_form, lambda ward: ward.shifts, "shifts"),
    "leave-kind": DatedSort(LeaveKindForm, lambda ward: ward.leave_kinds, "shifts", changing_entitlements),
    "settings": DatedSort(SettingsForm, lambda ward: Ward.objects.filter(pk=ward.pk), "settings"),
}


class NoSuchLine(Http404):
    pass


def record_in(ward: Ward, what: str, key: int) -> Any:
    if what not in DATED:
        raise Http404
    return get_object_or_404(DATED[what].records(ward), pk=key)


def line_in(record: Dated, key: str) -> date:
    """The date of the line that an address or a button names."""
    known = {str(line): line for line in record.lines} | {NEW: NEW_LINE}
    if key not in known:
        raise NoSuchLine
    return known[key]


def remove(record: Dated, line: date) -> None:
    """Takes a line out of a record's history, without saving."""
    if line in (START, NEW_LINE):
        raise NoSuchLine
    record.set_lines(without_line(record.lines, line))
    record.check_terms()


def page_of(request: WardRequest, what: str, key: int) -> str:
    return ward_url(request, what) if what == "settings" else ward_url(request, what, key)


@for_admins
def edit_line(request: WardRequest, what: str, record_id: int) -> HttpResponse:
    record, key = record_in(request.ward, what, record_id), request.GET.get("line", NEW)
    back = page_of(request, what, record_id)
    try:
        line = line_in(record, key)
    except NoSuchLine:
        messages.warning(request, _("That change has been moved or removed. The list shows how things stand."))
        return redirect(back)
    titles = {NEW_LINE: _("%(name)s: a new change"), START: _("%(name)s: the first terms")}
    day = "" if line in titles else span(line, line)
    title = titles.get(line, _("%(name)s: the change of %(day)s")) % {"name": record.name, "day": day}
    form = DATED[what].form(posted(request), instance=record, line=line)
    correction = f"{ward_url(request, 'correct', what, record_id)}?line={key}"
    with DATED[what].around_change(request):
        return form_page(request, form, title, back, section=DATED[what].section, correction=correction)


@for_admins
@require_POST
def remove_line(request: WardRequest, what: str, record_id: int) -> HttpResponse:
    record = record_in(request.ward, what, record_id)
    stored, back = deepcopy(record), redirect(page_of(request, what, record_id))
    try:
        line = line_in(record, request.POST.get("line", ""))
        remove(record, line)
    except NoSuchLine:
        messages.warning(request, _("That change has been moved or removed. The list shows how things stand."))
        return back
    except ValidationError as error:
        messages.error(request, f"{_('The other lines would not fit without it.')} {' '.join(error.messages)}")
        return back
    if first_past_change(record, stored):
        return redirect(f"{ward_url(request, 'correct', what, record_id)}?remove={line}")
    with DATED[what].around_change(request):
        record.save()
    messages.success(request, _("The change of %(day)s is removed.") % {"day": span(line, line)})
    return back
