"""A kind of owed day, with its opening balances."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import Max, Min
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.dates import day_name
from core.guarding import Guarded
from wards.forms.widgets import DateInput
from wards.models import OwedKind, Ward
from wards.models.owed import MOST_OWED, OWED_GOAL
from wards.rules.kinds import priority_after_cover

GOAL_WEIGHT = 10


def first_open_day(ward: Ward) -> date | None:
    """The day after the last published period, if there is one."""
    last: date | None = ward.periods.filter(is_published=True).aggregate(last=Max("end"))["last"]
    return last + timedelta(1) if last else None


def is_in_use(kind: OwedKind) -> bool:
    return kind.ward.periods.filter(is_published=True, end__gte=kind.first_day).exists()


class OwedKindForm(Guarded, forms.ModelForm):
    class Meta:
        model = OwedKind
        fields = ["name", "code", "earned_by", "nights", "first_day", "last_day"]
        widgets = {"first_day": DateInput, "last_day": DateInput}
        help_texts = {
            "code": gettext_lazy("A letter or two, for the grid."),
            "nights": gettext_lazy("Only for a day that nights earn."),
            "last_day": gettext_lazy("Nothing is earned after it. What is owed by then is still given back."),
        }

    def __init__(self, data: Any, *, instance: OwedKind) -> None:
        super().__init__(data, instance=instance)
        self.ward, self.open_from = instance.ward, first_open_day(instance.ward)
        self.is_in_use = bool(instance.pk) and is_in_use(instance)
        self.people = list(self.ward.nurses.own()) if instance.pk else []
        for name in ("earned_by", "nights", "first_day"):
            self.fields[name].disabled = self.is_in_use
        if not instance.pk:
            first = self.ward.periods.aggregate(first=Min("start"))["first"]
            self.initial["first_day"] = self.open_from or first or self.ward.today
            del self.fields["last_day"]
        self.add_openings()

    def add_openings(self) -> None:
        stored = {each.nurse_id: each for each in self.instance.openings.all()} if self.people else {}
        units = {"days": _("%(name)s: days owed at the start")}
        if self.instance.nights:
            units["nights"] = _("%(name)s: nights toward the next")
        for nurse in self.people:
            for unit, label in units.items():
                field = forms.IntegerField(
                    label=label % {"name": nurse}, min_value=0, max_value=MOST_OWED, required=False
                )
                self.fields[f"{unit}-{nurse.pk}"] = field
                self.initial[f"{unit}-{nurse.pk}"] = getattr(stored.get(nurse.pk), unit, None) or None

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        for others in (self.ward.shifts.all(), self.ward.owed_kinds.exclude(pk=self.instance.pk)):
            if other := others.filter(code__iexact=code).first():
                raise forms.ValidationError(_("That is the code of %(name)s.") % {"name": other.name or other.code})
        return code

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        if data["earned_by"] != OwedKind.Way.NIGHTS:
            data["nights"] = None
        elif not data["nights"]:
            self.add_error("nights", _("Say how many nights earn one day."))
        first, last = data["first_day"], data.get("last_day")
        others = self.ward.owed_kinds.exclude(pk=self.instance.pk).filter(earned_by=data["earned_by"])
        if other := others.exclude(last_day__lt=first).exclude(first_day__gt=last or date.max).first():
            self.add_error("earned_by", _("%(name)s is earned that way on those days already.") % {"name": other})
        if last and last < first:
            self.add_error("last_day", _("The last day is before the first."))
        self.keep_the_past(first, last)

    def keep_the_past(self, first: date, last: date | None) -> None:
        if not self.open_from:
            return
        eve = self.open_from - timedelta(1)
        why = _("The roster is published up to %(day)s, and what it earns stays as it is.") % {"day": day_name(eve)}
        if not self.is_in_use and first <= eve:
            self.add_error("first_day", why)
        if min(last or eve, eve) != min(self.initial.get("last_day") or eve, eve) and "last_day" not in self.errors:
            self.add_error("last_day", why)

    def save(self, commit: bool = True) -> OwedKind:
        if not self.ward.owes_days:
            self.ward.owes_days = True
            self.ward.save(update_fields=["owes_days"])
            add_goal(self.ward)
        kind: OwedKind = super().save()
        for nurse in self.people:
            amounts = {unit: self.cleaned_data.get(f"{unit}-{nurse.pk}") or 0 for unit in ("days", "nights")}
            if any(amounts.values()):
                kind.openings.update_or_create(nurse=nurse, defaults=amounts)
            elif {f"days-{nurse.pk}", f"nights-{nurse.pk}"}.intersection(self.changed_data):
                kind.openings.filter(nurse=nurse).delete()
        return kind


def add_goal(ward: Ward) -> None:
    """Adds the goal of giving days back."""
    with ward.in_own_language():
        terms = {
            "name": _("Days off above or below the aim"),
            "weight": GOAL_WEIGHT,
            "priority": priority_after_cover(ward),
        }
    ward.goals.get_or_create(code=OWED_GOAL, defaults=terms)
