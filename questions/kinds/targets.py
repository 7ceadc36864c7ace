"""The best that each goal can reach if all the others are ignored."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from typing_extensions import TypedDict

from grid.goal_figures import figures
from planning.inputs.period import Inputs
from questions.base import Answer, Askers, Completeness, Context, Query
from questions.period_kind import PeriodKind
from questions.solving import QuestionSolver
from rosters.errors import Refused
from solver.problem.case import Case
from solver.results.result import Status
from solver.whatif.goal_orders import alone
from wards.forms.rules import TargetForm

SECONDS_A_GOAL = 8


class TargetData(TypedDict):
    best: float | None
    """The goal's lowest value, or None if no roster was found in time."""
    is_proven: bool


class TargetsAnswer(Answer, total=False):
    goals: dict[str, TargetData]


class Targets(PeriodKind):
    name = "targets"
    title = gettext_lazy("Suggested targets")
    askers = Askers.HEADS
    answer: TargetsAnswer

    @classmethod
    def seconds(cls, inputs: Inputs, case: Case) -> int:
        if not inputs.data.goals:
            raise Refused(_("The ward has no goals."))
        return SECONDS_A_GOAL * len(inputs.data.goals)

    def work(self, solving: QuestionSolver) -> Iterator[TargetsAnswer]:
        case, found = self.question.case, dict[str, TargetData]()
        own = set(self.question.period.ward.goals.values_list("code", flat=True))  # only those can have a target
        for goal in (each for each in case.goals if each.id in own):
            result = solving.solve(alone(case, goal), SECONDS_A_GOAL, start=self.question.roster)
            if result.status == Status.INFEASIBLE:
                yield {"impossible": True}
                return
            best = result.score.goals[goal.id].value if result.score else None
            found[goal.id] = {"best": best, "is_proven": result.status == Status.OPTIMAL}
            yield {"goals": found}

    def judge(self) -> Completeness:
        goals = self.answer.get("goals", {}).values()
        is_missing = any(goal["best"] is None for goal in goals)
        return Completeness.of(is_missing=is_missing, is_proven=all(goal["is_proven"] for goal in goals))

    def has_changed(self) -> bool:
        return False  # or setting one target from this page would make the rest stale

    def page(self, query: Query) -> Context:
        question, found = self.question, self.answer.get("goals", {})
        now = figures(question.case, question.snapshot.score) if question.roster else {}
        goals = question.period.ward.goals.filter(code__in=question.case.goal).order_by("priority", "pk")
        return {"rows": [(goal, now.get(goal.code), found.get(goal.code), TargetForm(instance=goal)) for goal in goals]}
