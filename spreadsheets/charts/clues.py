"""What is known before a file is read, and what a reading is unsure of."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from core.errors import quote
from core.language import gettext as _

WEEK = 7
FEWEST_DAYS = 5
MOST_CHARTS = 60
ROWS_BELOW = 40
"""How many rows under a row of days are looked at to judge its columns."""

Known = Callable[[str], object]
"""Tells whether a text names someone of the ward."""


class Shape(StrEnum):
    PEOPLE = "people"
    """A row for each person, and codes in the cells."""
    BY_SHIFT = "duties"
    """A row for each shift, and names in the cells. The value is stored, in kept layouts."""
    ROLLING = "rolling"
    """A row for each week of a rota that people step through."""


class Colours(StrEnum):
    """In which cells a fill is a code."""

    NONE = "none"
    EMPTY = "empty"
    ALL = "all"


@dataclass(frozen=True)
class Layout:
    """What the user has said of a tab. Where the days run down, its rows are the file's columns."""

    tab: str | None = None
    """The name of the tab, or None for every tab."""
    is_turned: bool | None = None
    shape: Shape | None = None
    dates_row: int | None = None
    """The row of the dates, or 0 if the user says that there is none."""
    names_column: int | None = None
    first_day: date | None = None
    colours: Colours | None = None
    left_out: frozenset[int] = frozenset()
    kept: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Clues:
    near: date
    """A date near the roster's, which decides any month or year that the file leaves open."""
    is_known: Known = lambda _text: False
    month: date | None = None
    """The month to assume in a file that names none."""
    fewest_days: int = FEWEST_DAYS
    most_charts: int = MOST_CHARTS
    has_scores: bool = False
    """Whether the file holds wishes. A person's several rows are then not merged into one."""
    layout: Layout = Layout()
    is_addition: Known = lambda _text: False
    """Whether a text adds to a day's shift, as on-call or a post does, and so may stand in a row below it."""


class Doubt(NamedTuple):
    location: str
    reason: str
    is_grave: bool = False
    """Whether the reading is likely to be wrong, so that the user must confirm having checked it."""

    def __str__(self) -> str:
        return f"{self.location}: {self.reason}"


def hidden_row(location: str, label: str) -> Doubt:
    return Doubt(location, _("%(name)s is hidden in the file, and is left out") % {"name": quote(label)})
