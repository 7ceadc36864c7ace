"""Solves for the best cycle of each length, and finds out why there is none."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.infeasibility.diagnosis import counted
from solver.portfolio.members import Engine
from solver.portfolio.solve import Watch, explained, new_task, search
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.problem.frame import Roster
from solver.results.conflict import Conflict
from solver.results.result import Method, Result, SolverError, Status
from solver.scoring.checker import check
from solver.whatif.goal_orders import without_goals
from solver.whatif.rotations.aims import OTHER_GOALS
from solver.whatif.rotations.folding import folded
from solver.whatif.rotations.layout import CycleLayout
from solver.whatif.rotations.ring import Ring


@dataclass(frozen=True)
class Design:
    """What is known of one layout: its best cycle so far, or that it has none, or nothing."""

    ring: Ring = field(repr=False)
    result: Result = field(repr=False)
    """The solve of the folded case; or of the whole one, if counting refuted that."""
    rank: tuple[float, ...] = ()
    """The checker's points a week for each aim, by which cycles of different lengths compare."""

    @property
    def layout(self) -> CycleLayout:
        return self.ring.layout

    @property
    def cycle(self) -> Roster | None:
        return self.result.roster

    @property
    def is_refuted_by_headcount(self) -> bool:
        """Whether the people are too few whatever the teams and lines."""
        return self.result.impossible and self.result.case.staff is self.ring.case.staff

    @property
    def is_settled(self) -> bool:
        """Whether it is proven that there is no cycle, or that none is better in cover, hours and health."""
        aims = [stage for stage, goals in enumerate(self.result.case.priorities) if goals != (OTHER_GOALS,)]
        return self.result.impossible or (
            self.result.status != Status.UNKNOWN and all(map(self.result.is_proven, aims))
        )


def best_of(designs: Sequence[Design]) -> Design | None:
    """The best design that has a cycle. Of equals it is the shortest, which is the easiest to remember."""
    return min((each for each in designs if each.cycle), key=lambda each: (each.rank, each.layout.days), default=None)


@dataclass
class Designer:
    period: Case
    """Any period of the ward, without leave. Its rules are the ones to keep."""
    weekly_hours: Mapping[str, float]
    """Each person's contract, by staff id. A line with no one in it aims at no hours."""
    engine: str = Engine.AUTO
    watch: Watch | None = None
    is_stopped: bool = False

    def designs(self, layouts: Sequence[CycleLayout], seconds: float, *, any_will_do: bool = False) -> Iterator[Design]:
        """A design for each layout in turn. Time that one does not need goes to those after it."""
        deadline, found = time.monotonic() + seconds, list[Design]()
        for index, layout in enumerate(layouts):
            if self.is_stopped:
                return
            start = None
            shorter = best_of([each for each in found if layout.days % each.layout.days == 0])
            if shorter and shorter.cycle:
                start = {line: [*row] * (layout.days // len(row)) for line, row in shorter.cycle.items()}
            share = (deadline - time.monotonic()) / (len(layouts) - index)
            found.append(self.design(layout, share, start, any_will_do=any_will_do))
            yield found[-1]

    def design(
        self, layout: CycleLayout, seconds: float, start: Roster | None = None, *, any_will_do: bool = False
    ) -> Design:
        """The best cycle of a layout. `start` is a cycle to improve on, which is ignored if it breaks a hard rule."""
        deadline = time.monotonic() + seconds
        ring = Ring(self.period, layout, self.weekly_hours)
        whole = without_goals(ring.case) if any_will_do else ring.case
        if conflicts := counted(whole):
            return Design(ring, Result(whole, refuted_by=Method.COUNTING, conflicts=conflicts))
        case = folded(whole, layout)
        result = search(new_task(case, max(0, deadline - time.monotonic())), self.engine, self.look, start)
        if not result.roster:
            return Design(ring, result)
        score = check(whole, ring.roster(result.roster))
        if score.hard:
            raise SolverError("a designed rotation breaks a hard rule when it is rolled out")
        return Design(ring, result, tuple(tidy(7 * points / whole.days) for points in score.rank))

    def conflict(self, design: Design, seconds: float) -> Conflict:
        """Why a layout that is proven to have no cycle has none."""
        result = design.result
        if not design.is_refuted_by_headcount:  # the folded case counts lines, where a head thinks of people
            result = explained(result, new_task(without_goals(result.case), seconds), self.look)
            return replace(result.conflicts[0], shortage=None)
        return result.conflicts[0]

    def look(self, result: Result) -> bool:
        self.is_stopped |= bool(self.watch and self.watch(result))
        return self.is_stopped
