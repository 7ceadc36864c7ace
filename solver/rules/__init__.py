"""The rule kinds. Each has one module, with its fields, its sentence, its traits and its meaning."""

from collections.abc import Callable
from typing import Any

from core.errors import quote, unknown
from solver.problem.case import Rule
from solver.problem.traits import Holds
from solver.rules.apart import Apart
from solver.rules.average import Average
from solver.rules.block_rest import BlockRest
from solver.rules.burden import Burden
from solver.rules.contract import Contract
from solver.rules.cover import Cover
from solver.rules.eligibility import Confined, Reserved
from solver.rules.forward import Forward
from solver.rules.free_weekend import FreeWeekend
from solver.rules.moves import Moves
from solver.rules.pattern import Pattern
from solver.rules.recovery import Recovery
from solver.rules.rest import Rest
from solver.rules.rotation import Rotation
from solver.rules.run import Run
from solver.rules.share import Share
from solver.rules.spare import Spare
from solver.rules.staffing import Staffing
from solver.rules.steady import Steady
from solver.rules.together import Together
from solver.rules.total import Total
from solver.rules.weekends import Weekends
from solver.rules.whole_weekends import WholeWeekends
from solver.rules.wishes import Wishes

KINDS: dict[str, type[Rule]] = {
    "cover": Cover,
    "staffing": Staffing,
    "spare": Spare,
    "reserved": Reserved,
    "confined": Confined,
    "rotation": Rotation,
    "together": Together,
    "apart": Apart,
    "contract": Contract,
    "total": Total,
    "average": Average,
    "run": Run,
    "rest": Rest,
    "recovery": Recovery,
    "block_rest": BlockRest,
    "steady": Steady,
    "forward": Forward,
    "pattern": Pattern,
    "weekends": Weekends,
    "free_weekend": FreeWeekend,
    "whole_weekends": WholeWeekends,
    "wishes": Wishes,
    "share": Share,
    "burden": Burden,
    "moves": Moves,
}
"""The rule kinds by their names in a case, in the order in which the editor offers them."""

__all__ = ["KINDS", "Rule", "fields_holding", "kinds_that", "parse_rule"]


def kinds_that(test: Callable[[type[Rule]], bool]) -> list[str]:
    return [key for key, kind in KINDS.items() if test(kind)]


def fields_holding(*things: Holds) -> set[str]:
    """The names of the fields, in any kind, that hold any of these things."""
    return {name for kind in KINDS.values() for name in kind.holding(*things)}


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
