"""How healthy a roster is: a light for each person and trait. The ward's own rules play no part in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from django.utils.translation import gettext_noop

from core.language import hours_in_words, spoken
from rosters.snapshots import Snapshot
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.problem.frame import Person, Roster
from solver.problem.shifts import DAY_MINUTES
from solver.problem.working_days import WorkingDay, WorkingDays
from solver.rules import parse_rule

SHORT_REST = 11
FEWEST_WEEKENDS = 3
"""The fewest whole weekends from which a lack of free ones is judged."""

OWN = gettext_noop("wardroster's own")
EU = gettext_noop("EU Directive 2003/88/EC, Article 3")
FINNISH = gettext_noop("Finnish Institute of Occupational Health, WOW recommendations")
JAPANESE = gettext_noop("Japanese Nursing Association, guideline on night and shift work")


class Colour(StrEnum):
    GREEN = "green"
    AMBER = "amber"
    RED = "red"


class Reading(NamedTuple):
    value: float | None
    """The figure, or None where there is nothing to measure."""
    days: Sequence[int] = ()
    """The days that make the figure. Some may lie in history."""


class Line:
    """One person's states, and the measures of them. A run of days that ends in the period may begin in history."""

    def __init__(self, case: Case, person: Person, states: Sequence[str]) -> None:
        self.case, self.person, self.states = case, person, states
        self.known = range(-case.days if case.cyclic else -len(person.history), case.days)

    def working_day(self, day: int) -> WorkingDay | None:
        return self.case.derived(WorkingDays).choices(self.person, day).get(self.states[day])

    def works(self, day: int) -> bool:
        return self.working_day(day) is not None

    def is_night(self, day: int) -> bool:
        """Whether the person works a night on that day. A call-back in the small hours is no night."""
        own = self.working_day(day)
        return own is not None and any(duty.is_night and not duty.is_call_back for duty in own.duties)

    def longest_run(self, is_inside: Callable[[int], bool]) -> Reading:
        runs = [run for inside, days in groupby(self.known, is_inside) if inside and (run := list(days))[-1] >= 0]
        longest = max(map(len, runs), default=0)
        return Reading(longest, [day for run in runs if len(run) == longest for day in run])

    def days_in_a_row(self) -> Reading:
        return self.longest_run(self.works)

    def nights_in_a_row(self) -> Reading:
        return self.longest_run(self.is_night)

    def rest_after_nights(self) -> Reading:
        rests = {
            (day, back): self.hours_between(day, back)
            for day, back in pairwise(filter(self.works, self.known))
            if back >= 0 and self.is_night(day) and (back > day + 1 or not self.is_night(back))
        }
        least = min(rests.values(), default=None)
        shortest = [range(day, back + 1) for (day, back), hours in rests.items() if hours == least]
        return Reading(least, [day for days in shortest for day in days])

    def hours_between(self, day: int, later: int) -> float:
        first, second = self.working_day(day), self.working_day(later)
        assert first and second
        return tidy(round(((later - day) * DAY_MINUTES + second.duties[0].start - first.closing.end) / 60, 2))

    def hours_on(self, day: int) -> float:
        """The working time of a day."""
        when, state = self.case.date_of(day), self.states[day]

        def hours(code: str) -> float:
            shift = self.case.shift.get(code)
            return float(shift.as_worked.paid_hours(when, self.case.zone)) if shift else 0

        base, added = self.case.combined.get(state, (state, ""))
        return self.person.real_hours(when, base, hours(base), hours(added))

    def hours_in_seven_days(self) -> Reading:
        case = self.case
        paid = {day: hours for day in self.known if day > -7 and (hours := self.hours_on(day))}
        weeks = ([day for day in range(last - 6, last + 1) if day in paid] for last in case.calendar.days)
        days = max(weeks, key=lambda week: tidy(sum(map(paid.__getitem__, week))))
        return Reading(tidy(round(sum(paid[day] for day in days), 2)), days)

    def breaches(self, **rule: Any) -> Reading:
        """The person's breaches, as the checker would count them under such a rule."""
        parsed = parse_rule({"name": "-", "who": [self.person.id], **rule})
        found = list(parsed.breaches(self.case, {self.person.id: self.states}))
        return Reading(len(found), [day for breach in found for day in breach.days])

    def short_rests(self) -> Reading:
        return self.breaches(kind="rest", min_hours=SHORT_REST)

    def backward_changes(self) -> Reading:
        return self.breaches(kind="forward")

    def split_weekends(self) -> Reading:
        return self.breaches(kind="whole_weekends")

    @cached_property
    def weekends(self) -> list[tuple[int, ...]]:
        whole, _cut = self.case.calendar_of(self.person).whole_weekends(len(self.person.history))
        return [days for days in whole if days[-1] >= 0]

    def free_weekends(self) -> Reading:
        free = [days for days in self.weekends if not any(map(self.works, days))]
        if not free and len(self.weekends) < FEWEST_WEEKENDS:
            return Reading(None)
        worked = [day for days in self.weekends for day in days if self.works(day)]
        return Reading(len(free), [day for days in free for day in days] or worked)


