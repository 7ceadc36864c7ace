"""A shift type, and when it is worked by the wall clock and by the real one."""

from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import StrictBool

from core import limits
from solver.problem.fields import OFF, Amount, Clock, Date, Name, Names, Record, Text, at_most, exact

DAY_MINUTES = 24 * 60
MINUTE = timedelta(minutes=1)


def minutes(clock: str) -> int:
    return int(clock[:2]) * 60 + int(clock[3:])


def joined(base: str, added: str) -> str:
    """The state of a shift or OFF with an added duty, if there is one."""
    return f"{base}+{added}" if added else base


def halves(state: str, codes: Collection[str]) -> tuple[str, str]:
    """Undoes `joined` where no case is at hand. A code may itself have a plus, so it takes the shifts' codes."""
    if "+" in state and state not in codes:
        for added in codes:
            base = state.removesuffix(f"+{added}")
            if base != state and (base == OFF or base in codes):
                return base, added
    return state, ""


class EarlierTimes(Record):
    until: Date
    """The last date on which a shift began at these times."""
    start: Clock
    end: Clock
    hours: Amount | None = None
    working_hours: Amount | None = None


class Shift(Record):
    code: Name
    name: Text = ""
    start: Clock
    end: Clock
    hours: Amount | None = None
    manual: StrictBool = False
    """Whether the shift is given out by the head alone, never by the solver."""
    elsewhere: StrictBool = False
    """Whether the shift is another ward's. It then counts for rest and hours, and toward no cover or fair share."""
    extra: StrictBool = False
    """Whether this is a placeholder for extra duties that match no shift. It is work, and its stints give the times."""
    earlier: Annotated[tuple[EarlierTimes, ...], at_most(limits.DAYS, "changes of times")] = ()
    on_top_of: Names | None = None
    """The shifts, families or OFF to which this duty is added, as on-call is. Such a duty is never given alone."""
    working_hours: Amount | None = None
    """What the shift counts as working time, if that is not what it counts toward the contract."""

    @cached_property
    def as_worked(self) -> Self:
        """The shift with its working time as its hours."""
        if self.working_hours is None:
            return self
        earlier = tuple(times.but(hours=self.on(times.until).working_hours) for times in self.earlier)
        return self.but(hours=self.working_hours, earlier=earlier)

    @property
    def is_work(self) -> bool:
        """Whether the shift is work for rest and runs. Only an added duty without working time is not."""
        return self.on_top_of is None or self.as_worked.credited_hours > 0

    @cached_property
    def _as_it_was(self) -> list[tuple[date, Self]]:
        in_order = sorted(self.earlier, key=lambda times: times.until)
        found = []
        for old in in_order:
            working = self.working_hours if old.working_hours is None else old.working_hours
            then = self.but(start=old.start, end=old.end, hours=old.hours, working_hours=working, earlier=())
            found.append((old.until, then))
        return found

    @property
    def times(self) -> dict[str, Any]:
        """The fields that can differ from date to date."""
        working = {} if self.working_hours is None else {"working_hours": self.working_hours}
        return {"start": self.start, "end": self.end, "hours": self.hours, **working}

    def on(self, when: date) -> Self:
        """The shift with the times that it has on a date."""
        return next((shift for until, shift in self._as_it_was if when <= until), self)

    @cached_property
    def span(self) -> tuple[int, int]:
        """The shift's start and end, in minutes from the midnight before it starts."""
        start, end = minutes(self.start), minutes(self.end)
        return start, (end if end > start else end + DAY_MINUTES)

    @property
    def credited_hours(self) -> float:
        return (self.span[1] - self.span[0]) / 60 if self.hours is None else self.hours

    @property
    def span_and_hours(self) -> tuple[object, ...]:
        """What two shifts have in common if they are worked and counted alike."""
        return self.span, self.credited_hours, self.working_hours

    @property
    def is_night(self) -> bool:
        """Whether the shift is work that is under way at three in the morning."""
        return self.is_work and any(self.span[0] <= moment < self.span[1] for moment in (180, DAY_MINUTES + 180))

    def moments(self, when: date, zone: tzinfo) -> tuple[datetime, datetime]:
        """The shift's start and end in UTC. It keeps to the wall clock, so a change of the clocks alters a night."""
        midnight = datetime.combine(when, time(), zone)
        start, end = ((midnight + moment * MINUTE).astimezone(UTC) for moment in self.on(when).span)
        return start, max(start, end)

    def paid_hours(self, when: date, zone: tzinfo) -> Fraction:
        """The shift's hours on a date, with the hour that a change of the clocks adds or takes."""
        shift, (start, end) = self.on(when), self.moments(when, zone)
        length = shift.span[1] - shift.span[0]
        usual = Fraction(length, 60) if shift.hours is None else exact(shift.hours)
        return max(Fraction(), usual + Fraction((end - start) // MINUTE - length, 60)) if usual else usual


class Stint(Record):
    """The real times of one person's duty, where the state of their cell does not tell them."""

    date: Date
    shift: Name
    """The code of the shift that the stint counts as."""
    start: Clock
    end: Clock
    hours: Amount
    extra: StrictBool = False
    """Whether the stint is worked whatever the cell holds. If not, it only retimes its shift, if the cell has that."""
    planned_hours: Amount | None = None
    """What its shift counts toward this person's contract, in place of the usual hours. An extra duty has none."""
    away: Annotated[tuple[tuple[Clock, Clock], ...], at_most(limits.SHIFTS, "times away")] = ()
    """From when to when the person is on leave that day. No rule reads it: `hours` already leave it out."""
    call_out: StrictBool = False
    """Whether it is work during an on-call. No one could plan it, so no rest is due before it."""

    @cached_property
    def times(self) -> Shift:
        return Shift(code=self.shift, start=self.start, end=self.end, hours=self.hours)

    def stretches(self, zone: tzinfo) -> list[tuple[datetime, datetime]]:
        """When the person is there: from the start to the end, but for the times `away`."""
        gaps = [Shift(code=self.shift, start=start, end=end) for start, end in self.away]
        dates = self.date, self.date + timedelta(1)  # in a night, a time may be after midnight
        found, (start, end) = [], self.times.moments(self.date, zone)
        for leaves, returns in sorted(gap.moments(when, zone) for gap in gaps for when in dates):
            if leaves < end and start < returns:
                found.append((start, leaves))
                start = returns
        return [(first, last) for first, last in (*found, (start, end)) if first < last]
