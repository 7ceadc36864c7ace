"""The page on which a head changes the times of someone's shift, and adds or removes a second duty."""

from collections.abc import Callable
from datetime import date
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.dates import day_name
from hours import own_days
from pages.common import draft_of, explained, next_page
from pages.planning.coming_duty import JudgedDutyForm
from pages.planning.day_forms import OwnTimesForm, in_two_places
from planning.drafts.days import PersonsDay
from planning.drafts.lifecycle import working_draft
from rosters.errors import Refused
from solver import InputError
from wards.access import WardRequest, for_heads
from wards.locking import lock
from wards.views.common import posted, ward_url


def day_asked_for(request: WardRequest, when: date) -> PersonsDay:
    """`?staff=` names the person, and `?draft=` the draft. Without that it is the period's own page's roster."""
    ward, number = request.ward, request.GET.get("draft", "")
    period = get_object_or_404(ward.periods, start__lte=when, end__gte=when)
    nurse = get_object_or_404(ward.nurses, code=request.GET.get("staff", ""), is_erased=False)
    draft = None
    if number.isdecimal() and len(number) < 9:
        draft = draft_of(period, int(number))
    elif not period.is_published:
        draft = working_draft(period)
    if not (draft.roster if draft else period.is_published):
        raise Http404
    if request.method == "POST":
        lock(people=[nurse.person_id])  # the checks look at their duties in every ward
    return PersonsDay(period, nurse, when, draft)


def day_page(
    request: WardRequest, day: PersonsDay, form: OwnTimesForm | None = None, second: JudgedDutyForm | None = None
) -> HttpResponse:
    query = request.GET.urlencode()
    context = {
        "day": day,
        "form": form or (day.main and OwnTimesForm(None, day, day.main)),
        "second": second or JudgedDutyForm(None, day),
        "times_url": f"{ward_url(request, 'own-times', day.date)}?{query}",
        "second_url": f"{ward_url(request, 'second-duty', day.date)}?{query}",
        "back": next_page(request),
    }
    return render(request, "pages/planning/day.html", context)


def changed(request: WardRequest, day: PersonsDay, change: Callable[[], object], said: str, pin: bool) -> HttpResponse:
    """Makes a change to the day, says which hard rules it breaks, and goes back to the grid."""
    before = day.as_it_is_now()
    change()
    messages.success(request, said % {"place": f"{day.nurse}, {day_name(day.date)}"})
    for breach in day.breaches_since(before):
        messages.warning(request, _("This breaks a rule. %(breach)s") % {"breach": breach})
    try:
        day.update_draft(request.user, pin=pin)
    except (Refused, InputError) as error:
        messages.warning(request, explained(error))
    return redirect(next_page(request))


@for_heads
def own_times(request: WardRequest, when: date) -> HttpResponse:
    day = day_asked_for(request, when)
    if not day.main:
        if request.method == "POST":
            messages.error(request, _("They have no shift on that day any more, so nothing was changed."))
        return day_page(request, day)
    if "usual" in request.POST:
        if other := day.overlapping(*day.usual.moments(when, day.main.zone), but_main=True):
            messages.error(request, in_two_places(other))
            return day_page(request, day)
        clear = partial(own_days.clear_own_times, day.nurse, when, day.shift)
        return changed(request, day, clear, _("%(place)s: the shift has its usual times again."), pin=False)
    form = OwnTimesForm(posted(request), day, day.main)
    if form.is_valid():
        return changed(request, day, form.save, _("%(place)s: the times are saved."), pin=form.has_changed())
    return day_page(request, day, form)


@for_heads
@require_POST
def second_duty(request: WardRequest, when: date) -> HttpResponse:
    """Adds a second duty, or removes the one whose id is in `remove`."""
    day = day_asked_for(request, when)
    if "remove" in request.POST:
        work = next((each for each in day.extras if str(each.duty.pk) == request.POST["remove"]), None)
        if not work or work.is_call_out:  # someone else has removed it; or it is declined on its own page
            return redirect(next_page(request))
        remove = work.duty.delete  # with the entries about it
        return changed(request, day, remove, _("%(place)s: the duty is removed."), pin=False)
    form, said = JudgedDutyForm(request.POST, day), _("%(place)s: the duty is added.")
    if not form.is_valid():
        return day_page(request, day, second=form)
    if not form.vacancy:
        return changed(request, day, form.save, said, pin=True)
    form.book(request.user)
    messages.success(request, said % {"place": f"{day.nurse}, {day_name(day.date)}"})
    # The booking is a new version, which may have set the draft aside.
    return redirect(ward_url(request, "period", day.period.pk) if day.draft else next_page(request))
