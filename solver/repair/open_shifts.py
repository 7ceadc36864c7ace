"""Prices open shifts, so that they fall where they hurt least. The costs only compare one gap with another."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.problem.calendar import HOLIDAY, WEEKEND
from solver.problem.case import Case, Rule
from solver.problem.clauses import Headcount
from solver.problem.frame import Goal
from solver.scoring.clause_rules import clause_rule, leading_goal

WHOLE_TEAM = 12
"""The cost of a shift's whole team. One missing of three costs a third of this."""
AT_NIGHT, AT_WEEKENDS = 2, 1
"""The added cost of a gap at night, and on a weekend or holiday, when the hospital has fewer people to help."""
APART, GOLDEN = 6, (math.sqrt(5) - 1) / 2
"""Each day has a price from 0 to below `APART`, which keeps gaps apart although no clause sees two days at once.

The prices follow the multiples of the golden ratio, whose cheapest days lie evenly apart however many are taken.
"""
SAME_DAY, SAME_SHIFT = 6, 18
"""The added cost of each gap after the first among the same people: on one day, and on one shift."""
STEPS = 3


HURT = leading_goal("where cover is short", 1)


class Hurt(NamedTuple):
    goals: list[Goal]
    rules: list[Rule]


def hurt(case: Case, needs: Iterable[Headcount]) -> Hurt:
    """The goal and rules that price the gaps in these needs, which have a `min` and no `max`.

    A second gap in one shift weighs four times any other goal's breach. The goal joins the last priority, as one of
    its own would leave the search no room: just a few rosters have the gaps in the best places.
    """
    found: dict[float, list[Headcount]] = defaultdict(list)
    for cost, clause in costs(case, needs):
        found[cost].append(clause)
    last = {goal.id: goal for goal in case.priorities[-1]} if case.goals else {}
    dearest = max((rule.penalty * last[rule.goal].weight for rule in case.rules if rule.goal in last), default=1)
    priority = next((goal.priority for goal in last.values()), HURT.priority)
    goal = HURT.but(priority=priority, weight=max(1, math.ceil(4 * dearest / SAME_SHIFT)))
    rules: list[Rule] = [clause_rule(goal.name, clauses, goal).but(penalty=cost) for cost, clauses in found.items()]
    return Hurt([goal] if rules else [], rules)


def costs(case: Case, needs: Iterable[Headcount]) -> Iterator[tuple[float, Headcount]]:
    """Headcounts that a gap in these needs falls short of, each with its cost for one person missing."""
    quiet, by_day = case.calendar.matching([WEEKEND, HOLIDAY]), defaultdict(list)
    for need in needs:
        least = math.ceil(need.min or 1)
        cost = math.ceil(WHOLE_TEAM / least) + int(APART * (need.day * GOLDEN % 1))
        if need.states <= case.nights:
            cost += AT_NIGHT
        if need.day in quiet:
            cost += AT_WEEKENDS
        yield cost, need
        for more in range(1, min(least, STEPS + 1)):
            yield SAME_SHIFT, replace(need, min=least - more)
        by_day[need.people, need.day].append(need)
    for (people, day), own in by_day.items():
        states = frozenset[str]().union(*(need.states for need in own))
        if len(own) > 1 and len(states) == sum(len(need.states) for need in own):
            least = sum(math.ceil(need.min or 1) for need in own)
            for more in range(1, min(least, STEPS + 1)):
                yield SAME_DAY, Headcount(people, day, states, least - more, None)
