"""Who may work which shift, said from either side."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from core.language import gettext_noop
from solver.problem.case import Case
from solver.problem.traits import Breaks, Concerns, Emphasis, Topic, Traits, Usual
from solver.rules.base import Composite, OfShifts, OnDays
from solver.rules.pattern import Pattern


class Reserved(OfShifts, Composite, OnDays):
    title = gettext_noop("Shifts for some people only")
    purpose = gettext_noop("A shift that only certain people may work")
    sentence = gettext_noop("Only {who} may work {shifts}, {days}")
    traits = Traits(
        topic=Topic.PEOPLE,
        concerns=Concerns.ONE_PERSON,
        breaks=Breaks.CELLS,
        emphasis=Emphasis.PATTERNS,
        reveals_colleagues=False,
        has_own_days=False,
    )

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": usual.nights, "who": []}

    def parts(self, case: Case) -> Iterator[Pattern]:
        allowed = tuple(person.id for person in self.people(case))
        yield self.part(Pattern, who=None, except_who=allowed, sequence=(self.of,))


class Confined(OfShifts, Composite, OnDays):
    title = gettext_noop("People on some shifts only")
    purpose = gettext_noop("People who work only certain shifts")
    sentence = gettext_noop("No shift but {shifts}, {days}, for {who}")
    traits = replace(Reserved.traits, has_own_days=True)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": usual.first_shift, "who": []}

    def parts(self, case: Case) -> Iterator[Pattern]:
        allowed = case.codes_in(self.of)
        if others := tuple(code for code in case.free_shifts if code not in allowed):
            yield self.part(Pattern, sequence=(others,))
