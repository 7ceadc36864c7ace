"""Storing what makes one person's day their own: other times for its shift, and a second duty.

Both belong to the date. They may be stored before the period is published, and nurses see them once it is.
"""

from datetime import date

from django.utils.translation import gettext as _

from hours import entries
from rosters.models import Adjustment
from rosters.record.reading import EXTRA
from rosters.record.work import Work
from solver.problem.fields import tidy
from solver.problem.shifts import Shift as CaseShift
from wards.models import Limit, Nurse, Period, Shift


def times_for_the_day(nurse: Nurse, when: date, shift: Shift) -> list[Limit]:
    that_day = nurse.limits.own_times().filter(first_day=when, last_day=when)
    return [limit for limit in that_day if shift.code in limit.shifts]


def set_own_times(nurse: Nurse, when: date, shift: Shift, start: str, end: str, break_minutes: int = 0) -> Limit:
    """Gives a nurse these times, such as "07:15", if they have this shift on that date. It checks nothing."""
    new = Limit(nurse=nurse, kind=Limit.Kind.HOURS, shifts=[shift.code], first_day=when, last_day=when)
    limit = next(reversed(times_for_the_day(nurse, when, shift)), new)
    limit.start, limit.end, limit.break_minutes, limit.weekdays = start, end, break_minutes, []
    limit.save()
    return limit


def clear_own_times(nurse: Nurse, when: date, shift: Shift) -> None:
    """Takes back the times that were set for that one day. Standing hours stay."""
    for limit in times_for_the_day(nurse, when, shift):
        limit.delete()


def typed_times(start: str, end: str, break_minutes: int = 0) -> CaseShift:
    times = CaseShift(code=EXTRA, start=start, end=end)
    return times.but(hours=tidy(times.credited_hours - break_minutes / 60)) if break_minutes else times


def add_second_duty(
    period: Period, nurse: Nurse, when: date, times: CaseShift, shift: Shift | None = None, reason: str = ""
) -> Work:
    """Stores an extra duty that starts on that date, at `typed_times` or a shift's own. It checks nothing."""
    work = entries.extra_work(period, nurse, when, times, shift)
    entry = Adjustment(nurse=nurse, kind=Adjustment.Kind.EXTRA, date=when, hours=float(work.planned_hours), shift=shift)
    with period.ward.in_own_language():
        entry.reason = reason or _("Second duty")
    entries.record(entry, work.duty)
    return work
