"""A change to a period's cover: on one date, on a weekday, or all through."""

import datetime
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.dates import day_name
from core.guarding import Guarded, mark
from wards.forms.widgets import check_bounds
from wards.models import CoverChange, Rule
from wards.models.ward import WEEK_STARTS
from wards.rules.cover import USUAL, CoverTable
from wards.rules.cover_changes import WHOLE_ROW, places_of


def mark_of(change: CoverChange) -> str:
    return mark(change.rule_id, change.date, change.min, change.max)


class CoverChangeForm(Guarded, forms.ModelForm):
    """Replaces the changes that its days have, unless one of those was made after the page was opened."""

    date = forms.ChoiceField(label=gettext_lazy("On"), required=False)

    field_order = ["rule", "date", "min", "max"]

    class Meta:
        model = CoverChange
        fields = ["rule", "min", "max"]
        labels = {"rule": gettext_lazy("Cover")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.period, fields = self.instance.period, self.fields
        self.table, covering = CoverTable(self.period.ward), self.period.ward.rules.covering()
        fields["rule"].queryset = covering  # type: ignore[attr-defined]
        fields["rule"].empty_label = None  # type: ignore[attr-defined]
        if covering.filter(definition__has_key="preferred").exists():
            fields["max"].help_text = _("A rule's preferred number stays as it is, unless this is lower.")
        fields["date"].choices = self.days_offered()  # type: ignore[attr-defined]

    def days_offered(self) -> list[tuple[str, Any]]:
        offered: list[tuple[str, Any]] = [("", _("All of its days"))]
        if any(entry.days != USUAL for entry in self.table.rules):
            offered.append((WHOLE_ROW, _("Every day, even those that usually differ")))
        weekdays = [(key, _("Every %(weekday)s") % {"weekday": name}) for key, name in WEEK_STARTS.items()]
        dates = [(str(when), day_name(when)) for when in self.period.dates]
        return [*offered, (_("Each week"), weekdays), (_("One day"), dates)]

    def places(self) -> list[tuple[Rule, datetime.date | None]]:
        return places_of(self.table, self.period, self.cleaned_data["rule"], self.cleaned_data["date"])

    def marks(self) -> list[str]:
        return list(map(mark_of, self.period.cover_changes.all()))

    def changed_since(self) -> list[str]:
        if self.errors:
            return []
        places, numbers = self.places(), (self.cleaned_data["min"], self.cleaned_data["max"])
        for old in self.period.cover_changes.select_related("rule"):
            is_unseen = mark_of(old) not in self.marks_sent
            if is_unseen and (old.rule, old.date) in places and (old.min, old.max) != numbers:
                self.initial = {"min": old.min, "max": old.max}
                return ["min", "max"]
        return []

    def clean(self) -> None:
        super().clean()
        check_bounds(self, "min", "max")
        if not (self.errors or self.places()):
            self.add_error("date", _("Each of these is a holiday, with a cover of its own. Choose one day."))

    @transaction.atomic
    def save(self, commit: bool = True) -> Any:
        changes, numbers = self.period.cover_changes, {bound: self.cleaned_data[bound] for bound in ("min", "max")}
        for rule, when in self.places():
            if not changes.filter(rule=rule, date=when, **numbers).exists():  # or a second click would be audited too
                changes.filter(rule=rule, date=when).delete()
                changes.create(rule=rule, date=when, **numbers)
