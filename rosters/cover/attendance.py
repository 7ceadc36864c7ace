"""Who is on the ward from when to when: by the record, or by a draft's cells and stints."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, tzinfo
from functools import cache
from typing import NamedTuple

from rosters.record.work import Work
from solver.problem.case import Case
from solver.problem.frame import Roster
from solver.problem.shifts import Shift
from wards.leave.parts import Span


class Stay(NamedTuple):
    """The time for which one person is there for one duty. Leave in the middle of a duty makes two."""

    staff: str
    date: date
    shift: str
    """The code of its shift in the case. An extra duty may have one that is none of the ward's."""
    span: Span
    rostered: Span | None
    """The times that its shift has for everyone else. None for an extra duty."""
    is_on_the_floor: bool
    """Whether they could stand in on another shift. Someone who is on call or on a study day cannot."""

    @property
    def is_usual(self) -> bool:
        return self.span == self.rostered

    def is_spare_at(self, moment: datetime) -> bool:
        """Whether they are there beyond their own shift, and so free to help on whichever is short."""
        return self.is_on_the_floor and not (self.rostered and is_during(moment, self.rostered))


class Attendance(NamedTuple):
    stays: Sequence[Stay]
    """Empty if everyone keeps to the times of their shifts."""
    zone: tzinfo


def is_during(moment: datetime, span: Span) -> bool:
    return span[0] <= moment < span[1]


def is_ward_work(shift: Shift, has_shift: bool) -> bool:
    return shift.working_hours is None and not (has_shift and shift.manual)


def as_worked(works: Iterable[Work], code_of: Callable[[Work], str], zone: tzinfo) -> Attendance:
    """The attendance of a published roster, from the real start and end of each duty, whatever has moved them."""
    worked = [work for work in works if work.is_worked]
    if not any(work.has_own_times for work in worked):
        return Attendance((), zone)
    stays = []
    for work in worked:
        rostered = None if work.duty.is_extra else work.rostered_span
        is_on_the_floor = is_ward_work(work.shift, has_shift=bool(work.duty.shift_id))
        for span in work.stretches:
            stays.append(Stay(work.nurse.code, work.date, code_of(work), span, rostered, is_on_the_floor))
    return Attendance(stays, zone)


def as_planned(case: Case, roster: Roster) -> Attendance:
    """The attendance of a roster that is not in force, from its cells and its people's stints."""
    has_stints = any(person.stints for person in case.staff)
    return Attendance(list(stays_in(case, roster)) if has_stints else (), case.zone)


def stays_in(case: Case, roster: Roster) -> Iterator[Stay]:
    usual_span = cache(lambda code, when: case.shift[code].moments(when, case.zone))
    for person in case.staff:
        for when, state in zip(case.calendar.dates(case.calendar.days), roster[person.id], strict=True):
            parts = case.parts(state)
            stints = person.stints_worked(when, parts[0])
            duties = [(each.shift, span, each.extra) for each in stints for span in each.stretches(case.zone)]
            for code in parts:
                if code in case.shift and all(each.shift != code for each in stints):
                    duties.append((code, usual_span(code, when), False))
            for code, span, is_extra in duties:
                if not (shift := case.shift[code]).elsewhere:
                    rostered = None if is_extra else usual_span(code, when)
                    yield Stay(person.id, when, code, span, rostered, is_ward_work(shift, has_shift=not shift.extra))
