"""Fits the rules of two personal limits to a period: a set number of shifts, and shadowing a colleague."""

import math
from fractions import Fraction

from planning.inputs.building.roles import leave_of
from planning.inputs.data import PeriodData, is_of_limit
from solver.problem.case import Case
from solver.rules.naming import RuleData


def sets_a_number(rule: RuleData) -> bool:
    """Whether a personal limit's rule is a set number of shifts. No other limit has a least."""
    return rule["kind"] == "total" and "min" in rule


def with_set_numbers(data: PeriodData, frame: Case) -> set[str]:
    """The staff ids of those who work a set number of shifts in the whole period. It replaces their hours as an aim."""
    own = (rule for key, rule in data.rules.by_id.items() if is_of_limit(key) and sets_a_number(rule))
    return {rule["who"][0] for rule in own if len(days_of(rule, frame)) == frame.days}


def days_of(rule: RuleData, frame: Case) -> set[int]:
    return set(frame.calendar.matching(rule.get("on")).intersection(frame.calendar.days))


def fit_limit(rule: RuleData, frame: Case) -> RuleData:
    if sets_a_number(rule):
        return for_its_days(rule, frame)
    return while_the_mentor_is_there(rule, frame) if rule["kind"] == "together" else rule


def for_its_days(rule: RuleData, frame: Case) -> RuleData:
    """Scales a set number of shifts that holds for only a part of the period."""
    number = rule["min"] * Fraction(len(days_of(rule, frame)), frame.days)
    return rule | {"min": math.floor(number), "max": math.ceil(number)}


def while_the_mentor_is_there(rule: RuleData, frame: Case) -> RuleData:
    """Lets a learner work with others while their mentor is away or on another ward, or they could not work at all."""
    if not (mentor := frame.person.get(rule["partners"][0])):
        return rule | {"who": []}
    return rule | {"except_on": sorted(map(str, {*leave_of(mentor), *mentor.elsewhere}))}
