"""The moves as the head sees them: a mark on each cell with its reason, and a list by person."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import day_name
from grid.absences import Absences
from grid.cells import MOVED, Cause
from grid.moves.tally import MoveTally, is_picked
from grid.moves.wording import ForTheHead, asked_in_words
from rosters.models import Draft, Version
from rosters.snapshots import CellKey, Snapshot
from rosters.words import Words
from solver.scoring.moves import AskedCell, steps_in

ALWAYS_EXPLAINED, MOST_EXPLAINED = 100, 600
"""Between these numbers of moves, reasons are left out if over a third of the cells have moved. Such a roster is
hardly begun, and they would only slow down each edit."""


class ListedMove(NamedTuple):
    day: str
    asked: str
    given: str
    why: str


class MovedCells:
    def __init__(self, kept: Draft | Version, now: Snapshot, absences: Absences) -> None:
        steps = list(steps_in(now.case, now.roster))
        self.case, self.tally = now.case, MoveTally(steps)
        self.is_explained = len(self.tally.moves) <= min(max(ALWAYS_EXPLAINED, len(steps) // 3), MOST_EXPLAINED)
        self.why: dict[AskedCell, str] = {}
        if self.tally.moves and self.is_explained:
            wording = ForTheHead(kept, now, absences)
            self.why = {move: wording.why(move) for move in self.tally.moves}

    def __bool__(self) -> bool:
        """Whether the roster has a rotation or picks to move from."""
        return self.tally.has_rotation or bool(self.tally.picks or self.tally.moves)

    @property
    def legend(self) -> str:
        if self.tally.has_rotation and self.tally.picks:
            return _("Moved: choose it to see why")
        if not self.tally.has_rotation:
            return _("Moved from the pick: choose it to see why")
        return _("Moved from the rotation: choose it to see why")

    def causes(self) -> Iterator[tuple[CellKey, Cause]]:
        """What each move adds to its cell: what was asked for, in words and as a sign, and the reason."""
        words = Words.of(self.case)
        for move in self.tally.moves:
            asked = _("Picked: %(asked)s.") if is_picked(move) else _("In the rotation: %(asked)s.")
            text = asked % {"asked": asked_in_words(move, words)}
            if self.why:
                text += " " + _("Why: %(why)s") % {"why": self.why[move]}
            was = move.asked[0] if move.asked[0] in self.case.shift else ""
            yield (move.staff, self.case.calendar.date(move.day)), Cause(text, MOVED, was=was)

    def by_person(self) -> list[tuple[str, list[ListedMove]]]:
        """The name and moves of everyone who has any, those with the most first."""
        words, found = Words.of(self.case), defaultdict(list)
        for move in sorted(self.why, key=lambda move: move.day):
            states = asked_in_words(move, words), words.state(move.state)
            found[move.staff].append(ListedMove(day_name(self.case.calendar.date(move.day)), *states, self.why[move]))
        people = [(words.person(staff), found[staff]) for staff in self.case.person if staff in found]
        return sorted(people, key=lambda person: -len(person[1]))
