"""What each thing that a user does writes in the book."""

from tests.year.book.hours import Hours
from tests.year.book.things import DAY, SICKNESS, Entry, days_from


class Book(Hours):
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
