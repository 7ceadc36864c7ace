"""Changing a sheet. Every way of doing so ends in `SheetEditor.store`."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from accounts.models import Account
from preferences.models import SheetChange
from preferences.picks import has_picks
from preferences.sheets import Scores, locked_sheet, write_scores
from preferences.sittings import tell_of_last_sitting
from preferences.state import SheetState
from preferences.taps import Edits, Tap, edits_for, overtaken, overtaken_days
from preferences.wanted import write_wanted
from preferences.wanting import Marks, marks_for
from wards.models import Nurse, Period

CHANGES_KEPT = timedelta(days=365)
"""How long a sheet's changes are kept after its period has ended."""


class SheetEditor:
    """One account's changes to a locked sheet. Get an editor from `editing`."""

    def __init__(self, period: Period, nurse: Nurse, by: Account) -> None:
        self.sheet = locked_sheet(period, nurse)
        self.state, self.by = SheetState(period, nurse), by
        self.is_own = nurse.account_id == by.pk
        self.stored: list[SheetChange] = []

    def apply(self, tap: Tap) -> None:
        """Stores what a tap sets, unless the tap is stored already. Raises NotSaved if the tap is refused."""
        if self.state.has(tap.key):
            return
        edits = edits_for(tap, self.state)
        too_late = overtaken_days(tap, edits, self.state)
        if too_late and too_late == edits.keys():
            raise overtaken()
        in_time = {day: scores for day, scores in edits.items() if day not in too_late}
        self.store(tap, in_time, marks_for(tap, self.state))

    def import_scores(self, dates: Collection[date], scores: Scores) -> None:
        """Replaces all scores on these dates with imported ones. The sheet then counts as submitted."""
        edits: Edits = {}
        for when in dates:
            new = {state: score for state, score in scores.get(when, {}).items() if state in self.state.shift_ids}
            edits[str(when)] = dict.fromkeys(self.state.shift_ids, 0.0) | new
        self.store(Tap(SheetChange.Kind.IMPORT), edits)

    def store(self, tap: Tap, edits: Edits, marks: Marks | None = None) -> None:
        state, cells = self.state, []
        for day, scores in edits.items():
            before = state.scores_on(day)
            cells += [(day, state.shift_ids[each], before.get(each, 0), score) for each, score in scores.items()]
        for day, is_wanted in (marks or {}).items():
            cells.append((day, SheetChange.WANTED_KEY, float(day in state.wanted), float(is_wanted)))
        self.record(tap, cells)

    def record(self, tap: Tap, cells: list[tuple[str, int | None, float, float]]) -> None:
        change = self.sheet.changes.create(
            key=tap.key,
            kind=tap.kind,
            day=tap.day,
            undoes=tap.undoes,
            cells=cells,
            by=self.by,
            is_own=self.is_own,
            made_at=min(tap.made_at, timezone.now()),  # or a fast clock would overrule later taps
        )
        self.state.take_in(change)
        self.stored.append(change)

    def finish(self) -> None:
        days = {cell.day for change in self.stored for cell in self.state.cells_of(change)}
        scores = {when: self.state.scores[day] for day, when in self.state.dates.items() if day in days}
        write_scores(self.sheet, scores, self.state.shift_ids)
        if any(self.state.marks_of(change) for change in self.stored):
            write_wanted(self.sheet, [self.state.dates[day] for day in self.state.wanted])
        self.sheet.entered_by = None if self.is_own else self.by
        submits = any(change.kind in (SheetChange.Kind.SUBMIT, SheetChange.Kind.IMPORT) for change in self.stored)
        if submits and not has_picks(self.state.period, self.state.nurse):  # a line must be judged to be handed in
            self.sheet.submitted_at = self.sheet.submitted_at or timezone.now()
        self.sheet.save()
        if not self.is_own:
            tell_of_last_sitting(self.state)


@contextmanager
def editing(period: Period, nurse: Nurse, by: Account) -> Iterator[SheetEditor]:
    """Opens a sheet for changes, locked and in one transaction. The nurse is told if someone else changes it."""
    with transaction.atomic():
        editor = SheetEditor(period, nurse, by)
        yield editor
        if editor.stored:
            editor.finish()
        else:
            transaction.set_rollback(True)  # so that a sheet made only to be locked does not show as started


def forget_old_changes() -> None:
    SheetChange.objects.filter(sheet__period__end__lt=timezone.now().date() - CHANGES_KEPT).delete()
