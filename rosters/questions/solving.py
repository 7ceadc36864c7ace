"""What the answers share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from rosters.drafts.lifecycle import start_draft
from rosters.models import Draft, Question
from rosters.models.schemas import AnswerData
from solver.portfolio.solve import Watch
from solver.problem.case import Case
from solver.problem.frame import Roster
from solver.repair.fewest_changes import RepairResult, repair_roster

Answers = Iterator[AnswerData]
"""The answer so far, each time that it has grown."""


@dataclass(frozen=True)
class QuestionSolver:
    """Solves for one question: with its engine, leaving the published past alone, and stopping when told."""

    question: Question
    watch: Watch

    def solve(self, case: Case, seconds: float, *, explain: bool = False, **options: Any) -> RepairResult:
        return repair_roster(case, self.question.keep, explain=explain, time_limit=seconds, **self.options | options)

    @property
    def options(self) -> dict[str, Any]:
        return {"engine": self.question.engine, "watch": self.watch}

    def set_aside(self, origin: str, roster: Roster) -> int:
        """Makes a draft that does not take the place of the one being worked on."""
        question, snapshot = self.question, replace(self.question.snapshot, roster=roster)
        return start_draft(question.period, Draft.Origin(origin), snapshot, question.by, is_aside=True).number


Answerer = Callable[[QuestionSolver], Answers]
