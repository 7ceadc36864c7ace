"""A sheet, laid out for its page."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache
from itertools import groupby

from django.utils.html import format_html_join
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.dates import full_day_name, week_of
from preferences.sheets import HIGHEST, WORDS
from preferences.state import SheetState
from solver.problem.calendar import WEEKDAYS
from solver.rules.sentences import DAY_NAMES
from wards.calendar.holidays import holidays_between
from wards.rotations.own_steps import own_steps, step_in_words
from wards.rotations.storing import rotations_of


@dataclass(frozen=True)
class ScoreCell:
    state: str
    name: str
    score: float

    @property
    def is_on_scale(self) -> bool:
        return self.score in range(len(WORDS))

    @property
    def level(self) -> int:
        return min(HIGHEST, round(self.score))

    @property
    def words(self) -> str:
        return str(WORDS[self.level])

    @property
    def options(self) -> str:
        return options_with(self.score, get_language())


@lru_cache(maxsize=64)
def options_with(chosen: float, _language: str | None) -> str:
    """The HTML options of a score's menu. They are cached, because a template loop is too slow for a thousand."""
    options = ((score, " selected" if score == chosen else "", words) for score, words in enumerate(WORDS))
    return format_html_join("", '<option value="{0}"{1}>{0} {2}</option>', options)


@dataclass(frozen=True)
class SheetDay:
    """A date, or a weekday that stands for all its dates."""

    key: str
    weekday: str
    column: int
    """The day's position in the week, from 1."""
    title: str
    cells: list[ScoreCell]
    wants_off: bool
    is_weekend: bool
    when: date | None = None
    away: str = ""
    holiday: str = ""
    is_wanted: bool | None = None
    """None for a weekday, and in a ward that has no wanted days."""
    in_rotation: str = ""


class SheetLayout:
    def __init__(self, sheet: SheetState) -> None:
        self.sheet, self.period, self.ward = sheet, sheet.period, sheet.period.ward.on(sheet.period.start)
        self.week = (*WEEKDAYS[self.ward.first_weekday :], *WEEKDAYS[: self.ward.first_weekday])

    @property
    def percent_counted(self) -> int:
        allowance, points = self.ward.allowance, self.sheet.points
        return int(100 * allowance / points) if allowance and points > allowance else 100

    def weeks(self) -> list[tuple[date, list[SheetDay]]]:
        holidays = holidays_between(self.period.ward, self.period.start, self.period.end)
        by_week = groupby(self.period.dates, lambda when: week_of(when, self.ward.first_weekday))
        return [(first, [self._date(when, holidays.get(when, "")) for when in dates]) for first, dates in by_week]

    @cached_property
    def rotation(self) -> dict[date, str]:
        """What the nurse's line has on each date. It is shown where there are wanted days to choose against it."""
        if not (self.sheet.most_wanted and (rotations := rotations_of(self.period.ward))):
            return {}
        steps = own_steps(rotations, self.sheet.nurse, list(self.period.dates))
        return {when: step_in_words(step, self.sheet.shifts) for when, step in steps.items()}

    def weekdays(self) -> list[SheetDay]:
        return [self._day(each, each, _(DAY_NAMES[each])) for each in self.week if not self.sheet.is_away(each)]

    def _date(self, when: date, holiday: str) -> SheetDay:
        day = self._day(str(when), WEEKDAYS[when.weekday()], full_day_name(when))
        is_wanted = day.key in self.sheet.wanted if self.sheet.most_wanted else None
        away, in_rotation = self.sheet.away.get(when, ""), self.rotation.get(when, "")
        return replace(day, when=when, away=away, holiday=holiday, is_wanted=is_wanted, in_rotation=in_rotation)

    def _day(self, key: str, weekday: str, title: str) -> SheetDay:
        scores = self.sheet.shown_on(key)
        return SheetDay(
            key=key,
            weekday=weekday,
            column=self.week.index(weekday) + 1,
            title=title,
            cells=[ScoreCell(state, self.sheet.name_of(state), score) for state, score in scores.items()],
            wants_off=self.sheet.wants_off(scores),
            is_weekend=weekday in self.ward.weekend,
        )
