"""The page of weekends and holidays in turn. Admins edit it, and heads read it."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.language import all_of
from planning.outlook.turns import TurnsAhead
from wards.access import WardRequest, for_admins, for_heads
from wards.forms.turns import TurnsForm
from wards.turns.words import group_weekends_in_words
from wards.views.common import done, posted

MOST_NAMES = 6


@for_heads
def turns(request: WardRequest) -> HttpResponse:
    return page(request, TurnsForm(None, request.ward) if request.access.is_admin else None)


@for_admins
def save_turns(request: WardRequest) -> HttpResponse:
    form = TurnsForm(posted(request), request.ward)
    if not form.is_valid():
        return page(request, form)
    form.save()
    return done(request, _("The turns are saved."), "turns")


def page(request: WardRequest, form: TurnsForm | None) -> HttpResponse:
    ward, ahead = request.ward, TurnsAhead(request.ward)
    context = {"form": form, "ahead": ahead, "own_weekends": group_weekends_in_words(ward.group_weekends)}
    for name, own in (("weekends", ward.weekend_turns), ("holidays", ward.holiday_turns)):
        context[f"free_of_{name}"] = all_of(ahead.without_a_turn(own["groups"]), MOST_NAMES) if own else ""
    return render(request, "pages/rotations/turns.html", context)
