import math
from collections.abc import Iterator, Mapping
from datetime import date
from functools import lru_cache
from typing import Any

from core.language import gettext_noop, phrase
from solver.problem.case import Breach, Case
from solver.problem.clauses import Prices
from solver.problem.fields import OFF, WORK, state_phrase
from solver.problem.frame import Lines, Scores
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

    def entries(self, case: Case) -> dict[str, list[str]]:
        """For each state that the rule judges, the entries of a day's sheet whose scores add up to its cost."""
        states, codes = case.states(self.of), case.codes_in(self.of)
        found = {state: [state] for state in case.all_states if state in states}
        for state, parts in case.combined.items():
            if named := [part for part in parts if part in codes or state in self.of]:
                found[state] = [*named, state]
        return found

    def costs(self, case: Case, sheets: Mapping[date, Scores]) -> Iterator[tuple[date, str, float]]:
        """Each date and state that costs something by one person's sheet, with the cost."""
        entries = self.entries(case)
        for when, scores in sheets.items():
            for state, score in scores.items():
                if score and state in entries and state not in case.combined:
                    yield when, state, score
            for state in case.combined:
                if cost := sum(scores.get(entry, 0) for entry in entries.get(state, ())):
                    yield when, state, cost

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        entries, in_force = self.entries(case), self.in_force(case)
        for person in self.people(case):
            for when, scores in sorted(person.penalties.items()):
                day = case.calendar.day(when)
                for entry in entries.get(lines[person.id][day], ()):
                    if day in in_force and (score := scores.get(entry, 0)):
                        yield Breach(person.id, [day], score, scored(entry, score, person.scale))

    def clauses(self, case: Case) -> Iterator[Prices]:
        in_force = self.in_force(case)
        for person in self.people(case):
            prices = {}
            for when, state, cost in self.costs(case, person.penalties):
                if (day := case.calendar.day(when)) in in_force:
                    prices[day, state] = cost
            yield Prices(person.id, prices)
