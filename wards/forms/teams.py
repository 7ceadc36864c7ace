"""The form that names a ward's teams, and puts everyone in one."""

from collections import Counter
from copy import deepcopy
from datetime import date, timedelta
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.alphabet import alphabetical
from core.guarding import Guarded
from wards.forms.dated import past_refusal
from wards.forms.names import alike, typed_names
from wards.forms.widgets import DateInput
from wards.models import Nurse, Ward
from wards.models.fields import validate_text, validate_year
from wards.people.teams import MOST_TEAMS, put_in_team, team_of
from wards.rules.references import groups_of, rename_group
from wards.terms import first_past_change, published_past


def key_of(nurse: Nurse) -> str:
    return f"team-{nurse.pk}"


class TeamsForm(Guarded, forms.Form):
    teams = forms.CharField(
        label=gettext_lazy("Teams"),
        help_text=gettext_lazy("In their order, with commas between them. A group of that name becomes the team."),
        required=False,
        validators=[validate_text],
    )
    deal = forms.BooleanField(label=gettext_lazy("Share out those who have no team"), required=False)
    holds_from = forms.DateField(
        label=gettext_lazy("From when?"),
        help_text=gettext_lazy("People are in their old teams until then."),
        required=False,
        widget=DateInput,
        validators=[validate_year],
    )

    unguarded = ("deal", "holds_from")

    def __init__(self, data: Any, ward: Ward) -> None:
        super().__init__(data, initial={"teams": ", ".join(ward.teams)})
        self.ward, self.groups = ward, groups_of(ward)
        self.codes = list(ward.nurses.values_list("code", flat=True))
        staying = ward.nurses.own().exclude(leaves_on__lt=ward.today)
        self.nurses = sorted(staying, key=lambda nurse: alphabetical(nurse.name))
        choices = [*((team, team) for team in ward.teams), ("", _("None"))]
        for nurse in self.nurses if ward.teams else ():
            field = forms.ChoiceField(label=nurse.name, choices=choices, required=False, widget=forms.RadioSelect)
            self.fields[key_of(nurse)], self.initial[key_of(nurse)] = field, team_of(nurse.groups, ward)
        for name in self.fields.keys() - self.unguarded:
            self.fields[name].disabled = self.is_bound and name not in self.data
        if any(published_past(ward)):
            self.initial["holds_from"] = ward.today

    @property
    def other_groups(self) -> list[str]:
        """The groups that could be made teams."""
        return [group for group in self.groups if group not in (*self.ward.teams, *self.ward.staff_roles, "head")]

    @property
    def sizes(self) -> list[tuple[str, int]]:
        counts = Counter(team_of(nurse.groups, self.ward) for nurse in self.nurses)
        return [(team, counts[team]) for team in self.ward.teams]

    def rows(self) -> list[tuple[Nurse, list[str], date | None, forms.BoundField]]:
        """Each person with their roles, the day of a change of team that is still to come, and their field."""
        found = []
        for nurse in self.nurses if self.ward.teams else ():
            roles = [group for group in nurse.groups if group in self.ward.staff_roles]
            found.append((nurse, roles, self.coming_change(nurse), self[key_of(nurse)]))
        return found

    def coming_change(self, nurse: Nurse) -> date | None:
        latest = team_of(nurse.groups, self.ward)
        ends = [last for _first, last, then in nurse.stretches() if last and team_of(then.groups, self.ward) != latest]
        return ends[-1] + timedelta(1) if ends and ends[-1] >= self.ward.today else None

    def clean_teams(self) -> list[str]:
        text = self.cleaned_data["teams"]
        if text == self.initial["teams"]:
            return list(self.ward.teams)
        teams = list(dict.fromkeys(typed_names(text, [*self.groups, *self.ward.teams])))
        if len(teams) > MOST_TEAMS:
            raise forms.ValidationError(_("A ward is limited to %(most)s teams.") % {"most": MOST_TEAMS})
        for team in teams:
            if len(team) > limits.NAME_LENGTH:
                raise forms.ValidationError(_("A group's name is too long."))
            if taken := alike(team, self.codes):
                why = _("%(name)s is a nurse's staff id, and cannot name a group.")
                raise forms.ValidationError(why % {"name": taken})
            if team in (*self.ward.staff_roles, "head"):
                raise forms.ValidationError(_("%(name)s is a role, and cannot be a team too.") % {"name": team})
        return teams

    @property
    def renamed(self) -> dict[str, str]:
        """The new name of each team whose place in the list is taken by a name that the ward does not have yet."""
        old, new = self.ward.teams, self.cleaned_data["teams"]
        pairs = zip(old, new, strict=False) if len(new) >= len(old) else ()
        return {one: other for one, other in pairs if one not in new and other not in (*old, *self.groups)}

    def clean(self) -> None:
        self.changed_nurses: list[Nurse] = []
        if self.errors:
            return
        renamed = {new: old for old, new in self.renamed.items()}
        teams = [renamed.get(team, team) for team in self.cleaned_data["teams"]]
        for nurse, team in self.moves(teams).items():
            moved = deepcopy(nurse)
            put_in_team(moved, team, {*teams, *self.ward.teams}, self.cleaned_data["holds_from"])
            if when := first_past_change(moved, nurse):
                self.add_error("holds_from", f"{past_refusal(when)} {_('Choose a later date.')}")
                return
            self.changed_nurses.append(moved)

    def moves(self, teams: list[str]) -> dict[Nurse, str]:
        """The new team of everyone whose team changes."""
        found = {}
        for nurse in self.nurses:
            chosen = self.cleaned_data.get(key_of(nurse), "")
            if chosen != self.initial.get(key_of(nurse), "") and chosen in ("", *teams):
                found[nurse] = chosen
        return found | self.dealt(teams, found) if self.cleaned_data["deal"] and teams else found

    def dealt(self, teams: list[str], moves: dict[Nurse, str]) -> dict[Nurse, str]:
        """A team for everyone without one but the head: the smallest, and then that with the fewest like them."""
        members: dict[str, list[Nurse]] = {team: [] for team in (*teams, "")}
        for nurse in self.nurses:
            members[moves.get(nurse, next((team for team in teams if team in nurse.groups), ""))].append(nurse)
        found = {}
        for nurse in sorted(members[""], key=lambda each: -len(each.groups)):
            if "head" not in nurse.groups:
                own = set(nurse.groups)
                loads = {team: sum(len(own.intersection(each.groups)) for each in members[team]) for team in teams}
                found[nurse] = min(teams, key=lambda team: (len(members[team]), loads[team]))
                members[found[nurse]].append(nurse)
        return found

    @transaction.atomic
    def save(self) -> None:
        for nurse in self.changed_nurses:
            nurse.save(update_fields=[*nurse.dated, "earlier"])
        for old, new in self.renamed.items():
            rename_group(self.ward, old, new)
        self.ward.teams = self.cleaned_data["teams"]
        self.ward.save(update_fields=["teams"])
