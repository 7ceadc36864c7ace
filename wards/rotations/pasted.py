"""Takes a typed or pasted table apart: into headings, names and cells."""

import re
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, zip_longest

from spreadsheets import vocabulary
from spreadsheets.charts.blocks.weeks import weekdays_in
from spreadsheets.charts.likeness import begins_with
from spreadsheets.charts.shapes.rolling import week_key
from spreadsheets.dates import readings
from spreadsheets.spelling import bare, clean
from wards.rotations.words import CellWords, NameWords

AFTER_A_NAME = re.compile(r"(?<!\d):|:(?!\d\d)")
"""A colon, other than that of a time of day."""
MOST_WORDS = 8
"""The most words in the name of a person or a shift."""
FEWEST_HEADINGS = 2
LONGEST_CODE = 2
"""The length up to which an unknown word is taken for a shift, and not for a part of a name."""


@dataclass
class Row:
    name: str
    cells: list[str]
    is_week: bool = False
    """Whether the row begins with the number of a week."""


@dataclass
class Pasted:
    rows: list[Row] = field(default_factory=list)
    first_weekday: int | None = None
    """The weekday of the first column, if the headings name it."""
    left_out: list[str] = field(default_factory=list)


def texts_in(text: str) -> set[str]:
    return set(re.split(r"[\s,;|:/]+", text))


