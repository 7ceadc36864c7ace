from collections.abc import Iterator
from typing import Any

from core.language import gettext_noop
from solver.problem.case import Case
from solver.problem.fields import WORK
from solver.problem.traits import Usual
from solver.rules.base import RHYTHM, BetweenShifts, Composite, States
from solver.rules.pattern import Pattern


class Steady(BetweenShifts, Composite):
    title = gettext_noop("Same shift through a block")
    purpose = gettext_noop("No change of shift without a day off between")
    sentence = gettext_noop("No change from one day to the next within {shifts}, for {who}")
    traits = RHYTHM

    of: States = (WORK,)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": [WORK]}

    @property
    def reach(self) -> int:
        return 1

    def parts(self, case: Case) -> Iterator[Pattern]:
        codes = self.compared(case)
        for code in codes:
            if others := tuple(other for other in codes if other != code):
                yield self.part(Pattern, sequence=((code,), others))
