"""Puts shifts on other wards into a case, as fixed cells with their real times. A guest's other days are fixed too."""

from collections.abc import Sequence
from datetime import date, timedelta

from planning.inputs.data import PeriodData
from rosters.record.own_times import with_own_times
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Person
from solver.problem.shifts import Shift, Stint
from solver.problem.traits import Breaks, Concerns, Topic
from solver.rules import KINDS
from solver.rules.contract import paid_hours
from solver.rules.naming import RuleData


def shifts_elsewhere(data: PeriodData) -> list[Shift]:
    name = data.titles.on_another_ward
    return [Shift(code=code, name=name, elsewhere=True, **times._asdict()) for times, code in data.codes.items()]


def stints_of(data: PeriodData, staff: str) -> tuple[Stint, ...]:
    recorded = (each.as_stint(data.codes) for each in data.stints.get(staff, ()))
    return with_own_times(recorded, data.own_times.get(staff, ()))


def worked_elsewhere(data: PeriodData, staff: str) -> dict[date, str]:
    own = data.elsewhere.get(staff)
    return {shift.date: data.codes[shift.times] for shift in own.shifts} if own else {}


def days_elsewhere(data: PeriodData, staff: str) -> dict[date, tuple[str, str]]:
    """A person's days that are not this ward's, each with its state and the ward that has it."""
    dates, own = data.extent.dates, data.elsewhere.get(staff)
    found = {when: (OFF, "") for when in dates if staff in data.guests and when not in data.guests[staff].days}
    if own:
        found |= {when: (OFF, ward) for when, ward in own.lent}
        found |= {
            each.date: (data.codes[each.times], each.ward) for each in own.shifts if dates[0] <= each.date <= dates[-1]
        }
    return dict(sorted(found.items()))


def overlaid(states: Sequence[str], first: date, data: PeriodData, staff: str) -> list[str]:
    """A person's states on this ward from that date on, with their shifts on other wards and their extra duties."""
    worked = worked_elsewhere(data, staff)
    line = [worked.get(first + timedelta(day), state) for day, state in enumerate(states)]
    return Person(id=staff, stints=stints_of(data, staff)).with_extras(line, first) if staff in data.stints else line


def history_of(data: PeriodData, staff: str) -> list[str]:
    """A person's history, back to their first shift elsewhere or extra duty. Unknown days count as days off."""
    own, start = list(data.history.get(staff, ())), data.extent.start
    dates = [*worked_elsewhere(data, staff), *(each.date for each in data.stints.get(staff, ()))]
    if not dates or data.rules.cyclic:
        return own
    days = max(len(own), (start - min(dates)).days)
    return overlaid([OFF] * (days - len(own)) + own, start - timedelta(days), data, staff)


def without_guests(rule: RuleData, data: PeriodData, frame: Case) -> RuleData:
    """Leaves guests out of fair shares, of most goals unless lent for a span, and of counts of who is off."""
    if not data.guests:
        return rule
    kind = KINDS[rule["kind"]]
    if kind.traits.concerns is Concerns.A_SHIFT:
        left_out = list(data.guests) if frame.states(rule["of"]) & {OFF, LEAVE} else []
    elif kind.traits.topic is Topic.PEOPLE or kind.traits.concerns is not Concerns.ONE_PERSON or not rule.get("goal"):
        left_out = []
    elif kind.traits.breaks is Breaks.A_SUM and rule["kind"] != "contract":
        left_out = list(data.guests)
    else:
        left_out = [staff for staff, guest in data.guests.items() if guest.hours is None]
    return rule | {"except_who": [*rule.get("except_who", ()), *left_out]} if left_out else rule


def dues_of(data: PeriodData, frame: Case, *, counts_elsewhere: bool) -> dict[str, float]:
    """The hours that each person is due, for a rule that counts shifts on other wards or for one that does not."""
    dues = {**data.dues, **{staff: guest.hours for staff, guest in data.guests.items() if guest.hours is not None}}
    for staff in dues.keys() & data.elsewhere.keys():
        own, owed_here, owed_there = data.elsewhere[staff], 0.0, 0.0
        for shift in own.shifts:
            if shift.date in frame.person[staff].elsewhere:
                hours = frame.derived(paid_hours)[frame.calendar.day(shift.date)][data.codes[shift.times]]
                if shift.is_owed_here:
                    owed_here += hours
                else:
                    owed_there += hours
        due = max(0, dues[staff] - own.lent_hours)
        dues[staff] = tidy(round(due + owed_there if counts_elsewhere else max(0, due - owed_here), 2))
    return dues
