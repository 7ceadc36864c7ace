"""What others have done to a nurse's sheet. Taps in quick succession are one sitting, and make one notice."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from core.dates import day_name
from notices.telling import notify
from preferences.models import SheetChange
from preferences.state import SheetState
from solver.problem.fields import OFF

PAUSE = timedelta(minutes=10)
"""A sitting ends after this long without a tap."""


@dataclass
class Sitting:
    sheet: SheetState
    changes: list[SheetChange]

    @property
    def by(self) -> Account | None:
        return self.changes[0].by

    @property
    def ended_at(self) -> datetime:
        return self.changes[-1].stored_at

    def goes_on_with(self, change: SheetChange) -> bool:
        return change.by_id == self.changes[0].by_id and change.stored_at < self.ended_at + PAUSE

    def lines(self) -> list[str]:
        """A line for each day's scores, mark or pick that the sitting left changed, and one if it submitted."""
        lines = []
        for day, moves in sorted(self._moves().items()):
            on_the_page = [state for state in moves if state in (*self.sheet.offered, OFF)]
            words = [self._in_words(state, *moves[state]) for state in on_the_page or moves]
            lines.append(f"{day_name(self.sheet.dates[day])}: {', '.join(words)}")
        for day, is_wanted in sorted(self._marks().items()):
            said = _("now a wanted day") if is_wanted else _("no longer a wanted day")
            lines.append(f"{day_name(self.sheet.dates[day])}: {said}")
        for day, (before, after) in sorted(self._picks().items()):
            lines.append(
                f"{day_name(self.sheet.dates[day])}: {self.sheet.name_of(before)} → {self.sheet.name_of(after)}"
            )
        if submitted := [change for change in self.changes if change.kind == SheetChange.Kind.SUBMIT]:
            lines.append(_("The line was handed in.") if submitted[-1].is_of_picks else _("The wishes were handed in."))
        return lines

    def _picks(self) -> dict[str, tuple[str, str]]:
        picks = [pick for change in self.changes for pick in self.sheet.picks_of(change)]
        first = {pick.day: pick.before for pick in reversed(picks)}
        last = {pick.day: pick.after for pick in picks}
        return {day: (first[day], after) for day, after in last.items() if after != first[day]}

    def _moves(self) -> dict[str, dict[str, tuple[float, float]]]:
        first: dict[tuple[str, str], float] = {}
        last: dict[tuple[str, str], float] = {}
        for change in self.changes:
            for day, state, before, after in self.sheet.cells_of(change):
                first.setdefault((day, state), before)
                last[day, state] = after
        moves: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        for (day, state), after in last.items():
            if day in self.sheet.dates and first[day, state] != after:
                moves[day][state] = (first[day, state], after)
        return moves

    def _marks(self) -> dict[str, bool]:
        marks = [mark for change in self.changes for mark in self.sheet.marks_of(change)]
        first = {mark.day: mark.before for mark in reversed(marks)}
        last = {mark.day: mark.after for mark in marks}
        return {day: after for day, after in last.items() if after != first[day]}

    def _in_words(self, state: str, before: float, after: float) -> str:
        facts = {"shift": self.sheet.name_of(state), "before": before, "after": after}
        return _("%(shift)s from %(before)s to %(after)s") % facts


def sittings_of_others(sheet: SheetState) -> list[Sitting]:
    """The sittings of anyone but the sheet's nurse, earliest first."""
    found: list[Sitting] = []
    for change in sheet.changes:
        if found and found[-1].goes_on_with(change):
            found[-1].changes.append(change)
        else:
            found.append(Sitting(sheet, [change]))
    return [sitting for sitting in found if not sitting.changes[0].is_own]


def tell_of_last_sitting(sheet: SheetState) -> None:
    """Writes or rewrites the nurse's notice of the latest sitting. It is sent once the sitting is over."""
    sittings, period, account = sittings_of_others(sheet), sheet.period, sheet.nurse.account
    if not account or not sittings:
        return
    sitting = sittings[-1]
    occasion = f"sheet {sitting.changes[0].sheet_id} changed {sitting.changes[0].key}"
    notice = account.notices.filter(occasion=occasion)
    notice.delete()
    if sitting.lines():
        path = reverse("sheet", args=[period.ward_id, period.pk, sheet.nurse.pk])
        notify([account], "sheet_changed", path, occasion=occasion, period=period, sitting=sitting)
        notice.exclude(mail_due=None).update(mail_due=sitting.ended_at + PAUSE)
        notice.exclude(push_due=None).update(push_due=sitting.ended_at + PAUSE)
