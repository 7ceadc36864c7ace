"""People's own times for a shift: their standing hours, and those that a head has set for one day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

from rosters.record.stints import real_times, times_between
from rosters.record.work import Work
from rosters.record.writing import times_of
from solver.problem.fields import Date, tidy
from solver.problem.shifts import Shift, Stint
from wards.models import Limit


class PlannedTimes(NamedTuple):
    """Someone's own times for one shift on one date, for a case. They hold if the cell has that shift."""

    date: date
    shift: str
    start: str
    end: str
    hours: float
    working_hours: float
    away: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, own: Shift, code: str, when: Date, zone: ZoneInfo) -> "PlannedTimes":
        hours, working = (tidy(round(float(each.paid_hours(when, zone)), 2)) for each in (own, own.as_worked))
        return cls(when, code, own.start, own.end, hours, working)

    @classmethod
    def around_leave(cls, work: Work, code: str) -> "PlannedTimes":
        """What leave for part of a day leaves of a shift. The hours of the leave count toward the contract too."""
        start, end, working = real_times(work, work.zone)
        away = tuple(times_between(cut.start, cut.end, 0, work.zone)[:2] for cut in work.cuts if cut.removed)
        return cls(work.date, code, start, end, hours_with_leave(work), working, away)

    def as_stint(self) -> Stint:
        worked = Stint(date=self.date, shift=self.shift, start=self.start, end=self.end, hours=self.working_hours)
        return self.as_plan_of(worked)

    def as_plan_of(self, stint: Stint) -> Stint:
        return stint.but(planned_hours=self.hours, away=self.away)


class OwnTimes:
    """Looks up the times that hold for a person, a date and a shift."""

    def __init__(self, limits: Iterable[Limit] = ()) -> None:
        self.limits: dict[int, list[Limit]] = defaultdict(list)
        """By the nurse's id, with the one that wins first."""
        for limit in sorted(limits, key=lambda each: each.precedence, reverse=True):
            if limit.kind == Limit.Kind.HOURS:
                self.limits[limit.nurse_id].append(limit)

    def __bool__(self) -> bool:
        return bool(self.limits)

    @classmethod
    def read(cls, nurses: Iterable[int], first: date, last: date) -> "OwnTimes":
        return cls(Limit.objects.own_times().filter(nurse__in=list(nurses)).touching(first, last))

    def on(self, nurse: int, when: date, code: str) -> Limit | None:
        """`code` is the one that the shift has today."""
        return next((each for each in self.limits.get(nurse, ()) if code in each.shifts and each.holds_on(when)), None)

    def planned(
        self, nurse: int, dates: Iterable[date], shifts: Sequence[Shift], zone: ZoneInfo
    ) -> Iterator[PlannedTimes]:
        """The nurse's own times on these dates, for whichever of these shifts they may be given."""
        for when in dates if nurse in self.limits else ():
            for shift in shifts:
                if not shift.on_top_of and (limit := self.on(nurse, when, shift.code)):
                    yield PlannedTimes.of(retimed(shift.on(when), limit), shift.code, when, zone)

    def laid_over(self, planned: Work, code: str) -> Work:
        """A rostered duty with the nurse's own times as its plan. Its `duty` is then a copy, and must not be saved."""
        limit = self.on(planned.nurse.pk, planned.date, code)
        if not limit or planned.duty.is_extra or planned.duty.is_added:
            return planned
        shift, duty = retimed(planned.shift, limit), copy(planned.duty)
        vars(duty).update(times_of(shift, duty.date, planned.zone))
        own = {"duty": duty, "shift": shift, "start": duty.start, "end": duty.end}
        work = replace(planned, **own, own_times=limit, usual_shift=planned.shift)  # type: ignore[arg-type]
        return replace(work, other_days=self.on_other_days(planned, code)) if limit.is_for_one_day else work

    def on_other_days(self, planned: Work, code: str) -> Shift:
        """The shift as the nurse would work it without times for that one day: with any standing hours."""
        standing = OwnTimes(each for each in self.limits[planned.nurse.pk] if not each.is_for_one_day)
        return standing.laid_over(planned, code).shift


def planned_in(works: Iterable[Work], codes: Mapping[int, str]) -> Iterator[PlannedTimes]:
    """The own times of these duties. `codes` are the shifts' in the case, by their ids."""
    for work in works:
        code = codes.get(work.duty.shift_id or 0)
        if code and work.cuts and not (work.is_missed or work.duty.is_extra):
            yield PlannedTimes.around_leave(work, code)
        elif code and work.own_times:
            planned = PlannedTimes.of(work.shift, code, work.date, work.zone)
            yield planned._replace(hours=hours_with_leave(work)) if work.cuts else planned


def hours_with_leave(work: Work) -> float:
    """What a duty and the leave that is cut from it count toward the contract."""
    return tidy(round(float(work.hours_due + sum(cut.hours for cut in work.cuts)), 2))


def with_own_times(recorded: Iterable[Stint], planned: Iterable[PlannedTimes]) -> tuple[Stint, ...]:
    """A person's stints, with their own times. Where a shift's real times are recorded, only its plan is added."""
    left, found = {(each.date, each.shift): each for each in planned}, []
    for stint in sorted(recorded, key=lambda each: (each.date, each.extra)) if left else recorded:
        own = left.pop((stint.date, stint.shift), None)  # an extra duty of that shift has its own times already
        found.append(own.as_plan_of(stint) if own and not stint.extra else stint)
    return (*found, *(each.as_stint() for each in left.values()))


def retimed(usual: Shift, limit: Limit) -> Shift:
    """A shift with someone's own times. On-call has no break, and counts in proportion to its length."""
    own = usual.but(start=limit.start, end=limit.end, earlier=())
    if usual.working_hours is None:
        return own.but(hours=tidy((limit.length - limit.break_minutes) / 60))
    part = limit.length / (usual.span[1] - usual.span[0])
    return own.but(hours=tidy(usual.credited_hours * part), working_hours=tidy(usual.working_hours * part))
