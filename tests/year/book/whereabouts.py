"""Who is where, by what has been written down."""

from collections import defaultdict
from itertools import combinations

from tests.year.book.things import DAY, HOUR, SICKNESS, Duty, state_of
from tests.year.book.times import Plan, less_part


class Whereabouts:
    def __init__(self, wards):
        self.wards, self.periods, self.loans, self.bank = wards, [], [], []
        self.roles, self.contracts, self.absences = {}, defaultdict(list), defaultdict(list)
        self.entries = defaultdict(list)
        """By name and day."""
        self.parts = {}
        """Leave for part of a day, by name and day."""
        self.standing = defaultdict(list)
        """Standing hours by name and ward, in the order in which they were entered."""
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

    def cell(self, name, ward, day, *, is_added=False):
        entries = (each for each in self.entries.get((name, day), ()) if each.ward == ward and not each.is_extra)
        return next((each for each in entries if each.is_added == is_added), None)

    def cells(self, name, ward, day):
        """The shift and the on-call, where they have them."""
        return [e for e in self.entries.get((name, day), ()) if e.ward == ward and e.shift and not e.is_extra]

    def state(self, name, ward, day):
        codes = {each.is_added: each.shift.code for each in self.cells(name, ward, day) if not each.is_released}
        return state_of(codes.get(False), codes.get(True))

    def payer(self, entry):
        """The ward whose contract a duty counts toward. On loan it is their first; a bank shift has none."""
        if not entry.is_guest:
            return entry.ward
        return None if entry.name in self.bank else next(iter(self.homes(entry.name, entry.day)), None)

    def absence(self, name, day):
        """Sickness during leave counts only if it gives that leave back."""
        own = [each for each in self.absences[name] if each.has(day)]
        return max(own, key=lambda each: (each.gives_back, each.kind != SICKNESS), default=None)

    def usual_times(self, entry):
        """The shift, with any standing hours. Those that begin later win, and then those for some weekdays."""
        own = self.standing.get((entry.name, entry.ward), ()) if not (entry.is_extra or entry.is_guest) else ()
        own = [each for each in own if each.shift.code == entry.shift.code and each.first <= entry.day]
        own = [each for each in own if not each.weekdays or entry.day.weekday() in each.weekdays]
        return max(own[::-1], key=lambda each: (each.first, bool(each.weekdays))).shift if own else entry.shift

    def as_planned(self, entry):
        """The duty with own times, and less any leave for part of a day."""
        name, ward, day, usual = entry.name, entry.ward, entry.day, self.usual_times(entry)
        times = entry.own_times.get(entry.shift.code, usual)
        plan, whole, part, hours = Plan.of(ward, day, times), self.absence(name, day), None, 0
        is_replaced = whole and (whole.kind != SICKNESS or whole.gives_back)
        if not (is_replaced or entry.is_call_out or entry.shift.added_to):
            for each in filter(None, (self.parts.get((name, when)) for when in (day, day + DAY))):
                plan, taken = less_part(plan, Plan.of(ward, day, usual), each, entry)
                part, hours = (each, hours + taken) if taken else (part, hours)
        return Duty(entry, plan.start, plan.end, plan.paid, times=times, part=part, part_hours=hours, gap=plan.gap)

    def absence_during(self, planned):
        """That of its day, or one that begins in the night. The cell's on-call belongs to the same day."""
        entry, until = planned.entry, planned.end
        if not entry.is_extra:
            cells = self.cells(entry.name, entry.ward, entry.day)
            until = max([until, *(each.ward.span(each.day, each.shift)[1] for each in cells if each.is_added)])
        in_the_night = (each for each in self.absences[entry.name] if each.since and planned.start < each.since < until)
        return self.absence(entry.name, entry.day) or next(in_the_night, None)

    def duty(self, entry):
        planned = self.as_planned(entry)
        if entry.is_call_out:
            return planned
        start, counts, homes = planned.start, entry.shift.counts, self.homes(entry.name, entry.day)
        if not (homes or entry.name in self.bank if entry.is_guest else entry.ward in homes):
            return Duty(entry, start, start, times=planned.times)
        end, hours = max(start, planned.end + HOUR * entry.overrun), max(0, planned.hours + entry.overrun * counts)
        absence = self.absence_during(planned) if self.absences[entry.name] else None
        if absence and absence.since and absence.since > start:  # they came to work
            if absence.since < end:
                there = Plan(start, absence.since, (absence.since - start) / HOUR)
                there = there.without_hours(*planned.gap) if planned.gap else there
                end, hours = there.end, min(hours, there.paid * counts)
        elif not entry.overrun and (absence or entry.is_released):  # recorded times prove that they came
            end, hours = start, 0
        if absence and end < planned.end:
            return planned._replace(end=end, hours=hours, absence=absence, lost=planned.hours - hours)
        if entry.is_released and end == start:
            planned = planned._replace(part=None, part_hours=0)
        return planned._replace(end=end, hours=hours)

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
        return (
            None if any(duty.is_worked and not duty.entry.is_call_out for duty in duties) else self.absence(name, day)
        )

    def is_away(self, name, ward, day):
        duties = self.duties(name, day, ward)
        is_guest_there = any(duty.entry.is_guest for duty in duties) and (self.homes(name, day) or name in self.bank)
        return bool(self.absence_from(name, ward, day)) or not (self.contract(name, ward, day) or is_guest_there)

    def overlaps(self, name, days):
        """Two cells of one ward's roster are in one place. A head may publish those, and is warned of the rest."""
        found = []
        for one, later in combinations(self.worked([name], days), 2):
            is_apart = one.entry.ward != later.entry.ward or one.entry.is_extra or later.entry.is_extra
            is_from_home = not (one.entry.shift.is_work and later.entry.shift.is_work)
            is_called_out = is_from_home and one.entry.ward == later.entry.ward
            if is_apart and later.start < one.end and not is_called_out:
                found.append((one, later))
        return found

    # Cover

    def crew(self, ward, day, shift):
        duties = self.worked(self.names, [day], ward)
        return [duty.entry.name for duty in duties if duty.is_cover and duty.entry.shift.code == shift.code]

    def counts(self, ward, day):
        """For each shift, how many of those whom it needs are on it."""
        worked = self.worked(self.names, [day], ward)
        return {shift: self.count(ward, day, shift, worked) for shift in ward.covered}

    def count(self, ward, day, shift, worked):
        """Someone who leaves ill and their relief count as one, if between them they work half of it."""
        duties = [duty for duty in worked if shift.role in ("", self.roles[duty.entry.name])]
        own = [duty for duty in duties if shift.code == duty.entry.shift.code or shift == duty.entry.relieves]
        if whole := {duty.entry.name for duty in own if duty.is_cover and duty.entry.shift.code}:
            return len(whole)
        start, end = ward.span(day, shift)
        is_half_staffed = 2 * sum((duty.end - duty.start) / HOUR for duty in own) >= (end - start) / HOUR
        return int(is_half_staffed and any(duty.is_cover and duty.end >= end for duty in own))

    def gaps(self, ward, days):
        """Each day and shift that lacks the person whom it needs."""
        return [(day, shift) for day in days for shift, count in self.counts(ward, day).items() if not count]
