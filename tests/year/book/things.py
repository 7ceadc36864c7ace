"""What the book is written in: wards, periods, contracts, absences and duties."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
SICKNESS, UNPAID = "Sickness", "Personal leave"
FULL_TIME = 35


def days_from(first, last):
    return [first + DAY * number for number in range((last - first).days + 1)]


@cache
def moment_in(zone, day, clock):
    return datetime.combine(day, time.fromisoformat(clock), ZoneInfo(zone)).astimezone(UTC)


def codes_in(state):
    """The shift and the on-call of a cell such as `E+B`, `OFF+B` or `E`. Each is None if it has none."""
    shift, _plus, on_call = (state or "OFF").partition("+")
    return None if shift == "OFF" else shift, on_call or None


def state_of(shift, on_call):
    return f"{shift or 'OFF'}+{on_call}" if on_call else shift


class Shift(NamedTuple):
    code: str
    """Empty for an extra duty with times of its own."""
    name: str
    start: str
    end: str
    unpaid_break: float = 0
    role: str = ""
    """Each of a ward's shifts needs one person, who must have this role if it names one."""
    added_to: tuple = ()
    """For on-call: the codes of the shifts that it can be added to, with None for a day off."""
    counts: float = 1
    """The part of its hours that counts toward the contract."""
    is_work: bool = True
    """Whether its hours are working time. Those on call at home are not."""


class OwedKind(NamedTuple):
    name: str
    code: str
    nights: int = 0
    """How many earn a day. With none, a day off that was not had does."""


class Ward(NamedTuple):
    name: str
    zone: str
    weeks: int
    """The length of a period, or 0 for a month."""
    shifts: tuple
    on_call: Shift | None = None
    owes: OwedKind | None = None
    posts: tuple = ()
    """The name of each, and the role that it needs. Every shift has them all."""

    def __hash__(self):
        return hash(self.name)

    def __repr__(self):
        return self.name

    @property
    def covered(self):
        """Each of these needs one person every day."""
        return (*self.shifts, self.on_call) if self.on_call else self.shifts

    def shift(self, code):
        return next(shift for shift in self.covered if shift.code == code)

    def moment(self, day, clock):
        return moment_in(self.zone, day, clock)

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
    codes: dict | None = None
    """Once it is closed: everyone's owed days that were given back."""
    is_self_rostered: bool = False
    steps: dict = field(default_factory=dict)
    """What the version in force was asked for, by name and day."""
    wanted: dict = field(default_factory=dict)
    """Everyone's wanted days, as the version in force has them."""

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

    def weekly_on(self, day):
        return self.weekly[max(since for since in self.weekly if since <= day)]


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
class Part:
    """Leave for a half of a day's shift, or for some hours."""

    name: str
    kind: str
    day: date
    half: str = ""
    hours: tuple = ()


class Standing(NamedTuple):
    """Someone's standing hours. `shift` has their times."""

    first: date
    weekdays: tuple
    shift: Shift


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
    is_call_out: bool = False
    relieves: Shift | None = None
    """The shift that they have come in to finish."""
    is_added: bool = False
    """It is the cell's on-call."""
    own_times: dict = field(default_factory=dict)
    """The shift with that one day's times, by its code. They wait while the cell holds another."""


class Duty(NamedTuple):
    """An entry, as it turns out. If none of it is worked, it ends as it starts."""

    entry: Entry
    start: datetime
    end: datetime
    hours: float = 0
    absence: Absence | None = None
    lost: float = 0
    """The hours that the absence took."""
    times: Shift | None = None
    """The shift, with any own times."""
    part: Part | None = None
    part_hours: float = 0
    gap: tuple = ()
    """The start and the end of leave in the middle."""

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
        start, end = entry.ward.span(entry.day, self.times)
        if entry.is_call_out:
            nights = (entry.ward.span(day, Shift("", "", "00:00", "05:00")) for day in (entry.day, entry.day + DAY))
            return any(start < dawn and midnight < end for midnight, dawn in nights)
        is_at_three = any(start <= entry.ward.moment(day, "03:00") < end for day in (entry.day, entry.day + DAY))
        return is_at_three and entry.shift.is_work

    @property
    def on_call(self):
        return (self.end - self.start) / HOUR if self.entry.shift.added_to else 0

    @property
    def working_time(self):
        return self.on_call * self.entry.shift.is_work if self.entry.shift.added_to else self.hours

    @property
    def clocks(self):
        """The times of each stretch that is worked."""
        moments = [self.start, *(self.gap if self.gap and self.gap[1] < self.end else ()), self.end]
        times = [f"{self.entry.ward.local(each):%H:%M}" for each in moments]
        return [f"{start}–{end}" for start, end in zip(times[::2], times[1::2], strict=True)]
