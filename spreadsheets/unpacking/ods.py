"""What python-calamine does not tell of an OpenDocument spreadsheet."""

import io
import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse

from .tab import MOST_COLUMNS, MOST_ROWS, NO_VALUE, Room, TabExtras

TABLE, STYLE, OFFICE, FORMAT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "style", "office", "xsl-fo-compatible")
)
MOST_REPEATS = 400
"""The most repeats of a cell's fill. One that is repeated more often runs to the tab's edge, and marks no day."""


def extras_of(parts: Mapping[str, bytes], room: Room) -> dict[str, TabExtras]:
    """Each tab's extras, by its name. It also checks the limits, as calamine reports too many repeats as damage."""
    tabs, colours = defaultdict[str, TabExtras](TabExtras), dict[str, str]()
    for style in fromstring(parts.get("styles.xml", b"<none/>")).iter(f"{STYLE}style"):
        note_colour(style, colours)
    cursor = Cursor(TabExtras())
    for event, part in iterparse(io.BytesIO(parts["content.xml"]), ("start", "end")):
        tag = part.tag.removeprefix(TABLE)
        if event == "start":
            if tag == "table":
                cursor = Cursor(tabs[part.get(f"{TABLE}name", "")])
        elif tag == f"{STYLE}style":
            note_colour(part, colours)
        elif tag == "table-column":
            cursor.pass_column(part)
        elif tag == "table-row":
            cursor.pass_row(part, room)
            part.clear()
        elif tag in ("table-cell", "covered-table-cell"):
            cursor.pass_cell(part, colours)
    return tabs


class Cursor:
    """A position in a tab, which notes the tab's extras as it passes each element."""

    def __init__(self, tab: TabExtras) -> None:
        self.tab, self.column_styles, self.row_fills = tab, list[str](), dict[int, str]()
        self.row = self.column = self.row_cells = 0

    def pass_column(self, part: Element) -> None:
        first = len(self.column_styles)
        times = min(repeats(part, "columns"), MOST_COLUMNS - first)
        self.column_styles += [part.get(f"{TABLE}default-cell-style-name", "")] * times
        if is_hidden(part):
            self.tab.hidden_columns.update(range(first, first + times))

    def pass_row(self, part: Element, room: Room) -> None:
        times = repeats(part, "rows")
        if self.row_cells:
            room.check("rows", times)
            room.take("cells", times * self.row_cells)
            rows = range(self.row, min(self.row + times, MOST_ROWS))
            if is_hidden(part):
                self.tab.hidden_rows.update(rows)
            for row, (column, colour) in product(rows, self.row_fills.items()):
                self.tab.fill(row, column, colour)
        self.row += times
        self.column, self.row_cells, self.row_fills = 0, 0, {}

    def pass_cell(self, part: Element, colours: Mapping[str, str]) -> None:
        row, column, times = self.row, self.column, repeats(part, "columns")
        down, across = (int(part.get(f"{TABLE}number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            self.tab.merges.append(((row, column), (row + down, column + across)))
        if (comment := part.find(f"{OFFICE}annotation")) is not None:
            self.tab.comments[row, column] = "\n".join("".join(line.itertext()) for line in comment.iterfind("{*}p"))
        if len(part):
            self.row_cells += times
        elif part.get(f"{TABLE}formula") and not part.get(f"{OFFICE}value-type"):
            self.tab.errors[row, column] = NO_VALUE
        if colours and times < MOST_REPEATS:
            own = part.get(f"{TABLE}style-name")
            for index in range(column, min(column + times, MOST_COLUMNS)):
                if colour := colours.get(own or "".join(self.column_styles[index : index + 1])):
                    self.row_fills[index] = colour
        self.column += times


def repeats(part: Element, way: str) -> int:
    return int(part.get(f"{TABLE}number-{way}-repeated", 1))


def is_hidden(part: Element) -> bool:
    return part.get(f"{TABLE}visibility", "visible") != "visible"


def note_colour(style: Element, colours: dict[str, str]) -> None:
    looks = style.find(f"{STYLE}table-cell-properties")
    own = "" if looks is None else looks.get(f"{FORMAT}background-color", "")
    colour = own.lstrip("#").upper() or colours.get(style.get(f"{STYLE}parent-style-name", ""), "")
    if re.fullmatch("[0-9A-F]{6}", colour):
        colours[style.get(f"{STYLE}name", "")] = colour
