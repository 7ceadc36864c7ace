"""Scales a total's bounds to each person's contract and days present. A min is rounded down, and a max up."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from planning.inputs.building.dating import held_to
from solver.problem.case import Case
from solver.problem.fields import HOURS, LEAVE, OFF, exact
from solver.problem.frame import Person
from solver.rules.base import Bound, DayCount
from solver.rules.naming import RuleData
from solver.rules.total import Total


@dataclass(frozen=True)
class Presence:
    """How much one person is there in a period. Days are numbered from its start."""

    parts: tuple[Fraction, ...]
    """The person's part of full time on each day."""
    away: frozenset[int]
    """The days away, but for published days lost to sickness, which count as they were published."""
    eves: frozenset[int]
    was_away: bool = False
    """Whether the person was away in the days before the period."""
    for_others: frozenset[int] = frozenset()
    """Days worked under a contract with another ward."""

    @cached_property
    def is_steady(self) -> bool:
        return self.parts.count(self.parts[0]) == len(self.parts)

    def mean(self, days: set[int]) -> Fraction:
        if self.is_steady or not days:
            return self.parts[-1]
        return sum((self.parts[day] for day in days), Fraction()) / len(days)

    @cached_property
    def part(self) -> Fraction:
        return self.mean(set(range(len(self.parts))) - self.away)


class Scaling:
    """Scales one total for one person after another, among those who have the same weekend as `like`."""

    def __init__(self, rule: Total, frame: Case, is_own: bool, like: Person | None = None) -> None:
        self.rule, self.frame, self.values = rule, frame, rule.values(frame)
        self.calendar, self.bounds = frame.calendar_of(like), rule.bounds(frame, like)
        self.counted = {day for day in rule.days(frame, like) if day >= 0}
        self.follows_contract = rule.of == HOURS or not is_own
        self.counts_work = not self.values[OFF]

    def fields_for(self, presence: Presence) -> list[RuleData]:
        """The fields of each rule that takes the total's place for this person. Empty if it holds as it is."""
        rule, scaled = self.rule, self.scaled(presence)
        is_of_contract = self.follows_contract and self.counts_work and (rule.spans_period or rule.min is not None)
        if not (presence.for_others and is_of_contract):
            return scaled
        dates = map(str, self.frame.calendar.dates(sorted(presence.for_others)))
        left_out: RuleData = {"except_on": [*rule.except_on, *dates]}
        return [fields | left_out for fields in scaled or [{}]]

    def scaled(self, presence: Presence) -> list[RuleData]:
        is_full_time = not self.follows_contract or (presence.is_steady and presence.parts[0] == 1)
        if is_full_time and not (presence.away or presence.was_away):
            return []
        if not self.rule.spans_period:
            return self.for_stretches(presence)
        bounds, usual = self.for_period(presence), self.bounds
        return [bounds] if presence.away or (bounds.get("min"), bounds.get("max")) != usual else []

    def for_period(self, presence: Presence) -> RuleData:
        rule, there = self.rule, self.counted - presence.away
        part = presence.mean(there) if self.follows_contract else Fraction(1)
        # Days of leave may add to the total, so raise the bounds by as much.
        credit = self.values[LEAVE] * (len(self.counted) - len(there))

        def for_days_there(bound: Bound) -> Fraction:
            if isinstance(bound, DayCount):
                return Fraction(sum(day >= 0 for day in self.calendar.matching(bound.on) - presence.away))
            return exact(bound) * (Fraction(len(there), len(self.counted)) if self.counted else 1)

        bounds: RuleData = {}
        if rule.min is not None:
            bounds["min"] = self.rounded(self.least(for_days_there(rule.min), part), rule.min, up=False) + credit
        if rule.max is not None:
            most = self.most(for_days_there(rule.max), part, len(there))
            bounds["max"] = max([self.rounded(most, rule.max, up=True) + credit, *bounds.values()])
        return bounds

    def for_stretches(self, presence: Presence) -> list[RuleData]:
        """The fields for a total over each week or run of days. Leave is allowed for by `pro_rata`."""
        rule, (low, high) = self.rule, self.bounds
        shrinks = low and (presence.away or presence.was_away) and (rule.of == HOURS or not self.values[LEAVE])
        alike = defaultdict(list)
        for last in self.frame.calendar.days:
            parts = presence.parts[max(0, last - rule.reach) : last + 1] if self.follows_contract else [Fraction(1)]
            alike[self.stretch_bounds(parts, low, high)].append(last)
        if list(alike) == [(low, high)] and not shrinks:
            return []
        found = []
        for (least, most), days in alike.items():
            fields: RuleData = {"min": least, "max": most}
            if shrinks:
                fields["pro_rata"] = True
            if len(alike) > 1:
                fields |= held_to(days, {"during": rule.during}, self.frame)
            if fields.get("during") != []:
                found.append(fields)
        return found

    def stretch_bounds(
        self, parts: Sequence[Fraction], low: float | None, high: float | None
    ) -> tuple[float | None, float | None]:
        """The bounds for days with these parts of full time. A lone `max` on work, such as 48 hours, is not scaled."""
        least = None if low is None else self.rounded(self.least(exact(low), min(parts)), low, up=False)
        if high is None or (least is None and self.counts_work):
            return least, high
        most = self.rounded(self.most(exact(high), max(parts), self.rule.reach + 1), high, up=True)
        if least is not None and most < high:  # room for whole shifts
            longest = max(self.values[state] for state in self.frame.free_states)
            most = min(high, max(most, least if longest == 1 else least + longest))
        return least, most

    def least(self, bound: Fraction, part: Fraction) -> Fraction:
        """A lower bound for that part of full time. A part-timer is owed no fewer days off."""
        return bound * part if self.counts_work else bound

    def most(self, bound: Fraction, part: Fraction, days: int) -> Fraction:
        if self.counts_work:
            return bound * part
        return bound + max(Fraction(), 1 - part) * max(Fraction(), days * exact(self.values[OFF]) - bound)

    @staticmethod
    def rounded(scaled: Fraction, bound: Bound, *, up: bool) -> float:
        if not isinstance(bound, DayCount) and scaled == exact(bound):
            return bound
        return math.ceil(scaled) if up else math.floor(scaled)
