"""A shift for someone who works that day already, here or on another ward.

A cell holds one shift, so the second is an extra duty in the record, and a stint in every case.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from changes.booking.day_length import (
    LONGEST_SPAN,
    MOST_HOURS,
    DayLength,
    as_worked,
    duties_in_case,
    length_with,
    overlap,
    worked_in_one_go,
    working_time,
)
from changes.booking.market import Market
from changes.booking.other_wards import OtherWards
from changes.booking.own_lines import ShiftChange
from core.language import all_of, hours_in_words
from hours import entries
from rosters.dated_shifts import DatedShift
from rosters.models import Adjustment
from rosters.record.work import Work
from rosters.snapshots import Snapshot
from rosters.states import is_second_duty
from solver.problem.shifts import Stint
from solver.scoring.changes import Change, applied
from solver.scoring.checker import Finding
from wards.models import Nurse


@dataclass(frozen=True)
class SecondDuty:
    """One person's shift beside their other work of that day. `wards` must have been made for them and that date."""

    nurse: Nurse
    dated_shift: DatedShift
    wards: OtherWards

    @property
    def step(self) -> ShiftChange:
        return ShiftChange(self.nurse, self.dated_shift, is_second=True)

    @property
    def others(self) -> list[Work]:
        """What the person works on that date already, on any ward."""
        return self.wards.guests.worked_on(self.step)

    @property
    def length(self) -> DayLength:
        return length_with(self.dated_shift, list(map(as_worked, self.others)))

    @property
    def hindrance(self) -> str:
        """Why the duty cannot be booked, whatever the rules say. Empty if nothing hinders it."""
        guests, nurse, new = self.wards.guests, self.nurse, self.dated_shift
        leave = guests.record.leave.get(nurse.pk, ())
        is_there = nurse.is_employed(new.date) and not any(each.covers(new.date) for each in leave)
        if not (is_there and guests.is_available(self.step)):
            return _("%(name)s is on leave or on another ward that day.") % {"name": nurse}
        if other := next((work for work in guests.worked(nurse.person_id) if overlap(work, new)), None):
            why = _("That would put them in two places at once: %(ward)s has them on %(shift)s.")
            return why % {"ward": other.nurse.ward, "shift": other}
        if not self.others or new.shift.on_top_of:
            return _("That is no longer possible, because the roster has changed.")
        if any(work.nurse == nurse and work.shift.code == new.shift.code for work in self.others):
            return _("%(name)s has a shift here that day already.") % {"name": nurse}
        return "" if self.length.is_possible else self.why_too_long()

    def why_too_long(self) -> str:
        if self.length is DayLength.NO_REST_BEFORE_NIGHT:
            why = _("%(name)s %(works)s, which leaves too little rest before a night.")
        else:
            why = _("%(name)s %(works)s. With this shift their day would last over %(hours)s.")
        hours = hours_in_words(LONGEST_SPAN.total_seconds() / 3600)
        return why % {"name": self.nurse, "works": already_works(self.others), "hours": hours}

    @property
    def long_day(self) -> list[Finding]:
        """A finding if the day would be so long that it needs a reason."""
        if self.length is not DayLength.LONG:
            return []
        hours = working_time(worked_in_one_go(self.dated_shift, list(map(as_worked, self.others))))
        facts = {"hours": hours_in_words(hours), "most": hours_in_words(MOST_HOURS)}
        detail = _("%(hours)s of work in one day, which is over %(most)s") % facts
        return [Finding(_("A long day"), "", self.nurse.code, (self.dated_shift.date,), hours - MOST_HOURS, detail)]

    def breaches(self, market: Market | None = None) -> list[Finding]:
        """What the duty would break of this ward's rules for the person. A guest's finding names no rule.

        `market` is that of the duty's period, from a caller who has read it already.
        """
        nurse, homes, when = self.nurse, self.wards.homes, self.dated_shift.date
        if not nurse.is_guest and (line := homes.line(market, nurse) if market else homes.line_on(nurse, when)):
            return line.breaches_beside(self.step)
        if nurse.is_guest and self.wards.guests.suits(nurse, [self.step]):
            return []
        return [
            Finding(_("A rule of %(ward)s") % {"ward": nurse.ward}, "", nurse.code, (when,), 1, _("it does not fit"))
        ]

    @property
    def is_barred_elsewhere(self) -> bool:
        return bool(self.wards.objecting([self.step], but=self.nurse.ward))


def length_by_case(now: Snapshot, staff: str, new: DatedShift) -> DayLength | None:
    """The day that a second duty would make, as far as a roster tells. None for someone with no work to put it beside.

    It rules most people out before anything is read from the record.
    """
    if new.shift.on_top_of or not now.has(staff, new.date):
        return None
    others = duties_in_case(now.case, staff, new.date, now.cell(staff, new.date).state, new.zone)
    return length_with(new, others) if others else None


def already_works(works: Sequence[Work]) -> str:
    return _("already works %(duties)s") % {"duties": times_and_wards(works)}


def times_and_wards(works: Sequence[Work]) -> str:
    return all_of(_("%(times)s on %(ward)s") % {"times": work.times, "ward": work.nurse.ward} for work in works)


def with_changes(now: Snapshot, changes: Sequence[Change]) -> Snapshot:
    """The roster after some changes, for counting its cover. A second duty becomes a stint."""
    case = now.case
    for change in filter(is_second_duty, changes):
        shift, person = case.shift[change.after].on(change.date), case.person[change.staff]
        hours = shift.as_worked.credited_hours
        stint = Stint(date=change.date, shift=shift.code, start=shift.start, end=shift.end, hours=hours, extra=True)
        person = person.but(stints=(*person.stints, stint))
        case = case.but(staff=tuple(person if each.id == person.id else each for each in case.staff))
    cells = [each for each in changes if not is_second_duty(each)]
    return replace(now, case=case, roster=applied(case, now.roster, cells))


def record(market: Market, change: Change) -> None:
    """Saves a second duty that has been judged, with the entry by which a head can remove it."""
    ward, times = market.ward, market.now.case.shift[change.after]
    nurse, shift = ward.nurses.get(code=change.staff), ward.shifts.get(code=change.after)
    work = entries.extra_work(market.period, nurse, change.date, times, shift)
    hours = float(work.planned_hours)
    entry = Adjustment(nurse=nurse, kind=Adjustment.Kind.EXTRA, date=work.date, hours=hours, shift=shift)
    with ward.in_own_language():
        entry.reason = _("A second duty")
    entries.record(entry, work.duty)
