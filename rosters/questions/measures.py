"""What the hard questions weigh: open shifts, and points of wishes."""

from collections import Counter
from datetime import date

from rosters.cover.counts import CoverLine, counts_of, with_all_cover_hard
from rosters.models.schemas import GainData
from rosters.questions.solving import QuestionSolver
from rosters.snapshots import Place
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.problem.frame import Roster
from solver.problem.traits import Breaks
from solver.repair.fewest_changes import RepairResult
from solver.results.result import Result, Status
from solver.scoring.checker import Score, check


def gaps_in(case: Case, roster: Roster, since: date | None = None) -> Counter[tuple[date, CoverLine]]:
    found, first = Counter[tuple[date, CoverLine]](), case.calendar.day(since) if since else 0
    for count in (each for each in counts_of(case, roster) if each.open and each.day >= first):
        found[case.calendar.date(count.day), count.line] += count.open  # type: ignore[assignment]
    return found


def open_shifts(case: Case, roster: Roster, since: date | None = None) -> float:
    return tidy(gaps_in(case, roster, since).total())


def unmet_wishes(score: Score) -> Counter[Place]:
    """In points."""
    found = Counter[Place]()
    for each in (each for each in score.penalties if each.breaks is Breaks.A_WISH):
        found[each.staff or "", each.dates[0]] += each.size  # type: ignore[assignment]
    return found


def wish_points(score: Score) -> float:
    return tidy(unmet_wishes(score).total())


def for_wishes(case: Case) -> Case:
    """Its goals that come before wishes, and then every point of wishes alike. That is quicker to prove than all."""
    case = with_all_cover_hard(case)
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
        self.result = self.solve(self.case, seconds)
        self.roster, self.is_proven = self.result.roster, is_best(self.result)

    def solve(self, case: Case, seconds: float, start: Roster | None = None) -> RepairResult:
        def is_enough(result: Result) -> bool:  # no figure hangs on the tie-break
            return bool(self.solving.watch(result)) or is_best(result)

        return self.solving.solve(case, seconds, closest=True, start=start, watch=is_enough)

    @property
    def figures(self) -> GainData:
        assert self.roster
        return figures_of(self.case, self.roster, self.is_proven)

    def after(self, case: Case, seconds: float, start: Roster | None = None) -> GainData | None:
        """The figures of another case. None if it got no roster."""
        result = self.solve(case := for_wishes(case), seconds, start or self.roster)
        return figures_of(case, result.roster, is_best(result)) if result.roster else None

    def gain(self, after: GainData) -> GainData:
        before = self.figures
        open_saved, wishes_saved = tidy(before["open"] - after["open"]), tidy(before["wishes"] - after["wishes"])
        return {"open": open_saved, "wishes": wishes_saved, "is_proven": before["is_proven"] and after["is_proven"]}


def figures_of(case: Case, roster: Roster, is_proven: bool) -> GainData:
    return {"open": open_shifts(case, roster), "wishes": wish_points(check(case, roster)), "is_proven": is_proven}


def is_best(result: Result) -> bool:
    return result.searched.status == Status.OPTIMAL
