"""A ward's own settings, and setting one up."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.dates import WEEKDAYS as WEEKDAY_NAMES

from solver import limits
from solver.calendar import WEEKDAYS
from wards.forms.widgets import DateInput, FigureInput, check_bounds, number
from wards.holidays import countries, regions
from wards.models import Holiday, Ward
from wards.models.fields import validate_text, validate_year
from wards.presets import Cover, Preset

LEAST_ALLOWANCE = 10


@cache
def time_zones() -> list[tuple[str, str]]:
    zones = sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))
    return [(zone, zone.replace("_", " ")) for zone in ("UTC", *zones)]


def country_choices() -> list[tuple[str, str]]:
    return [("", "None"), *countries()]


class NewWardForm(forms.ModelForm):
    time_zone = forms.ChoiceField(choices=time_zones, widget=forms.Select({"data-guess-time-zone": True}))
    country = forms.ChoiceField(label="Public holidays", choices=country_choices, required=False)

    class Meta:
        model = Ward
        fields = ["name", "time_zone", "country"]
        labels = {"name": "Name of the ward"}


class PresetForm(NewWardForm):
    start = forms.DateField(label="First day of the first period", widget=DateInput(), validators=[validate_year])
    nurses = forms.IntegerField(label="Number of nurses, with the head of ward", max_value=limits.PEOPLE)
    names = forms.CharField(
        label="Their names",
        help_text="One on each line, the head of ward first. You can also leave this empty and name them later.",
        required=False,
        widget=forms.Textarea({"rows": 6}),
    )

    def __init__(self, *args: Any, preset: Preset, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.preset = preset
        self.initial.setdefault("nurses", len(preset.case.staff))
        self.initial["start"] = preset.first_start(self.instance.today)
        for code, bounds in preset.proposed_cover(self.initial["nurses"]).items():
            for key, word, bound in zip(("min", "max"), ("least", "most"), bounds, strict=True):
                self.fields[f"{key}_{code}"] = number(f"{preset.case.shift[code].name}, at {word}", whole=True)
                self.initial[f"{key}_{code}"] = bound

    def cover_rows(self) -> Iterator[tuple[Any, ...]]:
        return ((shift, self[f"min_{shift.code}"], self[f"max_{shift.code}"]) for shift in self.preset.case.shifts)

    def clean_start(self) -> date:
        start: date = self.cleaned_data["start"]
        if self.preset.case.cyclic and start.weekday():
            raise forms.ValidationError("A week that repeats starts on a Monday.")
        return start

    def clean_names(self) -> list[str]:
        names = [" ".join(line.split()) for line in self.cleaned_data["names"].splitlines() if line.strip()]
        for name in names:
            validate_text(name)
        return names

    def clean(self) -> None:
        super().clean()
        nurses, names = self.cleaned_data.get("nurses"), self.cleaned_data.get("names", [])
        if nurses is not None and nurses < self.preset.fewest_nurses:
            self.add_error("nurses", f"This preset needs at least {self.preset.fewest_nurses}.")
        elif nurses is not None and len(names) > nurses:
            self.add_error("names", f"There are {len(names)} names for {nurses} nurses.")
        for code in self.preset.case.shift:
            check_bounds(self, f"min_{code}", f"max_{code}")
        if (
            not self.errors
            and (places := sum(low or 0 for low, _ in self.cover.values())) > self.cleaned_data["nurses"]
        ):
            self.add_error("nurses", f"The cover asks for {places} people a day, and there are only {nurses}.")

    @property
    def all_names(self) -> list[str]:
        names = self.cleaned_data["names"]
        return [*names, *(f"Nurse {place + 1}" for place in range(len(names), self.cleaned_data["nurses"]))]

    @property
    def cover(self) -> Cover:
        return {c: (self.cleaned_data[f"min_{c}"], self.cleaned_data[f"max_{c}"]) for c in self.preset.case.shift}


class SettingsForm(forms.ModelForm):
    time_zone = forms.ChoiceField(choices=time_zones)
    period_weeks = forms.TypedChoiceField(
        label="Length of a period",
        help_text="For periods that are opened from now on. Each can start on any day.",
        coerce=int,
        choices=[(0, "A month"), (1, "1 week"), *((weeks, f"{weeks} weeks") for weeks in range(2, 53))],
    )
    weekend = forms.MultipleChoiceField(
        choices=list(zip(WEEKDAYS, WEEKDAY_NAMES.values(), strict=True)),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    allowance = forms.IntegerField(
        label="Allowance of points on a sheet",
        help_text="Each day spends its highest score. A sheet that spends more is scaled down to this, so that "
        "all fives cannot outshout a modest sheet. About 60 suits a month. Empty for no allowance.",
        required=False,
        min_value=LEAST_ALLOWANCE,
        max_value=limits.NUMBER,
    )

    class Meta:
        model = Ward
        fields = ["name", "time_zone", "period_weeks", "cyclic", "weekend", "allowance", "leave_hours", "engine"]
        widgets = {"leave_hours": FigureInput}
        labels = {
            "cyclic": "The roster repeats",
            "leave_hours": "Hours credited for a day of leave",
            "engine": "Rosters are made by",
        }
        help_texts = {
            "cyclic": "A period's last day is followed by its own first.",
            "leave_hours": "Counts toward weekly limits and shows in totals. What a person owes shrinks either way.",
            "engine": "Both follow the same rules and goals. Together they find better rosters, and sooner.",
        }

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("cyclic") and self.cleaned_data.get("period_weeks") == 0:
            self.add_error("cyclic", "A roster that repeats needs periods of whole weeks.")


class CountryForm(forms.Form):
    country = forms.ChoiceField(choices=country_choices, required=False)

    def __init__(self, data: Any, *, ward: Ward) -> None:
        self.saved_country, _, region = ward.country.partition("-")
        super().__init__(data, initial={"country": self.saved_country, "region": region})
        if self.saved_country and (choices := regions(self.saved_country)):
            self.fields["region"] = forms.ChoiceField(choices=[("", "The whole country"), *choices], required=False)

    @property
    def place(self) -> str:
        country = self.cleaned_data["country"]
        return "-".join(filter(None, [country, country == self.saved_country and self.cleaned_data.get("region")]))


class HolidayForm(forms.ModelForm):
    class Meta:
        model = Holiday
        fields = ["date", "name"]
        widgets = {"date": DateInput}
