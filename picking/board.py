"""Everyone's picks in a period, under today's rules.

Each request reads the period afresh, so nothing is ever stale. What is built from that is kept under its fingerprint.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache

from picking.conditions import RuleClause
from picking.lines import LineRules, PickedLine, Picks
from picking.needs import Crowding, ShiftNeed, needs_of
from planning.inputs.building import build_case
from planning.inputs.data import PeriodData, SheetScores, digest_of
from planning.inputs.period import Inputs
from preferences.picks import stored_picks
from solver.problem.case import Case, Rule
from solver.problem.clauses import Headcount, Sequence
from solver.rules.contract import Contract
from solver.rules.rotation import Rotation
from wards.models import Period

PERIODS_KEPT = 16
"""For how many periods each process keeps the rules."""
LINES_KEPT = 256


class PickingRules:
    """A period's case without anyone's sheet, taken apart into the needs of its shifts and each person's rules."""

    def __init__(self, case: Case, dues: Mapping[str, float]) -> None:
        self.case, self.dues, self.needs = case, dues, needs_of(case, dues)
        self.of = lru_cache(maxsize=LINES_KEPT)(self._of)
        self.clauses: dict[str, list[RuleClause]] = defaultdict(list)
        for rule in filter(is_held, case.plain_rules):
            for clause in rule.clauses(case):
                if not isinstance(clause, Headcount):
                    self.clauses[clause.person].append(RuleClause(rule, clause))
                elif clause.max == 0:  # a shift that does not run on this day
                    for staff in clause.people:
                        self.clauses[staff].append(RuleClause(rule, Sequence(staff, (clause.states,), (clause.day,))))
        self.needs_on: dict[tuple[int, str], list[ShiftNeed]] = defaultdict(list)
        for need in sorted(self.needs, key=lambda each: each.remoteness):
            for code in need.shifts:
                self.needs_on[need.day, code].append(need)

    def _of(self, staff: str, wanted: frozenset[int]) -> LineRules:
        return LineRules(self.case, self.case.person[staff], self.clauses[staff], wanted)

    def need_for(self, staff: str, day: int, code: str) -> ShiftNeed | None:
        """The need of a person's own role on a shift."""
        return next((need for need in self.needs_on.get((day, code), ()) if staff in need.people), None)


def is_held(rule: Rule) -> bool:
    return not rule.goal or isinstance(rule, Rotation | Contract)


@dataclass(frozen=True)
class Fingerprinted:
    digest: str
    data: PeriodData = field(compare=False)


@lru_cache(maxsize=PERIODS_KEPT)
def rules_under(inputs: Fingerprinted) -> PickingRules:
    return PickingRules(build_case(inputs.data, {}), inputs.data.dues)


def picking_rules(data: PeriodData) -> PickingRules:
    without_sheets = replace(data, sheets=SheetScores(None, {}), picks={}, credits={}, wanted={})
    return rules_under(Fingerprinted(digest_of(vars(without_sheets)), without_sheets))


class PickBoard:
    """Each person's line as it stands, and how crowded each shift is. No shift ever fills up."""

    def __init__(self, period: Period) -> None:
        """Raises InputError if the ward's set-up makes no sense for the period."""
        data = Inputs(period).data
        self.period, self.rules, self.wanted = period, picking_rules(data), data.wanted
        self.case, stored = self.rules.case, stored_picks(period)
        self.lines: dict[str, PickedLine] = {}
        for key, member in zip(data.nurse_ids, data.staff, strict=True):
            staff = member.code
            self.lines[staff] = self.line_with(staff, self.by_day(stored[key]), self.wanted.get(staff, ()))

    def by_day(self, picks: Mapping[date, str]) -> dict[int, str]:
        return {self.case.calendar.day(when): code for when, code in picks.items()}

    def line_with(self, staff: str, picks: Picks, wanted: Collection[date]) -> PickedLine:
        return PickedLine(self.rules.of(staff, frozenset(map(self.case.calendar.day, wanted))), picks)

    def put(self, staff: str, picks: Picks, wanted: Collection[date]) -> PickedLine:
        """Takes in a person's newer picks and wanted days. A wanted day that begins the next period stays."""
        later = [when for when in self.wanted.get(staff, ()) if when > self.period.end]
        line = self.lines[staff] = self.line_with(staff, picks, [*wanted, *later])
        self.rows[staff] = line.row
        return line

    @cached_property
    def rows(self) -> dict[str, list[str]]:
        return {staff: line.row for staff, line in self.lines.items()}

    def others_on(self, need: ShiftNeed, staff: str) -> int:
        return need.count(self.rows) - (self.rows[staff][need.day] in need.shifts)

    def lack(self, staff: str, day: int, code: str) -> int:
        """How many a shift would be short without a person, or below 0, how many too many it would have with them."""
        need = self.rules.need_for(staff, day, code)
        if not need:
            return 0
        others = self.others_on(need, staff)
        if need.crowding(others) is Crowding.TOO_FEW:
            return need.least - others
        return min(0, need.room - others - 1)
