"""The lines of an hours account for what was worked, each with the times that decide its bands of pay."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from rosters.models import Adjustment, Duty
from rosters.models.lines import DayKind, Heading, HoursLine, Timing
from rosters.record.work import Work, hours_added, under_facts
from solver.problem.calendar import WEEKDAYS
from solver.problem.fields import exact
from solver.problem.shifts import DAY_MINUTES, MINUTE, Shift
from solver.problem.working_days import SMALL_HOURS
from wards.calendar.holidays import holidays_between
from wards.leave.parts import hours_between
from wards.models import Period

Kind = Adjustment.Kind
NOON = 12 * 60


class WorkedLines:
    def __init__(self, period: Period) -> None:
        self.terms = period.ward.daily(period.dates)
        self.holidays = holidays_between(period.ward, period.start, period.end + timedelta(1))  # the last night runs on
        self.plain: dict[object, HoursLine] = {}  # a cache, since many people have the same line

    def of(self, work: Work) -> list[HoursLine]:
        """The lines of one duty, which add up to its hours."""
        if not work.is_worked:
            return []
        if work.is_on_call:  # it has no timing, which keeps it out of the bands of pay
            return [HoursLine(work.date, Heading.SHIFT, work.hours, work.duty.shift_id or 0)]
        if work.cuts:
            return self.around_leave(work)
        if work.adjustments or work.has_own_times:
            return self.with_own_times(work)
        duty = work.duty
        if (key := (duty.date, duty.shift_id, duty.clock_start, duty.clock_end, duty.hours)) not in self.plain:
            self.plain[key] = self.as_planned(work)
        return [self.plain[key]]

    def as_planned(self, work: Work) -> HoursLine:
        timing = self.timing(work.date, *work.shift.span, is_night_work(work))
        if work.duty.is_extra:
            entry = next((each.pk for each in work.adjustments if each.kind in Adjustment.OF_EXTRA_DUTIES), 0)
            return HoursLine(work.date, Heading.ADJUSTED, work.planned_hours, entry, timing)
        return HoursLine(work.date, Heading.SHIFT, work.planned_hours, work.duty.shift_id or 0, timing)

    def with_own_times(self, work: Work) -> list[HoursLine]:
        """The lines of a duty with its own times. If it ends early, all get the real times, so no band is negative."""
        own, (start, end) = self.as_planned(work), work.shift.span
        timing = own.timing
        if work.end > work.duty.end:
            timing = self.timing(work.date, end, real_end(work), is_night_work(work))
        elif work.end < work.duty.end:
            timing = self.timing(work.date, start, real_end(work), is_night_work(work))
            own = own._replace(timing=timing)
        lines = [
            HoursLine(work.date, Heading.ADJUSTED, hours_added([each]), each.pk, timing)
            for each in work.adjustments
            if each.kind not in Adjustment.OF_EXTRA_DUTIES
        ]
        if work.hours != work.planned_hours + hours_added(work.adjustments):  # an absence has cut it short
            return [own._replace(hours=work.hours)]
        return [own, *lines]

    def around_leave(self, work: Work) -> list[HoursLine]:
        """The lines of a duty that leave has cut: one for each stretch that is worked, with its part of the hours."""
        own, whole, lines = self.as_planned(work), sum(hours_between(*each) for each in work.stretches), []
        entries = [each for each in work.adjustments if each.kind != Kind.EXTRA]
        if work.hours != work.hours_due + hours_added(entries):  # an absence has cut it short
            entries = []
        for start, end in work.stretches:
            timing = self.timing(work.date, minutes_into(work, start), minutes_into(work, end), work.shift.is_night)
            hours = (work.hours - hours_added(entries)) * hours_between(start, end) / whole
            lines.append(own._replace(hours=hours, timing=timing))
        last = lines[-1].timing
        return lines + [HoursLine(work.date, Heading.ADJUSTED, hours_added([each]), each.pk, last) for each in entries]

    def untimed(self, adjustment: Adjustment, works: Sequence[Work]) -> HoursLine:
        """The line of an entry that has no duty, with times that decide its band of pay.

        They are those of the shift that it names; or the end of that day's shift, if late or early; or else noon.
        """
        when, minutes, is_early = adjustment.date, max(1, round(60 * adjustment.hours)), adjustment.kind == Kind.EARLY
        planned = [work.shift for work in works if work.date == when and is_in_roster(work)]
        if adjustment.shift:
            extra = Shift(**adjustment.shift.on(when).as_data())
            timing = self.timing(when, *extra.span, extra.is_night)
        elif adjustment.kind == Kind.EXTRA or not planned:
            timing = self.timing(when, NOON, NOON + 15, False)
        else:
            end = planned[0].span[1]
            start = end - minutes if is_early else end
            timing = self.timing(when, start, start + minutes, planned[0].is_night)
        hours = exact(adjustment.hours) * (-1 if is_early else 1)
        return HoursLine(when, Heading.ADJUSTED, hours, adjustment.pk, timing)

    def on_call(self, works: Sequence[Work]) -> Iterator[HoursLine]:
        """The lines for the length of each on-call and call-out, and on-call's working time. They move no balance."""
        for work in works:
            if work.is_call_out:
                yield HoursLine(work.date, Heading.CALLED_OUT, work.hours)
            if work.is_on_call and work.is_worked:
                timing = self.timing(work.date, minutes_into(work, work.start), real_end(work), False)
                yield HoursLine(work.date, Heading.ON_CALL, work.hours_on_call, work.duty.shift_id or 0, timing)
        yield from more_working_time(works)

    def timing(self, when: date, start: int, end: int, is_night: bool) -> Timing:
        ward = self.terms[when]

        def kind(day: date) -> DayKind:
            if day in self.holidays:
                return DayKind.HOLIDAY
            return DayKind.WEEKEND if WEEKDAYS[day.weekday()] in ward.weekend else DayKind.WEEKDAY

        return Timing(start, end, is_night, ward.time_zone, kind(when), kind(when + timedelta(1)))


