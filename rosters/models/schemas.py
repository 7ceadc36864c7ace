"""What each JSON column of rosters holds, and how that is written and read. Keys may be added, and never changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NotRequired

from typing_extensions import TypedDict

from rosters.snapshots import Cell, CellKey
from solver.repair.settled import Keep
from solver.results.conflict import ConflictData
from solver.scoring.changes import ChangeData
from solver.scoring.checker import Finding

CaseData = dict[str, Any]
"""A case file. `Case` is its schema; `Case.as_data` writes it and `parse_case` reads it."""
RosterData = dict[str, list[str]]
LedgerData = dict[str, dict[str, tuple[float, float]]]
"""A stored ledger. For each thing that is shared out, and each staff id, it has what they had and their share."""


class PostChoiceData(TypedDict):
    """A head's choice in a draft, by the records' ids: this nurse takes this post. With no nurse it is closed."""

    date: str
    shift: int
    post: int
    nurse: int | None


class StandingRulesData(TypedDict):
    rules: list[tuple[int, dict[str, Any]]]
    """The ward's rules with their ids, before they are fitted to a period."""
    cover: list[tuple[int, str | None, int | None, int | None]]
    """The head's own numbers: the rule's id, the date, the least and the most."""


class StandingData(TypedDict):
    value: float
    over: float
    under: float


class BreachData(TypedDict):
    rule: str
    staff: str | None
    dates: list[str]
    size: float
    message: str


class Summary(TypedDict, total=False):
    """What `wardroster solve --json` prints. A draft has only the objective and the goals."""

    status: str
    objective: list[float] | None
    bound: list[float] | None
    goals: dict[str, StandingData]
    found_by: str | None
    bound_by: list[str | None]
    conflicts: list[ConflictData]
    hard: list[BreachData]  # of a repair
    changes: list[ChangeData]
    fewest_changes: bool
    fewest_open: bool
    fewest_open_shifts: bool  # the site's own: whether that also holds for open shifts as its pages count them


class FindingData(TypedDict):
    rule: str
    kind: str
    staff: str | None
    dates: list[str]
    size: float
    detail: str
    goal: str | None
    penalty: float


def write_finding(finding: Finding) -> FindingData:
    return {
        "rule": finding.rule,
        "kind": finding.kind,
        "staff": finding.staff,
        "dates": list(map(str, finding.dates)),
        "size": finding.size,
        "detail": finding.detail,
        "goal": finding.goal,
        "penalty": finding.penalty,
    }


def read_finding(data: FindingData) -> Finding:
    dates = tuple(map(date.fromisoformat, data["dates"]))
    return Finding(
        data["rule"], data["kind"], data["staff"], dates, data["size"], data["detail"], data["goal"], data["penalty"]
    )


@dataclass(frozen=True)
class Accepted:
    """A hard breach that was published, with the head's reason."""

    finding: Finding
    reason: str
    version: int
    """The number of the version in which the reason was given."""


class AcceptedData(TypedDict):
    finding: FindingData
    reason: str
    version: int


def write_accepted(accepted: Accepted) -> AcceptedData:
    return {"finding": write_finding(accepted.finding), "reason": accepted.reason, "version": accepted.version}


def read_accepted(data: AcceptedData) -> Accepted:
    return Accepted(read_finding(data["finding"]), data["reason"], data["version"])


class KeepData(TypedDict):
    roster: RosterData
    since: str | None
    begun: list[str]
    accepted: list[FindingData]
    only_past: bool
    fills_open_shifts: NotRequired[bool]


def write_keep(keep: Keep) -> KeepData:
    data: KeepData = {
        "roster": {staff: list(states) for staff, states in keep.roster.items()},
        "since": str(keep.since) if keep.since else None,
        "begun": sorted(keep.begun),
        "accepted": list(map(write_finding, keep.accepted)),
        "only_past": keep.only_past,
    }
    if keep.fills_open_shifts:
        data["fills_open_shifts"] = True
    return data


def read_keep(data: KeepData) -> Keep:
    since = date.fromisoformat(data["since"]) if data["since"] else None
    accepted = tuple(map(read_finding, data["accepted"]))
    fills = data.get("fills_open_shifts", False)
    return Keep(data["roster"], since, frozenset(data["begun"]), accepted, data["only_past"], fills_open_shifts=fills)


Steps = Mapping[CellKey, tuple[Cell, Cell]]
"""The cells of an edit, each as it was before and after."""
StepsData = list[tuple[str, str, tuple[str, bool], tuple[str, bool]]]
"""The stored form of `Steps`: a staff id, a date, and the state and whether it is pinned, before and after."""


def write_steps(steps: Steps) -> StepsData:
    return [
        (staff, str(when), (old.state, old.is_pinned), (new.state, new.is_pinned))
        for (staff, when), (old, new) in steps.items()
    ]


def read_steps(data: StepsData) -> Steps:
    return {(staff, date.fromisoformat(when)): (Cell(*old), Cell(*new)) for staff, when, old, new in data}
