from typing import NamedTuple

from django import template
from django.http import HttpRequest

from grid.layout import Grid
from grid.sections import GroupBy, Section, choices_of, remembered, sections_of

TOTALS = 4

register = template.Library()


class Grouped(NamedTuple):
    sections: list[Section]
    choices: list[GroupBy]
    by: GroupBy
    columns: int
    """How many columns a heading spans."""


@register.simple_tag
def grouped(grid: Grid, request: HttpRequest) -> Grouped:
    """A grid's rows, grouped as this browser last chose. A preview, which has no ward, keeps its own order."""
    by, columns = remembered(request), 1 + len(grid.days) + (TOTALS + len(grid.owed_kinds) if grid.score else 0)
    if not grid.ward:
        return Grouped([Section("", list(grid.rows()))], [], by, columns)
    return Grouped(sections_of(grid.rows(), grid.case, grid.ward, by), choices_of(grid.ward), by, columns)
