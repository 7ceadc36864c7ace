"""A sheet's stored scores, and what is worked out from its log of changes, such as each weekday's scores."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from preferences.allowance import points
from preferences.models import SheetChange
from preferences.sheets import HIGHEST, own_scores
from preferences.wanted import wanted_between
from solver.problem.calendar import WEEKDAYS
from solver.problem.fields import OFF, tidy
from wards.leave.absence import approved_leave, days_away
from wards.models import Nurse, Period
from wards.people.eligibility import possible_shifts

DayScores = dict[str, float]
"""One day's scores by state: a shift's code, or the day off. A state that is left out scores 0."""


class ChangedScore(NamedTuple):
    """A score that a change set. It may have been set to the value that it had."""

    day: str
    state: str
    before: float
    after: float


class ChangedMark(NamedTuple):
    """Whether a day was a wanted day, before a change that marked or unmarked it and after."""

    day: str
    before: bool
    after: bool


class ChangedPick(NamedTuple):
    """A day's shift, or the day off, before a change of picks and after."""

    day: str
    before: str
    after: str


class SheetState:
    """One nurse's sheet for a period, with its changes replayed.

    A day is named by its ISO date. A weekday, such as "tue", names the scores that are the same every week.
    """

    def __init__(self, period: Period, nurse: Nurse) -> None:
        self.period, self.nurse = period, nurse
        self.dates = {str(when): when for when in period.dates}
        self.shifts = {shift.code: shift for shift in period.ward.shifts.all()}
        self.shift_ids: dict[str, int | None] = {code: shift.pk for code, shift in self.shifts.items()} | {OFF: None}
        self._states = {key: state for state, key in self.shift_ids.items()}
        self.scores: dict[str, DayScores] = defaultdict(dict)
        self.wanted: set[str] = set()
        self.changes: list[SheetChange] = []
        self._scored_by_date: set[str] = set()
        self._under_want_off: dict[str, DayScores] = defaultdict(dict)
        for change in SheetChange.objects.filter(sheet__period=period, sheet__nurse=nurse).select_related("by"):
            self.take_in(change)
        stored = own_scores(period, nurse)
        self.scores.update({day: dict(stored.get(when, {})) for day, when in self.dates.items()})
        self.wanted = set(map(str, wanted_between(period.ward, [nurse], period.start, period.end)[nurse.pk]))

    def take_in(self, change: SheetChange) -> None:
        self.changes.append(change)
        cells = self.cells_of(change)
        changed_days = {cell.day for cell in cells if cell.before != cell.after}
        for day, state, before, after in cells:
            self.scores[day][state] = after
            if change.kind != SheetChange.Kind.WANT_OFF:
                self._under_want_off[day].pop(state, None)
            elif day in changed_days:
                self._under_want_off[day][state] = before
            if day == change.day:
                self._scored_by_date.add(day)
            elif change.kind != SheetChange.Kind.UNDO:
                self._scored_by_date.discard(day)
        for mark in self.marks_of(change):
            self.wanted = self.wanted | {mark.day} if mark.after else self.wanted - {mark.day}

    def has(self, key: str) -> bool:
        return any(change.key == key for change in self.changes)

    def cells_of(self, change: SheetChange) -> list[ChangedScore]:
        """The scores that a change set, except on shifts that have been removed and dates outside the period."""
        return [
            ChangedScore(day, self._states[key], tidy(before), tidy(after))
            for day, key, before, after in change.cells
            if key in self._states and (day in self.dates or day in WEEKDAYS) and not change.is_of_picks
        ]

    def picks_of(self, change: SheetChange) -> list[ChangedPick]:
        """The picks that a change set. A shift that has been removed reads as the day off."""
        cells = change.cells if change.is_of_picks else []
        before = {day: self._states.get(key, OFF) for day, key, was, _now in cells if was}
        return [ChangedPick(day, before[day], self._states.get(key, OFF)) for day, key, _was, now in cells if now]

    def marks_of(self, change: SheetChange) -> list[ChangedMark]:
        return [
            ChangedMark(day, bool(before), bool(after))
            for day, key, before, after in change.cells
            if key == SheetChange.WANTED_KEY and day in self.dates
        ]

    @property
    def most_wanted(self) -> int:
        return self.period.ward.wanted_days

    @property
    def wanted_held(self) -> list[date]:
        """The wanted days that count toward the limit. One that leave has covered is given back."""
        return [self.dates[day] for day in sorted(self.wanted) if not self.is_away(day)]

    def dates_changed_by(self, change: SheetChange) -> set[str]:
        changed = {cell.day for cell in self.cells_of(change) if cell.before != cell.after}
        return {day for day in changed if day in self.dates and not self.is_away(day)}

    @cached_property
    def away(self) -> dict[date, str]:
        return days_away(self.period, self.nurse, approved_leave(self.period))

    @cached_property
    def offered(self) -> list[str]:
        """The shifts that the nurse could be given."""
        possible = possible_shifts(self.period, self.nurse)
        return [code for code in self.shifts if code in possible]

    def name_of(self, state: str) -> str:
        return _("Day off") if state == OFF else self.shifts[state].name

    @property
    def counted(self) -> dict[date, DayScores]:
        """The scores of the dates that have any, and on which the nurse can be rostered."""
        scored = {when: self.scores[day] for day, when in self.dates.items() if any(self.scores[day].values())}
        return {when: scores for when, scores in scored.items() if when not in self.away}

    @property
    def points(self) -> float:
        return points(self.counted, self.away)

    def dates_of(self, weekday: str) -> list[str]:
        return [day for day, when in self.dates.items() if WEEKDAYS[when.weekday()] == weekday]

    def is_away(self, day: str) -> bool:
        """Whether the nurse is away on a date, or on every date of a weekday."""
        return self.dates[day] in self.away if day in self.dates else all(map(self.is_away, self.dates_of(day)))

    def scores_on(self, day: str) -> DayScores:
        """The scores of a date or a weekday.

        A weekday has the scores that its dates share, as they may after a copy or an import, or else those set for it.
        """
        if day in self.dates:
            return self.scores[day]
        untouched = [each for each in self.dates_of(day) if each not in self._scored_by_date and not self.is_away(each)]
        alike = {self._offered_part(self.scores[each]) for each in untouched}
        all_agree = len(untouched) > 1 and len(alike) == 1
        return self.scores[untouched[0] if all_agree else day]

    def followers(self, weekday: str) -> list[str]:
        """The dates that a tap on a weekday changes: all of its dates but those that have scores of their own."""
        usual = self._offered_part(self.scores_on(weekday))
        return [
            day
            for day in self.dates_of(weekday)
            if self._offered_part(self.scores[day]) == usual and not (day in self._scored_by_date and any(usual))
        ]

    def _offered_part(self, scores: Mapping[str, float]) -> tuple[float, ...]:
        return tuple(scores.get(state, 0) for state in (*self.offered, OFF))

    def wants_off(self, scores: Mapping[str, float]) -> bool:
        return bool(self.offered) and all(scores.get(code, 0) >= HIGHEST for code in self.offered)

    def without_want_off(self, day: str) -> DayScores:
        """What a day had before "Want off" was pressed. If it never was, its shifts go to 0."""
        return dict.fromkeys(self.shifts, 0.0) | self._under_want_off[day]

    def shown_on(self, day: str) -> DayScores:
        """The scores for which the page has a cell on a day.

        A shift that is not offered gets a cell too while it has a score, so that no score is hidden. On a day that
        is wanted off, such a shift gets no cell: the pressed "Want off" button shows its score.
        """
        scores = self.scores_on(day)
        has_others = day in self.dates and not self.wants_off(scores)
        shown = [code for code in self.shifts if code in self.offered or (has_others and scores.get(code))]
        return {state: scores.get(state, 0) for state in (*shown, OFF)}

    def standing(self) -> list[SheetChange]:
        """The changes that have not been undone."""
        undone = {change.undoes for change in self.changes}
        return [change for change in self.changes if not change.undoes and change.key not in undone]
