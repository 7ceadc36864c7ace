"""The case, which is all that a solve of one ward's period needs, and the base of the kinds in `solver.rules`."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import Annotated, Any, ClassVar, NamedTuple, TypeVar

from pydantic import PlainSerializer, PlainValidator

from core import limits
from core.errors import unknown
from solver.problem.calendar import DAY_LABELS, THROUGH
from solver.problem.clauses import Clause
from solver.problem.fields import Amount, Name, Names, Record, at_most, date_range, iso_date
from solver.problem.frame import Frame, Lines, Person
from solver.problem.traits import AskedFor, Concerns, Holds, Traits, Usual

OVERHEAD = 5
"""The fixed load of each rule, and of each person's line under a rule."""

Problem = tuple[str, str]
"""A field's name, and what is wrong with its value."""

Derived = TypeVar("Derived")


class Breach(NamedTuple):
    person: str | None
    days: Sequence[int]
    size: float
    detail: str
    is_shortfall: bool = False
    """Whether the breach is that a shift has too few people."""


class Rule(Record):
    title: ClassVar[str]
    purpose: ClassVar[str]
    sentence: ClassVar[str]
    """The rule in words. Each slot is a phrase of `solver.rules.sentences`, and a field in the site's editor."""
    traits: ClassVar[Traits]
    needs_goal: ClassVar[bool] = False
    goal_hint: ClassVar[str] = ""
    """The editor's note beside the goal, for a kind whose goal covers only a part of the rule."""
    is_fair: ClassVar[bool] = False
    """Whether the kind is a `solver.rules.fair.Fair`."""
    in_editor: ClassVar[bool] = True
    """Whether the site's sentence editor offers the kind. It leaves out one that has a table, or that the site adds."""

    kind: str
    name: Name
    who: Annotated[Names | None, Holds.PEOPLE] = None
    except_who: Annotated[Names, Holds.PEOPLE] = ()
    goal: Name | None = None
    penalty: Amount = 1
    during: Annotated[Names | None, Holds.DAYS, Holds.UNSEEN] = None
    """The days on which the rule is in force. A breach that ends on another day does not count."""

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        """A new rule's values: what wards most often ask for. The admin has to fill an empty list of people."""
        raise NotImplementedError

    @classmethod
    @cache
    def holding(cls, *things: Holds) -> list[str]:
        """The names of the kind's fields that hold any of these things."""
        return [name for name, field in cls.model_fields.items() if any(mark in things for mark in field.metadata)]

    @classmethod
    @cache
    def numbers(cls) -> dict[str, tuple[str, AskedFor]]:
        """The slots of the kind's sentence that are plain numbers, each with its field's name and mark."""
        marks = ((name, mark) for name, field in cls.model_fields.items() for mark in field.metadata)
        return {mark.slot or name: (name, mark) for name, mark in marks if isinstance(mark, AskedFor)}

    def as_data(self) -> dict[str, Any]:
        return {"kind": self.kind, "name": self.name} | super().as_data()

    def people(self, case: Frame) -> tuple[Person, ...]:
        return case.people(self.who, self.except_who)

    @property
    def is_personal(self) -> bool:
        return self.traits.concerns is Concerns.ONE_PERSON

    @property
    def reach(self) -> int:
        """How many days of the previous or the next period one of the rule's breaches can include."""
        return 0

    @property
    def gives_way(self) -> bool:
        """Whether it is better to break this hard rule than to have no roster at all."""
        return False

    @property
    def spans_period(self) -> bool:
        """Whether the rule judges the period as a whole, and so cannot be in force for a part of it."""
        return False

    def in_force(self, case: Frame) -> set[int]:
        return {day for day in case.calendar.matching(self.during) if day >= 0}

    def starts(self, case: Frame, person: Person, size: int) -> tuple[int, ...]:
        """The first day of each stretch of `size` days that ends while the rule is in force."""
        starts = case.calendar.window_starts(size, len(person.history))
        if self.during is None:
            return tuple(starts)
        in_force = self.in_force(case)
        return tuple(first for first in starts if (first + size - 1) % case.days in in_force)

    def load(self, case: "Case") -> int:
        """About how many cells the rule looks at. The work of checking and of building a model grows with this."""
        for_each_line = OVERHEAD if self.is_personal else 0
        return OVERHEAD + len(self.people(case)) * (self.depth(case) + for_each_line)

    def depth(self, case: "Case") -> int:
        """About how many cells the rule looks at for each of its people. See `load`."""
        return case.days

    def parts(self, case: "Case") -> Iterator["Rule"]:
        """The plain rules that this rule stands for."""
        yield self

    @abstractmethod
    def breaches(self, case: "Case", lines: Lines) -> Iterator[Breach]:
        """Each instance in which a roster departs from the rule. This is its meaning for the checker."""

    @abstractmethod
    def clauses(self, case: "Case") -> Iterator[Clause]:
        """The clauses that the rule reduces to. This is its meaning for the solving methods."""

    def problems(self, case: "Case") -> Iterator[Problem]:
        """The rule's values that do not fit the rest of the case."""
        for field in self.holding(Holds.PEOPLE):
            for name in getattr(self, field) or ():
                if name not in case.members:
                    yield field, unknown("person or group", name, case.members)
        for field in self.holding(Holds.FIGURES):
            for key in getattr(self, field):
                if key not in case.person:
                    yield field, unknown("person", key, case.person)
        yield from day_problems(case, "during", self.during or ())
        if self.during is not None and self.spans_period:
            yield "during", "cannot be given for a rule that judges the period as a whole"
        if self.goal is None and self.needs_goal:
            yield "goal", f"is missing; a {self.kind} rule cannot be hard"
        if self.goal is not None and self.goal not in case.goal:
            yield "goal", unknown("goal", self.goal, case.goal)


def day_problems(case: Frame, field: str, labels: Iterable[str]) -> Iterator[Problem]:
    for label in dict.fromkeys(labels):
        if label in DAY_LABELS:
            continue
        if not (label[0].isdigit() or label.startswith(THROUGH)):
            yield field, unknown("day", label, DAY_LABELS)
            continue
        try:
            (date_range if THROUGH in label else iso_date)(label)
            if not case.calendar.days_of(label):
                yield field, outside_period(case, label)
        except ValueError as error:
            yield field, str(error)


def outside_period(case: Frame, when: object) -> str:
    return f"{when} is outside the period, {case.start} to {case.calendar.date(case.days - 1)}"


AnyRule = Annotated[
    Rule,
    PlainValidator(lambda data, reading: reading.context(data)),
    PlainSerializer(lambda rule: rule.as_data()),
]


class Case(Frame):
    """A frame with its rules. Make one by `solver.io.validation.parse_case`, which gives pydantic the rules' reader."""

    rules: Annotated[tuple[AnyRule, ...], at_most(limits.RULES, "rules")]

    @cached_property
    def load(self) -> int:
        return sum(rule.load(self) for rule in self.rules)

    @cached_property
    def plain_rules(self) -> tuple[Rule, ...]:
        """The case's rules, with each composite one replaced by its parts."""
        return tuple(part for rule in self.rules for part in rule.parts(self))

    @cached_property
    def remembered(self) -> dict[object, Any]:
        return {}

    def derived(self, make: Callable[["Case"], Derived]) -> Derived:
        """What `make` gives for this case, worked out once."""
        if make not in self.remembered:
            self.remembered[make] = make(self)
        return self.remembered[make]  # type: ignore[no-any-return]
