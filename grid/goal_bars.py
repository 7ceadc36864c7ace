"""The bars and tables that show how near a roster is to each goal's target."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from grid.goal_figures import GoalFigure, figures
from rosters.models import Solve
from rosters.unmoved import Unmoved
from rosters.words import Words
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.rules.moves import Moves
from solver.scoring.checker import Finding, Score, Standing
from wards.models import Period
from wards.rules.moves import PICKS_GOAL, ROTATION_GOAL, SPREAD_GOAL

MOST_CAUSES = 60
TARGET_AT, DECADES = 25, 3
WIDE_GAP_PERCENT = 50
"""From this gap to the lower bound, in percent, the page says that a much better roster may exist."""
GOOD_GAP_PERCENT = 10
"""Up to this gap, the page calls a roster good."""


@dataclass(frozen=True)
class GoalBar:
    number: int
    figure: GoalFigure
    causes: list[tuple[str, str, Finding]]
    more_causes: int
    is_even: bool = False
    """Whether the goal spreads moves, and is over target only because there are many to spread."""

    @property
    def standing(self) -> Standing:
        return self.figure.standing

    @property
    def is_met(self) -> bool:
        return self.is_even or not self.standing.over

    @property
    def deviation(self) -> str:
        return _("shared evenly") if self.is_even else self.figure.deviation

    @property
    def widths(self) -> dict[str, str]:
        """The bar's length and the target's position, which is fixed. Past the target the scale is logarithmic."""
        standing, target = self.standing, self.standing.goal.target
        within = min(1, standing.value / target) if target else int(standing.value > 0)
        beyond = 0 if self.is_met else min(1, math.log10(1 + standing.over) / DECADES)
        return {"value": f"{TARGET_AT * within + (100 - TARGET_AT) * beyond:.1f}%", "target": f"{TARGET_AT}%"}


def bars(case: Case, score: Score) -> Iterator[GoalBar]:
    words, by_goal = Words.of(case), figures(case, score)
    of_rotation = case.derived(Unmoved).points
    for number, goal in sorted(enumerate(case.goals), key=lambda each: each[1].priority):
        causes = sorted(by_goal[goal.id].findings, key=lambda finding: -finding.penalty)
        if not causes and judges_no_one(case, goal.id):
            continue
        shown = [(words.where(finding), words.detail(finding), finding) for finding in causes[:MOST_CAUSES]]
        figure = replace(by_goal[goal.id], is_against_rotation=of_rotation.get(goal.id) == goal.target)
        is_even = goal.id == SPREAD_GOAL and is_shared_evenly(case, score, causes)
        yield GoalBar(number, figure, shown, len(causes) - len(shown), is_even)


def judges_no_one(case: Case, goal: str) -> bool:
    """Whether a goal's rules leave everyone out, as whole weekends do if all take weekends in turn."""
    return not any(rule.people(case) for rule in case.rules if rule.goal == goal)


def is_shared_evenly(case: Case, score: Score, piles: Sequence[Finding]) -> bool:
    """Whether these piles of moves all lie within the bearable number of the mean, among those who can be moved."""
    rule = next((rule for rule in case.rules if isinstance(rule, Moves)), None)
    if not (rule and piles):
        return False
    moves = {(each.staff, each.dates) for each in score.penalties if each.goal in (ROTATION_GOAL, PICKS_GOAL)}
    people = sum(map(bool, rule.kept(case).values()))
    return max(len(each.dates) for each in piles) <= len(moves) / people + rule.max


def distance(solve: Solve) -> dict[str, Any] | None:
    """The weighted points over target, and how far the first unproven priority is from its bound."""
    objective, bound = solve.summary.get("objective"), solve.summary.get("bound")
    if objective is None:
        return None
    gaps = [tidy(reached - floor) for reached, floor in zip(objective, bound, strict=True)]
    stage = next((number for number, gap in enumerate(gaps) if gap), None)
    if stage is None:
        return {"total": tidy(sum(objective)), "gap": 0, "percent": 0}
    percent = math.ceil(100 * gaps[stage] / objective[stage])
    return {
        "total": tidy(sum(objective)),
        "gap": gaps[stage],
        "percent": percent,
        "is_good": percent <= GOOD_GAP_PERCENT and not any(objective[stage + 1 :]),
        "is_wide": percent >= WIDE_GAP_PERCENT,
        "has_later_goals": any(objective[stage + 1 :]),
    }


def with_goals(period: Period, numbers: Collection[int]) -> list[Any]:
    """The drafts with these numbers, for `comparison`. Of their cases only the goals are loaded."""
    drafts = period.drafts.filter(number__in=numbers).select_related("solve").defer("case_data", "solve__case_data")
    return list(drafts.annotate(goals=F("case_data__goals")))


def comparison(drafts: Sequence[Any]) -> list[tuple[str, list[dict[str, Any] | None]]]:
    """Each goal's name, and how it stands in each draft against the target and weight that the draft has."""
    goals = [{goal["id"]: goal for goal in draft.goals or ()} for draft in drafts]
    names = {key: goal.get("name") or key for own in goals for key, goal in own.items()}
    rows = []
    for key, name in names.items():
        cells = []
        for draft, own in zip(drafts, goals, strict=True):
            standing = draft.summary.get("goals", {}).get(key)
            cells.append(standing and {"target": 0, "weight": 1, **own[key], **standing})
        rows.append((name, cells))
    return rows
