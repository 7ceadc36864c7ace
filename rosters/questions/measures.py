"""What the hard questions weigh: open shifts, and points of wishes."""

from collections.abc import Collection
from datetime import date

from rosters.cover.counts import counts_of
from rosters.models.schemas import GainData
from rosters.questions.solving import QuestionSolver
from rosters.snapshots import Place
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.problem.frame import Roster
from solver.problem.traits import Breaks
from solver.repair.fewest_changes import RepairResult
from solver.scoring.checker import Score, check


def open_shifts(case: Case, roster: Roster, since: date | None = None) -> float:
    first = case.calendar.day(since) if since else 0
    return tidy(sum(count.open for count in counts_of(case, roster) if count.day >= first))


def wish_points(score: Score, but: Collection[Place] = ()) -> float:
    unmet = (
        each for each in score.penalties if each.breaks is Breaks.A_WISH and (each.staff, each.dates[0]) not in but
    )
    return tidy(sum(each.size for each in unmet))


def for_wishes(case: Case) -> Case:
    """Its goals that come before wishes, and then every point of wishes alike. That is quicker to prove than all."""
    wishes = [rule for rule in case.plain_rules if rule.traits.breaks is Breaks.A_WISH and rule.goal]
    last = min(
        (case.goal[rule.goal or ""].priority for rule in wishes),
        default=case.priorities[-1][0].priority if case.goals else 0,
    )
    goals = {goal.id: goal for goal in case.goals if goal.priority < last}
    rules = [rule for rule in case.plain_rules if rule.goal in (None, *goals)]
    if not wishes:
        return case.but(goals=tuple(goals.values()), rules=tuple(rules))
    goal = case.goal[wishes[0].goal or ""].but(priority=last, weight=1, target=0)
    return case.but(
        goals=(*goals.values(), goal), rules=(*rules, *(rule.but(goal=goal.id, penalty=1) for rule in wishes))
    )


class Baseline:
    """The fewest open shifts, and then lost wishes, of a period as it is. Other cases are measured against it."""

    def __init__(self, solving: QuestionSolver, case: Case, seconds: float) -> None:
        self.solving, self.case = solving, for_wishes(case)
        self.result = solving.solve(self.case, seconds, closest=True)
        self.roster, self.is_proven = self.result.roster, is_best(self.result)

    @property
    def figures(self) -> GainData:
        assert self.roster
        return figures_of(self.case, self.roster, self.is_proven)

    def after(self, case: Case, seconds: float, start: Roster | None = None) -> GainData | None:
        """The figures of another case. None if it got no roster."""
        result = self.solving.solve(case := for_wishes(case), seconds, closest=True, start=start or self.roster)
        return figures_of(case, result.roster, is_best(result)) if result.roster else None

    def gain(self, after: GainData) -> GainData:
        before = self.figures
        open_saved, wishes_saved = tidy(before["open"] - after["open"]), tidy(before["wishes"] - after["wishes"])
        return {"open": open_saved, "wishes": wishes_saved, "is_proven": before["is_proven"] and after["is_proven"]}


def figures_of(case: Case, roster: Roster, is_proven: bool) -> GainData:
    return {"open": open_shifts(case, roster), "wishes": wish_points(check(case, roster)), "is_proven": is_proven}


def is_best(result: RepairResult) -> bool:
    return result.inner.status == "optimal"
