from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from exports.hours_table import PayrollOptions
from exports.printout import PrintOptions
from grid.sections import GroupBy
from wards.forms.hours import HoursField


def clock_field(label: Any) -> forms.TimeField:
    widget = forms.TimeInput({"type": "time"}, "%H:%M")
    return forms.TimeField(label=label, required=False, input_formats=["%H:%M"], widget=widget)


class PayrollOptionsForm(forms.Form):
    """A payroll's options. They are read from the address, so that a bookmark keeps them."""

    night_from = clock_field(_("Night from"))
    night_to = clock_field(_("Night until"))
    leave_hours = HoursField(label=_("Hours for a day of leave"), required=False, min_value=0, max_value=24)

    def clean(self) -> None:
        start, end = map(self.cleaned_data.get, ("night_from", "night_to"))
        if self.errors or not (start or end):
            return
        if not (start and end):
            self.add_error("night_to" if start else "night_from", _("Give both times of the night, or neither."))
        elif start == end:
            self.add_error("night_to", _("The night must end at another time than it begins."))

    @property
    def options(self) -> PayrollOptions:
        start, end, hours = (self.cleaned_data[name] for name in ("night_from", "night_to", "leave_hours"))
        night = (start.hour * 60 + start.minute, end.hour * 60 + end.minute) if start else None
        return PayrollOptions(None if hours is None else Decimal(str(hours)), night)


class PrintOptionsForm(forms.Form):
    """How a roster is printed. It is read from the address, so that the PDF and a bookmark have the same choices."""

    colour = forms.BooleanField(label=_("In colour"), required=False)
    counts = forms.BooleanField(label=_("Count each person’s shifts"), required=False)
    no_hours = forms.BooleanField(label=_("Leave out hours"), required=False)
    group = forms.ChoiceField(label=_("Grouped"), choices=GroupBy, required=False)

    def __init__(self, data: Any, *, may_see_hours: bool, usual_group: GroupBy | None = None) -> None:
        """`usual_group` is how the reader's grid is grouped. Without it, the ward has no choice of groups."""
        data = data.copy()
        super().__init__(data)
        if not usual_group:
            del self.fields["group"]
        elif data.get("group") not in GroupBy.values:
            data["group"] = usual_group.value
        if not may_see_hours:
            del self.fields["no_hours"]

    @property
    def options(self) -> PrintOptions:
        self.full_clean()
        chosen = self.cleaned_data
        has_hours, group_by = not chosen.get("no_hours", True), chosen.get("group", GroupBy.TEAM)
        return PrintOptions(chosen["colour"], chosen["counts"], has_hours, group_by)
