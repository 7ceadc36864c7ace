"""A nurse's shifts by the real clock, as published."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache, partial
from zoneinfo import ZoneInfo

from django.utils import timezone

from core.dates import day_name
from rosters.models import Version
from rosters.record.presence import Presences
from rosters.snapshots import recoded
from rosters.words import Words
from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.shifts import Shift
from wards.models import Nurse, Ward


@dataclass(frozen=True)
class DatedShift:
    date: date
    shift: Shift
    zone: ZoneInfo

    def __post_init__(self) -> None:
        object.__setattr__(self, "shift", self.shift.on(self.date))

    def __str__(self) -> str:
        return f"{day_name(self.date)}: {self.label}"

    def at(self, times: str) -> str:
        """The shift in words, for someone who has these times of their own, if any."""
        return f"{day_name(self.date)}: {self.label_at(times)}"

    def label_at(self, times: str) -> str:
        return f"{self.name}, {times}" if times else self.label

    @property
    def name(self) -> str:
        return self.shift.name or self.shift.code

    @property
    def label(self) -> str:
        return f"{self.name}, {self.shift.start}–{self.shift.end}"

    @property
    def start(self) -> datetime:
        return self.shift.moments(self.date, self.zone)[0]

    @property
    def end(self) -> datetime:
        return self.shift.moments(self.date, self.zone)[1]

    @property
    def has_begun(self) -> bool:
        return self.start <= timezone.now()

    @property
    def is_over(self) -> bool:
        return self.end <= timezone.now()


def dated_shift(case: Case, when: date, state: str, ward: Ward) -> DatedShift | None:
    """The dated shift that a state stands for. None if it is no shift, or one on another ward."""
    shift = case.shift.get(state)
    return DatedShift(when, shift, ward.on(when).zone) if shift and not shift.elsewhere else None


def duties_in(case: Case, when: date, state: str, ward: Ward) -> list[DatedShift]:
    """This ward's shift and on-call in a state."""
    return [own for code in case.parts(state) if (own := dated_shift(case, when, code, ward))]


def whole_day(case: Case, when: date, state: str, ward: Ward) -> DatedShift | None:
    """A state's duties as one shift, from the first start to the last end. It is how other wards judge the day."""
    if state not in case.combined:
        return dated_shift(case, when, state, ward)
    own = duties_in(case, when, state, ward)
    first, last = min(own, key=lambda each: each.start), max(own, key=lambda each: each.end)
    end = last.shift.end if last.end - first.start < timedelta(1) else first.shift.start
    hours = sum(each.shift.as_worked.credited_hours for each in own)
    whole = Shift(code="-", start=first.shift.start, end=end, hours=hours)
    return DatedShift(when, whole.but(code=state, name=" + ".join(each.name for each in own)), first.zone)


@dataclass(frozen=True)
class Move:
    date: date
    before: str
    after: str

    def __str__(self) -> str:
        return f"{day_name(self.date)}: {self.before} → {self.after}"


def moves_of(nurse: Nurse, old: Version, new: Version) -> list[Move]:
    """The days on which the new version gives a nurse another shift, or the same one at other hours."""

    period = new.period
    presences = cache(partial(Presences.read, period.ward, [nurse], period.dates))  # only for someone who moves

    def in_words(own: list[DatedShift], version: Version) -> str:
        times = (presences().on(nurse.code, each.date, version.shift_ids[each.shift.code]).times for each in own)
        return " + ".join(map(DatedShift.label_at, own, times))

    def days(version: Version) -> Iterator[tuple[object, Callable[[], str]]]:
        row = {nurse.code: version.snapshot.planned.roster.get(nurse.code, ())}
        own_row = recoded(row, {}, {})[nurse.code]  # without other wards' shifts
        states, words = dict(zip(version.period.dates, own_row, strict=False)), Words.of(version.case)
        for when in version.period.dates:
            state = states.get(when, OFF)
            if own := duties_in(version.case, when, state, version.period.ward):
                key = [(version.shift_ids[each.shift.code], each.shift.span) for each in own]
                yield key, partial(in_words, own, version)
            else:
                yield state, partial(words.state, state)

    pairs = zip(new.period.dates, days(old), days(new), strict=True)
    return [Move(when, before[1](), after[1]()) for when, before, after in pairs if before[0] != after[0]]
