"""The area whose holidays a ward keeps, and holidays of its own."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.guarding import SHOWN, Guarded, Replacing
from core.language import all_of
from core.zones import zone_of
from wards.calendar.holidays import (
    category_name,
    countries,
    has_regional_holidays,
    names_for_reader,
    other_categories,
    regions,
)
from wards.forms.widgets import DateInput
from wards.models import Holiday, Ward
from wards.models.ward import MOVED_HOLIDAYS

NO_REGION = "all"
MOST_EXAMPLES = 3


class CountrySelect(forms.Select):
    """Each option carries its country's time zone, for the page to propose."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        option["attrs"]["data-zone"] = zone_of(value)
        return option


def country_choices() -> list[tuple[str, str]]:
    return [("", _("None")), *countries()]


def region_choices(country: str | None) -> list[tuple[str, str]]:
    """The choices of region in a country. If its regions have holidays of their own, none is preselected."""
    if not country or country not in dict(countries()):
        return [(NO_REGION, _("The whole country"))]
    if has_regional_holidays(country):
        return [("", _("Choose…")), *regions(country), (NO_REGION, _("Only the holidays that all regions share"))]
    return [(NO_REGION, _("The whole country")), *regions(country)]


class RegionField(forms.ChoiceField):
    """A choice of region. A browser insists on one, but a program that sends none gets the whole country."""

    def __init__(self) -> None:
        super().__init__(label=gettext_lazy("Region"), required=False, widget=forms.Select({"required": True}))

    def clean(self, value: Any) -> str:
        region: str = super().clean(value)
        return "" if region == NO_REGION else region


class CountryForm(Guarded, forms.Form):
    """Chooses a ward's holidays. It offers the regions and categories of the country sent, or of `shown_for`."""

    country = forms.ChoiceField(
        label=gettext_lazy("Country"),
        choices=country_choices,
        required=False,
        widget=forms.Select(
            {"hx-get": "", "hx-select": "#of-country", "hx-target": "#of-country", "hx-swap": "outerHTML"}
        ),
    )
    region = RegionField()
    holiday_categories = forms.MultipleChoiceField(
        label=gettext_lazy("Also keep"),
        help_text=gettext_lazy("Each counts as a whole holiday."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    moved_holidays = forms.ChoiceField(choices=MOVED_HOLIDAYS, required=False)

    def __init__(self, data: Any, *, ward: Ward, shown_for: str | None = None) -> None:
        saved, _dash, region = ward.country.partition("-")
        shown = saved if shown_for is None else shown_for
        country = data["country"] if data else shown
        self.ward, self.is_same_country = ward, country == saved
        choices = region_choices(country)
        if data and not self.is_same_country and data.get("region") not in dict(choices):
            data = data.copy()
            data["region"] = ""  # the region that was sent is the old country's
        super().__init__(data, initial={"country": saved, "moved_holidays": ward.moved_holidays})
        if data or self.is_same_country:
            self.initial.update(region=region or NO_REGION, holiday_categories=ward.holiday_categories)
        self.fields["moved_holidays"].label = capfirst(Ward._meta.get_field("moved_holidays").verbose_name)
        self.fields["region"].choices = choices  # type: ignore[attr-defined]
        known = country if country in dict(countries()) else ""
        area = ward.country if self.is_same_country else known
        self.fields["holiday_categories"].choices = [  # type: ignore[attr-defined]
            (category, f"{category_name(category)}: {all_of(names, MOST_EXAMPLES)}")
            for category, names in other_categories(area, ward.today.year).items()
        ]

    @property
    def terms(self) -> dict[str, Any]:
        """The ward's terms for holidays, as chosen. What a program does not send stays as it is."""
        data = self.cleaned_data
        keeps_categories = self.is_same_country and not {SHOWN, "holiday_categories"} & self.data.keys()
        return {
            "country": "-".join(filter(None, [data["country"], data["region"]])),
            "moved_holidays": data["moved_holidays"] or self.ward.moved_holidays,
            "holiday_categories": self.ward.holiday_categories if keeps_categories else data["holiday_categories"],
            "kept_holidays": self.ward.kept_holidays if self.is_same_country else [],
        }


class KeptHolidaysForm(Guarded, forms.Form):
    """Chooses the few public holidays that a ward keeps, by name and so for every year."""

    kept_holidays = forms.MultipleChoiceField(
        label=gettext_lazy("Holidays to keep"),
        help_text=gettext_lazy("This holds for every year. With none ticked, all are kept."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, *, ward: Ward) -> None:
        super().__init__(data, initial={"kept_holidays": ward.kept_holidays})
        names = names_for_reader(ward)
        unknown = {name: name for name in ward.kept_holidays if name not in names}
        self.fields["kept_holidays"].choices = names | unknown  # type: ignore[attr-defined]


class HolidayForm(Replacing, forms.ModelForm):
    identity = ("date",)

    class Meta:
        model = Holiday
        fields = ["date", "name"]
        widgets = {"date": DateInput}

    def listed(self) -> Any:
        return self.instance.ward.own_holidays.all()
