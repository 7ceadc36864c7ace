"""The ward's day: who is on, what is open and what waits; and the same on paper."""

from datetime import date, timedelta

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.attention.items import AttentionItem, Concern, Reply
from changes.attention.listing import about_rosters, attention_for
from pages.call_outs.rows import cutting_into_rest
from pages.changes.sections import sections_of
from pages.today.access import for_call_takers, last_day_in_reach
from pages.today.crews import crews_of
from pages.today.requests import is_sick_report, shifts_at_stake, with_hints
from rosters.models import Duty
from wards.access import WardRequest, for_heads
from wards.views.common import done

DAY, COMING_DAYS = timedelta(1), timedelta(7)
ROOMY_PAGE, FULL_PAGE = 44, 110
"""How many lines the printed day has room for in large type, and in ordinary type."""
NOTE_LINES = 4
"""How many of those lines a note takes, as it runs across the columns."""


def items_for(request: WardRequest) -> list[AttentionItem]:
    """What needs the reader's attention. For the nurse in charge: the gaps and reports of sickness that cannot wait."""
    items = attention_for(request.ward)
    if request.access.manages:
        return items
    last = last_day_in_reach()
    return [item for item in items if (item.kind is Concern.GAP or is_sick_report(item)) and item.date <= last]


@for_call_takers
def today(request: WardRequest) -> HttpResponse:
    ward, now, items = request.ward, timezone.now(), items_for(request)
    at_stake = shifts_at_stake(ward, items)
    items = with_hints(ward, items, at_stake)
    reports = [item for item in items if is_sick_report(item)]
    to_undo = [item for item in items if Reply.SWAP_BACK in item.answers]  # people may be on their way in
    short_rests = cutting_into_rest(ward) if request.access.manages else []
    on_top = [row.call_out for row in short_rests]
    others = [item for item in items if item not in reports and item not in to_undo and item.record not in on_top]
    crews = [crew for crew in crews_of(ward, ward.today - DAY, ward.today + DAY, items) if not crew.dated_shift.is_over]
    coming = [crew for crew in crews if not crew.dated_shift.has_begun]
    notes = ward.notes.all() if request.access.manages else ward.notes.published()
    first = min([ward.today, *(crew.dated_shift.date for crew in crews)])  # yesterday's night may be under way
    context = {
        "today": ward.today,
        "notes": notes.between(first, ward.today + DAY),
        "on_now": [crew for crew in crews if crew.dated_shift.has_begun],
        "on_next": [crew for crew in coming if crew.dated_shift.start < now + DAY] or coming[:1],
        "reports": reports,
        "short_rests": short_rests,
        "reported": {work.duty.pk for item in reports for work in at_stake[item.key]},
        "to_undo": sections_of(to_undo),
        "sections": sections_of(others, ward.today + COMING_DAYS),
        "open_places": sum(int(item.size) for item in items if item.kind is Concern.GAP),
        "waiting": sum(item.kind is not Concern.GAP for item in others),
    }
    if ward.has_posts:
        context["with_posts"] = ward.periods.filter(is_published=True, end__gte=ward.today).order_by("start").first()
    if request.access.manages:
        context["unpublished"] = ward.periods.filter(is_published=False, end__gte=ward.today).first()
        context["has_charge"] = Duty.objects.filter(nurse__ward=ward, date__gte=ward.today, is_in_charge=True).exists()
    return render(request, "pages/today/today.html", context)


@for_call_takers
def print_day(request: WardRequest, when: date) -> HttpResponse:
    """One day on one page, for the wall. It has no phone numbers, and does not say who is away."""
    when = min(max(when, date.min + 2 * DAY), date.max - 9 * DAY)
    found = crews_of(request.ward, when, when, about_rosters(request.ward))
    crews = [crew for crew in found if crew.there or crew.short]
    notes = request.ward.notes.published().between(when, when)
    lines = sum(len(crew.there) + len(crew.by_role) + len(crew.short_times) + 3 for crew in crews) + NOTE_LINES * len(
        notes
    )
    context = {
        "day": when,
        "crews": crews,
        "notes": notes,
        "size": "crowded" if lines > FULL_PAGE else "full" if lines > ROOMY_PAGE else "",
        "before": when - DAY,
        "after": when + DAY,
    }
    return render(request, "pages/today/print.html", context)


@for_heads
@require_POST
def let_charge_take_calls(request: WardRequest) -> HttpResponse:
    ward = request.ward
    ward.charge_takes_calls = request.POST.get("allowed") == "yes"
    ward.save(update_fields=["charge_takes_calls"])
    if ward.charge_takes_calls:
        return done(request, _("The nurse in charge can now take sick calls, during their own shift."), "today")
    return done(request, _("Only heads of ward take sick calls now."), "today")
