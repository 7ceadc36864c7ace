"""Fitting the times in a cell to the ward's shifts."""

from collections.abc import Iterable

from solver.problem.shifts import Shift
from spreadsheets.pieces import WrittenTimes

AFTERNOON_DOUBT = 0.5
"""What a fit is still worth if it needs a start such as "3" to mean 15:00."""


def shared_minutes(one: Shift, other: Shift) -> int:
    return max(0, min(one.span[1], other.span[1]) - max(one.span[0], other.span[0]))


def fits(times: WrittenTimes, usual: Shift) -> list[tuple[float, Shift]]:
    """Each reading of the times, with how like the shift it is: 1 if the same, and 0 if outside it."""
    readings, found = times.readings(usual.start, usual.end), []
    for start, end in readings:
        own = Shift(code=usual.code, start=start, end=end)
        likeness = shared_minutes(own, usual) / (max(own.span[1], usual.span[1]) - min(own.span[0], usual.span[0]))
        found.append((likeness if start == readings[0][0] else AFTERNOON_DOUBT * likeness, own))
    return found


def fitted(times: WrittenTimes, usual: Shift) -> Shift:
    """The times, read in the way that is most like their shift: beside an early, "7-3" ends at 15:00."""
    return max(fits(times, usual), key=lambda fit: fit[0])[1]


def nearest_shift(times: WrittenTimes, shifts: Iterable[Shift]) -> Shift | None:
    """The shift that the times are most like, if they overlap any."""
    likeness = [(max(fit for fit, _own in fits(times, shift)), shift) for shift in shifts]
    best, shift = max(likeness, key=lambda each: each[0], default=(0, None))
    return shift if best else None


def after(times: WrittenTimes, earlier: Shift | None) -> Shift:
    """A second duty's times, read so that it is short and clear of the first duty: after "7-11", "4-8" is at 16:00."""
    readings = [Shift(code="-", start=start, end=end) for start, end in times.readings("", "")]

    def rank(own: Shift) -> tuple[bool, bool]:
        return bool(earlier and shared_minutes(own, earlier)), own.credited_hours > 12

    literal = readings[0]
    return literal if literal.start >= "06:00" and literal.start < literal.end else min(readings, key=rank)
