"""The moves as the head sees them: a mark on each cell with its reason, and a list by person."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import day_name
from grid.absences import Absences
from grid.cells import FILLED_IN, MOVED, Cause
from grid.moves.pairs import ListedMove, listed
from grid.moves.tally import MoveTally, filled_in, is_picked
from grid.moves.wording import ForTheHead, asked_in_words
from rosters.models import Draft, Version
from rosters.snapshots import CellKey, Snapshot
from rosters.words import Words
from solver.scoring.moves import steps_in

ALWAYS_EXPLAINED, MOST_EXPLAINED = 100, 600
"""Between these numbers of moves, reasons are left out if over a third of the cells have moved. Such a roster is
hardly begun, and they would only slow down each edit."""


class PersonsMoves(NamedTuple):
    name: str
    moves: list[ListedMove]
    filled_in: list[str]
    """The days of the shifts that finish their line of picks."""


class MovedCells:
    def __init__(self, kept: Draft | Version, now: Snapshot, absences: Absences) -> None:
        steps = list(steps_in(now.case, now.roster))
        self.case, self.tally = now.case, MoveTally(steps)
        self.is_explained = len(self.tally.moves) <= min(max(ALWAYS_EXPLAINED, len(steps) // 3), MOST_EXPLAINED)
        self.wording = ForTheHead(kept, now, absences) if self.tally.moves and self.is_explained else None
        self.filled_in = filled_in(now)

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
            if self.wording:
                text += " " + _("Why: %(why)s") % {"why": self.wording.why(move)}
            was = move.asked[0] if move.asked[0] in self.case.shift else ""
            yield (move.staff, self.case.calendar.date(move.day)), Cause(text, MOVED, was=was)
        for staff, days in self.filled_in.items():
            for day in days:
                yield (staff, self.case.calendar.date(day)), Cause(_("Not picked: it finishes their line."), FILLED_IN)

    def by_person(self) -> list[PersonsMoves]:
        """Everyone who has moves or shifts that were filled in, those with the most moves first."""
        words, moves, found = Words.of(self.case), defaultdict(list), []
        for move in self.tally.moves:
            moves[move.staff].append(move)
        for staff in self.case.person:
            own = listed(moves[staff], self.wording) if self.wording else []
            days = [day_name(self.case.calendar.date(day)) for day in self.filled_in.get(staff, ())]
            if own or days:
                found.append(PersonsMoves(words.person(staff), own, days))
        return sorted(found, key=lambda person: -len(person.moves))
