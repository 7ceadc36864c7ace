"""What it would take to grant a wish that a roster does not meet."""

import time
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any

from solver.portfolio.solve import Watch
from solver.problem.case import Case
from solver.problem.frame import Roster
from solver.repair.fewest_changes import CHANGES, RepairResult, repair_roster
from solver.repair.settled import Keep, Settled
from solver.results.conflict import Conflict
from solver.results.result import Status
from solver.rules.pattern import Pattern
from solver.rules.wishes import Wishes
from solver.scoring.changes import Change
from solver.scoring.checker import check

WISH = "\0wish"
"""The name of the rule that grants the wish. None of a case's own rules can have it."""
POINTS_A_CHANGE = 0.25


class Verdict(StrEnum):
    FIXED = "fixed"
    NOTHING_BETTER = "nothing_better"
    FORBIDDEN = "forbidden"
    POSSIBLE = "possible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Way:
    changes: list[Change]
    is_proven: bool


@dataclass(frozen=True)
class WishOutcome:
    verdict: Verdict
    ways: tuple[Way, ...] = ()
    """The way with the fewest changes; then, if there is one, another that costs the goals less."""
    conflicts: tuple[Conflict, ...] = ()


def refused_states(case: Case, staff: str, when: date) -> tuple[str, ...]:
    """The states that a nurse has scored worse than the best that the solver could give them on a date."""
    person = case.person[staff]
    rules = (rule for rule in case.rules if isinstance(rule, Wishes) and person in rule.people(case))
    wishes = Wishes.model_construct(kind="", name="", of=tuple(name for rule in rules for name in rule.of))
    scores = {state: cost for _when, state, cost in wishes.costs(case, {when: person.penalties.get(when, {})})}
    least = min(scores.get(state, 0) for state in case.free_states)
    return tuple(state for state, score in scores.items() if score > least)


def why_not(
    case: Case, keep: Keep, staff: str, when: date, *, time_limit: float, watch: Watch | None = None
) -> WishOutcome:
    deadline, day, before = time.monotonic() + time_limit, case.calendar.day(when), check(case, keep.roster)
    if Settled(case, keep).is_fixed(staff, day):
        return WishOutcome(Verdict.FIXED)
    refused = refused_states(case, staff, when)
    if keep.roster[staff][day] not in refused:
        return WishOutcome(Verdict.NOTHING_BETTER)
    names = case.exact_names(refused)
    wish = Pattern.model_construct(kind="pattern", name=WISH, who=(staff,), on=(str(when),), sequence=(names,))
    granted, keep = case.but(rules=(*case.rules, wish)), replace(keep, accepted=before.hard, spares_the_sick=False)

    def attempt(start: Roster | None = None, **options: Any) -> RepairResult:
        return repair_roster(granted, keep, start=start, time_limit=max(0, deadline - time.monotonic()), **options)

    def leaves_time(result: Any) -> bool:
        return bool((watch and watch(result)) or (result.roster and time.monotonic() > deadline - time_limit / 3))

    fewest = attempt(watch=leaves_time)
    if fewest.status == Status.INFEASIBLE:
        named = (replace(each, rules=tuple(rule for rule in each.rules if rule != WISH)) for each in fewest.conflicts)
        return WishOutcome(Verdict.FORBIDDEN, conflicts=tuple(named))
    if not fewest.score:
        return WishOutcome(Verdict.UNKNOWN)
    ways = [Way(fewest.changes or [], fewest.status == Status.OPTIMAL)]
    if fewest.score.objective > before.objective:
        weighed = CHANGES.but(priority=case.priorities[-1][0].priority, weight=POINTS_A_CHANGE)
        cheaper = attempt(fewest.roster, changes=weighed, watch=watch)
        if cheaper.score and cheaper.score.objective < fewest.score.objective:
            ways.append(Way(cheaper.changes or [], is_proven=False))
    return WishOutcome(Verdict.POSSIBLE, tuple(ways))
