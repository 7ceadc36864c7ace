"""One ward's record as the states of a case: what each person's published days hold, under the facts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from core.dates import dates_between
from rosters.models import RosterRow
from rosters.record.reading import who_works
from rosters.record.work import states_of
from rosters.states import ShiftIds
from solver.problem.fields import LEAVE, OFF
from wards.models import Nurse, Period


class PublishedLines:
    def __init__(
        self, nurses: Sequence[Nurse], first: date, last: date, shift_ids: ShiftIds, planning: Period | None = None
    ) -> None:
        self.record = who_works(nurses, first, last, planning=planning)
        self.codes = {key: code for code, key in shift_ids.items()}
        self.published: dict[int, set[date]] = defaultdict(set)
        """The dates on which a version in force has each nurse. This and the next two are by the nurse's id."""
        self.announced_away: dict[int, set[date]] = defaultdict(set)
        self.never_planned: dict[int, set[date]] = defaultdict(set)
        rows = RosterRow.objects.filter(nurse__in=nurses, period__start__lte=last, period__end__gte=first)
        columns = ("nurse", "period__start", "period__end", "days_away", "never_planned")
        for key, start, end, away, never_planned in rows.values_list(*columns):
            self.published[key].update(dates_between(max(start, first), min(end, last)))
            self.announced_away[key].update(start + timedelta(day) for day in away)
            self.never_planned[key].update(start + timedelta(day) for day in never_planned)

    def has(self, nurse: Nurse, when: date) -> bool:
        return when in self.published[nurse.pk]

    def states(self, nurse: Nurse, dates: Iterable[date]) -> list[str]:
        """The nurse's state on each date, without extra duties.

        Someone who misses any part of a shift is away, so that its cover shows the gap.
        """
        cells, away = states_of(self.record.worked_by(nurse), self.codes), self.record.days_away(nurse)
        for work in self.record.duties_of(nurse):
            if work.is_missed and not work.duty.is_extra:
                cells[work.date] = LEAVE

        def is_away(when: date) -> bool:
            if nurse.is_guest:  # a guest's other days are not this ward's concern
                return when in away and when in self.announced_away[nurse.pk]
            return when in away or not nurse.is_employed(when)

        return [cells.get(when) or (LEAVE if is_away(when) else OFF) for when in dates]

    def days_off_since_taken(self, nurse: Nurse) -> set[date]:
        """The nurse's dates that the version in force has as days off, and that an absence has covered since."""
        on_duty = {work.date for work in self.record.duties_of(nurse)}
        away = self.record.days_away(nurse).keys() & self.published[nurse.pk]
        return away - self.announced_away[nurse.pk] - on_duty

    def lost(self, nurse: Nurse, dates: Iterable[date]) -> dict[date, str]:
        """The planned state on each of these dates on which the nurse is sick, and not on planned leave too."""
        away, leave = self.record.days_away(nurse), self.record.leave.get(nurse.pk, ())
        planned = states_of(self.record.duties_of(nurse), self.codes)
        found = {}
        for when in (each for each in dates if each in away and not away[each].is_planned):
            was_planned = self.has(nurse, when) and when not in self.never_planned[nurse.pk]
            is_on_leave = any(entry.is_planned and entry.covers(when) for entry in leave)
            if was_planned and not is_on_leave and nurse.is_employed(when):
                found[when] = planned.get(when, OFF)
        return found
