"""The first step of the guided set-up: the area, the calendar, the shifts and the main numbers of the rules."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.dates import next_month, next_weekday
from solver.problem.calendar import WEEKDAYS
from wards.calendar.holiday_doubts import weekend_hint
from wards.calendar.holidays import moves, public_between, usual_week
from wards.forms.guided_shifts import ShiftRows
from wards.forms.holidays import CountrySelect, country_choices
from wards.forms.hours import HoursField
from wards.forms.ward import NewWardForm, period_lengths
from wards.forms.widgets import DateInput, number
from wards.models import Ward
from wards.models.fields import validate_year
from wards.models.ward import WEEK_STARTS
from wards.setup.presets.patterns import ShiftPattern
from wards.setup.tailoring import NUMBERS, Tailoring, usual_numbers

LONGEST_MONTH = 31
WORKING_WEEKS = [
    ("", gettext_lazy("Calendar days, a seventh of the week each")),
    (5, gettext_lazy("Working days, five a week")),
    (6, gettext_lazy("Working days, six a week")),
]
AREA = ("country", "region", "moved_holidays")


class GuidedForm(NewWardForm):
    country = forms.ChoiceField(
        label=gettext_lazy("Country"), choices=country_choices, required=False, widget=CountrySelect
    )
    weekend = forms.MultipleChoiceField(
        label=gettext_lazy("Weekend"), choices=WEEK_STARTS, required=False, widget=forms.CheckboxSelectMultiple
    )
    period_weeks = forms.TypedChoiceField(label=gettext_lazy("Length of a period"), coerce=int, choices=period_lengths)
    start = forms.DateField(
        label=gettext_lazy("First day of the first period"), widget=DateInput(), validators=[validate_year]
    )
    working_week = forms.TypedChoiceField(
        label=gettext_lazy("Contracts are counted in"),
        help_text=gettext_lazy("By working days, weekends and holidays ask for no hours, and use no leave."),
        choices=WORKING_WEEKS,
        coerce=int,
        required=False,
    )

    class Meta(NewWardForm.Meta):
        fields = [
            *NewWardForm.Meta.fields,
            *("weekend", "week_start", "moved_holidays", "period_weeks", "full_time_hours"),
        ]
        field_classes = {"full_time_hours": HoursField}

    def __init__(self, *args: Any, pattern: ShiftPattern, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.pattern, today = pattern, self.instance.today
        self.rows = ShiftRows(self, pattern)
        self.fields["weekend"].help_text = weekend_hint(self.area.country, today)
        self.initial.update(self.usual_calendar(self.chosen("country")), full_time_hours=pattern.full_time)
        self.initial["period_weeks"] = pattern.case.days // 7 if pattern.in_weeks else 0
        self.initial["working_week"] = pattern.working_week
        for key, usual in usual_numbers(self.rows.case).items():
            self.fields[key] = number(str(NUMBERS[key].label), whole=True, least=1, most=LONGEST_MONTH)
            self.initial[key] = usual

    def usual_calendar(self, country: str) -> dict[str, Any]:
        """The proposed weekend, first day of the week and first period's start, for a country."""
        (weekend, first), today = usual_week(country), self.instance.today
        in_weeks, first = self.pattern.in_weeks, self.pattern.week_start or first
        start = next_weekday(today + timedelta(14), WEEKDAYS.index(first)) if in_weeks else next_month(today)
        return {"weekend": weekend, "week_start": first, "start": start}

    def keep_typed(self, shown: QueryDict) -> None:
        """Keeps the values that the user changed from the proposal for one area, when another area is chosen."""
        country = shown["proposed_for"]
        if country and not self.fields["country"].valid_value(country):  # type: ignore[attr-defined]
            return
        for name, proposed in self.usual_calendar(str(country)).items():
            field = self.fields[name]
            typed = field.widget.value_from_datadict(shown, MultiValueDict(), name)
            if field.has_changed(proposed, typed):
                self.initial[name] = typed

    def chosen(self, name: str) -> str:
        """The named field's value, or "" if that is none of its choices."""
        value = self[name].value()
        return str(value) if value and self.fields[name].valid_value(value) else ""  # type: ignore[attr-defined]

    @property
    def area(self) -> Ward:
        region = self.fields["region"].clean(self.chosen("region"))
        country = "-".join(filter(None, [self.chosen("country"), region]))
        return Ward(country=country, moved_holidays=self.chosen("moved_holidays") or "both")

    def holidays(self) -> list[tuple[date, str]]:
        today = self.instance.today
        return sorted(public_between(self.area, today, today + timedelta(365)).items())

    def has_moved_holidays(self) -> bool:
        return bool(self.area.country and moves(self.area.country, self.instance.today.year + 1))

    def rule_numbers(self) -> list[forms.BoundField]:
        return [self[key] for key in NUMBERS if key in self.fields]

    @property
    def tailoring(self) -> Tailoring:
        numbers = {key: value for key in NUMBERS if (value := self.cleaned_data.get(key))}
        return Tailoring(self.rows.terms, numbers, self.rows.left_out)

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        for name, why in list(self.rows.problems()):
            self.add_error(name, why)
        numbers = {key: self.cleaned_data.get(key) or self.initial.get(key) for key in NUMBERS}
        least, others = numbers["least_nights"], filter(None, [numbers["most_nights"], numbers["most_days"]])
        if least and least > min(others):
            self.add_error("least_nights", _("That is more than the most nights, or working days, in a row."))
        if week := self.cleaned_data["working_week"]:
            self.instance.leave_week, self.instance.counts_working_days = week, True
