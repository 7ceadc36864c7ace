"""Each person's limits, fixed shifts and temporary skills, which the head of ward sets."""

from datetime import date, timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from wards.access import WardRequest, for_heads
from wards.forms.limits import LimitForm
from wards.forms.staff import PhoneForm
from wards.histories import history_of
from wards.models import Limit, Nurse
from wards.people.limits import dates_in_words, in_words
from wards.terms import published_past
from wards.views.common import done, form_page, posted, ward_url, warn_if_published


def limits_of(request: WardRequest, nurse: Nurse) -> dict[str, object]:
    """The context for wards/limits.html: a nurse's limits that are not over."""
    shifts, own = list(request.ward.shifts.all()), nurse.limits.touching(request.ward.today)
    rows = [(limit, in_words(limit, shifts), dates_in_words(limit)) for limit in own]
    return {"nurse": nurse, "limits": rows, "limit_kinds": Limit.Kind.choices}


@for_heads
def person(request: WardRequest, nurse_id: int) -> HttpResponse:
    nurse = get_object_or_404(request.ward.nurses.own(), pk=nurse_id)
    # A ward that someone has left has no more reason to ring them.
    form = None if nurse.has_left else PhoneForm(posted(request), initial={"phone": nurse.person.phone})
    if form and form.is_valid():
        nurse.person.set_phone(form.cleaned_data["phone"])
        return done(request, _("Saved: %(name)s.") % {"name": nurse}, "person", nurse.pk)
    today = request.ward.today
    context = {
        "form": form,
        "today": nurse.on(today),
        "hours": float(nurse.on(today).weekly_hours(request.ward.on(today))),
        "history": history_of(nurse),
    }
    return render(request, "wards/person.html", context | limits_of(request, nurse))


@for_heads
def add_limit(request: WardRequest, nurse_id: int, sort: str) -> HttpResponse:
    if sort not in Limit.Kind.values:
        raise Http404
    return limit_page(request, Limit(nurse=get_object_or_404(request.ward.nurses.own(), pk=nurse_id), kind=sort))


@for_heads
def edit_limit(request: WardRequest, limit_id: int) -> HttpResponse:
    limit = get_object_or_404(Limit.objects.filter(nurse__ward=request.ward), pk=limit_id)
    return limit_page(request, limit, correction=ward_url(request, "correct", "limit", limit_id))


def limit_page(request: WardRequest, limit: Limit, **page: object) -> HttpResponse:
    form, title = LimitForm(posted(request), instance=limit), f"{limit.nurse}: {limit}"
    response = form_page(request, form, title, ward_url(request, "staff"), section="nurses", **page)
    if form.is_valid() and limit.kind != Limit.Kind.HOURS:  # own times count at once, and leave no gap
        warn_if_published(request, limit.first_day or request.ward.today, limit.last_day or date.max)
    return response


@for_heads
@require_POST
def end_limit(request: WardRequest, limit_id: int) -> HttpResponse:
    """Removes a limit. If it held on published days that are past, it is ended instead, and stays for those days."""
    limit = get_object_or_404(Limit.objects.filter(nurse__ward=request.ward), pk=limit_id)
    if any(map(limit.covers, published_past(request.ward))):
        limit.last_day = min(limit.last_day or date.max, request.ward.today - timedelta(1))
        limit.save()
    else:
        limit.delete()
    return done(request, _("Removed: %(name)s.") % {"name": limit}, "person", limit.nurse_id)
