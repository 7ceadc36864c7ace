"""The ward's kinds of owed day, and what everyone is owed."""

from datetime import date

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.language import all_of
from hours.owed.book import owed_before
from hours.owed.settling import Owed
from wards.access import WardRequest, for_admins
from wards.forms.owed import OwedKindForm, is_in_use
from wards.models import Limit, OwedKind, OwedOpening, Ward
from wards.models.owed import OWED_GOAL
from wards.views.common import done, form_page, posted, refused, ward_url


@for_admins
def owed_days(request: WardRequest) -> HttpResponse:
    ward = request.ward
    form = OwedKindForm(posted(request), instance=OwedKind(ward=ward))
    if form.is_valid():
        return done(request, _("Saved: %(name)s.") % {"name": form.save()}, "owed-days")
    kinds = list(ward.owed_kinds.all())
    counts_days_off = any(kind.earned_by == OwedKind.Way.DAY_OFF for kind in kinds)
    context = {
        "form": form,
        "kinds": kinds,
        "rows": still_owed(ward, kinds) if kinds else [],
        "with_set_numbers": all_of(with_set_numbers(ward)) if kinds else "",
        "reads_short": counts_days_off and not ward.counts_working_days,
    }
    return render(request, "pages/hours/owed_days.html", context)


def with_set_numbers(ward: Ward) -> list[str]:
    """The names of those on the staff who have a set number of shifts, today or later."""
    numbers = Limit.objects.filter(kind=Limit.Kind.NUMBER).touching(ward.today, date.max)
    nurses = ward.nurses.own().filter(pk__in=numbers.values("nurse")).exclude(leaves_on__lt=ward.today)
    return [nurse.name for nurse in nurses]


def still_owed(ward: Ward, kinds: list[OwedKind]) -> list[tuple[str, list[Owed]]]:
    """What each person is owed of each kind after the last published period. A leaver stays while owed anything."""
    brought, opened = owed_before(ward, date.max)
    balances, rows = dict(brought), []
    for opening in OwedOpening.objects.filter(kind__in=kinds):
        if (key := (opening.kind_id, opening.nurse_id)) not in opened:
            balances[key] = balances.get(key, Owed()).plus(Owed(opening.days, opening.nights))
    for nurse in ward.nurses.own():
        own = [balances.get((kind.pk, nurse.pk), Owed()) for kind in kinds]
        if any(each != Owed() for each in own):
            rows.append((nurse.name, own))
    return rows


@for_admins
def owed_kind(request: WardRequest, owed_id: int) -> HttpResponse:
    kind = get_object_or_404(request.ward.owed_kinds, pk=owed_id)
    form = OwedKindForm(posted(request), instance=kind)
    removal = {"url": ward_url(request, "remove-owed-kind", kind.pk), "question": _("Remove this kind of owed day?")}
    back = ward_url(request, "owed-days")
    return form_page(request, form, kind.name, back, section="owed-days", removal=None if form.is_in_use else removal)


@for_admins
@require_POST
def remove_owed_kind(request: WardRequest, owed_id: int) -> HttpResponse:
    ward, kind = request.ward, get_object_or_404(request.ward.owed_kinds, pk=owed_id)
    if is_in_use(kind):
        return refused(request, _("A published roster counts these days. Give them a last day instead."), "owed-days")
    kind.delete()
    if not ward.owed_kinds.exists():
        ward.owes_days = False
        ward.save(update_fields=["owes_days"])
        ward.goals.filter(code=OWED_GOAL, rules=None).delete()
    return done(request, _("Removed: %(name)s.") % {"name": kind}, "owed-days")
