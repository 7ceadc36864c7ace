"""The oracle: a book of who works when, kept from the rules in docs/hours.md and docs/hospital.md.

It imports nothing of the product and reads nothing from it. An action writes down what a user did, and the book says
what every page should then show. A person is known by their name.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import combinations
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


class Figures(NamedTuple):
    contracted: float = 0
    worked: float = 0
    nights: float = 0
    """The part of the hours worked that is night work."""
    credited: float = 0
    elsewhere: float = 0
    leave_days: int = 0
    as_guest: float = 0
    """The part of what is worked and credited that is in no balance here."""
    brought: float = 0
    """The balance that comes with someone who moves here, or below zero, that goes with them."""

    def plus(self, other, times=1):
        return Figures(*(own + times * more for own, more in zip(self, other, strict=True)))

    @property
    def difference(self):
        return self.worked + self.credited + self.elsewhere + self.brought - self.as_guest - self.contracted


class Book:
    def __init__(self, wards):
        self.wards, self.periods, self.loans, self.bank = wards, [], [], []
        self.roles, self.contracts, self.absences = {}, defaultdict(list), defaultdict(list)
        self.entries = defaultdict(list)
        """By name and day."""
        self.touched = set()
        """The names and days that have been written to since the checks last looked."""
        self.sums = defaultdict(dict)
        self.five_day_weeks = {}
        """For a ward that counts contracts from Monday to Friday: the day from which it does."""

    # What users do

    def touch(self, name, first, last=None):
        self.touched |= {(name, day) for day in days_from(first, last or first)}
        self.sums.pop(name, None)

    def employ(self, contract):
        self.contracts[contract.name].append(contract)
        self.sums.pop(contract.name, None)
        if contract.follows:
            self.end_contract(contract.follows, contract.first - DAY)

    def end_contract(self, contract, last):
        contract.last = last
        self.touch(contract.name, last, last + 7 * DAY)

    def change_contract(self, contract, since, weekly):
        contract.weekly[since] = weekly
        self.touch(contract.name, since)

    def count_working_days(self, ward, since):
        self.five_day_weeks[ward] = since
        for name in self.names:
            self.touch(name, since)

    def plan(self, name, ward, day, code):
        """Sets a cell. What is recorded of its times stays with it."""
        if not (cell := self.cell(name, ward, day)):
            cell = Entry(name, ward, day, None, is_guest=False)
            self.entries[name, day].append(cell)
        shift = ward.shift(code) if code else None
        if shift != cell.shift:  # someone who has joined the staff keeps a shift that they took as a guest
            cell.is_guest = not self.contract(name, ward, day)
        cell.shift, cell.is_released = shift, False
        self.touch(name, day)

    def publish(self, period, changes):
        """The next version is the roster as it stands, with these codes in these cells."""
        ward, period.is_published = period.ward, True
        staff = {name for name in self.names if any(self.contract(name, ward, day) for day in period.days)}
        for name in staff - period.rows:
            self.touch(name, period.first)
        period.rows = staff
        for (name, day), code in changes.items():
            self.plan(name, ward, day, code)
        for name in self.names:
            for day in period.days:
                cell, is_away = self.cell(name, ward, day), self.is_away(name, ward, day)
                if cell and cell.shift and is_away:
                    cell.is_released = True
                elif not is_away and (cell.is_released if cell else name in staff):
                    self.plan(name, ward, day, None)

    def fill(self, name, ward, day, code):
        """They take an open shift. Whoever is absent from it does not get it back."""
        duties = (duty for other in self.names for duty in self.duties(other, day, ward))
        absent = [duty.entry for duty in duties if duty.absence and not duty.is_worked and not duty.entry.is_extra]
        absent = [entry for entry in absent if entry.shift.code == code and not entry.is_released]
        for entry in sorted(absent, key=lambda entry: self.roles[entry.name] != self.roles[name])[:1]:
            entry.is_released = True
        self.plan(name, ward, day, code)

    def bring_in(self, name, ward, day):
        """A booking puts a newcomer in the roster, and they owe their hours from then on."""
        period = self.period(ward, day)
        if self.contract(name, ward, day) and name not in period.rows:
            period.rows.add(name)
            self.touch(name, day)

    def lend(self, name, ward, days):
        """Returns the code of each shift that they give up. One that sickness has taken stays lost to that."""
        duties = (duty for day in days for duty in self.duties(name, day, ward) if not duty.entry.is_extra)
        sick = [duty.entry for duty in duties if duty.absence and duty.absence.kind == SICKNESS]
        for entry in sick:
            entry.is_released = True
        return self.take_off(name, ward, days)

    def take_off(self, name, ward, days):
        """Returns the code of each shift that they lose."""
        cells = (self.cell(name, ward, day) for day in days)
        codes = {cell.day: cell.shift.code for cell in cells if cell and cell.shift and not cell.is_released}
        for day in codes:
            self.plan(name, ward, day, None)
        return codes

    def call_off(self, loan, now):
        """What has begun stays."""
        duties = self.worked([loan.name], days_from(loan.first, loan.last), loan.host)
        last = max([now.date() - DAY, *(duty.entry.day for duty in duties if duty.start <= now)])
        left = days_from(max(loan.first, last + DAY), loan.last)
        for duty in self.worked([loan.name], left, loan.host):
            if duty.entry.is_extra:
                self.entries[loan.name, duty.entry.day].remove(duty.entry)
        self.take_off(loan.name, loan.host, left)
        self.touch(loan.name, loan.first, loan.last)
        loan.last = last

    def add_extra(self, name, ward, day, shift):
        entry = Entry(name, ward, day, shift, is_guest=not self.contract(name, ward, day), is_extra=True)
        self.entries[name, day].append(entry)
        self.touch(name, day)

    def record_overrun(self, entry, hours):
        entry.overrun += hours
        self.touch(entry.name, entry.day)

    def add_absence(self, absence):
        self.absences[absence.name].append(absence)
        self.touch(absence.name, absence.first - DAY * bool(absence.since), absence.last)

    def cancel_absence(self, absence):
        self.absences[absence.name].remove(absence)
        self.touch(absence.name, absence.first - DAY * bool(absence.since), absence.last)

    def shorten_absence(self, absence, last):
        self.touch(absence.name, last, absence.last)
        absence.last = last

    def close(self, period):
        """With the earlier periods that are still open."""
        for each in self.published(period.ward):
            if each.first <= period.first and each.frozen is None:
                each.frozen = {name: self.figures(name, each) for name in self.names}
                self.touched.add((min(each.rows), each.last))

    # Who is where

    @property
    def names(self):
        return list(self.roles)

    def published(self, ward):
        return [period for period in self.periods if period.ward == ward and period.is_published]

    def period(self, ward, day):
        return next((period for period in self.periods if period.ward == ward and period.has(day)), None)

    def contract(self, name, ward, day):
        return next((each for each in self.contracts[name] if each.ward == ward and each.has(day)), None)

    def homes(self, name, day):
        return [each.ward for each in self.contracts[name] if each.has(day)]

    def loan(self, name, day):
        return next((loan for loan in self.loans if loan.name == name and loan.has(day)), None)

    def cell(self, name, ward, day):
        return next((e for e in self.entries.get((name, day), ()) if e.ward == ward and not e.is_extra), None)

    def absence(self, name, day):
        """Sickness during leave counts only if it gives that leave back."""
        own = [each for each in self.absences[name] if each.has(day)]
        return max(own, key=lambda each: (each.gives_back, each.kind != SICKNESS), default=None)

    def duty(self, entry):
        start, planned_end = entry.ward.span(entry.day, entry.shift)
        paid = (planned_end - start) / HOUR - entry.shift.unpaid_break
        homes = self.homes(entry.name, entry.day)
        if not (homes or entry.name in self.bank if entry.is_guest else entry.ward in homes):
            return Duty(entry, start, start)
        end, hours = max(start, planned_end + HOUR * entry.overrun), max(0, paid + entry.overrun)
        in_the_night = (each for each in self.absences[entry.name] if each.since and start < each.since < planned_end)
        absence = self.absence(entry.name, entry.day) or next(in_the_night, None)
        if absence and absence.since and absence.since > start:  # they came to work
            if absence.since < end:
                end, hours = absence.since, min(hours, (absence.since - start) / HOUR)
        elif not entry.overrun and (absence or entry.is_released):  # recorded times prove that they came
            end, hours = start, 0
        if absence and end < planned_end:
            return Duty(entry, start, end, hours, absence, paid - hours)
        return Duty(entry, start, end, hours)

    def duties(self, name, day, ward=None):
        entries = self.entries.get((name, day), ())
        return [self.duty(entry) for entry in entries if entry.shift and ward in (None, entry.ward)]

    def worked(self, names, days, ward=None):
        found = (duty for name in names for day in days for duty in self.duties(name, day, ward))
        return sorted((duty for duty in found if duty.is_worked), key=lambda duty: duty.start)

    def all_worked_by(self, name):
        return self.worked([name], [day for each, day in self.entries if each == name])

    def absence_from(self, name, ward, day):
        """The one that the ward counts that day. A day whose work was all done before it began is no day away."""
        duties = self.duties(name, day, ward)
        if missed := next((duty.absence for duty in duties if duty.absence), None):
            return missed
        return None if any(duty.is_worked for duty in duties) else self.absence(name, day)

    def is_away(self, name, ward, day):
        duties = self.duties(name, day, ward)
        is_guest_there = any(duty.entry.is_guest for duty in duties) and (self.homes(name, day) or name in self.bank)
        return bool(self.absence_from(name, ward, day)) or not (self.contract(name, ward, day) or is_guest_there)

    def overlaps(self, name, days):
        """Two cells of one ward's roster are in one place. A head may publish those, and is warned of the rest."""
        found = []
        for one, later in combinations(self.worked([name], days), 2):
            is_apart = one.entry.ward != later.entry.ward or one.entry.is_extra or later.entry.is_extra
            if is_apart and later.start < one.end:
                found.append((one, later))
        return found

    # Cover

    def crew(self, ward, day, shift):
        duties = self.worked(self.names, [day], ward)
        return [duty.entry.name for duty in duties if duty.is_cover and duty.entry.shift.code == shift.code]

    def gaps(self, ward, days):
        """Each day and shift that lacks the person whom it needs."""
        return [
            (day, shift)
            for day in days
            for shift in ward.shifts
            if not any(shift.role in ("", self.roles[name]) for name in self.crew(ward, day, shift))
        ]

    # Hours

    def earned(self, name, ward, day):
        """What one ward pays someone for one day."""
        period = self.period(ward, day)
        if not (period and period.is_published):
            return Figures()
        duties, absence = self.duties(name, day, ward), self.absence_from(name, ward, day)
        contract = self.contract(name, ward, day) if name in period.rows else None
        daily, credited = contract.daily(day) if contract else 0, 0
        if day >= self.five_day_weeks.get(ward, date.max):
            daily *= 7 / 5 if day.weekday() < 5 else 0
        if absence and absence.kind == UNPAID:
            daily = 0
        elif absence and self.contracts[name]:
            is_on_leave = any(each.has(day) and each.kind != SICKNESS for each in self.absences[name])
            was_rostered = (duties or self.cell(name, ward, day)) and not self.is_idle_on_loan(absence, ward, day)
            credited = sum(duty.lost for duty in duties) if was_rostered and not is_on_leave else daily
        worked, nights = sum(duty.hours for duty in duties), sum(duty.hours for duty in duties if duty.is_night)
        is_guest = not self.contract(name, ward, day) or any(duty.entry.is_guest for duty in duties)
        as_guest = worked + credited if is_guest else 0
        return Figures(daily, worked, nights, credited, 0, bool(absence and absence.has(day) and contract), as_guest)

    def is_idle_on_loan(self, absence, ward, day):
        """Whether a loan has taken the day from the ward, and the absence takes no shift on such a day."""
        loans = [loan for loan in self.loans if (loan.name, loan.home) == (absence.name, ward)]
        lent = {each for loan in loans for each in (*days_from(loan.first, loan.last), *loan.given_up)}
        duties = (duty for each in lent for duty in self.duties(absence.name, each))
        taken = (duty for duty in duties if duty.entry.ward == ward or duty.entry.is_guest)
        return day in lent and not any(duty.absence is absence for duty in taken)

    def own_figures(self, name, period):
        if period not in self.sums[name]:
            total = Figures()
            for day in period.days:
                total = total.plus(self.earned(name, period.ward, day))
                if self.homes(name, day)[:1] == [period.ward]:
                    total = total.plus(Figures(elsewhere=sum(self.earned(name, w, day).as_guest for w in self.wards)))
            self.sums[name][period] = total
        return self.sums[name][period]

    def true_figures(self, name, period):
        """By all that is known today, whether or not the period is closed."""
        total = self.own_figures(name, period)
        for new in (each for each in self.contracts[name] if each.follows):
            old = new.follows
            balance = sum(self.own_figures(name, each).difference for each in self.published(old.ward))
            is_in, is_out = period is self.period(new.ward, new.first), period is self.period(old.ward, old.last)
            total = total.plus(Figures(brought=balance * (is_in - is_out)))
        return total

    def corrections(self, name, period):
        """The first open period takes all that the closed ones have come to differ by."""
        total, earlier = Figures(), [each for each in self.published(period.ward) if each.first < period.first]
        if all(each.frozen is not None for each in earlier):
            for each in earlier:
                total = total.plus(self.true_figures(name, each)).plus(each.frozen.get(name, Figures()), -1)
        return total

    def figures(self, name, period):
        if period.frozen is not None:
            return period.frozen.get(name, Figures())
        return self.true_figures(name, period).plus(self.corrections(name, period))

    def balance(self, name, period):
        """Nothing for someone who has no part in the period, such as a leaver."""
        if name not in period.rows and not any(self.figures(name, period)):
            return 0
        so_far = (each for each in self.published(period.ward) if each.first <= period.first)
        return sum(self.figures(name, each).difference for each in so_far)
