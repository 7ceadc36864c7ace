"""The moment at which an absence begins, on its first day. What was worked before that stays as worked."""

from datetime import datetime, time, timedelta

from django.utils import timezone

from wards.models import Leave

NOON = time(12)


def begin_as_usual(entry: Leave, stored: Leave | None = None) -> None:
    """Sets when an absence that was given no time begins: now if it starts today, or else with its first day.

    A stored absence keeps its beginning for as long as its first day stays the same. Part of a day has none.
    """
    if entry.part:
        entry.begins_at = None
    elif not stored or stored.first_day != entry.first_day:
        is_today = entry.first_day == entry.nurse.ward.today
        entry.begins_at = timezone.now().replace(second=0, microsecond=0) if is_today else None


def begin_at(entry: Leave, clock: time | None) -> None:
    """Sets when an absence begins, by the ward's wall clock. Without a time, it covers its whole first day.

    If it began in the small hours of its first day's night, another time before noon is in those hours too.
    """
    zone, when = entry.nurse.ward.on(entry.first_day).zone, entry.first_day
    morrow = when + timedelta(1)
    if clock is not None and clock < NOON and entry.begins_at and entry.begins_at.astimezone(zone).date() == morrow:
        when = morrow
    entry.begins_at = datetime.combine(when, clock, zone) if clock is not None else None


def clock_of(entry: Leave) -> time | None:
    zone = entry.nurse.ward.on(entry.first_day).zone
    return entry.begins_at.astimezone(zone).time() if entry.begins_at else None
