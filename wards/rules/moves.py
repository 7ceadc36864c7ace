"""The goals that count moves: the cells of a roster that differ from the rotation, or from the nurses' picks."""

from django.db.models import F, Min
from django.utils.translation import gettext as _

from wards.models import Goal, Ward
from wards.rules.kinds import priority_after_cover

ROTATION_GOAL = "rotation_moves"
PICKS_GOAL = "picks_moved"
SHARES_GOAL = "shares_without_picks"
SPREAD_GOAL = "moves_spread"
MOVES_GOALS = frozenset([ROTATION_GOAL, PICKS_GOAL, SHARES_GOAL, SPREAD_GOAL])
"""Only the rotation's is stored with the ward. A period's case gets the others when it needs them."""


def rotation_goal(ward: Ward) -> Goal:
    """The goal of a rotation that may give way. A ward's first comes before all its other goals but cover."""
    if goal := ward.goals.filter(code=ROTATION_GOAL).first():
        return goal
    priority = priority_after_cover(ward)
    others = ward.goals.exclude(pk__in=ward.rules.covering().exclude(goal=None).values("goal"))
    first = others.aggregate(first=Min("priority"))["first"]
    if first is not None and first <= priority:
        others.update(priority=F("priority") + priority + 1 - first)
    with ward.in_own_language():
        return ward.goals.create(code=ROTATION_GOAL, name=_("Moves from the rotation"), priority=priority)


def turns_give_way(ward: Ward) -> bool:
    """Whether the ward has weekends or holidays in turn that are under the rotation's goal."""
    return any(turns and turns["gives_way"] for turns in (ward.weekend_turns, ward.holiday_turns))