class Splitter:
    """Reads a table's rows, using what the ward's shifts and names are."""

    def __init__(self, cells: CellWords, names: NameWords) -> None:
        self.cells, self.names = cells, names
        self.columns: range | None = None
        """The columns that have a day over them, in a table with tabs."""
        self.parts = cache(self.split)
        self.has_names = False

    def read(self, text: str) -> Pasted:
        found = Pasted()
        lines = self.upright([line for line in text.splitlines() if re.search(r"[^\s,;|]", line)])
        bodies = [self.parts(line) for line in lines if not (self.is_heading(line) or self.is_remark(line))]
        self.has_names = any(self.begins_with_name(parts, is_alone=len(bodies) == 1) for parts in bodies)
        for line in lines:
            if self.is_heading(line):
                self.take_heading(line, found)
            elif self.is_remark(line):
                found.left_out.append(clean(line))
            else:
                found.rows.append(self.row(line))
        return found

    def upright(self, lines: list[str]) -> list[str]:
        """The lines, turned if the teams stand across the top and the days go down."""
        table = [line.split("\t") for line in lines]
        top = [text for text in map(clean, table[0][1:]) if text] if table else []
        if len(top) < FEWEST_HEADINGS or not all(map(self.names.find, top)):
            return lines
        if all(text.isdigit() or self.cells.is_cell(text) for text in top):
            return lines
        return ["\t".join(column) for column in zip_longest(*table, fillvalue="") if any(map(clean, column))]

    def split(self, line: str) -> list[str]:
        """A line's texts. Only between tabs or commas can one be empty."""
        if "\t" in line and len(parts := list(map(clean, line.split("\t")))) > 2:
            return parts
        *name, rest = AFTER_A_NAME.split(line.replace("\t", ":"))
        head = [clean(":".join(name))] if name else []
        if len(parts := list(map(clean, re.split("[,;|]", rest.strip().strip("|").rstrip(",;"))))) > 3:
            return [*head, *parts]
        return [*head, *self.joined(list(map(clean, re.findall(r"[^\s,;|]+", re.sub(r"(?<=\w) / (?=\w)", "/", rest)))))]

    def joined(self, words: list[str]) -> list[str]:
        """The words, with those of one name, such as "Long day" or "Team 2", put together."""
        found, at = list[str](), 0
        while at < len(words):
            are_codes = all(len(word) <= LONGEST_CODE and self.cells.is_cell(word) for word in words[at : at + 2])
            sizes = () if are_codes else range(min(MOST_WORDS, len(words) - at), 1, -1)  # "L D" is not "LD"
            size = next((size for size in sizes if self.is_one_text(words[at : at + size], len(found) < 2)), 1)
            found.append(" ".join(words[at : at + size]))
            at += size
        return found

    def is_one_text(self, words: list[str], may_be_name: bool) -> bool:
        text, first = " ".join(words), words[0]
        if len(words) == 2 and not self.cells.is_cell(first):
            is_numbered = words[1].rstrip(".").isdigit() and first.isalpha()
            is_lettered = len(words[1]) == 1 and bare(first) in vocabulary.TEAM | vocabulary.WEEK
            if is_numbered or is_lettered or bare(text) in vocabulary.OFF_WORDS:
                return True
        if not all(any(map(str.isalnum, word)) for word in words):  # names are compared without their signs
            return False
        return self.cells.is_own_name(text) or (may_be_name and bool(self.names.find(text)))

    def is_heading(self, line: str) -> bool:
        return self.day_columns(self.parts(line)) is not None

    def day_columns(self, parts: list[str]) -> range | None:
        """The columns of a heading that name days, by weekday, number or date. None if the row is no heading."""
        if all(map(self.cells.is_cell, parts[1:])):
            return None
        if weekdays := weekdays_in(parts):
            return range(weekdays[0][0], weekdays[0][-1] + 1)
        numbered = [at for at, text in enumerate(parts) if re.search(r"\d", text) and not self.cells.is_cell(text)]
        if len(numbered) < max(FEWEST_HEADINGS, len(list(filter(None, parts))) / 2):
            return None
        numbers = [int(re.findall(r"\d{1,9}", parts[at])[0]) for at in numbered]
        counts_up = all(later in (number + 1, 1) for number, later in pairwise(numbers))
        are_dates = all(readings(parts[at]) and not parts[at].isdigit() for at in numbered)
        return range(numbered[0], numbered[-1] + 1) if counts_up or are_dates else None

    def take_heading(self, line: str, found: Pasted) -> None:
        parts = self.parts(line)
        if "\t" in line and (columns := self.day_columns(parts)) and columns.start:
            self.columns = max(columns, self.columns or columns, key=len)
        if not found.rows and (weekdays := weekdays_in(parts)) and len(weekdays[1]) == 1:
            found.first_weekday = min(weekdays[1])

    def is_remark(self, line: str) -> bool:
        """Whether a line is a title, a total or a key to the codes."""
        parts = list(filter(None, self.parts(line)))
        if not parts or self.names.find(parts[0]) or ("\t" in line and (is_week(parts[0]) or is_serial(parts[0]))):
            return not parts
        if begins_with(parts[0], vocabulary.TOTAL | vocabulary.NOTE) or "=" in line:
            return True
        is_row = any(self.cells.is_cell(text) or self.letters(text) for text in parts)
        return not is_row and (len(parts) == 1 or all(len(text) > LONGEST_CODE or text.isdigit() for text in parts))

    def begins_with_name(self, parts: list[str], *, is_alone: bool) -> bool:
        first = parts[0]
        if not first or self.cells.is_cell(first) or self.letters(first):
            return False
        return bool(self.names.find(first)) or len(first) > LONGEST_CODE or not (is_alone or first in parts[1:])

    def row(self, line: str) -> Row:
        parts = self.parts(line)
        if self.columns and "\t" in line:
            parts = parts + [""] * (self.columns.stop - len(parts))  # the blanks at a row's end may be lost
            labels, cells = parts[: self.columns.start], parts[self.columns.start :]
            if not any(text and self.cells.is_cell(text) for text in parts[self.columns.stop :]):
                cells = cells[: len(self.columns)]  # without a column of totals
        else:
            size = self.count_labels(parts, is_marked=bool(AFTER_A_NAME.search(line)))
            labels, cells = parts[:size], parts[size:]
        return self.labelled(list(filter(None, labels)), [text for cell in cells for text in self.spread(cell, cells)])

    def count_labels(self, parts: list[str], *, is_marked: bool) -> int:
        """How many of a row's texts stand before its cells: a serial number, a name, a week."""
        first, second = (*parts, "")[:2]
        if is_serial(first) and not self.cells.is_cell(first):
            is_name = self.names.find(second) or (len(second) > LONGEST_CODE and not self.letters(second))
            return 2 if is_name and not self.cells.is_cell(second) else 1
        if is_week(first):
            return 1
        if is_marked or (self.has_names and (not first or self.names.find(first))):
            return 2 if is_week(second) else 1
        if not self.has_names or self.cells.is_cell(first):
            return 0
        return next((at for at, text in enumerate(parts) if at and self.may_be_cell(text)), 1)

    def may_be_cell(self, text: str) -> bool:
        return len(text) <= LONGEST_CODE or self.cells.is_cell(text) or bool(self.letters(text))

    def labelled(self, labels: list[str], cells: list[str]) -> Row:
        weeks = [text for text in labels if is_week(text)]
        names = [text for text in labels if text not in weeks]
        known = [text for text in names if self.names.find(text)]
        worded = [text for text in known or names if not is_serial(text)]
        name = (worded or known)[0] if known else " ".join(worded or names)
        return Row(name, cells, bool(weeks))

    def spread(self, cell: str, row: list[str]) -> list[str]:
        """The cells in a text: several if it is a whole line, such as "P P S S" or "PPSS"."""
        if " " in cell and not self.cells.is_own_name(cell) and len(words := self.joined(cell.split())) > 2:
            return words if all(map(self.cells.is_cell, words)) else [cell]
        return (len(row) == 1 and self.letters(cell)) or [cell]

    def letters(self, text: str) -> list[str]:
        """The cells of a line that is written without spaces, if that is what the text is."""
        is_line = len(text) > 2 and not self.cells.is_cell(text) and all(map(self.cells.is_cell, text))
        return list(text) if is_line and " " not in text and not self.names.find(text) else []


def is_serial(text: str) -> bool:
    return bool(re.fullmatch(r"\d{1,3}\.?", text))


def is_week(text: str) -> bool:
    return bool(week_key(text)) and vocabulary.says(text, vocabulary.WEEK)
