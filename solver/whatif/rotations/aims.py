"""What a designed rotation aims at, as ordinary rules under goals: cover, hours, health, and the ward's other goals."""

from collections import Counter
from collections.abc import Iterator, Mapping

from solver.problem.calendar import WEEKEND
from solver.problem.case import Case, Rule
from solver.problem.fields import HOURS, OFF, WORK, tidy
from solver.rules import parse_rule
from solver.rules.naming import RuleData
from solver.scoring.clause_rules import leading_goal
from solver.whatif.rotations.layout import CycleLayout

OPEN_PLACES = leading_goal("open places", 1)
HOURS_LIMIT = leading_goal("limit on hours", 2)
"""A hard limit on hours over the contract. A period's roster can keep it by a day off more, so a cycle may pass it."""
PREFERRED_COVER = leading_goal("preferred cover", 3)
CONTRACT = leading_goal("contract", 4)
HEALTH = leading_goal("health", 5)
OTHER_GOALS = leading_goal("other goals", 6)
GOALS = (OPEN_PLACES, HOURS_LIMIT, PREFERRED_COVER, CONTRACT, HEALTH, OTHER_GOALS)

NEAR_ENOUGH = 0.5
"""The hours a week from the contract that count as on it, so that no health is given up for a few minutes."""


def usual_hours(layout: CycleLayout, weekly_hours: Mapping[str, float]) -> dict[str, float]:
    """The hours a week that each person's line aims at: the most usual contract of those who follow it."""
    found: dict[str, float] = {}
    for people in layout.lines.values():
        if contracts := Counter(weekly_hours[staff] for staff in people if staff in weekly_hours):
            usual = max((number, hours) for hours, number in contracts.items())[1]
            found |= dict.fromkeys(people, usual)
    return found


def aims(frame: Case, layout: CycleLayout, due: Mapping[str, float]) -> Iterator[Rule]:
    """The rules on hours and health. `due` has each person's hours in the whole of the cyclic `frame`."""
    near = {"kind": "contract", "within": tidy(NEAR_ENOUGH * frame.days / 7), "due": due}
    for goal, rules in ((CONTRACT, [near]), (HEALTH, health_rules(frame, layout))):
        for data in rules:
            yield parse_rule({"name": goal.name, "who": list(layout.places), **data}).but(goal=goal.id)


def health_rules(frame: Case, layout: CycleLayout) -> Iterator[RuleData]:
    """The green lights of the health report, and then what makes a line pleasant. Penalties say which matter most."""
    yield {"kind": "rest", "min_hours": 11, "penalty": 100}
    yield {"kind": "forward", "penalty": 30}
    yield {"kind": "run", "of": [WORK], "max": 5, "penalty": 20}
    yield {"kind": "total", "of": HOURS, "max": 48, "per": 7, "penalty": 3}
    yield {"kind": "free_weekend", "every": 4, "penalty": 20}
    yield {"kind": "whole_weekends", "penalty": 8}
    yield {"kind": "pattern", "sequence": [[OFF], [WORK], [OFF]], "penalty": 8}
    yield {"kind": "pattern", "sequence": [[WORK], [OFF], [WORK]], "penalty": 4}
    nights = [code for code in frame.free_shifts if frame.shift[code].is_night and code not in frame.added]
    if nights:
        yield {"kind": "block_rest", "of": nights, "min_hours": 46, "penalty": 60}
        yield {"kind": "run", "of": nights, "max": 3, "penalty": 60}
        yield {"kind": "run", "of": nights, "min": 2, "penalty": 3}
        yield {"kind": "pattern", "sequence": [nights], "penalty": 5}  # or spare hours would be filled with nights
    if not layout.is_shared:  # a shared line is fair by itself
        yield {"kind": "share", "of": [WORK], "on": [WEEKEND], "penalty": 10}
        for code in sorted(set(frame.free_shifts) - frame.added):
            yield {"kind": "share", "of": [code], "penalty": 20 if code in nights else 3}
