"""Arithmetic and words for dates."""

from calendar import monthrange
from datetime import date, timedelta

from django.utils.formats import date_format


def span(first: date, last: date) -> str:
    """Such as "3 to 7 Jun 2026", without saying anything twice."""
    end = f"{last.day} {last:%b %Y}"
    if first == last:
        return end
    month = f" {first:%b %Y}" if first.year != last.year else f" {first:%b}" if first.month != last.month else ""
    return f"{first.day}{month} to {end}"


def day_name(when: date) -> str:
    """Such as "Wed 3 Jun"."""
    return date_format(when, "D j M")


def in_month(when: date, day: int) -> date:
    """That day of the same month, or the month's last."""
    return when.replace(day=min(day, monthrange(when.year, when.month)[1]))


def next_month(when: date, day: int = 1) -> date:
    return in_month(when.replace(day=1) + timedelta(31), day)


def next_weekday(after: date, weekday: int) -> date:
    return after + timedelta((weekday - after.weekday() - 1) % 7 + 1)


def monday_of(when: date) -> date:
    return when - timedelta(when.weekday())
