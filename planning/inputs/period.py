"""Builds a period's case from today's data, and fits earlier rosters into that case."""

from collections.abc import Collection, Mapping
from copy import copy
from datetime import date

from planning.inputs.building import build_case
from planning.inputs.building.staff import Pins
from planning.inputs.data import PeriodData
from planning.inputs.reading import read_period
from planning.inputs.reading.others import Prospects
from rosters.snapshots import Snapshot, recoded
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person, Roster
from solver.problem.shifts import halves
from wards.models import Period


class Inputs:
    """A period's data, read once, from which any number of cases and snapshots are built."""

    def __init__(self, period: Period, prospects: Prospects | None = None, only: Collection[int] | None = None) -> None:
        self.period, self.data = period, read_period(period, prospects or Prospects(), only)

    def but(self, data: PeriodData) -> "Inputs":
        other = copy(self)
        other.data = data
        return other

    def build_case(self, pins: Pins | None = None) -> Case:
        """The period's case. Raises InputError if the ward's set-up makes no sense for the period."""
        return build_case(self.data, pins or {})

    def changed_since(self, digests: Mapping[str, str]) -> list[str]:
        return self.data.changed_since(digests)

    def carry(self, earlier: Snapshot | None) -> Snapshot:
        """An earlier roster and its pins, under today's staff, leave and rules. Without one, a blank roster."""
        if earlier is None:
            return self.filled({}, {})
        if earlier.roster and earlier.inputs == self.data.digests and not self.data.prospects:
            return earlier
        plan = earlier.planned
        roster = recoded(plan.roster, plan.shift_ids, self.data.shifts.ids)
        pins = {}
        for person in plan.case.staff:
            pins[person.id] = pins_kept(person, plan, self.data)
            if row := roster.get(person.id):
                roster[person.id] = row_kept(person, row, plan, self.data)
        return self.filled(roster, pins)

    def imported(self, given: Mapping[str, Mapping[date, str]]) -> Snapshot:
        """The roster of a file, from the cells that it gives. Any other cell has its fixed shift, or is a day off.

        A cell that differs from its fixed shift is freed of that shift, and no other cell is. A shift that only the
        head gives out is pinned.
        """
        manual = {shift["code"] for shift in self.data.shifts.each if shift.get("manual")}
        dates, codes = self.period.dates, self.data.shifts.ids
        pins: dict[str, dict[date, str]] = {}
        for staff, cells in given.items():
            fixed_shifts = dict(self.data.fixed_shifts.get(staff, ()))
            pins[staff] = {
                when: state if manual.intersection(halves(state, codes)) else ""
                for when, state in cells.items()
                if when in dates and state not in (LEAVE, fixed_shifts.get(when))
            }
        roster = {staff: [cells.get(when, OFF) for when in dates] for staff, cells in given.items()}
        return self.filled(roster, pins)

    def filled(self, roster: Roster, pins: Pins) -> Snapshot:
        """A roster in today's case, with its leave, extra duties, pins and fixed shifts. Other cells are off."""
        case, dates = self.build_case(pins), self.period.dates
        rows = {}
        for person in case.staff:
            cells = zip(dates, roster.get(person.id, [OFF] * case.days), strict=True)
            rows[person.id] = [person.fixed.get(when, OFF if state == LEAVE else state) for when, state in cells]
        return Snapshot(case, rows, self.data.shifts.ids, self.data.digests).with_extras()


def pins_kept(person: Person, plan: Snapshot, data: PeriodData) -> dict[date, str]:
    """The head's pins on a person's row, and an empty pin for each fixed shift that the head has freed them of."""
    fixed, had = in_new_codes(person.fixed, plan, data), in_new_codes(person.duties, plan, data)
    fixed_shifts = dict(data.fixed_shifts.get(person.id, ()))
    freed = {when: "" for when, state in had.items() if when not in fixed and fixed_shifts.get(when) == state}
    return freed | {when: state for when, state in fixed.items() if state not in (LEAVE, had.get(when))}


def row_kept(person: Person, row: list[str], plan: Snapshot, data: PeriodData) -> list[str]:
    """A person's row, with what is published for their days away, and a day off for a fixed shift that has ended."""
    published = data.published.get(person.id) or [OFF] * len(row)
    row = [now if state == LEAVE else state for state, now in zip(row, published, strict=True)]
    fixed_shifts = dict(data.fixed_shifts.get(person.id, ()))
    for when, state in person.duties.items():
        if when not in fixed_shifts and person.fixed.get(when) == state and state not in plan.case.free_states:
            row[plan.case.calendar.day(when)] = OFF
    return row


def in_new_codes(cells: Mapping[date, str], plan: Snapshot, data: PeriodData) -> dict[date, str]:
    states = recoded({"": list(cells.values())}, plan.shift_ids, data.shifts.ids)[""]
    return dict(zip(cells, states, strict=True))
