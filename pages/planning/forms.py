"""The forms that make, edit and import a roster."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import dropwhile
from operator import not_
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter, ValidationError

from core import limits
from core.dates import day_name
from core.errors import quote
from core.guarding import Guarded
from core.language import all_of
from grid.cells import sign_of
from pages.forms import hidden_number
from planning.drafts.editing import CellEdit
from rosters.words import Words
from solver import InputError
from solver.io.cases import load_case
from solver.io.validation import cause
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, WORKING_HOURS
from solver.rules.naming import with_states
from spreadsheets.tables import is_workbook
from wards.forms.ward import NewWardForm, free_name
from wards.models import Nurse
from wards.rules.kinds import is_a_ceiling

TIME_LIMITS = [
    (10, _("10 seconds")),
    (30, _("30 seconds")),
    (60, _("1 minute")),
    (300, _("5 minutes")),
    (1800, _("30 minutes")),
]


class SolveForm(forms.Form):
    time_limit = forms.IntegerField(
        label=_("Longest that you will wait"),
        initial=30,
        min_value=1,
        max_value=limits.SECONDS,
        widget=forms.Select(choices=TIME_LIMITS),
    )
    seen = hidden_number()
    source = hidden_number()


class EditForm(forms.Form):
    cells = forms.JSONField(required=False)
    step = forms.ChoiceField(choices=[("undo", "undo"), ("redo", "redo")], required=False)
    seen = hidden_number()

    def clean_cells(self) -> list[CellEdit]:
        try:
            return TypeAdapter(list[CellEdit]).validate_python(self.cleaned_data["cells"] or [])
        except ValidationError as error:
            first = error.errors()[0]
            raise forms.ValidationError(f"{'.'.join(map(str, first['loc']))}: {cause(first)}") from None


class HistoryForm(Guarded, forms.Form):
    """One nurse's last days before a period. Days before the first one that is filled in stay unknown."""

    def __init__(self, data: Any, *, dates: list[date], words: Words, nurse: Nurse, known: Sequence[str]) -> None:
        initial = dict(zip(map(str, reversed(dates)), reversed(known), strict=False))
        super().__init__(data, initial=initial, auto_id=False)
        self.nurse, self.older = nurse, list(known[: -len(dates)])
        choices = [("", ""), *((s, f"{sign_of(s)} {words.state(s)}") for s in (*words.shifts, OFF, LEAVE))]
        for when in dates:
            label = day_name(when)
            widget = forms.Select({"aria-label": f"{nurse}, {label}"})
            self.fields[str(when)] = forms.ChoiceField(label=label, choices=choices, required=False, widget=widget)

    @property
    def states(self) -> list[str]:
        return [state or OFF for state in dropwhile(not_, [*self.older, *self.cleaned_data.values()])]


def rules_without_a_form(case: Case) -> Iterator[str]:
    """The names of the rules about on-call that a ward's forms cannot hold."""

    def plain(name: str) -> str:
        return name if name in case.codes else ""

    for rule in case.rules:
        data = rule.as_data()
        is_other_total = data.get("of") == WORKING_HOURS and not is_a_ceiling(data)
        if is_other_total or with_states(rule.kind, data, plain) != with_states(rule.kind, data, str):
            yield rule.name


class CaseFileForm(NewWardForm):
    file = forms.FileField(
        label=_("Case file"), help_text=_("Its staff, shifts, rules, goals, wishes and leave all come along.")
    )

    field_order = ["file"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].required = False
        self.fields["name"].help_text = _("Empty for the name in the file.")
        self.fields["country"].help_text = _("Added to the holidays that the file names.")

    def clean_file(self) -> Case:
        if is_workbook(content := self.cleaned_data["file"].read(limits.FILE_BYTES + 1)):
            raise forms.ValidationError(_("This is a spreadsheet. Go back, and choose “Last month's roster”."))
        try:
            case = load_case(content)
        except InputError as error:
            raise forms.ValidationError(error.problems) from None
        if names := list(rules_without_a_form(case)):
            refusal = _("A ward's rules cannot yet name a state such as S+B, or such working hours. See %(names)s.")
            raise forms.ValidationError(refusal % {"names": all_of(map(quote, names))})
        return case

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            data = self.cleaned_data
            data["name"] = data["name"] or free_name(data["file"].name or str(_("New ward")))
