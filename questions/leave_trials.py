"""What leave would cost, by solving with it. Periods not yet opened are opened in a transaction that is rolled back."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple, NotRequired

from typing_extensions import TypedDict

from planning.drafts.solving import as_it_stands, latest
from planning.inputs.data import digest_of
from planning.inputs.period import Inputs
from questions.asking import on_a_copy
from questions.base import Asked
from questions.measures import for_wishes, gaps_in, is_best, open_shifts, unmet_wishes, wish_points
from questions.solving import QuestionSolver
from rosters.cover.counts import CoverLine, with_all_cover_hard
from rosters.snapshots import Snapshot
from rosters.words import storable
from solver.infeasibility.counting import Counting
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Roster
from solver.repair.fewest_changes import RepairResult, repair_roster
from solver.repair.settled import Keep
from solver.results.result import Result
from solver.scoring.checker import check
from solver.whatif.goal_orders import without_goals
from solver.whatif.why_not import Verdict
from wards.calendar.periods import next_start, open_period
from wards.leave.deciding import Status
from wards.models import Leave, Period, Ward

SECONDS_FOR_WISHES, SHARE_FOR_WISHES = 1.5, 0.7
"""Once a solve's open shifts are settled, its wishes get those seconds or that share of the time so far, if more."""
SHARE_OF_TIME = 1 / 4
"""The share of the question's time that one solve may take."""


class AskedOfLeave(Asked):
    state: str
    """The ward's `leave_state`. The question's inputs cannot stand for it, since leave may lie beyond the period."""


def leave_state(ward: Ward) -> str:
    """A fingerprint of the leave that is to come, waiting or approved."""
    entries = Leave.objects.of_ward(ward).filter(last_day__gte=ward.today).standing()
    return digest_of(list(entries.values_list("pk", "first_day", "last_day", "status")))


class CostData(TypedDict):
    """What leave costs, beyond the open shifts and lost wishes that there are without it."""

    open: float
    is_proven: bool
    """Whether it is proven that no roster has fewer open shifts."""
    gaps: list[tuple[str, list[str], str]]
    """The date, the shifts and the role of each new open shift."""
    wishes: float
    are_wishes_proven: bool
    changes: int
    """How many cells of published rosters would change."""
    unmet: list[tuple[str, str]]
    """The staff id and date of each wish that a published roster would lose."""
    opens: NotRequired[float]
    """How many shifts of published rosters the leave opens by itself, before any change is made."""
    opened: NotRequired[list[tuple[str, list[str], str]]]
    """Those shifts, in the form of `gaps`."""


class NoRosterError(Exception):
    def __init__(self, result: RepairResult) -> None:
        self.verdict = Verdict.FORBIDDEN if result.inner.impossible else Verdict.UNKNOWN


class DaysAway(NamedTuple):
    """A spell of leave to try, for the nurse with that id."""

    nurse: int
    first: date
    last: date
    entry: int | None = None
    """The id of the request for leave that the spell stands for, if there is one."""

    @classmethod
    def of(cls, entry: Leave) -> "DaysAway":
        return cls(entry.nurse_id, entry.first_day, entry.last_day, entry.pk)

    def later(self, days: int) -> "DaysAway":
        return self._replace(first=self.first + timedelta(days), last=self.last + timedelta(days))


@dataclass(frozen=True)
class Planned:
    """One period as it would be with some leave. It makes no more queries, so the leave can be rolled back at once."""

    inputs: Inputs
    kept: Snapshot | None
    is_published: bool

    @classmethod
    def of(cls, period: Period) -> "Planned":
        version = period.versions.last()
        return cls(Inputs(period), version.snapshot if version else latest(period), bool(version))

    @cached_property
    def now(self) -> Snapshot:
        return self.inputs.carry(self.kept)

    @cached_property
    def case(self) -> Case:
        return for_wishes(self.now.case)


@dataclass(frozen=True)
class Without:
    """A period without the leave: as it is published, or else at its best."""

    case: Case
    roster: Roster
    keep: Keep | None = None
    is_proven: bool = True
    are_wishes_proven: bool = True

    @property
    def since(self) -> date | None:
        return self.keep.since if self.keep else None

    @cached_property
    def open(self) -> float:
        return open_shifts(self.case, self.roster, self.since)

    @property
    def keeps_every_rule(self) -> bool:
        """Whether every hard rule holds on every day, as counting assumes: no day is past, and no breach may stay."""
        if not (keep := self.keep):
            return True
        return keep.since == self.case.start and not keep.begun and not any(each.staff for each in keep.accepted)


