"""The field in which an amount of hours is typed."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from core.language import exact_hours


class HoursField(forms.FloatField):
    """Takes 7:30, 7.5 or 7,5."""

    widget = forms.TextInput({"class": "hours-field"})
    default_error_messages = {"invalid": gettext_lazy("Enter a number such as 7.5, or hours such as 7:30.")}
    shows_minutes = True

    def prepare_value(self, value: Any) -> Any:
        """Shows 7:30 only where that reads back as the very same number, so that saving a form changes nothing."""
        if not isinstance(value, float):
            return value
        if value.is_integer():
            return int(value)
        return exact_hours(value) if self.shows_minutes else value

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip().replace("−", "-")
        if clock := re.fullmatch(r"(-?)(\d{1,4}):([0-5]\d)", text, re.ASCII):
            return (60 * int(clock[2]) + int(clock[3])) / (-60 if clock[1] else 60)
        return super().to_python(text.replace(",", "."))
