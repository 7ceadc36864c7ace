"""One person's hours account, what the head records in it, and closing a period."""

from django.contrib import messages
from django.db.models import Exists
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.attention.closing import unsettled
from changes.call_outs.deciding import decline
from hours import closing, entries
from hours.accounts import HoursAccount, closing_of, hours_accounts_of, live
from hours.parts import parts_of
from hours.swing import swing_of
from pages.common import or_back_to
from pages.hours.forms import AdjustmentForm
from pages.hours.statement import statement
from pages.my_shifts.shifts import neighbours
from rosters.models import Adjustment, CallOut, Version
from wards.access import WardRequest, for_heads, for_members
from wards.locking import lock
from wards.models import Nurse, Period
from wards.people.memberships import memberships_with
from wards.views.common import done, posted, ward_url


def current_version(period: Period) -> Version:
    """The version in force, without its case. `has_rotation` says whether that is worth reading for a swing."""
    rotations = period.ward.rules.filter(kind="rotation", is_on=True)
    versions = period.versions.only("period", "number").annotate(has_rotation=Exists(rotations))
    return get_object_or_404(versions.reverse()[:1])


@for_members
def hours_account(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    nurse = get_object_or_404(request.ward.nurses, pk=nurse_id)
    if not (request.access.manages or nurse == request.access.nurse):
        raise Http404
    return hours_account_page(request, period, nurse, None)


@for_heads
@require_POST
def adjust(request: WardRequest, period: Period, nurse_id: int) -> HttpResponse:
    nurse = get_object_or_404(request.ward.nurses, pk=nurse_id)
    if not period.is_published:
        raise Http404
    lock(people=[nurse.person_id])
    today = live(period, only=nurse).get(nurse.code) or HoursAccount(nurse, ())  # even if the period is closed
    form = AdjustmentForm(posted(request), period, nurse, today)
    if not form.is_valid():
        return hours_account_page(request, period, nurse, form)
    return done(request, _("Saved: %(name)s.") % {"name": form.save()}, "hours-account", period.pk, nurse.pk)


def hours_account_page(request: WardRequest, period: Period, nurse: Nurse, form: AdjustmentForm | None) -> HttpResponse:
    version, manages = current_version(period), request.access.manages
    own = hours_accounts_of(version, nurse).get(nurse.code) or HoursAccount(nurse, ())
    back = ("version-hours", period.pk, version.number) if manages else ("my-shifts-in", period.pk)
    recorded = nurse.adjustments.filter(date__range=(period.start, period.end)).select_related("duty")
    shows_parts = nurse == request.access.nurse and nurse.other_memberships
    context = {
        "period": period,
        "periods": neighbours(version),
        "nurse": nurse,
        "hours_account": own,
        "swing": swing_of(version.case, nurse.code, own) if vars(version)["has_rotation"] else None,
        "statement": list(statement(own, nurse)),
        "parts": parts_of(memberships_with(nurse), period.start, period.end) if shows_parts else [],
        "is_closed": bool(closing_of(version)),
        "back": ward_url(request, *back),
        "form": form or (manages and AdjustmentForm(None, period, nurse, own)),
        "adjustments": recorded,
        "lapsed": entries.lapsed(nurse, period, recorded),
    }
    return render(request, "pages/hours/account.html", context)


@for_heads
@require_POST
def remove_adjustment(request: WardRequest, period: Period, adjustment_id: int) -> HttpResponse:
    recorded = Adjustment.objects.filter(nurse__ward=request.ward, date__range=(period.start, period.end))
    adjustment = get_object_or_404(recorded, pk=adjustment_id)
    if call_out := CallOut.objects.filter(entry=adjustment).first():
        decline(call_out, request.user)
    else:
        entries.remove(adjustment)
    said = _("%(name)s is removed.") % {"name": adjustment}
    return done(request, said, "hours-account", period.pk, adjustment.nurse_id)


@for_heads
@require_POST
@or_back_to("period")
def close(request: WardRequest, period: Period) -> HttpResponse:
    closing.close_period(period, request.user)
    for warning in unsettled(period):
        messages.warning(request, warning)
    return redirect(ward_url(request, "version-hours", period.pk, current_version(period).number))
