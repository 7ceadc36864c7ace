"""The nurse's side of a published roster."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from operator import attrgetter
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from changes.booking.offers import Option
from changes.swaps.options import SwapMarket
from changes.swaps.waiting import waits_of
from core.language import quoted, spoken
from grid.after_nights import may_tell_rest
from grid.shown import Shown
from hours.accounts import hours_accounts_of
from hours.parts import parts_of
from pages.call_outs.rows import about_own_call_outs, about_own_day
from pages.my_shifts import own
from pages.my_shifts.agenda import Agenda
from pages.my_shifts.crews import crew_of, teams_on
from pages.my_shifts.news import news_since_last_visit
from pages.my_shifts.own_days import OwnDays, memberships_from
from pages.my_shifts.rest import days_of_rest
from publishing import feeds
from rosters.errors import Refused
from rosters.models import Feed, Note, Swap, Version
from rosters.models.versions import BULKY, current_versions
from rosters.record.presence import presences_after
from rosters.words import Words
from solver import InputError
from wards.access import WardRequest, for_members, for_nurses, own_nurse
from wards.models import Nurse, Period, Ward
from wards.views.common import ward_url

CHIPS = 4
RULES_NAMED = 3
LARGE_WARD = 60
"""With more nurses than this, a day's page loads its swaps in a second request, as they try every colleague."""


def light_versions(ward: Ward) -> QuerySet[Version]:
    """The versions in force, without their cases. Each has the `may_tell_rest` that `days_of_rest` goes by."""
    return current_versions(ward).defer(*BULKY).annotate(may_tell_rest=may_tell_rest(ward))


def chosen(request: WardRequest, period: Period | None) -> tuple[Version | None, list[Version]]:
    """The version of the period, or else today's; and the versions of the periods that are not over."""
    versions = light_versions(request.ward)
    live = list(versions.filter(period__end__gte=request.ward.today))
    if period:
        return get_object_or_404(versions, period=period), live
    return live[0] if live else versions.last(), live


def neighbours(version: Version) -> list[Period]:
    published = version.period.ward.periods.filter(is_published=True)
    earlier, later = published.filter(start__lt=version.period.start), published.filter(start__gte=version.period.start)
    return [*earlier.reverse()[:1], *later[: CHIPS - 1]]


@for_nurses
def my_shifts(request: WardRequest, period: Period | None = None) -> HttpResponse:
    nurse = own_nurse(request)
    version, live = chosen(request, period)
    memberships = memberships_from(nurse)
    yesterday = request.ward.today - timedelta(1)  # yesterday's night may be under way
    days = OwnDays(memberships, min([yesterday, *(each.period.start for each in live)]))
    news = news_since_last_visit(live, days)
    if not version and memberships[1:]:
        return own.own_page(request, memberships)
    if not version:
        return render(request, "pages/my_shifts/not_published.html", {"section": "my-shifts"})
    period, offers = version.period, own.about_open_shifts(memberships)
    month = days if period.start >= days.first else OwnDays(memberships, period.start, period.end)
    agenda = Agenda(version, month, {move.date for move in news.moves}, offers["waiting"])
    context = {
        "version": version,
        "period": period,
        "periods": neighbours(version),
        "is_current": not live or version == live[0],
        "news": news,
        "asked": [swap for swap in Swap.objects.of(nurse).filter(status=Swap.Status.OFFERED) if nurse in swap.awaited],
        **offers,
        **about_own_call_outs(memberships, days.record.duties),
        **duties_ahead(days, agenda),
        "weeks": agenda.weeks() if month.has_a_part_in(period) else [],
        "weekdays": agenda.weekday_names(),
        "legend": agenda.legend(),
        "notes": notes_for(request, memberships, period.start, period.end),
        "owed_accounts": agenda.owed_accounts,
        "lost_days": [day for day in agenda.wanted.values() if day.why_lost],
        "moves": agenda.moves,
        "unmet": agenda.unmet_wishes().items(),
        "parts": parts_of(memberships, period.start, period.end) if memberships[1:] else [],
        "hours_account": hours_accounts_of(version, nurse).get(nurse.code),
    }
    return render(request, "pages/my_shifts/shifts.html", context)


def notes_for(request: WardRequest, memberships: Sequence[Nurse], first: date, last: date) -> QuerySet[Note]:
    """The notes that a nurse may read on this ward's days, and on their own cells in any ward."""
    concerns_them = Q(ward=request.ward, nurse=None) | Q(nurse__in=memberships)
    return Note.objects.published().between(first, last).filter(concerns_them).select_related("ward")


