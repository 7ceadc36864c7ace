"""Which one hard rule leaves shifts open, and the least easing of it that fills them.

The checker ranks the suspects. Each is then switched off, and if that fills shifts, eased a step at a time.
"""

import math
import time
from collections import Counter
from collections.abc import Iterator
from copy import copy
from itertools import islice
from typing import Any

from questions.measures import is_best, open_reached
from questions.rule_steps import EasingData, case_with, eased, hard_rules, is_about_rest
from questions.solving import QuestionSolver
from rosters.cover.counts import counts_of
from rosters.states import with_duty
from solver.problem.case import Case
from solver.problem.fields import HOURS, OFF, tidy
from solver.problem.frame import Roster
from solver.problem.traits import Topic
from solver.repair.fewest_changes import RepairResult
from solver.results.result import Result
from solver.rules import KINDS
from solver.scoring.changes import Change, ChangeScorer
from solver.scoring.checker import check
from solver.whatif.goal_orders import without_goals
from wards.models import Rule

OBSTACLES_SECONDS, SECONDS_AS_IT_IS, SECONDS_A_TRY = 40, 10, 5
MOST_SUSPECTS = 4
MOST_STEPS = 3
MOST_CHANGES = 400
"""How many ways to fill an open shift the checker tries, to rank the suspects."""


class ObstacleData(EasingData):
    """A hard rule that leaves shifts open, and its easing. That fills `fills` open shifts out of `of`."""

    fills: float
    of: float
    is_proven: bool


def obstacles(solving: QuestionSolver, start: Roster | None = None) -> Iterator[list[ObstacleData]]:
    """Yields the obstacles found so far, each time that there is one more. The one that fills most is first."""
    deadline, found = time.monotonic() + solving.stretched(OBSTACLES_SECONDS), list[tuple[Rule, ObstacleData]]()
    base = fewest_open(solving, solving.question.case, SECONDS_AS_IT_IS, start)
    if not base.roster or not open_reached(base).found:
        return
    for rule in suspects(solving, base.case, base.roster):
        if time.monotonic() > deadline:
            solving.ran_out |= not found
            return
        if obstacle := tried(solving, base, rule):
            found.append((rule, obstacle))
            found.sort(key=lambda each: (-each[1]["fills"], not each[1]["definition"], is_about_rest(each[0])))
            yield [obstacle for _rule, obstacle in found]
            if obstacle["fills"] == obstacle["of"] and obstacle["definition"]:
                return


def fewest_open(solving: QuestionSolver, case: Case, seconds: float, start: Roster | None) -> RepairResult:
    def is_enough(result: Result) -> bool:
        return bool(solving.watch(result)) or is_best(result)

    return solving.solve(without_goals(case), seconds, closest=True, start=start, watch=is_enough)


def suspects(solving: QuestionSolver, case: Case, roster: Roster) -> list[Rule]:
    """The ward's rules that most often keep someone who is off from taking an open shift."""
    scorer, blame = ChangeScorer(case, roster), Counter[str]()
    for change in islice(ways_to_fill(case, roster), MOST_CHANGES):
        broken = {finding.rule for finding in scorer.effect([change]).breaches}
        for name in broken:
            blame[name] += 1 / len(broken)  # type: ignore[assignment]
    rules = hard_rules(solving.question.period.ward, solving.question.case)
    blamed = [rule for rule in rules if blame[rule.name] and KINDS[rule.kind].traits.topic is not Topic.COVER]
    return sorted(blamed, key=lambda rule: -blame[rule.name])[:MOST_SUSPECTS]


def ways_to_fill(case: Case, roster: Roster) -> Iterator[Change]:
    for count in counts_of(case, roster):
        when = case.calendar.date(count.day)
        for staff in sorted(count.people) if count.open else ():
            after = with_duty(case, OFF, min(count.line.shifts))
            if after and roster[staff][count.day] == OFF and when not in case.person[staff].fixed:
                yield Change(staff, when, OFF, after)


def tried(solving: QuestionSolver, base: RepairResult, rule: Rule) -> ObstacleData | None:
    """The shifts that the rule leaves open, and its least easing. None if switching it off is not sure to fill any."""
    if not (without := solved_with(solving, base, rule, None)):
        return None
    before, left = open_reached(base), open_reached(without).found
    if left and left >= before.least:
        solving.ran_out |= left < before.found
        return None
    assert without.roster
    if not check(base.case, without.roster).hard:
        return None  # it is full without breaking the rule, so the first search was only short of time
    definition = None
    for step in steps_of(rule, solving.question.case):
        if (result := solved_with(solving, base, rule, step)) and open_reached(result).found <= left:
            definition, left = step, open_reached(result).found
            break
    fills = before.found - left if not left else before.least - left
    is_proven = is_best(base) and is_best(without)
    return {"rule": rule.pk, "definition": definition, "fills": fills, "of": before.found, "is_proven": is_proven}


def solved_with(
    solving: QuestionSolver, base: RepairResult, rule: Rule, definition: dict[str, Any] | None
) -> RepairResult | None:
    case = case_with(solving.question, rule, definition)
    result = fewest_open(solving, case, SECONDS_A_TRY, base.roster) if case else None
    return result if result and result.roster else None


def steps_of(rule: Rule, case: Case) -> Iterator[dict[str, Any]]:
    """A rule's definition, eased further each time."""
    rule, own = copy(rule), rule.definition
    if own.get("of") == HOURS and isinstance(own.get("max"), int | float):
        # With shifts of 12.5 hours, 50 already allows one more than 48 does.
        shift = max(case.hours(code) for code in case.free_states)
        if shift and own["max"] % shift:
            yield own | {"max": tidy(math.ceil(own["max"] / shift) * shift)}
    for _step in range(MOST_STEPS):
        if not (definition := eased(rule, case)):
            return
        rule.definition = definition
        yield definition
