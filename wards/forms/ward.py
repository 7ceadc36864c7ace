"""A ward's own settings, and setting one up."""

from collections.abc import Iterator
from datetime import date
from itertools import chain, count
from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.dates import weeks_in_words
from core.errors import quote
from core.guarding import SHOWN
from core.phones import PhoneField
from core.zones import time_zones
from wards.forms.asking import ask_about_week
from wards.forms.dated import DatedForm
from wards.forms.holidays import CountrySelect, RegionField, country_choices, region_choices
from wards.forms.hours import HoursField
from wards.forms.names import alike
from wards.forms.widgets import DateInput, check_bounds, number, same_order
from wards.models import Ward
from wards.models.fields import validate_text, validate_year
from wards.models.ward import MOST_WANTED_DAYS, WEEK_STARTS
from wards.people.unnamed import placeholder_name
from wards.setup.presets import Cover, Preset

LEAST_ALLOWANCE = 10
MOST_SIGNERS = 3


def period_lengths() -> list[tuple[int, str]]:
    return [(0, _("A month")), *((weeks, weeks_in_words(weeks)) for weeks in range(1, 53))]


def is_taken(name: str, but: Ward) -> bool:
    others = Ward.objects.exclude(pk=but.pk).values_list("name", flat=True)
    return alike(name, others) is not None  # SQLite's own folding knows only ASCII


def free_name(name: str) -> str:
    """A name that no ward has: this one, with a number after it if need be."""
    names = chain([name], (f"{name[: limits.NAME_LENGTH - 10]} ({suffix})" for suffix in count(2)))
    return next(each for each in names if not is_taken(each, Ward()))


class NamingWard(forms.ModelForm):
    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if "name" in self.changed_data and is_taken(name, self.instance):
            raise forms.ValidationError(_("There is a ward called %(name)s already.") % {"name": quote(name)})
        return name


