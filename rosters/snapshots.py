"""A roster together with the case that it is checked against."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

from rosters.states import ShiftIds
from solver import check
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person, Roster
from solver.problem.shifts import halves, joined
from solver.scoring.changes import Change, applied, differences
from solver.scoring.checker import Score

CellKey = tuple[str, date]
"""A staff id and a date."""


ELSEWHERE = "»"
"""The sign of a shift on another ward, which also begins its code."""

EXTRA_DUTY = "(+)"
"""The state of an extra duty that is none of the ward's shifts."""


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

    def with_cells(self, cells: Mapping[CellKey, Cell]) -> Self:
        staff = dict(self.case.person)
        for (key, when), cell in cells.items():
            others = {day: state for day, state in staff[key].fixed.items() if day != when}
            if cell.is_pinned or cell.state == LEAVE:
                others[when] = cell.state
            staff[key] = staff[key].but(fixed=dict(sorted(others.items())))
        changes = (Change(key, when, "", cell.state) for (key, when), cell in cells.items())
        roster = applied(self.case, self.roster, changes)
        return replace(self, case=self.case.but(staff=tuple(staff.values())), roster=roster).with_extras()

    def with_extras(self) -> Self:
        """Fixes each day off on which someone has an extra duty as that duty's shift. `planned` undoes it."""
        staff, roster = dict(self.case.person), dict(self.roster)
        for person in (each for each in self.case.staff if each.stints and each.id in roster):
            roster[person.id] = row = person.with_extras(roster[person.id], self.case.start)
            if loose := {when: state for when, state in self._extras(person, row) if person.fixed.get(when) != state}:
                staff[person.id] = person.but(fixed=dict(sorted({**person.fixed, **loose}.items())))
        return self._with(staff, roster)

    @cached_property
    def planned(self) -> Self:
        """The snapshot without the cells that stand for extra duties. Those are facts, and no part of any plan."""
        staff, roster = dict(self.case.person), dict(self.roster)
        for person in (each for each in self.case.staff if each.stints):
            extras = {when for when, state in person.fixed.items() if person.is_extra(when, state)}
            extras.difference_update(person.elsewhere)
            if extras:
                kept = {when: state for when, state in person.fixed.items() if when not in extras}
                kept |= {when: OFF for when in extras if person.duties.get(when) == OFF}
                staff[person.id] = person.but(fixed=dict(sorted(kept.items())))
                if row := roster.get(person.id):
                    roster[person.id] = [OFF if when in extras else s for when, s in zip(self.dates, row, strict=True)]
        return self._with(staff, roster)

    def _extras(self, person: Person, row: Sequence[str]) -> list[tuple[date, str]]:
        return [cell for cell in zip(self.dates, row, strict=True) if person.is_extra(*cell)]

    def _with(self, staff: Mapping[str, Person], roster: Roster) -> Self:
        """A snapshot of these people and this roster; or `self`, with its cached score, if no person was replaced."""
        if all(staff[person.id] is person for person in self.case.staff):
            return self
        return replace(self, case=self.case.but(staff=tuple(staff.values())), roster=roster)

    @property
    def dates(self) -> list[date]:
        return self.case.calendar.dates(self.case.calendar.days)

    def differences_from(self, other: "Snapshot") -> list[Change]:
        """The cells in which this ward's own plan differs from another's. Someone who is new had no shift."""
        own = self.own_roster
        blank = {staff: [LEAVE if state == LEAVE else OFF for state in row] for staff, row in own.items()}
        return differences(self.case, blank | recoded(other.own_roster, other.shift_ids, self.shift_ids), own)

    @property
    def own_roster(self) -> Roster:
        """This ward's plan: shifts on other wards and extra duties are days off in it."""
        return recoded(self.planned.roster, {}, {}) if self.case.elsewhere else self.planned.roster


def recoded(roster: Roster, then: ShiftIds, now: ShiftIds) -> dict[str, list[str]]:
    """A roster with the codes of `then` changed to `now`'s. A shift that is gone or elsewhere becomes a day off."""
    codes = {key: code for code, key in now.items()}
    new = {code: codes.get(key, OFF) for code, key in then.items()}
    used = set[str]().union(*roster.values())
    new |= {code: OFF for code in used - new.keys() if code.startswith(ELSEWHERE) or code == EXTRA_DUTY}
    for state in used - new.keys():
        base, added = halves(state, then)
        if added:
            new[state] = joined(new.get(base, OFF), codes.get(then[added], ""))
    return {staff: [new.get(state, state) for state in states] for staff, states in roster.items()}


def recoded_state(state: str, then: ShiftIds, now: ShiftIds) -> str:
    return recoded({"": [state]}, then, now)[""][0]
