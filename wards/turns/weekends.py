"""Whose weekend is which days, and whose turn it is."""

from collections.abc import Collection
from datetime import date, timedelta

from solver.problem.calendar import WEEKDAYS
from wards.models import Ward
from wards.models.schemas import WeekendTurns

WEEK = len(WEEKDAYS)


def own_weekend(groups: Collection[str], ward: Ward) -> list[str] | None:
    """The weekend of someone in these groups, or None if it is the ward's. Of several, the first listed counts."""
    return next((each["weekend"] for each in ward.group_weekends if each["group"] in groups), None)


def weekend_of(groups: Collection[str], ward: Ward) -> list[str]:
    return own_weekend(groups, ward) or ward.weekend


def a_day_earlier(weekend: Collection[str]) -> list[str]:
    """The weekend of night staff, whose shifts run into the days of this one."""
    return [WEEKDAYS[WEEKDAYS.index(day) - 1] for day in weekend]


def first_day_of_weekend(when: date, weekend: Collection[str]) -> date | None:
    """The first day of the weekend that a date lies in, or None for a date outside the weekend."""
    first = None
    for day in (when - timedelta(back) for back in range(WEEK)):
        if WEEKDAYS[day.weekday()] not in weekend:
            break
        first = day
    return first


def weekend_turn(turns: WeekendTurns, first_day: date) -> int:
    """Whose turn a weekend is, counted from 0. A group's own weekend goes with the ward's that is nearest."""
    weeks = round((first_day - date.fromisoformat(turns["first"])).days / WEEK)
    return weeks % len(turns["groups"])