def duties_ahead(days: OwnDays, agenda: Agenda) -> dict[str, Any]:
    """The context for the nurse's next duty, and for their duties on other wards: the month's, and all to come."""
    here = days.nurse.ward_id
    over = [work for day in agenda.days.values() for work in day.elsewhere if work.is_over]
    coming = days.coming[0] if days.coming else None
    return {
        "next": coming,
        "is_next_here": coming and coming.nurse.ward_id == here,
        "crew": coming and crew_of(coming),
        "elsewhere": [*over, *(work for work in days.coming if work.nurse.ward_id != here)],
    }


@for_nurses
def my_day(request: WardRequest, when: date) -> HttpResponse:
    nurse, versions = own_nurse(request), light_versions(request.ward)
    version = get_object_or_404(versions, period__start__lte=when, period__end__gte=when)
    memberships = memberships_from(nurse)
    days = OwnDays(memberships, version.period.start, version.period.end)
    if not days.has_a_part_in(version.period):
        raise Http404
    day = days.on(when)
    context = {
        "period": version.period,
        "when": when,
        "day": day,
        "day_name": _("Rest after a night") if when in days_of_rest(version, days) else day.words,
        **about_own_day(day.duties),
        "waiting": [wait for wait in waits_of(memberships) if when in wait.dates],
        "notes": notes_for(request, memberships, when, when),
        "teams": [team for team in teams_on(day) if team.names],
    }
    wants_swaps = request.GET.get("part") == "swaps"
    if not wants_swaps and request.ward.nurses.own().count() > LARGE_WARD:
        context["swaps_follow"] = True
    elif day.shift_to_swap:
        context |= ways_to_swap(version, nurse, when)
    if wants_swaps and request.htmx:
        return render(request, "pages/my_shifts/swap_options.html", context)
    return render(request, "pages/my_shifts/day.html", context)


def ways_to_swap(version: Version, nurse: Nurse, when: date) -> dict[str, Any]:
    try:
        market = SwapMarket(version, with_goals=False)
        options = market.swaps(nurse.code, when)
    except (Refused, InputError) as error:
        return {"obstacle": str(error) if isinstance(error, Refused) else _("Swaps are not possible just now.")}
    if not options:
        return {"in_the_way": quoted(map(spoken, market.rules_in_the_way(nurse.code, when)[:RULES_NAMED]))}
    options = with_own_times(options, nurse)
    of_on_call = [option for option in options if option.is_only_on_call]
    return {
        "words": Words({}, {each.code: each.name for each in nurse.ward.nurses.all()}),
        **swap_lists([option for option in options if not option.is_only_on_call]),
        "of_on_call": swap_lists(of_on_call) if of_on_call else None,
    }


def with_own_times(options: Sequence[Option], asker: Nurse) -> list[Option]:
    """The options, with the times that the colleague and the asker would have on their new shifts."""
    presences, found = presences_after(asker.ward, [change for option in options for change in option.changes]), []
    for option in options:
        times = {change.staff: presences[change].times for change in option.changes if presences[change].times}
        found.append(
            replace(option, times=times.get(option.colleague or "", ""), times_in_return=times.get(asker.code, ""))
        )
    return found


def swap_lists(options: Sequence[Option]) -> dict[str, list[Option]]:
    return {
        "give_aways": [option for option in options if not option.in_return],
        "exchanges": sorted((option for option in options if option.in_return), key=attrgetter("in_return.start")),
    }


@for_members
def ward_roster(request: WardRequest, period: Period | None = None) -> HttpResponse:
    version, _live = chosen(request, period)
    if not version:
        return render(request, "pages/my_shifts/not_published.html", {"section": "ward-roster"})
    version.refresh_from_db(fields=BULKY)
    periods, grid = neighbours(version), Shown(version).grid()
    grid.annotate(request.ward.notes.published().between(version.period.start, version.period.end))
    context = {"period": version.period, "shown": version, "periods": periods, "grid": grid}
    return render(request, "pages/my_shifts/ward.html", context)


@for_nurses
def calendar(request: WardRequest) -> HttpResponse:
    return own.calendar_page(request, own_nurse(request), ward_url(request, "my-shifts"))


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, token: str) -> HttpResponse:
    found = get_object_or_404(Feed, token=token, account__is_active=True)
    if found.account != found.nurse.reader:
        raise Http404
    return HttpResponse(feeds.calendar_of(found), content_type="text/calendar; charset=utf-8")
