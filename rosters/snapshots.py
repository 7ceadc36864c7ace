"""A roster together with the case that it answers to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

from solver import check
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Roster
from solver.scoring.changes import Change, applied, differences
from solver.scoring.checker import Score

Place = tuple[str, date]
"""A staff id and a date."""

ShiftIds = Mapping[str, int]
"""The ward's shift behind each code, because a code can be changed later."""


ELSEWHERE = "»"
"""Begins the code of a shift on another ward, and is its sign."""


class Cell(NamedTuple):
    state: str
    is_pinned: bool


@dataclass(frozen=True)
class Snapshot:
    case: Case
    roster: Roster
    shift_ids: ShiftIds
    inputs: Mapping[str, str]
    """A digest of each thing that the case was built from."""

    @cached_property
    def score(self) -> Score:
        return check(self.case, self.roster)

    def has(self, staff: str, when: date) -> bool:
        return staff in self.roster and self.case.calendar.day(when) in self.case.calendar.days

    def cell(self, staff: str, when: date) -> Cell:
        state = self.roster[staff][self.case.calendar.day(when)]
        return Cell(state, state != LEAVE and when in self.case.person[staff].fixed)

    def with_cells(self, cells: Mapping[Place, Cell]) -> Self:
        staff = dict(self.case.person)
        for (key, when), cell in cells.items():
            others = {day: state for day, state in staff[key].fixed.items() if day != when}
            if cell.is_pinned or cell.state == LEAVE:
                others[when] = cell.state
            staff[key] = staff[key].but(fixed=dict(sorted(others.items())))
        changes = (Change(key, when, "", cell.state) for (key, when), cell in cells.items())
        roster = applied(self.case, self.roster, changes)
        return replace(self, case=self.case.but(staff=tuple(staff.values())), roster=roster)

    def differences_from(self, other: "Snapshot") -> list[Change]:
        """In this ward's own shifts. A guest who is new was off."""
        guests = {each.id: [OFF] * self.case.days for each in self.case.staff if "" in each.elsewhere.values()}
        return differences(self.case, guests | recoded(other.roster, other.shift_ids, self.shift_ids), self.own_roster)

    @property
    def own_roster(self) -> Roster:
        return recoded(self.roster, {}, {}) if self.case.elsewhere else self.roster


def recoded(roster: Roster, then: ShiftIds, now: ShiftIds) -> dict[str, list[str]]:
    """In other codes for the same shifts. One that is gone, or on another ward, becomes a day off."""
    codes = {key: code for code, key in now.items()}
    new = {code: codes.get(key, OFF) for code, key in then.items()}
    used = set[str]().union(*roster.values())
    new |= {code: OFF for code in used - new.keys() if code.startswith(ELSEWHERE)}
    return {staff: [new.get(state, state) for state in states] for staff, states in roster.items()}
