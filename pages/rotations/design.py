"""Asking for a rotation to be designed, and handing the answer to the Rotation page."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from pages.common import explained, or_back_to
from pages.questions.trials import period_to_try
from pages.rotations.forms import PEOPLE, TEAMS
from questions.kinds.rotation import RotationDesign
from questions.rotations.brief import EACH_PERSON, FEWEST_TEAMS, Brief, Rotators, ordinary_case, standing_in, team_names
from questions.rotations.using import make_teams
from rosters.errors import Refused
from solver import InputError
from solver.whatif.rotations import layout
from wards.access import WardRequest, for_admins, ward_view
from wards.models import Period
from wards.views.common import posted, refused, ward_url

SHARED, OWN = "shared", "own"
USUAL_TEAMS = 4


class DesignForm(forms.Form):
    among = forms.ChoiceField(
        label=gettext_lazy("Who goes round?"),
        choices=[(TEAMS, gettext_lazy("Teams")), (PEOPLE, gettext_lazy("Each person"))],
        initial=TEAMS,
        widget=forms.RadioSelect,
    )
    teams = forms.IntegerField(
        label=gettext_lazy("How many teams?"),
        help_text=gettext_lazy("If the ward does not have that many, people are shared out by their skills."),
        required=False,
        min_value=FEWEST_TEAMS,
        max_value=layout.MOST_TEAMS,
    )
    shape = forms.ChoiceField(
        label=gettext_lazy("Lines"),
        choices=[
            (SHARED, gettext_lazy("One line that all step through, so that all get the same")),
            (OWN, gettext_lazy("A line of its own for each")),
        ],
        initial=SHARED,
        widget=forms.RadioSelect,
    )
    days = forms.IntegerField(
        label=gettext_lazy("Days in the cycle"),
        help_text=gettext_lazy("Empty to try the usual lengths."),
        required=False,
        min_value=2,
        max_value=layout.LONGEST,
    )

    def __init__(self, data: Any, rotators: Rotators) -> None:
        super().__init__(data, initial={"teams": len(rotators.own_teams) or USUAL_TEAMS})
        self.rotators = rotators

    @property
    def brief(self) -> Brief:
        data = self.cleaned_data
        number = data["teams"] if data["among"] == TEAMS else EACH_PERSON
        return Brief(teams=number, is_shared=data["shape"] == SHARED, days=data["days"])

    def clean(self) -> None:
        if self.errors:
            return
        brief, people = self.brief, len(self.rotators.people)
        number, days = brief["teams"] or people, brief["days"]
        if brief["teams"] is None:
            self.add_error("teams", _("Give the number of teams."))
        elif not people or number > people:
            why = _("There are too few people to go round: %(people)s, without the head and those with fixed days.")
            self.add_error(None, why % {"people": people})
        elif days and not layout.fits(days):
            why = _("A cycle of over %(most)s days must be whole weeks.")
            self.add_error("days", why % {"most": layout.LONGEST_OF_ANY_LENGTH})
        elif days and brief["is_shared"] and days % number:
            why = _("For %(number)s to be equally far apart on one line, its days must be a multiple of %(number)s.")
            self.add_error("days", why % {"number": number})
        elif days and not brief["is_shared"] and days > layout.LONGEST_OWN:
            self.add_error("days", _("Lines of their own are limited to %(most)s days.") % {"most": layout.LONGEST_OWN})
        elif not self.rotators.layouts(brief):
            why = _("One line is limited to %(most)s people. Choose teams, or a line for each.")
            self.add_error("shape", why % {"most": layout.LONGEST_OF_ANY_LENGTH})


@ward_view(RotationDesign.may_ask)
def design_rotation(request: WardRequest) -> HttpResponse:
    try:
        period = period_to_try(request)
        case = ordinary_case(standing_in(period), period)
        rotators = Rotators(case, request.ward.teams, team_names(request.ward, case))
    except (Refused, InputError) as error:
        return refused(request, explained(error), "rotation")
    form = DesignForm(posted(request), rotators)
    if form.is_valid():
        try:
            return redirect(RotationDesign.ask(period, form.brief, request.user))
        except Refused as error:
            form.add_error(None, explained(error))
    return render(request, "pages/rotations/design.html", {"form": form})


@for_admins
@require_POST
@or_back_to("rotation")
def use_design(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    """Makes the design's teams, and passes the posted lines on to the Rotation page, which checks them."""
    design = RotationDesign(get_object_or_404(period.questions, pk=question_id, kind=RotationDesign.name))
    if make_teams(design.question.period, design.new_teams, is_stale=design.is_stale):
        messages.success(request, _("The teams are made. The rotation is not saved yet."))
    return redirect(ward_url(request, "rotation"), preserve_request=True)
