"""Adds what goes with a rotation or picks: fair moves, fair shares for those without picks, and reachable targets."""

from collections.abc import Iterator

from planning.inputs.balances import MOVES
from planning.inputs.data import PeriodData
from rosters.rotation_hours import rounds_of
from rosters.unmoved import Unmoved
from solver.problem.case import Case
from solver.problem.fields import HOURS, OFF, tidy
from solver.problem.frame import Goal
from solver.rules import parse_rule
from solver.rules.naming import RuleData
from solver.rules.rotation import Rotation
from solver.rules.share import Share
from wards.rules.moves import MOVES_GOALS, PICKS_GOAL, SHARES_GOAL, SPREAD_GOAL

BEARABLE_MOVES, BEARABLE_PICKS = 1, 2
"""The moves that cost nothing in the spread. A picked shift that goes to another day makes two."""


def with_moves(case: Case, data: PeriodData) -> Case:
    """The finished case with those rules and targets, and without the goals about moves that it has no use for."""
    if MOVES_GOALS.isdisjoint(case.goal):
        return case
    lines = [rule for rule in case.rules if isinstance(rule, Rotation) and rule.goal]
    own = [rule for rule in case.rules if lines or rule.kind != "moves"]
    rules = (*own, *map(parse_rule, (*spreading(lines, case, data), *ceilings(case, data))))
    used, given = {rule.goal for rule in rules}, points_of_the_rotation(case, data)
    goals = (goal for goal in case.goals if goal.id in used or goal.id not in MOVES_GOALS)
    return case.but(rules=rules, goals=tuple(with_target(goal, given.get(goal.id, 0)) for goal in goals))


def spreading(lines: list[Rotation], case: Case, data: PeriodData) -> Iterator[RuleData]:
    """The rule that spreads moves, unless a case file gave the ward one. Credit counts as moves already borne."""
    if not lines or any(rule.kind == "moves" for rule in case.rules):
        return
    earlier = data.balances.get(MOVES, {})
    carried = {staff: tidy(earlier.get(staff, 0) + data.credits.get(staff, 0)) for staff in case.person}
    yield {
        "kind": "moves",
        "name": data.titles.moves_shared,
        "goal": SPREAD_GOAL,
        "max": BEARABLE_PICKS if any(rule.goal == PICKS_GOAL for rule in lines) else BEARABLE_MOVES,
        "contracts": {member.code: member.share / 100 for member in data.staff if member.share != 100},
        "carried": {staff: moves for staff, moves in carried.items() if moves},
    }


def ceilings(case: Case, data: PeriodData) -> Iterator[RuleData]:
    """Holds those who have left days open to their fair shares, or they would get all that no one has picked."""
    shares = [rule for rule in case.rules if isinstance(rule, Share) and rule.of != HOURS] if data.picks else []
    rounds = rounds_of(case) if shares else {}
    for share in shares:
        for portion in share.parts(case):
            (person,), worth = portion.people(case), portion.worth
            picks = {case.calendar.day(when): state for when, state in data.picks.get(person.id, ())}
            taken = {*picks, *(rounds[person.id].rotations if person.id in rounds else ())}
            is_open = any(day not in taken and len(case.options(person, day)) > 1 for day in worth.days)
            if not is_open or worth.values[OFF]:
                continue
            picked = sum(worth.values.get(picks[day], 0) for day in worth.days if day in picks)
            yield {
                "kind": "total",
                "name": share.name,
                "goal": SHARES_GOAL,
                "who": [person.id],
                "of": case.exact_names(filter(worth.values.get, worth.values)),
                "on": [str(when) for when in case.calendar.dates(worth.days)],
                "max": max(picked, portion.band[1] - portion.lost),
            }


def with_target(goal: Goal, points: float) -> Goal:
    return goal.but(target=tidy(points)) if points > goal.target else goal


def points_of_the_rotation(case: Case, data: PeriodData) -> dict[str, float]:
    """The points that the rotation itself gives each later goal, with no move. Owed days stay owed."""
    owed = data.owed_days.goal if data.owed_days else None
    return {goal: points for goal, points in Unmoved(case).points.items() if goal != owed}
