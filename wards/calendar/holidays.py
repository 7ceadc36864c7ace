"""A ward's holidays: its country's, and its own.

An area is a country, or a region of one: "DE" or "GB-SCT". A holiday's lasting name is its English one, which is the
same in every year and for every reader.
"""

from collections.abc import Sequence
from datetime import date
from functools import cache

import holidays
from babel import Locale, UnknownLocaleError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from holidays.constants import PUBLIC
from holidays.registry import COUNTRIES

from accounts.languages import current_language
from core import limits
from core.alphabet import alphabetical
from solver.problem.calendar import WEEKDAYS
from wards.models import Ward

WEEK = len(WEEKDAYS)
CATEGORY_NAMES = {
    PUBLIC: _("Public holidays"),
    "government": _("Days off in public service"),
    "bank": _("Days on which banks close"),
    "de_facto": _("Days off by custom"),
    "optional": _("Optional holidays"),
    "unofficial": _("Unofficial holidays"),
}
NOT_DAYS_OFF = ("workday", "half_day", "school")
"""The `holidays` library's categories of days on which adults work."""


def countries() -> list[tuple[str, str]]:
    known = Locale.parse(current_language(), sep="-").territories
    names = {code: known.get(code, name) for name, code, *_ in COUNTRIES.values()}
    return sorted(names.items(), key=lambda country: alphabetical(country[1]))


@cache
def regions(country: str) -> list[tuple[str, str]]:
    calendar = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    return [(code, names.get(code, code)) for code in calendar.subdivisions]


@cache
def has_regional_holidays(country: str) -> bool:
    year = timezone.now().year
    shared = calendar_of(country, year).keys()
    return any(calendar_of(f"{country}-{code}", year).keys() - shared for code, _name in regions(country))


def category_name(category: str) -> str:
    """A category of holidays in words. One that `CATEGORY_NAMES` lacks is named for a faith or a people."""
    return str(CATEGORY_NAMES.get(category, category.replace("_", " ").capitalize()))


def other_categories(area: str, year: int) -> dict[str, list[str]]:
    """The categories that a ward may keep beside the public holidays, each with the names of the days it adds."""
    if not area:
        return {}
    found, language = {}, current_language()
    for category in calendar_of(area, year).supported_categories:
        if category not in (PUBLIC, *NOT_DAYS_OFF):
            # Earlier years serve for a year whose dates are not known yet.
            for each in range(year, year - 3, -1):
                days, public = named_holidays(area, each, language, category), named_holidays(area, each, language)
                if added := [days[when] for when in sorted(days.keys() - public)]:
                    found[category] = list(dict.fromkeys(added))
                    break
    return found


def public_holidays(area: str, year: int, moved: str = "both", categories: Sequence[str] = ()) -> dict[date, str]:
    """An area's public holidays in a year, and those of `categories`, with their names.

    `moved` is a key of `MOVED_HOLIDAYS`. It picks the holiday's own day, its substitute day or both.
    """
    if not area:
        return {}
    found: dict[date, str] = {}
    for category in [*categories, PUBLIC]:
        substitutes = moves(area, year, category) if moved != "both" else {}
        left_out = substitutes.keys() if moved == "own" else substitutes.values()
        days = named_holidays(area, year, current_language(), category)
        found |= {when: name for when, name in days.items() if when not in left_out}
    return found


def calendar_of(
    area: str, years: int | range, language: str = "en_US", observed: bool = True, category: str = PUBLIC
) -> holidays.HolidayBase:
    """The `holidays` library's calendar of an area. It is empty for a category that the country lacks."""
    country, _dash, region = area.partition("-")
    if category != PUBLIC and category not in holidays.country_holidays(country).supported_categories:
        return holidays.HolidayBase()
    options = {"observed": observed, "language": language, "categories": (category,)}
    return holidays.country_holidays(country, region or None, years, **options)  # type: ignore[arg-type]


@cache
def named_holidays(area: str, year: int, language: str, category: str = PUBLIC) -> dict[date, str]:
    """An area's holidays in a year, named in the language, or in English if the area's calendar lacks it."""
    english = calendar_of(area, year, category=category)
    own = calendar_of(area, year, language, category=category) if language in english.supported_languages else english
    return {when: own[when] for when, name in english.items() if name != "Sunday"}  # Sweden lists every Sunday


