"""Changing a nurse's picks. Each tap is judged, and then logged on the sheet as a score's is."""

from collections.abc import Mapping
from dataclasses import replace

from django.utils import timezone
from django.utils.translation import gettext as _

from picking.board import PickBoard
from picking.finishing import LineFinisher
from picking.forms import FINISH, Kind, PickTap
from picking.lines import PickedLine
from picking.moving import credit_for
from picking.words import LineWords
from preferences.editing import SheetEditor
from preferences.picks import cells_for_picks, own_picks, write_picks
from preferences.state import SheetState
from preferences.taps import NotSaved, Tap, overtaken
from solver.problem.fields import OFF

Settings = Mapping[int, str]
"""The shift, or the day off, to put on each of some days."""


class LineEditor:
    """The picks on a sheet that is open for changes. Call `finish` before the sheet is closed."""

    def __init__(self, editor: SheetEditor, board: PickBoard) -> None:
        self.editor, self.board, self.sheet, self.state = editor, board, editor.sheet, editor.state
        self.staff, self.calendar = self.state.nurse.code, board.case.calendar
        self.stored = board.by_day(own_picks(self.sheet))  # the board was read before the lock was taken
        self.line = self._line_with(self.stored)

    def apply(self, tap: Tap) -> None:
        """Stores what a tap sets, unless the tap is stored already. Raises NotSaved if the tap is refused."""
        if self.state.has(tap.key):
            return
        if isinstance(tap, PickTap) and tap.kind == Kind.PICK:
            self._pick(tap)
        elif tap.kind == FINISH:
            whole = LineFinisher(self.board, self.staff).picks()
            self._set(tap, self._differences(self.line.set_aside | whole))
        elif tap.kind == Kind.SUBMIT:
            self._hand_in(tap)
        elif any(change.key == tap.undoes and change.is_of_picks for change in self.state.changes):
            self._set(tap, {self._day(day): code for day, code in undoing_picks(tap.undoes, self.state).items()})
        else:
            self.editor.apply(tap)
            self.line = self._line_with(self.line.picks)

    def _pick(self, tap: PickTap) -> None:
        day = self._day(tap.day)
        settings = {self._day(tap.instead_of): OFF} if tap.instead_of else {}
        self._refuse_if_late(tap, settings | {day: tap.state})
        if tap.state not in (OFF, self.line.picks.get(day)):
            others = {each: code for each, code in self.line.sound.items() if each != day and each not in settings}
            if objection := self.line.rules.judge(others, day, tap.state):
                words = LineWords(PickedLine(self.line.rules, others), self.board.titles)
                raise NotSaved(words.why_not(day, tap.state, objection))
        self._set(tap, settings | {day: tap.state})

    def _hand_in(self, tap: Tap) -> None:
        if first := next(LineWords(self.line, self.board.titles).to_do(), None):
            raise NotSaved(_("Still to do: %(what)s") % {"what": first})
        if self.line.rules.offered and not self.line.with_given:
            raise NotSaved(_("Pick a shift first."))
        self.line = self._line_with(self.line.with_given)
        whole = {str(self.calendar.date(day)): (code, code) for day, code in self.line.picks.items()}
        self.editor.record(tap, cells_for_picks(whole, self.state.shift_ids))

    def _set(self, tap: Tap, settings: Settings) -> None:
        self._refuse_if_late(tap, settings)
        before = self.line
        moves = {str(self.calendar.date(day)): (before.picks.get(day, OFF), code) for day, code in settings.items()}
        self.editor.record(replace(tap, kind=Kind.PICK), cells_for_picks(moves, self.state.shift_ids))
        self.line = self._line_with({day: code for day, code in {**before.picks, **settings}.items() if code != OFF})
        self._count_credit(before)

    def _count_credit(self, before: PickedLine) -> None:
        """Credit is kept while the moves that earned it stand, even if others have since made the same ones."""
        if (first := self._first_handed_in()) is not None:
            still_stand = first.items() ^ before.picks.items() <= first.items() ^ self.line.picks.items()
            self.sheet.credit = max(self.sheet.credit if still_stand else 0, credit_for(self.board, self.staff, first))

    def _refuse_if_late(self, tap: Tap, settings: Settings) -> None:
        changed = {day for day, code in settings.items() if code != self.line.picks.get(day, OFF)}
        for change in self.state.changes:
            is_later = change.kind == Kind.PICK and change.made_at > tap.made_at and change.key != tap.undoes
            if is_later and any(self._day(pick.day) in changed for pick in self.state.picks_of(change)):
                raise overtaken()

    def finish(self) -> None:
        """Writes the picks. A line that has been handed in counts as such for as long as it is complete."""
        if not self.editor.stored:
            return
        was_handed_in = self._first_handed_in() is not None or bool(self.stored and self.sheet.submitted_at)
        is_in = was_handed_in and bool(self.line.picks) and self.line.is_complete
        if is_in:
            self.line = self._line_with(self.line.with_given)
        if self.line.picks != self.stored:
            picks = {self.calendar.date(day): code for day, code in self.line.picks.items()}
            write_picks(self.sheet, picks, self.state.shift_ids)
        if was_handed_in or self.line.picks:
            self.sheet.submitted_at = (self.sheet.submitted_at or timezone.now()) if is_in else None

    def _first_handed_in(self) -> dict[int, str] | None:
        for change in self.state.changes:
            if change.kind == Kind.SUBMIT and change.is_of_picks:
                return {self._day(pick.day): pick.after for pick in self.state.picks_of(change) if pick.after != OFF}
        return None

    def _differences(self, picks: Settings) -> dict[int, str]:
        days = sorted({*picks, *self.line.picks})
        return {day: picks.get(day, OFF) for day in days if picks.get(day) != self.line.picks.get(day)}

    def _line_with(self, picks: Settings) -> PickedLine:
        return self.board.put(self.staff, picks, [self.state.dates[day] for day in self.state.wanted])

    def _day(self, day: str) -> int:
        return self.calendar.day(self.state.dates[day])


def undoing_picks(key: str, sheet: SheetState) -> dict[str, str]:
    """What a change of picks replaced, by date, except on days that have been set again since."""
    found = {}
    for change in sheet.standing():
        for pick in sheet.picks_of(change) if change.kind == Kind.PICK else ():
            if change.key == key:
                found[pick.day] = pick.before
            else:
                found.pop(pick.day, None)
    return found
