from collections.abc import Iterator
from typing import Any

from core.language import gettext_noop
from solver.problem.case import Case
from solver.problem.fields import WORK
from solver.problem.traits import Breaks, Concerns, Emphasis, Topic, Traits, Usual
from solver.rules.base import Composite, OfShifts, OnDays, States
from solver.rules.cover import Cover


class Apart(OfShifts, Composite, OnDays):
    title = gettext_noop("Apart")
    purpose = gettext_noop("People who should not be on the same shift")
    sentence = gettext_noop("Never two of {who} together on {shifts}, {days}")
    traits = Traits(
        topic=Topic.PEOPLE,
        concerns=Concerns.SEVERAL_PEOPLE,
        breaks=Breaks.COVER,
        emphasis=Emphasis.PATTERNS,
        reveals_colleagues=True,
        has_own_days=False,
    )

    of: States = (WORK,)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": [WORK], "who": []}

    def parts(self, case: Case) -> Iterator[Cover]:
        return (self.part(Cover, of=(code,), max=1) for code in case.codes_here(self.of))
