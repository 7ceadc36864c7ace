"""The data that the page of picks gets when it is loaded, and in the reply to each tap."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import groupby
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from core.dates import full_day_name, week_of
from core.language import hours_in_words, spoken
from picking.board import PickBoard
from picking.editing import undoing_picks
from picking.forms import Kind
from picking.handing_in import counts_as_in
from picking.moving import MOST_CREDIT, suggested_moves
from picking.progress import LineProgress
from picking.words import LineWords
from preferences.models import SheetChange
from preferences.page import SheetPage
from preferences.state import SheetState
from solver.problem.calendar import WEEKEND
from solver.problem.fields import OFF, tidy
from wards.calendar.holidays import holidays_between

UNDO_OFFERED = timedelta(minutes=2)


@dataclass(frozen=True)
class PickDay:
    when: date
    title: str
    column: int
    """The day's position in the week, from 1."""
    is_weekend: bool
    holiday: str
    is_away: bool
    fixed: str
    """What stands on a day of leave, a fixed shift or work on another ward."""
    shifts: list[tuple[str, str]]
    """The code and the name of each shift that has a button."""


class PicksPage:
    most_credit = MOST_CREDIT

    def __init__(self, board: PickBoard, sheet: SheetState, reader: Account, *, may_change: bool) -> None:
        self.board, self.sheet, self.reader, self.may_change = board, sheet, reader, may_change
        self.staff, self.calendar = sheet.nurse.code, board.case.calendar
        self.line = board.lines[self.staff]
        self.rules, self.progress = self.line.rules, LineProgress(board, self.staff)
        self.words, self.is_own = LineWords(self.line, board.titles), sheet.nurse.account_id == reader.pk
        self.scores_page = SheetPage(sheet, reader, may_change=may_change)

    @cached_property
    def stored(self) -> tuple[datetime | None, int]:
        own = self.sheet.nurse.sheets.filter(period=self.sheet.period)
        return own.values_list("submitted_at", "credit").first() or (None, 0)

    @property
    def is_handed_in(self) -> bool:
        return bool(self.stored[0]) and counts_as_in(self.line, self.sheet.period)

    @cached_property
    def last_change(self) -> SheetChange | None:
        """The latest change, if it is of picks and is no undoing."""
        last = self.sheet.changes[-1] if self.sheet.changes else None
        return last if last and last.kind == Kind.PICK and not last.undoes else None

    @property
    def is_finished(self) -> bool:
        """Whether "Finish my line" has nothing to add."""
        has_just_run = self.last_change is not None and not self.last_change.day
        return self.line.is_complete and (self.is_handed_in or has_just_run or self.has_its_hours)

    @property
    def has_its_hours(self) -> bool:
        """Whether one more shift would take the line no nearer to the hours that are due."""
        shortest = min(map(self.board.case.hours, self.rules.offered), default=0)
        return self.progress.due is not None and self.progress.hours(self.line.row) + shortest / 2 > self.progress.due

    @property
    def credit(self) -> int:
        return self.stored[1]

    def codes_on(self, day: int) -> list[str]:
        """The shifts that have a button. A pick keeps its button when it is spoiled, so that it can be removed."""
        if self.rules.is_fixed(day):
            return []
        return [code for code in self.sheet.shifts if code in self.rules.offered or code == self.line.picks.get(day)]

    def weeks(self) -> list[tuple[date, list[PickDay]]]:
        period, days = self.sheet.period, []
        first_weekday = period.ward.on(period.start).first_weekday
        holidays = holidays_between(period.ward, period.start, period.end)
        weekend = self.board.case.calendar_of(self.rules.person).matching([WEEKEND])
        for day, when in enumerate(period.dates):
            days.append(
                PickDay(
                    when=when,
                    title=full_day_name(when),
                    column=(when.weekday() - first_weekday) % 7 + 1,
                    is_weekend=day in weekend,
                    holiday=holidays.get(when, ""),
                    is_away=when in self.sheet.away,
                    fixed=self.sheet.away.get(when) or (self.words.given(day) if self.rules.is_fixed(day) else ""),
                    shifts=[(code, self.sheet.shifts[code].name) for code in self.codes_on(day)],
                )
            )
        return [(first, list(own)) for first, own in groupby(days, lambda day: week_of(day.when, first_weekday))]

    def shifts_on(self, day: int) -> Iterator[tuple[str, dict[str, Any]]]:
        for code in self.codes_on(day):
            found: dict[str, Any] = {}
            if code == self.line.picks.get(day):
                objection = self.line.spoiled.get(day)
            else:
                objection = self.rules.objection(self.options, day, code)
            need = self.board.rules.need_for(self.staff, day, code)
            if need and not (objection and objection.is_outright):
                found |= {"others": self.board.others_on(need, self.staff), "least": need.least, "room": need.room}
            if objection:
                found["why"] = self.words.why_not(day, code, objection)
            elif self.rules.given.get(day) == code:
                found["given"] = self.words.why_given(day)
            yield code, found

    @cached_property
    def options(self) -> list[frozenset[str]]:
        return self.rules.under(self.line.sound)

    @cached_property
    def to_do(self) -> list[str]:
        return list(self.words.to_do())

    def gauges(self) -> list[dict[str, str]]:
        had, due = self.progress.hours(self.line.row), self.progress.due
        found = [{"name": _("Hours"), "had": hours_in_words(had), "due": "" if due is None else hours_in_words(due)}]
        for name, had, share in self.progress.gauges(self.line.row):
            if had or round(share):
                found.append({"name": name, "had": spoken(tidy(had)), "share": str(round(share))})
        return found

    def moves(self) -> list[dict[str, str]]:
        found = []
        for source, day, code in suggested_moves(self.board, self.staff) if self.may_change else ():
            cells = {"old": self.words.cell(source, self.line.sound[source]), "new": self.words.cell(day, code)}
            dates = {"source": str(self.calendar.date(source)), "day": str(self.calendar.date(day))}
            found.append({"state": code, **dates, **cells})
        return found

    @cached_property
    def parts(self) -> dict[str, str]:
        """The parts of the page that the site draws, by their ids."""
        context = {"page": self, "period": self.sheet.period}
        return {name: render_to_string(f"picking/{name}.html", context) for name in ("standing", "advice", "gauges")}

    @cached_property
    def data(self) -> dict[str, Any]:
        """The line's state, as `picks.js` reads it."""
        dates = list(self.sheet.dates)
        return {
            "days": {date: dict(self.shifts_on(day)) for day, date in enumerate(dates)},
            "fixed": [date for day, date in enumerate(dates) if self.rules.is_fixed(day)],
            "picks": {dates[day]: code for day, code in self.line.picks.items()},
            "wanted": [str(when) for when in self.sheet.wanted_held],
            "undo": self._undo(),
            "may_change": self.may_change,
            "is_finished": self.is_finished,
            "is_submitted": self.is_handed_in,
            "is_self_rostered": self.sheet.period.is_self_rostered,
            **self.parts,
            "now": int(timezone.now().timestamp() * 1000),
        }

    def _undo(self) -> dict[str, Any] | None:
        """What "Undo" would take back: the last change, if the reader has just made it and it is not a plain pick."""
        last = self.last_change
        if not (last and self.may_change and last.by_id == self.reader.pk):
            return None
        days = undoing_picks(last.key, self.sheet)
        if len(days) < (2 if last.day else 1) or last.stored_at < timezone.now() - UNDO_OFFERED:
            return None
        given = {str(self.calendar.date(day)): code for day, code in self.rules.given.items()}  # they were there before
        added = sum(pick.after not in (OFF, given.get(pick.day)) for pick in self.sheet.picks_of(last))
        words = _("A pick was moved.") if last.day else _("Shifts added: %(shifts)s.") % {"shifts": added}
        return {"key": last.key, "words": words, "days": days}
