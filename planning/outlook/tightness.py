"""How tight each day of a period is, by counting alone, and what the leave that is waiting would do to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from planning.drafts.solving import latest
from planning.inputs.period import Inputs
from rosters.cover.counts import needs_of, with_all_cover_hard
from rosters.models import ACTIVE, Solve
from rosters.words import label_in_words
from solver.infeasibility.counting import Counting, DayLoad
from solver.problem.case import Case
from solver.problem.fields import LEAVE
from wards.leave.absence import as_seen_from
from wards.models import Leave, Period

NEARLY_ALL = 0.9
"""The part of the available hours above which a pool is tight, because rules on rest may leave too few."""


@dataclass(frozen=True)
class Pool:
    """The people who can fill one role's places; or, without a name, the whole staff."""

    name: str
    days: list[DayLoad]
    needed: float
    available: float
    """The hours that the pool has over the period. `needed` is in hours too."""

    @property
    def is_short(self) -> bool:
        return self.needed > self.available

    @property
    def is_tight(self) -> bool:
        return self.needed > NEARLY_ALL * self.available


def pools_of(case: Case) -> dict[str, frozenset[str]]:
    """The whole staff, under an empty label, and then the people who can fill each role's places."""
    people: dict[str, frozenset[str]] = {"": frozenset(case.person)}
    for need in (need for day in case.derived(needs_of) for need in day if need.line.label):
        people[need.line.label] = people.get(need.line.label, frozenset()) | need.people
    return people


class Tightness:
    def __init__(self, period: Period) -> None:
        """Counts a period's needs and people. Raises InputError if the period has no valid case."""
        self.period, self.case = period, with_all_cover_hard(Inputs(period).carry(latest(period)).case)
        self.waiting = as_seen_from(period.nurses, Leave.objects.waiting().touching(period.start, period.end))
        self.counting = Counting(self.case)

    @cached_property
    def days(self) -> list[DayLoad]:
        return list(self.counting.days())

    @cached_property
    def pools(self) -> list[Pool]:
        counting = self.counting
        return [
            Pool(label_in_words(label), list(counting.days(pool)), *counting.in_all(pool, counting.hours, counting.all))
            for label, pool in pools_of(self.case).items()
        ]

    @cached_property
    def is_in_doubt(self) -> bool:
        """Whether the month as a whole may be short. No day is then shown as easy."""
        ended = self.period.solves.filter(purpose=Solve.Purpose.MAKE).exclude(status__in=ACTIVE)
        solve = ended.defer("case_data").last()
        has_failed = bool(solve and (solve.summary.get("hard") or solve.status == Solve.Status.IMPOSSIBLE))
        return has_failed or any(pool.is_tight or any(day.is_short for day in pool.days) for pool in self.pools)

    @cached_property
    def conflicts(self) -> list[str]:
        if self.period.is_published:
            return []
        return [each.sentence(self.case, on_a_page=True) for each in self.counting.conflicts()]

    @property
    def if_approved(self) -> list[DayLoad]:
        return list(Counting(self.with_leave(self.waiting)).days()) if self.waiting else []

    def with_leave(self, entries: Iterable[Leave]) -> Case:
        staff = dict(self.case.person)
        for leave in entries:
            person, away = staff[leave.nurse.code], filter(leave.covers, self.period.dates)
            staff[person.id] = person.but(fixed={**person.fixed, **dict.fromkeys(away, LEAVE)})
        return self.case.but(staff=tuple(staff.values()))
