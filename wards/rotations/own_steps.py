"""What a ward's rotations ask of one nurse."""

from collections.abc import Mapping
from datetime import date

from django.utils.translation import gettext as _

from core.language import any_of
from solver.problem.fields import OFF, WORK
from wards.models import Nurse, Shift
from wards.people.limits import fixed_shifts_of, groups_on
from wards.rotations.lines import Step, WardRotation


def own_steps(rotations: list[WardRotation], nurse: Nurse, dates: list[date]) -> dict[date, Step]:
    """The step of the nurse's line on each date on which they have one. A fixed shift takes its place."""
    limits, found = list(nurse.limits.all()), {}
    fixed = fixed_shifts_of(limits, dates, ())
    for when in filter(nurse.is_employed, dates):
        names = {nurse.code, *groups_on(when, nurse.on(when).groups, limits)}
        lines = (line for rotation in rotations if rotation.holds_on(when) for line in rotation.lines)
        if own := next((line for line in lines if line.who in names), None):
            found[when] = (fixed[when],) if when in fixed else own.step_on(when)
    return found


def step_in_words(step: Step, shifts: Mapping[str, Shift]) -> str:
    """Empty for a step that allows anything."""
    names = {code: shift.name for code, shift in shifts.items()} | {OFF: _("Day off"), WORK: _("any shift")}
    return any_of(names.get(name, name) for name in step)
