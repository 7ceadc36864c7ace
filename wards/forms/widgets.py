import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from core import limits
from core.language import listed, spoken
from solver.problem.calendar import THROUGH
from solver.problem.fields import date_range, iso_date, tidy
from wards.forms.hours import HoursField


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class TimeInput(forms.TextInput):
    input_type = "time"


class FigureInput(forms.NumberInput):
    """A number input that shows 2, not 2.0."""

    def format_value(self, value: Any) -> Any:
        return super().format_value(tidy(value) if isinstance(value, float) else value)


class Picker(forms.CheckboxSelectMultiple):
    """Checkboxes that fold into a phrase of a sentence."""

    template_name = "wards/picker.html"

    def __init__(self, title: str, when_empty: str, conjunction: str) -> None:
        super().__init__()
        self.title, self.when_empty, self.conjunction = title, when_empty, conjunction

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        chosen = [str(label) for key, label in self.choices if key in (value or ())]
        return super().get_context(name, value, attrs) | {"picker": self, "phrase": listed(chosen, self.conjunction)}


def picker(label: str, choices: Mapping[str, str], when_empty: str, conjunction: str = "") -> forms.Field:
    widget = Picker(label, when_empty, conjunction or _("or"))
    return forms.MultipleChoiceField(label=label, choices=list(choices.items()), required=False, widget=widget)


def number(label: str, *, whole: bool = False, least: float = 0, most: float = limits.NUMBER) -> forms.Field:
    kind: Any = forms.IntegerField if whole else forms.FloatField
    widget = FigureInput({"aria-label": label})
    field: forms.Field = kind(label=label, required=False, min_value=least, max_value=most, widget=widget)
    return field


def hours(label: str, *, least: float = 0) -> forms.Field:
    field = HoursField(label=label, required=False, min_value=least, max_value=limits.NUMBER)
    field.widget.attrs["aria-label"] = label
    return field


class DatesField(forms.CharField):
    """Dates and ranges of dates, with commas or spaces between them."""

    def to_python(self, value: Any) -> list[str]:  # type: ignore[override]
        labels = re.sub(r" ?\.\. ?", THROUGH, " ".join((value or "").split())).replace(",", " ").split()
        try:
            for label in labels:
                (date_range if THROUGH in label else iso_date)(label)
        except ValueError as error:
            raise forms.ValidationError(f"{spoken(error.args[0])}.") from None
        return labels


def check_bounds(form: forms.BaseForm, low: str, high: str, *, required: bool = True) -> None:
    least, most = form.cleaned_data.get(low), form.cleaned_data.get(high)
    if least is not None and most is not None and least > most:
        facts = {"least": spoken(tidy(least)), "most": spoken(tidy(most))}
        form.add_error(low, _("%(least)s is above the most, %(most)s.") % facts)
    elif required and least is None and most is None and not {low, high} & form.errors.keys():
        form.add_error(low, _("Give the least, the most or both."))


def same_order(ticked: list[str], stored: list[str]) -> list[str]:
    """The ticked values, in their stored order if they are the same ones, so that order alone is no change."""
    return stored if set(ticked) == set(stored) else ticked
