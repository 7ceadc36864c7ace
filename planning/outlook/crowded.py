"""The days that so many want off that the others cannot staff them. It only counts, so it may miss some."""

from datetime import date
from typing import NamedTuple

from planning.inputs.period import Inputs
from solver.infeasibility.counting import Counting
from solver.problem.fields import OFF
from solver.scoring.wanted_days import wanted_dates
from wards.models import Period


class CrowdedDay(NamedTuple):
    date: date
    names: list[str]
    """Those who want it."""


def crowded_days(period: Period) -> list[CrowdedDay]:
    """Raises InputError if the period has no valid case."""
    case = Inputs(period).build_case()
    if not (wanted := wanted_dates(case)):
        return []
    staff = []
    for person in case.staff:
        days_off = {when: OFF for when in wanted.get(person.id, ()) if when <= period.end}
        staff.append(person.but(fixed={**days_off, **person.fixed}))
    found = []
    for day in Counting(case.but(staff=tuple(staff))).days():
        names = [person.name or person.id for person in case.staff if day.date in wanted.get(person.id, ())]
        if day.is_short and names:
            found.append(CrowdedDay(day.date, names))
    return found
