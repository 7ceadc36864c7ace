"""Applying absences, last days and recorded times to one duty. This is the one place that says which of them wins."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from core.dates import day_name
from rosters.models import Adjustment, Duty
from rosters.record.cuts import NO_HOURS, Cut, PaidSpan, cuts_from
from solver.problem.fields import OFF, exact
from solver.problem.shifts import MINUTE, Shift, joined
from wards.leave.absence import counting_on
from wards.leave.parts import Span, hours_between
from wards.models import Leave, Limit, Nurse


@dataclass(frozen=True)
class Work:
    """A duty as it is really worked. Where none of it is, it ends as it starts."""

    duty: Duty
    nurse: Nurse
    shift: Shift
    """The shift, with the times that were planned for this nurse. `duty` has the same."""
    zone: ZoneInfo
    start: datetime
    end: datetime
    adjustments: Sequence[Adjustment] = ()
    absence: Leave | None = None
    """The absence that takes all of the duty, or the rest of it."""
    is_off_staff: bool = False
    """Whether the duty lies after the nurse's last day, or before their first."""
    own_times: Limit | None = None
    """The standing hours, or the times for that one day, that `shift` and `duty` have in place of the roster's."""
    usual_shift: Shift | None = None
    """The shift with the roster's times, if there are `own_times`."""
    other_days: Shift | None = None
    """The shift as the nurse works it on other days, if `own_times` are for this one alone."""
    cuts: Sequence[Cut] = ()
    """What leave for part of a day takes from the duty. The nurse is not missed for that: the rest is their duty."""

    def __str__(self) -> str:
        return f"{day_name(self.date)}: {self.label}"

    @property
    def date(self) -> date:
        return self.duty.date

    @property
    def name(self) -> str:
        return _("Call-out") if self.is_call_out else self.shift.name or self.shift.code

    @property
    def label(self) -> str:
        return f"{self.name}, {self.times}"

    @property
    def times(self) -> str:
        """The real start and end, by the clock of the duty's ward."""
        return ", ".join(
            f"{start.astimezone(self.zone):%H:%M}–{end.astimezone(self.zone):%H:%M}" for start, end in self.stretches
        )

    @property
    def stretches(self) -> list[Span]:
        """When the nurse is there: from the start to the end, but for any leave in the middle."""
        found, start = [], self.start
        for cut in sorted(self.cuts, key=lambda cut: cut.start):
            if start <= cut.start < cut.end < self.end:
                found += [(start, cut.start)] if start < cut.start else []
                start = cut.end
        return [*found, (start, self.end)]

    @property
    def is_worked(self) -> bool:
        """Whether any of the duty is worked, or will be."""
        return self.start < self.end

    @property
    def is_missed(self) -> bool:
        """Whether a fact takes the nurse off the duty, for all of it or for the rest."""
        return self.is_off_staff or self.absence is not None

    @property
    def as_rostered(self) -> Shift:
        """The shift with the times that everyone else on it has."""
        return self.usual_shift or self.shift

    @property
    def rostered_span(self) -> tuple[datetime, datetime]:
        """The start and the end that the roster gives the duty, before any own times."""
        return self.usual_shift.moments(self.date, self.zone) if self.usual_shift else (self.duty.start, self.duty.end)

    @property
    def has_own_times(self) -> bool:
        """Whether the duty is extra, or is worked at other times than the published roster says."""
        return self.duty.is_extra or bool(self.cuts) or (self.start, self.end) != self.rostered_span

    @property
    def is_in_charge(self) -> bool:
        """Whether the nurse leads the shift. Someone who misses any of it does not, though they were named."""
        return self.duty.is_in_charge and self.is_worked and not self.is_missed

    @property
    def has_begun(self) -> bool:
        return self.start <= timezone.now()

    @property
    def is_over(self) -> bool:
        return self.end <= timezone.now()

    def overlaps(self, other: "Work") -> bool:
        return self.start < other.end and other.start < self.end

    @property
    def planned_hours(self) -> Fraction:
        if self.is_on_call:
            return self.pro_rata(self.shift.credited_hours, self.duty.end - self.duty.start)
        return self.shift.paid_hours(self.date, self.zone)

    @property
    def hours_due(self) -> Fraction:
        """The planned hours, less any leave for part of the day."""
        return self.planned_hours - sum(cut.removed for cut in self.cuts) if self.cuts else self.planned_hours

    @property
    def is_on_call(self) -> bool:
        return self.shift.working_hours is not None

    @property
    def is_call_out(self) -> bool:
        return any(each.kind == Adjustment.Kind.CALL_OUT for each in self.adjustments)

    def pro_rata(self, whole: float, time: timedelta) -> Fraction:
        """What some time on call counts, if all of it by the wall clock counts `whole` hours."""
        return exact(whole) * Fraction(time // MINUTE, self.shift.span[1] - self.shift.span[0])

    @property
    def hours_on_call(self) -> Fraction:
        """The time spent on call, by the real clock."""
        return Fraction((self.end - self.start) // MINUTE, 60) if self.is_on_call else NO_HOURS

    @property
    def working_hours(self) -> Fraction:
        """The hours that count as working time."""
        return self.pro_rata(self.shift.working_hours or 0, self.end - self.start) if self.is_on_call else self.hours

    @property
    def hours(self) -> Fraction:
        """The hours that are paid as worked. They are never below zero."""
        if not self.is_worked:
            return NO_HOURS
        if self.is_on_call:
            return self.pro_rata(self.shift.credited_hours, self.end - self.start)
        recorded = max(NO_HOURS, self.hours_due + hours_added(self.adjustments))
        if self.absence and self.end in (self.absence.begins_at, *(cut.start for cut in self.cuts)):
            return min(recorded, sum((hours_between(*each) for each in self.stretches), NO_HOURS))
        return recorded

    @property
    def hours_lost(self) -> Fraction:
        """The planned hours that an absence has taken."""
        return max(NO_HOURS, self.hours_due - self.hours) if self.absence else NO_HOURS


def states_of(works: Iterable[Work], codes: Mapping[int, str]) -> dict[date, str]:
    """The state that one person's rostered duties make on each date. `codes` are the shifts', by their ids."""
    days: dict[date, dict[bool, str]] = defaultdict(dict)
    for work in works:
        if not work.duty.is_extra:
            days[work.date][work.duty.is_added] = codes.get(work.duty.shift_id or 0, "")
    return {when: joined(own.get(False) or OFF, own.get(True, "")) for when, own in days.items()}


def hours_added(adjustments: Sequence[Adjustment]) -> Fraction:
    """The hours of staying late, less those of leaving early."""
    signs = {Adjustment.Kind.LATE.value: 1, Adjustment.Kind.EARLY.value: -1}
    return sum((signs.get(each.kind, 0) * exact(each.hours) for each in adjustments), NO_HOURS)


def under_facts(planned: Work, leave: Sequence[Leave], *, is_on_staff: bool, day_ends: datetime | None = None) -> Work:
    """The duty under the nurse's approved leave, and under what is recorded of its times.

    1. No one works on a day when they are not on the staff.
    2. What was worked stays. An absence takes only what comes after it began, or after they are known to have left.
    3. An absence takes any other duty of its days.
    4. A duty that a version has released does not come back when the absence is called off. The head decides.
    5. Leave for part of a day comes off first, and the rest is the duty. If nothing is left, it is an absence.
    6. A confirmed call-out stands. It belongs to the on-call, and so leave or a last day on its own date takes nothing.

    `day_ends` is the end of any on-call in the duty's cell. An absence that begins in that leaves the duty worked.
    """
    if planned.is_call_out:
        return planned
    unworked = replace(planned, end=planned.start)
    if not is_on_staff:
        return replace(unworked, is_off_staff=True)
    if any(entry.part for entry in leave):
        planned = less_part_days(planned, leave)
        if planned.cuts and not planned.is_worked:
            return replace(planned, absence=planned.cuts[-1].leave)
        leave = [entry for entry in leave if not entry.part]
    added = hours_added(planned.adjustments)
    work = replace(planned, end=max(planned.start, planned.end + timedelta(minutes=round(60 * added))))
    absence = absence_during(planned, leave, max(planned.end, day_ends or planned.end))
    if absence and absence.begins_at and absence.begins_at > planned.start:
        end = min(work.end, absence.begins_at)
        end = min((cut.start for cut in work.cuts if cut.start < end <= cut.end), default=end)  # they were away already
        return replace(work, end=end, absence=absence) if end < planned.end else work
    if work.end != planned.end:
        return replace(work, absence=absence if added < 0 else None)
    if absence:
        return replace(unworked, absence=absence, cuts=planned.cuts)
    return unworked if planned.duty.status == Duty.Status.RELEASED else work


def less_part_days(planned: Work, leave: Sequence[Leave]) -> Work:
    """The duty without the nurse's leave for part of a day. That takes nothing from on-call.

    A half is of the rostered shift, so only leave by the clock can take from an extra duty.
    """
    if planned.is_on_call:
        return planned
    if planned.duty.is_extra:
        leave = [entry for entry in leave if not entry.is_half]
    plan = PaidSpan(planned.start, planned.end, planned.planned_hours)
    usual = PaidSpan.of(planned.other_days, planned.date, planned.zone) if planned.other_days else None
    cuts = cuts_from(plan, planned.date, planned.zone, leave, usual)
    start, end, _paid = plan.without(cuts)
    return replace(planned, start=start, end=end, cuts=cuts)


def absence_during(planned: Work, leave: Sequence[Leave], until: datetime) -> Leave | None:
    """The absence that counts on the duty's date; or else one that begins in the duty's small hours."""
    if on_the_day := counting_on([planned.date], leave).get(planned.date):
        return on_the_day
    return next((each for each in leave if each.begins_at and planned.start < each.begins_at < until), None)