class Trials:
    """Tries spells of leave for one question, within its time. The spells in `granted` count as approved."""

    def __init__(self, solving: QuestionSolver, granted: Sequence[DaysAway] = ()) -> None:
        self.solving, self.granted, self.ward_id = solving, granted, solving.question.period.ward_id
        self.deadline = time.monotonic() + solving.question.time_limit
        self.bases: dict[tuple[date, bool], Without] = {}
        self.copies: dict[tuple[object, ...], list[Planned]] = {}
        self.is_sure = True
        """Whether every answer of `fits` was proven, since the caller last set this."""

    @property
    def seconds_left(self) -> float:
        return max(0, self.deadline - time.monotonic())

    @property
    def has_time(self) -> bool:
        return self.seconds_left > 0

    def planned(self, spells: Sequence[DaysAway], first: date, last: date) -> list[Planned]:
        """Each period that has a day from `first` to `last` and is not over, as it would be with the spells."""
        if (key := (*spells, first, last)) not in self.copies:
            with on_a_copy():
                ward = Ward.objects.get(pk=self.ward_id)
                ward.lock()
                while (start := next_start(ward)) <= last:
                    open_period(ward, start, None)
                for spell in (*self.granted, *spells):
                    days = {"first_day": spell.first, "last_day": spell.last, "status": Status.APPROVED}
                    if not Leave.objects.filter(pk=spell.entry or 0).update(**days):
                        kind = ward.leave_kinds.order_by("-is_planned", "pk")[0]
                        Leave.objects.create(nurse_id=spell.nurse, kind=kind, **days)
                periods = ward.periods.filter(start__lte=last, end__gte=max(first, ward.today))
                self.copies = {key: list(map(Planned.of, periods))}
        return self.copies[key]

    def pairs(self, spells: Sequence[DaysAway], *, with_wishes: bool = False) -> Iterator[tuple[Without, Planned]]:
        """Each period that the spells touch, without them and with them. Raises NoRosterError."""
        for planned in self.planned(spells, min(each.first for each in spells), max(each.last for each in spells)):
            period = planned.inputs.period
            if not (base := self.bases.get((period.start, True)) or self.bases.get((period.start, with_wishes))):
                (plain,) = self.planned([], period.start, period.end)
                base = self.bases[period.start, with_wishes] = self.without(plain, with_wishes=with_wishes)
            yield base, planned

    def without(self, planned: Planned, *, with_wishes: bool) -> Without:
        case, now = planned.case, planned.now
        if planned.is_published:  # what is wrong with it already is not the leave's doing
            accepted = check(with_all_cover_hard(now.case), now.roster).hard
            return Without(case, now.roster, replace(as_it_stands(planned.inputs.period, now), accepted=accepted))
        made = self.solve(case if with_wishes else without_goals(case), None, now.roster, is_enough=lambda _: False)
        if made.roster == now.roster and not made.has_fewest_open:  # the search never got going
            raise NoRosterError(made)
        return Without(case, made.roster or {}, None, made.has_fewest_open, is_best(made))

    def solve(
        self, case: Case, keep: Keep | None, start: Roster, is_enough: Callable[[RepairResult], bool]
    ) -> RepairResult:
        """Solves, giving open shifts all the time that they need, and wishes a little. Raises NoRosterError."""
        started, ends, least = time.monotonic(), math.inf, self.solving.stretched(SECONDS_FOR_WISHES)

        def look(result: Result) -> bool:
            nonlocal ends
            assert isinstance(result, RepairResult)
            now = time.monotonic()
            if result.roster and result.has_fewest_changes:
                ends = min(ends, now + max(least, SHARE_FOR_WISHES * (now - started)))
            return bool(self.solving.watch(result)) or now > ends or is_best(result) or is_enough(result)

        seconds = min(self.seconds_left, SHARE_OF_TIME * self.solving.question.time_limit)
        options: dict[str, Any] = self.solving.options | {"watch": look, "start": start, "time_limit": seconds}
        if not (result := repair_roster(case, keep, closest=True, explain=False, **options)).roster:
            raise NoRosterError(result)
        return result

    def with_leave(self, base: Without, planned: Planned, *, with_wishes: bool) -> RepairResult:
        """Solves a period with the leave. A published roster changes as little as it can, and any other freely."""
        case, dates = planned.case, planned.inputs.period.dates
        roster = {}
        for person in case.staff:
            line = zip(dates, base.roster[person.id], strict=True)
            roster[person.id] = [person.fixed.get(when, OFF if state == LEAVE else state) for when, state in line]
        keep = base.keep and replace(base.keep, roster=roster, only_past=not with_wishes)

        def is_no_worse(result: RepairResult) -> bool:
            return not with_wishes and bool(result.roster and open_shifts(case, result.roster, base.since) <= base.open)

        return self.solve(case if with_wishes else without_goals(case), keep, roster, is_no_worse)

    def cost(self, spells: Sequence[DaysAway]) -> CostData:
        """What the spells cost in all the periods that they touch. Raises NoRosterError."""
        parts, opened = [], Counter[tuple[date, CoverLine]]()
        for base, planned in self.pairs(spells, with_wishes=True):
            parts.append(cost_in(base, self.with_leave(base, planned, with_wishes=True)))
            if planned.is_published:
                before = gaps_in(base.case, base.roster, base.since)
                opened += gaps_in(planned.case, planned.now.roster, base.since) - before
        return {
            "opens": tidy(opened.total()),
            "opened": [(str(when), sorted(line.shifts), storable(line.label)) for when, line in opened],
            "open": tidy(sum(each["open"] for each in parts)),
            "is_proven": all(each["is_proven"] for each in parts),
            "gaps": [gap for each in parts for gap in each["gaps"]],
            "wishes": tidy(sum(each["wishes"] for each in parts)),
            "are_wishes_proven": all(each["are_wishes_proven"] for each in parts),
            "changes": sum(each["changes"] for each in parts),
            "unmet": [wish for each in parts for wish in each["unmet"]],
        }

    def may_fit(self, spells: Sequence[DaysAway]) -> bool:
        """Whether the spells bring no open shift, as far as counting can tell. That is much quicker than a solve."""
        self.solving.watch(Result(self.solving.question.case))  # shows that the worker is alive
        with suppress(NoRosterError):
            for base, planned in self.pairs(spells):
                if base.keeps_every_rule and Counting(planned.case).fewest_missing() > base.open:
                    return False
        return True

    def fits(self, spells: Sequence[DaysAway]) -> bool:
        """Whether the spells were found to bring no open shift. An answer that is not proven clears `is_sure`."""
        if not self.may_fit(spells):
            return False
        try:
            for base, planned in self.pairs(spells):
                result = self.with_leave(base, planned, with_wishes=False)
                self.is_sure &= base.is_proven
                if open_shifts(planned.case, result.roster or {}, base.since) > base.open:
                    self.is_sure &= result.has_fewest_open
                    return False
        except NoRosterError as fault:
            self.is_sure &= fault.verdict == Verdict.FORBIDDEN
            return False
        return True

    def is_free(self, spells: Sequence[DaysAway]) -> bool:
        """Whether the spells were found to bring no open shift, and to lose no wish."""
        with suppress(NoRosterError):
            if self.may_fit(spells):
                cost = self.cost(spells)
                return not (cost["open"] or cost["wishes"])
        return False


