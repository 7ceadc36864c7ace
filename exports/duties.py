"""The list of duties, as a tab of the workbook and as CSV."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from exports.posts import DATE
from grid.duty_list import HEADINGS, DutyLine
from solver.io.workbook import HEAD, HEADER_ROW, LABEL, Tab, Value, width_for
from spreadsheets.spelling import csv_text


def values_of(line: DutyLine) -> list[Value]:
    in_words = {"kind": str(line.kind.label), "is_in_charge": _("Yes") if line.is_in_charge else ""}
    return [in_words.get(name, getattr(line, name)) for name in HEADINGS]


def write_duties(lines: Sequence[DutyLine], tab: Tab) -> None:
    heads, rows = list(map(str, HEADINGS.values())), list(map(values_of, lines))
    tab.put_row(HEADER_ROW, [(head, replace(HEAD, align="left")) for head in heads])
    for number, (when, *others) in enumerate(rows, HEADER_ROW + 1):
        tab.put_row(number, [(when, DATE), *((value, LABEL) for value in others)])
    tab.set_widths(width_for(map(str, column), 7) for column in zip(heads, *rows, strict=True))
    tab.sheet.freeze_panes, tab.sheet.print_title_rows = f"A{HEADER_ROW + 1}", f"{HEADER_ROW}:{HEADER_ROW}"


def duties_as_csv(lines: Sequence[DutyLine]) -> bytes:
    rows = (["" if value is None else value for value in values_of(line)] for line in lines)
    return csv_text([map(str, HEADINGS.values()), *rows], "\r\n").encode("utf-8-sig")
