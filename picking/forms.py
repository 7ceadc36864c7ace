from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from preferences.forms import NEEDED, TapForm
from preferences.models import SheetChange
from preferences.taps import Tap

FINISH = "finish"
"""The kind of tap that completes a line. It is stored as a change of picks."""

Kind = SheetChange.Kind


@dataclass(frozen=True)
class PickTap(Tap):
    instead_of: str = ""
    """The date whose pick is given up for this one."""


class PickTapForm(TapForm):
    """One tap on the page of picks. To pick the day off is to remove that day's pick."""

    needed = {
        Kind.PICK: ("day", "state", "instead_of"),
        FINISH: (),
        **{kind: NEEDED[kind] for kind in (Kind.WANTED, Kind.UNWANTED, Kind.UNDO, Kind.SUBMIT)},
    }
    makes = PickTap

    kind = forms.ChoiceField(choices=[(kind, kind) for kind in needed])
    instead_of = forms.CharField(label=_("Day"), required=False)

    def clean(self) -> dict[str, Any]:
        for name in ("day", "instead_of"):
            if self.cleaned_data.get(name, "") not in ("", *self.sheet.dates):
                self.add_error(name, _("That day is not in %(period)s.") % {"period": self.sheet.period})
        if self.cleaned_data.get("state", "") not in ("", *self.sheet.shift_ids):
            self.add_error("state", _("That shift has been changed or removed. Load the page again."))
        return self.cleaned_data
