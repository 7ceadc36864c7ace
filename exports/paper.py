"""The content of each A4 landscape page. The browser's printout and the PDF are both drawn from it."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.dates import day_name, span
from solver.problem.calendar import WEEKDAYS

ROOMY_DAYS, MOST_DAYS = 31, 42
"""How many days a page holds at their full width, and how many beside a narrower column of names."""
TABLE_WIDTH, NAME_WIDTH, TOTAL_WIDTH, COUNT_WIDTH, NARROWEST_DAY = 281, 47, 9, 5, 5
NARROW_NAME_WIDTH, TIGHTEST_DAY = 35, 4.7
"""In millimetres."""
ROOMY_LINES, KEYS_A_LINE = 23, 4
HOLIDAY_MARK = "•"
FITTING_LETTERS = 3

T = TypeVar("T")


@dataclass(frozen=True)
class PaperDay:
    date: date
    is_weekend: bool
    holiday: str | None
    footnote: str = ""

    @property
    def weekday(self) -> str:
        return date_format(self.date, "D")

    @property
    def month(self) -> str:
        return date_format(self.date, "M")

    @property
    def number(self) -> str:
        return str(self.date.day) if self.holiday is None else f"{self.date.day}{HOLIDAY_MARK}"

    @property
    def is_shaded(self) -> bool:
        return self.is_weekend or self.holiday is not None


@dataclass(frozen=True)
class PaperMark:
    text: str = ""
    look: str = ""
    """How the mark is drawn: "shift", "night", "short", "after-night", or empty for plain."""
    is_shaded: bool = False
    colour: str = ""
    """The grid's name for the shift's colour, or empty on a paper in black and white."""
    footnote: str = ""
    """The number of the cell's footnote, if it has one."""
    wanted: str = ""
    """The grid's mark for a wanted day, kept or lost. It is drawn as a heart in the corner, full or hollow."""

    @property
    def lines(self) -> list[str]:
        """The text as a cell has it. Two codes that would be cramped side by side stand one above the other."""
        first, plus, second = self.text.partition("+")
        is_cramped = len(self.text) > FITTING_LETTERS and first and second
        return [first, plus + second] if is_cramped else [self.text]

    @property
    def classes(self) -> str:
        """How the browser's printout draws it."""
        colour, shade = self.colour and f"in-{self.colour}", "shaded" if self.is_shaded else ""
        return " ".join(filter(None, [self.look, colour, shade, self.wanted]))


@dataclass(frozen=True)
class PaperLine:
    name: str
    marks: Sequence[PaperMark]
    totals: Sequence[str] = ()
    tag: str = ""
    """Small text beside the name, such as a staff id where two names look alike, or a shift's times."""
    role: str = ""
    """Small text at the end of the name's column. It is cut short before the name is."""
    is_heading: bool = False
    """Whether the line is the heading of the people below it, and so has no marks."""
    begins_side: bool = False
    """Whether the heading is the first of the day staff's or the night staff's, where a new page best begins."""
    staff: str = ""
    counts: Sequence[int] = ()
    """How often the person works each of the page's `counted` shifts."""


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    mark: PaperMark
    meaning: str


@dataclass(frozen=True)
class Page:
    days: Sequence[PaperDay]
    lines: Sequence[PaperLine]
    legend: Sequence[Key]
    cover: Sequence[PaperLine] = ()
    counted: Sequence[PaperMark] = ()
    """The shifts that have a column for each person's count."""
    is_only_counts: bool = False
    """Whether the table leaves the days out, because the counts had no room beside them."""
    footnotes: Sequence[str] = ()

    @property
    def shown_days(self) -> Sequence[PaperDay]:
        return () if self.is_only_counts else self.days

    @property
    def new_months(self) -> list[int]:
        """The indexes of the days, after the page's first, on which a month begins. Its name replaces the weekday."""
        return [index for index, day in enumerate(self.shown_days) if index and day.date.day == 1]

    @property
    def is_long(self) -> bool:
        """Whether the page has more days than a month, which take their room from the names."""
        return len(self.shown_days) > ROOMY_DAYS

    @property
    def columns(self) -> int:
        """How many columns stand before the totals, with that of the names."""
        return 1 + len(self.shown_days) + len(self.counted)

    @property
    def has_table(self) -> bool:
        """Whether the page has a table. A page without one lists the notes that the page before had no room for."""
        return bool(self.lines or self.cover)

    @property
    def dates(self) -> str:
        return span(self.days[0].date, self.days[-1].date)

    @property
    def is_full(self) -> bool:
        """Whether the page has so many lines that their height must shrink to fit."""
        return len(self.lines) + len(self.cover) + len(self.legend) // KEYS_A_LINE + len(self.footnotes) > ROOMY_LINES


@dataclass(frozen=True)
class Paper:
    title: str
    stamp: str
    facts: Sequence[str]
    """The lines at the foot of each page, such as when the roster was published."""
    corner: str
    """The heading of the first column."""
    pages: Sequence[Page]
    signers: Sequence[str]
    totals: Sequence[str] = ()
    instructions: Sequence[str] = ()
    """How to fill the paper in, if it is a form. A form has a line for the name, and boxes tall enough to write in."""


def days_of(dates: Sequence[date], weekend: Collection[str], holidays: Mapping[date, str]) -> list[PaperDay]:
    return [PaperDay(when, WEEKDAYS[when.weekday()] in weekend, holidays.get(when)) for when in dates]


def stretches(days: int, most: int = ROOMY_DAYS) -> list[slice]:
    """The days of each page. Up to `most` stay whole, and more are cut evenly, into at most four weeks a page."""
    weeks = math.ceil(days / 7)
    size = days if days <= most else 7 * math.ceil(weeks / math.ceil(weeks / 4))
    return [slice(first, first + size) for first in range(0, days, size)]


def name_width(days: int) -> int:
    return NARROW_NAME_WIDTH if days > ROOMY_DAYS else NAME_WIDTH


def room_for_days(totals: int) -> int:
    """How many days fit on one page beside so many totals. A month always does."""
    fitting = int((TABLE_WIDTH - NARROW_NAME_WIDTH - totals * TOTAL_WIDTH) / TIGHTEST_DAY)
    return max(ROOMY_DAYS, min(MOST_DAYS, fitting))


def room_for_counts(days: int, totals: int) -> int:
    """How many columns of counts fit on a page, beside so many days and totals."""
    return max(0, (TABLE_WIDTH - name_width(days) - days * NARROWEST_DAY - totals * TOTAL_WIDTH) // COUNT_WIDTH)


def dealt(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """Splits items evenly over as few pages as will hold them, so that the last page is not nearly empty."""
    pages = math.ceil(len(items) / most)
    return [items[math.ceil(n * len(items) / pages) : math.ceil((n + 1) * len(items) / pages)] for n in range(pages)]


def calendar_keys(days: Sequence[PaperDay]) -> Iterator[Key]:
    if any(day.is_shaded for day in days):
        yield Key(PaperMark(is_shaded=True), _("Weekend or holiday"))
    for day in days:
        if day.holiday is not None:
            yield Key(PaperMark(HOLIDAY_MARK, is_shaded=True), f"{day_name(day.date)}: {day.holiday or _('Holiday')}")
