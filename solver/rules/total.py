from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import PlainValidator

from solver import limits
from solver.errors import quote, unknown
from solver.fields import AS_IS, HOURS, name, number, tidy, whole
from solver.rules.base import (
    Bounded,
    Breach,
    Lines,
    OnDays,
    Problem,
    outside,
    state_problems,
    whole_week_problems,
)
from solver.terms import Tally

if TYPE_CHECKING:
    from solver.case import Case, Person

PERIOD = "period"
WEEK = "week"

Measure = str | tuple[str, ...] | Mapping[str, float]


def parse_measure(value: Any) -> Measure:
    if isinstance(value, list | tuple):
        return tuple(map(name, value))
    if isinstance(value, dict):
        return {name(state): number(worth) for state, worth in value.items()}
    if value != HOURS:
        raise ValueError(f'expected "hours", a list of states or {{state: value}}, not {quote(value)}')
    return HOURS


def parse_span(value: Any) -> str | int:
    if isinstance(value, str):
        if value not in (PERIOD, WEEK):
            raise ValueError(unknown("span", value, (PERIOD, WEEK)))
        return value
    if not 1 <= (days := whole(value)) <= limits.DAYS:
        raise ValueError(f"a window of {days} days is past the limit of 1 to {limits.DAYS}")
    return days


class Window(NamedTuple):
    """The counted days of one stretch, with what its history holds and the bounds that it answers to."""

    stretch: tuple[int, ...]
    days: tuple[int, ...]
    past: float
    min: float | None
    max: float | None


class Total(Bounded, OnDays):
    title = "Total"
    purpose = "Each person's hours, shifts or days off, in a period or a week"
    sentence = "{bounds} {measure} {per}, counted {days}, for {who}"
    signed = True

    of: Annotated[Measure, PlainValidator(parse_measure), AS_IS]
    per: Annotated[str | int, PlainValidator(parse_span), AS_IS] = PERIOD

    @property
    def reach(self) -> int:
        return self.per - 1 if isinstance(self.per, int) else 6 * (self.per == WEEK)

    def values(self, case: Case) -> dict[str, float]:
        """What one day in each state adds."""
        if isinstance(self.of, str):
            return {state: case.hours(state) for state in case.all_states}
        worths = self.of if isinstance(self.of, Mapping) else dict.fromkeys(self.of, 1)
        values = {state: worth for family, worth in worths.items() for state in case.families[family]}
        return {state: values.get(state, 0) for state in case.all_states}

    def stretches(self, case: Case, history: int) -> list[tuple[int, ...]]:
        calendar = case.calendar
        if isinstance(self.per, int):
            return [calendar.window(first, self.per) for first in calendar.window_starts(self.per, history)]
        return list(calendar.weeks(history)) if self.per == WEEK else [tuple(calendar.days)]

    def windows(self, case: Case, person: Person, values: Mapping[str, float]) -> Iterator[Window]:
        counted, bounds = self.days(case), self.bounds(case)
        for stretch in self.stretches(case, len(person.history)):
            low, high = bounds
            if self.per == WEEK and len(stretch) < 7:
                low = None
            days = tuple(day for day in stretch if day >= 0 and day in counted)
            past = sum(values[person.history[day]] for day in stretch if day < 0 and day in counted)
            if stretch[0] < 0:  # history is fact, and must not make the rule impossible
                low = None if low is None else min(low, past + max(0, *values.values()) * len(days))
                high = None if high is None else max(high, past)
            yield Window(stretch, days, past, low, high)

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        values = self.values(case)
        for person in self.people(case):
            line = lines[person.id]
            for window in self.windows(case, person, values):
                found = window.past + sum(values[line[day]] for day in window.days)
                size, words = outside(found, window.min, window.max)
                if size:
                    over = window.max is not None and found > window.max
                    cells = [day for day in window.days if not over or values[line[day]] > 0]
                    yield Breach(person.id, cells or window.stretch, size, f"{tidy(found)} in all, {words}")

    def terms(self, case: Case) -> Iterator[Tally]:
        values = self.values(case)
        for person in self.people(case):
            for window in self.windows(case, person, values):
                low, high = (None if bound is None else bound - window.past for bound in (window.min, window.max))
                yield Tally(person.id, window.days, values, low, high)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if self.of != HOURS:
            yield from state_problems(case, "of", self.of)
        if self.per == WEEK:
            yield from whole_week_problems(case, "per")
