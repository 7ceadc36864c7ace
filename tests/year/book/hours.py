"""What everyone's days come to in hours."""

from datetime import date
from typing import NamedTuple

from tests.year.book.owed import Owed, settle
from tests.year.book.things import FULL_TIME, SICKNESS, UNPAID, days_from
from tests.year.book.whereabouts import Whereabouts


class Figures(NamedTuple):
    contracted: float = 0
    worked: float = 0
    nights: float = 0
    """The part of the hours worked that is night work."""
    credited: float = 0
    elsewhere: float = 0
    leave_days: int = 0
    on_call: float = 0
    on_call_counted: float = 0
    """The part of the hours worked that on-call counts for."""
    working_time: float = 0
    called_out: float = 0
    as_guest: float = 0
    """The part of what is worked and credited that is in no balance here."""
    brought: float = 0
    """The balance that comes with someone who moves here, or below zero, that goes with them."""

    def plus(self, other, times=1):
        return Figures(*(own + times * more for own, more in zip(self, other, strict=True)))

    @property
    def difference(self):
        return self.worked + self.credited + self.elsewhere + self.brought - self.as_guest - self.contracted


def figures_of(duty):
    is_on_call = bool(duty.entry.shift.added_to)
    return Figures(
        worked=duty.hours,
        nights=duty.hours * (duty.is_night and not is_on_call),
        on_call=duty.on_call,
        on_call_counted=duty.hours * is_on_call,
        working_time=duty.working_time,
        called_out=duty.hours * duty.entry.is_call_out,
    )


class Hours(Whereabouts):
    def earned(self, name, ward, day):
        """What one ward pays someone for one day."""
        period = self.period(ward, day)
        if not (period and period.is_published):
            return Figures()
        duties, absence = self.duties(name, day, ward), self.absence_from(name, ward, day)
        contract = self.contract(name, ward, day) if name in period.rows else None
        daily, credited = contract.weekly_on(day) / 7 if contract else 0, 0
        if day >= self.five_day_weeks.get(ward, date.max):
            daily *= 7 / 5 if day.weekday() < 5 else 0
        if absence and absence.kind == UNPAID:
            daily = 0
        elif absence and self.contracts[name]:
            is_on_leave = any(each.has(day) and each.kind != SICKNESS for each in self.absences[name])
            was_rostered = (duties or self.cell(name, ward, day)) and not self.is_idle_on_loan(absence, ward, day)
            credited = sum(duty.lost for duty in duties) if was_rostered and not is_on_leave else daily
        work = Figures()
        for duty in duties:
            work = work.plus(figures_of(duty))
        is_own = self.contract(name, ward, day) or any(duty.entry.is_call_out for duty in duties)
        is_guest = not is_own or any(duty.entry.is_guest for duty in duties)
        as_guest = work.worked + credited if is_guest else 0
        for duty in self.duties(name, day) if contract else ():
            if duty.part and self.payer(duty.entry) == ward:
                daily -= duty.part_hours * (duty.part.kind == UNPAID)
                credited += duty.part_hours * (duty.part.kind != UNPAID)
        is_leave = bool(absence and absence.has(day) and contract)
        return work._replace(contracted=daily, credited=credited, leave_days=is_leave, as_guest=as_guest)

    def owed(self, name, period):
        if ("owed", period) not in self.sums[name]:
            earlier = [each for each in self.published(period.ward) if each.first < period.first]
            before = self.owed(name, earlier[-1]) if earlier else Owed()
            self.sums[name]["owed", period] = settle(self, name, period, before)
        return self.sums[name]["owed", period]

    def owed_figures(self, name, period):
        """Nights take a whole day off the contract, even a part-timer's. Sickness on a day given back credits one."""
        if not (period.ward.owes and period.is_published):
            return Figures()
        account, ward = self.owed(name, period), period.ward

        def hours_of(days):
            return sum(max(FULL_TIME, self.contract(name, ward, day).weekly_on(day)) / 5 for day in days)

        # An on-call at home that was lost on such a day is credited already, and the day is not paid twice.
        lost = sum(duty.lost for day in account.missed for duty in self.duties(name, day, ward))
        return Figures(-hours_of(account.earned) if ward.owes.nights else 0, credited=hours_of(account.missed) - lost)

    def is_idle_on_loan(self, absence, ward, day):
        """Whether a loan has taken the day from the ward, and the absence takes no shift on such a day."""
        loans = [loan for loan in self.loans if (loan.name, loan.home) == (absence.name, ward)]
        lent = {each for loan in loans for each in (*days_from(loan.first, loan.last), *loan.given_up)}
        duties = (duty for each in lent for duty in self.duties(absence.name, each))
        taken = (duty for duty in duties if duty.entry.ward == ward or duty.entry.is_guest)
        return day in lent and not any(duty.absence is absence for duty in taken)

    def own_figures(self, name, period):
        if period not in self.sums[name]:
            total = self.owed_figures(name, period)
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
