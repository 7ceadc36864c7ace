from collections.abc import Iterator
from typing import Annotated, Any

from core import limits
from core.language import gettext_noop
from solver.problem.case import Case, Problem
from solver.problem.fields import Whole
from solver.problem.traits import AskedFor, Usual
from solver.problem.working_days import Pause, WorkedStretch, WorkingDay
from solver.rules.base import OfShifts
from solver.rules.recovery import GIVE_DAYS
from solver.rules.rest import Rest


class BlockRest(OfShifts, Rest):
    """Asks for hours off after a block of shifts. A day off ends a block, so one between two nights is such a rest."""

    title = gettext_noop("Hours off after a block")
    purpose = gettext_noop("Hours to recover after a block of nights")
    sentence = gettext_noop("At least {min_hours} hours off after {after} or more days in a row on {shifts}, for {who}")
    traits = Rest.traits

    after: Annotated[Whole, AskedFor(gettext_noop("Days in the block"), GIVE_DAYS, is_count=True)] = 1

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": usual.nights, "min_hours": 46, "after": 1}

    @property
    def lead(self) -> int:
        return min(self.after, limits.PATTERN_LENGTH) - 1

    def block(self, case: Case) -> frozenset[str]:
        return case.states(self.of)

    def goes_on(self, case: Case) -> frozenset[str]:
        return self.block(case)

    def ends_rest(self, day: WorkingDay) -> WorkedStretch | None:
        """The day's first duty, since even a call-back ends the rest after a block. Only a call-out does not."""
        return next((duty for duty in day.duties if not duty.is_call_out), None)

    def rests_within(self, day: WorkingDay) -> tuple[Pause, ...]:
        return ()

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not self.after:
            yield "after", "must be at least 1"
        if self.reach >= limits.PATTERN_LENGTH:
            yield "min_hours", f"with the block, this is past the limit of {limits.PATTERN_LENGTH} days"
