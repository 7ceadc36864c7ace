from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from core.language import gettext_noop
from solver.problem.case import Case
from solver.problem.clauses import Headcount
from solver.problem.fields import WORK
from solver.problem.supply import Demand, packed
from solver.problem.traits import Breaks, Concerns, Topic, Traits, Usual
from solver.rules.base import Composite, OfShifts, States
from solver.rules.cover import Cover

STEPS = 4
"""The number of spare people after which the cost of one more stops rising."""


class Spare(OfShifts, Composite):
    """Spreads spare people: a shift's second spare costs 1, its third 2 more, and so on. At night the first costs."""

    title = gettext_noop("Even numbers")
    purpose = gettext_noop("Spread the people whom the cover does not need, instead of crowding a few shifts")
    sentence = gettext_noop("Spread those beyond the cover evenly over {shifts}, counting {who}")
    traits = Traits(
        topic=Topic.COVER,
        concerns=Concerns.SEVERAL_PEOPLE,
        breaks=Breaks.COVER,
        reveals_colleagues=True,
        emphasis=None,
        has_own_days=False,
    )
    needs_goal = True

    of: States = (WORK,)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": [WORK]}

    def parts(self, case: Case) -> Iterator[Cover]:
        for code in sorted(case.codes_in(self.of) & set(case.free_shifts)):
            first = 0 if case.shift[code].is_night else 1
            alike = defaultdict(list)
            for day, needed in enumerate(case.derived(places)[code]):
                alike[needed].append(str(case.calendar.date(day)))
            for needed, dates in alike.items():
                for more in range(first, first + STEPS):
                    yield self.part(Cover, of=(code,), on=tuple(dates), max=needed + more)


def places(case: Case) -> dict[str, list[float]]:
    """How many people the cover asks for on each shift and day."""
    needs = defaultdict(list)
    covers = (rule for rule in case.rules if rule.traits.concerns is Concerns.A_SHIFT)
    for rule in covers:
        for clause in rule.clauses(case):
            if isinstance(clause, Headcount) and clause.min:
                need = Demand("", True, frozenset(clause.people), clause.states, clause.min)
                needs[clause.states, clause.day].append(need)
    found, ones = {}, dict.fromkeys(case.all_states, 1)
    for code in case.shift:
        own = case.states([code])
        found[code] = [sum(need.min for need, _one in packed(needs[own, day], ones)) for day in case.calendar.days]
    return found
