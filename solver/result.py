"""What is known about a case: the best roster so far, and how good any roster can be."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from solver.case import Case, Roster
from solver.checker import Score, check
from solver.fields import tidy


class SolverError(RuntimeError):
    """The solver broke down before it had a roster."""


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Found:
    roster: Roster


@dataclass(frozen=True)
class Floor:
    """No roster that does as well as `given` on the first aims does better than `value` on the next.

    The aims are the priorities and then the tie-break, as in `Score.rank`.
    """

    given: tuple[float, ...]
    value: float


@dataclass(frozen=True)
class Impossible:
    """No roster keeps the hard rules."""


Report = Found | Floor | Impossible


@dataclass(frozen=True)
class Result:
    case: Case
    roster: Roster | None = None
    score: Score | None = None
    floors: tuple[Floor, ...] = ()
    impossible: bool = False
    fault: str = ""
    """Why the solver ended early, if it broke down after it had a roster."""

    def after(self, report: Report) -> "Result":
        """Takes in a report. A roster is believed only as far as the checker bears it out."""
        match report:
            case Found(roster):
                score = check(self.case, roster)
                if not score.hard and (self.score is None or score.rank < self.score.rank):
                    return replace(self, roster=roster, score=score, impossible=False)
            case Floor(given, value):
                if not any(floor.given == given and floor.value >= value for floor in self.floors):
                    return replace(self, floors=(*(floor for floor in self.floors if floor.given != given), report))
            case Impossible() if self.roster is None:
                return replace(self, impossible=True)
        return self

    def floor(self, stage: int) -> float:
        """A proven lower bound on one aim, given what the best roster reaches on those before it."""
        if self.score is None:
            return tidy(max((floor.value for floor in self.floors if stage == len(floor.given) == 0), default=0))
        rank = self.score.rank
        known = [f.value for f in self.floors if len(f.given) == stage and all(map(is_within, rank, f.given))]
        if stage == len(self.case.priorities):
            known.append(sum(self.score.objective))  # a goal's value is never less than its excess
        return tidy(min(rank[stage], max([0, *known])))

    def is_proven(self, stage: int) -> bool:
        return self.score is not None and self.floor(stage) >= self.score.rank[stage]

    @property
    def bound(self) -> list[float] | None:
        return None if self.impossible else [self.floor(stage) for stage in range(len(self.case.priorities))]

    @property
    def status(self) -> Status:
        if self.score is None:
            return Status.INFEASIBLE if self.impossible else Status.UNKNOWN
        return Status.OPTIMAL if all(map(self.is_proven, range(len(self.case.priorities)))) else Status.FEASIBLE

    @property
    def is_final(self) -> bool:
        """Whether nothing is left to gain, even on the tie-break."""
        return self.impossible or (self.status == Status.OPTIMAL and self.is_proven(len(self.case.priorities)))

    def as_data(self) -> dict[str, Any]:
        scored = self.score.as_data() if self.score else {"objective": None, "goals": {}}
        return {"status": self.status, "objective": scored["objective"], "bound": self.bound, "goals": scored["goals"]}


def is_within(value: float, limit: float) -> bool:
    return value <= limit + 1e-6
