"""Reads how many days off each person should have in a period, in a ward that owes days."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from hours.owed.book import book_from_record
from hours.owed.settling import Way, ordinary_days_off
from planning.inputs.data import DaysOffAim, OwedDays
from wards.models import Nurse, Period
from wards.models.owed import OWED_GOAL


def read_owed_days(period: Period, nurses: Sequence[Nurse]) -> OwedDays | None:
    if not period.ward.owes_days:
        return None
    book, aims = book_from_record(period, nurses, {nurse.pk for nurse in nurses}), {}
    if not book.kinds:
        return None
    for nurse in book.nurses:
        if nurse.pk in book.days.set_numbers:
            continue
        days = book.days.of(nurse)
        taken = sum(day.is_taken and not day.is_apart for day in days)  # the case has these as shifts
        owed = sum(account.brought.days for account in book.accounts[nurse.code])
        aims[nurse.code] = DaysOffAim(max(0, ordinary_days_off(days) - taken), owed)
    is_exact = any(kind.is_earned(Way.DAY_OFF, period.start) for kind in book.kinds)
    with period.ward.in_own_language():
        return OwedDays(_("Days off, with those owed"), OWED_GOAL, aims, is_exact, sorted(book.days.apart))
