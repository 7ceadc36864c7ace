"""Makes a rotation's lines of a typed or pasted table, and says which cells are wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core import limits
from wards.models import Ward
from wards.rotations.lines import RotationLine, Step
from wards.rotations.pasted import Row, Splitter, is_serial, texts_in
from wards.rotations.words import CellWords, NameWords, Unreadable

WEEK = 7
MOST_TEXTS = 4 * limits.PEOPLE
"""The most different words in a table. Each takes a while to look up."""


class TableFault(NamedTuple):
    """Something that is wrong with a rotation, and the cells of its table to mark."""

    message: str
    """Empty where earlier faults have said enough."""
    row: int | None = None
    columns: Sequence[int] = ()
    """With none, the row's name is marked."""
    is_copy: bool = False
    """Whether an earlier fault's message names this one too."""


def place(name: str, columns: Sequence[int]) -> str:
    """Cells in words, such as "Team 2, day 5". A run may go over the wrap, as "days 8 to 1" does."""
    if not columns:
        return name
    if len(columns) == 1:
        return _("%(name)s, day %(day)s") % {"name": name, "day": columns[0] + 1}
    return _("%(name)s, days %(first)s to %(last)s") % {"name": name, "first": columns[0] + 1, "last": columns[-1] + 1}


class TypedTable:
    """A table as it was typed. Its `lines` can be had only if it has no `faults`."""

    def __init__(self, ward: Ward, text: str) -> None:
        texts = texts_in(text)
        self.is_too_large = len(texts) > MOST_TEXTS or len(text.splitlines()) > 2 * limits.PEOPLE
        self.ward, self.cells, self.names = ward, CellWords(ward, texts), NameWords(ward)
        self.pasted = Splitter(self.cells, self.names).read("" if self.is_too_large else text)
        self.is_in_weeks = False
        self.rows = self.whole_rows(self.pasted.rows)
        self.faults = list(self.size_faults()) or [*self.name_faults(), *self.length_faults(), *self.cell_faults()]

    def whole_rows(self, rows: list[Row]) -> list[Row]:
        """A row for each line. One without a name carries on the line above, as a week does."""
        are_weeks = len(rows) > 1 and Counter(len(row.cells) for row in rows).most_common(1)[0][0] == WEEK
        if self.are_only_numbered(rows, are_weeks):
            rows = [Row("", row.cells, row.is_week) for row in rows]
        if not any(row.name or row.is_week for row in rows) and len(rows) > 1 and not are_weeks:
            teams = self.ward.teams if len(rows) == len(self.ward.teams) else [""] * len(rows)
            return [Row(team, row.cells) for team, row in zip(teams, rows, strict=True)]
        found: list[Row] = []
        for row in rows:
            if found and (not row.name or (row.is_week and row.name == found[-1].name)):
                found[-1].cells += row.cells
                self.is_in_weeks = are_weeks or row.is_week
            else:
                found.append(Row(row.name, list(row.cells)))
        return found

    def are_only_numbered(self, rows: list[Row], are_weeks: bool) -> bool:
        """Whether the rows begin with serial numbers, and not with the numbers of teams or staff."""
        names = [row.name for row in rows]
        if not all(map(is_serial, names)) or set(names) & {*self.ward.teams, *self.names.people}:
            return False
        return are_weeks or not any(map(self.names.find, names))

    @property
    def is_shared(self) -> bool:
        """Whether the table is one line, which everyone steps through."""
        return len(self.rows) == 1 and not self.rows[0].name

    def name_of(self, index: int) -> str:
        return self.rows[index].name[:60] or _("Line %(number)s") % {"number": index + 1}

    def size_faults(self) -> Iterator[TableFault]:
        longest = max((len(row.cells) for row in self.rows), default=0)
        if self.is_too_large or len(self.rows) > limits.PEOPLE or longest > limits.DAYS:
            why = _("A rotation is limited to %(days)s days and %(lines)s lines.")
            yield TableFault(why % {"days": limits.DAYS, "lines": limits.PEOPLE})
        elif not longest:
            yield TableFault(_("No line of shifts and days off was found. Write one such as the example."))

    def name_faults(self) -> Iterator[TableFault]:
        seen = set()
        for index, row in enumerate([] if self.is_shared else self.rows):
            try:
                if not row.name:
                    raise Unreadable(_("Begin it with the name of a team or a person."))
                if (who := self.names.who(row.name)) in seen:
                    raise Unreadable(_("%(name)s has a line already.") % {"name": self.names.shown(who)})
                seen.add(who)
            except Unreadable as error:
                yield TableFault(f"{_('Line %(number)s') % {'number': index + 1}}: {error}", index)

    def length_faults(self) -> Iterator[TableFault]:
        usual = Counter(len(row.cells) for row in self.rows if row.cells).most_common(1)[0][0]
        for index, row in enumerate(self.rows):
            if (own := len(row.cells)) != usual:
                why = ngettext(
                    "This line has %(own)s day, and should have %(usual)s.",
                    "This line has %(own)s days, and should have %(usual)s.",
                    own,
                )
                columns = range(min(own, usual), max(own, usual))
                where = place(self.name_of(index), columns)
                yield TableFault(f"{where}: {why % {'own': own, 'usual': usual}}", index, columns)
        for number, week in enumerate(self.pasted.rows if self.is_in_weeks else (), 1):
            if len(week.cells) != WEEK:
                why = _("Row %(number)s is a week, and so needs 7 days. It has %(own)s.")
                yield TableFault(why % {"number": number, "own": len(week.cells)})

    def cell_faults(self) -> Iterator[TableFault]:
        self.steps: dict[str, Step] = {}
        refused: dict[str, str] = {}
        for text in {text for row in self.rows for text in row.cells}:
            try:
                self.steps[text] = self.cells.step(text)
            except Unreadable as error:
                refused[text] = str(error)
        for index, row in enumerate(self.rows):
            for column, text in enumerate(row.cells):
                if text in refused:
                    why, refused[text] = refused[text], ""
                    yield TableFault(why and f"{place(self.name_of(index), [column])}: {why}", index, [column])

    def day_one(self, when: date) -> date:
        """The date of the first column. Under weekday headings, it is the latest with that weekday up to `when`."""
        weekday = self.pasted.first_weekday
        return when if weekday is None else when - timedelta((when.weekday() - weekday) % WEEK)

    def cycle(self, row: Row) -> tuple[Step, ...]:
        return tuple(self.steps[text] for text in row.cells)

    def lines(self, first_day: date) -> list[RotationLine]:
        return [RotationLine(self.names.who(row.name), self.cycle(row), self.day_one(first_day)) for row in self.rows]

    def shared_lines(self, first_day: date, each: Sequence[str], apart: int | None) -> list[RotationLine]:
        """The one line for each of these teams or people. Each begins `apart` days further along it than the last.

        Without that number they are spread evenly over it: by whole weeks, if it was written in weeks.
        """
        cycle, unit = self.cycle(self.rows[0]), WEEK if self.is_in_weeks else 1
        found = []
        for index, who in enumerate(each):
            ahead = index * (len(cycle) // unit) // len(each) * unit if apart is None else index * apart % len(cycle)
            found.append(RotationLine(who, cycle, self.day_one(first_day) - timedelta(ahead)))
        return found
