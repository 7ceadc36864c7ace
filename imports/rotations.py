"""Tells a rotation's table from a roster, so that whoever gives one to the roster import is shown the way."""

from collections.abc import Sequence
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from solver import InputError
from spreadsheets import vocabulary
from spreadsheets.tables import Table
from wards.models import Ward
from wards.rotations.reading import TypedTable
from wards.rotations.words import is_called_a_team

SHORTEST_MONTH = 28
MOST_ROWS = 40
LONGEST_QUERY = 3_000
"""The web server refuses a much longer address."""


def refuse_a_rotation(ward: Ward, tables: Sequence[Table]) -> None:
    """Raises InputError if the file is one small table with a line for each team, shorter than any month."""
    if len(tables) != 1 or len(tables[0].rows) > MOST_ROWS or tables[0].width >= SHORTEST_MONTH:
        return
    text = "\n".join("\t".join(cells) for cells in tables[0].rows.values())
    if not (vocabulary.says(text, vocabulary.TEAM) or ward.teams):
        return
    rows = TypedTable(ward, text).rows
    if len(rows) < 2 or not all(row.name in ward.teams or is_called_a_team(row.name) for row in rows):
        return
    query = urlencode({"lines": text})
    address = reverse("rotation", args=[ward.pk]) + (f"?{query}" if len(query) < LONGEST_QUERY else "")
    why = _("This is a rotation of teams, and no roster. Enter it once, and every roster keeps to it:")
    raise InputError(format_html('{} <a href="{}">{}</a>', why, address, _("Enter a rotation")))
