"""What python-calamine does not tell of a tab. Rows and columns count from 0."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

NO_VALUE = "#NO VALUE!"
"""The text for a formula whose result was never saved. An empty cell would be a day off."""
WHITE = "FFFFFF"
MOST_ROWS, MOST_COLUMNS, MOST_FILLS = 20_000, 2_000, 400_000
"""Limits on reading fills and hidden rows. People colour and hide whole tabs, far past their last cell."""

Position = tuple[int, int]


class PastLimitError(Exception):
    """The workbook holds too much. Its argument is the name of the limit, such as "rows"."""


@dataclass
class Room:
    """Counts what a workbook holds against its limits, each by its name."""

    limits: Mapping[str, int]
    taken: Counter[str] = field(default_factory=Counter)

    def check(self, name: str, amount: int) -> None:
        if amount > self.limits[name]:
            raise PastLimitError(name)

    def take(self, name: str, amount: int) -> None:
        """Adds to an amount whose limit is on the sum over all tabs."""
        self.taken[name] += amount
        self.check(name, self.taken[name])


def is_clock_format(code: str) -> bool:
    """Whether an Excel number format shows a time and no date, as `hh:mm` does."""
    letters = re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", code).lower()
    return "h" in letters and not {"d", "y"} & set(letters)


@dataclass
class TabExtras:
    merges: list[tuple[Position, Position]] = field(default_factory=list)
    errors: dict[Position, str] = field(default_factory=dict)
    clocks: set[Position] = field(default_factory=set)
    """The cells whose format shows a time and no date."""
    fills: dict[int, dict[int, str]] = field(default_factory=dict)
    comments: dict[Position, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    filled: int = 0

    def fill(self, row: int, column: int, colour: str) -> None:
        if colour != WHITE and column < MOST_COLUMNS and self.filled < MOST_FILLS:
            self.fills.setdefault(row, {})[column] = colour
            self.filled += 1
