"""What python-calamine does not tell of a workbook in Excel's binary format."""

import io
from collections.abc import Iterator

import xlrd

from .tab import TabExtras, is_clock_format

SOLID = 1


def extras_of(content: bytes) -> Iterator[tuple[str, TabExtras]]:
    options = {"formatting_info": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)
    colours = [
        style.background.fill_pattern == SOLID and book.colour_map.get(style.background.pattern_colour_index)
        for style in book.xf_list
    ]
    clocks = {key for key, own in book.format_map.items() if is_clock_format(own.format_str or "")}
    for sheet in book.sheets():
        extras = TabExtras()
        extras.hidden_rows = {row for row, looks in sheet.rowinfo_map.items() if looks.hidden}
        extras.hidden_columns = {column for column, looks in sheet.colinfo_map.items() if looks.hidden}
        extras.comments = {position: note.text for position, note in sheet.cell_note_map.items()}
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    extras.errors[row, column] = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                style = sheet.cell_xf_index(row, column)
                if book.xf_list[style].format_key in clocks:
                    extras.clocks.add((row, column))
                if colour := colours[style]:
                    extras.fill(row, column, bytes(colour).hex().upper())
        yield sheet.name, extras
