"""The days on which a nurse's published line differs from their picks or their rotation, and why."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from grid.moves.pairs import ListedMove, listed
from grid.moves.tally import MoveTally, filled_in, is_picked
from grid.moves.wording import ForTheNurse, asked_in_words
from grid.shown import Shown
from pages.my_shifts.own_days import OwnDay
from planning.inputs.balances import MOVES
from rosters.models import Version
from rosters.models.versions import BULKY
from rosters.snapshots import Snapshot
from rosters.words import Words
from solver.rules.fair import Balance
from solver.scoring.moves import AskedCell, steps_in


class OwnMove(NamedTuple):
    asked: str
    is_picked: bool


class MoveEntry(NamedTuple):
    move: ListedMove
    to_ask: date | None
    """The day that "Why not?" would put back. None if the move is past."""


class NursesMoves:
    def __init__(self, version: Version, staff: str, days: Mapping[date, OwnDay]) -> None:
        """Leaves out the days that have since been taken. The whole ward's record is read only if one is free again."""
        now, dates, today = version.snapshot, version.period.dates, version.period.ward.today
        if any(step.is_away for step in steps_left(now, staff, days)):
            now = Shown(version).snapshot
        self.tally = MoveTally(steps_left(now, staff, days))
        self.by_date: dict[date, OwnMove] = {}
        self.entries: list[MoveEntry] = []
        self.excess = None
        words, filled = Words.of(now.case), filled_in(now).get(staff, ())
        self.filled_in = {
            dates[day]: words.state(now.roster[staff][day]) for day in filled if not days[dates[day]].is_taken
        }
        if not self.tally.moves:
            return
        wording, self.excess = ForTheNurse(version, now), excess_of(version, staff)
        for move in self.tally.moves:
            self.by_date[dates[move.day]] = OwnMove(asked_in_words(move, words), is_picked(move))
        for each in listed(self.tally.moves, wording):
            to_come = (dates[cell.day] for cell in each.cells if dates[cell.day] >= today)
            self.entries.append(MoveEntry(each, next(to_come, None)))


def steps_left(now: Snapshot, staff: str, days: Mapping[date, OwnDay]) -> list[AskedCell]:
    own = (step for step in steps_in(now.case, now.roster) if step.staff == staff)
    return [step for step in own if not days[now.case.calendar.date(step.day)].is_taken]


def own_moves(version: Version, staff: str, days: Mapping[date, OwnDay]) -> NursesMoves | None:
    """None if there is nothing to tell, and then the version's case is not loaded."""
    if staff not in version.moved_days:
        return None
    period = version.period
    if not period.is_self_rostered and all(days[period.dates[day]].is_taken for day in version.moved_days[staff]):
        return None
    version.refresh_from_db(fields=BULKY)
    found = NursesMoves(version, staff, days)
    return found if found.by_date or found.filled_in or found.tally.picks else None


def excess_of(version: Version, staff: str) -> float | None:
    """How many more moves than their share the ledger has for someone. None if it has no account of theirs."""
    own = version.balances.get(MOVES, {}).get(staff)
    return Balance(*own).excess if own else None
