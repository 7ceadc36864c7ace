"""When each person's working day begins and ends, for each state that its cell can have.

All the duties that begin on one date are one working day, and a break between them is no rest. There are two
exceptions, where the gap is a rest like any other: after a call-back in the small hours, and before a night.
An added duty, such as on-call, belongs to its shift's working day even if it is a night.
"""

from datetime import UTC, datetime, time
from itertools import pairwise
from typing import NamedTuple

from solver.problem.case import Case
from solver.problem.frame import Person, Spans
from solver.problem.shifts import MINUTE, Stint

SMALL_HOURS = 5 * 60
"""An extra duty that matches no shift is a call-back if it begins before this minute of the day."""


class WorkedStretch(NamedTuple):
    """One duty. Its times are by the real clock, in minutes from the midnight in UTC that begins its date."""

    start: int
    end: int
    code: str
    is_night: bool
    is_call_back: bool = False
    is_call_out: bool = False
    """Whether it is work during an on-call, which is a call-back at any hour."""


class Pause(NamedTuple):
    """The time from the end of one duty to the start of the next. It is below zero where they overlap."""

    minutes: int
    first: str
    second: str


class WorkingDay(NamedTuple):
    duties: tuple[WorkedStretch, ...]
    """The day's duties, in the order of their starts."""
    opening: WorkedStretch | None
    """The duty that ends the rest before the day. A call-back does not: it is a part of that rest."""
    closing: WorkedStretch
    gaps: tuple[Pause, ...] = ()
    """The pauses within the day that are rests, or that put someone in two places at once."""


Choices = dict[str, WorkingDay]
"""The working day that each state of one cell would give. A state without any work is left out."""


class WorkingDays:
    """The working days of a case's cells, each worked out once. Get it by `case.derived(WorkingDays)`."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._known: dict[tuple[str | None, int], Choices] = {}
        self._by_times: dict[Spans, Choices] = {}

    def choices(self, person: Person, day: int) -> Choices:
        """The working day that each state would give a person. All who have no stint on the day get the same object."""
        has_stints = person.stints and self.case.date_of(day) in person.stints_on
        key = person.id if has_stints else None, day
        if key not in self._known:
            self._known[key] = self._own(person, day) if has_stints else self._usual(day)
        return self._known[key]

    def _usual(self, day: int) -> Choices:
        """Days on which the shifts have the same times share one object, so what follows from it is found once."""
        times = self.case.spans(day)
        if times not in self._by_times:
            found, usual = {}, self._usual_duties(day)
            for state in self.case.all_states:
                if duties := [usual[code] for code in self.case.parts(state) if code in usual]:
                    found[state] = self._joined(sorted(duties))
            self._by_times[times] = found
        return self._by_times[times]

    def _usual_duties(self, day: int) -> dict[str, WorkedStretch]:
        found = {}
        for shift, (start, end) in zip(self.case.shifts, self.case.spans(day), strict=True):
            if shift.is_work and not shift.extra:
                found[shift.code] = WorkedStretch(start, end, shift.code, shift.is_night)
        return found

    def _own(self, person: Person, day: int) -> Choices:
        found, when, usual = {}, self.case.date_of(day), self._usual_duties(day)
        for state in self.case.all_states:
            parts = self.case.parts(state)
            stints = person.stints_worked(when, parts[0])
            duties = [self._stretch(stint, day) for stint in stints]
            duties += [usual[code] for code in parts if code in usual and all(each.shift != code for each in stints)]
            if duties:
                found[state] = self._joined(sorted(duties))
        return found

    def _stretch(self, stint: Stint, day: int) -> WorkedStretch:
        when, times = self.case.calendar.date(day), stint.times
        midnight = datetime.combine(when, time(), UTC)
        start, end = ((moment - midnight) // MINUTE for moment in times.moments(when, self.case.zone))
        is_call_back = stint.call_out or (self.case.shift[times.code].extra and times.span[0] < SMALL_HOURS)
        return WorkedStretch(start, end, times.code, times.is_night, is_call_back, stint.call_out)

    def _joined(self, duties: list[WorkedStretch]) -> WorkingDay:
        gaps = []
        for first, second in pairwise(duties):
            minutes = second.start - first.end
            is_before_night = second.is_night and self.case.added.isdisjoint((first.code, second.code))
            is_rest = minutes > 0 and not second.is_call_back and (first.is_call_back or is_before_night)
            is_clash = minutes < 0 and not self.case.elsewhere.isdisjoint((first.code, second.code))
            if is_rest or is_clash:
                gaps.append(Pause(minutes, first.code, second.code))
        opening = next((duty for duty in duties if not duty.is_call_back), None)
        if opening and duties[0].end >= opening.start and not duties[0].is_call_out:  # they came early, and stayed on
            opening = duties[0]
        return WorkingDay(tuple(duties), opening, max(duties, key=lambda duty: duty.end), tuple(gaps))
