"""An on-call in the ward's words. Adding one also makes its cover, its fair share and its limits."""

from datetime import timedelta
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import limits
from solver.problem.fields import OFF, WORK
from wards.forms.shifts import ShiftForm
from wards.forms.widgets import number
from wards.models import Shift
from wards.rules.cover import ANYONE, USUAL, CoverTable, TableCell
from wards.rules.kinds import priority_after_cover, usual_in

SHARE_WEIGHT = 50
"""An on-call too many outweighs this many hours from contract. Else whoever has hours to spare gets the on-calls."""


class OnCallForm(ShiftForm):
    on_call = forms.ChoiceField(label=_("Where?"), choices=Shift.OnCall, widget=forms.RadioSelect)
    added_to = forms.MultipleChoiceField(
        label=_("What is it added to?"),
        help_text=_("Tick nothing if it stands alone. You can tick more later, but not fewer."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    field_order = ["name", "code", "on_call", "start", "end", "added_to", "contract_percent", "working_percent"]

    class Meta(ShiftForm.Meta):
        fields = ["name", "code", "on_call", "start", "end", "added_to", "contract_percent", "working_percent"]
        fields += ["is_manual"]
        help_texts = {
            "code": _("A letter or two, for the grid."),
            "contract_percent": _("Of its length. These hours are in the hours worked and the balance."),
            "working_percent": _("For rest and the limits on hours. Empty for 100 on site, and 0 at home."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["contract_percent"].required = True
        self.had = list(self.instance.added_to)
        beneath = [(shift.code, shift.name) for shift in self.instance.ward.shifts.all() if not shift.on_call]
        self.fields["added_to"].choices = [*beneath, (OFF, gettext("Day off"))]  # type: ignore[attr-defined]
        del self.fields["families"], self.fields["new_families"]
        if not self.instance.pk:
            del self.fields["is_manual"], self.fields["max"]
            self.fields["min"] = number(gettext("People on it each day"), whole=True)
            self.fields["min"].help_text = gettext("From the first period that is not published. Cover can vary it.")
            self.fields["rests"] = forms.BooleanField(label=gettext("The next day is off"), required=False)
            self.fields["most"] = number(gettext("At most so many in a period, for one person"), whole=True)
        elif not self.had:
            del self.fields["added_to"]

    def clean_added_to(self) -> list[str]:
        ticked: list[str] = self.cleaned_data["added_to"]
        if not set(self.had) <= set(ticked):  # rosters that have such a cell could no longer be read
            raise forms.ValidationError(_("You can tick more, but not fewer. To forbid a pairing, use a rule."))
        return ticked

    def check_families_left(self, families: list[str]) -> None:
        """The form has no families, so it takes the on-call out of none."""

    def check_cover(self) -> None:
        if "min" not in self.errors and self.cleaned_data.get("min") is None:
            self.add_error("min", forms.Field.default_error_messages["required"])
        self.cleaned_data["max"] = self.cleaned_data.get("min")

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if data.get("working_percent") is None and "working_percent" not in self.errors:
            data["working_percent"] = 0 if data.get("on_call") == Shift.OnCall.HOME else 100
        if data.get("added_to") == [] and not data.get("working_percent"):
            data["added_to"] = [OFF]  # without working time, a day that holds nothing else is still a day off
        others = self.instance.ward.shifts.exclude(pk=self.instance.pk)
        states = sum(len(shift.added_to) or 1 for shift in others) + len(data.get("added_to", ()))
        if states > limits.SHIFTS:
            why = _("A ward is limited to %(most)s shifts, and each tick counts as one.")
            self.add_error(None, why % {"most": limits.SHIFTS})

    @transaction.atomic
    def save(self, commit: bool = True) -> Shift:
        is_new = not self.instance.pk
        shift = super().save()
        if is_new:
            with shift.ward.in_own_language():
                add_rules(shift, self.cleaned_data["rests"], self.cleaned_data["most"])
            spare_the_published(shift)
        return shift


def spare_the_published(shift: Shift) -> None:
    """Asks for no one on a new on-call in the periods that are published already. Their cover pages can undo that."""
    ward = shift.ward
    rule = CoverTable(ward).rules[TableCell(shift.code, ANYONE, USUAL)]
    for period in ward.periods.filter(is_published=True, end__gte=ward.today - timedelta(1)):
        period.cover_changes.create(rule=rule, min=0, max=rule.definition["max"])


def add_rules(shift: Shift, rests: bool, most: int | None) -> None:
    """Gives a new on-call its fair share, and the limits that were asked for."""
    ward, own = shift.ward, [shift.code]

    def add(kind: str, name: str, definition: dict[str, Any], **more: Any) -> None:
        name = (name % {"shift": shift})[: limits.NAME_LENGTH].strip()
        ward.rules.create(kind=kind, name=name, definition=definition, **more)

    usual = {"name": gettext("Uneven on-call"), "weight": SHARE_WEIGHT, "priority": priority_after_cover(ward)}
    goal, _is_new = ward.goals.get_or_create(code="on_call", defaults=usual)
    add("share", gettext("%(shift)s: a fair share"), {"of": own, **usual_in(ward).but_the_head}, goal=goal)
    if rests:
        add("pattern", gettext("%(shift)s: the next day is off"), {"sequence": [own, [WORK]]})
    if most is not None:
        add("total", gettext("%(shift)s: the most in a period"), {"of": own, "max": most})


def shift_form(data: Any = None, *, instance: Shift, **more: Any) -> ShiftForm:
    """The form of a stored shift, which may be an on-call."""
    return (OnCallForm if instance.on_call else ShiftForm)(data, instance=instance, **more)
