"""The rule kinds. Each has one module, with its fields, its sentence and its meaning."""

from typing import Any

from solver.errors import quote, unknown
from solver.rules.apart import Apart
from solver.rules.base import Rule
from solver.rules.burden import Burden
from solver.rules.cover import Cover
from solver.rules.eligibility import Confined, Reserved
from solver.rules.pattern import Pattern
from solver.rules.recovery import Recovery
from solver.rules.rest import Rest
from solver.rules.run import Run
from solver.rules.share import Share
from solver.rules.staffing import Staffing
from solver.rules.steady import Steady
from solver.rules.together import Together
from solver.rules.total import Total
from solver.rules.weekends import Weekends
from solver.rules.whole_weekends import WholeWeekends
from solver.rules.wishes import Wishes

__all__ = ["KINDS", "Rule", "parse_rule"]

KINDS: dict[str, type[Rule]] = {
    "cover": Cover,
    "total": Total,
    "pattern": Pattern,
    "run": Run,
    "rest": Rest,
    "weekends": Weekends,
    "wishes": Wishes,
    "share": Share,
    "burden": Burden,
    "staffing": Staffing,
    "reserved": Reserved,
    "confined": Confined,
    "steady": Steady,
    "whole_weekends": WholeWeekends,
    "recovery": Recovery,
    "together": Together,
    "apart": Apart,
}


def parse_rule(data: Any) -> Rule:
    if not isinstance(data, dict):
        raise ValueError("expected an object in { }")
    if "kind" not in data:
        raise ValueError(f'"kind" is missing; choose from {", ".join(KINDS)}')
    if not isinstance(kind := data["kind"], str):
        raise ValueError(f"expected the kind as text in quotes, not {quote(kind)}")
    if kind not in KINDS:
        raise ValueError(unknown("rule kind", kind, KINDS))
    return KINDS[kind].model_validate(data)
