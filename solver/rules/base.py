"""The building blocks of rule kinds."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import PlainSerializer, PlainValidator

from core import limits
from core.errors import quote, unknown
from core.language import phrase
from solver.problem.case import Breach, Case, Problem, Rule, day_problems
from solver.problem.clauses import Clause
from solver.problem.fields import WORK, Name, Names, Number, Record, at_most, number, tidy
from solver.problem.frame import Lines, Person
from solver.problem.traits import Breaks, Concerns, Emphasis, Holds, Topic, Traits

States = Annotated[Names, Holds.STATES]
Figures = Annotated[Mapping[Name, Number], at_most(limits.LIST_LENGTH, "people"), Holds.FIGURES]

RHYTHM = Traits(
    topic=Topic.HOURS,
    concerns=Concerns.ONE_PERSON,
    breaks=Breaks.CELLS,
    emphasis=Emphasis.PATTERNS,
    reveals_colleagues=False,
    has_own_days=False,
)
"""The traits of the kinds that say, for all days alike, how one person's work and rest may follow each other."""


class DayCount(Record):
    """A bound that is the number of the period's days that match."""

    on: Names


def parse_bound(value: Any) -> float | DayCount:
    return DayCount.model_validate(value) if isinstance(value, dict) else number(value)


Bound = Annotated[
    float | DayCount,
    PlainValidator(parse_bound),
    PlainSerializer(lambda bound: bound.as_data() if isinstance(bound, DayCount) else bound),
]


Part = TypeVar("Part", bound=Rule)


class Composite(Rule):
    """One sentence for several plain rules, which alone are checked and solved."""

    @abstractmethod
    def parts(self, case: Case) -> Iterator[Rule]: ...

    def load(self, case: Case) -> int:
        return sum(part.load(case) for part in self.parts(case))

    def part(self, kind: type[Part], /, **fields: Any) -> Part:
        """A plain rule of that kind, with this rule's name, goal and filters, unless `fields` says otherwise."""
        shared = ("name", "who", "except_who", "goal", "penalty", "during", "on", "except_on")
        own = {key: getattr(self, key) for key in shared if key in kind.model_fields and hasattr(self, key)}
        return kind.model_construct(**{"kind": kind.__name__.lower(), **own, **fields})

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        return (breach for part in self.parts(case) for breach in part.breaches(case, lines))

    def clauses(self, case: Case) -> Iterator[Clause]:
        return (clause for part in self.parts(case) for clause in part.clauses(case))


class OnDays(Rule):
    """A rule that can be held to certain days."""

    on: Annotated[Names | None, Holds.DAYS] = None
    except_on: Annotated[Names, Holds.DAYS] = ()

    def days(self, case: Case, person: Person | None = None) -> set[int]:
        """The known days that the rule picks, by a person's own weekend or else by the ward's."""
        return case.calendar_of(person).matching(self.on, self.except_on)

    def days_by_weekend(self, case: Case) -> dict[Names | None, set[int]]:
        """The rule's `days` for each `Person.weekend`."""
        return {weekend: each.matching(self.on, self.except_on) for weekend, each in case.calendars.items()}

    def days_in_force(self, case: Case) -> list[int]:
        """The period's days that the rule picks, and on which it is in force."""
        return sorted(self.days(case) & self.in_force(case))

    def depth(self, case: Case) -> int:
        return len(self.days(case)) + len(self.on or ()) + len(self.except_on)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        yield from day_problems(case, "on", self.on or ())
        yield from day_problems(case, "except_on", self.except_on)


class OfStates(Rule):
    """A rule whose `of` names any states."""

    of: States

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        yield from state_problems(case, "of", self.of)


class OfShifts(Rule):
    """A rule whose `of` must name shifts, and no day off or leave."""

    of: States

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        yield from shift_problems(case, "of", self.of)


class BetweenShifts(OfShifts):
    """A rule that compares one day's shift with the next day's, whatever duty is added to either."""

    def compared(self, case: Case) -> list[str]:
        return sorted(case.codes_in(self.of) - case.extra - case.added)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        for name in self.of:
            if name in case.codes and case.codes_in([name]) <= case.added and name != WORK:
                yield "of", f"{quote(name)} is added to shifts, and this rule compares only the shifts themselves"


