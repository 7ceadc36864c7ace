"""A case without its rules: the days, the shifts, the people and the goals."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, time, tzinfo
from functools import cached_property
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import StrictBool

from core import limits
from core.language import phrase
from solver.problem.calendar import Calendar
from solver.problem.fields import (
    LEAVE,
    OFF,
    REST,
    WORK,
    Amount,
    Date,
    Name,
    Names,
    Number,
    Record,
    Text,
    Whole,
    Zone,
    at_most,
    state_phrase,
    tidy,
)
from solver.problem.shifts import MINUTE, Shift, Stint

FORMAT = 1

Roster = Mapping[str, Sequence[str]]
"""Each person's states by staff id, one for each day."""

Spans = tuple[tuple[int, int], ...]
"""The start and the end of each of a case's shifts on one day."""

Lines = Mapping[str, Sequence[str]]
"""Each person's states, then their history, so that day -1 is the eve of the period."""


Scores = Annotated[Mapping[Name, Amount], at_most(limits.LIST_LENGTH, "scores")]

Adjusted = Callable[[date, str, float, float], float]
"""A person's `planned_hours` or `real_hours`."""


def alone(code: str) -> str:
    """A rule's name for a shift, or OFF, with no duty added to it."""
    return f"{code} alone"


class Person(Record):
    id: Name
    name: Text = ""
    groups: Annotated[tuple[Name, ...], at_most(limits.GROUPS, "groups")] = ()
    weekend: Names | None = None
    """The person's own weekend, where it is not the ward's: Friday and Saturday for night staff."""
    history: Annotated[tuple[Name, ...], at_most(limits.DAYS, "days of history")] = ()
    fixed: Annotated[Mapping[Date, Name], at_most(limits.LIST_LENGTH, "dates")] = {}
    penalties: Annotated[Mapping[Date, Scores], at_most(limits.LIST_LENGTH, "dates")] = {}
    scale: Amount = 1
    """What an overspent sheet's scores were multiplied by, to give `penalties`. It changes no roster's score."""
    lost: Annotated[Mapping[Date, Name], at_most(limits.LIST_LENGTH, "dates")] = {}
    """The published state of each day that sickness has since fixed as leave. Totals and shares still count it."""
    duties: Annotated[Mapping[Date, Name], at_most(limits.LIST_LENGTH, "dates")] = {}
    """The person's fixed shifts, by the case format's name for them: what a weekly pattern or a study day gives.

    Unlike a pin, a fixed shift is taken into account when the person's fair share is worked out.
    """
    elsewhere: Annotated[Mapping[Date, Text], at_most(limits.LIST_LENGTH, "dates")] = {}
    """The fixed days on which the person is not this ward's, each with where they are if that is known."""
    stints: Annotated[tuple[Stint, ...], at_most(limits.LIST_LENGTH, "stints")] = ()
    """The person's own times, extra duties and overtime, in the period and on either side of it."""
    untimed: Annotated[Mapping[Date, Number], at_most(limits.LIST_LENGTH, "dates")] = {}
    """The hours that the person has worked more, or less, at no known time of the day."""

    @cached_property
    def stints_on(self) -> dict[date, list[Stint]]:
        found = defaultdict(list)
        for stint in self.stints:
            found[stint.date].append(stint)
        return dict(found)

    def stints_worked(self, when: date, state: str) -> list[Stint]:
        """The stints that the person works on a date if their cell has this state."""
        return [stint for stint in self.stints_on.get(when, ()) if stint.extra or stint.shift == state]

    def is_extra(self, when: date, state: str) -> bool:
        """Whether this state in the person's cell stands for an extra duty, on what was planned as a day off."""
        own = [stint for stint in self.stints_on.get(when, ()) if stint.shift == state]
        return bool(own) and all(stint.extra for stint in own)

    def with_extras(self, states: Sequence[str], first: date) -> list[str]:
        """The states, which begin on the date `first`, with each extra duty on a day off shown as its shift."""
        found = list(states)
        for stint in sorted(self.stints, key=lambda stint: -stint.hours):
            day = (stint.date - first).days
            is_free = 0 <= day < len(found) and found[day] == OFF and stint.date not in self.elsewhere
            if is_free and self.is_extra(stint.date, stint.shift):
                found[day] = stint.shift
        return found

    def planned_hours(self, when: date, state: str, usual: float, added: float = 0) -> float:
        """The hours that are planned for a state, with an added duty's. One that stands for an extra duty has none."""
        if self.is_extra(when, state):
            return added
        own = (stint.planned_hours for stint in self.stints_worked(when, state) if not stint.extra)
        return next((hours for hours in own if hours is not None), usual) + added

    def real_hours(self, when: date, state: str, usual: float, added: float = 0) -> float:
        """The hours that the person really works on a date. The state gives `usual`, and a duty on top `added`."""
        stints = self.stints_worked(when, state)
        if not stints and when not in self.untimed:
            return usual + added
        kept = 0 if any(stint.shift == state for stint in stints) else usual
        return tidy(max(0, kept + added + sum(stint.hours for stint in stints) + self.untimed.get(when, 0)))


