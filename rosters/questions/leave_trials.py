"""What leave would cost, by solving with it. Days that no period has yet get one, on a copy."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache
from typing import Any, NamedTuple

from rosters.cover.counts import is_shortfall
from rosters.drafts.solving import as_it_stands, latest
from rosters.inputs.period import Inputs
from rosters.models.schemas import CostData
from rosters.questions.asking import on_a_copy
from rosters.questions.measures import open_shifts, wish_points
from rosters.questions.solving import QuestionSolver
from rosters.snapshots import Snapshot
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Roster
from solver.repair.fewest_changes import RepairResult, repair_roster
from solver.repair.settled import Keep
from solver.results.result import Result
from solver.whatif.goal_orders import without_goals
from wards.leave import Status
from wards.models import Leave, Period, Ward
from wards.periods import next_start, open_period

SECONDS_A_TRY = 4


class DaysAway(NamedTuple):
    nurse: int
    first: date
    last: date
    entry: int | None = None
    """The id of the request that it stands for."""

    @classmethod
    def of(cls, entry: Leave) -> "DaysAway":
        return cls(entry.nurse_id, entry.first_day, entry.last_day, entry.pk)

    def later(self, days: int) -> "DaysAway":
        return self._replace(first=self.first + timedelta(days), last=self.last + timedelta(days))


@dataclass(frozen=True)
class Planned:
    """One period, with a roster if it has one."""

    now: Snapshot
    keep: Keep | None
    """Of one that is published."""
    is_proven: bool = True
    """Unless it was made just now, and a roster with fewer open shifts may exist."""

    @property
    def since(self) -> date | None:
        return self.keep.since if self.keep else None


class Trials:
    def __init__(self, solving: QuestionSolver, granted: Sequence[DaysAway] = ()) -> None:
        """`granted` is taken as approved throughout."""
        self.solving, self.granted, self.ward_id = solving, granted, solving.question.period.ward_id
        self.deadline = time.monotonic() + solving.question.time_limit
        self.base, self.is_sure = cache(self._base), True

    @property
    def has_time(self) -> bool:
        return time.monotonic() < self.deadline - 1

    def planned(self, spells: Sequence[DaysAway], first: date, last: date) -> dict[date, Planned]:
        """By its first day, each period that has one of those days, as it would be."""
        with on_a_copy():
            (ward := Ward.objects.get(pk=self.ward_id)).lock()
            while (start := next_start(ward)) <= last:
                open_period(ward, start, None)
            for spell in (*self.granted, *spells):
                days = {"first_day": spell.first, "last_day": spell.last, "status": Status.APPROVED}
                if not Leave.objects.filter(pk=spell.entry or 0).update(**days):
                    Leave.objects.create(
                        nurse_id=spell.nurse, kind=ward.leave_kinds.order_by("-is_planned", "pk")[0], **days
                    )
            return {
                each.start: plan_of(each)
                for each in ward.periods.filter(start__lte=last, end__gte=max(first, ward.today))
            }

    def _base(self, start: date, *, with_goals: bool) -> Planned | None:
        """The roster in hand; or else one that is made now."""
        ((_start, planned),) = self.planned([], start, max(start, Ward.objects.get(pk=self.ward_id).today)).items()
        now = planned.now
        if now.roster and (planned.keep or all(map(is_shortfall, now.score.hard))):
            return planned
        made = self.solve(now.case if with_goals else without_goals(now.case), None)
        return Planned(replace(now, roster=made.roster), None, made.has_fewest_open) if made.roster else None

    def solve(self, case: Case, keep: Keep | None, **options: Any) -> RepairResult:
        return repair_roster(
            case, keep, closest=True, explain=False, time_limit=SECONDS_A_TRY, **self.solving.options | options
        )

    def cost(self, spells: Sequence[DaysAway], *, with_goals: bool = True) -> CostData | None:
        """Without goals, it is only whether there are more open shifts."""
        total: CostData = {"open": 0, "wishes": 0, "changes": 0, "is_proven": True}
        first, last = min(each.first for each in spells), max(each.last for each in spells)
        for start, planned in self.planned(spells, first, last).items():
            if not (base := self.base(start, with_goals=with_goals)):
                return None
            had = open_shifts(base.now.case, base.now.roster, base.since)
            result = self.with_leave(planned, base, had, with_goals=with_goals)
            if not result.roster:
                return None
            case = planned.now.case
            more = max(0, open_shifts(case, result.roster, base.since) - had)
            away = {(each.id, when) for each in case.staff for when, state in each.fixed.items() if state == LEAVE}
            lost = (
                wish_points(result.score, away) - wish_points(base.now.score, away)
                if with_goals and result.score
                else 0
            )
            total["open"], total["wishes"] = tidy(total["open"] + more), tidy(total["wishes"] + max(0, lost))
            total["changes"] += len(result.changes or ()) if base.keep else 0
            total["is_proven"] &= base.is_proven and (not more or result.has_fewest_open)
        return total

    def with_leave(self, planned: Planned, base: Planned, had: float, *, with_goals: bool) -> RepairResult:
        """A published roster changes as little as it can. Any other may change freely."""
        case, dates = planned.now.case, planned.now.case.calendar.dates(planned.now.case.calendar.days)
        roster: Roster = {
            each.id: [
                each.fixed.get(when, OFF if state == LEAVE else state)
                for when, state in zip(dates, base.now.roster[each.id], strict=True)
            ]
            for each in case.staff
        }
        keep = replace(base.keep, roster=roster, only_past=not with_goals) if base.keep else None
        if not with_goals:

            def is_settled(result: Result) -> bool:
                return bool(
                    self.solving.watch(result)
                    or (result.roster and open_shifts(case, result.roster, base.since) <= had)
                )

            return self.solve(without_goals(case), keep, start=roster, watch=is_settled)
        return self.solve(case, keep, start=roster)

    def fits(self, spells: Sequence[DaysAway]) -> bool:
        """Whether they bring no open shift. In doubt they do, and `is_sure` ends."""
        cost = self.cost(spells, with_goals=False) if self.has_time else None
        self.is_sure &= bool(cost and cost["is_proven"])
        return bool(cost and not cost["open"])


def plan_of(period: Period) -> Planned:
    version = period.versions.last()
    kept = version.snapshot if version else latest(period)
    now = Inputs(period).carry(kept)
    if not (kept and kept.roster):
        return Planned(replace(now, roster={}), None)
    return Planned(now, replace(as_it_stands(period, now), accepted=tuple(version.breaches)) if version else None)
