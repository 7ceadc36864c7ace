"""What a period's hours are counted from: the record, or the cells of a roster that is not in force."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from typing import NamedTuple, Self

from django.db.models import Q

from rosters.models import Adjustment, Duty, Version
from rosters.record.own_times import OwnTimes
from rosters.record.reading import WhoWorks, as_planned, homes_of, is_on_the_staff
from rosters.record.work import Work, under_facts
from rosters.record.writing import times_of
from rosters.snapshots import Snapshot
from rosters.states import ShiftIds, shifts_in
from solver.problem.fields import LEAVE
from solver.problem.frame import Roster
from solver.problem.shifts import Shift
from wards.leave.absence import leave_by_nurse
from wards.models import Leave, Nurse, Period

Status = Duty.Status
LeaveByNurse = Mapping[int, Sequence[Leave]]


class Rota(NamedTuple):
    """The parts of a draft or a version that its hours depend on."""

    roster: Roster
    shifts: Mapping[str, Shift]
    shift_ids: ShiftIds
    is_as_announced: bool = False
    """Whether each cell's shift is counted as worked, even during leave or after the nurse's last day."""
    has_stints: bool = True
    """Whether anyone may have own times or an extra duty. A period that is not published need not look otherwise."""

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self:
        shifts = {shift.code: shift for shift in snapshot.case.shifts if shift.code in snapshot.shift_ids}
        has_stints = any(person.stints for person in snapshot.case.staff)
        return cls(snapshot.own_roster, shifts, snapshot.shift_ids, has_stints=has_stints)

    @classmethod
    def announced(cls, version: Version) -> Self:
        return cls.of(version.snapshot)._replace(is_as_announced=True)


@dataclass(frozen=True)
class Rostered:
    staff: Sequence[str]
    """The staff ids of those who have a row in the roster, in its order."""
    works: Mapping[str, Sequence[Work]]
    """The duties, even those that are not worked, by staff id."""
    away: Mapping[str, Mapping[date, Leave]]
    """The absence that counts on each date, by staff id."""
    leave: LeaveByNurse


def from_record(record: WhoWorks, nurses: Collection[Nurse], in_roster: Collection[int]) -> Rostered:
    staff = [nurse.code for nurse in sorted(nurses, key=lambda nurse: nurse.is_guest) if nurse.pk in in_roster]
    works = {nurse.code: record.duties_of(nurse) for nurse in nurses}
    return Rostered(staff, works, {nurse.code: record.days_away(nurse) for nurse in nurses}, record.leave)


class Cells:
    """Reads a roster's cells as the duties that publishing them would write, under the same facts as the record."""

    def __init__(
        self, period: Period, rota: Rota, nurses: Collection[Nurse], leave: LeaveByNurse | None = None
    ) -> None:
        self.period, self.rota, self.nurses = period, rota, {nurse.code: nurse for nurse in nurses}
        self.leave = leave_by_nurse(nurses, period.start, period.end + timedelta(1)) if leave is None else leave
        self.zones = {when: ward.zone for when, ward in period.ward.daily(period.dates).items()}
        self.codes = {key: code for code, key in rota.shift_ids.items() if code in rota.shifts}
        self.homes = homes_of([nurse for nurse in nurses if nurse.source == Nurse.Source.BORROWED])
        self.duty = cache(self._duty)  # many people have the same duty
        self.stored: dict[int, list[Duty]] = defaultdict(list)
        self.adjustments: dict[int, list[Adjustment]] = defaultdict(list)
        self.own_times = OwnTimes()
        if period.is_published or rota.has_stints:
            self.own_times = OwnTimes.read((nurse.pk for nurse in nurses), period.start, period.end)
            self.read_duties_with_facts()
        self.codes_today = dict(period.ward.shifts.values_list("pk", "code")) if self.own_times else {}

    def read_duties_with_facts(self) -> None:
        for adjustment in Adjustment.objects.filter(duty__period=self.period):
            self.adjustments[adjustment.duty_id or 0].append(adjustment)
        for duty in self.period.duties.filter(Q(nurse__in=self.leave) | Q(pk__in=self.adjustments) | Q(is_extra=True)):
            self.stored[duty.nurse_id].append(duty)

    def rostered(self) -> Rostered:
        works = {staff: list(self.works_of(staff)) for staff in {*self.rota.roster, *self.nurses}}
        away = {staff: self.days_away(nurse, works[staff]) for staff, nurse in self.nurses.items()}
        return Rostered(list(self.rota.roster), works, away, self.leave)

    def states(self, staff: str) -> dict[date, str]:
        return dict(zip(self.zones, self.rota.roster.get(staff, ()), strict=False))

    def days_away(self, nurse: Nurse, works: list[Work]) -> dict[date, Leave]:
        away = WhoWorks(self.period.start, self.period.end, works, self.leave).days_away(nurse)
        states = self.states(nurse.code) if away and self.rota.is_as_announced else {}
        return {when: entry for when, entry in away.items() if states.get(when, LEAVE) == LEAVE}

    def works_of(self, staff: str) -> Iterator[Work]:
        nurse = self.nurses.get(staff) or Nurse(code=staff)  # the nurse may have been removed since the draft
        stored: dict[date, dict[bool, Duty]] = defaultdict(dict)
        for duty in (each for each in self.stored[nurse.pk] if not each.is_extra):
            stored[duty.date][duty.is_added] = duty
        for when, state in self.states(staff).items():
            old = stored.get(when, {})
            if state == LEAVE:
                kept = (each.shift_id or 0 for each in old.values() if each.status != Status.WITHDRAWN)
                codes, status = [self.codes[key] for key in kept if key in self.codes], Status.RELEASED
            else:
                codes, status = shifts_in(state, self.rota.shift_ids), Status.PLANNED
            duties = [self.duty(when, code, nurse.source, status) for code in codes if code in self.rota.shifts]
            day_ends = next((duty.end for duty in duties if duty.is_added), None)
            for duty in duties:
                yield self.work(nurse, duty, old.get(duty.is_added), day_ends)
        yield from (self.work(nurse, duty, duty) for duty in self.stored[nurse.pk] if duty.is_extra)

    def _duty(self, when: date, code: str, source: str, status: str) -> Duty:
        times = times_of(self.rota.shifts[code], when, self.zones[when])
        return Duty(date=when, shift_id=self.rota.shift_ids[code], source=source, status=status, **times)

    def work(self, nurse: Nurse, duty: Duty, stored: Duty | None, day_ends: datetime | None = None) -> Work:
        adjustments = self.adjustments.get(stored.pk, ()) if stored else ()
        planned = Work(duty, nurse, as_planned(duty, None), self.zones[duty.date], duty.start, duty.end, adjustments)
        if self.own_times:
            planned = self.own_times.laid_over(planned, self.codes_today.get(duty.shift_id or 0, ""))
        stands = self.rota.is_as_announced and duty.status == Status.PLANNED and not duty.is_extra
        leave = () if stands else self.leave.get(nurse.pk, ())
        is_on_staff = self.rota.is_as_announced or is_on_the_staff(nurse, duty, self.homes)
        if adjustments or leave or not is_on_staff or duty.status != Status.PLANNED:
            return under_facts(planned, leave, is_on_staff=is_on_staff, day_ends=day_ends)
        return planned
