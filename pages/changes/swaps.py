"""Swaps, for the nurses who make them and the head who approves them."""

from datetime import date

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.booking.undoing import mark_those_undone
from changes.swaps import chains, deciding, volunteering
from changes.swaps.closing import Status, lapse_started
from changes.swaps.waiting import asked_off
from core.storage import skipped_on_full_disk
from grid.goal_figures import moves_of
from pages.common import explained, or_back_to
from pages.my_shifts.own import thanks
from pages.publishing.forms import ApprovalForm
from rosters.errors import Refused
from rosters.models import Swap
from rosters.models.swaps import SwapQuerySet
from solver import InputError
from wards.access import WardRequest, for_members, for_nurses, own_nurse
from wards.models import Period
from wards.views.common import done, posted, refused

SETTLED_SHOWN = 30


def visible_swaps(request: WardRequest) -> SwapQuerySet:
    swaps = Swap.objects.filter(period__ward=request.ward).with_people()
    return swaps if request.access.manages else swaps.of(request.access.nurse)


def steps_for(request: WardRequest, swap: Swap) -> list[Status]:
    """What the reader may do with a swap, other than approve it."""
    nurse = request.access.nurse
    allowed = {
        Status.ACCEPTED: nurse in swap.awaited,
        Status.DECLINED: nurse in swap.nurses[1:],
        Status.WITHDRAWN: nurse == swap.asker,
        Status.REFUSED: request.access.manages,
    }
    return [status for status, is_allowed in allowed.items() if is_allowed]


@for_members
def swaps(request: WardRequest) -> HttpResponse:
    with skipped_on_full_disk():
        lapse_started()
    found = visible_swaps(request)
    waiting = list(found.open())
    settled = list(found.exclude(pk__in=[swap.pk for swap in waiting]).order_by("-pk")[:SETTLED_SHOWN])
    mark_those_undone(settled)
    context = {"waiting": waiting, "settled": settled, "blocked": deciding.blocked(waiting)}
    return render(request, "pages/changes/swaps/list.html", context)


@for_members
@or_back_to("swaps")
def swap(request: WardRequest, swap_id: int) -> HttpResponse:
    swap = get_object_or_404(visible_swaps(request), pk=swap_id)
    if request.method == "POST" and not request.access.manages:
        raise PermissionDenied(_("Only the head of ward can approve a swap."))
    if request.method == "POST" and swap.was_made(Status.APPROVED, request.user):
        return approved(request, swap)
    if not (review := deciding.review(swap)):
        if request.method == "POST":
            raise deciding.overtaken(swap)
        mark_those_undone([swap])
        return render(request, "pages/changes/swaps/swap.html", {"swap": swap})
    if request.access.manages:
        return heads_page(request, review)
    nurse = own_nurse(request)
    own_leave = [asked_off(*each) for each in deciding.leave_in_the_way(swap) if each[0] == nurse]
    context = {
        "swap": swap,
        "steps": steps_for(request, swap),
        "obstacles": review.obstacles_for(nurse),
        "warnings": [*own_leave, *review.about_wanted_days],
    }
    return render(request, "pages/changes/swaps/swap.html", context)


def heads_page(request: WardRequest, review: deciding.Review) -> HttpResponse:
    swap, form = review.swap, ApprovalForm(posted(request), review)
    if form.is_valid():
        try:
            deciding.approve(swap, request.user, form.cleaned_data.get("reason", ""), form.cleaned_data["seen"])
            return approved(request, swap)
        except Refused as error:
            swap.refresh_from_db()
            form.refuse(str(error))
    words = review.verdict.words
    context = {
        "swap": swap,
        "steps": steps_for(request, swap),
        "obstacles": [words.breach(each) for each in review.obstacles],
        "warnings": [*(asked_off(*each) for each in deciding.leave_in_the_way(swap)), *review.about_wanted_days],
        "review": review,
        "form": form,
        "goal_moves": moves_of(review.verdict.markets[0].now.case, review.effect),
        "words": words,
    }
    return render(request, "pages/changes/swaps/swap.html", context)


def approved(request: WardRequest, swap: Swap) -> HttpResponse:
    """Says that a swap is approved. It warns again of leave, which may have been asked for since the page was drawn."""
    response = done(request, _("Approved, and published as %(version)s.") % {"version": swap.version}, "swaps")
    for nurse, leave in deciding.leave_in_the_way(swap):
        messages.warning(request, asked_off(nurse, leave))
    return response


@for_members
@require_POST
@or_back_to("swaps")
def answer(request: WardRequest, swap_id: int) -> HttpResponse:
    swap = get_object_or_404(visible_swaps(request), pk=swap_id)
    if request.POST.get("status") not in Status.values:
        return HttpResponseBadRequest()
    status = Status(request.POST["status"])
    if status != Status.ACCEPTED and status not in steps_for(request, swap):  # `accept` has its own checks
        raise deciding.overtaken(swap)
    deciding.answer(swap, status, request.user)
    return done(request, f"{swap}: {swap.standing}.", "swaps")


def offered(request: WardRequest, swap: Swap) -> HttpResponse:
    return done(request, _("The swap is offered. Your shift stays yours until it is approved."), "swap", swap.pk)


@for_nurses
@require_POST
def offer(request: WardRequest, when: date) -> HttpResponse:
    period = get_object_or_404(request.ward.periods, is_published=True, start__lte=when, end__gte=when)
    try:
        swap = deciding.offer_swap(period, own_nurse(request), when, request.POST.get("option", ""))
    except (Refused, InputError) as error:
        return refused(request, explained(error), "my-day", when)
    return offered(request, swap)


@for_nurses
@or_back_to("my-shifts")
def other_ways(request: WardRequest, when: date) -> HttpResponse:
    """The panel of other ways to swap, such as chains. They are found during the request, and so are never stale."""
    nurse = own_nurse(request)
    period = get_object_or_404(request.ward.periods, is_published=True, start__lte=when, end__gte=when)
    if request.method == "POST":
        return offered(request, chains.offer_way(nurse, request.POST.get("option", "")))
    ways = chains.Ways(period, nurse, when)
    sorts = [(title, [(swap, chains.key_of(swap)) for swap in swaps]) for title, swaps in ways.found().items() if swaps]
    return render(request, "pages/changes/swaps/ways.html", {"sorts": sorts, "is_complete": ways.is_complete})


@for_nurses
@require_POST
@or_back_to("my-shifts")
def volunteer(request: WardRequest, period: Period) -> HttpResponse:
    if not period.is_published:
        raise Refused(_("This period has no published roster."))
    swap = volunteering.volunteer(period, own_nurse(request), request.POST.get("option", ""))
    return done(request, thanks(swap), "swap", swap.pk)
