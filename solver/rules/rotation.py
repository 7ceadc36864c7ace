from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import reduce
from typing import Annotated, Any

from pydantic import Field

from core import limits
from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem
from solver.problem.clauses import Sequence
from solver.problem.fields import LEAVE, OFF, Date, Names, at_most
from solver.problem.frame import Lines, Person
from solver.problem.traits import Breaks, Concerns, Holds, Topic, Traits, Usual
from solver.rules.base import OnDays, state_problems


class Rotation(OnDays):
    """A cycle of days that people go round. A cell that differs from it is a move."""

    title = gettext_noop("Rotation")
    purpose = gettext_noop("A cycle of shifts and days off that repeats")
    sentence = gettext_noop("Go round {cycle}, {days}, for {who}")
    traits = Traits(
        topic=Topic.PEOPLE,
        concerns=Concerns.ONE_PERSON,
        breaks=Breaks.CELLS,
        emphasis=None,
        reveals_colleagues=False,
        has_own_days=False,
    )
    in_editor = False

    cycle: Annotated[tuple[Names, ...], at_most(limits.DAYS, "days in a cycle"), Holds.STATES]
    """The states that each day allows. An empty list allows any."""
    first_day: Date = Field(alias="from")
    """A date on which the cycle is at its first day. It may lie before, in or after the period."""

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"cycle": [usual.first_shift, usual.nights, [OFF], []], "from": "2024-01-01"}

    def step_on(self, when: date) -> Names:
        """The names of the states that the cycle allows on a date."""
        return self.cycle[(when - self.first_day).days % len(self.cycle)]

    def steps(self, case: Case) -> dict[int, Names]:
        """The cycle's step on each day for which it asks something."""
        steps = {day: self.step_on(case.calendar.date(day)) for day in self.days_in_force(case)}
        return {day: step for day, step in steps.items() if step}

    def allowed(self, case: Case) -> dict[int, frozenset[str]]:
        """The states that are no move for anyone, on each day for which the cycle asks something."""
        return {day: case.states(step) | {LEAVE} for day, step in self.steps(case).items()}

    def allowed_by_person(self, case: Case) -> Iterator[tuple[Person, dict[int, frozenset[str]]]]:
        """Each person, with the states that are no move on each day for which the cycle asks something of them."""
        allowed = self.allowed(case)
        for person in self.people(case):
            settled = {case.calendar.day(when) for when in person.fixed if is_outside_the_cycle(person, when)}
            yield person, {day: states for day, states in allowed.items() if day not in settled}

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for person, allowed in self.allowed_by_person(case):
            for day, states in allowed.items():
                if (state := lines[person.id][day]) not in states:
                    asked = reduce(either, map(case.said, self.step_on(case.calendar.date(day))))
                    detail = phrase("%(state)s in place of %(asked)s", state=case.said(state), asked=asked)
                    yield Breach(person.id, [day], 1, detail)

    def clauses(self, case: Case) -> Iterator[Sequence]:
        for person, allowed in self.allowed_by_person(case):
            days = defaultdict(list)
            for day, states in allowed.items():
                days[states].append(day)
            for states, own in days.items():
                yield Sequence(person.id, (frozenset(case.all_states) - states,), tuple(own))

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not self.cycle:
            yield "cycle", "needs at least one day"
        for index, step in enumerate(self.cycle):
            if step:
                yield from state_problems(case, f"cycle[{index}]", step)


def is_outside_the_cycle(person: Person, when: date) -> bool:
    """Whether a fixed cell is leave, a fixed shift, an extra duty or another ward's day. Any other is a pin."""
    state = person.fixed[when]
    return state in (LEAVE, person.duties.get(when)) or when in person.elsewhere or person.is_extra(when, state)


def either(one: str, other: str) -> str:
    return phrase("%(one)s or %(other)s", one=one, other=other)
