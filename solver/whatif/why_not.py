"""What it would take to grant a wish that a roster does not meet, or to put a moved cell back."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any

from solver.portfolio.solve import Watch
from solver.problem.case import Case, Rule
from solver.problem.frame import Roster
from solver.repair.fewest_changes import CHANGES, RepairResult, repair_roster
from solver.repair.settled import Keep, Settled
from solver.results.conflict import Conflict
from solver.results.result import Status
from solver.rules.pattern import Pattern
from solver.rules.wishes import Wishes
from solver.scoring.changes import Change
from solver.scoring.checker import check
from solver.scoring.clause_rules import clause_rule
from solver.scoring.moves import moves_in
from solver.scoring.wanted_days import Wanted, can_be_won_back, clauses_for, wanted_days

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


def lost_at(case: Case, roster: Roster, staff: str, when: date) -> Wanted | None:
    """The lost wanted day that a cell stands for: its own, or else the one that its night runs into."""
    own = [each for each in wanted_days(case, roster) if each.staff == staff and can_be_won_back(case, each)]
    return next((each for each in own if when in (each.date, each.lost_on)), None)


def granting(case: Case, roster: Roster, staff: str, when: date) -> Rule | None:
    """The hard rule that grants what a nurse asked of a date. None if the roster gives nothing worse than that."""
    if lost := lost_at(case, roster, staff, when):
        return clause_rule(WISH, clauses_for(case, [lost]))
    refused = refused_states(case, staff, when)
    if roster[staff][case.calendar.day(when)] not in refused:
        return None
    return barring(case, staff, when, refused)


def putting_back(case: Case, roster: Roster, staff: str, when: date) -> Rule | None:
    """The hard rule that gives a cell what its rotation or pick asks for. None if the cell has not moved."""
    move = moves_in(case, roster).get((staff, case.calendar.day(when)))
    return barring(case, staff, when, set(case.all_states) - move.allowed) if move else None


def barring(case: Case, staff: str, when: date, states: Iterable[str]) -> Rule:
    names = case.exact_names(states)
    return Pattern.model_construct(kind="pattern", name=WISH, who=(staff,), on=(str(when),), sequence=(names,))


def why_not(
    case: Case,
    keep: Keep,
    staff: str,
    when: date,
    *,
    time_limit: float,
    watch: Watch | None = None,
    of_move: bool = False,
) -> WishOutcome:
    """With `of_move`, the question is about the cell's rotation or pick, and not about a wish."""
    deadline, before = time.monotonic() + time_limit, check(case, keep.roster)
    lost = None if of_move else lost_at(case, keep.roster, staff, when)
    day = case.calendar.day(lost.lost_on if lost and lost.lost_on else when)
    if day < 0 or Settled(case, keep).is_fixed(staff, day):
        return WishOutcome(Verdict.FIXED)
    if not (wish := (putting_back if of_move else granting)(case, keep.roster, staff, when)):
        return WishOutcome(Verdict.NOTHING_BETTER)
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
