"""The data that a sheet's page gets when it is loaded, and in the reply to each tap."""

from datetime import datetime
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from core.dates import day_name
from core.language import all_of
from preferences.layout import SheetLayout
from preferences.models import SheetChange
from preferences.sittings import Sitting, sittings_of_others
from preferences.state import SheetState
from preferences.taps import undoing
from solver.problem.calendar import WEEKDAYS
from solver.rules.sentences import DAY_NAMES
from wards.models import Period


def why_closed(period: Period) -> str:
    if period.is_published:
        return _("The roster has been published. Ask the head of ward if something must change.")
    if period.deadline:
        return _("The deadline has passed. Ask the head of ward to make the change.")
    return _("The period is over.")


class SheetPage:
    def __init__(self, sheet: SheetState, reader: Account, *, may_change: bool) -> None:
        self.sheet, self.reader, self.may_change = sheet, reader, may_change
        self.layout = SheetLayout(sheet)

    @cached_property
    def submitted_at(self) -> datetime | None:
        own = self.sheet.nurse.sheets.filter(period=self.sheet.period)
        return own.values_list("submitted_at", flat=True).first()

    @property
    def why_closed(self) -> str:
        return why_closed(self.sheet.period)

    def changes_by_others(self) -> list[tuple[Sitting, list[str]]]:
        """The sittings in which others changed the sheet, latest first, each with its changes in words.

        The reader's own sittings are left out, or the page would move under them as they tap.
        """
        sittings = [each for each in sittings_of_others(self.sheet) if each.by != self.reader]
        return [(sitting, lines) for sitting in reversed(sittings) if (lines := sitting.lines())]

    @cached_property
    def standing(self) -> str:
        return render_to_string("preferences/standing.html", {"page": self, "period": self.sheet.period})

    @cached_property
    def points(self) -> str:
        return render_to_string("preferences/points.html", {"layout": self.layout})

    @property
    def data(self) -> dict[str, Any]:
        """The sheet's state, as `sheet.js` reads it."""
        sheet = self.sheet
        days = {day: sheet.shown_on(day) for day in (*sheet.dates, *WEEKDAYS) if not sheet.is_away(day)}
        return {
            "days": days,
            "offered": sheet.offered,
            "under_want_off": {day: sheet.without_want_off(day) for day in days if sheet.wants_off(days[day])},
            "wanted": [str(when) for when in sheet.wanted_held],
            "followers": {weekday: sheet.followers(weekday) for weekday in WEEKDAYS},
            "undo": self._undo(),
            "may_change": self.may_change,
            "is_submitted": bool(self.submitted_at),
            "points": self.points,
            "standing": self.standing,
            "now": int(timezone.now().timestamp() * 1000),
        }

    def _undo(self) -> dict[str, Any] | None:
        """What "Undo" would take back: the reader's last change to many days."""
        own = [change for change in self.sheet.standing() if change.is_to_many_days and change.by == self.reader]
        if not own or not self.may_change:
            return None
        return {"key": own[-1].key, "words": self._in_words(own[-1]), "days": undoing(own[-1].key, self.sheet)}

    def _in_words(self, change: SheetChange) -> str:
        sheet = self.sheet
        changed = len(sheet.dates_changed_by(change))
        if change.kind == SheetChange.Kind.COPY:
            return _("Days copied: %(days)s.") % {"days": changed}
        words = _("%(weekdays)s changed: %(days)s.") % {"weekdays": _(DAY_NAMES[change.day]), "days": changed}
        reached = {cell.day for cell in sheet.cells_of(change)}
        passed_over = [day for day in sheet.dates_of(change.day) if day not in reached and not sheet.is_away(day)]
        if passed_over:
            names = all_of(day_name(sheet.dates[day]) for day in passed_over)
            words += " " + _("Left as you had scored them: %(days)s.") % {"days": names}
        return words
