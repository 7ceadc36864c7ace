"""A case with its goals put in another order: one goal alone, or one sort of goal before the others."""

from collections import defaultdict
from collections.abc import Sequence

from solver.problem.calendar import WEEKEND
from solver.problem.case import Case
from solver.problem.clauses import Prices
from solver.problem.fields import WORK
from solver.problem.frame import Goal, Roster
from solver.problem.traits import Emphasis
from solver.rules.moves import Moves
from solver.rules.rotation import Rotation
from solver.rules.share import Share
from solver.scoring.changes import differences
from solver.scoring.clause_rules import clause_rule, leading_goal
from solver.scoring.wanted_days import WANTED_GOALS

UNLIKE = 0.15
"""The part of their cells in which two rosters must differ to be really different."""


def without_goals(case: Case) -> Case:
    return case.but(goals=(), rules=tuple(rule for rule in case.plain_rules if not rule.goal))


def alone(case: Case, goal: Goal) -> Case:
    rules = tuple(rule for rule in case.plain_rules if rule.goal in (None, goal.id))
    return case.but(goals=(goal.but(weight=1, target=0),), rules=rules)


def emphasising(case: Case, emphasis: Emphasis) -> Case | None:
    """The case with one sort of goal put first, or None if it has no such goal.

    Wanted days stay in front, and so do the goals up to the last about moves, and cover and hours that the case puts
    before its other goals.
    """
    of_moves = [case.goal[rule.goal] for rule in case.rules if rule.goal and isinstance(rule, Rotation | Moves)]
    last = max((goal.priority for goal in of_moves), default=-1)
    kept = [goal for goal in case.goals if goal.id in WANTED_GOALS or goal.priority <= last]
    if not (others := reordered(case.but(goals=tuple(goal for goal in case.goals if goal not in kept)), emphasis)):
        return None
    after = max((goal.priority + 1 for goal in kept), default=0)
    return others.but(goals=(*kept, *(goal.but(priority=goal.priority + after) for goal in others.goals)))


def reordered(case: Case, emphasis: Emphasis) -> Case | None:
    if emphasis == Emphasis.FAIR and not any(rule.traits.emphasis is emphasis for rule in case.rules):
        case = with_shares(case)
    sorts = defaultdict(set)
    for rule in case.rules:
        sorts[rule.goal].add(rule.traits.emphasis)
    favoured = {goal.id for goal in case.goals if emphasis in sorts[goal.id]}
    if not favoured:
        return None
    leading = case.priorities[0] if len(case.priorities) > 1 else ()
    first = [goal.id for goal in leading if sorts[goal.id] == {None}]

    def moved(goal: Goal) -> Goal:
        if goal.id in favoured:
            return goal.but(priority=1, target=0)
        return goal.but(priority=0 if goal.id in first else goal.priority + 2)

    return case.but(goals=tuple(map(moved, case.goals)))


def with_shares(case: Case) -> Case:
    goal, nights = leading_goal("shares", 1), tuple(shift.code for shift in case.shifts if shift.is_night)
    shared = [(of, on) for of, on in ((nights, None), ((WORK,), (WEEKEND,))) if of]
    rules = (Share.model_construct(kind="share", name=goal.name, goal=goal.id, of=of, on=on) for of, on in shared)
    return case.but(goals=(*case.goals, goal), rules=(*case.rules, *rules))


def is_unlike(case: Case, roster: Roster, others: Sequence[Roster]) -> bool:
    return all(len(differences(case, other, roster)) >= UNLIKE * len(case.staff) * case.days for other in others)


def unlike(case: Case, others: Sequence[Roster]) -> Case:
    """The case with a last goal added: as few cells as can be in common with the other rosters."""
    goal = leading_goal("sameness", max((goal.priority for goal in case.goals), default=0) + 1)
    same = (Prices(key, dict.fromkeys(enumerate(other[key]), 1)) for other in others for key in case.person)
    return case.but(goals=(*case.goals, goal), rules=(*case.rules, clause_rule(goal.name, same, goal)))