class Bounded(Rule):
    """A rule with a `min`, a `max` or both."""

    signed: ClassVar[bool] = False
    whole: ClassVar[bool] = False
    offers_day_count: ClassVar[bool] = False
    """Whether the editor offers a `DayCount` for a new bound."""

    min: Annotated[Bound | None, Holds.DAYS] = None
    max: Annotated[Bound | None, Holds.DAYS] = None

    def bounds(self, case: Case, person: Person | None = None) -> tuple[float | None, float | None]:
        low, high = (None if bound is None else resolve(case, bound, person) for bound in (self.min, self.max))
        return low, high

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if self.min is None and self.max is None:
            yield "min", 'is missing; give "min", "max" or both'
        yield from bound_problems(case, "min", self.min, signed=self.signed)
        yield from bound_problems(case, "max", self.max, signed=self.signed)
        low, high = self.bounds(case)
        if low is not None and high is not None and low > high:
            yield "min", f"{low} is above max {high}"


def by_weekend(rule: Part, case: Case) -> dict[Names | None, Part]:
    """The rule once for each `Person.weekend` among its people, and for just the people who have that one."""
    if len(case.calendars) == 1:
        return {None: rule}
    people: dict[Names | None, list[str]] = {}
    for person in rule.people(case):
        people.setdefault(person.weekend, []).append(person.id)
    return {weekend: rule.but(who=tuple(own), except_who=()) for weekend, own in people.items()}


def cells_in_stretches(case: Case, size: int) -> int:
    """The number of cells in all of one line's stretches of `size` days."""
    return size * len(case.calendar.window_starts(size, -case.calendar.known.start))


def resolve(case: Case, bound: float | DayCount, person: Person | None = None) -> float:
    if isinstance(bound, DayCount):
        return sum(day >= 0 for day in case.calendar_of(person).matching(bound.on))
    return bound


def outside(found: float, low: float | None, high: float | None) -> tuple[float, str]:
    """By how much an amount misses its bounds, as a number and in words."""
    if low is not None and (size := tidy(low - found)) > 0:
        return size, phrase("%(size)s short of %(least)s", size=size, least=tidy(low))
    if high is not None and (size := tidy(found - high)) > 0:
        return size, phrase("%(size)s more than %(most)s", size=size, most=tidy(high))
    return 0, ""


def bound_problems(case: Case, field: str, bound: Bound | None, *, signed: bool = False) -> Iterator[Problem]:
    if isinstance(bound, DayCount):
        yield from day_problems(case, f"{field}.on", bound.on)
    elif bound is not None and bound < 0 and not signed:
        yield field, f"cannot be negative, but is {bound}"


def shift_problems(case: Case, field: str, names: Iterable[str]) -> Iterator[Problem]:
    yield from state_problems(case, field, names)
    for name in names:
        if name in case.meanings and not (name in case.codes and case.codes_in([name]) <= case.shift.keys()):
            yield field, f"{quote(name)} is not a shift"


def state_problems(case: Case, field: str, names: Iterable[str]) -> Iterator[Problem]:
    if not names:
        yield field, "needs at least one shift or state"
    yield from ((field, unknown_state(case, name, case.meanings)) for name in names if name not in case.meanings)


def unknown_state(case: Case, name: str, known: Iterable[str]) -> str:
    if name in case.added:
        states = ", ".join(map(quote, case.meanings[name]))
        return f"{quote(name)} is an added duty, and is never given alone; write one of {states}"
    for shift in case.shifts:
        if shift.name.casefold() == name.casefold():
            return f'unknown shift "{name}"; did you mean its code, "{shift.code}"?'
    return unknown("shift", name, known)


def whole_week_problems(case: Case, field: str) -> Iterator[Problem]:
    if case.cyclic and (case.calendar.into_week or case.days % 7):
        first = case.start - timedelta(case.calendar.into_week)
        yield field, f"in a cyclic period this needs whole weeks from a {first:%A}"
