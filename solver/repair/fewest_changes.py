"""The repaired roster and the closest one. Each is an ordinary solve of a case with some goals put in front."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from core.errors import InputError
from solver.infeasibility.diagnosis import Diagnosis
from solver.portfolio.members import Engine
from solver.portfolio.solve import Watch, new_task, search
from solver.problem.case import Case
from solver.problem.clauses import Clause, Headcount, Tally
from solver.problem.fields import tidy
from solver.problem.frame import Goal, Roster
from solver.repair.open_shifts import HURT, hurt
from solver.repair.settled import Keep, Settled
from solver.results.result import Method, Result, Status
from solver.rules import Rule
from solver.rules.cover import Cover
from solver.scoring.changes import Change, differences
from solver.scoring.checker import check, shape_problems
from solver.scoring.clause_rules import clause_rule, leading_goal, shortfall
from solver.scoring.wanted_days import clauses_for, wanted_days

SHORT_COVER = leading_goal("short cover", -5)
SHORT_TOTALS = leading_goal("short totals", -4)
GIVEN_WAY = leading_goal("rules that give way", -4)
WANTED_KEPT = leading_goal("wanted days that were kept", -3)
SHORT_OF_PREFERRED = leading_goal("short of preferred cover", -2)
CHANGES = leading_goal("changes", -1)
SICKNESS = "No one works sickness back"


@dataclass(frozen=True, kw_only=True)
class RepairResult(Result):
    """The result of an eased case, scored against the original case, so that its score lists what the roster breaks."""

    inner: Result
    changes: list[Change] | None

    @property
    def searched(self) -> Result:
        return self.inner

    @property
    def lead(self) -> int:
        """How many stages come before those of the case's own goals."""
        return len(self.inner.stages) - len(self.stages)

    def stage_of(self, goal: Goal) -> int | None:
        return next((stage for stage, goals in enumerate(self.inner.case.priorities) if goal in goals), None)

    @property
    def bound(self) -> list[float] | None:
        """The lower bound for each of the case's own priorities, among rosters that do no worse on the goal `HURT`."""
        if self.inner.bound is None:
            return None
        bound, scored = self.inner.bound[self.lead :], self.inner.score
        if bound and scored and (standing := scored.goals.get(HURT.id)):
            bound[-1] = tidy(max(0, bound[-1] - standing.goal.weight * standing.value))
        return bound

    @property
    def bound_by(self) -> list[Method | None]:
        return self.inner.bound_by[0 if self.inner.impossible else self.lead :]

    @property
    def status(self) -> Status:
        if self.roster and self.stage_of(SHORT_COVER) == 0 and self.inner.rank[0]:
            return Status.INFEASIBLE if self.inner.lower_bound(0) else Status.UNKNOWN
        return self.inner.status

    @property
    def has_fewest_changes(self) -> bool:
        """Whether it is proven that no repair has fewer changes."""
        return all(map(self.inner.is_proven, range(self.lead)))

    @property
    def has_fewest_open(self) -> bool:
        """Whether it is proven that no roster is less short of the cover that this search tried to fill."""
        stages = [stage for goal in (SHORT_COVER, SHORT_OF_PREFERRED) if (stage := self.stage_of(goal)) is not None]
        return all(map(self.inner.is_proven, range(max(stages, default=-1) + 1)))

    def as_data(self) -> dict[str, Any]:
        data = super().as_data() | {"hard": [finding.as_data() for finding in (self.score.hard if self.score else ())]}
        if self.stage_of(SHORT_COVER) is not None or self.stage_of(SHORT_OF_PREFERRED) is not None:
            data["fewest_open"] = self.has_fewest_open
        if self.changes is not None:
            data |= {"changes": [each.as_data() for each in self.changes], "fewest_changes": self.has_fewest_changes}
        return data


