"""One person's day as its page shows it: in the published roster, or in a draft."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from accounts.models import Account
from hours.rostered import Cells, Rota
from planning.drafts import editing, lifecycle
from planning.inputs.period import Inputs
from rosters.models import Draft
from rosters.record.own_times import OwnTimes, retimed
from rosters.record.reading import as_planned, who_works
from rosters.record.work import Work
from rosters.second_duties import all_hard_findings
from rosters.snapshots import Snapshot
from rosters.words import Words
from solver import InputError
from solver.problem.shifts import Shift as CaseShift
from solver.scoring.checker import Finding, beyond
from wards.models import Nurse, Period, Shift

NEAR = timedelta(2)
"""How far around the day to look: a night runs into the next day, and wards may lie in different time zones."""


@dataclass(frozen=True)
class PersonsDay:
    period: Period
    nurse: Nurse
    date: date
    draft: Draft | None
    """The draft whose cell is meant. None for the published roster."""

    @cached_property
    def recorded(self) -> list[Work]:
        """The person's duties around the day, on any ward: the published ones, and this period's extra ones."""
        memberships = Nurse.objects.filter(person=self.nurse.person_id).select_related("ward")
        return list(who_works(memberships, self.date - NEAR, self.date + NEAR, planning=self.period).duties)

    @cached_property
    def shifts(self) -> dict[int, Shift]:
        return self.period.ward.shifts.in_bulk()

    @cached_property
    def drafted(self) -> list[Work]:
        """The duties that the draft's cells give the nurse."""
        if not self.draft:
            return []
        rota = Rota.of(self.draft.snapshot)._replace(has_stints=True)  # the draft may be older than the times
        cells = Cells(self.period, rota, [self.nurse]).works_of(self.nurse.code)
        return [self.named(work) for work in cells if not work.duty.is_extra and work.duty.shift_id in self.shifts]

    def named(self, work: Work) -> Work:
        shift = self.shifts[work.duty.shift_id or 0]
        usual = work.usual_shift and work.usual_shift.but(code=shift.code, name=shift.name)
        return replace(work, shift=as_planned(work.duty, shift), usual_shift=usual)

    def is_in_cell(self, work: Work) -> bool:
        return work.nurse == self.nurse and work.date == self.date and not work.duty.is_extra

    @cached_property
    def in_cell(self) -> list[Work]:
        return list(filter(self.is_in_cell, self.drafted if self.draft else self.recorded))

    @cached_property
    def main(self) -> Work | None:
        """The duty whose times can be changed: the cell's shift, unless an absence has taken all of it."""
        return next((work for work in self.in_cell if work.is_worked and not work.duty.is_added), None)

    @property
    def shift(self) -> Shift:
        assert self.main
        return self.shifts[self.main.duty.shift_id or 0]

    @cached_property
    def usual(self) -> CaseShift:
        """The cell's shift but for any times of this one day: at the nurse's standing hours, or as rostered."""
        assert self.main
        standing = OwnTimes(each for each in self.nurse.limits.own_times() if not each.is_for_one_day)
        limit = standing.on(self.nurse.pk, self.date, self.shift.code)
        return retimed(self.main.as_rostered, limit) if limit else self.main.as_rostered

    @property
    def on_call(self) -> Work | None:
        return next((work for work in self.in_cell if work.is_worked and work.duty.is_added), None)

    @property
    def extras(self) -> list[Work]:
        return [
            each for each in self.recorded if each.duty.is_extra and (each.nurse, each.date) == (self.nurse, self.date)
        ]

    @property
    def elsewhere(self) -> list[Work]:
        return [
            each for each in self.recorded if each.is_worked and each.date == self.date and each.nurse != self.nurse
        ]

    def overlapping(self, start: datetime, end: datetime, *, but_main: bool = False) -> Work | None:
        """A duty of the person's, on any ward, between these moments. They may work while on call here at home."""
        for work in (*self.drafted, *self.recorded):
            is_main = self.is_in_cell(work) and not work.duty.is_added
            is_busy = work.is_worked and (work.shift.is_work or work.nurse != self.nurse)
            if is_busy and not (but_main and is_main) and work.start < end and start < work.end:
                return work
        return None

    def as_it_is_now(self) -> Snapshot | None:
        """The roster under all that is stored by now. None if the ward's set-up gives no case."""
        try:
            if self.draft:
                return lifecycle.up_to_date(self.draft)
            return Inputs(self.period).carry(self.period.versions.latest("number").snapshot)
        except InputError:
            return None

    def breaches_in(self, now: Snapshot) -> list[Finding]:
        found = all_hard_findings(now.case, now.roster, {self.nurse.code} & now.roster.keys())
        return [each for each in found if not each.is_shortfall]

    def breaches_since(self, before: Snapshot | None) -> Iterator[str]:
        """The person's hard breaches that the roster did not have `before`, in words."""
        if before and (now := self.as_it_is_now()):
            new = beyond(self.breaches_in(now), self.breaches_in(before))
            yield from dict.fromkeys(map(Words.of(now.case).breach, new))

    def update_draft(self, by: Account, *, pin: bool) -> None:
        """Has the draft show what was stored. Before publishing, `pin` keeps "Make roster" from moving the shift."""
        draft = self.draft
        if not (draft and draft.is_editable):
            return
        if draft.is_aside and draft.base == self.period.versions.last():  # it must not become the period's page
            draft.hold(lifecycle.up_to_date(draft))
            draft.save()
            return
        draft = lifecycle.take_in_changes(draft)
        if pin and self.main and not self.period.is_published:
            state = draft.snapshot.cell(self.nurse.code, self.date).state
            editing.edit_cells(
                draft, by, [editing.CellEdit(staff=self.nurse.code, date=self.date, was=state, pin=True)]
            )
