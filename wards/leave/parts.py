"""Leave for part of a day: a half of that day's shift, or the time between two readings of the clock."""

from collections.abc import Collection
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple, cast

from django.dispatch import Signal

from solver.problem.fields import exact
from solver.problem.shifts import MINUTE
from wards.models import Leave

Part = Leave.Part
Span = tuple[datetime, datetime]
HALF = Fraction(1, 2)

measuring = Signal()
"""Asks the record what some `entries` take from duties. Its one receiver answers as `measured` does."""


class Taken(NamedTuple):
    """What a leave for part of a day comes to."""

    hours: Fraction = Fraction()
    share: Fraction = Fraction()
    """The part of the person's working day."""


def measured(entries: Collection[Leave]) -> dict[int, Taken]:
    """What each entry takes, or would take, from published duties, by its id. Days without a roster are left out."""
    if not entries:
        return {}
    [(_receiver, answer)] = measuring.send(Leave, entries=entries)
    return cast(dict[int, Taken], answer)


def estimated(entry: Leave, usual: Fraction) -> Taken:
    """What an entry comes to while no roster says. `usual` is the hours of the person's whole day of leave."""
    if entry.is_half:
        return Taken(usual * HALF, HALF)
    hours = exact(entry.times.credited_hours)
    return Taken(hours, hours / max(hours, usual))


def hours_between(start: datetime, end: datetime) -> Fraction:
    return Fraction((end - start) // MINUTE, 60)


def half_of(part: str, start: datetime, end: datetime, paid: Fraction) -> Span:
    """The time that a half takes from a duty. What is left has half the paid hours, and so no break."""
    kept = timedelta(minutes=round(60 * min(paid, hours_between(start, end)) * HALF))
    return (start, end - kept) if part == Part.FIRST else (start + kept, end)


def overlap(one: Span, other: Span) -> Span | None:
    start, end = max(one[0], other[0]), min(one[1], other[1])
    return (start, end) if start < end else None


def spans_of(entry: Leave) -> list[Span]:
    """When a part of a day is. A half has no times until its day has a published shift."""
    ward = entry.nurse.ward
    if not entry.is_half:
        return [entry.times.moments(entry.first_day, ward.on(entry.first_day).zone)]
    found = []
    for membership in entry.nurse.person.memberships.all():
        for duty in membership.duties.filter(date=entry.first_day, status="planned", working_hours=None):
            paid = hours_between(duty.start, duty.end) if duty.hours is None else exact(duty.hours)
            found.append(half_of(entry.part, duty.start, duty.end, paid))
    return found


def share_time(one: Leave, other: Leave) -> bool:
    """Whether two entries of one person overlap. Either may be for whole days."""
    is_on_same_day = one.first_day <= other.last_day and other.first_day <= one.last_day
    if not (one.part and other.part):
        return is_on_same_day
    if one.is_half and other.is_half:
        return is_on_same_day and one.part == other.part
    theirs = spans_of(other)
    return any(overlap(own, each) for own in spans_of(one) for each in theirs)
