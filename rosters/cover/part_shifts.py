"""From when to when a shift is short, where people come late, leave early or fill in.

The count of cover goes by whole shifts. Here it is made again for each interval in which no one comes or goes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from itertools import groupby, pairwise
from typing import NamedTuple

from rosters.cover.attendance import Attendance, Stay, is_during
from rosters.cover.counts import Count, ShortTime, counted, narrowest_first, people_on
from solver.problem.case import Case
from solver.problem.frame import Roster
from wards.leave.parts import Span

DAY = timedelta(1)


class Interval(NamedTuple):
    span: Span
    missing: float


def with_short_times(case: Case, roster: Roster, counts: list[Count], attendance: Attendance) -> list[Count]:
    """The counts, each with the parts of its shift that are short. A relief to a shift's end fills an open place."""
    if not attendance.stays:
        return counts
    stays, by_day = defaultdict(list), defaultdict(list)
    for stay in attendance.stays:
        stays[stay.date].append(stay)
    for count in counts:
        by_day[count.day].append(count)
    found = []
    for day, own in sorted(by_day.items()):
        when = case.calendar.date(day)
        near = [*stays[when - DAY], *stays[when], *stays[when + DAY]]  # a night spans two dates
        found += DayOfCover(case, roster, own, near, attendance.zone).counts()
    return found


class DayOfCover:
    """One day's counts, and the stays of those who are there at any time during their shifts."""

    def __init__(self, case: Case, roster: Roster, counts: list[Count], near: Sequence[Stay], zone: tzinfo) -> None:
        self.case, self.roster, self.zone = case, roster, zone
        self.whole, self.day = narrowest_first(counts), counts[0].day
        self.date, codes = case.calendar.date(self.day), {code for count in counts for code in count.line.shifts}
        self.spans = {shift.code: shift.moments(self.date, zone) for shift in case.shifts if shift.code in codes}
        first, last = min(start for start, _end in self.spans.values()), max(end for _start, end in self.spans.values())
        self.stays = [stay for stay in near if stay.span[0] < last and first < stay.span[1]]

    def counts(self) -> list[Count]:
        if all(stay.is_usual for stay in self.stays):
            return self.whole
        rostered = people_on(self.case, self.roster, self.day)
        spans = (*self.spans.values(), *(stay.span for stay in self.stays))
        intervals: list[list[Interval]] = [[] for _count in self.whole]
        for span in pairwise(sorted({moment for each in spans for moment in each})):
            under_way = [code for code, own in self.spans.items() if is_during(span[0], own)]
            for own, count in zip(intervals, self.counts_at(span[0], under_way, rostered), strict=True):
                if not count.line.shifts.isdisjoint(under_way):
                    own.append(Interval(span, count.open))
        return [self.timed(count, own) if own else count for count, own in zip(self.whole, intervals, strict=True)]

    def counts_at(self, moment: datetime, under_way: list[str], rostered: dict[str, list[str]]) -> list[Count]:
        """The counts by who is there at that moment. Shifts that are not under way count as they are rostered."""
        on = defaultdict(list, {code: staff for code, staff in rostered.items() if code not in under_way})
        spare = []
        for stay in (each for each in self.stays if is_during(moment, each.span)):
            if stay.shift in under_way and (stay.date == self.date or not stay.rostered):
                on[stay.shift].append(stay.staff)
            elif stay.is_spare_at(moment):
                spare.append(stay.staff)
        found = counted(self.case, self.whole, on)
        to_help = [code for code in under_way if self.case.shift[code].working_hours is None]
        for staff in spare:
            for code in to_help:
                helped = on | {code: [*on[code], staff]}
                if places_open(better := counted(self.case, self.whole, helped)) < places_open(found):
                    on, found = helped, better
                    break
        return found

    def timed(self, count: Count, intervals: list[Interval]) -> Count:
        """The count with its short times: those at which more are missing than throughout the shift."""
        missing = [each.missing for each in intervals]
        still_open = min(count.open, missing[-1] if self.is_relieved(count, intervals) else max(missing))
        short_times = tuple(self.short_times(intervals, throughout=min(*missing, still_open)))
        return replace(
            count, there=count.there + int(count.open - still_open), open=still_open, short_times=short_times
        )

    def is_relieved(self, count: Count, intervals: list[Interval]) -> bool:
        """Whether someone has come in until the shift's end, and no more than half of it was staffed worse."""
        start, (_last_start, end) = intervals[0].span[0], intervals[-1].span
        reliefs = (stay for stay in self.stays if not stay.rostered and stay.shift in count.line.shifts)
        worse = (each.span[1] - each.span[0] for each in intervals if each.missing > intervals[-1].missing)
        return (
            any(stay.span[0] < end <= stay.span[1] for stay in reliefs) and 2 * sum(worse, timedelta()) <= end - start
        )

    def short_times(self, intervals: list[Interval], throughout: float) -> Iterator[ShortTime]:
        for missing, alike in groupby(intervals, lambda each: each.missing):
            if missing > throughout:
                run = list(alike)
                start, end = run[0].span[0].astimezone(self.zone), run[-1].span[1].astimezone(self.zone)
                yield ShortTime(start, end, missing, is_to_the_end=run[-1] is intervals[-1])


def places_open(counts: list[Count]) -> float:
    return sum(count.open for count in counts)
