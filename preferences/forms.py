from datetime import UTC, datetime
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from preferences.models import SheetChange
from preferences.sheets import HIGHEST
from preferences.state import SheetState
from preferences.taps import NotSaved, Tap
from solver.problem.fields import WORK

MOST_TAPS = 100
"""The most taps in one request. `outbox.js` sends no more."""
LATEST = int(datetime(9999, 1, 1, tzinfo=UTC).timestamp() * 1000)

NEEDED: dict[str, tuple[str, ...]] = {
    SheetChange.Kind.SCORE: ("day", "state", "score"),
    SheetChange.Kind.WANT_OFF: ("day",),
    SheetChange.Kind.UNWANT_OFF: ("day",),
    SheetChange.Kind.WANTED: ("day",),
    SheetChange.Kind.UNWANTED: ("day",),
    SheetChange.Kind.COPY: (),
    SheetChange.Kind.UNDO: ("undoes",),
    SheetChange.Kind.SUBMIT: (),
}


class TapForm(forms.Form):
    """One tap. A score is for a date or every such weekday, and for a shift, the day off or all shifts."""

    needed: ClassVar[dict[str, tuple[str, ...]]] = NEEDED
    makes: ClassVar[type[Tap]] = Tap

    kind = forms.ChoiceField(choices=[(kind, kind) for kind in NEEDED])
    key = forms.SlugField(max_length=32, required=False)
    made_at = forms.IntegerField(min_value=0, max_value=LATEST, required=False)  # in milliseconds, by the site's clock
    day = forms.CharField(label=_("Day"))
    state = forms.CharField(label=_("Shift"))
    score = forms.IntegerField(label=_("Score"), min_value=0, max_value=HIGHEST)
    undoes = forms.SlugField(max_length=32)

    def __init__(self, data: dict[str, Any], sheet: SheetState) -> None:
        super().__init__(data)
        self.sheet = sheet
        wanted = ("kind", "key", "made_at", *self.needed.get(str(data.get("kind")), ()))
        self.fields = {name: self.fields[name] for name in wanted}

    def clean_made_at(self) -> datetime | None:
        milliseconds = self.cleaned_data["made_at"]
        return None if milliseconds is None else datetime.fromtimestamp(milliseconds / 1000, UTC)

    def clean_day(self) -> str:
        day: str = self.cleaned_data["day"]
        needs_date = self.cleaned_data["kind"] in (SheetChange.Kind.WANTED, SheetChange.Kind.UNWANTED)
        if day not in self.sheet.dates and (needs_date or not self.sheet.dates_of(day)):
            raise forms.ValidationError(_("That day is not in %(period)s.") % {"period": self.sheet.period})
        return day

    def clean_state(self) -> str:
        state: str = self.cleaned_data["state"]
        if state != WORK and state not in self.sheet.shift_ids:
            raise forms.ValidationError(_("That shift has been changed or removed. Load the page again."))
        return state

    def tap(self) -> Tap:
        """The tap that was sent. Raises NotSaved if the form is not valid."""
        if not self.is_valid():
            raise NotSaved(" ".join(f"{self[field].label}: {errors[0]}" for field, errors in self.errors.items()))
        return self.makes(**{name: value for name, value in self.cleaned_data.items() if value})


class OutboxForm(forms.Form):
    """All the taps that wait in a browser for one sheet, in the order in which they were made."""

    account = forms.IntegerField()  # the account that made the taps
    receipt = forms.SlugField(max_length=32)  # an id of this request, which the reply repeats
    taps = forms.JSONField(required=False)

    def clean_taps(self) -> list[dict[str, Any]]:
        taps = self.cleaned_data["taps"] or []
        if not isinstance(taps, list) or len(taps) > MOST_TAPS:
            raise forms.ValidationError(_("Send a list of at most %(most)s changes.") % {"most": MOST_TAPS})
        if not all(isinstance(tap, dict) and isinstance(tap.get("key"), str) and tap["key"] for tap in taps):
            raise forms.ValidationError(_("Each change needs a key."))
        return taps
