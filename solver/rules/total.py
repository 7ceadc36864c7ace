import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

from pydantic import PlainValidator, StrictBool

from core import limits
from core.errors import quote, unknown
from core.language import about_hours, gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem
from solver.problem.clauses import Tally
from solver.problem.fields import AS_IS, HOURS, LEAVE, OFF, WORK, WORKING_HOURS, name, number, tidy, whole
from solver.problem.frame import Lines, Person
from solver.problem.traits import Breaks, Concerns, Holds, Topic, Traits, Usual
from solver.rules.base import Bounded, OnDays, States, cells_in_stretches, outside, state_problems, whole_week_problems

PERIOD = "period"
WEEK = "week"

Measure = str | tuple[str, ...] | Mapping[str, float]


def parse_measure(value: Any) -> Measure:
    if isinstance(value, list | tuple):
        return tuple(map(name, value))
    if isinstance(value, dict):
        return {name(state): number(worth) for state, worth in value.items()}
    if value not in (HOURS, WORKING_HOURS):
        raise ValueError(f'expected "hours", "working_hours", a list of states or {{state: value}}, not {quote(value)}')
    return str(value)


def parse_span(value: Any) -> str | int:
    if isinstance(value, str):
        if value not in (PERIOD, WEEK):
            raise ValueError(unknown("span", value, (PERIOD, WEEK)))
        return value
    if not 1 <= (days := whole(value)) <= limits.DAYS:
        raise ValueError(f"a window of {days} days is past the limit of 1 to {limits.DAYS}")
    return days


def dated_values(measure: Measure, case: Case) -> dict[int, dict[str, float]]:
    """The states' values on each day on which shifts had other hours."""
    if not isinstance(measure, str):
        return {}
    usual, working = values_of(measure, case), measure == WORKING_HOURS
    each = {day: {state: case.hours(state, day, working=working) for state in usual} for day in case.retimed_days}
    return {day: values for day, values in each.items() if values != usual}


def values_of(measure: Measure, case: Case) -> dict[str, float]:
    if isinstance(measure, str):
        return {state: case.hours(state, working=measure == WORKING_HOURS) for state in case.all_states}
    if not isinstance(measure, Mapping):
        states = case.states(measure)
        return {state: int(state in states) for state in case.all_states}
    # The narrowest name wins. The order of the keys cannot decide, because PostgreSQL does not keep it.
    widths = {name: len(case.codes.get(name, ())) for name in measure}
    names = sorted(measure, key=lambda name: (-widths[name], name in (*case.shift, OFF, LEAVE), name != WORK, name))
    values = {state: measure[name] for name in names for state in case.meanings[name]}
    for state in case.combined:
        if state not in measure:
            values[state] = sum(measure[name] for name in narrowest_of_parts(state, names, case))
    return {state: values.get(state, 0) for state in case.all_states}


def narrowest_of_parts(state: str, names: Sequence[str], case: Case) -> set[str]:
    """The last of these names for each half of a combined state. `work` is for an added duty only on a day off."""
    base, duty = case.combined[state]
    fitting = [name for name in names if state in case.meanings[name]]
    for_base = [name for name in fitting if base in case.codes[name]]
    for_duty = [name for name in fitting if duty in case.codes[name] and (name != WORK or base == OFF)]
    return {*for_base[-1:], *for_duty[-1:]}


def with_stints(worth: Tally, measure: Measure, case: Case, person: Person, *, is_limit: bool = False) -> Tally:
    """A tally with one person's own values, on the days on which they have stints or untimed hours.

    Working time and a limit on hours count all that is worked, and any other sum of hours only what was planned.
    A count of shifts includes a day's extra duty, but counts each day at most once.
    """
    dated = {}
    for day, when in case.recorded_days(person).items():
        usual = worth.values_on(day)
        if isinstance(measure, str):
            hours = person.real_hours if is_limit or measure == WORKING_HOURS else person.planned_hours
            dated[day] = case.adjusted_hours(usual, when, hours)
        elif isinstance(measure, tuple):
            extras = [usual[stint.shift] for stint in person.stints_on.get(when, ()) if stint.extra]
            dated[day] = {state: max([value, *extras]) for state, value in usual.items()}
    dated = {day: own for day, own in dated.items() if own != worth.values_on(day)}
    return replace(worth, dated={**worth.dated, **dated}) if dated else worth


class Window(NamedTuple):
    """One stretch of a total: its counted days, what history and lost shifts add (`past`), and its bounds."""

    stretch: tuple[int, ...]
    days: tuple[int, ...]
    past: float
    min: float | None
    max: float | None


