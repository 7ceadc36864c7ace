"""A person's own pages that belong to no one ward. They are all that a bank nurse has."""

from collections.abc import Callable
from contextlib import nullcontext
from datetime import date, timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.booking.offers import offers_to
from changes.swaps import deciding, volunteering
from changes.swaps.waiting import waits_of
from core.dates import next_month
from hours.parts import parts_of
from pages.call_outs.rows import about_own_call_outs
from pages.common import explained
from pages.forms import NumberForm
from pages.my_shifts.crews import crew_of
from pages.my_shifts.forms import FreeDayForm
from pages.my_shifts.free_days import free_weeks
from pages.my_shifts.own_days import OwnDays
from publishing import feeds
from rosters.errors import Refused
from rosters.models import Note, Swap
from solver import InputError
from wards.access import SignedInRequest
from wards.models import Nurse


def for_the_rostered(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Limits a view to people who are rostered, and passes it their memberships, their own wards' first."""

    @wraps(view)
    def guarded(request: SignedInRequest, **parts: Any) -> HttpResponse:
        memberships = Nurse.objects.of(request.user).select_related("ward", "person")
        if not (found := sorted(memberships, key=lambda membership: (membership.is_guest, membership.has_left))):
            return redirect("home")
        try:
            with transaction.atomic() if request.method == "POST" else nullcontext():
                response = view(request, found, **parts)
        except (Refused, InputError) as error:
            said = explained(error) if isinstance(error, Refused) else _("That is not possible just now.")
            messages.error(request, said)
            response = redirect("own-shifts")
        add_never_cache_headers(response)
        return response

    return guarded


def about_open_shifts(memberships: list[Nurse]) -> dict[str, Any]:
    """The context for waiting.html, open_shifts.html and free_days.html in pages/my_shifts."""
    offers, person = offers_to(memberships), memberships[0].person
    found = volunteering.not_yet_asked_for(offers, memberships)
    guests = [membership for membership in memberships if membership.is_guest]
    return {
        "has_several": len(memberships) > 1 or bool(guests),
        "openings": [offer for offer, is_free in found if is_free or not offer.membership.is_guest],
        "other_openings": [offer for offer, is_free in found if not is_free and offer.membership.is_guest],
        "waiting": waits_of(memberships, offers),
        "bank_shifts": volunteering.bank_shifts(memberships),
        "free_weeks": free_weeks(person, memberships) if person.is_bank else [],
    }


@for_the_rostered
def own_shifts(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    return own_page(request, memberships) if memberships[0].is_guest else redirect("my-shifts", memberships[0].ward_id)


def own_page(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    today = memberships[0].ward.today
    months = [(today.replace(day=1) - timedelta(1)).replace(day=1), today.replace(day=1), next_month(today)]
    hours = [(first, parts_of(memberships, first, next_month(first) - timedelta(1))) for first in months]
    days = OwnDays(memberships, today - timedelta(1))
    coming = days.coming
    context = {
        "coming": coming,
        **about_own_call_outs(memberships, days.record.duties),
        "crew": crew_of(coming[0]) if coming else [],
        "notes": Note.objects.published().between(today, date.max).filter(nurse__in=memberships).select_related("ward"),
        "months": [(first, parts) for first, parts in hours if parts],
        "cleared": [membership for membership in memberships if membership.is_guest and not membership.has_left],
    }
    return render(request, "pages/my_shifts/own.html", context | about_open_shifts(memberships))


@for_the_rostered
@require_POST
def take(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    if not (form := NumberForm(request.POST)).is_valid():
        return HttpResponseBadRequest()
    swap = volunteering.take_open_shift(memberships, form.cleaned_data["number"])
    messages.success(request, thanks(swap))
    return redirect("own-shifts")


def thanks(swap: Swap) -> str:
    if swap.is_open:
        return _("Thank you. The shift is yours once the head of ward approves.")
    return _("Thank you. The shift is yours.")


@for_the_rostered
@require_POST
def withdraw(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    if not (form := NumberForm(request.POST)).is_valid():
        return HttpResponseBadRequest()
    if swap := Swap.objects.filter(pk=form.cleaned_data["number"], asker__in=memberships).first():
        swap.period.lock()
        swap.refresh_from_db()
        deciding.answer(swap, Swap.Status.WITHDRAWN, request.user)
        messages.success(request, f"{swap}: {swap.standing}.")
    return redirect("own-shifts")


@for_the_rostered
@require_POST
def give_back(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    if not (form := NumberForm(request.POST)).is_valid():
        return HttpResponseBadRequest()
    work = volunteering.give_back(memberships, form.cleaned_data["number"], request.user)
    messages.success(request, _("Given back: %(shift)s. The head of ward is told.") % {"shift": work})
    return redirect("own-shifts")


@for_the_rostered
@require_POST
def free_day(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    person, form = memberships[0].person, FreeDayForm(request.POST)
    if not (person.is_bank and form.is_valid()):
        return HttpResponseBadRequest()
    when, part = form.cleaned_data["free"]
    request.user.lock()
    person.free_days.filter(date__lt=memberships[0].ward.today).delete()
    if part:
        person.free_days.update_or_create(date=when, defaults={"part": part})
    else:
        person.free_days.filter(date=when).delete()
    if request.htmx:
        return render(request, "pages/my_shifts/free_days.html", {"free_weeks": free_weeks(person, memberships)})
    return redirect(f"{reverse('own-shifts')}#free")


@for_the_rostered
def own_calendar(request: SignedInRequest, memberships: list[Nurse]) -> HttpResponse:
    if request.method == "POST":
        request.user.lock()
    return calendar_page(request, memberships[0], reverse("own-shifts"))


def calendar_page(request: SignedInRequest, nurse: Nurse, back: str) -> HttpResponse:
    if "revoke" in request.POST:
        feeds.revoke_feed(nurse)
        messages.success(request, _("The address no longer works."))
    elif request.method == "POST":
        feeds.open_feed(nurse, request.user)
    if request.method == "POST":
        return redirect(request.path)
    own = feeds.own_feed(nurse)
    address = request.build_absolute_uri(reverse("feed", args=[own.token])) if own else ""
    context = {"address": address, "subscription": f"webcal:{address.partition(':')[2]}", "back": back}
    return render(request, "pages/my_shifts/calendar.html", context)