@dataclass(frozen=True)
class Trait:
    key: str
    title: str
    measure: Callable[[Line], Reading]
    green: float
    """The last value that is green."""
    amber: float
    source: str
    """The source of `green`. Where amber turns to red is always the product's own choice."""
    more_is_better: bool = False
    spares_the_head: bool = False
    """Whether the head is not judged on this, because their weekends are fixed by their post."""
    is_hours: bool = False

    def in_words(self, value: float) -> str:
        return hours_in_words(value) if self.is_hours else spoken(value)

    def colour(self, value: float) -> Colour:
        sign = -1 if self.more_is_better else 1
        if sign * value <= sign * self.green:
            return Colour.GREEN
        return Colour.AMBER if sign * value <= sign * self.amber else Colour.RED


TRAITS = [
    Trait("days", gettext_noop("Most days in a row"), Line.days_in_a_row, 5, 6, JAPANESE),
    Trait("nights", gettext_noop("Most nights in a row"), Line.nights_in_a_row, 3, 4, FINNISH),
    Trait(
        "recovery",
        gettext_noop("Fewest hours off after nights"),
        Line.rest_after_nights,
        46,
        28,
        OWN,
        True,
        is_hours=True,
    ),
    Trait("rests", gettext_noop("Rests under 11 hours"), Line.short_rests, 0, 1, EU),
    Trait("hours", gettext_noop("Most hours in 7 days"), Line.hours_in_seven_days, 48, 55, FINNISH, is_hours=True),
    Trait("free", gettext_noop("Free weekends"), Line.free_weekends, 1, 1, OWN, True, spares_the_head=True),
    Trait("split", gettext_noop("Split weekends"), Line.split_weekends, 1, 2, OWN, spares_the_head=True),
    Trait("backward", gettext_noop("Changes to an earlier shift"), Line.backward_changes, 0, 2, JAPANESE),
]


class Light(NamedTuple):
    trait: Trait
    value: float | None
    days: Sequence[int]
    colour: Colour | None
    """The colour, or None where the value is not judged."""


class PersonHealth(NamedTuple):
    person: Person
    lights: dict[str, Light]
    """The person's lights, by the trait's key."""


def light_of(line: Line, trait: Trait) -> Light:
    value, days = trait.measure(line)
    is_spared = trait.spares_the_head and "head" in line.person.groups
    days = sorted({day % line.case.days if line.case.cyclic else day for day in days})
    return Light(trait, value, days, None if value is None or is_spared else trait.colour(value))


def lines_of(case: Case, roster: Roster) -> list[Line]:
    states = case.lines(roster)
    return [Line(case, person, states[person.id]) for person in case.staff]


def health_report(snapshot: Snapshot) -> list[PersonHealth]:
    return [
        PersonHealth(line.person, {trait.key: light_of(line, trait) for trait in TRAITS})
        for line in lines_of(snapshot.case, snapshot.roster)
    ]


def without_free_weekend(case: Case, roster: Roster) -> dict[str, Sequence[int]]:
    """The weekend days at work of each person who has no free weekend, by staff id."""
    trait = next(trait for trait in TRAITS if trait.key == "free")
    lights = {line.person.id: light_of(line, trait) for line in lines_of(case, roster)}
    return {staff: light.days for staff, light in lights.items() if light.colour is Colour.RED}