class Total(Bounded, OnDays):
    title = gettext_noop("Total")
    purpose = gettext_noop("Each person's hours, shifts or days off, in a period or a week")
    sentence = gettext_noop("{bounds} {measure} {per}, counted {days}{not_after}, for {who}")
    traits = Traits(
        topic=Topic.HOURS,
        concerns=Concerns.ONE_PERSON,
        breaks=Breaks.A_SUM,
        emphasis=None,
        reveals_colleagues=False,
        has_own_days=True,
    )
    signed = True
    offers_day_count = True

    of: Annotated[Measure, PlainValidator(parse_measure), AS_IS, Holds.STATES]
    per: Annotated[str | int, PlainValidator(parse_span), AS_IS] = PERIOD
    not_after: States = ()
    """The states after which a day does not count. They tell rest after a night (lepas) from a true day off (libur)."""
    pro_rata: Annotated[StrictBool, Holds.UNSEEN] = False
    """Whether days of leave add nothing, and shrink the minimum of the stretch that they lie in."""

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": HOURS, "max": 48, "per": WEEK}

    @property
    def reach(self) -> int:
        if isinstance(self.per, int):
            return self.per - 1
        return 6 if self.per == WEEK else 0

    @property
    def spans_period(self) -> bool:
        return self.per == PERIOD

    def depth(self, case: Case) -> int:
        return super().depth(case) + (cells_in_stretches(case, self.per) if isinstance(self.per, int) else 0)

    def values(self, case: Case) -> dict[str, float]:
        """What one day in each state adds."""
        return values_of(self.of, case)

    def worth(self, case: Case) -> Tally:
        """The rule's values on every day, as a tally for no one in particular."""
        values, dated = self.values(case), dated_values(self.of, case)
        if self.pro_rata:
            values, dated = values | {LEAVE: 0}, {day: own | {LEAVE: 0} for day, own in dated.items()}
        return Tally("", (), values, None, None, not_after=case.states(self.not_after), dated=dated)

    def counted(self, case: Case, person: Person, line: Sequence[str], days: Iterable[int]) -> Iterable[int]:
        if not self.not_after:
            return days
        states, without_eve = case.states(self.not_after), None if case.cyclic else -len(person.history)
        return [day for day in days if day == without_eve or line[day - 1] not in states]

    def stretches(self, case: Case, history: int) -> list[tuple[int, ...]]:
        calendar = case.calendar
        if isinstance(self.per, int):
            return [calendar.window(first, self.per) for first in calendar.window_starts(self.per, history)]
        return list(calendar.weeks(history)) if self.per == WEEK else [tuple(calendar.days)]

    def windows(self, case: Case, person: Person, worth: Tally) -> Iterator[Window]:
        counted, bounds = self.days(case, person), self.bounds(case, person)
        in_force, lost = self.in_force(case), case.lost(person)
        for stretch in self.stretches(case, len(person.history)):
            if stretch[-1] not in in_force:
                continue
            low, high = bounds
            if self.per == WEEK and len(stretch) < 7:
                low = None
            days = tuple(day for day in stretch if day >= 0 and day in counted)
            before = [day for day in stretch if day < 0 and day in counted]
            if self.pro_rata and low:
                low = shrunk_by_leave(low, case, person, [*before, *days])
            worked = self.counted(case, person, person.history, before)
            past = sum(worth.values_on(day)[person.history[day]] for day in worked)
            window = Window(stretch, days, past, low, high)
            if stretch[0] < 0:
                window = within_reach(window, worth)
            yield with_lost(window, lost, worth) if lost else window

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        usual = self.worth(case)
        for person in self.people(case):
            worth = with_stints(usual, self.of, case, person, is_limit=self.min is None)
            values, dated = worth.values, worth.dated
            line = lines[person.id]
            for window in self.windows(case, person, worth):
                days = self.counted(case, person, line, window.days)
                found = window.past + sum(dated.get(day, values)[line[day]] for day in days)
                size, words = outside(found, window.min, window.max)
                if size:
                    over = window.max is not None and found > window.max
                    cells = [day for day in window.days if not over or values[line[day]] > 0]
                    detail = phrase("%(found)s in all, %(miss)s", found=tidy(found), miss=words)
                    if isinstance(self.of, str):
                        detail = about_hours(detail)
                    yield Breach(person.id, cells or window.stretch, size, detail)

    def clauses(self, case: Case) -> Iterator[Tally]:
        usual = self.worth(case)
        for person in self.people(case):
            worth = with_stints(usual, self.of, case, person, is_limit=self.min is None)
            has_eve = case.cyclic or bool(person.history)
            for window in self.windows(case, person, worth):
                low, high = (None if bound is None else bound - window.past for bound in (window.min, window.max))
                dated = {day: worth.dated[day] for day in window.days if day in worth.dated}
                yield Tally(person.id, window.days, worth.values, low, high, 1, worth.not_after, has_eve, dated)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not isinstance(self.of, str):
            yield from state_problems(case, "of", self.of)
        if self.not_after:
            yield from state_problems(case, "not_after", self.not_after)
        if self.per == WEEK:
            yield from whole_week_problems(case, "per")


def shrunk_by_leave(least: float, case: Case, person: Person, days: list[int]) -> float:
    """A minimum in proportion to the days that are not leave, rounded down. Sickness does not shrink it."""
    lost = case.lost(person)
    present = sum(day in lost or case.options(person, day) != (LEAVE,) for day in days)
    return least if present == len(days) else math.floor(least * present / len(days))


def within_reach(window: Window, worth: Tally) -> Window:
    """A window with its bounds eased, so that its history, which cannot change, does not make it impossible."""
    stretch, days, past, low, high = window
    most = sum(max(0, *worth.values_on(day).values()) for day in days) if low else 0
    low = None if low is None else min(low, past + most)
    high = None if high is None else max(high, past)
    return Window(stretch, days, past, low, high)


def with_lost(window: Window, lost: Mapping[int, str], worth: Tally) -> Window:
    """A window in which days of sickness count as they were published, so that no one has to work them back."""
    days = [day for day in window.days if day in lost]
    counted = (day for day in days if lost.get(day - 1) not in worth.not_after)
    past = window.past + sum(worth.values_on(day)[lost[day]] for day in counted)
    # Where sickness begins or ends, it is no longer known whether a day came after one of `not_after`.
    edges = sum((day in lost) != (day - 1 in lost) for day in window.days) if worth.not_after else 0
    doubt = edges * max(map(abs, worth.values.values()))
    low = None if window.min is None else window.min - doubt
    high = None if window.max is None else max(window.max + doubt, past)
    return Window(window.stretch, tuple(day for day in window.days if day not in lost), past, low, high)
