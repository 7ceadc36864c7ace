"""Who works when: the duties of some people on some dates, under all the facts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property, lru_cache
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, prefetch_related_objects
from django.utils.translation import gettext as _

from core.dates import dates_between
from rosters.models import Adjustment, Duty
from rosters.record.own_times import OwnTimes
from rosters.record.work import Work, under_facts
from rosters.record.writing import times_of
from solver.problem.fields import OFF
from solver.problem.shifts import Shift as CaseShift
from wards.leave.absence import counting_on, leave_by_nurse
from wards.models import Leave, Limit, Loan, Nurse, Period, Shift, Ward

EXTRA = "+"
"""The code of an extra duty that is none of the ward's shifts."""


@dataclass(frozen=True)
class WhoWorks:
    """The answer of `who_works`. Each list is in the order of the starts."""

    first: date
    last: date
    duties: Sequence[Work]
    """Every duty, even one that is not worked."""
    leave: Mapping[int, Sequence[Leave]]
    """The approved leave, by the nurse's id."""

    @cached_property
    def worked(self) -> list[Work]:
        """The duties of which any part is worked, or will be."""
        return [work for work in self.duties if work.is_worked]

    @cached_property
    def missed(self) -> list[Work]:
        """The duties that an absence or a last day takes, whole or in part."""
        return [work for work in self.duties if work.is_missed]

    @cached_property
    def _by_nurse(self) -> dict[int, list[Work]]:
        found = defaultdict(list)
        for work in self.duties:
            found[work.nurse.pk].append(work)
        return found

    def duties_of(self, nurse: Nurse) -> list[Work]:
        return self._by_nurse.get(nurse.pk, [])

    def worked_by(self, nurse: Nurse) -> list[Work]:
        return [work for work in self.duties_of(nurse) if work.is_worked]

    def days_away(self, nurse: Nurse) -> dict[date, Leave]:
        """The absence that counts on each date. A day whose work was all done before the absence began is left out."""
        found: dict[date, Leave] = {}
        if own := self.leave.get(nurse.pk):
            first = max(self.first, min(each.first_day for each in own))
            last = min(self.last, max(each.last_day for each in own))
            found = counting_on(dates_between(first, last), own)
            for work in self.worked_by(nurse):
                if not work.is_call_out:  # in the small hours it is the end of the day before
                    found.pop(work.date, None)
            found |= {work.date: work.absence for work in self.duties_of(nurse) if work.absence}
        return found


def who_works(
    nurses: Iterable[Nurse],
    first: date,
    last: date = date.max,
    only: Q | None = None,
    *,
    planning: Period | None = None,
) -> WhoWorks:
    """The duties of these nurses that start on these dates. Load the nurses with their wards.

    It makes the same few queries for any number of nurses, wards and periods. `only` narrows the stored duties.
    An extra duty in a period that is not published is left out, unless the caller is `planning` that period.
    """
    by_id = {nurse.pk: nurse for nurse in nurses}
    borrowed = [nurse for nurse in by_id.values() if nurse.source == Nurse.Source.BORROWED]
    stored = Duty.objects.filter(nurse__in=by_id, date__range=(first, last)).exclude(status=Duty.Status.WITHDRAWN)
    stored = stored.filter(Q(is_extra=False) | Q(period__is_published=True) | Q(period=planning.pk if planning else 0))
    duties = list(stored.filter(only) if only else stored)
    prefetch_related_objects([duty for duty in duties if duty.posting_id], "posting")
    if borrowed:
        duties += promised_duties(borrowed, first, last)
    homes = homes_of(borrowed if any(duty.source == Nurse.Source.BORROWED for duty in duties) else [])
    shifts = shifts_of(duties)
    is_any_retimed = any(shift.ward_has_own_times for shift in shifts.values())
    own_times = OwnTimes.read(by_id, first, last) if is_any_retimed else None
    adjustments = adjustments_by_duty(by_id, first, last) if duties else {}
    morrow = last if last == date.max else last + timedelta(1)  # an absence can begin in the last night
    leave = leave_by_nurse(by_id.values(), first, morrow)
    found, zone_on = [], cache(lambda ward, when: ward.on(when).zone)
    day_ends = {(duty.nurse_id, duty.date): duty.end for duty in duties if duty.is_added and not duty.is_extra}
    for duty in duties:
        nurse, shift = by_id[duty.nurse_id], as_planned(duty, shifts.get(duty.shift_id or 0))
        zone = zone_on(nurse.ward, duty.date)
        work = Work(duty, nurse, shift, zone, duty.start, duty.end, adjustments.get(duty.pk, ()))
        if own_times:
            work = own_times.laid_over(work, shift.code)
        is_on_staff = is_on_the_staff(nurse, duty, homes)
        if work.adjustments or nurse.pk in leave or not is_on_staff or duty.status != Duty.Status.PLANNED:
            ends = None if duty.is_extra else day_ends.get((nurse.pk, duty.date))
            work = under_facts(work, leave.get(nurse.pk, ()), is_on_staff=is_on_staff, day_ends=ends)
        found.append(work)
    return WhoWorks(first, last, sorted(found, key=lambda work: (work.start, work.nurse.pk)), leave)


