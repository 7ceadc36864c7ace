"""Who is where, by what has been written down."""

from collections import defaultdict
from itertools import combinations

from tests.year.book.things import HOUR, SICKNESS, Duty


class Whereabouts:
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
