"""Builds a period's case from the `PeriodData` that `reading` gives, without the database."""

from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo

from planning.inputs.building import elsewhere
from planning.inputs.building.binding import bound_across_wards
from planning.inputs.building.endings import next_data, rules_against_dead_ends, with_later_leave
from planning.inputs.building.goals import goals_of
from planning.inputs.building.moves import with_moves
from planning.inputs.building.picks import without_spoiled_picks
from planning.inputs.building.rules import fitted_rules
from planning.inputs.building.staff import Pins, staff_of
from planning.inputs.data import PeriodData
from rosters.record.lookalikes import widened
from rosters.record.stints import extra_duty_shift
from rosters.snapshots import EXTRA_DUTY
from solver import InputError
from solver.io.validation import check_load, parse_case
from solver.problem.case import Case, Rule
from solver.problem.next_period import rules_ahead
from solver.problem.shifts import Shift
from solver.rules import parse_rule
from solver.rules.share import Share


def build_case(data: PeriodData, pins: Pins) -> Case:
    """A period's case. Raises InputError if the ward's set-up makes no sense for the period."""
    own = own_case(data, pins)
    check_load(own)
    case = with_next_period(own, data)
    case = bound_across_wards(case, data)
    case = case.but(rules=(*case.rules, *way_on(own, data)))
    case = without_spoiled_picks(case, data)
    return with_moves(with_net_shares(case), data)


def own_case(data: PeriodData, pins: Pins) -> Case:
    """The case with this ward's rules for this period, and none that other wards or the next period impose."""
    others = elsewhere.shifts_elsewhere(data)
    fields = {
        "name": data.titles.case,
        "start": data.extent.start,
        "days": data.extent.days,
        "cyclic": data.rules.cyclic,
        "time_zone": data.time.zone if clocks_change(data.time.zone, data.extent.start.year) else None,
        "week_start": data.time.week_start,
        "weekend": data.rules.weekend,
        "holidays": [*data.holidays_in_history, *data.holidays],
        "leave_hours": data.rules.leave_hours,
        "shifts": [*data.shifts.each, *(shift.as_data() for shift in (*others, *for_extra_duties(data)))],
        "families": widened(data.shifts.families, [Shift(**each) for each in data.shifts.each], others),
        "staff": staff_of(data, pins),
        "goals": goals_of(data),
    }
    frame = parse_case(fields | {"rules": []})
    return parse_case(fields | {"staff": frame.staff, "rules": [rule.data for rule in fitted_rules(data, frame)]})


def for_extra_duties(data: PeriodData) -> list[Shift]:
    is_needed = any(each.shift == EXTRA_DUTY for own in data.stints.values() for each in own)
    return [extra_duty_shift(data.titles.extra_duty)] if is_needed else []


def way_on(case: Case, data: PeriodData) -> list[Rule]:
    """Rules that forbid dead ends: last days after which someone could not keep the next period's hard rules."""
    if not data.following:
        return []
    later = next_data(data, case)
    try:
        following = own_case(later, {})
        check_load(following)
    except InputError:  # a fault in the next period's set-up must not block this one
        return []
    return list(map(parse_rule, rules_against_dead_ends(case, with_later_leave(following, later), data)))


def with_next_period(case: Case, data: PeriodData) -> Case:
    """The case, with the rules that a published next period's first days put on its last days."""
    if not data.ahead:
        return case
    first = case.calendar.date(case.days)
    lines = {key: elsewhere.overlaid(own, first, data, key) for key, own in data.ahead.lines}
    imposed = rules_ahead(case, lines, data.titles.into_next_period, data.ahead.excused)
    return case.but(rules=(*case.rules, *map(parse_rule, imposed)))


def with_net_shares(case: Case) -> Case:
    """The case, with each fair share dividing only the work that is left after the totals of those outside its rule."""
    return case.but(rules=tuple(rule.netted(case) if isinstance(rule, Share) else rule for rule in case.rules))


@cache
def clocks_change(zone: str, year: int) -> bool:
    """Whether a zone's clocks change in or near that year. Where they do not, a case has no need of its zone."""
    months = (
        datetime(each, month, 1, tzinfo=ZoneInfo(zone)) for each in range(year - 1, year + 3) for month in range(1, 13)
    )
    return len({month.utcoffset() for month in months}) > 1
