"""The day off that a night earns (lepas), which some wards tell from a true day off (libur)."""

from django.db.models import Exists, Q

from rosters.rotation_hours import rounds_of
from solver.problem.case import Case
from solver.scoring.wanted_days import WANTED_GOALS
from wards.models import Ward


def earning_rest(case: Case) -> frozenset[str]:
    """The states after which a day off is only rest: those that a rule names, or else a whole rotation's nights."""
    rules = (rule for rule in case.rules if rule.goal not in WANTED_GOALS)
    if named := case.states(name for rule in rules for name in getattr(rule, "not_after", ())):
        return frozenset(named)
    rotations = (rotation for own in case.derived(rounds_of).values() for rotation in own.rotations.values())
    if any(all(rotation.cycle) for rotation in rotations):
        return frozenset(case.states(case.nights - case.elsewhere - case.extra - case.added))
    return frozenset()


def may_tell_rest(ward: Ward) -> Exists:
    """Whether a ward has a rule that `earning_rest` goes by. Asked within another query, it saves most wards one."""
    return Exists(ward.rules.filter(Q(kind="rotation") | Q(definition__has_key="not_after"), is_on=True))
