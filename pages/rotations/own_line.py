"""A nurse's own line of the rotation, beyond the published rosters."""

from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import dates_between, week_of
from grid.cells import colour_of
from solver.problem.fields import OFF, WORK
from wards.models import Nurse, Ward
from wards.rotations.own_steps import own_steps, step_in_words
from wards.rotations.storing import first_unpublished_day, rotations_of

WEEK, WEEKS_AHEAD = 7, 12


class LineDay(NamedTuple):
    date: date
    sign: str
    name: str
    classes: str


def weeks_ahead(ward: Ward, nurse: Nurse) -> list[list[LineDay | None]]:
    """The weeks after the last published day in which a line asks something of the nurse."""
    first = max(first_unpublished_day(ward) or ward.today, ward.today)
    start = week_of(first, ward.first_weekday)
    dates = dates_between(start, start + timedelta(weeks=WEEKS_AHEAD, days=-1))
    if not (steps := own_steps(rotations_of(ward), nurse, [when for when in dates if when >= first])):
        return []
    shifts = list(ward.shifts.all())
    by_code = {shift.code: shift for shift in shifts}
    colours = {shift.code: colour_of(shift.parsed(), number) for number, shift in enumerate(shifts)} | {OFF: "off"}
    days: dict[date, LineDay] = {}
    for when, step in steps.items():
        sign = "/".join("·" if name == OFF else name for name in step) if step and WORK not in step else "?"
        words = step_in_words(step, by_code) or _("Not known yet")
        days[when] = LineDay(when, sign, words, colours.get("/".join(step), ""))
    weeks = ([days.get(when) for when in dates[at : at + WEEK]] for at in range(0, len(dates), WEEK))
    return list(filter(any, weeks))
