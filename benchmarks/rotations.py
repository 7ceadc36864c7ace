"""How few cells "Make roster" moves from a rotation or from the nurses' picks, and how soon that is proven."""

import random
import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module

from benchmarks.site import empty_hospital
from solver.colgen.running import compile_kernels
from solver.portfolio.members import Engine
from solver.portfolio.patience import Patience
from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.frame import Roster
from solver.repair.staffing import make_roster
from solver.results.result import Result
from solver.rules.rotation import Rotation

METHODS = {Engine.AUTO: "wardroster", Engine.PYOMO: "HiGHS alone"}
COLUMNS = ("Ward", "Method", "Moves", "Bound", "Proven, s", "End, s", "Most for one")
OF_PICKS = ("Picked shifts", "Survive", "Lost, average", "Lost, most")


@dataclass
class TimedSolve:
    """One solve as the site's worker runs it, with the moment at which the fewest moves were proven."""

    case: Case
    seconds: float
    started: float = field(default_factory=time.monotonic)
    proven_after: float | None = None

    def __post_init__(self) -> None:
        self.goals = {rule.goal for rule in self.case.rules if isinstance(rule, Rotation)}
        self.stages = [stage for stage, level in enumerate(self.case.priorities) if level[0].id in self.goals]
        self.patience = Patience(self.seconds)

    def watch(self, result: Result) -> bool:
        last = self.stages[-1] + 1
        if self.proven_after is None and result.roster and list(result.rank[:last]) == (result.bound or [])[:last]:
            self.proven_after = time.monotonic() - self.started
        return self.patience(result)

    def solve(self, engine: Engine) -> Result:
        result = make_roster(self.case, time_limit=self.seconds, engine=engine, watch=self.watch)
        self.watch(result)
        return result

    def figures(self, result: Result) -> list[object]:
        assert result.score and result.bound
        moves = Counter(each.staff for each in result.score.penalties if each.goal in self.goals)
        bound = sum(result.bound[stage] for stage in self.stages)
        proven = "No" if self.proven_after is None else f"{self.proven_after:.1f}"
        return [moves.total(), bound, proven, f"{time.monotonic() - self.started:.1f}", max(moves.values(), default=0)]


def picks_lost(picks: Roster, roster: Roster) -> list[object]:
    """The figures of `OF_PICKS`. A picked shift is lost if the roster has anything else on its day."""
    lost = []
    for staff, line in picks.items():
        lost.append(sum(picked not in (OFF, given) for picked, given in zip(line, roster[staff], strict=True)))
    picked = sum(state != OFF for line in picks.values() for state in line)
    return [picked, f"{1 - sum(lost) / picked:.1%}", f"{sum(lost) / len(lost):.1f}", max(lost)]


def rows(name: str, case: Case, picks: Roster | None, engines: list[Engine], seconds: float) -> Iterator[str]:
    for engine in engines:
        run = TimedSolve(case, seconds)
        result = run.solve(engine)
        if not result.roster:
            yield row(name, METHODS[engine], "No roster")
        else:
            yield row(name, METHODS[engine], *run.figures(result), *(picks_lost(picks, result.roster) if picks else ()))


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*columns: str) -> str:
    return row(*columns) + "\n|---|---|" + "--:|" * (len(columns) - 2)


def tables(engines: list[Engine], seconds: float, picks_seconds: float, seed: int) -> Iterator[str]:
    wards = import_module("benchmarks.rotation_wards")
    yield header(*COLUMNS)
    for name, case in wards.with_rotations(random.Random(seed)):
        yield from rows(name, case, None, engines, seconds)
    yield "\n" + header(*COLUMNS, *OF_PICKS)
    for name, case, picks in wards.with_picks(random.Random(seed)):
        yield from rows(name, case, picks, engines, picks_seconds)


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.rotations", description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each ward with a rotation")
    parser.add_argument("--picks-time-limit", type=float, default=60, help="seconds for each ward with picks")
    parser.add_argument("--engines", type=Engine, nargs="+", default=list(METHODS), help="pyomo is HiGHS alone")
    parser.add_argument("--seed", type=int, default=0, help="gives other leave, wishes and picks")
    options = parser.parse_args()
    compile_kernels()
    with empty_hospital():
        for line in tables(options.engines, options.time_limit, options.picks_time_limit, options.seed):
            print(line, flush=True)


if __name__ == "__main__":
    main()
