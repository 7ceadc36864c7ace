from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any

from pydantic import Field

from core import limits
from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem
from solver.problem.clauses import Sequence
from solver.problem.fields import LEAVE, OFF, Date, Names, at_most
from solver.problem.frame import Lines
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
        return {day: case.states(step) | {LEAVE} for day, step in self.steps(case).items()}

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        allowed = self.allowed(case)
        for person in self.people(case):
            for day, states in allowed.items():
                if (state := lines[person.id][day]) not in states:
                    asked = case.said(self.step_on(case.calendar.date(day))[0])
                    detail = phrase("%(state)s in place of %(asked)s", state=case.said(state), asked=asked)
                    yield Breach(person.id, [day], 1, detail)

    def clauses(self, case: Case) -> Iterator[Sequence]:
        barred: dict[frozenset[str], list[int]] = {}
        for day, states in self.allowed(case).items():
            barred.setdefault(frozenset(case.all_states) - states, []).append(day)
        for person in self.people(case):
            for states, days in barred.items():
                yield Sequence(person.id, (states,), tuple(days))

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not self.cycle:
            yield "cycle", "needs at least one day"
        for index, step in enumerate(self.cycle):
            if step:
                yield from state_problems(case, f"cycle[{index}]", step)
