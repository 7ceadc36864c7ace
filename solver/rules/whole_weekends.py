from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from core.language import gettext_noop
from solver.problem.calendar import WEEKDAYS
from solver.problem.case import Case
from solver.problem.fields import OFF, WORK
from solver.problem.traits import Topic, Usual
from solver.rules.base import RHYTHM, Composite, by_weekend
from solver.rules.pattern import Pattern


class WholeWeekends(Composite):
    title = gettext_noop("Whole weekends")
    purpose = gettext_noop("A weekend is all on or all off")
    sentence = gettext_noop("Weekends are worked whole or not at all, for {who}")
    traits = replace(RHYTHM, topic=Topic.WEEKENDS)

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return usual.but_the_head

    @property
    def reach(self) -> int:
        return 1

    def parts(self, case: Case) -> Iterator[Pattern]:
        off = case.exact_names(case.states([OFF]) - case.work)
        for weekend, rule in by_weekend(self, case).items():
            days = case.calendars[weekend].weekend
            on = tuple(day for day in days if WEEKDAYS[(WEEKDAYS.index(day) + 1) % 7] in days)
            yield rule.part(Pattern, on=on, sequence=((WORK,), off))
            yield rule.part(Pattern, on=on, sequence=(off, (WORK,)))
