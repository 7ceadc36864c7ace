"""The shifts and on-calls of the guided set-up: their names, codes and times."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import limits
from solver.problem.fields import RESERVED
from solver.problem.shifts import Shift as CaseShift
from wards.forms.names import validate_code
from wards.forms.shifts import ClockField
from wards.models import Shift
from wards.models.fields import validate_text
from wards.setup.presets.patterns import ShiftPattern
from wards.setup.tailoring import ShiftTerms

WORDS = ("name", "code")


class ShiftRows:
    """Adds a row of fields to a form for each of a kind's shifts. A field's name ends with the kind's own code."""

    def __init__(self, form: forms.BaseForm, pattern: ShiftPattern) -> None:
        self.form, self.case, self.usual = form, pattern.in_own_words(), pattern.usual_terms()
        self.shifts = [shift for shift in self.case.shifts if not shift.manual]
        for shift in self.shifts:
            for part, value in self.usual[shift.code].items():
                label, field = field_for(part)
                field.label = field.widget.attrs["aria-label"] = f"{shift.name}, {label}"
                form.fields[f"{part}_{shift.code}"], form.initial[f"{part}_{shift.code}"] = field, value
        if families := list(self.case.families):
            form.fields["on_calls"] = forms.MultipleChoiceField(
                label=_("Which on-call does the ward have?"),
                help_text=_(
                    "On weekdays it follows the late shift on site, and the early shift at home. "
                    "At weekends and on holidays it lasts all day. The day after one on site is off."
                ),
                choices=[(name, capfirst(name)) for name in families],
                widget=forms.CheckboxSelectMultiple,
            )
            form.initial["on_calls"] = families

    def fields_of(self, shift: CaseShift) -> list[forms.BoundField]:
        return [self.form[f"{part}_{shift.code}"] for part in self.usual[shift.code]]

    def ordinary(self) -> list[list[forms.BoundField]]:
        return [self.fields_of(shift) for shift in self.shifts if not shift.on_top_of]

    def on_calls(self) -> list[list[forms.BoundField]]:
        return [self.fields_of(shift) for shift in self.shifts if shift.on_top_of]

    @property
    def left_out(self) -> list[str]:
        return [name for name in self.case.families if name not in self.form.cleaned_data["on_calls"]]

    @property
    def terms(self) -> ShiftTerms:
        """What was typed for each shift that the ward is to have. An empty name or code is the usual one."""
        found, gone = {}, self.case.codes_in(self.left_out)
        for shift in (each for each in self.shifts if each.code not in gone):
            usual = self.usual[shift.code]
            typed = {part: self.form.cleaned_data[f"{part}_{shift.code}"] for part in usual}
            found[shift.code] = typed | {part: typed[part] or usual[part] for part in WORDS}
        return found

    def problems(self) -> Iterator[tuple[str, str]]:
        """Each field that makes no sense beside the others, and why."""
        made = {code: Shift(**own) for code, own in self.terms.items()}
        manual = (shift.code for shift in self.case.shifts if shift.manual)
        taken = {name.casefold() for name in (*RESERVED, *self.case.families, *manual)}
        for code, shift in made.items():
            if shift.code.casefold() in taken:
                why = _("%(code)s already has a meaning here. Choose another code.")
                yield f"code_{code}", why % {"code": shift.code}
            taken.add(shift.code.casefold())
            if shift.break_minutes >= shift.length:
                yield f"break_minutes_{code}", _("The break must be shorter than the shift.")
            for beneath in filter(None, map(made.get, self.case.shift[code].on_top_of or ())):
                if overlap(shift, beneath):
                    why = _("That overlaps %(shift)s, %(start)s to %(end)s, which one person can have on the same day.")
                    yield f"start_{code}", why % {"shift": beneath, "start": beneath.start, "end": beneath.end}


def overlap(one: Shift, other: Shift) -> bool:
    first, second = (CaseShift(code="-", start=each.start, end=each.end).span for each in (one, other))
    return first[0] < second[1] and second[0] < first[1]


def field_for(part: str) -> tuple[str, forms.Field]:
    text: dict[str, Any] = {"required": False, "max_length": limits.NAME_LENGTH}
    match part:
        case "name":
            return _("name"), forms.CharField(validators=[validate_text], **text)
        case "code":
            return _("code"), forms.CharField(validators=[validate_text, validate_code], **text)
        case "break_minutes":
            return _("unpaid break, in minutes"), forms.IntegerField(min_value=0)
        case "contract_percent":
            return _("percentage that counts toward the contract"), forms.FloatField(min_value=0, max_value=100)
    return (_("Start") if part == "start" else _("End")), ClockField()
