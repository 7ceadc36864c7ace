"""Owed days, counted day by day. The wards have no holidays, and each has at most one kind."""

from dataclasses import dataclass, field

from tests.year.book.things import FULL_TIME, SICKNESS


@dataclass
class Owed:
    """Someone's account in one period."""

    brought: int = 0
    nights: int = 0
    """Those that go toward the next day."""
    earned: list = field(default_factory=list)
    given: list = field(default_factory=list)
    missed: list = field(default_factory=list)
    """The days given back that sickness took."""

    @property
    def left(self):
        return self.brought + len(self.earned) - len(self.given)


def counted_days(book, name, period):
    """The days on the staff that are not leave. Sickness on a published roster leaves a day what it was."""
    for day in period.days if name in period.rows else ():
        if not book.contract(name, period.ward, day):
            continue
        if book.absence_from(name, period.ward, day):
            is_on_leave = any(each.has(day) and each.kind != SICKNESS for each in book.absences[name])
            if is_on_leave or not book.cell(name, period.ward, day):
                continue
        yield day


def own_duties(book, name, ward, day):
    """Those on the ward, and on a loan from it."""
    return [duty for duty in book.duties(name, day) if ward in (duty.entry.ward, book.payer(duty.entry))]


def is_off(book, name, ward, day):
    duties = [duty for duty in own_duties(book, name, ward, day) if duty.entry.shift.is_work]
    was_due_in = book.absence_from(name, ward, day) and any(not duty.entry.is_extra for duty in duties)
    return not (was_due_in or any(duty.is_worked for duty in duties))


def settle(book, name, period, before):
    """The account that follows the one `before`."""
    ward, days = period.ward, list(counted_days(book, name, period))
    account = Owed(before.left, before.nights)
    parts = (book.contract(name, ward, day).weekly_on(day) / FULL_TIME for day in days if day.weekday() < 5)
    days_off = [day for day in days if is_off(book, name, ward, day)]
    spare = len(days_off) - (len(days) - round(sum(min(part, 1) for part in parts)))
    for day in days:
        if period.codes is None:
            is_due = spare > 0 and account.left > len(account.missed)
        else:
            is_due = day in period.codes.get(name, ())
        if is_due and day in days_off and not book.worked([name], [day]):
            (account.missed if book.absence_from(name, ward, day) else account.given).append(day)
            spare -= 1
        if ward.owes.nights:
            account.nights += any(duty.is_worked and duty.is_night for duty in own_duties(book, name, ward, day))
            account.earned += [day] * (account.nights // ward.owes.nights)
            account.nights %= ward.owes.nights
    if not ward.owes.nights:
        account.earned += [period.last] * -spare
    return account
