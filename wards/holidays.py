"""A ward's holidays: its country's, and its own."""

import re
from datetime import date
from functools import cache

import holidays
from holidays.registry import COUNTRIES

from wards.models import Ward


@cache
def countries() -> list[tuple[str, str]]:
    names = {code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()}
    return sorted(names.items(), key=lambda country: country[1])


@cache
def regions(country: str) -> list[tuple[str, str]]:
    calendar = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    return [(code, names.get(code, code)) for code in calendar.subdivisions]


@cache
def public_holidays(place: str, year: int) -> dict[date, str]:
    if not place:
        return {}
    country, _, region = place.partition("-")
    calendar = holidays.country_holidays(country, subdiv=region or None, years=year, language="en_US")
    return {when: name for when, name in calendar.items() if name != "Sunday"}  # Sweden counts them all


def public_between(ward: Ward, first: date, last: date) -> dict[date, str]:
    years = (public_holidays(ward.country, year) for year in range(first.year, last.year + 1))
    return {when: name for found in years for when, name in found.items() if first <= when <= last}


def holidays_between(ward: Ward, first: date, last: date) -> dict[date, str]:
    found = public_between(ward, first, last)
    for own in ward.own_holidays.filter(date__range=(first, last)):
        if own.is_kept:
            found[own.date] = own.name
        else:
            found.pop(own.date, None)
    return dict(sorted(found.items()))
