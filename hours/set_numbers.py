"""The contracted hours of someone who works a set number of shifts. Working just that number moves no balance."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from fractions import Fraction

from django.db.models import Exists, OuterRef

from rosters.record.work import Work
from solver.problem.fields import exact
from wards.models import Limit, Period


def has_set_number(nurse_field: str) -> Exists:
    """Whether a row's nurse has a set number at any time. Asked within another query, it saves most wards one."""
    return Exists(Limit.objects.filter(nurse=OuterRef(nurse_field), kind=Limit.Kind.NUMBER))


def set_numbers_in(period: Period) -> dict[int, list[Limit]]:
    """The limits to a set number of shifts that hold in some of a period, by the nurse's id."""
    found = defaultdict(list)
    numbers = Limit.objects.filter(nurse__ward=period.ward, kind=Limit.Kind.NUMBER)
    for limit in numbers.touching(period.start, period.end):
        found[limit.nurse_id].append(limit)
    return dict(found)


def hours_asked(
    limit: Limit, period: Period, dates: Collection[date], works: Sequence[Work], credits: Mapping[date, Fraction]
) -> dict[date, Fraction]:
    """The hours that a set number asks for on each of the person's `dates` on the staff that it covers.

    Each rostered shift within the number asks for its own hours, and any that are lacking fall on the last day. A day
    of leave lowers the number, and asks for what it credits, which is in `credits`.
    """
    found = {when: credits.get(when, Fraction()) for when in dates if limit.covers(when)}
    if not (there := sorted(found.keys() - credits.keys())):
        return found
    rostered = {}
    for work in works:
        is_a_cell = work.shift.is_work and not (work.duty.is_extra or work.duty.is_added)
        if is_a_cell and work.date in there and (work.is_worked or work.hours_lost):
            rostered[work.date] = work.planned_hours
    share = Fraction((limit.most or 0) * len(there), period.days)
    number = min(max(len(rostered), math.floor(share)), math.ceil(share))  # no roster has a part of a shift
    for when in sorted(rostered)[:number]:
        found[when] = rostered[when]
    if (lacking := number - len(rostered)) > 0:
        lengths = list(rostered.values()) or lengths_open_to(limit, there[-1])
        found[there[-1]] += lacking * sum(lengths, Fraction()) / max(1, len(lengths))
    return found


def lengths_open_to(limit: Limit, when: date) -> list[Fraction]:
    """The paid hours of each shift that the solver could give the limit's nurse."""
    shifts = limit.nurse.ward.shifts.filter(is_manual=False, on_call="")
    for only in limit.nurse.limits.filter(kind=Limit.Kind.ONLY).touching(when, when):
        shifts = shifts.filter(code__in=only.shifts)
    return [exact(shift.on(when).parsed().credited_hours) for shift in shifts]
