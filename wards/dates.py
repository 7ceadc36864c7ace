"""Arithmetic and words for dates."""

from calendar import monthrange
from datetime import date, timedelta

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext


def span(first: date, last: date) -> str:
    """Such as "3 to 7 Jun 2026", without saying anything twice."""
    end = date_format(last, "j M Y")
    if first == last:
        return end
    start = date_format(first, "j M Y" if first.year != last.year else "j M" if first.month != last.month else "j")
    return _("%(first)s to %(last)s") % {"first": start, "last": end}


def day_name(when: date) -> str:
    """Such as "Wed 3 Jun"."""
    return date_format(when, "D j M")


def full_day_name(when: date) -> str:
    """Such as "Wednesday 3 June"."""
    return date_format(when, "l j F")


def weekday_sign(when: date) -> str:
    """For a narrow column. The first two letters would not tell Senin from Selasa."""
    return _("Mo Tu We Th Fr Sa Su").split()[when.weekday()]


def weeks_in_words(weeks: int) -> str:
    return ngettext("%(number)s week", "%(number)s weeks", weeks) % {"number": weeks}


def in_month(when: date, day: int) -> date:
    """That day of the same month, or the month's last."""
    return when.replace(day=min(day, monthrange(when.year, when.month)[1]))


def next_month(when: date, day: int = 1) -> date:
    return in_month(when.replace(day=1) + timedelta(31), day)


def next_weekday(after: date, weekday: int) -> date:
    return after + timedelta((weekday - after.weekday() - 1) % 7 + 1)


def monday_of(when: date) -> date:
    return when - timedelta(when.weekday())
