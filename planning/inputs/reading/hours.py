"""Reads the hours that people are due in a period, and those that they worked before it."""

from hours.dues import dues
from hours.past import worked_before
from hours.rostered import Rota
from planning.inputs.balances import takes_dues
from planning.inputs.data import PastHours
from planning.inputs.reading.calendar import PeriodCalendar
from rosters.record.lines import PublishedLines
from solver.problem.fields import LEAVE, OFF
from solver.rules import KINDS
from solver.rules.naming import RuleData
from wards.models import Nurse, Period


def hours_due(
    period: Period, staff: list[Nurse], rules: list[RuleData], lines: PublishedLines, calendar: PeriodCalendar
) -> dict[str, float]:
    if not needs_dues(period, staff, rules):
        return {}
    away = {}
    for nurse in staff:
        away[nurse.code] = [LEAVE if state == LEAVE else OFF for state in lines.states(nurse, period.dates)]
    shifts = {shift.code: shift for shift in calendar.shifts_by_id.values()}
    return dues(period, staff, Rota(away, shifts, calendar.shifts.ids))


def needs_dues(period: Period, nurses: list[Nurse], rules: list[RuleData]) -> bool:
    """Whether a rule needs the hours due. A fair share does only if there are contracts or balances to go by."""
    kinds = {KINDS[rule["kind"]] for rule in rules if takes_dues(rule)}
    if not kinds or not all(kind.is_fair for kind in kinds):
        return bool(kinds)
    has_contracts = any(then.share != 100 or then.hours_a_week for then in (each.on(period.end) for each in nurses))
    has_contracts |= any(then.counts_working_days for then in period.ward.daily(period.dates).values())
    earlier = period.ward.periods.filter(is_published=True, start__lt=period.start)
    return period.has_balances and (has_contracts or earlier.exists())


def past_hours(period: Period, nurses: list[Nurse], rules: list[RuleData]) -> PastHours:
    found = {}
    for weeks in {rule["weeks"] for rule in rules if rule["kind"] == "average"}:
        if worked := worked_before(period, weeks, nurses):
            found[weeks] = {nurse.code: worked[nurse.pk] for nurse in nurses if nurse.pk in worked}
    return found