@cache
def lasting_names(area: str, year: int, *categories: str) -> dict[date, list[str]]:
    """The lasting names of an area's public holidays in a year, and of those of `categories`, on their own days."""
    found: dict[date, list[str]] = {}
    for category in (PUBLIC, *categories) if area else ():
        calendar = calendar_of(area, year, observed=False, category=category)
        for when in list(calendar):
            names = [name.removesuffix(" (estimated)") for name in calendar.get_list(when) if name != "Sunday"]
            found[when] = list(dict.fromkeys([*found.get(when, ()), *names]))
    return dict(sorted(found.items()))


def names_for_reader(ward: Ward) -> dict[str, str]:
    """The reader's name for each lasting name of the ward's area, in the order of the year."""
    found: dict[str, str] = {}
    for year in (ward.today.year, ward.today.year + 1):
        spoken = public_holidays(ward.country, year, categories=ward.holiday_categories)
        for when, names in lasting_names(ward.country, year, *ward.holiday_categories).items():
            is_alone = len(names) == 1 and ";" not in spoken.get(when, ";")  # else it is not known which name is whose
            found |= {name: spoken[when] if is_alone else name for name in names if found.get(name, name) == name}
    return found


def is_among_kept(ward: Ward, when: date) -> bool:
    """Whether a public holiday, or the one that is moved to this day, is among those that the ward keeps by name."""
    if not ward.kept_holidays:
        return True
    moved_from = (moves(ward.country, when.year, each).get(when) for each in (PUBLIC, *ward.holiday_categories))
    own = next(filter(None, moved_from), when)
    names = lasting_names(ward.country, own.year, *ward.holiday_categories).get(own, ())
    return any(name in ward.kept_holidays for name in names)


@cache
def moves(area: str, year: int, category: str = PUBLIC) -> dict[date, date | None]:
    """Maps each substitute day to its holiday's own date, which may be in the year before or after."""
    years = range(year - 1, year + 2)
    own, found = dict(calendar_of(area, years, observed=False, category=category)), {}
    for when, name in dict(calendar_of(area, years, category=category)).items():
        if when not in own:
            near = (day for day in own if abs((day - when).days) < WEEK and own[day].partition(";")[0] in name)
            found[when] = max(near, key=lambda day: len(own[day]), default=None)
    return found


def usual_week(country: str) -> tuple[list[str], str]:
    """The weekend and the week's first day, from Unicode's CLDR."""
    try:
        locale = Locale.parse(f"und_{country}")
    except (ValueError, UnknownLocaleError):
        return ["sat", "sun"], "mon"
    length = (locale.weekend_end - locale.weekend_start) % WEEK + 1
    return [WEEKDAYS[(locale.weekend_start + day) % WEEK] for day in range(length)], WEEKDAYS[locale.first_week_day]


def public_between(ward: Ward, first: date, last: date) -> dict[date, str]:
    found: dict[date, str] = {}
    for since, until, then in ward.stretches():
        start, end = max(first, since or first), min(last, until or last)
        for year in range(start.year, end.year + 1):
            days = public_holidays(then.country, year, then.moved_holidays, then.holiday_categories)
            found |= {when: name for when, name in days.items() if start <= when <= end and is_among_kept(then, when)}
    return found


def holidays_between(ward: Ward, first: date, last: date) -> dict[date, str]:
    found = public_between(ward, first, last)
    for own in ward.own_holidays.filter(date__range=(first, last)):
        if own.is_kept:
            found[own.date] = own.name
        else:
            found.pop(own.date, None)
    return dict(sorted(found.items()))


def keep_holiday(ward: Ward, when: date, is_kept: bool) -> None:
    own = ward.own_holidays.filter(date=when)
    (own.filter(is_kept=False) if is_kept else own).delete()  # keeping must not delete the ward's own holiday
    with ward.in_own_language():
        name = public_between(ward, when, when).get(when)
    if name and not is_kept:
        ward.own_holidays.create(date=when, name=name[: limits.NAME_LENGTH], is_kept=False)
