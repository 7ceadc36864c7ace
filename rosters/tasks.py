from celery import shared_task

from rosters.running import run_solve


@shared_task(name="rosters.make_roster")  # type: ignore[untyped-decorator]
def make_roster(solve_id: int) -> None:
    run_solve(solve_id)
