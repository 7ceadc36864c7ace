from typing import Any

from django import forms

from solver import InputError, limits
from solver.case import Case
from solver.files.cases import load_case
from wards.forms.ward import NewWardForm

TIME_LIMITS = [(10, "10 seconds"), (30, "30 seconds"), (60, "1 minute"), (300, "5 minutes"), (1800, "30 minutes")]


class SolveForm(forms.Form):
    time_limit = forms.IntegerField(
        label="Search for up to",
        initial=30,
        min_value=1,
        max_value=limits.SECONDS,
        widget=forms.Select(choices=TIME_LIMITS),
    )
    seen = forms.IntegerField(required=False, min_value=0, max_value=limits.NUMBER, widget=forms.HiddenInput)


class CaseFileForm(NewWardForm):
    file = forms.FileField(
        label="Case file", help_text="Its staff, shifts, rules, goals, sheets and leave all come along."
    )

    field_order = ["file"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].required = False
        self.fields["name"].help_text = "Empty for the name in the file."
        self.fields["country"].help_text = "Added to the holidays that the file names."

    def clean_file(self) -> Case:
        try:
            return load_case(self.cleaned_data["file"].read(limits.FILE_BYTES + 1))
        except InputError as error:
            raise forms.ValidationError(error.problems) from None

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            self.cleaned_data["name"] = self.cleaned_data["name"] or self.cleaned_data["file"].name or "New ward"
