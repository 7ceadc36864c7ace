from datetime import date, timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from wards.access import WardRequest, for_admins
from wards.calendar.holiday_doubts import holiday_doubts, weekend_doubts
from wards.calendar.holidays import holidays_between, keep_holiday, public_between
from wards.forms.holidays import CountryForm, HolidayForm, KeptHolidaysForm
from wards.models import Holiday, Ward
from wards.terms import published_past, save_terms
from wards.views.common import done, ward_url

YEAR = timedelta(days=366)


@for_admins
def holidays(request: WardRequest) -> HttpResponse:
    ward, sent = request.ward, request.POST
    country_form = CountryForm(sent if "country" in sent else None, ward=ward, shown_for=request.GET.get("country"))
    own_form = HolidayForm(sent if "date" in sent else None, instance=Holiday(ward=ward))
    kept_form = KeptHolidaysForm(sent if "keep_only" in sent else None, ward=ward)
    if kept_form.is_valid():
        save_terms(ward, kept_form.cleaned_data)
        return done(request, _("The public holidays are saved."), "holidays")
    if country_form.is_valid():
        old_country = ward.country
        save_terms(ward, country_form.terms)
        for doubt in weekend_doubts(ward) if ward.country != old_country else ():
            messages.warning(request, doubt)
        return done(request, _("The public holidays are saved."), "holidays")
    if own_form.is_valid():
        own = own_form.instance
        ward.own_holidays.update_or_create(date=own.date, defaults={"name": own.name, "is_kept": True})
        return done(request, _("%(name)s is a holiday.") % {"name": own}, "holidays")
    starts, own_days = ward.periods.values_list("start", flat=True), ward.own_holidays.values_list("date", flat=True)
    dates = [ward.today, *starts, *own_days]
    first, last = max(min(dates), ward.today - YEAR), max(dates) + YEAR
    kept = holidays_between(ward, first, last)
    rows = [(when, name, when in kept) for when, name in sorted((public_between(ward, first, last) | kept).items())]
    doubts = list(holiday_doubts(ward, ward.today, last))
    forms = {"country_form": country_form, "kept_form": kept_form, "form": own_form}
    return render(request, "wards/holidays.html", {**forms, "holidays": rows, "doubts": doubts})


@for_admins
@require_POST
def toggle_holiday(request: WardRequest) -> HttpResponse:
    try:
        when = date.fromisoformat(request.POST.get("date", ""))
    except ValueError:
        return HttpResponseBadRequest()
    is_kept = "keep" in request.POST
    if not is_kept and when in published_past(request.ward) and holidays_between(request.ward, when, when):
        return redirect(ward_url(request, "correct", "holiday", when.toordinal()))
    keep_holiday(request.ward, when, is_kept)
    return done(request, _("The holidays are saved."), "holidays")


def warn_of_calendar(request: HttpRequest, ward: Ward) -> None:
    """Warns of doubtful holidays or a doubtful weekend, in a ward that was set up without showing them."""
    for doubt in [*holiday_doubts(ward, ward.today, ward.today + YEAR), *weekend_doubts(ward)]:
        messages.warning(request, doubt)
