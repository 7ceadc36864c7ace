import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case
from solver.problem.clauses import Prices
from solver.problem.fields import OFF, WORK, state_phrase
from solver.problem.frame import Lines
from solver.problem.traits import Breaks, Concerns, Emphasis, Topic, Traits, Usual
from solver.rules.base import OfStates


@lru_cache(typed=True)
def scored(state: str, score: float, scale: float) -> str:
    if scale in (0, 1):
        return phrase("scored %(state)s %(score)s", state=state_phrase(state), score=score)
    given = math.ceil(round(score / scale, 6))  # scaling rounds down, and a sheet's scores are whole
    facts = {"state": state_phrase(state), "given": given, "score": score}
    return phrase("scored %(state)s %(given)s, which counts as %(score)s among overspent wishes", **facts)


class Wishes(OfStates):
    title = gettext_noop("Wishes")
    purpose = gettext_noop("Count the scores in the nurses' wishes")
    sentence = gettext_noop("Follow the scores that the wishes give to {states}, for {who}")
    traits = Traits(
        topic=Topic.WISHES,
        concerns=Concerns.ONE_PERSON,
        breaks=Breaks.A_WISH,
        emphasis=Emphasis.WISHES,
        reveals_colleagues=False,
        has_own_days=False,
    )
    needs_goal = True

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": [WORK, OFF]}

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        states, in_force = case.states(self.of), self.in_force(case)
        for person in self.people(case):
            for when, scores in sorted(person.penalties.items()):
                day = case.calendar.day(when)
                state = lines[person.id][day]
                if state in states and day in in_force and (score := scores.get(state, 0)):
                    yield Breach(person.id, [day], score, scored(state, score, person.scale))

    def clauses(self, case: Case) -> Iterator[Prices]:
        states, in_force = case.states(self.of), self.in_force(case)
        for person in self.people(case):
            prices = {
                (case.calendar.day(when), state): score
                for when, scores in person.penalties.items()
                for state, score in scores.items()
                if score and state in states and case.calendar.day(when) in in_force
            }
            yield Prices(person.id, prices)
