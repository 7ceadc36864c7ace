"""The days on which a nurse's published line differs from their picks or their rotation, and why."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from grid.moves.tally import MoveTally, is_picked
from grid.moves.wording import ForTheNurse, asked_in_words
from pages.my_shifts.own_days import OwnDay
from planning.inputs.balances import MOVES
from rosters.models import Version
from solver.rules.fair import Balance
from solver.scoring.moves import steps_in


class OwnMove(NamedTuple):
    date: date
    asked: str
    given: str
    is_picked: bool
    why: str
    can_ask: bool


class NursesMoves:
    def __init__(self, version: Version, staff: str, days: Mapping[date, OwnDay]) -> None:
        """Reads the roster as it was announced, without the days on which the nurse has since become away."""
        now, dates, today = version.snapshot, version.period.dates, version.period.ward.today
        own = (step for step in steps_in(now.case, now.roster) if step.staff == staff)
        self.tally = MoveTally(step for step in own if not days[dates[step.day]].is_away)
        self.by_date: dict[date, OwnMove] = {}
        self.excess = None
        if not self.tally.moves:
            return
        wording, self.excess = ForTheNurse(version, now), excess_of(version, staff)
        for move in sorted(self.tally.moves, key=lambda move: move.day):
            when, states = dates[move.day], (asked_in_words(move, wording.words), wording.words.state(move.state))
            self.by_date[when] = OwnMove(when, *states, is_picked(move), wording.why(move), can_ask=when >= today)


def own_moves(version: Version, staff: str, days: Mapping[date, OwnDay]) -> NursesMoves | None:
    """None if there is nothing to tell, and then the version's case is not loaded."""
    if staff not in version.moved_days or not (version.moved_days[staff] or version.period.is_self_rostered):
        return None
    version.refresh_from_db(fields=["case_data", "roster", "inputs", "balances"])
    found = NursesMoves(version, staff, days)
    return found if found.by_date or found.tally.picks else None


def excess_of(version: Version, staff: str) -> float | None:
    """How many more moves than their share the ledger has for someone. None if it has no account of theirs."""
    own = version.balances.get(MOVES, {}).get(staff)
    return Balance(*own).excess if own else None
