"""Opening a ward's periods, one after another."""

from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.urls import reverse

from accounts.models import Account
from core.dates import in_month, next_month, next_weekday
from notices.telling import notify
from wards.models import Period, Ward

NOTICE = timedelta(days=10)


def month_day(ward: Ward, start: date) -> int:
    """The day of the month on which periods start, given one's start. The 31st stays the 31st after February."""
    return ward.month_day if start == in_month(start, ward.month_day) else start.day


def last_day(ward: Ward, start: date) -> date:
    if ward.period_weeks:
        return start + timedelta(weeks=ward.period_weeks, days=-1)
    return next_month(start, month_day(ward, start)) - timedelta(1)


def next_start(ward: Ward) -> date:
    if latest := ward.periods.last():
        return latest.end + timedelta(1)
    return next_weekday(ward.today, ward.first_weekday) if ward.period_weeks else next_month(ward.today, ward.month_day)


def usual_deadline(ward: Ward, start: date) -> date:
    """The proposed deadline for sheets: ten days before the period, but at least three days from today."""
    return max(start - NOTICE, ward.today + timedelta(3))


def open_period(
    ward: Ward, start: date, deadline: date | None, *, end: date | None = None, is_self_rostered: bool = False
) -> Period:
    end = end or last_day(ward, start)
    period = ward.periods.create(start=start, end=end, deadline=deadline, is_self_rostered=is_self_rostered)
    ward.month_day = month_day(ward, start)
    ward.save(update_fields=["month_day"])
    return period


def announce(period: Period, by: Account | None) -> None:
    if period.takes_sheets:
        tell_of_sheets(period, "sheet_open", by)


def announce_deadline(period: Period, before: Period, by: Account | None) -> None:
    """Tells the nurses of a new deadline, unless the sheets were closed and stay closed."""
    if period.deadline != before.deadline and (period.takes_sheets or before.takes_sheets):
        tell_of_sheets(period, "deadline_changed", by, before=before.deadline)


def announce_way(period: Period, before: Period, by: Account | None) -> None:
    """Tells the nurses of a switch between scores and picks, while they can still act on it."""
    if period.is_self_rostered != before.is_self_rostered and period.takes_sheets:
        tell_of_sheets(period, "way_changed", by)


def tell_of_sheets(period: Period, about: str, by: Account | None, **facts: Any) -> None:
    """Sends each of a period's nurses a notice that leads to their own sheet."""
    for nurse in period.nurses.select_related("person__account"):
        path = reverse("sheet", args=[period.ward_id, period.pk, nurse.pk])
        notify([nurse.account], about, path, but=by, period=period, **facts)


def discard_period(period: Period, by: Account | None) -> None:
    """Removes a period that is not published. Its nurses are told, unless it is over."""
    if period.end >= period.ward.today:
        readers = [nurse.account for nurse in period.nurses.select_related("person__account")]
        notify(readers, "period_removed", reverse("my-sheet", args=[period.ward_id]), but=by, period=period)
    period.delete()


def gaps_beside(ward: Ward, first: date, last: date) -> list[tuple[date, date]]:
    """The first and last day of each run of days between two periods that touches or borders on these dates."""
    gaps = []
    for earlier, later in pairwise(ward.periods.all()):
        if later.start - earlier.end > timedelta(1) and earlier.end <= last and first <= later.start:
            gaps.append((earlier.end + timedelta(1), later.start - timedelta(1)))
    return gaps


def coming_period(ward: Ward) -> Period | None:
    """The next period to start, or else the latest."""
    return ward.periods.filter(start__gt=ward.today).first() or ward.periods.last()
