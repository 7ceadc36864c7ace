"""The fields of the form for leave that make it part of a day."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from wards.forms.own_times import TimeOfDayField
from wards.models import Leave

PART_FIELDS = ("part", "part_start", "part_end")


class WithPartOfDay(forms.ModelForm):
    """A form for leave whose `PART_FIELDS` are folded away until they are wanted."""

    template_name = "wards/leave_form.html"

    part = forms.ChoiceField(
        label=gettext_lazy("Which part?"),
        help_text=gettext_lazy("A half is half of the shift that starts on that day."),
        choices=[("", gettext_lazy("The whole day")), *Leave.Part.choices],
        required=False,
    )
    part_start = TimeOfDayField(label=gettext_lazy("Away from"), required=False)
    part_end = TimeOfDayField(label=gettext_lazy("Away until"), required=False)

    @property
    def part_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in PART_FIELDS if name in self.fields]

    def visible_fields(self) -> list[forms.BoundField]:
        return [each for each in super().visible_fields() if each.name not in PART_FIELDS]

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if "part" not in data:
            return data
        if data["part"] != Leave.Part.HOURS:  # the times are out of sight, and may be left from an earlier choice
            data["part_start"] = data["part_end"] = ""
        if data["part"] and self.instance.part and "last_day" not in self.changed_data and "first_day" in data:
            data["last_day"] = data["first_day"]  # one date is enough to move part of a day
        return data
