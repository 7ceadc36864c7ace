"""What is left of a duty after leave for part of a day."""

from datetime import datetime
from typing import NamedTuple

from tests.year.book.things import HOUR

LONGEST_WITHOUT_BREAK = 6


class Plan(NamedTuple):
    start: datetime
    end: datetime
    paid: float
    gap: tuple = ()
    """The start and the end of leave in the middle."""

    @classmethod
    def of(cls, ward, day, shift):
        start, end = ward.span(day, shift)
        return cls(start, end, ((end - start) / HOUR - shift.unpaid_break) * shift.counts)

    @property
    def unpaid(self):
        away = (self.gap[1] - self.gap[0]) / HOUR if self.gap else 0
        return (self.end - self.start) / HOUR - away - self.paid

    def without_half(self, half):
        left = self.paid / 2
        if half == "second":
            return Plan(self.start, self.start + left * HOUR, left)
        return Plan(self.end - left * HOUR, self.end, left)

    def without_hours(self, since, until):
        since, until = max(since, self.start), min(until, self.end)
        if since >= until:
            return self
        paid = max(0, self.paid - (until - since) / HOUR)
        if self.start < since and until < self.end:
            return self._replace(paid=paid, gap=(since, until))
        start, end = (self.start, since) if until == self.end else (until, self.end)
        length = (end - start) / HOUR
        return Plan(start, end, length if length <= LONGEST_WITHOUT_BREAK and length < self.paid else paid)


def less_part(plan, usual, part, entry):
    """The plan that is left, and the hours of leave. `usual` is the plan without any times for that one day."""
    if part.half:
        if entry.is_extra or part.day != entry.day:
            return plan, 0
        if plan.paid <= 0.75 * usual.paid:  # the head has typed the half that is worked
            return plan, min(usual.paid / 2, usual.paid - plan.paid)
        return plan.without_half(part.half), plan.paid / 2
    away = [entry.ward.moment(part.day, clock) for clock in part.hours]
    left = plan.without_hours(*away)
    usually = usual.paid - usual.without_hours(*away).paid
    by_the_clock = (min(away[1], usual.end) - max(away[0], usual.start)) / HOUR
    usually = max(usually, min(by_the_clock, usually + left.unpaid))  # a break that is kept comes off only once
    return left, max(plan.paid - left.paid, min(usually, usual.paid - left.paid))
