"""What the turns ask of one person on one day."""

from collections.abc import Collection
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from wards.models import Ward
from wards.turns.holidays import HolidayDates, holiday_turn
from wards.turns.weekends import first_day_of_weekend, weekend_of, weekend_turn


class Ask(StrEnum):
    WORK = "work"
    OFF = "off"
    NO_NIGHT = "no night"
    """Anything but a shift that runs into the next day."""
    WORK_BY_DAY = "work by day"
    ONLY_A_NIGHT = "only a night"
    """A day off, or else a shift that runs into the next day."""


class TurnDay(NamedTuple):
    date: date
    ask: Ask
    is_holiday: bool
    """Whether it is the holidays' turns that ask it, and not the weekends'."""
    gives_way: bool


def has_turn(groups: Collection[str], by_turn: list[list[str]], turn: int | None) -> bool | None:
    """Whether a turn is that of someone in these groups. None if there is no turn, or they take none."""
    own = [index for index, names in enumerate(by_turn) if any(name in groups for name in names)]
    return turn in own if own and turn is not None else None


def turns_on(when: date, groups: Collection[str], ward: Ward, holidays: HolidayDates) -> list[TurnDay]:
    """What is asked of someone in these groups. `ward` has the terms of that date.

    A holiday outranks the weekend. Those whose turn it is not are off, and work no night into it. Those whose turn it
    is may be given the day and that night even on their free weekend, and the cover decides how many are.
    """
    found, ask = [], weekend_ask(when, groups, ward)
    if turns := ward.holiday_turns:
        days = (when, when + timedelta(1))
        today, tomorrow = (has_turn(groups, turns["groups"], holiday_turn(turns, day, holidays)) for day in days)
        if today is False:
            return [TurnDay(when, Ask.OFF, True, turns["gives_way"])]
        if today and ask is Ask.OFF:
            ask = None
        if tomorrow and ask is Ask.OFF:
            ask = Ask.ONLY_A_NIGHT
        if tomorrow is False and ask is Ask.WORK:
            ask = Ask.WORK_BY_DAY
        if tomorrow is False:
            found.append(TurnDay(when, Ask.NO_NIGHT, True, turns["gives_way"]))
    if ask and ward.weekend_turns:
        found.append(TurnDay(when, ask, False, ward.weekend_turns["gives_way"]))
    return found


def weekend_ask(when: date, groups: Collection[str], ward: Ward) -> Ask | None:
    turns, first_day = ward.weekend_turns, first_day_of_weekend(when, weekend_of(groups, ward))
    if not (turns and first_day):
        return None
    is_theirs = has_turn(groups, turns["groups"], weekend_turn(turns, first_day))
    return None if is_theirs is None else Ask.WORK if is_theirs else Ask.OFF
