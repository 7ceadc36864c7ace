"""People against days: which rows are people's, and which are headings, totals and notes."""

import re
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from statistics import median_high

from core import limits
from core.errors import InputError, quote
from core.language import gettext as _
from spreadsheets import vocabulary
from spreadsheets.charts.blocks.body import Body, ChartLine
from spreadsheets.charts.blocks.days import day_columns, weekday_offsets
from spreadsheets.charts.chart import Chart, areas_of, is_figures
from spreadsheets.charts.clues import WEEK, Doubt, Shape, hidden_row
from spreadsheets.charts.likeness import HEADINGS, LIKELY, as_code, as_name, begins_with
from spreadsheets.charts.shapes.checks import by_day, check_totals, counted, cut_rows, stray_cells
from spreadsheets.charts.shapes.layers import layered
from spreadsheets.codes import Sense, sense_of
from spreadsheets.dates import months_named
from spreadsheets.spelling import bare, fold, is_figure, words

SURE_HEADINGS = HEADINGS | vocabulary.ROLE | vocabulary.NAME


def people_chart(body: Body) -> Chart:
    rows = RowSorter(body)
    chart = Chart(body, Shape.PEOPLE, body.dates, [], [], rows.left_out, doubts=[*body.doubts(), *rows.doubts])
    taken = layered(chart, rows.groups)
    chart.areas = areas_of(body, taken)
    if chart.lines:
        chart.doubts += [*cut_rows(chart), *stray_cells(chart)]
        check_totals(chart)
    return chart


