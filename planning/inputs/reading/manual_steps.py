"""Reads the days on which a rotation asks for a shift that only the head gives, such as a study day."""

from collections.abc import Iterable
from datetime import date

from solver.problem.calendar import Calendar
from solver.problem.shifts import Shift
from solver.rules import parse_rule
from solver.rules.naming import RuleData
from solver.rules.rotation import Rotation
from wards.models import Nurse, Period

FixedShifts = dict[str, list[tuple[date, str]]]


def with_manual_steps(
    fixed: FixedShifts, period: Period, staff: list[Nurse], rules: Iterable[RuleData], shifts: list[Shift]
) -> FixedShifts:
    """The fixed shifts, with those days among them, as the solver gives out no such shift. A person's limits win."""
    manual, found = {(shift.code,) for shift in shifts if shift.manual and not shift.on_top_of}, dict(fixed)
    for rule in (parse_rule(each) for each in rules if each["kind"] == "rotation"):
        if isinstance(rule, Rotation) and not manual.isdisjoint(rule.cycle):
            dates = [when for when in dates_in_force(rule, period) if rule.step_on(when) in manual]
            for nurse in staff:
                if own := {when: rule.step_on(when)[0] for when in dates if is_on_line(nurse.on(when), rule)}:
                    found[nurse.code] = sorted((own | dict(found.get(nurse.code, ()))).items())
    return found


def dates_in_force(rule: Rotation, period: Period) -> list[date]:
    calendar = Calendar(period.start, period.days, weekend=period.ward.on(period.start).weekend, holidays=set())
    return calendar.dates(sorted(calendar.matching(rule.on, rule.except_on) & calendar.matching(rule.during)))


def is_on_line(nurse: Nurse, rule: Rotation) -> bool:
    names = {nurse.code, *nurse.groups}
    return (rule.who is None or not names.isdisjoint(rule.who)) and names.isdisjoint(rule.except_who)
