"""A case's goals: the ward's own, and those that only some periods have."""

from typing import Any

from planning.inputs.building.owed import goals_with_owed_days
from planning.inputs.building.wanted import wanted_goals
from planning.inputs.data import PeriodData
from solver.problem.traits import Concerns
from solver.rules import KINDS
from solver.rules.naming import RuleData
from wards.rules.moves import MOVES_GOALS, PICKS_GOAL, ROTATION_GOAL, SHARES_GOAL, SPREAD_GOAL

GoalData = dict[str, Any]


def goals_of(data: PeriodData) -> list[GoalData]:
    goals = with_goals_of_moves(goals_with_owed_days(data), data)
    for goal in reversed(wanted_goals(data)):
        goals = led_by(goal, goals)
    return goals


def led_by(goal: GoalData, goals: list[GoalData]) -> list[GoalData]:
    """The goals, with one more that comes before them all. A ward that was made from a case file may have it too."""
    others = [each for each in goals if each["id"] != goal["id"]]
    return [goal | {"priority": 0}, *(each | {"priority": each.get("priority", 1) + 1} for each in others)]


def with_goals_of_moves(goals: list[GoalData], data: PeriodData) -> list[GoalData]:
    """The goals of a period with a rotation or picks, numbered afresh. `with_moves` drops those that no rule needs.

    The order is: cover, and whatever the ward has put before its rotation; the rotation; with picks, everyone's hours,
    the shares of those without picks, and the picks; the spread of the moves; and the ward's other goals.
    """
    rules = [*data.rules.by_id.values(), *(rule for each in data.earlier_rules for rule in each.by_id.values())]
    lines = [rule for rule in rules if rule["kind"] == "rotation"]
    if not (lines or data.picks or data.turns):
        return goals
    titles, priority = data.titles, {goal["id"]: goal.get("priority", 1) for goal in goals}
    names = {ROTATION_GOAL: titles.rotation_moves, SHARES_GOAL: titles.shares_without_picks}
    names |= {PICKS_GOAL: titles.picks_moved, SPREAD_GOAL: titles.moves_piling_up}
    of_lines = {rule.get("goal") for rule in lines if rule.get("goal") != PICKS_GOAL}
    of_lines |= {ROTATION_GOAL} if data.turns else set()
    last = max((number for key, number in priority.items() if key in of_lines), default=-1)
    first = {key for key, number in priority.items() if number <= last}
    if data.picks or last < 0:
        first |= {rule.get("goal") for rule in rules if KINDS[rule["kind"]].traits.concerns is Concerns.A_SHIFT}
    hours = {rule.get("goal") for rule in rules if is_owed(rule)} | {data.owed_days and data.owed_days.goal}
    tiers = [first - (MOVES_GOALS - of_lines), {ROTATION_GOAL}, hours if data.picks else set()]
    tiers += [{SHARES_GOAL}, {PICKS_GOAL}, {SPREAD_GOAL}]
    return in_tiers([*goals, *({"id": key, "name": name} for key, name in names.items() if key not in priority)], tiers)


def is_owed(rule: RuleData) -> bool:
    """Whether a rule gives people their hours or shifts. Someone who picks too few must still get them."""
    return rule["kind"] == "contract" or (rule["kind"] == "total" and rule.get("min") is not None)


def in_tiers(goals: list[GoalData], tiers: list[set[Any]]) -> list[GoalData]:
    """The goals with new priorities: by the first tier that has their id, and within a tier as they were."""
    places = {}
    for goal in goals:
        tier = next((number for number, ids in enumerate(tiers) if goal["id"] in ids), len(tiers))
        places[goal["id"]] = tier, goal.get("priority", 1)
    order = sorted(set(places.values()))
    return [goal | {"priority": order.index(places[goal["id"]]) + 1} for goal in goals]
