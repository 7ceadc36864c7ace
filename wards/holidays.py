"""A ward's holidays: its country's, and its own."""

from datetime import date
from functools import cache
from unicodedata import normalize

import holidays
from babel import Locale
from holidays.registry import COUNTRIES

from accounts.languages import current_language
from wards.models import Ward


def countries() -> list[tuple[str, str]]:
    known = Locale.parse(current_language(), sep="-").territories
    names = {code: known.get(code, name) for name, code, *_ in COUNTRIES.values()}
    return sorted(names.items(), key=lambda country: normalize("NFD", country[1]))


@cache
def regions(country: str) -> list[tuple[str, str]]:
    calendar = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    return [(code, names.get(code, code)) for code in calendar.subdivisions]


def public_holidays(place: str, year: int) -> dict[date, str]:
    return named_holidays(place, year, current_language()) if place else {}


@cache
def named_holidays(place: str, year: int, language: str) -> dict[date, str]:
    """In English where the country's calendar lacks the language. The dates are the same in all."""
    country, _, region = place.partition("-")
    english = holidays.country_holidays(country, subdiv=region or None, years=year, language="en_US")
    own = english
    if language in english.supported_languages:
        own = holidays.country_holidays(country, subdiv=region or None, years=year, language=language)
    return {when: own[when] for when, name in english.items() if name != "Sunday"}  # Sweden counts them all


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
