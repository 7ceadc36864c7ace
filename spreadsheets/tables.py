"""From a workbook, a CSV file or pasted cells to tables of text."""

import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import zipfile
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

from core import limits
from core.errors import InputError, quote
from core.language import gettext as _
from core.text import check_size, decode
from spreadsheets.sizes import SIZES, past_limit
from spreadsheets.spelling import clean, unescape

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SECONDS_TO_WAIT = 60
"""How long to wait for a workbook to be unpacked on a busy machine. Unpacking has its own limit, in CPU time."""

Position = tuple[int, int]
"""A row from 1, and a column from 0."""


@dataclass(frozen=True, eq=False)
class Markings:
    """What a file shows besides its texts, by the file's own rows and columns."""

    fills: Mapping[int, Mapping[int, str]] = field(default_factory=dict)
    """The cells' colours as RRGGBB, by row and column."""
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    broken: Mapping[Position, str] = field(default_factory=dict)
    """The cells that have several lines, with their line breaks."""
    comments: Mapping[Position, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Table:
    rows: Mapping[int, Sequence[str]]
    """The rows that are not empty, by their numbers in the spreadsheet."""
    name: str = ""
    is_hidden: bool = False
    markings: Markings = field(default_factory=Markings)
    original: "Table | None" = None
    """The file's own table, if this one is turned so that its rows are the file's columns."""

    @property
    def is_turned(self) -> bool:
        return self.original is not None

    @property
    def upright(self) -> "Table":
        return self.original or self

    @cached_property
    def numbers(self) -> list[int]:
        return list(self.rows)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    def around(self, row: int, above: int, below: int) -> list[int]:
        """The numbers of the nearest rows that are not empty: at most `above` before a row, and `below` after it."""
        first, after = bisect_left(self.numbers, row), bisect_right(self.numbers, row)
        return self.numbers[max(0, first - above) : first] + self.numbers[after : after + below]

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows.get(row, ())
        return cells[column] if column is not None and 0 <= column < len(cells) else ""

    def texts(self, row: int) -> list[str]:
        """A row's texts, without the empty ones. A merged cell counts once."""
        return [text for text, _same in groupby(self.rows.get(row, ())) if text]

    def in_file(self, row: int, column: int) -> Position:
        """Converts a position in this table to one in the file, or the other way round."""
        return (column + 1, row - 1) if self.original else (row, column)

    def fill(self, row: int, column: int) -> str:
        row, column = self.in_file(row, column)
        return self.markings.fills.get(row, {}).get(column, "")

    def comment(self, row: int, column: int) -> str:
        """A cell's comment, without the line with its author's name that Excel puts first."""
        text = self.markings.comments.get(self.in_file(row, column), "")
        return clean(re.sub(r"\A[^\n:]{1,40}:\r?\n", "", text))

    def lines(self, row: int, column: int) -> list[str]:
        text = self.markings.broken.get(self.in_file(row, column)) or self.cell(row, column)
        return list(filter(None, map(clean, text.splitlines())))

    def hides_row(self, row: int) -> bool:
        return row - 1 in self.markings.hidden_columns if self.original else row in self.markings.hidden_rows

    def hides_column(self, column: int) -> bool:
        return column + 1 in self.markings.hidden_rows if self.original else column in self.markings.hidden_columns

    def location(self, row: int | None = None, column: int | None = None) -> str:
        """Names a cell, a row, a column or the whole tab, as the file has it."""
        if self.original:
            row, column = None if column is None else column + 1, row - 1 if row else None
        if row and column is not None:
            location = _("cell %(cell)s") % {"cell": f"{letters(column)}{row}"}
        elif row:
            location = _("row %(row)s") % {"row": row}
        elif column is not None:
            location = _("column %(column)s") % {"column": letters(column)}
        else:
            return _("tab %(tab)s") % {"tab": quote(self.name)} if self.name else _("the file")
        if not self.name:
            return location
        return _("tab %(tab)s, %(location)s") % {"tab": quote(self.name), "location": location}

    @property
    def is_compact(self) -> bool:
        """Whether the table can be turned without making far more cells than it has."""
        return self.width * min(self.numbers[-1], limits.COLUMNS) <= 10 * sum(map(len, self.rows.values()))

    @cached_property
    def turned(self) -> "Table":
        height = min(self.numbers[-1], limits.COLUMNS)
        columns: dict[int, list[str]] = defaultdict(lambda: [""] * height)
        for number, row in self.rows.items():
            for column, text in enumerate(row if number <= height else ()):
                if text:
                    columns[column + 1][number - 1] = text
        return replace(self, rows=dict(sorted(columns.items())), original=self)


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


def load_tables(content: bytes, encoding: str = "") -> list[Table]:
    """Reads a file into a table for each tab that is not empty. Raises InputError."""
    check_size(len(content), limits.SPREADSHEET_BYTES)
    tables = unpacked(content) if is_workbook(content) else [table_of(records(decode(content, encoding)))]
    if not (tables := [table for table in tables if table.rows]):
        raise InputError(_("the file is empty"))
    if len({text for table in tables for row in table.rows.values() for text in row}) > limits.TEXTS:
        raise past_limit("texts")
    return tables


def table_of(rows: Iterable[tuple[int, Sequence[str]]]) -> Table:
    kept, broken, cells = {}, dict[Position, str](), 0
    for number, row in rows:
        if (whole := "".join(row)).strip():
            kept[number] = list(map(clean, row[: limits.COLUMNS]))
            cells += len(kept[number])
            if any(row[limits.COLUMNS :]):
                raise past_limit("columns")
            if len(kept) > limits.ROWS:
                raise past_limit("rows")
            if cells > limits.CELLS:
                raise past_limit("cells")
            if "\n" in whole:
                broken |= {(number, column): text for column, text in enumerate(row) if "\n" in text}
    return Table({number: row for number, row in kept.items() if any(row)}, markings=Markings(broken=broken))


def tab_of(tab: Mapping[str, Any]) -> Table:
    table = table_of((int(number) + 1, row) for number, row in tab["rows"].items())
    markings = replace(
        table.markings,
        fills={int(row) + 1: {int(at): fill for at, fill in own.items()} for row, own in tab["fills"].items()},
        comments={(row + 1, column): text for row, column, text in tab["comments"]},
        hidden_rows={row + 1 for row in tab["hidden_rows"]},
        hidden_columns=set(tab["hidden_columns"]),
    )
    return Table(table.rows, clean(tab["name"]), tab["is_hidden"], markings)


def unpacked(content: bytes) -> list[Table]:
    damaged = _("this is not a workbook, or it is damaged; open it in a spreadsheet and save it again")
    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist() if content.startswith(ZIP) else []
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError(damaged) from None
    if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        why = _("unpacked, the workbook is past the limit of %(size)s MB")
        raise InputError(why % {"size": limits.UNPACKED_BYTES // 2**20})
    command = [sys.executable, "-P", "-m", "unpacking", json.dumps(SIZES)]
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": paths}
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS_TO_WAIT, env=environment)
    except subprocess.TimeoutExpired:
        raise past_limit("seconds") from None
    if done.returncode:  # the library ends its process when it is refused memory
        raise past_limit("seconds" if done.returncode == -signal.SIGXCPU else "megabytes")
    tabs = json.loads(done.stdout)
    if tabs == "locked":
        raise InputError(_("the workbook has a password; save a copy without one"))
    if tabs == "damaged":
        raise InputError(damaged)
    if isinstance(tabs, str):
        raise past_limit(tabs)
    return list(map(tab_of, tabs))


def records(text: str) -> Iterator[tuple[int, list[str]]]:
    if told := re.match(r'"?sep=(.)"?[\r\n]{1,2}', text):  # Excel's way to name the separator
        separator, text = told[1], text[told.end() :]
    else:
        separator = separator_of(text)
    if separator in '"\r\n':
        raise InputError(_("row 1: %(text)s cannot separate cells") % {"text": quote(separator)})
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")
    line = 0
    try:
        for number, row in enumerate(reader, 1):
            if reader.line_num > line + 1 and any(swallows_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            line = reader.line_num
            if row:
                yield number, [unescape(cell) if "'" in cell else cell for cell in row]
    except csv.Error as error:
        if "field limit" in str(error) and '"' not in text:
            raise InputError(_("line %(line)s: a cell is too long to be read") % {"line": line + 1}) from None
        raise InputError(_("line %(line)s: a quotation mark is opened and not closed") % {"line": line + 1}) from None


def swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell's later lines look like rows, which shows that a quotation mark was left open."""
    later = cell.splitlines()[1:]
    return bool(later) and (
        (cell.endswith("\n") and cell.count("\n") > 1)
        or all(len(re.findall(re.escape(separator) + r"(?! )", line)) >= max(1, width - 1) for line in later)
    )


def separator_of(text: str) -> str:
    """The separator that most lines have. A comma comes last, because it also stands in names and numbers."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:100_000]).splitlines() if line.strip()]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    return next((mark for mark, count in counts.items() if count and 2 * count > max(counts.values())), ",")


def pasted(text: str) -> bytes:
    """Pasted cells as a file. A single column gets a `sep=` line, or "Sari, S.Kep" would be split at its comma."""
    return (text if re.search(r"[\t;]|,\S", text) else f"sep=\t\n{text}").encode("utf-8-sig", "replace")
