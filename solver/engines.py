"""What each process of a solve runs. Each loads only its own method, because both are slow to import."""

from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum
from importlib import import_module
from queue import SimpleQueue
from typing import Any

from solver.case import Case
from solver.process import Job, Link, Task
from solver.result import Report

WARD_SIZED = 40_000
"""Up to this many cells times states, HiGHS can help."""
BUILDS_IN_TIME = 300_000
"""Up to this many, HiGHS may have a roster before the search has compiled."""
FIRST_TURN = 8, 30
"""The search's passes in vain, and HiGHS's steps. Both double with each turn."""


class Engine(StrEnum):
    AUTO = "auto"
    PYOMO = "pyomo"


def size(case: Case) -> int:
    return len(case.staff) * case.days * (len(case.shifts) + 1)


def jobs(engine: Engine, case: Case, threads: int) -> list[tuple[Job, int]]:
    """One for each process, with its threads."""
    if engine == Engine.PYOMO:
        return [(programme, threads)]
    if size(case) > WARD_SIZED:
        return [(search_or_programme, 1), *[(search, 1)] * (threads - 1)]
    return [(turns, 1)] if threads == 1 else [*[(search, 1)] * (threads - 1), (programme, 1)]


def programme(task: Task, link: Link) -> None:
    import_module("solver.highs").Stages(task, link).solve()


def search(task: Task, link: Link) -> None:
    if searching := new_search(task, link):
        searching.work()


def search_or_programme(task: Task, link: Link) -> None:
    if searching := new_search(task, link):
        searching.work()
    else:
        programme(task, link)


def turns(task: Task, link: Link) -> None:
    """Both methods on one core, by turns that are measured in work, so that a run repeats exactly."""
    to_search, to_programme = SimpleQueue[Report](), SimpleQueue[Report]()

    def telling(other: SimpleQueue[Report]) -> Callable[[Report], None]:
        return lambda report: (link.report(report), other.put(report))[0]

    searching = new_search(task, Link(telling(to_programme), to_search))
    if not searching:
        return programme(task, link)
    (patience, pauses), stages, goes_on = FIRST_TURN, None, True
    while goes_on:
        goes_on = searching.work(patience)
        stages = stages or import_module("solver.highs").Stages(task, Link(telling(to_search), to_programme))
        stages.take_turn(pauses)
        patience, pauses = 2 * patience, 2 * pauses
    return None


def new_search(task: Task, link: Link) -> Any:
    with suppress(import_module("solver.search.demands").Unsuited):
        return import_module("solver.search.searching").Search(task, link)
    return None