class RowSorter:
    """Sorts a block's rows into people's and others. An unclear row is judged by where it lies among the clear ones."""

    def __init__(self, body: Body) -> None:
        self.body, self.table, self.clues = body, body.table, body.clues
        self.lines = [body.line(row) for row in body.own_rows]
        if len({line.label for line in self.lines if len(line.cells) >= WEEK}) > 2 * limits.PEOPLE:
            raise too_many_people(self.table.location(body.header.row))
        self.texts = {line.row: set(line.cells.values()) for line in self.lines}
        self.codes = Counter(code for texts in self.texts.values() for code in set(map(fold, texts)))
        self.fill = median_high([len(line.cells) for line in self.lines if line.label and line.cells] or [0])
        self.groups: list[list[ChartLine]] = []
        """Each person's rows."""
        self.left_out: dict[int, str] = {}
        self.doubts: list[Doubt] = []
        for line in self.lines:
            if reason := self.never_someone(line):
                self.left_out[line.row] = reason
        self.lines = self.without_sub_labels([line for line in self.lines if line.row not in self.left_out])
        self.plain = [line for line in self.lines if self.is_plainly_someone(line)]
        self.sort()

    def doubt(self, line: ChartLine, why: str) -> None:
        self.doubts.append(Doubt(self.table.location(line.row), why % {"name": quote(line.label)}))

    def is_known(self, line: ChartLine) -> bool:
        return bool(self.clues.is_known(line.name) or self.clues.is_known(line.id))

    def never_someone(self, line: ChartLine) -> str:
        """Why a row is left out wherever it lies, or "" if it may be a person's."""
        layout, texts = self.clues.layout, self.texts[line.row]
        if line.row in layout.kept:
            return ""
        if line.row in layout.left_out:
            return _("you left it out")
        if self.table.hides_row(line.row):
            shown = (other.label for other in self.lines if not self.table.hides_row(other.row))
            if not self.is_known(line) or line.label in shown:
                self.doubts.append(hidden_row(self.table.location(line.row), line.label))
                return _("hidden")
            self.doubt(line, _("%(name)s is hidden in the file, but is read"))
        if 0 < len(texts) <= 13 and as_name(line.label) < LIKELY and all(map(is_banner, texts)):
            return _("a heading or a note")
        is_at_top = line.row in self.table.around(self.body.header.row, 0, 2)
        return self.under_header(line) if is_at_top and not self.is_known(line) else ""

    def under_header(self, line: ChartLine) -> str:
        """Why a row just below the header is left out: it repeats the days or names weekdays. Otherwise ""."""
        labels = dict(enumerate(line.cells.get(column, "") for column in self.body.header.firsts))
        if len(self.texts[line.row]) > 4 and len(day_columns(self.table.rows[line.row], WEEK)) > 0.8 * len(labels):
            return _("the days again")
        if len(labels) >= WEEK and as_name(line.label) < 0.9 and weekday_offsets(labels):
            self.doubt(line, _("this names weekdays, which could not be checked against the days"))
            return _("weekdays")
        return ""

    def without_sub_labels(self, lines: list[ChartLine]) -> list[ChartLine]:
        """The lines, without a label such as "Hours" or "Actual" that marks the second row under each name."""
        counts = Counter(line.label for line in lines if line.label)
        under = Counter(line.label for above, line in pairwise(lines) if counts[above.label] == 1 and line.cells)
        subs = {label for label, count in under.items() if count == counts[label] >= max(3, len(counts) / 2)}
        return [replace(line, name="", id="") if line.label in subs else line for line in lines]

    @cached_property
    def in_figures(self) -> bool:
        """Whether the codes themselves are numbers."""
        filled = [line for line in self.lines if line.cells and line.label]
        first_rows = [next(own) for _label, own in groupby(filled, attrgetter("label"))]
        named = [line for line in first_rows if self.is_known(line)] or first_rows
        return self.clues.has_scores or 2 * sum(map(is_figures, named)) > len(named)

    def fits(self, line: ChartLine) -> bool:
        """Whether most of a line's cells hold codes that other rows have too."""
        shared = {text for text in self.texts[line.row] if self.codes[fold(text)] > 1}
        return 2 * sum(text in shared for text in line.cells.values()) >= len(line.cells) > 0

    def is_totals(self, line: ChartLine) -> bool:
        if not line.cells:
            return False
        if begins_with(line.label, vocabulary.TOTAL) and (is_figures(line) or not self.fits(line)):
            return True
        has_clocks = any(":" in text for text in self.texts[line.row]) and as_name(line.label) > 0.2
        if has_clocks or 5 * sum(map(is_figure, line.cells.values())) < 4 * len(line.cells):
            return False
        is_a_code = fold(line.label) in self.codes and not is_figure(line.label)
        return not self.in_figures or is_a_code or (bool(line.label) and as_name(line.label) < 0.2)

    def is_plainly_someone(self, line: ChartLine) -> bool:
        if not (line.label and line.cells) or self.is_totals(line) or self.describes(line):
            return False
        if bare(line.label) in vocabulary.NAME and len(self.texts[line.row]) == len(line.cells):
            return self.is_known(line)  # the headings of another table
        is_full = 2 * len(line.cells) >= self.fill
        repeats = len(self.texts[line.row]) < max(WEEK, len(line.cells) / 2)
        if self.is_known(line) or (is_full and self.fits(line) and repeats):
            return is_full or self.fits(line)
        has_shifts = (is_full and len(line.cells) > 2) or self.has_some_shifts(line)
        return has_shifts and repeats and as_name(line.label) >= LIKELY

    def has_some_shifts(self, line: ChartLine) -> bool:
        return self.fits(line) and 4 * len(line.cells) >= self.fill

    def has_codes(self, line: ChartLine) -> bool:
        return self.fits(line) or all(as_code(text) > LIKELY for text in self.texts[line.row])

    def sort(self) -> None:
        plain, is_past_end = {line.row for line in self.plain}, False
        usual_gap = median_high([b - a for a, b in pairwise(sorted(plain))] or [1])
        for above, line in zip([None, *self.lines], self.lines, strict=False):
            if above and line.row > self.last_row:
                is_after_note = above.row in self.left_out and not is_heading(above)
                is_past_end |= is_after_note or line.row - above.row > usual_gap
            if line.row in self.clues.layout.kept or line.row in self.plain_firsts:
                self.groups.append([line])
            elif self.continues(line):
                self.groups[-1].append(line)
            elif line.row not in plain and (reason := self.past_end(line) if is_past_end else self.among(line)):
                self.left_out[line.row] = reason
                self.second_thought(line)
            else:
                self.groups.append([line])

    def second_thought(self, line: ChartLine) -> None:
        """Adds a doubt for a row that is left out but could be someone's. A name can be any word, such as Eve."""
        is_doubted = self.doubts and self.doubts[-1].location == self.table.location(line.row)
        if is_doubted or not line.label or line.label in self.names or begins_with(line.label, SURE_HEADINGS):
            return
        is_inside = line.row < self.last_row and self.table.rows[line.row].count(line.label) == 1
        has_shifts = len(line.cells) > len(self.texts[line.row]) and self.fits(line) and not is_figures(line)
        if has_shifts or (is_inside and len(self.table.texts(line.row)) == 1):
            self.doubt(line, _("%(name)s is taken for a note, and not for a person"))

    @cached_property
    def seconds(self) -> set[int]:
        """The rows that may be a person's further rows: they repeat the name of the row above, or have no name."""
        rows = set()
        for above, line in pairwise(self.lines):
            is_same = line.name == above.name and line.id in (above.id, "")
            if line.row == above.row + 1 and (is_same or not line.label):
                rows.add(line.row)
        return rows

    @cached_property
    def plain_firsts(self) -> set[int]:
        return {line.row for line in self.plain} - self.seconds

    @cached_property
    def has_more_rows(self) -> bool:
        """Whether most people have more than one row."""
        named = [line for line in self.lines if line.label and line.row not in self.seconds]
        people = [line for line in named if line.row in self.plain_firsts or as_name(line.label) >= LIKELY]
        count = sum(line.row + 1 in self.seconds for line in people)
        return not self.clues.has_scores and count > max(1, len(people) / 2)

    def continues(self, line: ChartLine) -> bool:
        """Whether a row is a further row of the last person found."""
        if not (self.groups and line.row in self.seconds):
            return False
        if not (self.has_more_rows or (line.cells and all(map(self.clues.is_addition, self.texts[line.row])))):
            return False
        first, last = self.groups[0], self.groups[-1]
        has_room = last is first or len(last) < max(2, len(first))
        return last[-1].row == line.row - 1 and (bool(line.label) or has_room)

    def past_end(self, line: ChartLine) -> str:
        """Why a row below the last person is left out, or "" if it is a person's after all."""
        if self.is_totals(line):
            return _("totals")
        is_named = (self.is_known(line) or as_name(line.label) >= LIKELY) and not self.describes(line)
        if is_named and self.side_columns and all(self.table.cell(line.row, each) for each in self.side_columns):
            return ""
        is_new = line.label not in self.names and fold(line.label) not in self.codes
        if is_named and is_new and self.has_codes(line) and len(words(line.label)) <= 4:
            self.doubt(line, _("%(name)s stands apart from the people above, and is left out"))
        return _("a legend or a note")

    def among(self, line: ChartLine) -> str:
        """Why a row among the people is left out, or "" if it is a person's."""
        is_named = as_name(line.label) >= self.least_likeness or words(line.label) in self.stems
        if self.is_known(line) and line.label not in self.names:
            return ""
        if self.is_totals(line) or (is_figures(line) and not line.label and line.row > self.last_row):
            if is_named and line.label not in self.names and not counted(line.cells, by_day(self.plain)):
                self.doubt(line, _("%(name)s has only numbers, and is taken for totals"))
            return _("totals")
        if line.label:
            return self.labelled(line, is_named=is_named)
        is_nameless = self.has_some_shifts(line) and not self.describes(line)
        return "" if is_nameless and line.row <= self.last_row + 1 else _("a heading or a note")

    def labelled(self, line: ChartLine, *, is_named: bool) -> str:
        """Why a row that has a label and is not totals is left out, or "" if it is a person's."""
        if self.describes(line) or begins_with(line.label, vocabulary.NOTE):
            return _("a legend or a note")
        if not line.cells:
            return "" if self.is_someone_without_shifts(line, is_named=is_named) else _("a heading or a note")
        if self.has_codes(line) and (is_named or as_name(line.label) > 0.2):
            return ""
        if is_named:
            self.doubt(line, _("%(name)s is taken for a person, but has codes that no one else has"))
            return ""
        self.doubt(line, _("%(name)s is taken for a note, and not for a person"))
        return _("a heading or a note")

    def describes(self, line: ChartLine) -> bool:
        """Whether a row explains a code, as "D = Day" does, or "D" beside "Day"."""
        first, *others = self.table.texts(line.row)
        if self.is_known(line) or (len(line.cells) > max(3, len(self.texts[line.row])) and self.fits(line)):
            return False
        codes = [each for each in (first, *re.findall(r"\((\S+)\)", first)) if not is_figure(each)]
        is_code = any(fold(each) in self.codes or (as_code(each) == 1 and as_name(each) < LIKELY) for each in codes)
        is_worded = any(len(text) > 4 or sense_of(text) != Sense.UNKNOWN for text in (first, *others))
        return (is_code and is_worded) or any("=" in text[1:] or text == "=" for text in (first, *others[:2]))

    def is_someone_without_shifts(self, line: ChartLine, *, is_named: bool) -> bool:
        """Whether a label with no entries is a person's, and no heading. A close call adds a doubt."""
        if self.table.rows[line.row].count(line.label) > 2 or line.label in self.names:
            return False
        if len(self.table.texts(line.row)) > 1 and as_name(line.label) > 0.2:
            return True
        if not is_named:
            return False
        stands_out = line.label.isupper() and self.names and not any(name.isupper() for name in self.names)
        is_stranger = 2 * sum(map(self.is_known, self.plain)) > len(self.plain)
        if stands_out or is_stranger or self.side_columns:
            self.doubt(line, _("%(name)s is taken for a heading, and not for a person with no shifts"))
            return False
        if self.plain:
            self.doubt(line, _("%(name)s is taken for a person with no shifts, and not for a heading"))
        return True

    @cached_property
    def last_row(self) -> int:
        return self.plain[-1].row if self.plain else self.body.rows[-1]

    @cached_property
    def names(self) -> set[str]:
        return {line.label for line in self.plain}

    @cached_property
    def least_likeness(self) -> float:
        """The likeness from which a label is a name. It is lower where people go by initials or numbers."""
        return min(LIKELY, max(0.25, median_high([*map(as_name, self.names)] or [LIKELY])))

    @cached_property
    def stems(self) -> set[tuple[str, ...]]:
        return {words(name) for name in self.names} - {()}

    @cached_property
    def side_columns(self) -> list[int]:
        """The columns before the days that are filled in every row of `plain`, such as a number or a role."""
        before = (c for c in self.body.headings if c < min(self.body.dates) and c not in self.body.name_columns)
        return [column for column in before if self.plain and all(self.table.cell(it.row, column) for it in self.plain)]


def too_many_people(location: str) -> InputError:
    why = _("%(location)s: past the limit of %(most)s people")
    return InputError(why % {"location": location, "most": limits.PEOPLE})


def is_heading(line: ChartLine) -> bool:
    return not line.cells and begins_with(line.label, vocabulary.TEAM | vocabulary.ROLE)


def is_banner(text: str) -> bool:
    """Whether a text names a month, as those over the next block's days do."""
    return (len(text) > 2 or text[0].isdigit()) and sense_of(text) == Sense.UNKNOWN and bool(months_named(text))
