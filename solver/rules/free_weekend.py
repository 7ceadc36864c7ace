from collections.abc import Iterator
from typing import Annotated, Any

from core import limits
from core.language import gettext_noop, phrase
from solver.problem.calendar import Days
from solver.problem.case import Breach, Case, Problem, Rule
from solver.problem.clauses import Blocks
from solver.problem.fields import Whole
from solver.problem.frame import Lines, Person
from solver.problem.traits import AskedFor, Usual
from solver.rules.base import whole_week_problems
from solver.rules.weekends import Weekends

MOST_WEEKENDS = limits.DAYS // 7


class FreeWeekend(Rule):
    title = gettext_noop("A free weekend")
    purpose = gettext_noop("A whole weekend off, every so often")
    sentence = gettext_noop("At least one free weekend in every {every}, for {who}")
    traits = Weekends.traits

    every: Annotated[
        Whole, AskedFor(gettext_noop("Weekends"), gettext_noop("Give the number of weekends."), is_count=True)
    ]

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"every": 4, **usual.but_the_head}

    @property
    def reach(self) -> int:
        return 7 * min(self.every, MOST_WEEKENDS) - 1

    def depth(self, case: Case) -> int:
        return len(case.calendar.known) + case.days * min(self.every, len(case.calendar.known) // 7 + 1)

    def stretches(self, case: Case, person: Person) -> list[list[Days]]:
        """The weekends of which one must be free, for each stretch that ends while the rule is in force."""
        whole, cut = case.calendar_of(person).whole_weekends(len(person.history))
        if case.cyclic:
            size = min(self.every, len(whole))
            found = [(whole * 2)[first : first + size] for first in range(len(whole))]
        elif len(whole) < self.every:
            found = [whole] if whole and len(whole) + cut >= self.every else []
        else:
            found = [whole[first : first + self.every] for first in range(len(whole) - self.every + 1)]
        in_force = self.in_force(case)
        return [weekends for weekends in found if weekends[-1][-1] in in_force]

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for person in self.people(case):
            line = lines[person.id]
            for weekends in self.stretches(case, person):
                worked = [[day for day in days if line[day] in case.work] for days in weekends]
                if all(worked) and any(min(days) >= 0 for days in worked):  # history alone makes no breach
                    cells = sorted(day for days in worked for day in days if day >= 0)
                    yield Breach(person.id, cells, 1, phrase("no free weekend in %(weekends)s", weekends=self.every))

    def clauses(self, case: Case) -> Iterator[Blocks]:
        for person in self.people(case):
            for weekends in self.stretches(case, person):
                fresh = [days for days in weekends if not any(person.history[d] in case.work for d in days if d < 0)]
                blocks = tuple(tuple(day for day in days if day >= 0) for days in fresh)
                if blocks and all(blocks):  # a weekend with no day in the period was free in history
                    yield Blocks(person.id, blocks, case.work, len(blocks) - 1)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not 1 <= self.every <= MOST_WEEKENDS:
            yield "every", f"{self.every} is past the limit of 1 to {MOST_WEEKENDS} weekends"
        yield from whole_week_problems(case, "kind")
