"""Reads the next period while it is not published, so that this one's case can forbid dead ends."""

from datetime import date, timedelta

from planning.inputs.data import Extent, Following, LeaveSpan, is_of_limit
from planning.inputs.reading.calendar import shift_types
from planning.inputs.reading.people import PeriodPeople
from planning.inputs.reading.record import PeriodRecord
from planning.inputs.reading.rules import PeriodRules, reach, rules_of_limits
from solver.problem.dead_ends import BEYOND
from solver.rules import parse_rule
from wards.calendar.holidays import holidays_between
from wards.leave.absence import approved_leave
from wards.models import Leave, Nurse, Period
from wards.people.limits import limits_in


def read_following(record: PeriodRecord, staff: list[Nurse], rules: PeriodRules, since: date) -> Following | None:
    """The next period, for this one's staff and rules. None if it is published, no one stays or no rule looks back."""
    period = record.next_period
    if not period or record.next_version:
        return None
    staying = [nurse for nurse in staff if nurse.is_employed(period.start, period.end)]
    ward_rules = {key: rule for key, rule in rules.by_id.items() if not is_of_limit(key)}
    own = {key: rule for key, rule in ward_rules.items() if not rule.get("goal") and parse_rule(rule).is_personal}
    if not (staying and any(parse_rule(rule).reach for rule in own.values())):
        return None
    limits = limits_in(period)
    people = PeriodPeople(period, staying, [], limits)
    leave = approved_leave(Period(ward=period.ward, start=period.start, end=period.end + timedelta(BEYOND)))
    leave = [entry for entry in leave if not entry.part]
    holidays = holidays_between(period.ward, period.start, period.end)
    return Following(
        extent=Extent(period.start, period.days),
        days_seen=reach(ward_rules.values()),
        rules=own | rules_of_limits(period, limits, rules.shifts),
        staff=people.members(),
        nurse_ids=[nurse.pk for nurse in staying],
        shifts=shift_types(period, rules.shifts, since),
        leave=list(map(span_of, leave)),
        leave_within_totals=[span_of(entry) for entry in leave if not entry.shrinks_totals],
        fixed_shifts=people.fixed_shifts(holidays),
        parts=people.uneven_parts(),
        holidays=sorted(holidays),
    )


def span_of(entry: Leave) -> LeaveSpan:
    return LeaveSpan(entry.nurse_id, entry.first_day, entry.last_day, entry.is_planned)
