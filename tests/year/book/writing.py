"""What each thing that a user does writes in the book."""

from tests.year.book.asking import WANTED_DAYS, Asking
from tests.year.book.things import DAY, SICKNESS, Entry, Shift, codes_in, days_from


class Book(Asking):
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

    def plan(self, name, ward, day, state):
        """Sets a cell: its shift and its on-call."""
        code, on_call = codes_in(state)
        self.plan_duty(name, ward, day, code)
        if on_call or self.cell(name, ward, day, is_added=True):
            self.plan_duty(name, ward, day, on_call, is_added=True)

    def plan_duty(self, name, ward, day, code, *, is_added=False):
        """What is recorded of its times stays with it."""
        if not (cell := self.cell(name, ward, day, is_added=is_added)):
            cell = Entry(name, ward, day, None, is_guest=False, is_added=is_added)
            self.entries[name, day].append(cell)
        shift = ward.shift(code) if code else None
        if shift != cell.shift:  # someone who has joined the staff keeps a shift that they took as a guest
            cell.is_guest = not self.contract(name, ward, day)
        cell.shift, cell.is_released = shift, False
        self.touch(name, day)

    def publish(self, period, changes):
        """The next version is the roster as it stands, with these codes in these cells."""
        ward, period.is_published = period.ward, True
        staff = set(self.staff(period))
        for name in staff - period.rows:
            self.touch(name, period.first)
        period.rows = staff
        for (name, day), code in changes.items():
            self.plan(name, ward, day, code)
        for name in self.names:
            for day in period.days:
                cells = self.cells(name, ward, day)
                if self.is_away(name, ward, day):
                    for cell in cells:
                        cell.is_released = True
                elif name in staff and not self.cell(name, ward, day):
                    self.plan(name, ward, day, None)
                else:
                    for cell in (each for each in cells if each.is_released):
                        self.plan_duty(name, ward, day, None, is_added=cell.is_added)
        self.announce(period)

    def want(self, name, period, day):
        """It takes the place of one that leave covers, if calling that leave off would give one too many."""
        marked = self.sheets[name, period].wanted
        covered = sorted(marked - self.wanted_days(name, period))
        marked.add(day)
        marked.difference_update(covered[: max(0, len(marked) - WANTED_DAYS)])

    def fill(self, name, ward, day, code):
        """They take an open shift. Whoever is absent from it does not get it back."""
        duties = (duty for other in self.names for duty in self.duties(other, day, ward))
        absent = [duty.entry for duty in duties if duty.absence and not duty.is_worked and not duty.entry.is_extra]
        absent = [entry for entry in absent if entry.shift.code == code and not entry.is_released]
        for entry in sorted(absent, key=lambda entry: self.roles[entry.name] != self.roles[name])[:1]:
            for cell in self.cells(entry.name, ward, day):
                cell.is_released = True
        if not self.cell(name, ward, day):
            self.plan(name, ward, day, None)
        self.plan_duty(name, ward, day, code, is_added=bool(ward.shift(code).added_to))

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
        cells = [cell for day in days for cell in self.cells(name, ward, day) if not cell.is_released]
        codes = {cell.day: cell.shift.code for cell in cells if not cell.is_added}
        for cell in cells:
            self.plan(name, ward, cell.day, None)
        return codes

    def call_off(self, loan, now):
        """What has begun stays."""
        duties = self.worked([loan.name], days_from(loan.first, loan.last), loan.host)
        last = max([now.date() - DAY, *(duty.entry.day for duty in duties if duty.start <= now)])
        left = days_from(max(loan.first, last + DAY), loan.last)
        for duty in self.worked([loan.name], left, loan.host):
            if duty.entry.is_extra and not duty.entry.is_call_out:
                self.remove_extra(duty.entry)
        self.take_off(loan.name, loan.host, left)
        self.touch(loan.name, loan.first, loan.last)
        loan.last = last

    def add_extra(self, name, ward, day, shift, relieves=None):
        entry = Entry(name, ward, day, shift, is_guest=not self.contract(name, ward, day), is_extra=True)
        entry.relieves = relieves
        self.entries[name, day].append(entry)
        self.touch(name, day)

    def remove_extra(self, entry):
        self.entries[entry.name, entry.day].remove(entry)
        self.touch(entry.name, entry.day)

    def confirm_call_out(self, on_call, start, end):
        """It has the date on which it starts."""
        start, end = map(on_call.ward.local, (start, end))
        shift = Shift("", "Call-out", f"{start:%H:%M}", f"{end:%H:%M}")
        entry = Entry(
            on_call.name, on_call.ward, start.date(), shift, on_call.is_guest, is_extra=True, is_call_out=True
        )
        self.entries[entry.name, entry.day].append(entry)
        self.touch(entry.name, entry.day)
        return entry

    def set_own_times(self, entry, times):
        """With None, or the times that they have on other days, the day has none of its own."""
        entry.own_times.pop(entry.shift.code, None)
        if times not in (None, self.usual_times(entry)):
            entry.own_times[entry.shift.code] = times
        self.touch(entry.name, entry.day)

    def add_standing_hours(self, name, ward, standing):
        self.standing[name, ward].append(standing)
        self.touch(name, standing.first, standing.first + 14 * DAY)

    def add_part(self, part):
        self.parts[part.name, part.day] = part
        self.touch(part.name, part.day - DAY, part.day)

    def cancel_part(self, part):
        del self.parts[part.name, part.day]
        self.touch(part.name, part.day - DAY, part.day)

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
                accounts = {name: self.owed(name, each) for name in self.names if each.ward.owes}
                each.codes = {name: [*own.given, *own.missed] for name, own in accounts.items()}
                self.touched.add((min(each.rows), each.last))
