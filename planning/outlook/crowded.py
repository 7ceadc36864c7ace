"""The days that so many want off that the others cannot staff them, or that the rotation's shifts fall short.

It only counts, so it may miss some.
"""

from collections import defaultdict
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

from core.language import any_of, spoken
from planning.inputs.period import Inputs
from rosters.cover.counts import Count, counted, counts_of, needs_of, people_on
from rosters.words import Words
from solver.infeasibility.counting import Counting
from solver.problem.case import Case
from solver.problem.fields import OFF, tidy
from solver.problem.frame import Person, Roster
from solver.rules.rotation import Rotation
from solver.scoring.wanted_days import overnight, wanted_dates
from wards.models import Period
from wards.rules.moves import PICKS_GOAL


class ShortShift(NamedTuple):
    date: date
    name: str
    there: int
    needed: str


class CrowdedDay(NamedTuple):
    date: date
    names: list[str]
    """Those who want it."""
    cannot_be_staffed: bool
    short: list[ShortShift]
    """The shifts that the rotation leaves short if all have the day. The night before it may be one."""


def crowded_days(period: Period) -> list[CrowdedDay]:
    """Raises InputError if the period has no valid case."""
    case = Inputs(period).build_case()
    if not (wanted := case.derived(wanted_dates)):
        return []
    unstaffed, found = unstaffed_dates(case), []
    lines = rotation_alone(case)
    counts = list(counts_of(case, lines)) if any(isinstance(rule, Rotation) for rule in case.plain_rules) else []
    for when in sorted(set().union(*wanted.values())):
        people = [person for person in case.staff if when in wanted.get(person.id, ())]
        short = short_shifts(case, counts, lines, freed(case, people, lines, when))
        if short or when in unstaffed:
            found.append(CrowdedDay(when, [person.name or person.id for person in people], when in unstaffed, short))
    return found


def unstaffed_dates(case: Case) -> set[date]:
    """The dates on which the cover cannot be had, whoever works what, if all have their wanted days."""
    wanted, staff = case.derived(wanted_dates), []
    for person in case.staff:
        days_off = {when: OFF for when in wanted.get(person.id, ()) if case.calendar.day(when) < case.days}
        staff.append(person.but(fixed={**days_off, **person.fixed}))
    return {day.date for day in Counting(case.but(staff=tuple(staff))).days() if day.is_short}


def rotation_alone(case: Case) -> dict[str, list[str]]:
    """The roster of only the fixed cells and the steps that ask for one shift. All other cells are days off."""
    lines = {person.id: [OFF] * case.days for person in case.staff}
    for rule in case.plain_rules:
        if isinstance(rule, Rotation) and rule.goal != PICKS_GOAL:
            shifts = {
                day: step[0] for day, step in rule.steps(case).items() if len(step) == 1 and step[0] in case.shift
            }
            for person, (day, code) in product(rule.people(case), shifts.items()):
                lines[person.id][day] = code
    for person, day in product(case.staff, case.calendar.days):
        lines[person.id][day] = person.fixed.get(case.calendar.date(day), lines[person.id][day])
    return lines


def freed(case: Case, people: list[Person], lines: Roster, when: date) -> dict[int, set[str]]:
    """Who would leave their shift, by day, for these people to have a wanted day: its own, and a night before it."""
    found = {}
    for lost_on, states in ((when - timedelta(1), overnight(case)), (when, case.work)):
        if (day := case.calendar.day(lost_on)) in case.calendar.days:
            movable = (person.id for person in people if lost_on not in person.fixed)
            found[day] = {staff for staff in movable if lines[staff][day] in states}
    return found


def short_shifts(case: Case, counts: list[Count], lines: Roster, leaving: dict[int, set[str]]) -> list[ShortShift]:
    """The counts of cover that are short once these people have left, and shorter than before."""
    words, found = Words.of(case), []
    for day, staff in leaving.items():
        if before := [count for count in counts if count.day == day]:
            on = {code: [key for key in own if key not in staff] for code, own in people_on(case, lines, day).items()}
            after = counted(case, case.derived(needs_of)[day], defaultdict(list, on))
            for old, new in zip(before, after, strict=True):
                if new.open and new.there < old.there:
                    shifts = any_of(words.state(code) for code in case.shift if code in new.line.shifts)
                    name = f"{shifts} ({spoken(new.line.label)})" if new.line.label else shifts
                    found.append(ShortShift(case.calendar.date(day), name, new.there, spoken(tidy(new.needed))))
    return found
