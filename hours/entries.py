"""Saving the head's entries about hours, such as "Stayed late", each with the duty that it is about."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from django.db import transaction

from rosters.models import Adjustment, Duty
from rosters.record.reading import who_works
from rosters.record.work import Work, under_facts
from rosters.record.writing import times_of
from solver.problem.shifts import Shift as CaseShift
from wards.leave.absence import leave_by_nurse
from wards.models import Nurse, Period, Shift

DAY = timedelta(1)


def duty_meant(works: list[Work], shift: Shift | None, moment: datetime | None) -> Work:
    """Which of one day's duties an entry means: the one under way at `moment`, that of `shift`, or the last shift."""
    under_way = [work for work in works if moment and work.duty.start <= moment < work.duty.end]
    of_the_shift = [work for work in works if shift and work.duty.shift_id == shift.pk]
    worked = sorted((work for work in works if work.is_worked), key=lambda work: not work.duty.is_added)
    return (under_way or of_the_shift or worked or works)[-1]


def extra_work(period: Period, nurse: Nurse, when: date, times: CaseShift, shift: Shift | None) -> Work:
    """An unsaved extra duty, as it would be worked under the nurse's leave."""
    zone = period.ward.on(when).zone
    columns = times_of(times, when, zone)
    duty = Duty(period=period, nurse=nurse, date=when, shift=shift, source=nurse.source, is_extra=True, **columns)
    leave = leave_by_nurse([nurse], when, when + DAY).get(nurse.pk, ())
    return under_facts(Work(duty, nurse, times, zone, duty.start, duty.end), leave, is_on_staff=True)


def work_during(nurse: Nurse, when: date, start: datetime, end: datetime) -> Work | None:
    """What the person works, in any ward, between two moments on or near that date."""
    memberships = Nurse.objects.filter(person=nurse.person_id).select_related("ward")
    near = who_works(memberships, when - 2 * DAY, when + 2 * DAY).worked
    near = [work for work in near if work.shift.is_work or work.nurse != nurse]  # they can be called in from home
    return next((work for work in near if work.start < end and start < work.end), None)


@transaction.atomic
def record(adjustment: Adjustment, duty: Duty | None) -> None:
    """Saves an entry, with its duty if that is new. Its nurse and its shift can then not be removed."""
    if duty and not duty.pk:
        duty.save()
    Shift.objects.filter(pk=adjustment.shift_id or 0).update(is_published=True)
    if duty:
        Nurse.objects.filter(pk=adjustment.nurse_id).update(is_published=True)
    adjustment.duty = duty
    adjustment.save()


def remove(adjustment: Adjustment) -> None:
    """Deletes an entry. For an extra duty's entry, it deletes the duty too, and every other entry about that duty."""
    if adjustment.kind in Adjustment.OF_EXTRA_DUTIES and adjustment.duty:
        adjustment.duty.delete()
    else:
        adjustment.delete()


def lapsed(nurse: Nurse, period: Period, adjustments: Iterable[Adjustment]) -> list[Adjustment]:
    """The entries whose duty has gone to someone else, or has been taken by an absence or a last day."""
    tied = [each for each in adjustments if each.duty_id]
    works = who_works([nurse], period.start, period.end).duties if tied else ()
    counted = {work.duty.pk for work in works if work.is_worked or not work.is_missed}
    return [each for each in tied if each.duty_id not in counted]
