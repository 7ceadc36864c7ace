"""The dates of the holidays that go in turn, and whose turn each is."""

from collections import defaultdict
from datetime import date

from wards.calendar.holidays import lasting_names
from wards.models import Ward
from wards.models.schemas import HolidayInTurn, HolidayTurns

HolidayDates = dict[date, list[str]]
"""The lasting names of the holidays on each date. A ward's own holiday lasts by the name that it was given."""


def holiday_dates(ward: Ward, first: date, last: date) -> HolidayDates:
    """Each holiday on its own day, and not on a day that it is moved to: people want Christmas Day itself."""
    found: HolidayDates = defaultdict(list)
    for since, until, then in ward.stretches():
        start, end = max(first, since or first), min(last, until or last)
        for year in range(start.year, end.year + 1):
            for when, names in lasting_names(then.country, year, *then.holiday_categories).items():
                if start <= when <= end:
                    found[when] += names
    for holiday in ward.own_holidays.filter(is_kept=True, date__range=(first, last)):
        found[holiday.date].append(holiday.name)
    return dict(sorted(found.items()))


def turn_in(year: int, holiday: HolidayInTurn, turns: HolidayTurns) -> int:
    """Whose turn a holiday is in a year, counted from 0."""
    return (holiday["turn"] + year - holiday["year"]) % len(turns["groups"])


def holiday_turn(turns: HolidayTurns, when: date, dates: HolidayDates) -> int | None:
    """Whose turn a date is, or None if it has no holiday that goes in turn."""
    holiday = next((each for each in turns["holidays"] if each["name"] in dates.get(when, ())), None)
    return None if holiday is None else turn_in(when.year, holiday, turns)