class Goal(Record):
    id: Name
    name: Text = ""
    weight: Amount = 1
    target: Amount = 0
    priority: Whole = 1


class Frame(Record):
    format: Whole = FORMAT
    name: Text = ""
    start: Date
    days: Whole
    cyclic: StrictBool = False
    time_zone: Zone | None = None
    week_start: Name = "mon"
    weekend: Names = ("sat", "sun")
    holidays: Annotated[tuple[Date, ...], at_most(limits.LIST_LENGTH, "dates")] = ()
    leave_hours: Amount = 0
    shifts: Annotated[tuple[Shift, ...], at_most(limits.SHIFTS, "shift types")]
    families: Annotated[Mapping[Name, Names], at_most(limits.FAMILIES, "families")] = {}
    staff: Annotated[tuple[Person, ...], at_most(limits.PEOPLE, "people")]
    goals: Annotated[tuple[Goal, ...], at_most(limits.GOALS, "goals")] = ()

    def as_data(self) -> dict[str, Any]:
        return {"format": self.format, **super().as_data()}

    @property
    def size(self) -> int:
        """The number of cells, times the states that each can be given."""
        return len(self.staff) * self.days * (len(self.all_states) - 1)

    @cached_property
    def calendar(self) -> Calendar:
        return self._calendar_with(self.weekend)

    @cached_property
    def calendars(self) -> dict[Names | None, Calendar]:
        """The calendar for each `Person.weekend`. That of None is the ward's."""
        own = dict.fromkeys(person.weekend for person in self.staff if person.weekend is not None)
        return {None: self.calendar} | {weekend: self._calendar_with(weekend) for weekend in own}

    def calendar_of(self, person: Person | None) -> Calendar:
        """The calendar with a person's own weekend. Without a person it is the ward's."""
        if person is None or person.weekend is None:
            return self.calendar
        return self.calendars.get(person.weekend) or self._calendar_with(person.weekend)

    def _calendar_with(self, weekend: Names) -> Calendar:
        history = max((len(person.history) for person in self.staff), default=0)
        return Calendar(
            self.start,
            self.days,
            weekend=weekend,
            holidays=set(self.holidays),
            history=history,
            cyclic=self.cyclic,
            week_start=self.week_start,
        )

    @cached_property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.time_zone) if self.time_zone else UTC

    @cached_property
    def shift(self) -> dict[str, Shift]:
        return {shift.code: shift for shift in self.shifts}

    @cached_property
    def person(self) -> dict[str, Person]:
        return {person.id: person for person in self.staff}

    @cached_property
    def goal(self) -> dict[str, Goal]:
        return {goal.id: goal for goal in self.goals}

    @cached_property
    def priorities(self) -> list[tuple[Goal, ...]]:
        """The goals of each priority, most important first."""
        numbers = sorted({goal.priority for goal in self.goals})
        return [tuple(goal for goal in self.goals if goal.priority == number) for number in numbers]

    @cached_property
    def added(self) -> frozenset[str]:
        """The codes of the duties that go on top of a shift or a day off, and so are no states themselves."""
        return frozenset(shift.code for shift in self.shifts if shift.on_top_of is not None)

    def beneath(self, duty: Shift) -> list[str]:
        """The states to which a duty is added."""
        return list(dict.fromkeys(code for name in duty.on_top_of or () for code in self.families.get(name, [name])))

    @cached_property
    def combined(self) -> dict[str, tuple[str, str]]:
        """The states such as `S+B`, each with its shift or OFF, and its added duty."""
        return {f"{base}+{duty.code}": (base, duty.code) for duty in self.shifts for base in self.beneath(duty)}

    def parts(self, state: str) -> tuple[str, ...]:
        """The two halves of a combined state, or any other state by itself."""
        return self.combined.get(state) or (state,)

    @cached_property
    def all_states(self) -> tuple[str, ...]:
        return (*(code for code in self.shift if code not in self.added), *self.combined, OFF, LEAVE)

    def _states_with(self, codes: Iterable[str]) -> tuple[str, ...]:
        wanted = set(codes)
        return tuple(state for state in self.all_states if not wanted.isdisjoint(self.parts(state)))

    @cached_property
    def work(self) -> frozenset[str]:
        """The states that make a working day."""
        return frozenset(self._states_with(shift.code for shift in self.shifts if shift.is_work))

    @cached_property
    def nights(self) -> frozenset[str]:
        return frozenset(self._states_with(shift.code for shift in self.shifts if shift.is_night))

    @cached_property
    def free_shifts(self) -> tuple[str, ...]:
        """The codes of the shifts and added duties that the solver may give out."""
        return tuple(shift.code for shift in self.shifts if not (shift.manual or shift.elsewhere or shift.extra))

    @cached_property
    def free_states(self) -> tuple[str, ...]:
        """The states that the solver may give out."""
        free = {*self.free_shifts, OFF}
        return tuple(state for state in self.all_states if free.issuperset(self.parts(state)))

    @cached_property
    def codes(self) -> dict[str, tuple[str, ...]]:
        """The shifts and added duties, or OFF and LEAVE, that each name stands for. Combined states have no entry."""
        own = {code: (code,) for code in (*self.shift, OFF, LEAVE)}
        return {**own, **self.families, WORK: tuple(self.shift), REST: (OFF, LEAVE)}

    @cached_property
    def meanings(self) -> dict[str, tuple[str, ...]]:
        """The states that each name in a rule stands for."""
        if not self.added:
            return self.codes
        found = {name: self._states_with(codes) for name, codes in self.codes.items()}
        found[WORK] = tuple(state for state in self.all_states if state in self.work)
        found[REST] = tuple(state for state in self.all_states if state not in self.work)
        for state, (base, _duty) in self.combined.items():
            found[state], found[alone(base)] = (state,), (base,)
        return found

    def exact_name(self, state: str) -> str:
        """The name by which a rule means this state and no other: `S` takes in `S+B`, and `S alone` does not."""
        return alone(state) if len(self.meanings[state]) > 1 else state

    def exact_names(self, states: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self.exact_name, sorted(states)))

    @cached_property
    def members(self) -> dict[str, set[int]]:
        """The indexes in `staff` of the people whom each id or group stands for."""
        members = defaultdict(set)
        for index, person in enumerate(self.staff):
            for name in (person.id, *person.groups):
                members[name].add(index)
        return dict(members)

    def states(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset(state for name in names for state in self.meanings[name])

    def codes_in(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset(code for name in names for code in self.codes.get(name, ()))

    def codes_here(self, names: Iterable[str]) -> list[str]:
        """The shifts and added duties that these names stand for, without those that cannot count toward cover."""
        return sorted(self.codes_in(names) - self.elsewhere - self.extra)

    @cached_property
    def elsewhere(self) -> frozenset[str]:
        return frozenset(shift.code for shift in self.shifts if shift.elsewhere)

    @cached_property
    def extra(self) -> frozenset[str]:
        return frozenset(shift.code for shift in self.shifts if shift.extra)

    def states_here(self, names: Iterable[str]) -> frozenset[str]:
        """The states that these names stand for, without the ones that cannot count toward cover."""
        return self.states(names) - self.elsewhere - self.extra

    def said(self, state: str) -> str:
        """A state as a breach's detail names it. Other wards' shifts and extra duties get words, not their codes."""
        if state in self.elsewhere:
            shift = self.shift[state]
            return phrase("a shift on another ward (%(start)s to %(end)s)", start=shift.start, end=shift.end)
        return phrase("an extra duty") if state in self.extra else state_phrase(state)

    @cached_property
    def _second_duties(self) -> dict[int, list[tuple[str, str]]]:
        found = defaultdict(list)
        for person in self.staff:
            for stint in person.stints:
                if stint.extra and person.fixed.get(stint.date) != stint.shift:
                    found[self.calendar.day(stint.date)].append((person.id, stint.shift))
        return dict(found)

    def beside(self, day: int) -> list[tuple[str, str]]:
        """The extra duties that are worked on a day beside whatever the cell holds, as staff ids and shifts."""
        return self._second_duties.get(day, [])

    def date_of(self, day: int) -> date:
        """A day's date. In a cyclic period, a day beyond either end is one of the period's own."""
        return self.calendar.date(day % self.days if self.cyclic else day)

    def recorded_days(self, person: Person) -> dict[int, date]:
        """The days on which a person has stints or untimed hours, each with its date."""
        return {self.calendar.day(when): when for when in (*person.stints_on, *person.untimed)}

    def people(self, who: Iterable[str] | None, except_who: Iterable[str] = ()) -> tuple[Person, ...]:
        if who is None and not except_who:
            return self.staff
        indexes = set(range(len(self.staff))) if who is None else self._indexes(who)
        return tuple(self.staff[index] for index in sorted(indexes - self._indexes(except_who)))

    def _indexes(self, names: Iterable[str]) -> set[int]:
        return set().union(*(self.members.get(name, ()) for name in names))

    def hours(self, state: str, day: int | None = None, *, working: bool = False) -> float:
        """A state's hours, or its working time, by the wall clock. Without a day, a shift has its latest times."""
        if state in self.combined:
            return tidy(sum(self.hours(part, day, working=working) for part in self.combined[state]))
        if shift := self.shift.get(state):
            shift = shift.as_worked if working else shift
            return (shift if day is None else shift.on(self.calendar.date(day))).credited_hours
        return self.leave_hours if state == LEAVE and not working else 0

    def adjusted_hours(self, usual: Mapping[str, float], when: date, adjusted: Adjusted) -> dict[str, float]:
        """Each state's hours for one person on a date. A stint changes a shift, and leaves the duty on top of it."""
        found = {}
        for state, hours in usual.items():
            base = self.parts(state)[0]
            found[state] = adjusted(when, base, usual[base], tidy(hours - usual[base]))
        return found

    def hours_in(self, row: Sequence[str]) -> float:
        return sum(self.hours(state, day) for day, state in enumerate(row))

    @cached_property
    def retimed_days(self) -> list[int]:
        """The known days on which some shift has other times than its latest."""
        last = max((times.until for shift in self.shifts for times in shift.earlier), default=None)
        return [day for day in self.calendar.known if self.calendar.date(day) <= last] if last else []

    @cached_property
    def _spans(self) -> dict[int, Spans]:
        return {}

    def spans(self, day: int) -> Spans:
        """Each shift's real start and end on a day, in minutes from the midnight in UTC that begins the day's date."""
        if day not in self._spans:
            when = self.calendar.date(day)
            midnight = datetime.combine(when, time(), UTC)
            moments = (shift.moments(when, self.zone) for shift in self.shifts)
            self._spans[day] = tuple(((a - midnight) // MINUTE, (b - midnight) // MINUTE) for a, b in moments)
        return self._spans[day]

    def lost(self, person: Person) -> dict[int, str]:
        return {self.calendar.day(when): state for when, state in person.lost.items()}

    def lines(self, roster: Roster) -> Lines:
        return {person.id: (*roster[person.id], *person.history) for person in self.staff}

    def options(self, person: Person, day: int) -> tuple[str, ...]:
        """The states that a cell can have: just one in history, or where it is fixed."""
        if day < 0:
            return (person.history[day],)
        fixed = person.fixed.get(self.calendar.date(day))
        return (fixed,) if fixed else self.free_states
