"""What owed days are worth in hours."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hours.figures import hundredths
from hours.owed.settling import OwedAccount
from solver.problem.fields import exact
from wards.models import Nurse

USUAL_WEEK = 5
"""The working days of a week, in a ward that counts leave in calendar days."""


class OwedHours(NamedTuple):
    """The days that someone is still owed, and the part of their balance that giving those back will work off."""

    days: int = 0
    hours: Decimal = Decimal()


def day_hours(nurse: Nurse, when: date) -> Fraction:
    """The hours of an owed day. It is a full-timer's day for a part-timer too, who gets a whole shift off."""
    ward = nurse.ward.on(when)
    week = ward.leave_week if ward.leave_week < 7 else USUAL_WEEK
    return max(nurse.on(when).weekly_hours(ward), exact(ward.full_time_hours)) / week


def still_owed(nurse: Nurse, accounts: Sequence[OwedAccount], when: date) -> OwedHours:
    days = sum(account.left.days for account in accounts)
    return OwedHours(days, hundredths(days * day_hours(nurse, when))) if days > 0 else OwedHours()
