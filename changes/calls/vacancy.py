"""One shift of a published roster that may need people."""

import math
from collections.abc import Sequence
from datetime import date
from functools import cached_property

from django.db.models import Q
from django.utils.translation import gettext as _

from changes.booking.market import Market, market_of
from planning.drafts.gaps import Gap, gaps
from rosters.dated_shifts import DatedShift
from rosters.errors import Refused
from rosters.models import Call, OpenShift
from rosters.record.reading import who_works
from rosters.snapshots import Snapshot
from rosters.states import with_duty
from solver.problem.fields import OFF
from solver.scoring.changes import Change
from wards.models import Nurse, Period, Shift


class Vacancy:
    def __init__(self, shift: Shift, when: date) -> None:
        """Raises Refused if no published roster has that day."""
        self.shift, self.date, self.ward = shift, when, shift.ward
        if not (period := self.ward.periods.filter(is_published=True, start__lte=when, end__gte=when).first()):
            raise Refused(_("No published roster has those days."))
        self.period: Period = period

    def __str__(self) -> str:
        return str(self.dated_shift)

    @cached_property
    def market(self) -> Market:
        return market_of(self.period)

    @property
    def now(self) -> Snapshot:
        return self.market.now

    @cached_property
    def dated_shift(self) -> DatedShift:
        return DatedShift(self.date, self.now.case.shift[self.shift.code], self.ward.on(self.date).zone)

    @cached_property
    def gaps(self) -> list[Gap]:
        """What the shift lacks: one gap for each role or other line of cover that is short."""
        return self.gaps_among(gaps(self.now, self.ward))

    def gaps_among(self, found: Sequence[Gap]) -> list[Gap]:
        own = []
        for gap in found:
            if any((each.date, each.shift.code) == (self.date, self.shift.code) for each in gap.dated_shifts):
                own.append(gap)
        return own

    def open_shifts(self) -> list[OpenShift]:
        """An unsaved open shift for each gap, which is what guests are judged against."""
        data = self.dated_shift.shift.but(earlier=()).as_data()
        return [OpenShift(period=self.period, date=self.date, shift_data=data, rule=gap.rule) for gap in self.gaps]

    @property
    def short(self) -> int:
        return sum(math.ceil(gap.short) for gap in self.gaps)

    @property
    def is_one_of_several(self) -> bool:
        """Whether someone who is missing from the shift is away on later days too."""
        missed = who_works(self.ward.nurses.all(), self.date, self.date, Q(shift=self.shift)).missed
        return any(work.absence and work.absence.last_day > self.date for work in missed)

    @cached_property
    def people(self) -> list[str]:
        """The staff ids of those in the roster who would count toward a gap."""
        return list(dict.fromkeys(staff for gap in self.gaps for staff in gap.people))

    @cached_property
    def calls(self) -> dict[int, Call]:
        """The calls that have been made about the shift, by the nurse's id."""
        found = Call.objects.filter(shift=self.shift, date=self.date).select_related("rung_by")
        return {call.nurse_id: call for call in found}

    def change_for(self, nurse: Nurse) -> Change:
        """The change that puts a nurse on the shift: from a day off, or for own staff from their shift that day."""
        is_in_roster = not nurse.is_guest and self.now.has(nurse.code, self.date)
        before = self.now.cell(nurse.code, self.date).state if is_in_roster else OFF
        return Change(
            nurse.code, self.date, before, with_duty(self.now.case, before, self.shift.code) or self.shift.code
        )
