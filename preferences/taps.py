"""What each kind of tap would set on a sheet. Nothing here writes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from uuid import uuid4

from django.utils import timezone
from django.utils.translation import gettext as _

from preferences.models import SheetChange
from preferences.sheets import HIGHEST, earlier_sheet, own_scores
from preferences.state import DayScores, SheetState
from solver.problem.calendar import WEEKDAYS
from solver.problem.fields import OFF, WORK

Edits = dict[str, DayScores]
"""The scores to set, by day."""


class NotSaved(Exception):  # noqa: N818
    """A tap was refused. The message says why, in the reader's language."""


def overtaken() -> NotSaved:
    return NotSaved(_("It has been changed since, on another device or by someone else."))


@dataclass(frozen=True)
class Tap:
    """One action on a sheet. It is applied to the sheet as stored, which may be newer than the page that sent it."""

    kind: str
    day: str = ""
    state: str = ""
    score: int = 0
    undoes: str = ""
    key: str = field(default_factory=lambda: uuid4().hex)
    made_at: datetime = field(default_factory=timezone.now)


def edits_for(tap: Tap, sheet: SheetState) -> Edits:
    """The scores that a tap would set. Raises NotSaved if there is no earlier sheet to copy."""
    if tap.kind in (SheetChange.Kind.SUBMIT, SheetChange.Kind.WANTED, SheetChange.Kind.UNWANTED):
        return {}
    if tap.kind == SheetChange.Kind.COPY:
        return copying(sheet)
    if tap.kind == SheetChange.Kind.UNDO:
        return undoing(tap.undoes, sheet)
    if tap.day in WEEKDAYS:
        return every_week(tap, sheet)
    return {tap.day: on_one_day(tap, tap.day, sheet)}


def on_one_day(tap: Tap, day: str, sheet: SheetState) -> DayScores:
    scores = sheet.scores_on(day)
    if tap.kind == SheetChange.Kind.WANT_OFF:
        # Also the shifts that are not offered, so that the day stays wanted off when a limit is lifted.
        return dict.fromkeys(sheet.shifts, float(HIGHEST)) | {OFF: 0}
    if tap.kind == SheetChange.Kind.UNWANT_OFF:
        return sheet.without_want_off(day) if sheet.wants_off(scores) else {}
    if tap.state == WORK:
        if_not_offered = tap.score if tap.score == HIGHEST else 0
        return {code: tap.score if code in sheet.offered else if_not_offered for code in sheet.shifts}
    edit: DayScores = {tap.state: tap.score}
    if tap.state in sheet.offered and not sheet.wants_off(scores | edit):
        left_by_want_off = [code for code in sheet.shifts if code not in sheet.offered and scores.get(code) == HIGHEST]
        edit |= dict.fromkeys(left_by_want_off, 0)
    return edit


def every_week(tap: Tap, sheet: SheetState) -> Edits:
    edits = {day: on_one_day(tap, day, sheet) for day in (tap.day, *sheet.followers(tap.day))}
    # Also store the scores that the dates share as the weekday's own, since the dates may later differ.
    usual, kept = sheet.scores_on(tap.day), sheet.scores[tap.day]
    unkept = {state: usual.get(state, 0) for state in sheet.shift_ids if usual.get(state, 0) != kept.get(state, 0)}
    return edits | {tap.day: unkept | edits[tap.day]}


def copying(sheet: SheetState) -> Edits:
    """The edits that copy the earlier sheet: first Tuesday to first Tuesday, and so on. Scored days are skipped."""
    source = earlier_sheet(sheet.period, sheet.nurse)
    if not source:
        raise NotSaved(_("There are no earlier wishes."))
    earlier, edits = own_scores(source.period, sheet.nurse), {}
    for number, weekday in enumerate(WEEKDAYS):
        alike = [when for when in source.period.dates if when.weekday() == number]
        is_scored_weekly = any(sheet.scores[weekday].values())
        for index, day in enumerate(sheet.dates_of(weekday)):
            if alike and not (is_scored_weekly or sheet.is_away(day) or any(sheet.scores[day].values())):
                edits[day] = fitted(earlier.get(alike[min(index, len(alike) - 1)], {}), sheet)
    return {day: scores for day, scores in edits.items() if scores}


def fitted(scores: Mapping[str, float], sheet: SheetState) -> DayScores:
    """One day's scores from another period, fitted to this sheet's scale and shifts."""
    kept = {state: min(score, HIGHEST) for state, score in scores.items() if state in (*sheet.offered, OFF)}
    return kept | dict.fromkeys(sheet.shifts, HIGHEST) if sheet.wants_off(scores) else kept


def undoing(key: str, sheet: SheetState) -> Edits:
    """The edits that put back what a change replaced, except for scores that have been set again since."""
    edits: Edits = defaultdict(dict)
    for change in sheet.standing():
        for cell in sheet.cells_of(change):
            if change.key == key:
                edits[cell.day][cell.state] = cell.before
            elif cell.day in edits:
                edits[cell.day].pop(cell.state, None)
    return dict(edits)


def overtaken_days(tap: Tap, edits: Edits, sheet: SheetState) -> set[str]:
    """The days on which a tap would overwrite another tap that was made later but arrived first."""
    found = set()
    for change in sheet.changes:
        if change.made_at > tap.made_at and change.key != tap.undoes:
            for day, state, _before, _after in sheet.cells_of(change):
                if state in edits.get(day, ()) and edits[day][state] != sheet.scores[day].get(state, 0):
                    found.add(day)
    return found
