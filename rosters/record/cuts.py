"""What leave for part of a day cuts out of one duty."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from fractions import Fraction
from typing import NamedTuple, Self
from zoneinfo import ZoneInfo

from solver.problem.shifts import Shift
from wards.leave.absence import counting_on
from wards.leave.parts import HALF, Span, half_of, hours_between, overlap
from wards.models import Leave

LONGEST_WITHOUT_BREAK = 6
"""The most hours that leave can shorten a duty to, for its break to fall away."""
NEARER_A_HALF = Fraction(3, 4)
"""Up to this part of a duty's hours, times that a head has set are taken to be the half that is worked."""
NO_HOURS = Fraction()


class Cut(NamedTuple):
    """The part of a duty that one leave takes."""

    leave: Leave
    start: datetime
    end: datetime
    removed: Fraction
    """The paid hours that come off the duty."""
    hours: Fraction
    """The hours of leave. They are more than `removed` if the head's own times have left them out already."""
    share: Fraction
    """The part of the working day."""


class PaidSpan(NamedTuple):
    """The times and the paid hours of a duty, or of what is left of it."""

    start: datetime
    end: datetime
    paid: Fraction

    @classmethod
    def of(cls, shift: Shift, when: date, zone: ZoneInfo) -> Self:
        return cls(*shift.moments(when, zone), shift.paid_hours(when, zone))

    @property
    def span(self) -> Span:
        return self.start, self.end

    def without(self, cuts: Iterable[Cut]) -> "PaidSpan":
        """What is left. A cut in the middle moves neither the start nor the end."""
        in_order = sorted(cuts, key=lambda cut: cut.start)
        start, end = self.span
        for cut in in_order:
            if cut.start <= start < cut.end:
                start = cut.end
        for cut in reversed(in_order):
            if cut.start < end <= cut.end:
                end = cut.start
        paid = self.paid - sum(cut.removed for cut in in_order)
        return PaidSpan(start, end, paid) if start < end else PaidSpan(self.start, self.start, NO_HOURS)

    def hours_in(self, away: Span) -> Fraction:
        """The paid hours that being away then takes. The break stays, unless the duty becomes too short for one."""
        if not (shared := overlap(self.span, away)):
            return NO_HOURS
        hours, length = hours_between(*shared), hours_between(self.start, self.end)
        if hours == length:
            return self.paid
        is_at_an_end = shared[0] == self.start or shared[1] == self.end
        if is_at_an_end and length - hours <= LONGEST_WITHOUT_BREAK and length - hours < self.paid <= length:
            return self.paid - (length - hours)
        return min(hours, self.paid)


def cuts_from(
    plan: PaidSpan, when: date, zone: ZoneInfo, leave: Sequence[Leave], usual: PaidSpan | None = None
) -> list[Cut]:
    """What a person's leave cuts from their duty of a date. `usual` is the duty without any times for that one day.

    Halves come first, and leave by hours takes from what they leave, so no time counts twice. Leave for the whole
    day takes the place of its parts. So does sickness that gives leave back, from when it begins.
    """
    halves = [entry for entry in leave if entry.is_half and entry.first_day == when]
    cuts = [cut_half(entry, plan, usual if len(halves) == 1 else None) for entry in halves]
    if len(cuts) == 2:  # the break lies between the halves, and both are measured from an end
        first, second = sorted(cuts, key=lambda cut: cut.start)
        cuts = [first._replace(end=second.start), second]
    for entry in leave:
        if entry.part == Leave.Part.HOURS:
            cuts += cut_hours(entry, entry.times.moments(entry.first_day, zone), plan, usual or plan, cuts)
    whole = counting_on([when], leave).get(when)
    if whole and not whole.part and (whole.is_planned or whole.gives_back):
        return [cut for cut in cuts if whole.begins_at and cut.start < whole.begins_at]
    return cuts


def cut_half(entry: Leave, plan: PaidSpan, usual: PaidSpan | None) -> Cut:
    if usual and plan.paid <= NEARER_A_HALF * usual.paid:
        edge = plan.start if entry.part == Leave.Part.FIRST else plan.end
        return Cut(entry, edge, edge, NO_HOURS, usual.paid * HALF, HALF)
    hours = plan.paid * HALF
    return Cut(entry, *half_of(entry.part, *plan), hours, hours, HALF)


def cut_hours(entry: Leave, away: Span, plan: PaidSpan, usual: PaidSpan, earlier: Sequence[Cut]) -> Iterator[Cut]:
    left = plan.without(earlier)
    removed = left.hours_in(away)
    left_out = usual.paid - plan.paid - sum(cut.hours - cut.removed for cut in earlier)
    hours = max(removed, min(hours_of_leave(away, usual, left, removed), removed + left_out))
    if hours:
        start, end = overlap(left.span, away) or (left.end, left.end)
        yield Cut(entry, start, end, removed, hours, hours / max(usual.paid, plan.paid))


def hours_of_leave(away: Span, usual: PaidSpan, own: PaidSpan, removed: Fraction) -> Fraction:
    """What being away takes from the usual duty. A break that the `own` times keep is not in the leave as well."""
    in_usual, in_own = (hours_shared(each.span, away) for each in (usual, own))
    break_kept = hours_between(*own.span) - in_own - (own.paid - removed)
    return min(usual.hours_in(away) + max(NO_HOURS, break_kept), max(in_usual, usual.hours_in(away)))


def hours_shared(one: Span, other: Span) -> Fraction:
    return hours_between(*shared) if (shared := overlap(one, other)) else NO_HOURS
