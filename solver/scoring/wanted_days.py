"""A case's wanted days, and which of them a roster keeps. They are the `pattern` rules under the goal `WANTED_GOAL`.

| The pattern | Its days | It is broken by |
|---|---|---|
| Any duty | `on` the wanted days | Work or on-call on one |
| A duty that runs past midnight, then a day off | `on` their eves | A night that runs into one |
| A duty that runs past midnight | `during` the last day | A night that runs into the next period's first day |

A wanted day breaks at most one of them, so the goal counts the days that are lost.
"""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.problem.case import Case
from solver.problem.clauses import Clause
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Frame, Person, Roster
from solver.problem.shifts import DAY_MINUTES, Stint
from solver.rules.pattern import Pattern
from solver.scoring.changes import Change

WANTED_GOAL = "wanted_days_lost"
SPREAD_GOAL = "wanted_days_spread"
"""The goal that keeps the losses from falling on one person."""
WANTED_GOALS = (WANTED_GOAL, SPREAD_GOAL)
FREE = frozenset((OFF, LEAVE))


class Wanted(NamedTuple):
    """One person's wanted day, and what became of it."""

    staff: str
    date: datetime.date
    lost_on: datetime.date | None = None
    """The date of the cell that takes the day away: its own, or its eve. None if the day is kept."""

    @property
    def is_lost_to_a_night(self) -> bool:
        return self.lost_on not in (None, self.date)


def overnight_codes(case: Frame) -> set[str]:
    """The codes of the nights and on-calls that run into the next day."""
    duties = (shift for shift in case.shifts if shift.is_night or shift.code in case.added)
    return {shift.code for shift in duties if shift.span[1] > DAY_MINUTES}


def overnight(case: Frame) -> set[str]:
    """The states that have such a duty."""
    codes = overnight_codes(case)
    return {state for state in case.all_states if not codes.isdisjoint(case.parts(state))}


def night_into(person: Person, when: datetime.date) -> Stint | None:
    """A night that runs into a day whatever the eve's cell holds: a second duty, here or on another ward."""
    stints = person.stints_on.get(when - datetime.timedelta(1), ())
    return next(
        (each for each in stints if each.extra and each.times.is_night and each.times.span[1] > DAY_MINUTES), None
    )


def can_be_won_back(case: Frame, day: Wanted) -> bool:
    """Whether the day is lost to the roster's cells, and not to a second duty, which no search can move."""
    return bool(day.lost_on) and not night_into(case.person[day.staff], day.date)


def wanted_rules(case: Case) -> list[Pattern]:
    return [rule for rule in case.rules if rule.goal == WANTED_GOAL and isinstance(rule, Pattern)]


def day_at_stake(case: Case, rule: Pattern, first: int) -> datetime.date:
    """The wanted day that is lost if a rule's pattern is worked from this day."""
    is_eve = len(rule.sequence) > 1 or bool(rule.during)
    return case.date_of(first + is_eve)


def wanted_dates(case: Case) -> dict[str, set[datetime.date]]:
    """Each person's wanted days, by staff id. Ask for it by `case.derived`."""
    found: dict[str, set[datetime.date]] = {}
    for rule in wanted_rules(case):
        for clause in rule.clauses(case):
            found.setdefault(clause.person, set()).update(day_at_stake(case, rule, first) for first in clause.starts)
    return found


def wanted_days(case: Case, roster: Roster) -> list[Wanted]:
    """Every wanted day, kept or lost, in the order of their dates. One that an absence has since covered is neither."""
    if WANTED_GOAL not in case.goal:
        return []
    lines, lost_on = case.lines(roster), {}
    for rule in wanted_rules(case):
        for breach in rule.breaches(case, lines):
            lost_on[breach.person, day_at_stake(case, rule, breach.days[0])] = case.date_of(breach.days[0])
    found = []
    for staff, dates in case.derived(wanted_dates).items():
        there = (when for when in dates if case.person[staff].fixed.get(when) != LEAVE)
        for when in there:
            taken_on = lost_on.get((staff, when)) or taken_from_outside(case, staff, lines[staff], when)
            found.append(Wanted(staff, when, taken_on))
    return sorted(found, key=lambda each: (each.date, each.staff))


def taken_from_outside(case: Case, staff: str, line: Sequence[str], when: datetime.date) -> datetime.date | None:
    """The date of an extra duty or another ward's shift that takes a day. Rules made before it do not name it."""
    day, outside = case.calendar.day(when), {*case.elsewhere, *case.extra}
    if day < case.days and line[day] in outside:
        return when
    is_after_a_night = day > case.days - len(line) and line[day - 1] in outside & overnight_codes(case)
    return when - datetime.timedelta(1) if is_after_a_night or night_into(case.person[staff], when) else None


def taken_by(case: Case, change: Change) -> Wanted | None:
    """The wanted day on which, or into which, a change would have someone work a duty that they did not have."""
    if not (own := case.derived(wanted_dates).get(change.staff)):
        return None
    new = set(case.parts(change.after)) - set(case.parts(change.before)) - FREE
    morrow = case.date_of(case.calendar.day(change.date) + 1)
    if new and change.date in own:
        return Wanted(change.staff, change.date, change.date)
    if morrow in own and new & overnight_codes(case):
        return Wanted(change.staff, morrow, change.date)
    return None


def all_taken_by(case: Case, changes: Iterable[Change]) -> list[Wanted]:
    return [day for change in changes if (day := taken_by(case, change))]


def clauses_for(case: Case, days: Iterable[Wanted]) -> Iterator[Clause]:
    """The clauses of only these wanted days."""
    own = {(each.staff, each.date) for each in days}
    for rule in wanted_rules(case):
        for clause in rule.clauses(case):
            starts = [first for first in clause.starts if (clause.person, day_at_stake(case, rule, first)) in own]
            if starts:
                yield replace(clause, starts=tuple(starts))
