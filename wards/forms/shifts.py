"""A shift's code, times and families."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import limits
from core.language import quoted, spoken
from solver.problem.fields import RESERVED, clock
from wards.forms.dated import DatedForm
from wards.forms.hours import HoursField
from wards.forms.names import offer, typed_names, validate_code
from wards.forms.widgets import TimeInput, check_bounds, number
from wards.models import Shift
from wards.models.fields import validate_text
from wards.rules.references import recode_shift, rules_naming, sole_families


class ClockField(forms.CharField):
    widget = TimeInput

    def prepare_value(self, value: Any) -> Any:
        return "00:00" if value == "24:00" else value

    def clean(self, value: Any) -> str:
        try:
            return clock(super().clean(value))
        except ValueError as error:
            raise forms.ValidationError(f"{spoken(error.args[0])}.") from None


class ShiftForm(DatedForm):
    start = ClockField(label=_("Start"))
    end = ClockField(label=_("End"), help_text=_("An end at or before the start is on the next day."))
    families = forms.MultipleChoiceField(label=_("Families"), required=False, widget=forms.CheckboxSelectMultiple)
    new_families = forms.CharField(
        label=_("A name for this and similar shifts"),
        help_text=_("Such as late, with commas between several. A rule can then name that family of shifts."),
        required=False,
        validators=[validate_text],
    )

    field_order = ["name", "code", "start", "end", "break_minutes", "hours", "holds_from"]
    kept_if_absent = ("break_minutes",)
    main_term = "start"

    class Meta:
        model = Shift
        fields = ["name", "code", "start", "end", "break_minutes", "hours", "families", "new_families", "is_manual"]
        field_classes = {"hours": HoursField}
        help_texts = {
            "code": _("A letter or two, for the grid."),
            "hours": _("Empty for the length by the clock, less the break."),
            "is_manual": _(
                "For shifts such as training. It needs no cover, and rest rules apply to it like any other."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields(self.field_order)
        if "break_minutes" in self.fields:
            self.fields["break_minutes"].required = False
        self.old_code = self.instance.code
        self.other_codes = list(self.instance.ward.shifts.exclude(pk=self.instance.pk).values_list("code", flat=True))
        self.known_families = list(self.instance.ward.families)
        offer(self.fields["families"], self.known_families)
        if not self.instance.pk:  # without a cover rule, any number of people could be put on it
            self.fields["min"] = number(gettext("People on it each day, at least"), whole=True)
            self.fields["max"] = number(gettext("People on it each day, at most"), whole=True)

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if code != self.old_code:
            validate_code(code)
            if code.casefold() in {taken.casefold() for taken in (*RESERVED, *self.other_codes, *self.known_families)}:
                why = _("%(code)s already has a meaning here. Choose another code.")
                raise forms.ValidationError(why % {"code": code})
        return code

    def clean_break_minutes(self) -> int:
        return self.cleaned_data["break_minutes"] or 0

    def clean_new_families(self) -> list[str]:
        families = typed_names(self.cleaned_data["new_families"], self.known_families)
        taken = {name.casefold() for name in (*RESERVED, *self.other_codes, self.cleaned_data.get("code", ""))}
        if clash := next((name for name in families if name.casefold() in taken), None):
            why = _("%(name)s already has a meaning here. Choose another name for the family.")
            raise forms.ValidationError(why % {"name": clash})
        if len({*self.known_families, *families}) > limits.FAMILIES:
            raise forms.ValidationError(_("A ward is limited to %(most)s families.") % {"most": limits.FAMILIES})
        return families

    def check_families_left(self, families: list[str]) -> None:
        """Refuses to take the last shift out of a family that a rule names, since that would end the family."""
        for family in sole_families(self.instance):
            if family not in families and (rules := rules_naming(self.instance.ward, [family])):
                why = _("This is the last shift of %(family)s. First take that family out of these rules: %(rules)s.")
                self.add_error("families", why % {"family": family, "rules": quoted(rules, 20)})

    def check_cover(self) -> None:
        check_bounds(self, "min", "max", required=not self.cleaned_data.get("is_manual"))

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        data["families"] = list(dict.fromkeys(data.get("families", []) + data.get("new_families", [])))
        self.check_families_left(data["families"])
        if (data.get("end"), self.instance.end) == ("00:00", "24:00"):  # a browser cannot send 24:00
            data["end"] = "24:00"
        if not self.instance.pk:
            self.check_cover()
            if self.instance.ward.shifts.count() >= limits.SHIFTS:
                self.add_error(None, _("A ward is limited to %(most)s shifts.") % {"most": limits.SHIFTS})

    @transaction.atomic
    def save(self, commit: bool = True) -> Shift:
        shift: Shift = super().save()
        bounds = {key: self.cleaned_data[key] for key in ("min", "max") if self.cleaned_data.get(key) is not None}
        if bounds:
            with shift.ward.in_own_language():
                name = (_("%(shift)s cover") % {"shift": shift})[: limits.NAME_LENGTH].strip()
            shift.ward.rules.create(kind="cover", name=name, definition={"of": [shift.code], **bounds})
        if self.old_code not in ("", shift.code):
            recode_shift(shift.ward, self.old_code, shift.code)
        return shift
