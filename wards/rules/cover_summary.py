"""The usual cover as one table to read: a row for each shift, and under it a row for each kind of day that differs."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from wards.models import Rule, Shift
from wards.rules.cover import ANYONE, DAYS, IN_CHARGE, USUAL, CoverTable, Numbers, TableCell, day_names
from wards.rules.vocabulary import group_name


class CoverRow(NamedTuple):
    shift: Shift
    days: str
    """The kind of day, in words. It is empty for the usual days."""
    cells: list[tuple[Rule | None, str]]


class CoverSummary(NamedTuple):
    headings: list[str]
    rows: list[CoverRow]


def summary_of(table: CoverTable) -> CoverSummary:
    used = {entry.column for entry in table.rules}
    roles = {role: group_name(role) for role in table.ward.staff_roles if role in used}
    headings = roles | {ANYONE: _("In all") if roles else _("People"), IN_CHARGE: _("Someone in charge")}
    columns, names, rows = [column for column in headings if column in used], day_names() | {USUAL: ""}, []
    for code, shift in table.shifts.items():
        for days in DAYS:
            entries = [TableCell(code, column, days) for column in columns]
            cells = [(table.rules.get(entry), in_words(entry, table.numbers(entry))) for entry in entries]
            if cells and (days == USUAL or any(words for _rule, words in cells)):
                rows.append(CoverRow(shift, names[days], cells))
    return CoverSummary([headings[column] for column in columns], rows)


def in_words(entry: TableCell, numbers: Numbers) -> str:
    least, most = numbers
    if numbers == Numbers():
        return ""
    if entry.column == IN_CHARGE and numbers == Numbers(1):
        return _("Yes")
    if most is None:
        return _("%(least)s or more") % {"least": least}
    if least == most:
        return str(most)
    return (
        _("%(least)s to %(most)s") % {"least": least, "most": most} if least else _("up to %(most)s") % {"most": most}
    )
