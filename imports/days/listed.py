"""Reading back the list of duties that a workbook of this product has beside its grid."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from core.errors import quote
from grid.duty_list import HEADINGS, DutyKind
from solver import InputError
from spreadsheets.dates import AmbiguousDates, dates_of
from spreadsheets.pieces import Piece, WrittenTimes, clocks_in
from spreadsheets.spelling import bare, number, times_in
from spreadsheets.tables import Table
from wards.models import Leave

T = TypeVar("T")

NEEDED = {"date", "staff", "kind", "code", "start", "end", "away", "post"}
TOP_ROWS = 20
LEAVE_CODE = "LV"
"""The list never gives the kind of a leave, so it is asked about under the grid's own sign."""


@dataclass(frozen=True)
class ListedDuty:
    location: str
    date: date
    name: str
    staff: str
    kind: str
    code: str
    times: WrittenTimes
    break_minutes: int | None
    away: tuple[Piece, ...]
    is_in_charge: bool
    post: str
    hours: float | None

    @property
    def is_extra(self) -> bool:
        return self.kind in (DutyKind.SECOND, DutyKind.CALL_OUT)


def without_duty_lists(tables: Sequence[Table]) -> tuple[list[Table], list[ListedDuty]]:
    """The tabs that are no list of duties, and the duties of those that are. Raises InputError."""
    if len(tables) == 1:
        return list(tables), []
    headings, others, listed = in_any_language(HEADINGS), [], list[ListedDuty]()
    for table in tables:
        for row in table.numbers[:TOP_ROWS]:
            columns = {headings.get(bare(text), ""): column for column, text in enumerate(table.rows[row])}
            if columns.keys() >= NEEDED:
                listed += duties_in(table, row, columns)
                break
        else:
            others.append(table)
    return (others, listed) if others else (list(tables), [])


def in_any_language(labels: Mapping[T, Any]) -> dict[str, T]:
    """Each key, by its bare label in each of the site's languages."""
    found: dict[str, T] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found |= {bare(str(label)): key for key, label in labels.items()}
    return found


def duties_in(table: Table, top: int, columns: Mapping[str, int]) -> Iterator[ListedDuty]:
    kinds = in_any_language({kind: kind.label for kind in DutyKind})
    halves = in_any_language({half.value: half.label for half in (Leave.Part.FIRST, Leave.Part.SECOND)})
    rows = [row for row in table.numbers if row > top and table.cell(row, columns["kind"])]
    places = {row: table.location(row, columns["date"]) for row in rows}
    try:
        dates = dates_of({places[row]: table.cell(row, columns["date"]) for row in rows})
    except AmbiguousDates:
        why = _("%(location)s: the dates can be read in two ways. Write them as 2027-01-31.")
        raise InputError(why % {"location": table.location()}) from None

    def unreadable(row: int, name: str) -> InputError:
        facts = {"location": table.location(row, columns[name]), "text": quote(table.cell(row, columns[name]))}
        return InputError(_("%(location)s: %(text)s cannot be read in this column.") % facts)

    for row in rows:
        own = {name: table.cell(row, columns.get(name)) for name in HEADINGS}
        if not (kind := kinds.get(bare(own["kind"]))):
            raise unreadable(row, "kind")
        if kind in (DutyKind.OWED, DutyKind.NOTE):  # the grid has these, as a code and as a comment
            continue
        for name in ("start", "end"):
            if not clocks_in(own[name]):
                raise unreadable(row, name)
        away = [leave_in(text, halves) for text in own["away"].split(",") if text.strip()]
        if None in away:
            raise unreadable(row, "away")
        unpaid = number(own["break_minutes"])
        if own["break_minutes"] and (unpaid is None or unpaid < 0):
            raise unreadable(row, "break_minutes")
        yield ListedDuty(
            table.location(row),
            dates[places[row]],
            own["name"],
            own["staff"],
            kind,
            own["code"],
            WrittenTimes(clocks_in(own["start"])[0], clocks_in(own["end"])[0]),
            None if unpaid is None else round(unpaid),
            tuple(filter(None, away)),
            is_in_charge=bool(own["is_in_charge"]),
            post=own["post"],
            hours=number(own["hours"]),
        )


def leave_in(text: str, halves: Mapping[str, str]) -> Piece | None:
    if half := halves.get(bare(text)):
        return Piece(LEAVE_CODE, is_half=True, half=half)
    return Piece(LEAVE_CODE, WrittenTimes(*times)) if (times := times_in(text)) else None
