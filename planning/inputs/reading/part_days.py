"""Reads what leave for part of a day would leave of each shift that its nurse may be given."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, time, timedelta

from rosters.record.own_times import OwnTimes, PlannedTimes
from rosters.record.presence import if_given
from rosters.record.reading import WhoWorks
from rosters.record.work import Work, less_part_days
from solver.problem.shifts import Shift
from wards.leave.parts import overlap
from wards.models import Leave, Nurse, Period

NOON = time(12)


class PeriodPartDays:
    def __init__(
        self, period: Period, nurses: Sequence[Nurse], record: WhoWorks, own_times: OwnTimes, shifts: Sequence[Shift]
    ) -> None:
        self.shortened: dict[str, list[PlannedTimes]] = defaultdict(list)
        """What is left of each shift that leave would shorten, by staff id."""
        self.ruled_out: dict[str, list[tuple[date, str]]] = defaultdict(list)
        """The dates and codes of shifts of which nothing would be left, and of on-call during the leave."""
        for nurse in nurses:
            parts = [entry for entry in record.leave.get(nurse.pk, ()) if entry.part]
            near = {entry.first_day + timedelta(days) for entry in parts for days in (-1, 0, 1)}
            for when in sorted(day for day in near if period.start <= day <= period.end):
                for shift in shifts:
                    self.add(if_given(nurse, when, shift, period.ward.on(when).zone, own_times), parts)

    def add(self, planned: Work, parts: Sequence[Leave]) -> None:
        staff, code, work = planned.nurse.code, planned.shift.code, less_part_days(planned, parts)
        is_out_of_reach = work.is_on_call and any(keeps_from(each, work) for each in parts)
        if is_out_of_reach or (work.cuts and not work.is_worked):
            self.ruled_out[staff].append((work.date, code))
        elif work.cuts:
            self.shortened[staff].append(PlannedTimes.around_leave(work, code))

    def laid_over(self, planned: Mapping[str, list[PlannedTimes]]) -> dict[str, list[PlannedTimes]]:
        """Everyone's own times, with the shortened shifts among them."""
        found = dict(planned)
        for staff, own in self.shortened.items():
            by_cell = {(each.date, each.shift): each for each in (*planned.get(staff, ()), *own)}
            found[staff] = sorted(by_cell.values())
        return found


def keeps_from(entry: Leave, on_call: Work) -> bool:
    """Whether leave for part of a day rules out an on-call. A half leaves alone one that began on its eve."""
    if not entry.is_half:
        return bool(overlap(entry.times.moments(entry.first_day, on_call.zone), (on_call.start, on_call.end)))
    begins_in_the_morning = on_call.start.astimezone(on_call.zone).time() < NOON
    return entry.first_day == on_call.date and (entry.part == Leave.Part.SECOND or begins_in_the_morning)