def is_night_work(work: Work) -> bool:
    """Whether a duty is night work, where payroll gives no times. A call-out is, if it reaches into the small hours."""
    start, end = work.shift.span
    return start < SMALL_HOURS or end > DAY_MINUTES if work.is_call_out else work.shift.is_night


def real_end(work: Work) -> int:
    return minutes_into(work, work.end)


def minutes_into(work: Work, moment: datetime) -> int:
    """A moment in minutes by the wall clock, from the midnight that begins the duty's date."""
    return (moment.astimezone(work.zone).replace(tzinfo=None) - datetime.combine(work.date, time())) // MINUTE


def more_working_time(works: Sequence[Work]) -> Iterator[HoursLine]:
    """A line for each on-call that counts more as working time than toward the contract."""
    for work in works:
        if work.is_on_call and work.is_worked and (more := work.working_hours - work.hours):
            yield HoursLine(work.date, Heading.MORE_WORKING, more, work.duty.shift_id or 0)


def is_in_roster(work: Work) -> bool:
    return work.duty.status == Duty.Status.PLANNED and not work.duty.is_extra


def left_early_and_ill(work: Work, untimed: Sequence[Adjustment]) -> Work:
    """The duty as partly worked, if sickness took it but an old entry without a duty says that the nurse left early."""
    early = [each for each in untimed if each.kind == Kind.EARLY and each.date == work.date]
    if not (early and work.absence) or work.absence.is_planned or work.is_worked or work.duty.is_extra:
        return work
    planned = replace(work, end=work.duty.end, absence=None, adjustments=[*work.adjustments, *early])
    return under_facts(planned, [work.absence], is_on_staff=True)


def not_below_zero(worked: Sequence[HoursLine]) -> Iterator[HoursLine]:
    """The lines, cut so that leaving early takes off no more than was worked that day."""
    left: dict[date, Fraction] = {}
    for line in sorted(worked, key=lambda line: line.hours < 0):
        hours = max(line.hours, -left.get(line.date, Fraction()))
        left[line.date] = left.get(line.date, Fraction()) + hours
        if hours or not line.hours:
            yield line._replace(hours=hours)
