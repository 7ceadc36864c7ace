"""When someone is there on a shift, or would be if it were given to them: own times and part-day leave applied."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, timedelta, tzinfo
from functools import cached_property
from typing import NamedTuple, Self
from zoneinfo import ZoneInfo

from rosters.models import Duty
from rosters.record.own_times import OwnTimes
from rosters.record.work import Work, less_part_days
from rosters.record.writing import times_of
from rosters.states import is_second_duty
from solver.problem.case import Case
from solver.problem.shifts import MINUTE, Shift, halves
from solver.scoring.changes import Change
from wards.leave.absence import leave_by_nurse
from wards.leave.parts import Span
from wards.models import Leave, Nurse, Ward
from wards.models import Shift as WardShift


class TimeThere(NamedTuple):
    """How someone's time on a shift differs from the shift's own. It is empty for someone who works it as it is."""

    times: str = ""
    missed: int = 0
    """For how many of the shift's minutes they are not there."""

    @classmethod
    def of(cls, stretches: Sequence[Span], whole: Span, zone: tzinfo) -> Self:
        if list(stretches) == [whole]:
            return cls()
        there = sum(max(0, (min(end, whole[1]) - max(start, whole[0])) // MINUTE) for start, end in stretches)
        times = (f"{start.astimezone(zone):%H:%M}–{end.astimezone(zone):%H:%M}" for start, end in stretches)
        return cls(", ".join(times), (whole[1] - whole[0]) // MINUTE - there)

    @classmethod
    def at(cls, work: Work) -> Self:
        return cls.of(work.stretches, work.rostered_span, work.zone)


def presence_in(case: Case, staff: str, when: date, code: str) -> TimeThere:
    """Someone's presence on a shift, as far as a case knows of it."""
    own = [stint for stint in case.person[staff].stints_on.get(when, ()) if stint.shift == code]
    if not own:
        return TimeThere()
    stint = min(own, key=lambda each: each.extra)
    return TimeThere.of(stint.stretches(UTC), case.shift[code].on(when).moments(when, UTC), UTC)


def if_given(nurse: Nurse, when: date, shift: Shift, zone: ZoneInfo, own_times: OwnTimes) -> Work:
    """The unsaved duty that a nurse would have with this shift, before any leave."""
    duty = Duty(date=when, **times_of(shift, when, zone))
    return own_times.laid_over(Work(duty, nurse, shift.on(when), zone, duty.start, duty.end), shift.code)


class Presences:
    """The presence that some of a ward's people would have on any shift of some dates, by today's facts."""

    def __init__(
        self, ward: Ward, nurses: Iterable[Nurse], own_times: OwnTimes, part_days: Mapping[int, Sequence[Leave]]
    ) -> None:
        self.ward, self.own_times, self.part_days = ward, own_times, part_days
        self.nurses = {nurse.code: nurse for nurse in nurses if nurse.ward_id == ward.pk}

    @classmethod
    def read(cls, ward: Ward, nurses: Iterable[Nurse], dates: Sequence[date]) -> Self:
        return cls.of_wards([ward], list(nurses), dates)[ward.pk]

    @classmethod
    def of_wards(cls, wards: Iterable[Ward], nurses: Sequence[Nurse], dates: Sequence[date]) -> dict[int, Self]:
        """Each ward's, by its id, in the same few queries for any number of wards."""
        first, last = min(dates), max(dates)
        own_times = OwnTimes.read((nurse.pk for nurse in nurses), first, last)
        leave = leave_by_nurse(nurses, first, last + timedelta(1))  # a night runs into the morrow
        part_days = {key: parts for key, own in leave.items() if (parts := [each for each in own if each.part])}
        return {ward.pk: cls(ward, nurses, own_times, part_days) for ward in wards}

    @cached_property
    def shift_ids(self) -> Mapping[str, int]:
        return {shift.code: shift.pk for shift in self.shifts.values()}

    @cached_property
    def shifts(self) -> Mapping[int | None, WardShift]:
        return {shift.pk: shift for shift in self.ward.shifts.all()}

    def differs(self, staff: str) -> bool:
        """Whether the person has anything that could change a shift's times."""
        nurse = self.nurses.get(staff)
        return nurse is not None and (nurse.pk in self.own_times.limits or nurse.pk in self.part_days)

    def on(self, staff: str, when: date, shift_id: int | None) -> TimeThere:
        if not (self.differs(staff) and shift_id in self.shifts):
            return TimeThere()
        nurse, shift = self.nurses[staff], Shift(**self.shifts[shift_id].on(when).as_data())
        planned = if_given(nurse, when, shift, self.ward.on(when).zone, self.own_times)
        work = less_part_days(planned, self.part_days.get(nurse.pk, ()))
        return TimeThere.at(work) if work.is_worked else TimeThere("", TimeThere.at(work).missed)

    def after(self, change: Change) -> TimeThere:
        """The presence on the shift that a change gives. A second duty always has its shift's times."""
        if is_second_duty(change) or not self.differs(change.staff):
            return TimeThere()
        before, after = (halves(state, self.shift_ids)[0] for state in (change.before, change.after))
        return TimeThere() if before == after else self.on(change.staff, change.date, self.shift_ids.get(after))


def presences_after(ward: Ward, changes: Sequence[Change]) -> dict[Change, TimeThere]:
    """For each change, its person's presence on the shift that it gives them."""
    if not changes:
        return {}
    nurses = ward.nurses.filter(code__in={change.staff for change in changes})
    presences = Presences.read(ward, nurses, [change.date for change in changes])
    return {change: presences.after(change) for change in changes}


def own_times_after(ward: Ward, changes: Sequence[Change]) -> list[str]:
    """The times that each change's person would have, or "" where those are the shift's."""
    presences = presences_after(ward, changes)
    return [presences[change].times for change in changes]