class NewWardForm(NamingWard):
    time_zone = forms.ChoiceField(
        label=gettext_lazy("Time zone"),
        help_text=gettext_lazy("Check it. In a country with several, choose the ward’s own."),
        choices=time_zones,
        widget=forms.Select({"data-guess-time-zone": True}),
    )
    country = forms.ChoiceField(
        label=gettext_lazy("Public holidays"),
        choices=country_choices,
        required=False,
        widget=CountrySelect({"hx-get": reverse_lazy("regions"), "hx-target": "#id_region"}),
    )
    region = RegionField()

    class Meta:
        model = Ward
        fields = ["name", "time_zone", "country"]
        labels = {"name": gettext_lazy("Name of the ward")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["region"].choices = region_choices(self["country"].value())  # type: ignore[attr-defined]

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        self.instance.country = "-".join(filter(None, map(self.cleaned_data.get, ("country", "region"))))


class PresetForm(NewWardForm):
    start = forms.DateField(
        label=gettext_lazy("First day of the first period"), widget=DateInput(), validators=[validate_year]
    )
    nurses = forms.IntegerField(label=gettext_lazy("Number of nurses, with the head of ward"), max_value=limits.PEOPLE)
    names = forms.CharField(
        label=gettext_lazy("Their names"),
        help_text=gettext_lazy(
            "One on each line, the head of ward first. You can also leave this empty and name them later."
        ),
        required=False,
        widget=forms.Textarea({"rows": 6, "data-counted-in": "nurses"}),
    )

    def __init__(self, *args: Any, preset: Preset, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.preset = preset
        self.initial.setdefault("nurses", len(preset.case.staff))
        self.initial["start"] = preset.first_start(self.instance.today)
        for code, bounds in preset.proposed_cover(self.initial["nurses"]).items():
            labels = _("%(shift)s, at least"), _("%(shift)s, at most")
            for key, label, bound in zip(("min", "max"), labels, bounds, strict=True):
                self.fields[f"{key}_{code}"] = number(label % {"shift": self.shift_name(code)}, whole=True)
                self.initial[f"{key}_{code}"] = bound

    def shift_name(self, code: str) -> str:
        return self.preset.own_name(self.preset.case.shift[code].name)

    def cover_rows(self) -> Iterator[tuple[Any, ...]]:
        for code, shift in self.preset.case.shift.items():
            yield self.shift_name(code), shift, self[f"min_{code}"], self[f"max_{code}"]

    def clean_start(self) -> date:
        start: date = self.cleaned_data["start"]
        if self.preset.case.cyclic and start.weekday():
            raise forms.ValidationError(_("A week that repeats starts on a Monday."))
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
            why = _("This preset needs at least %(number)s.")
            self.add_error("nurses", why % {"number": self.preset.fewest_nurses})
        elif nurses is not None and len(names) > nurses:
            why = _("There are %(names)s names for %(nurses)s nurses.")
            self.add_error("names", why % {"names": len(names), "nurses": nurses})
        for code in self.preset.case.shift:
            check_bounds(self, f"min_{code}", f"max_{code}")
        if self.errors:
            return
        places = sum(least or 0 for least, _most in self.cover.values())
        if places > self.cleaned_data["nurses"]:
            why = _("The cover asks for %(places)s people a day, and there are only %(nurses)s.")
            self.add_error("nurses", why % {"places": places, "nurses": nurses})

    @property
    def all_names(self) -> list[str]:
        names = self.cleaned_data["names"]
        return [*names, *map(placeholder_name, range(len(names) + 1, self.cleaned_data["nurses"] + 1))]

    @property
    def cover(self) -> Cover:
        return {c: (self.cleaned_data[f"min_{c}"], self.cleaned_data[f"max_{c}"]) for c in self.preset.case.shift}


class LinesField(forms.CharField):
    widget = forms.Textarea({"rows": MOST_SIGNERS})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        lines = [line.strip() for line in super().clean(self.prepare_value(value)).splitlines() if line.strip()]
        for line in lines:
            validate_text(line)
        if len(lines) > MOST_SIGNERS:
            raise forms.ValidationError(_("There is room for %(most)s lines.") % {"most": MOST_SIGNERS})
        return lines


class SettingsForm(DatedForm, NamingWard):
    phone = PhoneField()
    time_zone = forms.ChoiceField(label=gettext_lazy("Time zone"), choices=time_zones)
    period_weeks = forms.TypedChoiceField(
        label=gettext_lazy("Length of a period"),
        help_text=gettext_lazy("For periods that are opened from now on. Each can start on any day."),
        coerce=int,
        choices=period_lengths,
    )
    weekend = forms.MultipleChoiceField(
        label=gettext_lazy("Weekend"), choices=WEEK_STARTS, required=False, widget=forms.CheckboxSelectMultiple
    )
    allowance = forms.IntegerField(
        label=gettext_lazy("Allowance of points for wishes"),
        help_text=gettext_lazy(
            "Each day spends its highest score. Wishes that spend more are scaled down to this, so that "
            "no one gains by scoring everything 5. About 60 suits a month. Empty for no allowance."
        ),
        required=False,
        min_value=LEAST_ALLOWANCE,
        max_value=limits.NUMBER,
    )

    signers = LinesField(
        label=gettext_lazy("Signatures on the printout"),
        help_text=gettext_lazy("One on each line, up to three. Empty for the head of ward and “Approved by”."),
        required=False,
    )

    kept_if_absent = ("week_start", "full_time_hours", "leave_week", "signers", "head_start", "phone", "wanted_days")
    main_term = "full_time_hours"

    class Meta:
        model = Ward
        fields = [
            *("name", "phone", "time_zone", "period_weeks", "cyclic", "week_start", "weekend"),
            *("full_time_hours", "leave_week", "counts_working_days", "leave_hours"),
            *("allowance", "wanted_days", "signers", "engine"),
            *("confirms_volunteers", "looks_outward", "head_start", "needs_approval"),
        ]
        field_classes = {"full_time_hours": HoursField, "leave_hours": HoursField}
        labels = {
            "cyclic": gettext_lazy("The roster repeats"),
            "leave_hours": gettext_lazy("Hours credited for a day of leave"),
            "engine": gettext_lazy("Rosters are made by"),
        }
        help_texts = {
            "cyclic": gettext_lazy("A period's last day is followed by its own first."),
            "counts_working_days": gettext_lazy(
                "The same days as leave, so someone who works all of them ends at zero. "
                "Otherwise each day asks for a seventh of a week."
            ),
            "leave_hours": gettext_lazy(
                "For a full-timer. With 0, a week of leave is worth the person's hours a week."
            ),
            "engine": gettext_lazy(
                "Both follow the same rules and goals. Together they find better rosters, and sooner."
            ),
            "wanted_days": gettext_lazy(
                "Days off that come before every goal, with no night before them. Only cover and hard rules come "
                "first. About 3 suits a month. 0 for none."
            ),
            "confirms_volunteers": gettext_lazy("Otherwise it is published at once, for whoever is first."),
            "looks_outward": gettext_lazy("A hospital with several wards always can."),
            "head_start": gettext_lazy(
                "After that, other wards' staff and the bank can take it. They can at once if it is within two days."
            ),
            "needs_approval": gettext_lazy("Before a period is first published. Later changes do not wait."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["phone"].help_text = _("Optional. The number that staff ring when they report sick.")
        self.fields["wanted_days"].widget.attrs["max"] = MOST_WANTED_DAYS
        if Ward.objects.count() > 1:
            del self.fields["looks_outward"]
        elif not self.instance.looks_outward:
            del self.fields["head_start"], self.fields["needs_approval"]
        if self.is_bound and SHOWN not in self.data:  # from a program, which may not know of these boxes
            boxes = {"counts_working_days", "confirms_volunteers", "looks_outward", "needs_approval"}
            for name in self.fields.keys() & boxes:
                self.fields[name].disabled |= name not in self.data

    def settle(self) -> None:
        self.instance.signers = self.cleaned_data["signers"]  # Django leaves a field with a default when it is emptied
        if "full_time_hours" in self.changed_data:
            ask_about_week(self, "full_time_hours", self.instance.full_time_hours)
        super().settle()

    def clean_weekend(self) -> list[str]:
        return same_order(self.cleaned_data["weekend"], self.instance.weekend)

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("cyclic") and self.cleaned_data.get("period_weeks") == 0:
            self.add_error("cyclic", _("A roster that repeats needs periods of whole weeks."))
