"""The fields and the checks of someone's own times for a shift, whether standing or for one day."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from core.language import hours_in_words
from solver.problem.shifts import DAY_MINUTES
from solver.problem.shifts import Shift as CaseShift
from wards.forms.widgets import TimeInput

LONGEST_LIKELY = 16
"""The longest likely duty, in hours."""


class TimeOfDayField(forms.TimeField):
    """A time of day, cleaned to the text that a case has for it, such as "07:15". It is never 24:00."""

    widget = TimeInput

    def to_python(self, value: Any) -> Any:
        return f"{moment:%H:%M}" if (moment := super().to_python(value)) is not None else ""


class BreakField(forms.IntegerField):
    def __init__(self) -> None:
        super().__init__(label=_("Unpaid break, in minutes"), min_value=0, max_value=DAY_MINUTES, required=False)

    def clean(self, value: Any) -> int:
        return super().clean(value) or 0


def question_on_length(own: CaseShift, usual: CaseShift | None = None) -> str:
    """What to ask about times that are so long that they may be the wrong way round. Empty if they are likely."""
    length, usual_length = own.span[1] - own.span[0], usual.span[1] - usual.span[0] if usual else 0
    if length <= max(60 * LONGEST_LIKELY, usual_length):
        return ""
    return _("That lasts %(hours)s. Is that right?") % {"hours": hours_in_words(length / 60)}


def check_times(start: str, end: str, break_minutes: int, usual: CaseShift | None = None) -> CaseShift:
    """Returns the times as a shift, or raises ValidationError. Own times must overlap their `usual` shift."""
    own = CaseShift(code="-", start=start, end=end)
    if start == end and not (usual and usual.start == usual.end):
        raise forms.ValidationError({"end": _("It cannot end as it starts.")})
    if break_minutes >= own.span[1] - own.span[0]:
        raise forms.ValidationError({"break_minutes": _("The break must be shorter than the shift.")})
    if usual and not (own.span[0] < usual.span[1] and usual.span[0] < own.span[1]):
        why = _("%(times)s lies outside %(shift)s, %(usual)s. A duty belongs to the day on which it starts.")
        facts = {"times": f"{start}–{end}", "shift": usual.name, "usual": f"{usual.start}–{usual.end}"}
        raise forms.ValidationError({"start": why % facts})
    return own
