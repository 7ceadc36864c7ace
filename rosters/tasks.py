from celery import shared_task

from rosters.models import GapPlan, Question, Solve
from rosters.workers.plans import run_plan
from rosters.workers.questions import run_question
from rosters.workers.solves import run_solve


@shared_task(name=Solve.task)  # type: ignore[untyped-decorator]
def make_roster(solve_id: int) -> None:
    run_solve(solve_id)


@shared_task(name=Question.task)  # type: ignore[untyped-decorator]
def answer_question(question_id: int) -> None:
    run_question(question_id)


@shared_task(name=GapPlan.task)  # type: ignore[untyped-decorator]
def fill_gaps(plan_id: int) -> None:
    run_plan(plan_id)
