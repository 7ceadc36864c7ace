"""A person's duties as a case holds them: one state a day, and stints for extra duties and changed times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from rosters.record.work import Work
from rosters.snapshots import EXTRA_DUTY
from solver.problem.fields import tidy
from solver.problem.shifts import Shift, Stint


class Times(NamedTuple):
    """A duty's start, end and hours, by this ward's clock."""

    start: str
    end: str
    hours: float


class RealTimes(NamedTuple):
    """A `Stint`, before the shifts on other wards have been given codes. Until then each goes by its planned times."""

    date: date
    shift: str | Times
    times: Times
    extra: bool
    call_out: bool = False

    def as_stint(self, codes: Mapping[Times, str]) -> Stint:
        shift = self.shift if isinstance(self.shift, str) else codes[self.shift]
        return Stint(date=self.date, shift=shift, extra=self.extra, call_out=self.call_out, **self.times._asdict())


def times_between(start: datetime, end: datetime, hours: float | Fraction, zone: ZoneInfo) -> Times:
    """The times between two moments, cut to the 24 hours that a case can hold of one duty."""
    start = start.astimezone(zone)
    end = min(end.astimezone(zone), start + timedelta(1))
    return Times(f"{start:%H:%M}", f"{end:%H:%M}", tidy(round(float(hours), 2)))


def real_times(work: Work, zone: ZoneInfo) -> Times:
    """The times that are worked. A stint starts on its date, so the late half of a night is taken from 23:59."""
    start = work.start
    if start.astimezone(zone).date() > date_here(work, zone):
        start = datetime.combine(date_here(work, zone), time(23, 59), zone)
    return times_between(start, work.end, work.working_hours, zone)


def planned_times(work: Work, zone: ZoneInfo) -> Times:
    return times_between(work.duty.start, work.duty.end, work.shift.credited_hours, zone)


def date_here(work: Work, zone: ZoneInfo) -> date:
    return work.duty.start.astimezone(zone).date()


def extra_duty_shift(name: str) -> Shift:
    """The shift that a case needs for the extra duties that are none of its shifts. Its times are never read."""
    return Shift(code=EXTRA_DUTY, name=name, start="12:00", end="12:01", hours=0, manual=True, extra=True)


class PersonsDuties:
    """What one person works here and on other wards, by this ward's dates."""

    def __init__(
        self, own: Iterable[Work], theirs: Iterable[Work], shifts: Mapping[int, Shift], zone: ZoneInfo
    ) -> None:
        """Sorts the duties here (`own`) and elsewhere (`theirs`) by date. `shifts` are the case's, by their ids."""
        self.shifts, self.zone = shifts, zone
        self.own: dict[date, list[Work]] = defaultdict(list)
        self.theirs: dict[date, list[Work]] = defaultdict(list)
        self.missed: set[date] = set()
        """The dates whose cells show an absence. A shift that was worked before a missed on-call is a stint there."""
        for work in own:
            if work.is_missed and not work.duty.is_extra:
                self.missed.add(work.date)
            elif work.is_worked and not work.is_missed:
                self.own[work.date].append(work)
        for work in sorted(theirs, key=lambda work: not work.shift.is_work):
            that_day = self.theirs[date_here(work, zone)]
            if work.shift.is_work or not that_day:  # on-call without working time only keeps a day from being free
                that_day.append(work)

    def planned_here(self, when: date) -> Work | None:
        """The cell's shift, or on a day off its on-call."""
        planned = (work for work in self.own.get(when, ()) if not work.duty.is_extra and when not in self.missed)
        return min(planned, key=lambda work: work.duty.is_added, default=None)

    def cells_elsewhere(self) -> dict[date, Work]:
        """The duty on another ward that fills each cell. It never takes the place of a shift that is planned here."""
        free = (when for when in self.theirs if not self.planned_here(when))
        return {when: min(self.theirs[when], key=lambda work: work.duty.is_extra) for when in free}

    def stints(self) -> Iterator[RealTimes]:
        elsewhere = self.cells_elsewhere()
        for when in sorted({*self.own, *self.theirs}):
            own, theirs = list(filter(can_be_a_stint, self.own.get(when, ()))), self.theirs.get(when, ())
            in_cell = self.planned_here(when) or elsewhere.get(when)
            if (
                in_cell
                and [*own, *theirs] == [in_cell]
                and not is_retimed(in_cell)
                and not (theirs and in_cell.is_on_call)
            ):
                continue
            duties: Sequence[tuple[Work, str | Times]] = [
                *((work, self.counts_as(work)) for work in own),
                *((work, planned_times(work, self.zone)) for work in theirs),
            ]
            for work, shift in duties:
                times = real_times(work, self.zone)
                yield RealTimes(when, shift, times, extra=work is not in_cell, call_out=work.is_call_out)

    def counts_as(self, work: Work) -> str:
        shift = self.shifts.get(work.duty.shift_id or 0)
        return shift.code if shift and counts_as_its_shift(work, shift) else EXTRA_DUTY


def can_be_a_stint(work: Work) -> bool:
    """Whether a case can hold the duty's own times. Added on-call has none, unless it is extra and working time."""
    return not work.duty.is_added or (work.duty.is_extra and work.shift.is_work)


def counts_as_its_shift(work: Work, shift: Shift) -> bool:
    """Whether a duty counts as its shift. An extra one must fill half of it: a call-back is not the coming night."""
    if work.duty.is_extra and shift.on_top_of:  # it is no state by itself
        return False
    start, end = shift.moments(work.date, work.zone)
    return not work.duty.is_extra or 2 * (min(end, work.duty.end) - max(start, work.duty.start)) >= end - start


def is_retimed(work: Work) -> bool:
    return bool(work.cuts) or (work.start, work.end) != (work.duty.start, work.duty.end)
