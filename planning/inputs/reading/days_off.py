"""Reads the days off that other wards' rules give a period's people, such as two weekend days a month."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import chain, product

from planning.inputs.data import DaysOffElsewhere
from rosters.record.reading import WhoWorks, who_works
from solver.problem.calendar import Calendar
from solver.problem.fields import LEAVE, OFF, REST
from solver.rules.base import DayCount
from solver.rules.total import Total
from wards.calendar.holidays import holidays_between
from wards.models import Nurse, Period, Rule
from wards.turns.weekends import weekend_of


def days_off_elsewhere(
    period: Period, nurses: Sequence[Nurse], memberships: Mapping[int | None, Sequence[Nurse]]
) -> dict[str, list[DaysOffElsewhere]]:
    """The days off of each nurse, by staff id. `memberships` has all of each shared person's, by their id."""
    shared = list(chain(*memberships.values()))
    homes = [each for each in shared if each.ward_id != period.ward_id and not each.is_guest]
    totals = totals_of_days_off({home.ward_id for home in homes})
    theirs = list(Period.objects.filter(ward__in=totals, start__lte=period.end, end__gte=period.start))
    if not theirs:
        return {}
    record = who_works(shared, min(each.start for each in theirs), max(each.end for each in theirs))
    found: dict[int | None, list[DaysOffElsewhere]] = defaultdict(list)
    for home, other in product(homes, theirs):
        if home.ward_id == other.ward_id:
            limits = limits_of(home, other, totals[home.ward_id], record)
            found[home.person_id] += limits_in(period, home, limits, record)
    return {nurse.code: found[nurse.person_id] for nurse in nurses if found[nurse.person_id]}


def limits_in(
    period: Period, home: Nurse, limits: Iterable[tuple[list[date], int]], record: WhoWorks
) -> Iterator[DaysOffElsewhere]:
    """How many of this period's days each limit still lets the person work. Limits that allow all are left out."""
    worked = {work.date for work in record.worked if work.nurse.person_id == home.person_id}
    for counted, most in limits:
        inside = [when for when in counted if period.start <= when <= period.end]
        left = max(0, most - len(worked.intersection(counted).difference(inside)))
        if left < len(inside):
            yield DaysOffElsewhere(home.ward.name, inside, left)


def totals_of_days_off(wards: set[int]) -> dict[int, list[Total]]:
    """The hard rules for the fewest days off in a period, by their ward's id."""
    found = defaultdict(list)
    for stored in Rule.objects.filter(ward__in=wards, is_on=True, goal=None, kind="total"):
        rule = stored.parsed()
        if isinstance(rule, Total) and rule.spans_period and rule.min is not None and counts_days_off(rule):
            found[stored.ward_id].append(rule)
    return found


def counts_days_off(rule: Total) -> bool:
    """Whether a total counts days off, with or without leave, and nothing else."""
    states = set(rule.of) if isinstance(rule.of, tuple) else set()
    return bool(states & {OFF, REST}) and states <= {OFF, REST, LEAVE}


def limits_of(
    home: Nurse, period: Period, totals: Sequence[Total], record: WhoWorks
) -> Iterator[tuple[list[date], int]]:
    """For each total that is about this nurse: the dates that it counts, and on how many of those they may work.

    Days away shrink the days off that they are due, as they do in that ward's own case.
    """
    names, away = {home.code, *home.on(period.end).groups}, record.days_away(home)
    holidays = holidays_between(home.ward, period.start, period.end)
    weekend = weekend_of(names, home.ward.on(period.start))
    calendar = Calendar(period.start, period.days, weekend=weekend, holidays=holidays)
    there = {calendar.day(when) for when in period.dates if home.is_employed(when) and when not in away}
    for rule in totals:
        is_theirs = (rule.who is None or not names.isdisjoint(rule.who)) and names.isdisjoint(rule.except_who)
        counted = calendar.matching(rule.on, rule.except_on)
        if is_theirs and (days := sorted(counted & there)):
            if isinstance(rule.min, DayCount):
                least = len(calendar.matching(rule.min.on) & there)
            else:
                least = math.floor((rule.min or 0) * len(days) / len(counted))
            yield calendar.dates(days), max(0, len(days) - least)