class RepairModel:
    def __init__(
        self, case: Case, keep: Keep | None, *, closest: bool, changes: Goal = CHANGES, spread: bool = False
    ) -> None:
        self.case, self.changes = case, changes
        self.settled = Settled(case, keep) if keep else None
        self.rules: list[Rule] = [rule for rule in case.plain_rules if rule.goal]
        self.covers: list[Headcount] = []
        self.totals: list[Tally] = []
        self.yielding: list[Rule] = []
        """The hard rules that it is better to break than to have no roster."""
        self.gives_way = False
        for rule in case.plain_rules:
            if rule.goal:
                continue
            clauses = self.settled.eased_clauses(rule) if self.settled else rule.clauses(case)
            firm = clause_rule(rule.name, (self._firm_part(clause, closest) for clause in clauses))
            if rule.gives_way and closest:
                self.yielding.append(firm)
            else:
                self.rules.append(firm)
        self.hurt = hurt(case, self.covers if spread else [])

    def _firm_part(self, clause: Clause, closest: bool) -> Clause:
        """The part of a clause that stays hard. A minimum that may have to give way goes to `covers` or `totals`."""
        if isinstance(clause, Headcount) and closest and clause.min and not clause.needed_by:
            self.covers.append(replace(clause, max=None))
        elif isinstance(clause, Tally) and self.settled and self.settled.is_in_doubt(clause):
            self.totals.append(replace(clause, max=None))
        else:
            return clause
        return replace(clause, min=None)

    def preferred_covers(self, settled: Settled) -> list[Headcount]:
        """The minimums that are only goals, for shifts that are still to come."""
        rules = (rule for rule in self.case.plain_rules if rule.goal and isinstance(rule, Cover))
        clauses = (clause for rule in rules for clause in rule.clauses(self.case))
        return [replace(clause, max=None) for clause in clauses if clause.min and not settled.is_over(clause)]

    def wanted_days_kept(self, settled: Settled) -> list[Clause]:
        """The wanted days that the roster has. They are worth more changes; one that is lost already is worth none."""
        kept = (each for each in wanted_days(self.case, settled.keep.roster) if not each.lost_on)
        return list(clauses_for(self.case, kept))

    def eased_case(self, waived: Collection[Tally] = ()) -> Case:
        settled, rules = self.settled, list(self.rules)
        totals = [clause for clause in self.totals if clause not in waived]
        leading: list[tuple[Goal, Sequence[Clause]]] = [(SHORT_COVER, self.covers), (SHORT_TOTALS, totals)]
        if self.gives_way:
            leading.append((GIVEN_WAY, [clause for rule in self.yielding for clause in rule.clauses(self.case)]))
        else:
            rules += self.yielding
        if settled:
            rules.append(clause_rule("Shifts that have begun", settled.closed_shifts()))
            rules.append(clause_rule(SICKNESS, settled.spared_hours()))
            if settled.keep.fills_open_shifts:
                leading.append((SHORT_OF_PREFERRED, self.preferred_covers(settled)))
            if not settled.keep.only_past:
                leading.append((WANTED_KEPT, self.wanted_days_kept(settled)))
                leading.append((self.changes, [settled.prices_of_change(person) for person in settled.case.staff]))
        rules += self.hurt.rules
        goals = []
        for goal, clauses in leading:
            if clauses:
                goals.append(goal)
                rules.append(clause_rule(goal.name, clauses, goal))
        case = settled.case if settled else self.case
        return case.but(goals=(*goals, *case.goals, *self.hurt.goals), rules=tuple(rules))

    def out_of_reach(self, result: RepairResult) -> list[Tally]:
        """The minimum totals that an absent person provably cannot reach. No change should be spent on nearing them."""
        stage, settled = result.stage_of(SHORT_TOTALS), self.settled
        if not (settled and result.roster) or stage is None or not all(map(result.inner.is_proven, range(stage + 1))):
            return []
        short = (clause for clause in self.totals if shortfall(clause, result.roster))
        return [clause for clause in short if any(settled.is_away(clause.person, day) for day in clause.days)]

    def outcome(self, inner: Result) -> RepairResult:
        case, roster, changes = self.case, inner.roster, None
        if self.settled and not self.settled.keep.only_past:
            changes = differences(case, self.settled.keep.roster, roster) if roster else []
            changes = [change for change in changes if change.date not in case.person[change.staff].fixed]
        score = check(case, roster) if roster else None
        return RepairResult(
            case, roster, score, (), inner.found_by, inner.refuted_by, inner.fault, inner=inner, changes=changes
        )


class Stopper:
    """Shows results to a `watch`, if there is one, and remembers once that has asked to stop."""

    def __init__(self, watch: Watch | None) -> None:
        self.watch, self.is_stopped = watch, False

    def look(self, result: Result) -> bool:
        self.is_stopped = self.is_stopped or bool(self.watch and self.watch(result))
        return self.is_stopped


def repair_roster(
    case: Case,
    keep: Keep | None = None,
    *,
    closest: bool = False,
    spread: bool = False,
    explain: bool = True,
    changes: Goal = CHANGES,
    start: Roster | None = None,
    time_limit: float = 60,
    engine: str = Engine.AUTO,
    watch: Watch | None = None,
    **options: Any,
) -> RepairResult:
    """Solves with the fewest people short of cover, if `closest`; then the fewest changes to `keep`; then the goals.

    Before the fewest changes comes the loss of the fewest wanted days that `keep` has.
    With `spread`, where the open shifts fall counts among the goals of the last priority.
    """
    task = new_task(case, time_limit, **options)
    if keep and (problems := list(shape_problems(case, keep.roster))):
        raise InputError(*problems)
    model, stopper = RepairModel(case, keep, closest=closest, changes=changes, spread=spread), Stopper(watch)
    if keep and not keep.only_past:
        start = start or keep.roster  # with its gaps left open, the kept roster often keeps the rules already
    seen: list[RepairResult] = []
    waived: list[Tally] = []

    @cache
    def diagnosis() -> Diagnosis:
        whole = RepairModel(case, keep, closest=False).eased_case()
        return stack.enter_context(closing(Diagnosis(replace(task, case=whole))))

    def look(inner: Result) -> bool:
        if not seen or seen[-1].inner is not inner:
            seen[:] = [model.outcome(inner)]
            if explain and seen[-1].status == Status.INFEASIBLE:
                diagnosis()
        return stopper.look(seen[-1]) or bool(not waived and model.out_of_reach(seen[-1]))

    def attempt() -> RepairResult:
        return model.outcome(search(replace(task, case=model.eased_case(waived)), engine, look, start))

    with ExitStack() as stack:
        result = attempt()
        if result.inner.impossible and model.yielding and not stopper.is_stopped:
            model.gives_way = True
            result = attempt()
        if not stopper.is_stopped:
            waived += model.out_of_reach(result)
        if waived and (second := attempt()).roster:
            result = second
        if explain and result.status == Status.INFEASIBLE:
            return replace(result, conflicts=diagnosis().wait(lambda: stopper.look(result)))
        return result
