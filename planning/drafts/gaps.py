"""Shifts that are short of people."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Q
from django.utils import timezone

from rosters.cover.counts import Count, counts_of
from rosters.dated_shifts import DatedShift
from rosters.models import Duty
from rosters.record.reading import who_works
from rosters.record.stints import counts_as_its_shift
from rosters.record.work import Work
from rosters.snapshots import Snapshot
from rosters.words import label_in_words, storable
from solver.problem.case import Case
from wards.models import Ward
from wards.rules.cover import IN_CHARGE


@dataclass(frozen=True)
class Gap:
    rule: str
    line: str
    """The untranslated label of the gap's line of cover: a role, or another name for those who can fill it."""
    dated_shifts: tuple[DatedShift, ...]
    """The shifts on any of which one more person would help."""
    people: tuple[str, ...]
    short: float

    @property
    def label(self) -> str:
        return label_in_words(self.line)

    @property
    def is_of_charge(self) -> bool:
        return self.line == IN_CHARGE

    def key(self, dated_shift: DatedShift) -> tuple[date, str, str]:
        """What identifies the gap on one of its shifts. It is the same in every language, and can be stored."""
        return dated_shift.date, dated_shift.shift.code, storable(self.line)


def gaps(now: Snapshot, ward: Ward) -> list[Gap]:
    """The gaps in shifts that are not over, the earliest first."""
    case, found = now.case, []
    for count in (count for count in counts_of(case, now.roster) if count.open):
        if ahead := shifts_ahead(count, case, ward):
            people = tuple(staff for staff in case.person if staff in count.people)
            found.append(Gap(count.rule, count.line.label, ahead, people, count.open))
    return sorted(less_reliefs(found, now, ward), key=lambda gap: gap.dated_shifts[0].start)


def counts_ahead(now: Snapshot, ward: Ward) -> list[Count]:
    """The counts of cover for the shifts that are not over."""
    counts = counts_of(now.case, now.roster)
    return [count for count in counts if shifts_ahead(count, now.case, ward)]


def shifts_ahead(count: Count, case: Case, ward: Ward) -> tuple[DatedShift, ...]:
    when = case.calendar.date(count.day)
    zone = ward.on(when).zone
    dated_shifts = (DatedShift(when, shift, zone) for shift in case.shifts if shift.code in count.line.shifts)
    return tuple(each for each in dated_shifts if not each.is_over)


def less_reliefs(found: list[Gap], now: Snapshot, ward: Ward) -> Iterator[Gap]:
    """The gaps, less one place for each person who has come in for the rest of a shift that is under way.

    The count of cover leaves out an extra duty that fills less than half of its shift, or that starts on the morrow.
    """
    under_way = [gap.dated_shifts[0] for gap in found if gap.dated_shifts[0].has_begun]
    reliefs = extra_duties_at_work(ward, min(each.date for each in under_way)) if under_way else []
    for gap in found:
        short, shift = gap.short, gap.dated_shifts[0]
        for work in list(reliefs):
            is_able = work.nurse.code in gap.people or work.nurse.code not in now.roster
            is_of_shift = work.duty.shift_id == now.shift_ids.get(shift.shift.code)
            is_relief = is_of_shift and shift.start <= work.start < shift.end <= work.end
            if short > 0 and is_able and is_relief and not counts_as_its_shift(work, shift.shift):
                reliefs.remove(work)
                short -= 1
        if short > 0:
            yield replace(gap, short=short)


def extra_duties_at_work(ward: Ward, since: date) -> list[Work]:
    """The ward's extra duties from that date on that are not over, and that no absence cuts short."""
    extras = Duty.objects.filter(nurse__ward=ward, is_extra=True, date__gte=since, end__gt=timezone.now())
    record = who_works(ward.nurses.filter(pk__in=extras.values("nurse")), since, only=Q(is_extra=True))
    return [work for work in record.worked if not work.is_missed]
