"""A change to a rule or to the goals, tried on a copy of a period before it is saved."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NotRequired

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from typing_extensions import TypedDict

from accounts.models import Account
from grid.layout import Grid
from hours.accounts import live
from hours.rostered import Rota
from planning.drafts.solving import latest, published_past
from planning.inputs.period import Inputs
from questions.asking import as_planned, on_a_copy, queue_question
from questions.base import Answer, Asked, Askers, Completeness, Context, Kind, Query
from questions.side_by_side import RosterColumn, SideBySide
from questions.solving import QuestionSolver
from rosters.models import Question
from rosters.models.schemas import CaseData
from solver.io.validation import parse_case
from solver.problem.case import Case
from solver.problem.frame import Roster
from solver.results.conflict import Conflict, ConflictData
from solver.results.result import Status
from wards.models import Period

SECONDS_A_SIDE = 20
"""The time for each of the two solves, with and without the change. It is equal, so that they compare fairly."""


class TrialAsked(Asked):
    case: CaseData
    """The period's case with the change."""
    form: dict[str, Any]
    """The `url` and `fields` of the form that saves the change for good, and the change's `title`."""


class SideData(TypedDict):
    roster: Roster | None
    status: NotRequired[str]
    conflicts: NotRequired[list[ConflictData]]


class TrialAnswer(Answer, total=False):
    copy: SideData
    """The solve with the change."""
    now: SideData
    """The solve without the change."""


class Trial(Kind):
    name = "trial"
    title = gettext_lazy("Tried on a copy")
    askers = Askers.ADMINS
    section = "rules"
    is_wide = True
    asked: TrialAsked
    answer: TrialAnswer

    @classmethod
    def ask(cls, period: Period, by: Account, change: Callable[[], object], form: dict[str, Any]) -> Question:
        """Queues a trial of whatever `change` saves. That is rolled back as soon as the changed case is built."""
        inputs = Inputs(period)
        with on_a_copy():
            change()
            copy = Inputs(period).carry(latest(period))
        asked, keep = TrialAsked(case=copy.case.as_data(), form=form), published_past(inputs)
        return queue_question(cls, period, as_planned(inputs), by, keep, asked=asked, time_limit=2 * SECONDS_A_SIDE)

    def work(self, solving: QuestionSolver) -> Iterator[TrialAnswer]:
        copy = solve_side(solving, parse_case(self.asked["case"]))
        yield {"copy": copy}
        yield {"copy": copy, "now": solve_side(solving, self.question.case)}

    def judge(self) -> Completeness:
        statuses = [side.get("status") for side in (self.answer.get("copy"), self.answer.get("now")) if side]
        return Completeness.of(is_missing=Status.UNKNOWN in statuses, is_proven=Status.FEASIBLE not in statuses)

    def has_changed(self) -> bool:
        return False  # or saving the change from this page would make the trial stale

    def page(self, query: Query) -> Context:
        question, copy = self.question, self.answer.get("copy")
        columns, failures, grid = [], [], None
        for side, title, case in (
            (self.answer.get("now"), _("As it is"), question.case),
            (copy, _("With the change"), parse_case(self.asked["case"])),
        ):
            if side and side["roster"]:
                columns.append(RosterColumn(title, replace(question.snapshot, case=case, roster=side["roster"])))
            elif side:
                conflicts = map(Conflict.from_data, side["conflicts"])
                failures.append((title, [each.sentence(case, on_a_page=True) for each in conflicts]))
        if copy and copy["roster"]:
            changed = columns[-1].snapshot
            hours_accounts = live(question.period, Rota.of(changed))
            grid = Grid(changed.case, changed.roster, changed.score, hours_accounts=hours_accounts)
        table = SideBySide(columns) if columns else None
        return {"table": table, "failures": failures, "grid": grid, "score": grid and grid.score}


def solve_side(solving: QuestionSolver, case: Case) -> SideData:
    result = solving.solve(case, SECONDS_A_SIDE, explain=True)
    conflicts = [each.as_data(case) for each in result.conflicts]
    return {"roster": result.roster, "status": result.status, "conflicts": conflicts}
