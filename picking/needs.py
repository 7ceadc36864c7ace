"""How many people each shift needs, and how many are too many."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from solver.problem.case import Case
from solver.rules.cover import Cover


class Crowding(StrEnum):
    TOO_FEW = "few"
    ENOUGH = "enough"
    TOO_MANY = "many"


@dataclass(frozen=True)
class ShiftNeed:
    """The cover for some people on one day."""

    rule: Cover
    day: int
    people: frozenset[str]
    shifts: frozenset[str]
    least: int
    most: int | None
    room: int = 0
    """The most who are not too many: the cover's own most, or else an even spread of the hours that people are due."""

    def count(self, rows: Mapping[str, Sequence[str]]) -> int:
        return sum(rows[staff][self.day] in self.shifts for staff in self.people)

    def crowding(self, count: int) -> Crowding:
        if count < self.least:
            return Crowding.TOO_FEW
        return Crowding.TOO_MANY if count > self.room else Crowding.ENOUGH

    @property
    def remoteness(self) -> tuple[bool, bool, int, int]:
        """Of the needs that count someone on a shift, the one with the lowest is that of their own role."""
        return (
            not self.least,
            self.rule.in_charge,
            len(self.shifts),
            len(self.people) if self.rule.roles else -self.least,
        )


def needs_of(case: Case, dues: Mapping[str, float]) -> list[ShiftNeed]:
    """A case's covers by day, with those for the same people and shifts merged. On-call on top of a shift has none."""
    merged: dict[object, ShiftNeed] = {}
    for rule in case.plain_rules:
        if not isinstance(rule, Cover) or len(rule.roles) > 1:
            continue
        shifts = frozenset(case.codes_here(rule.of)).intersection(case.shift) - case.added
        for clause in rule.clauses(case) if shifts else ():
            most = None if clause.max is None else math.floor(clause.max)
            need = ShiftNeed(rule, clause.day, frozenset(clause.people), shifts, math.ceil(clause.min or 0), most)
            key = need.day, need.people, shifts, rule.in_charge
            merged[key] = both(merged[key], need) if key in merged else need
    return with_room(merged.values(), case, dues)


def both(one: ShiftNeed, other: ShiftNeed) -> ShiftNeed:
    most = min((each.most for each in (one, other) if each.most is not None), default=None)
    return replace(one, least=max(one.least, other.least), most=most)


def with_room(needs: Iterable[ShiftNeed], case: Case, dues: Mapping[str, float]) -> list[ShiftNeed]:
    needs = list(needs)
    hours: dict[frozenset[str], float] = defaultdict(float)
    for need in needs:
        hours[need.people] += need.least * min(map(case.hours, need.shifts))
    due = {people: sum(dues.get(staff, 0) for staff in people) for people in hours}
    found = []
    for need in needs:
        spread = need.least * max(1, due[need.people] / (hours[need.people] or math.inf))
        room = math.ceil(round(spread, 6)) if need.most is None else need.most
        found.append(replace(need, room=len(need.people) if need.rule.in_charge else max(room, need.least)))
    return found
