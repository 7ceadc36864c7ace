import io
import json
import re
import resource
import sys
import zipfile
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from . import ods, xlsx
from .tab import MOST_COLUMNS, PastLimitError, Position, Room, TabExtras
from .values import as_clock_text, as_text

LONGEST = 1_000
"""How many characters of a cell are read."""


def rows_of(sheet: CalamineSheet, extras: TabExtras, room: Room) -> dict[int, list[str]]:
    """A tab's rows that are not empty, by their numbers from 0. A merged cell's value stands in each of its cells."""
    cells = sheet.to_python(False) if sheet.start else []
    rows = {n: list(map(as_text, row)) for n, row in enumerate(cells) if row.count("") < len(row)}
    room.check("rows", len(rows))
    if any(any(row[room.limits["columns"] :]) for row in rows.values()):
        raise PastLimitError("columns")
    for number, column in extras.clocks:
        if column < len(rows.get(number, ())):
            rows[number][column] = as_clock_text(cells[number][column])
    for (number, column), error in extras.errors.items():
        if column < MOST_COLUMNS:
            write(rows.setdefault(number, []), column, column + 1, error)
    for first, last in sheet.merged_cell_ranges or extras.merges:
        spread(first, last, rows, extras, room)
    for row in rows.values():
        room.take("cells", len(row))
        room.take("characters", sum(map(len, row)))
    return {number: [text[:LONGEST] for text in rows[number]] for number in sorted(rows)}


def spread(first: Position, last: Position, rows: dict[int, list[str]], extras: TabExtras, room: Room) -> None:
    """Copies the text and the fill of a merged range's first cell to its other cells."""
    (top, left), (bottom, right) = first, last
    text = rows[top][left] if left < len(rows.get(top, ())) else ""
    colour, end = extras.fills.get(top, {}).get(left), min(right, left + 400) + 1
    for number in range(top, min(bottom, top + 100) + 1) if text or colour else ():
        room.take("merged cells", max(1, end - left))
        if text:
            write(rows.setdefault(number, []), left, end, text)
        if colour:
            extras.fills.setdefault(number, {}).update(dict.fromkeys(range(left, end), colour))


def write(row: list[str], start: int, end: int, text: str) -> None:
    row += [""] * (end - len(row))
    row[start:end] = [text] * (end - start)


def parts_of(content: bytes) -> dict[str, bytes]:
    """The files in a zipped workbook, each read no further than the size that it claims."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in archive.infolist():
            with archive.open(part) as source:
                data = source.read(part.file_size)
            # An error such as #REF! is made text: the library would give an empty cell, which is a day off.
            if "sheets/" in part.filename:
                data = re.sub(rb' t="e"(?=[ >])', b' t="str"', data)
            elif part.filename == "content.xml":
                data = re.sub(rb'( office:string-value="")? calcext:value-type="error"', b"", data)
            parts[part.filename] = data
    return parts


def opened(content: bytes, room: Room) -> tuple[CalamineWorkbook, dict[str, TabExtras]]:
    if not content.startswith(b"PK"):
        from . import xls  # noqa: PLC0415 (slow to load)

        return CalamineWorkbook.from_filelike(io.BytesIO(content)), dict(xls.extras_of(content))
    parts, file = parts_of(content), io.BytesIO()
    if b":encryption-data" in parts.get("META-INF/manifest.xml", b""):  # its parts would be taken for damaged XML
        raise PasswordError
    extras = ods.extras_of(parts, Room(room.limits)) if "content.xml" in parts else dict(xlsx.extras_of(parts))
    with zipfile.ZipFile(file, "w") as archive:
        for name in list(parts):
            archive.writestr(name, parts.pop(name))
    file.seek(0)
    return CalamineWorkbook.from_filelike(file), extras


def tabs_of(content: bytes, room: Room) -> list[dict[str, Any]]:
    book, extras = opened(content, room)
    tabs = []
    room.check("tabs", len(book.sheets_metadata))
    for index, tab in enumerate(book.sheets_metadata):
        if tab.typ == SheetTypeEnum.WorkSheet:
            own = extras.get(tab.name, TabExtras())
            rows = rows_of(book.get_sheet_by_index(index), own, room)
            tabs.append(
                {
                    "name": tab.name,
                    "is_hidden": tab.visible != SheetVisibleEnum.Visible,
                    "rows": rows,
                    "fills": {row: own.fills[row] for row in own.fills.keys() & rows},
                    "comments": [[*position, text[:LONGEST]] for position, text in own.comments.items()],
                    "hidden_rows": sorted(own.hidden_rows & rows.keys()),
                    "hidden_columns": sorted(own.hidden_columns),
                }
            )
    return tabs


def main() -> None:
    limits = json.loads(sys.argv[1])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # Seconds of work, and not of the clock, so that a busy machine refuses nothing that an idle one reads.
    resource.setrlimit(resource.RLIMIT_CPU, (limits["seconds"], limits["seconds"] + 1))
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (limits["megabytes"] * 2**20,) * 2)
    answer: Any
    try:
        answer = tabs_of(sys.stdin.buffer.read(), Room(limits))
    except PastLimitError as error:
        answer = str(error)
    except PasswordError:
        answer = "locked"
    except MemoryError:
        answer = "megabytes"
    except BaseException as error:  # a panic in the library is no Exception
        answer = "cells" if "limit exceeded" in str(error) else "damaged"
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
