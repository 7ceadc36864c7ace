"""What a nurse is told of their own lost wanted days. It says nothing of colleagues but how many wanted the day."""

from collections.abc import Container
from datetime import date
from functools import cached_property
from typing import NamedTuple

from grid.moves.wording import ForTheNurse
from grid.wanted.wording import why_lost
from rosters.models import Version
from rosters.snapshots import Snapshot
from solver.scoring.wanted_days import wanted_days


class LostDay(NamedTuple):
    lost_on: date
    date: date
    why: str


class LostDays:
    def __init__(self, version: Version, now: Snapshot) -> None:
        self.version, self.now = version, now
        self.all = [each for each in wanted_days(now.case, now.roster) if each.lost_on]
        self.losers = {each.staff for each in self.all}

    @cached_property
    def wording(self) -> ForTheNurse:
        return ForTheNurse(self.version, self.now)

    def of(self, staff: str, lost_on: Container[date | None] | None = None) -> list[LostDay]:
        """Someone's lost days, or those that certain dates take, each with its reason in the reader's language."""
        own = (each for each in self.all if each.staff == staff and (lost_on is None or each.lost_on in lost_on))
        return [LostDay(each.lost_on or each.date, each.date, why_lost(each, self.wording)) for each in own]
