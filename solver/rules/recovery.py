from collections.abc import Iterator
from typing import Annotated, Any

from core import limits
from core.language import gettext_noop
from solver.problem.case import Case, Problem
from solver.problem.fields import REST, WORK, Whole
from solver.problem.traits import AskedFor, Usual
from solver.rules.base import RHYTHM, Composite, OfShifts
from solver.rules.pattern import Pattern

GIVE_DAYS = gettext_noop("Give the number of days.")


class Recovery(OfShifts, Composite):
    """Asks for days without work after a block of shifts. Under a goal, each missing day is one breach."""

    title = gettext_noop("Days off after a block")
    purpose = gettext_noop("Time to recover after a block of nights")
    sentence = gettext_noop(
        "At least {days_off} days without work after {after} or more days in a row on {shifts}, for {who}"
    )
    traits = RHYTHM

    days_off: Annotated[Whole, AskedFor(gettext_noop("Days without work"), GIVE_DAYS, is_count=True)]
    after: Annotated[Whole, AskedFor(gettext_noop("Days in the block"), GIVE_DAYS, is_count=True)] = 1

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": usual.nights, "days_off": 2, "after": 2}

    @property
    def reach(self) -> int:
        return min(self.after + self.days_off, limits.PATTERN_LENGTH) - 1

    def parts(self, case: Case) -> Iterator[Pattern]:
        block, others = (self.of,) * self.after, case.exact_names(case.work - case.states(self.of))
        if others and self.days_off:  # on the very next day, the block's own shifts only make it longer
            yield self.part(Pattern, sequence=(*block, others), penalty=self.penalty * self.days_off)
        for had in range(1, self.days_off):
            sequence = (*block, *[(REST,)] * had, (WORK,))
            yield self.part(Pattern, sequence=sequence, penalty=self.penalty * (self.days_off - had))

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        yield from ((field, "must be at least 1") for field in ("days_off", "after") if not getattr(self, field))
        if self.after + self.days_off > limits.PATTERN_LENGTH:
            yield "days_off", f"with the block, this is past the limit of {limits.PATTERN_LENGTH} days"