def cost_in(base: Without, result: RepairResult) -> CostData:
    """What leave costs in one period: how the roster that was found with it differs from the base."""
    assert result.roster and result.score
    case, before = result.case, check(base.case, base.roster)
    more = max(0, open_shifts(case, result.roster, base.since) - base.open)
    gaps = gaps_in(case, result.roster, base.since) - gaps_in(base.case, base.roster, base.since)
    if base.keep:
        had, has = unmet_wishes(before), unmet_wishes(result.score)
        unmet, lost = has - had, float((has - had).total())
        is_least = all(case.person[staff].fixed.get(when) == LEAVE for staff, when in had - has)  # no gain hides a loss
    else:  # two rosters that are made afresh differ everywhere, so only their sums can be compared
        unmet, lost, is_least = Counter(), max(0, wish_points(result.score) - wish_points(before)), True
    return {
        "open": more,
        "is_proven": base.is_proven and (not more or result.has_fewest_open),
        "gaps": [(str(when), sorted(line.shifts), storable(line.label)) for when, line in gaps if more],
        "wishes": tidy(lost),
        "are_wishes_proven": base.are_wishes_proven and (not lost or (is_least and is_best(result))),
        "changes": len(result.changes or ()),
        "unmet": [(staff, str(when)) for staff, when in unmet],
    }
