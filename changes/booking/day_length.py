"""How long a day with two duties may be. A ward's rules judge the rest between days, and none judges a day's length."""

from collections.abc import Sequence
from datetime import date, timedelta
from enum import IntEnum, auto
from zoneinfo import ZoneInfo

from rosters.dated_shifts import DatedShift
from rosters.record.work import Work
from solver.problem.case import Case

MOST_HOURS = 13
"""The working time beyond which only a head can book the day, with a reason. It is what 11 hours' rest leave of 24."""
LONGEST_SPAN = timedelta(hours=16)
"""From the first start to the last end. It is two shifts of eight hours, back to back."""
FULL_REST = timedelta(hours=11)
"""A pause this long ends a day's work, as between an early shift and that date's night."""


class DayLength(IntEnum):
    FAIR = auto()
    LONG = auto()
    """It needs a reason."""
    TOO_LONG = auto()
    NO_REST_BEFORE_NIGHT = auto()
    OVERLAPS = auto()

    @property
    def is_possible(self) -> bool:
        return self <= DayLength.LONG


def length_with(new: DatedShift, others: Sequence[DatedShift]) -> DayLength:
    """What kind of day one more duty makes, beside the others of its date."""
    if any(overlap(new, other) for other in others):
        return DayLength.OVERLAPS
    duties = worked_in_one_go(new, others)
    if len(duties) < 2:
        return DayLength.FAIR
    if duties[-1].shift.is_night and duties[-2].end < duties[-1].start:
        return DayLength.NO_REST_BEFORE_NIGHT
    if duties[-1].end - duties[0].start > LONGEST_SPAN:
        return DayLength.TOO_LONG
    return DayLength.LONG if working_time(duties) > MOST_HOURS else DayLength.FAIR


def overlap(one: DatedShift | Work, other: DatedShift | Work) -> bool:
    return one.start < other.end and other.start < one.end


def worked_in_one_go(new: DatedShift, others: Sequence[DatedShift]) -> list[DatedShift]:
    """The new duty and those from which no full rest parts it, in order. On-call without working time is left out."""
    found: list[DatedShift] = []
    for duty in sorted((each for each in (new, *others) if working_time([each])), key=lambda each: each.start):
        if found and duty.start - found[-1].end >= FULL_REST:
            if new in found:
                break
            found = []
        found.append(duty)
    return found if new in found else []


def working_time(duties: Sequence[DatedShift]) -> float:
    return sum(each.shift.as_worked.credited_hours for each in duties)


def as_worked(work: Work) -> DatedShift:
    """A duty with the times that it is really worked, and its working time as its hours."""
    start, end = (f"{moment.astimezone(work.zone):%H:%M}" for moment in (work.start, work.end))
    shift = work.shift.but(start=start, end=end, hours=float(work.working_hours), working_hours=None)
    return DatedShift(work.date, shift, work.zone)


def duties_in_case(case: Case, staff: str, when: date, state: str, zone: ZoneInfo) -> list[DatedShift]:
    """All that a case knows someone to work on a date, on any ward, if their cell has this state. It needs no query."""
    stints = case.person[staff].stints_worked(when, case.parts(state)[0])
    timed = {stint.shift for stint in stints}
    usual = [case.shift[code] for code in case.parts(state) if code in case.shift and code not in timed]
    return [DatedShift(when, shift, zone) for shift in (*usual, *(stint.times for stint in stints))]


def is_clear_of_extra_duties(case: Case, staff: str, new: Sequence[DatedShift]) -> bool:
    """Whether the duties of a new cell overlap none of the extra duties that its person has that day."""
    for duty in new:
        stints = case.person[staff].stints_on.get(duty.date, ())
        extras = [DatedShift(duty.date, stint.times, duty.zone) for stint in stints if stint.extra]
        if duty.shift.is_work and any(overlap(duty, extra) for extra in extras):
            return False
    return True
