"""How rosters stand against their goals, for people."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rosters.models import Solve
from solver.case import Case
from solver.checker import Finding, Score, Standing
from solver.fields import tidy
from wards.dates import span

MOST_CAUSES = 60


@dataclass(frozen=True)
class Bar:
    number: int
    standing: Standing
    causes: list[tuple[str, Finding]]
    more_causes: int

    def percent(self, amount: float) -> str:
        return f"{100 * amount / (1.15 * max(self.standing.value, self.standing.goal.target, 1)):.1f}%"

    @property
    def widths(self) -> dict[str, str]:
        standing = self.standing
        return {"value": self.percent(standing.value), "target": self.percent(standing.goal.target)}


def bars(case: Case, score: Score) -> Iterator[Bar]:
    for number, goal in sorted(enumerate(case.goals), key=lambda each: each[1].priority):
        causes = sorted((f for f in score.penalties if f.goal == goal.id), key=lambda finding: -finding.penalty)
        shown = [(where(case, finding), finding) for finding in causes[:MOST_CAUSES]]
        yield Bar(number, score.goals[goal.id], shown, len(causes) - len(shown))


def where(case: Case, finding: Finding) -> str:
    person = case.person.get(finding.staff or "")
    dates = span(min(finding.dates), max(finding.dates))
    return f"{person.name or person.id}, {dates}" if person else dates


def distance(solve: Solve) -> dict[str, Any] | None:
    """The weighted points over target, and how far the first unproven priority is from its bound."""
    objective, bound = solve.summary.get("objective"), solve.summary.get("bound")
    if objective is None:
        return None
    gaps = [tidy(reached - floor) for reached, floor in zip(objective, bound, strict=True)]
    return {"objective": objective, "total": tidy(sum(objective)), "gap": next(filter(None, gaps), 0)}


def comparison(solves: Sequence[Solve]) -> dict[str, Any]:
    """Each solve's goals side by side, each against the target and weight of its own day."""
    goals = [{goal["id"]: goal for goal in solve.case_data.get("goals", [])} for solve in solves]
    names = {key: goal.get("name") or key for own in goals for key, goal in own.items()}
    rows = []
    for key, name in names.items():
        cells = []
        for solve, own in zip(solves, goals, strict=True):
            standing = solve.summary.get("goals", {}).get(key)
            cells.append(standing and {"target": 0, "weight": 1, **own[key], **standing})
        rows.append((name, cells))
    return {"solves": [(solve, distance(solve)) for solve in solves], "rows": rows}
