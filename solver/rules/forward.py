from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from core.language import gettext_noop
from solver.problem.case import Case
from solver.problem.fields import WORK
from solver.problem.traits import Usual
from solver.rules.base import RHYTHM, BetweenShifts, Composite, States
from solver.rules.pattern import Pattern

Step = tuple[tuple[str], tuple[str, ...]]
"""A shift, and those that start earlier."""


class Forward(BetweenShifts, Composite):
    """Bans a change to an earlier shift. Starts are compared by the wall clock, on the first of the two days."""

    title = gettext_noop("Forward rotation")
    purpose = gettext_noop("From mornings to evenings to nights, and not back")
    sentence = gettext_noop("No change to an earlier shift from one day to the next within {shifts}, for {who}")
    traits = RHYTHM

    of: States = (WORK,)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": [WORK]}

    @property
    def reach(self) -> int:
        return 1

    def parts(self, case: Case) -> Iterator[Pattern]:
        shifts = [case.shift[code] for code in self.compared(case)]
        usual, dated = steps_back({shift.code: shift.span[0] for shift in shifts}), defaultdict(list)
        for when in case.calendar.dates(case.retimed_days):
            steps = steps_back({shift.code: shift.on(when).span[0] for shift in shifts})
            if steps != usual:
                dated[steps].append(str(when))
        others = tuple(when for dates in dated.values() for when in dates)
        yield from (self.part(Pattern, sequence=step, except_on=others) for step in usual)
        for steps, dates in dated.items():
            yield from (self.part(Pattern, sequence=step, on=tuple(dates)) for step in steps)


def steps_back(starts: Mapping[str, int]) -> tuple[Step, ...]:
    earlier = {code: tuple(other for other in starts if starts[other] < start) for code, start in starts.items()}
    return tuple(((code,), others) for code, others in earlier.items() if others)
