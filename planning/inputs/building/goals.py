"""A case's goals: the ward's own, and those that only some periods have."""

from typing import Any

from planning.inputs.building.owed import goals_with_owed_days
from planning.inputs.building.wanted import wanted_goals
from planning.inputs.data import PeriodData
from wards.rules.moves import PICKS_GOAL, ROTATION_GOAL

GoalData = dict[str, Any]


def goals_of(data: PeriodData) -> list[GoalData]:
    goals = goals_with_owed_days(data)
    has_soft_turns = any(turn.gives_way for turns in data.turns.values() for turn in turns)
    if has_soft_turns and all(goal["id"] != ROTATION_GOAL for goal in goals):  # no rule keeps it from being removed
        goals = led_by({"id": ROTATION_GOAL, "name": data.titles.rotation_moves}, goals)
    if data.picks:
        goals = led_by({"id": PICKS_GOAL, "name": data.titles.picks_moved}, goals)
    for goal in reversed(wanted_goals(data)):
        goals = led_by(goal, goals)
    return goals


def led_by(goal: GoalData, goals: list[GoalData]) -> list[GoalData]:
    """The goals, with one more that comes before them all. A ward that was made from a case file may have it too."""
    others = [each for each in goals if each["id"] != goal["id"]]
    return [goal | {"priority": 0}, *(each | {"priority": each.get("priority", 1) + 1} for each in others)]
