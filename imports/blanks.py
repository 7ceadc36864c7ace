"""Blank workbooks to fill in."""

import io
from collections.abc import Iterable, Sequence
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from core.dates import next_month
from imports import leave, staff
from imports.spans import DAY, Span
from wards.calendar.periods import coming_period
from wards.models import Ward

Row = Sequence[str | date]
HEADING = PatternFill("solid", fgColor="E3F1F2")


def blank_staff(ward: Ward) -> bytes:
    note = _(
        "Only the name is needed. A contract is in percent, unless you give hours a week. Put commas between groups."
    )
    columns = staff.columns()
    phone = get_column_letter(list(columns).index("phone") + 1)
    return workbook(note, [[column.label for column in columns.values()]], [], as_text=phone)


def blank_leave(ward: Ward) -> bytes:
    columns = leave.columns()
    note = _("Kinds of leave: %(kinds)s.") % {"kinds": ", ".join(kind.name for kind in ward.leave_kinds.all())}
    return workbook(note, [[columns[key].label for key in ("name", "first", "last", "kind", "note")]], [])


def blank_roster(ward: Ward) -> bytes:
    shifts = "".join(f"{shift.code} = {shift.name}, " for shift in ward.shifts.all()) if ward.pk else ""
    note = _("%(shifts)sLV = leave. An empty cell is a day off.") % {"shifts": shifts}
    return chart(ward, note, [_("Name"), _("Staff id")], [[]])


def blank_sheets(ward: Ward) -> bytes:
    states = [[shift.name] for shift in ward.shifts.filter(is_manual=False)] + [[_("Day off")]]
    note = _("From 0 (fine by me) to 5 (please not). An empty cell is 0.")
    return chart(ward, note, [_("Name"), _("Staff id"), _("Shift")], states)


def chart(ward: Ward, note: str, headings: list[str], each: list[list[str]]) -> bytes:
    """A blank chart with the rows in `each` for every nurse. It is for the coming period, or else for this month."""
    period = coming_period(ward) if ward.pk else None
    dates = period.dates if period else Span(ward.today.replace(day=1), next_month(ward.today) - DAY).dates
    header: list[Row] = [[*headings, *dates], [*[""] * len(headings), *(date_format(when, "D") for when in dates)]]
    rows = [[nurse.name, nurse.code, *rest] for nurse in (period.nurses if period else ()) for rest in each]
    return workbook(note, header, rows)


def workbook(note: str, header: Sequence[Row], rows: Iterable[Row], as_text: str = "") -> bytes:
    """`as_text` is the letter of a column in which a spreadsheet must keep a leading 0 or +."""
    book, file = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    if as_text:
        sheet.column_dimensions[as_text].number_format = "@"
    for number, row in enumerate([[note], [], *header, *rows], 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column, value or None)
            if isinstance(value, date):
                cell.number_format, cell.alignment = "d/m", Alignment("center")
            elif value:
                cell.data_type = "s"  # never a formula
            if 2 < number <= 2 + len(header):
                cell.font, cell.fill = Font(bold=True), HEADING
    for column, heading in enumerate(header[0], 1):
        sheet.column_dimensions[get_column_letter(column)].width = 6 if isinstance(heading, date) else 14
    sheet.column_dimensions["A"].width = 24
    sheet.freeze_panes = f"B{3 + len(header)}"
    book.save(file)
    return file.getvalue()
