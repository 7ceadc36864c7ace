from collections.abc import Iterator
from typing import Annotated, Any

from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem
from solver.problem.clauses import Headcount
from solver.problem.fields import WORK, Names
from solver.problem.frame import Lines
from solver.problem.traits import Breaks, Concerns, Emphasis, Holds, Topic, Traits, Usual
from solver.rules.base import OnDays, States, shift_problems


class Together(OnDays):
    title = gettext_noop("Together")
    purpose = gettext_noop("Someone who needs a partner on the same shift, as a student does a mentor")
    sentence = gettext_noop("{who} may work {shifts} only together with {partners}, {days}")
    traits = Traits(
        topic=Topic.PEOPLE,
        concerns=Concerns.SEVERAL_PEOPLE,
        breaks=Breaks.CELLS,
        emphasis=Emphasis.PATTERNS,
        reveals_colleagues=True,
        has_own_days=False,
    )

    partners: Annotated[Names, Holds.PEOPLE]
    of: States = (WORK,)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": [WORK], "who": [], "partners": []}

    def pairings(self, case: Case) -> Iterator[tuple[str, tuple[str, ...]]]:
        partners = [person.id for person in case.people(self.partners)]
        return ((person.id, tuple(key for key in partners if key != person.id)) for person in self.people(case))

    def depth(self, case: Case) -> int:
        return super().depth(case) * len(case.people(self.partners)) * len(case.states_here(self.of))

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        codes, days = set(case.codes_here(self.of)), self.days_in_force(case)
        for person, partners in self.pairings(case):
            for day in days:
                for code in case.parts(lines[person][day]):
                    if code in codes and all(code not in case.parts(lines[partner][day]) for partner in partners):
                        yield Breach(person, [day], 1, phrase("on %(shift)s without a partner", shift=code))

    def clauses(self, case: Case) -> Iterator[Headcount]:
        shifts, days = [case.states([code]) for code in case.codes_here(self.of)], self.days_in_force(case)
        for person, partners in self.pairings(case):
            for day in days:
                yield from (Headcount(partners, day, states, 1, None, needed_by=person) for states in shifts)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        yield from shift_problems(case, "of", self.of)
