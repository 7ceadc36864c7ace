"""The last two steps of a sick call: whom to ring, and booking them."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import wraps

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.attention.items import Concern
from changes.calls import filling, relief
from changes.calls.chains import ChainSearch
from changes.calls.contacts import is_unwanted
from changes.calls.posts import VacantPosts
from changes.calls.vacancy import Vacancy
from core.language import all_of
from pages.common import explained, or_back_to
from pages.today.access import check_in_reach, for_call_takers
from pages.today.crews import crews_of
from pages.today.forms import BookingForm, CallForm, key_of
from pages.today.reasons import Reasons
from pages.today.ringing import ringing_list
from pages.today.today import items_for
from rosters.errors import Refused
from rosters.models import Call
from rosters.posts.lineup import Lineup
from rosters.record.presence import own_times_after
from rosters.words import Words
from solver import InputError
from solver.problem.fields import OFF
from wards.access import View, WardRequest
from wards.models import Nurse
from wards.views.common import done, refused, ward_url

OTHER_GAPS_SHOWN, MOST_NAMES = 5, 8


def about_a_vacancy(view: Callable[[WardRequest, Vacancy], HttpResponse]) -> View:
    """Guards a view, and gives it the vacancy that the address names."""

    @for_call_takers
    @or_back_to("today")
    @wraps(view)
    def guarded(request: WardRequest, when: date, shift_id: int) -> HttpResponse:
        vacancy = Vacancy(get_object_or_404(request.ward.shifts, pk=shift_id), when)
        check_in_reach(request, vacancy.dated_shift.start)
        if vacancy.dated_shift.is_over:
            raise Refused(_("That shift is over."))
        return view(request, vacancy)

    return guarded


def its_page(vacancy: Vacancy) -> tuple[str, date, int]:
    return "find-cover", vacancy.date, vacancy.shift.pk


@about_a_vacancy
def find_cover(request: WardRequest, vacancy: Vacancy) -> HttpResponse:
    items, own = items_for(request), (vacancy.date, vacancy.shift.pk)
    crews = crews_of(request.ward, vacancy.date, vacancy.date, ())
    other_gaps = [item for item in items if item.kind is Concern.GAP and (item.date, item.shift_id) != own]
    context: dict[str, object] = {
        "vacancy": vacancy,
        "crew": next((crew for crew in crews if crew.shift_id == vacancy.shift.pk), None),
        "other_gaps": other_gaps[:OTHER_GAPS_SHOWN],
        "comes_at": relief.likely_start(vacancy.dated_shift),
    }
    if vacancy.gaps:
        reasons = Reasons(request, Words.of(vacancy.now.case))
        context["people"] = ringing_list(vacancy, reasons, with_all_guests="everyone" in request.GET)
    return render(request, "pages/today/cover.html", context)


@about_a_vacancy
def find_chain(request: WardRequest, vacancy: Vacancy) -> HttpResponse:
    """The part of the page with the smallest chain of moves. It loads by itself, as the search can take seconds."""
    context: dict[str, object] = {"vacancy": vacancy}
    if vacancy.gaps and not vacancy.dated_shift.has_begun:
        search = ChainSearch(vacancy)
        if changes := search.smallest():
            words, nurses = Words.of(vacancy.now.case), {nurse.code: nurse for nurse in request.ward.nurses.own()}
            steps: dict[Nurse, list[str]] = {}
            for change, times in zip(changes, own_times_after(request.ward, changes), strict=True):
                is_against_a_wish = request.access.manages and is_unwanted(vacancy.now.case, change)
                wish = f" ({_('has asked not to work then')})" if is_against_a_wish and change.after != OFF else ""
                steps.setdefault(nurses[change.staff], []).append(words.move(change, times) + wish)
            context |= {"steps": steps.items(), "option": key_of(vacancy, changes)}
        context["is_complete"] = search.is_complete
    return render(request, "pages/today/chain.html", context)


@about_a_vacancy
@require_POST
def note_call(request: WardRequest, vacancy: Vacancy) -> HttpResponse:
    if not (form := CallForm(request.POST, request.ward)).is_valid():
        return HttpResponseBadRequest()
    nurse, outcome = form.cleaned_data["nurse"], Call.Outcome(form.cleaned_data["outcome"])
    filling.note(vacancy, nurse, outcome, request.user)
    return done(request, f"{nurse}: {outcome.label.lower()}.", *its_page(vacancy))


@about_a_vacancy
@require_POST
def ask_everyone(request: WardRequest, vacancy: Vacancy) -> HttpResponse:
    if not vacancy.gaps:
        return refused(request, str(filling.taken_meanwhile()), *its_page(vacancy))
    nurses = filling.ask_everyone(vacancy, request.user)
    if asked := [str(nurse) for nurse in nurses if filling.can_be_told(nurse)]:
        said = _("Asked: %(names)s. Whoever offers comes first in this list.")
        messages.success(request, said % {"names": all_of(asked, MOST_NAMES)})
    elif not nurses:
        messages.warning(request, _("No one is left who could simply take it."))
    warn_of_those_not_told(request, nurses)
    return redirect(ward_url(request, *its_page(vacancy)))


def warn_of_those_not_told(request: WardRequest, nurses: Sequence[Nurse]) -> None:
    if names := [str(nurse) for nurse in nurses if not filling.can_be_told(nurse)]:
        why = _("No notice reaches %(names)s, for want of an account. Tell them yourself.")
        messages.warning(request, why % {"names": all_of(names, MOST_NAMES)})


@about_a_vacancy
@require_POST
def book(request: WardRequest, vacancy: Vacancy) -> HttpResponse:
    form = BookingForm(request.POST, vacancy)
    if not form.is_valid():
        return refused(request, " ".join(map(str, next(iter(form.errors.values())))), *its_page(vacancy))
    try:
        said = make_booking(request, vacancy, form)
    except (Refused, InputError) as error:
        return refused(request, explained(error), *its_page(vacancy))
    except filling.BreaksRules as objection:
        return ask_for_reason(request, vacancy, form, objection)
    if vacancy.short > 1 or vacancy.is_one_of_several:  # its page lists what else is open
        return done(request, said, *its_page(vacancy))
    return done(request, said, "today")


def make_booking(request: WardRequest, vacancy: Vacancy, form: BookingForm) -> str:
    """Books what the form names, and returns what to tell the reader. Raises Refused or BreaksRules."""
    data, changes = form.cleaned_data, form.cleaned_data["option"]
    nurses = list(request.ward.nurses.filter(code__in={each.staff for each in changes}))
    before = VacantPosts(vacancy).lineup
    if data["comes_at"] is not None and len(nurses) == 1:
        booked = str(relief.relieve(vacancy, nurses[0], data["comes_at"], request.user, data["reason"], data["seen"]))
    else:
        filling.book(vacancy, changes, request.user, data["reason"], data["seen"])
        booked = vacancy.dated_shift.at(own_times_after(request.ward, changes)[0])
    first = next(nurse for nurse in nurses if nurse.code == changes[0].staff)
    warn_of_those_not_told(request, nurses)
    return " ".join([_("Booked: %(name)s, %(shift)s.") % {"name": first, "shift": booked}, *new_posts(vacancy, before)])


def new_posts(vacancy: Vacancy, before: Lineup | None) -> Iterator[str]:
    """Who takes which post after a booking, and which stay unfilled."""
    if not (before and (lineup := VacantPosts(Vacancy(vacancy.shift, vacancy.date), as_proposed=True).lineup)):
        return
    for key, hold in lineup.holds.items():
        if key not in before.holds or before.holds[key].post_id != hold.post_id:
            yield _("%(name)s takes %(post)s.") % {
                "name": lineup.crew[key].nurse,
                "post": lineup.posts[hold.post_id].name,
            }
    if lineup.open_posts:
        yield _("Unfilled: %(posts)s") % {"posts": all_of(post.name for post in lineup.open_posts)} + "."


def ask_for_reason(
    request: WardRequest, vacancy: Vacancy, form: BookingForm, objection: filling.BreaksRules
) -> HttpResponse:
    sent = {name: request.POST.get(name, "") for name in ("option", "comes_at", "reason")}
    again = BookingForm(None, vacancy, initial={**sent, "seen": objection.fingerprint})
    again.fields["reason"].required = True
    context = {
        "vacancy": vacancy,
        "form": again,
        "name": objection.words.person(form.cleaned_data["option"][0].staff),
        "breaches": Reasons(request, objection.words).breaches(objection.breaches),
    }
    return render(request, "pages/today/reason.html", context)
