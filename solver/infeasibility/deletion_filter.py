"""Narrows a period that has no roster down to a small conflict. It runs in a process of its own.

A short stretch of days that has no roster is looked for first. Then rules, days, people and fixed cells are left out
in turn, for as long as there is still none.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from operator import attrgetter

from solver.colgen.running import warm_up  # noqa: F401 (for a nursery)
from solver.infeasibility.subsets import Requirement, SubsetTester
from solver.results.conflict import Conflict
from solver.results.result import Clash
from solver.runtime.process import Link, Task

STRETCHES = (1, 2, 4, 8)
GLANCE_SECONDS = 0.3
TRIAL_SECONDS = 1.5

Key = Callable[[Requirement], Hashable]
Trial = Callable[[Sequence[Requirement], float], bool | None]
KEEP = object()
"""The key of requirements that are not to be left out."""

WHOLES: list[Key] = [
    lambda each: each.rule or KEEP,
    lambda each: KEEP if each.rule else each.person,
    lambda each: each.person if each.needs_history else KEEP,
]
DETAILS: list[Key] = [WHOLES[0], attrgetter("last_day"), attrgetter("person"), lambda each: each.rule or each]


class DeletionFilter:
    def __init__(self, task: Task, link: Link) -> None:
        self.link, self.case, self.tester = link, task.case, SubsetTester(task.case)
        self.has_doubts = False

    def run(self) -> None:
        requirements: list[Requirement] | None = self.tester.all
        while requirements:
            narrow = self.narrowed(requirements)
            self.tell(narrow, is_narrowed=not self.has_doubts)
            requirements = self.with_a_rule_less(narrow)

    def narrowed(self, requirements: list[Requirement]) -> list[Requirement]:
        by_programme = self.tester.by_programme
        for part in self.parts(requirements):
            if by_programme(part, GLANCE_SECONDS):
                return self.fewest(part, DETAILS, by_programme)
        requirements = self.fewest(requirements, WHOLES, self.tester.by_search)
        if by_programme(requirements, GLANCE_SECONDS):
            return self.fewest(requirements, DETAILS, by_programme)
        return requirements

    def parts(self, requirements: list[Requirement]) -> Iterator[list[Requirement]]:
        """Yields subsets in which a conflict is quickly found: short stretches of days, and people's own lines."""
        for size in (size for size in STRETCHES if size < self.case.days):
            for first in range(0, self.case.days - size // 2, max(1, size // 2)):
                yield [each for each in requirements if first <= min(each.days) and each.last_day < first + size]
            if size == STRETCHES[1]:
                yield [each for each in requirements if each.person]

    def fewest(self, requirements: list[Requirement], keys: list[Key], clash: Trial) -> list[Requirement]:
        """The requirements that the clash needs. It leaves out half of a key's values at a time, to save trials."""
        self.has_doubts = False
        for key in keys:
            self.tell(requirements, is_narrowed=False)
            values = [value for value in dict.fromkeys(map(key, requirements)) if value is not KEEP]
            chunks = [values] if values else []
            while chunks:
                chunk = chunks.pop()
                left_out = set(chunk)
                rest = [each for each in requirements if key(each) not in left_out]
                verdict = bool(rest) and clash(rest, TRIAL_SECONDS if len(chunk) == 1 else GLANCE_SECONDS)
                if verdict:
                    requirements = rest
                elif len(chunk) > 1:
                    chunks += [chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]]
                else:
                    self.has_doubts |= verdict is None and key is keys[0]
        return requirements

    def with_a_rule_less(self, requirements: list[Requirement]) -> list[Requirement] | None:
        """The whole period's requirements of all but one of a conflict's rules, if those still clash; else None."""
        named = rules_of(requirements)
        for rule in named if len(named) > 1 else ():
            kept = {None, *named} - {rule}
            rest = [each for each in self.tester.all if each.rule in kept]
            if self.tester.by_search(rest, TRIAL_SECONDS):
                return rest
        return None

    def tell(self, requirements: list[Requirement], *, is_narrowed: bool) -> None:
        calendar, staff = self.case.calendar, self.case.person
        fixed = [(each.person or "", calendar.date(each.last_day)) for each in requirements if not each.rule]
        with_history = {each.person for each in requirements if each.needs_history}
        people = {each.person for each in requirements}
        if people >= staff.keys() and len(people) > 2:  # naming everyone says nothing
            people = with_history.union(dict(fixed))
        conflict = Conflict(
            rules=rules_of(requirements),
            dates=tuple(calendar.dates(sorted({day for each in requirements for day in each.days}))),
            staff=tuple(key for key in staff if key in people),
            fixed=tuple(fixed),
            history=tuple(key for key in staff if key in with_history),
            is_narrowed=is_narrowed,
        )
        self.link.report(Clash((conflict,)))


def rules_of(requirements: list[Requirement]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.rule for each in requirements if each.rule))


def run(task: Task, link: Link) -> None:
    DeletionFilter(task, link).run()
