"""What the book is written in: wards, periods, contracts, absences and duties."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
SICKNESS, UNPAID = "Sickness", "Personal leave"


def days_from(first, last):
    return [first + DAY * number for number in range((last - first).days + 1)]


class Shift(NamedTuple):
    code: str
    """Empty for an extra duty with times of its own."""
    name: str
    start: str
    end: str
    unpaid_break: float = 0
    role: str = ""
    """Each of a ward's shifts needs one person, who must have this role if it names one."""


class Ward(NamedTuple):
    name: str
    zone: str
    weeks: int
    """The length of a period, or 0 for a month."""
    shifts: tuple

    def __repr__(self):
        return self.name

    def shift(self, code):
        return next(shift for shift in self.shifts if shift.code == code)

    def moment(self, day, clock):
        return datetime.combine(day, time.fromisoformat(clock), ZoneInfo(self.zone)).astimezone(UTC)

    def span(self, day, shift):
        return self.moment(day, shift.start), self.moment(day + DAY * (shift.end <= shift.start), shift.end)

    def local(self, moment):
        return moment.astimezone(ZoneInfo(self.zone))


@dataclass(eq=False)
class Period:
    ward: Ward
    first: date
    last: date
    is_published: bool = False
    rows: set = field(default_factory=set)
    """The members of staff whom the version in force has."""
    frozen: dict | None = None
    """Once it is closed: everyone's figures, as payroll got them."""

    def __repr__(self):
        return f"{self.ward.name}'s period from {self.first}"

    @property
    def days(self):
        return days_from(self.first, self.last)

    def has(self, day):
        return self.first <= day <= self.last


@dataclass(eq=False)
class Contract:
    """Someone's time on one ward's staff."""

    name: str
    ward: Ward
    weekly: dict
    """Hours a week, by the day from which they hold."""
    first: date = date.min
    last: date = date.max
    follows: "Contract | None" = None
    """The one that they have moved from."""

    def has(self, day):
        return self.first <= day <= self.last

    def daily(self, day):
        return self.weekly[max(since for since in self.weekly if since <= day)] / 7


@dataclass(eq=False)
class Absence:
    name: str
    kind: str
    first: date
    last: date
    since: datetime | None = None
    """The moment on its first day at which it began, if it does not take all that day."""
    gives_back: bool = False

    def has(self, day):
        return self.first <= day <= self.last


@dataclass(eq=False)
class Loan:
    name: str
    home: Ward
    host: Ward
    first: date
    last: date
    given_up: dict = field(default_factory=dict)
    """The code of each shift that it took at home, by the day."""

    def has(self, day):
        return self.first <= day <= self.last


@dataclass(eq=False)
class Entry:
    """What was planned for someone on one ward and day: a cell of the roster, or an extra duty beside it."""

    name: str
    ward: Ward
    day: date
    shift: Shift | None
    """None for a day off."""
    is_guest: bool
    is_extra: bool = False
    is_released: bool = False
    """A version has announced them as away, so the shift is not theirs again when the absence is called off."""
    overrun: float = 0
    """Hours stayed late, or below zero, left early."""


class Duty(NamedTuple):
    """An entry, as it turns out. If none of it is worked, it ends as it starts."""

    entry: Entry
    start: datetime
    end: datetime
    hours: float = 0
    absence: Absence | None = None
    lost: float = 0
    """The hours that the absence took."""

    def __repr__(self):
        entry = self.entry
        return f"{entry.name} on {entry.ward.name}, {self.start:%d %b %H:%M} to {self.end:%H:%M} UTC"

    @property
    def is_worked(self):
        return self.start < self.end

    @property
    def is_cover(self):
        """A shift that someone leaves ill is short."""
        return self.is_worked and not self.absence

    @property
    def is_night(self):
        entry = self.entry
        start, end = entry.ward.span(entry.day, entry.shift)
        return any(start <= entry.ward.moment(day, "03:00") < end for day in (entry.day, entry.day + DAY))

    @property
    def clock(self):
        local = self.entry.ward.local
        return f"{local(self.start):%H:%M}–{local(self.end):%H:%M}"
