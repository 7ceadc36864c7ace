"""The forms of a sick call."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import forms
from django.core import signing
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from changes.calls.relief import moment_in
from changes.calls.vacancy import Vacancy
from rosters.dated_shifts import DatedShift
from rosters.models import Call
from rosters.record.work import Work
from solver.scoring.changes import Change
from wards.models import Nurse, Ward
from wards.models.fields import validate_text, validate_year


class LengthForm(forms.Form):
    """How long someone is off: the `last_day` of a button, or else a typed `until`. At `left_at` they went home."""

    last_day = forms.DateField(required=False, validators=[validate_year])
    until = forms.DateField(required=False, validators=[validate_year])
    left_at = forms.TimeField(required=False)

    def __init__(self, data: Any, first: Work) -> None:
        super().__init__(data)
        self.first = first

    def clean_left_at(self) -> datetime | None:
        if (clock := self.cleaned_data["left_at"]) is None:
            return None
        first = self.first
        planned = DatedShift(first.date, first.shift, first.zone)
        if not (moment := moment_in(planned, clock)):
            raise forms.ValidationError(_("Give a time within the shift: %(shift)s.") % {"shift": planned.label})
        return moment

    def clean(self) -> None:
        data = self.cleaned_data
        data["last_day"] = data.get("last_day") or data.get("until")
        if not (data["last_day"] or self.errors):
            raise forms.ValidationError(_("Give the last day off."))


class CallForm(forms.Form):
    nurse: "forms.ModelChoiceField[Nurse]" = forms.ModelChoiceField(None)
    outcome = forms.ChoiceField(choices=[(each, each.label) for each in (Call.Outcome.NO_ANSWER, Call.Outcome.SAID_NO)])

    def __init__(self, data: Any, ward: Ward) -> None:
        super().__init__(data)
        self.fields["nurse"].queryset = ward.nurses.all()  # type: ignore[attr-defined]


def salt_of(vacancy: Vacancy) -> str:
    return f"cover {vacancy.shift.pk} {vacancy.date}"


def key_of(vacancy: Vacancy, changes: Sequence[Change]) -> str:
    """Changes as a signed key, so that only what the page proposed for this vacancy can be booked."""
    return signing.Signer(salt=salt_of(vacancy)).sign_object([each.as_data() for each in changes])


class BookingForm(forms.Form):
    """Books what the page proposed. `comes_at` is for a shift that has begun, and `reason` for a breach."""

    option = forms.CharField(widget=forms.HiddenInput)
    comes_at = forms.TimeField(required=False, widget=forms.HiddenInput)
    seen = forms.CharField(required=False, widget=forms.HiddenInput)
    reason = forms.CharField(
        label=gettext_lazy("Why the broken rules are acceptable"),
        help_text=gettext_lazy("This stays with the version. Nurses do not see it."),
        required=False,
        validators=[validate_text],
    )

    def __init__(self, data: Any, vacancy: Vacancy, **options: Any) -> None:
        super().__init__(data, **options)
        self.vacancy = vacancy

    def clean_option(self) -> list[Change]:
        try:
            changes = signing.Signer(salt=salt_of(self.vacancy)).unsign_object(self.cleaned_data["option"])
        except signing.BadSignature:
            raise forms.ValidationError(_("That is no longer possible, because the roster has changed.")) from None
        return list(map(Change.from_data, changes))
