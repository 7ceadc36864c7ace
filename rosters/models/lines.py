"""The lines of an hours account, and how a closed period stores them."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple


class Heading(StrEnum):
    CONTRACTED = "contracted"
    SHIFT = "shift"
    ADJUSTED = "adjusted"
    """Hours that were worked, but not as they were published."""
    CREDITED = "credited"
    UNPAID = "unpaid"
    """Unpaid leave. Its hours are for payroll to see, and count in no figure of the hours account."""
    SETTLED = "settled"
    """Hours that were paid out."""
    WRITTEN_OFF = "written_off"
    MOVED = "moved"
    """A balance that goes with someone to another ward. Like hours paid out, it comes off the balance here."""
    ELSEWHERE = "elsewhere"
    """A guest's hours, which leave the hours account of the ward that had them and enter that of their own ward."""
    ON_CALL = "on_call"
    """Time on call, by the clock. What it counts toward the contract is on a line of its own, as a shift."""
    MORE_WORKING = "more_working"
    """How much more on-call counts as working time than toward the contract."""
    CALLED_OUT = "called_out"
    """The length of a call-out. It is among the hours worked on a line of its own, as an extra duty."""


class DayKind(StrEnum):
    """The kind of a day, for pay. A holiday at the weekend counts as a holiday."""

    WEEKDAY = "weekday"
    WEEKEND = "weekend"
    HOLIDAY = "holiday"


class Timing(NamedTuple):
    """All that decides which bands of pay some hours fall in."""

    start: int
    end: int
    """The end, like the start, in minutes by the wall clock from the midnight that begins the line's date."""
    is_night: bool
    zone: str
    day: DayKind
    morrow: DayKind


class HoursLine(NamedTuple):
    date: date
    heading: Heading
    hours: Fraction
    source: int = 0
    """The id of the line's shift, kind of leave, adjustment or other ward."""
    timing: Timing | None = None
    days: int = 0
    """Calendar days of leave."""
    part: Fraction = Fraction()
    """The days of leave, times the person's part of full time."""

    def reversed(self) -> "HoursLine":
        return self._replace(hours=-self.hours, days=-self.days, part=-self.part)


def subject_of(line: HoursLine) -> object:
    """A key that is equal for lines that are about the same thing."""
    return line.date, line.heading, line.source, line.timing


def netted(lines: Iterable[HoursLine]) -> list[HoursLine]:
    """The lines, with those about the same thing summed into one, and without those that cancel out."""
    found: dict[object, HoursLine] = {}
    for line in lines:
        key = subject_of(line)
        if old := found.get(key):
            line = line._replace(hours=old.hours + line.hours, days=old.days + line.days, part=old.part + line.part)
        found[key] = line
    return [line for line in found.values() if line.hours or line.days]


LineData = tuple[str, str, str, int, tuple[int, int, bool, str, str, str] | None, int, str]
"""The stored form of an `HoursLine`. Fractions are written as "23/7"."""


def write_line(line: HoursLine) -> LineData:
    return str(line.date), line.heading, str(line.hours), line.source, line.timing, line.days, str(line.part)


def read_line(data: LineData) -> HoursLine:
    when, heading, hours, source, at, days, part = data
    timing = Timing(*at[:4], DayKind(at[4]), DayKind(at[5])) if at else None
    return HoursLine(date.fromisoformat(when), Heading(heading), Fraction(hours), source, timing, days, Fraction(part))


def write_lines(lines: Mapping[int, Sequence[HoursLine]]) -> dict[str, list[LineData]]:
    return {str(nurse): list(map(write_line, own)) for nurse, own in lines.items()}


def read_lines(stored: Mapping[str, Sequence[LineData]]) -> dict[int, list[HoursLine]]:
    return {int(nurse): list(map(read_line, lines)) for nurse, lines in stored.items()}
