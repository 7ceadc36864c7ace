"""A rotation and its check, laid out for the page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.language import hours_in_words
from grid.cells import GridCell, colours
from grid.cover_rows import CoverRows
from grid.health import Lamp, lamp_of
from planning.outlook.rotation import LineHours, RotationCheck
from rosters.health import TRAITS
from solver.problem.calendar import WEEKEND
from solver.problem.fields import OFF
from wards.rotations.lines import Step
from wards.rotations.reading import TableFault, TypedTable
from wards.rotations.words import written

DAYS_ACROSS = 28
BLOCKS_IN_SIGHT = 2
MOST_FAULTS = 8


class CycleCell(NamedTuple):
    text: str
    classes: str = ""
    is_wrong: bool = False


class CycleRow(NamedTuple):
    name: str
    cells: Sequence[CycleCell | GridCell]
    note: str = ""
    is_wrong: bool = False


class Block(NamedTuple):
    """As many days as fit across the page."""

    headings: Sequence[tuple[int, date | None]]
    """Each day's number in the cycle, and its date."""
    rows: list[CycleRow]


def in_blocks(headings: Sequence[tuple[int, date | None]], rows: list[CycleRow]) -> list[Block]:
    parts = (slice(first, first + DAYS_ACROSS) for first in range(0, len(headings), DAYS_ACROSS))
    return [Block(headings[part], [row._replace(cells=row.cells[part]) for row in rows]) for part in parts]


def cell_of(step: Step, colour: Mapping[str, str]) -> CycleCell:
    return CycleCell("·" if step == (OFF,) else written(step), colour.get("/".join(step), ""))


def marked(rows: list[CycleRow], faults: Sequence[TableFault]) -> list[CycleRow]:
    wrong = {(fault.row, column) for fault in faults for column in fault.columns}
    wrong_names = {fault.row for fault in faults if not fault.columns}
    found = []
    for index, row in enumerate(rows):
        cells = [CycleCell(cell.text, cell.classes, (index, column) in wrong) for column, cell in enumerate(row.cells)]
        found.append(row._replace(cells=cells, is_wrong=index in wrong_names))
    return found


def messages_of(faults: Sequence[TableFault]) -> list[str]:
    """The first few faults in words. The table marks them all."""
    shown = [fault.message for fault in faults if fault.message]
    if len(shown) > MOST_FAULTS:
        more = sum(not fault.is_copy for fault in faults) - MOST_FAULTS
        shown[MOST_FAULTS:] = [_("And %(number)s more, marked in the table.") % {"number": more}]
    return shown


def as_typed(table: TypedTable) -> list[Block]:
    """A table that could not be read whole, with its wrong cells marked."""
    if all(fault.row is None for fault in table.faults):
        return []
    width, colour = max(len(row.cells) for row in table.rows), colours(table.cells.frame)
    rows = []
    for index, row in enumerate(table.rows):
        cells = [CycleCell(text[:12], colour.get("/".join(table.steps.get(text, ())), "")) for text in row.cells]
        rows.append(CycleRow(table.name_of(index), cells + [CycleCell("")] * (width - len(cells))))
    return in_blocks([(day, None) for day in range(1, width + 1)], marked(rows, table.faults))


@dataclass
class Drawing:
    check: RotationCheck

    @cached_property
    def faults(self) -> list[TableFault]:
        return [*self.check.doubles, *self.check.breaches, *self.check.clashes]

    @property
    def messages(self) -> list[str]:
        return messages_of(self.faults)

    @property
    def lines(self) -> list[Block]:
        """The table, dated by the round in which the check begins."""
        check, rotation, colour = self.check, self.check.rotation, colours(self.check.frame)
        rows = []
        for index, line in enumerate(rotation.lines):
            cells = [cell_of(step, colour) for step in rotation.steps(line)]
            size = "" if line.who in check.names.people else str(len(check.members[index]))
            rows.append(CycleRow(check.name_of(index), cells, size))
        first = check.standing.when - timedelta(rotation.column_of(check.standing.when))
        headings = [(day + 1, first + timedelta(day)) for day in range(rotation.length)]
        return in_blocks(headings, marked(rows, self.faults))

    @cached_property
    def cover(self) -> list[Block]:
        """The cover from the check's first day on. A ring begins with a week, which may be some days before that."""
        check, case, when = self.check, self.check.cover_case, self.check.standing.when
        weekend = case.calendar.matching([WEEKEND])
        marks = {day: "weekend" if day in weekend else "" for day in case.calendar.days}
        roster = {staff: row for staff, row in check.repeat.sure_roster.items() if staff not in check.repeat.stand_ins}
        first, rows = case.calendar.day(when), []
        for row in CoverRows(case, roster, check.counts, case.shift, marks).rows():
            rows.append(CycleRow(row.name, [*row.cells[first:], *row.cells[:first]]))
        dates = (when + timedelta(day) for day in case.calendar.days)
        return in_blocks([(check.rotation.column_of(each) + 1, each) for each in dates], rows)

    @property
    def cover_in_sight(self) -> list[Block]:
        return self.cover[:BLOCKS_IN_SIGHT]

    @property
    def further_cover(self) -> list[Block]:
        return self.cover[BLOCKS_IN_SIGHT:]

    @property
    def short_days(self) -> int:
        return len({count.day for count in self.check.counts if count.open})

    @property
    def has_open_days(self) -> bool:
        return len(self.check.health) < len(self.check.rotation.lines)

    @property
    def empty_lines(self) -> list[str]:
        return [self.check.name_of(row) for row, nurses in enumerate(self.check.members) if not nurses]

    @property
    def off_contract(self) -> int:
        """How many people's lines miss their contracts."""
        return sum(len(each.people) for each in self.check.hours if each.is_amiss)

    def hours(self) -> Iterator[tuple[str, str, LineHours, str]]:
        """Each line's name, its hours in words, the figures, and whose contract it is if the line has several."""
        rows = [each.row for each in self.check.hours]
        for each in self.check.hours:
            words = " – ".join(dict.fromkeys(map(hours_in_words, (each.least, each.most))))
            whose = ", ".join(nurse.name for nurse in each.people) if rows.count(each.row) > 1 else ""
            yield self.check.name_of(each.row), words, each, whose

    traits = TRAITS

    @cached_property
    def health(self) -> list[tuple[str, list[Lamp]]]:
        """The lights, with the lines that have the same ones together."""
        alike: dict[tuple[Lamp, ...], list[str]] = {}
        for row, lights in self.check.health.items():
            alike.setdefault(tuple(map(lamp_of, lights)), []).append(self.check.name_of(row))
        if len(alike) == 1 and not self.has_open_days:
            return [(_("All lines"), list(lamps)) for lamps in alike]
        return [(", ".join(names), list(lamps)) for lamps, names in alike.items()]