def shifts_of(duties: Sequence[Duty]) -> dict[int, Any]:
    """The duties' shifts by their ids. Each says whether its ward has any own times, which saves most wards a query."""
    in_ward = Limit.objects.own_times().filter(nurse__ward=OuterRef("ward"))
    shifts = Shift.objects.order_by().annotate(ward_has_own_times=Exists(in_ward))
    return shifts.in_bulk({duty.shift_id for duty in duties if duty.shift_id})


def days_unlike_the_plan(ward: Ward, periods: Collection[int]) -> list[list[Work]]:
    """The duties of each person's day, in these periods, that has an extra duty or one that a fact may have taken.

    It reads few other duties, and so stays cheap over years.
    """
    duties = Duty.objects.filter(nurse__ward=ward)
    planned = duties.filter(status=Duty.Status.PLANNED)
    away = planned.filter(
        nurse__person__leave__status=Leave.Status.APPROVED,
        nurse__person__leave__first_day__lte=F("date"),
        nurse__person__leave__last_day__gte=F("date"),
    )
    after_last_day = planned.filter(nurse__leaves_on__lt=F("date"))
    extras = Duty.objects.filter(period__in=periods, is_extra=True)
    with_extras = duties.filter(nurse__in=extras.values("nurse"), date__in=extras.values("date"))
    # One query with OR would look at every duty's leave in turn.
    first, *others = (each.values_list("pk", "date", "period") for each in (away, after_last_day, with_extras))
    found = {key: when for key, when, period in first.union(*others) if period in periods}
    if not found:
        return []
    days = defaultdict(list)
    for work in who_works(ward.nurses.own(), min(found.values()), max(found.values()), Q(pk__in=found)).duties:
        days[work.nurse.pk, work.date].append(work)
    return list(days.values())


def promised_duties(borrowed: Sequence[Nurse], first: date, last: date) -> Iterator[Duty]:
    """Unsaved duties for the loans' shifts that no published roster has yet. `period` is None until one is opened."""
    guests = {nurse.pk: nurse for nurse in borrowed}
    loans = Loan.objects.accepted().touching(first, last).filter(guest__in=guests).exclude(shift=None)
    if not (promised := list(loans.select_related("shift"))):
        return
    periods = Period.objects.filter(ward__in={loan.ward_id for loan in promised}, end__gte=first, start__lte=last)
    for loan in promised:
        guest, when = guests[loan.guest_id or 0], loan.first_day
        hosting = (each for each in periods if each.ward_id == loan.ward_id and each.start <= when <= each.end)
        period = next(hosting, None)
        if loan.shift and not (period and period.is_published):
            times = times_of(CaseShift(**loan.shift.on(when).as_data()), when, guest.ward.on(when).zone)
            yield Duty(period=period, nurse=guest, date=when, shift=loan.shift, source=guest.source, **times)


def adjustments_by_duty(nurses: Iterable[int], first: date, last: date) -> dict[int, list[Adjustment]]:
    found = defaultdict(list)
    for adjustment in Adjustment.objects.filter(nurse__in=list(nurses), date__range=(first, last)):
        if adjustment.duty_id:
            found[adjustment.duty_id].append(adjustment)
    return found


def homes_of(borrowed: Sequence[Nurse]) -> dict[int, list[Nurse]]:
    """The memberships that borrowed people have of a ward's own staff, by the person's id."""
    people = {nurse.person_id for nurse in borrowed}
    return by_person(Nurse.objects.own().filter(person__in=people)) if people else {}


def by_person(memberships: Iterable[Nurse]) -> dict[int, list[Nurse]]:
    found = defaultdict(list)
    for membership in memberships:
        found[membership.person_id].append(membership)
    return found


def is_on_the_staff(nurse: Nurse, duty: Duty, homes: Mapping[int, Sequence[Nurse]]) -> bool:
    """Whether the nurse is on the staff for a duty. A guest always is, unless borrowed and no longer employed."""
    if not duty.source:
        return nurse.is_employed(duty.date)
    own = homes.get(nurse.person_id) if duty.source == Nurse.Source.BORROWED else None
    return not own or any(home.is_employed(duty.date) for home in own)


def as_planned(duty: Duty, shift: Shift | None) -> CaseShift:
    """The duty as a case's shift: its own times, under the code and the name that its shift has today."""
    code, name, manual = (shift.code, shift.name, shift.is_manual) if shift else (EXTRA, _("Extra duty"), True)
    plain = case_shift(code, name, manual, duty.clock_start, duty.clock_end, duty.hours)
    if duty.working_hours is None:
        return plain
    return plain.but(working_hours=duty.working_hours, on_top_of=(OFF,) if duty.is_added else None)


@lru_cache(maxsize=4096)
def case_shift(code: str, name: str, manual: bool, start: str, end: str, hours: float | None) -> CaseShift:
    """A case's shift, cached: many duties share one, and validating each would take most of the time to read them."""
    return CaseShift(code=code, name=name, manual=manual, start=start, end=end, hours=hours)
