from collections import defaultdict
from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.language import quoted
from wards.access import WardRequest, for_admins, for_heads
from wards.forms.on_call import OnCallForm, shift_form
from wards.forms.staff import NurseForm
from wards.models import Limit, Nurse, Shift, Ward
from wards.people.limits import dates_in_words, in_words
from wards.rules import references
from wards.views.common import dated, done, form_page, posted, refused, ward_url, warn_if_published
from wards.views.limits import limits_of


def staff_page(request: WardRequest) -> HttpResponse:
    today, shifts, limits = request.ward.today, list(request.ward.shifts.all()), defaultdict(list)
    for limit in Limit.objects.filter(nurse__ward=request.ward).touching(today):
        if limit.kind == Limit.Kind.HOURS and limit.is_for_one_day:  # the grid shows these
            continue
        dates = f" ({dates_in_words(limit)})" if limit.first_day or limit.last_day else ""
        limits[limit.nurse_id].append(in_words(limit, shifts) + dates)
    ward, rows = request.ward.on(today), []
    for nurse in request.ward.nurses.own().select_related("person__account"):
        now = nurse.on(today)
        rows.append((nurse, now, float(now.weekly_hours(ward)), limits[nurse.pk]))
    listed = [row[0] for row in rows]
    shows = {
        "phones": any(nurse.person.phone and not nurse.has_left for nurse in listed),
        "groups": any(nurse.on(today).groups for nurse in listed),
        "dates": any(nurse.joins_on or nurse.leaves_on for nurse in listed),
        "accounts": request.access.is_admin
        or any(nurse.is_erased or (nurse.account and nurse.account.has_joined) for nurse in listed),
    }
    return render(request, "wards/nurses.html", {"nurses": rows, "shows": shows})


nurses = for_admins(staff_page)
staff = for_heads(staff_page)


@for_admins
def edit_nurse(request: WardRequest, nurse_id: int | None = None) -> HttpResponse:
    nurse = get_object_or_404(request.ward.nurses.own(), pk=nurse_id) if nurse_id else Nurse(ward=request.ward)
    title, form = nurse.name or _("Add a nurse"), NurseForm(posted(request), instance=nurse)
    context = dated(request, form, "nurse")
    if nurse_id:
        question = _("Remove %(nurse)s, with their wishes and leave? For a leaver, set the last day instead.")
        url = ward_url(request, "remove-nurse", nurse_id)
        context["removal"] = {"url": url, "label": _("Remove this nurse"), "question": question % {"nurse": nurse}}
        context["can_move"] = request.user.is_hospital_admin and not nurse.is_erased and Ward.objects.count() > 1
        context |= limits_of(request, nurse)
    page = form_page(request, form, title, ward_url(request, "nurses"), section="nurses", **context)
    if form.is_valid() and "leaves_on" in form.changed_data and nurse.leaves_on and nurse.is_published:
        warn_if_published(request, nurse.leaves_on + timedelta(1))
    return page


@for_admins
@require_POST
def remove_nurse(request: WardRequest, nurse_id: int) -> HttpResponse:
    nurse = get_object_or_404(request.ward.nurses.own(), pk=nurse_id)
    if nurse.is_published:
        why = _("%(nurse)s is in a published roster, and cannot be removed. Set the last day instead.")
        return refused(request, why % {"nurse": nurse}, "nurse", nurse.pk)
    references.remove_nurse(nurse)
    return done(request, _("%(nurse)s is removed. Rosters already made are unchanged.") % {"nurse": nurse}, "nurses")


@for_admins
def shifts(request: WardRequest) -> HttpResponse:
    ward = request.ward
    context = {
        "shifts": [(shift, shift.on(ward.today)) for shift in ward.shifts.all()],
        "leave_kinds": [(kind, kind.on(ward.today)) for kind in ward.leave_kinds.all()],
    }
    return render(request, "wards/shifts.html", context)


@for_admins
def edit_shift(request: WardRequest, shift_id: int | None = None) -> HttpResponse:
    shift = get_object_or_404(request.ward.shifts, pk=shift_id) if shift_id else Shift(ward=request.ward)
    title, form = shift.name or _("Add a shift"), shift_form(posted(request), instance=shift)
    context = dated(request, form, "shift")
    if shift_id:
        question = _("Remove %(shift)s, with the scores that wishes give to it?") % {"shift": shift}
        url = ward_url(request, "remove-shift", shift_id)
        context["removal"] = {"url": url, "label": _("Remove this shift"), "question": question}
    return form_page(request, form, title, ward_url(request, "shifts"), section="shifts", **context)


@for_admins
def add_on_call(request: WardRequest) -> HttpResponse:
    form = OnCallForm(posted(request), instance=Shift(ward=request.ward))
    return form_page(request, form, _("Add an on-call"), ward_url(request, "shifts"), section="shifts")


@for_admins
@require_POST
def remove_shift(request: WardRequest, shift_id: int) -> HttpResponse:
    shift = get_object_or_404(request.ward.shifts, pk=shift_id)
    if rules := references.rules_naming(request.ward, [shift.code, *references.sole_families(shift)]):
        why = _("First take %(shift)s out of these rules: %(rules)s.")
        return refused(request, why % {"shift": shift, "rules": quoted(rules, 20)}, "shifts")
    if on_top := [each.name for each in request.ward.shifts.all() if shift.code in each.added_to]:
        why = _("%(names)s is added to this shift. To retire the shift, let only the head give it out.")
        return refused(request, why % {"names": quoted(on_top)}, "shifts")
    if shift.is_published or references.is_in_history(shift):
        why = _(
            "%(shift)s is in a published roster, or in the days before one. "
            "To retire it, let only the head give it out."
        )
        return refused(request, why % {"shift": shift}, "shifts")
    if pick := shift.picks.filter(date__gte=request.ward.today).select_related("sheet__period").first():
        why = _("Nurses have picked %(shift)s in %(period)s. To retire it, let only the head give it out.")
        return refused(request, why % {"shift": shift, "period": pick.sheet.period}, "shifts")
    if request.ward.shifts.count() == 1:
        return refused(request, _("A ward needs at least one shift."), "shifts")
    shift.delete()
    return done(request, _("%(name)s is removed.") % {"name": shift}, "shifts")
