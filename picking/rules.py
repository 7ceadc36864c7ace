"""The rules under which a period's shifts are picked, and how each process keeps them."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from django.utils import timezone

from picking.conditions import RuleClause
from picking.lines import LineRules
from picking.needs import ShiftNeed, needs_of
from planning.inputs.building import build_case
from planning.inputs.data import PeriodData, SheetScores, Titles, digest_of
from planning.inputs.period import Inputs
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


class StaffedRules(NamedTuple):
    rules: PickingRules
    staff: Mapping[int, str]
    """The staff id of each person in the period, by the nurse's id."""
    titles: Titles


def read_rules(period: Period) -> StaffedRules:
    """Reads a period afresh. Its case is built again only if something but the sheets has changed."""
    data = replace(Inputs(period).data, sheets=SheetScores(None, {}), picks={}, credits={}, wanted={})
    staff = {key: member.code for key, member in zip(data.nurse_ids, data.staff, strict=True)}
    return StaffedRules(rules_under(Fingerprinted(digest_of(vars(data)), data)), staff, data.titles)


def recent_rules(period: Period) -> StaffedRules:
    """The rules as read since the ward's last change, and within this minute. Reading is most of a tap's work.

    The minute bounds how long a tap can miss what the ward's trail does not have, such as a shift on another ward.
    """
    newest = period.ward.trail.values_list("pk", "at").first()
    return rules_as_of(period, (newest, timezone.now().replace(second=0, microsecond=0)))


@lru_cache(maxsize=PERIODS_KEPT)
def rules_as_of(period: Period, _moment: Hashable) -> StaffedRules:
    return read_rules(period)
