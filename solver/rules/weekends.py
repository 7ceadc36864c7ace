from collections.abc import Iterator
from typing import Annotated, Any

from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem, Rule
from solver.problem.clauses import Blocks
from solver.problem.frame import Lines, Person
from solver.problem.traits import Breaks, Concerns, Emphasis, Holds, Topic, Traits, Usual
from solver.rules.base import Bound, bound_problems, outside, resolve, whole_week_problems


class Weekends(Rule):
    title = gettext_noop("Weekends")
    purpose = gettext_noop("How many weekends a person works")
    sentence = gettext_noop("At most {max} weekends with a shift in them, for {who}")
    traits = Traits(
        topic=Topic.WEEKENDS,
        concerns=Concerns.ONE_PERSON,
        breaks=Breaks.A_SUM,
        emphasis=Emphasis.PATTERNS,
        reveals_colleagues=False,
        has_own_days=False,
    )

    max: Annotated[Bound, Holds.DAYS]

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"max": 3, **usual.but_the_head}

    @property
    def spans_period(self) -> bool:
        return True

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for person in self.people(case):
            line = lines[person.id]
            shifts = [[day for day in days if line[day] in case.work] for days in fresh_weekends(case, person)]
            worked = sum(map(bool, shifts))
            size, words = outside(worked, None, resolve(case, self.max, person))
            if size:
                detail = phrase("%(worked)s worked, %(miss)s", worked=worked, miss=words)
                yield Breach(person.id, [day for days in shifts for day in days], size, detail)

    def clauses(self, case: Case) -> Iterator[Blocks]:
        for person in self.people(case):
            yield Blocks(person.id, fresh_weekends(case, person), case.work, resolve(case, self.max, person))

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        yield from bound_problems(case, "max", self.max)
        yield from whole_week_problems(case, "kind")


def fresh_weekends(case: Case, person: Person) -> tuple[tuple[int, ...], ...]:
    """The period's days of each weekend, without a weekend that the previous period has already counted."""
    return tuple(
        tuple(day for day in days if day >= 0)
        for days in case.calendar_of(person).weekends(len(person.history))
        if not any(person.history[day] in case.work for day in days if day < 0)
    )
