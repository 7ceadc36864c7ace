"""People's own times for a shift: their standing hours, and those that a head has set for one day."""

from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from datetime import date

from rosters.record.work import Work
from rosters.record.writing import times_of
from solver.problem.fields import tidy
from solver.problem.shifts import Shift
from wards.models import Limit


class OwnTimes:
    """Looks up the times that hold for a person, a date and a shift."""

    def __init__(self, limits: Iterable[Limit] = ()) -> None:
        self.limits: dict[int, list[Limit]] = defaultdict(list)
        """By the nurse's id, with the one that wins first."""
        for limit in sorted(limits, key=precedence, reverse=True):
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

    def laid_over(self, planned: Work, code: str) -> Work:
        """A rostered duty with the nurse's own times as its plan. Its `duty` is then a copy, and must not be saved."""
        limit = self.on(planned.nurse.pk, planned.date, code)
        if not limit or planned.duty.is_extra or planned.duty.is_added:
            return planned
        shift, duty = retimed(planned.shift, limit), copy(planned.duty)
        vars(duty).update(times_of(shift, duty.date, planned.zone))
        own = {"duty": duty, "shift": shift, "start": duty.start, "end": duty.end}
        return replace(planned, **own, own_times=limit, usual_shift=planned.shift)  # type: ignore[arg-type]


def precedence(limit: Limit) -> tuple[bool, date, bool, int]:
    """One day's times win over standing hours. Of those, the later to begin win, and then those for some weekdays."""
    return limit.is_for_one_day, limit.first_day or date.min, bool(limit.weekdays), limit.pk or 0


def retimed(usual: Shift, limit: Limit) -> Shift:
    """A shift with someone's own times. On-call has no break, and counts in proportion to its length."""
    own = usual.but(start=limit.start, end=limit.end, earlier=())
    if usual.working_hours is None:
        return own.but(hours=tidy((limit.length - limit.break_minutes) / 60))
    part = limit.length / (usual.span[1] - usual.span[0])
    return own.but(hours=tidy(usual.credited_hours * part), working_hours=tidy(usual.working_hours * part))
