"""What the rules of fairness share: balances from earlier periods, and a cost that rises ever faster."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, NamedTuple

from core import limits
from solver.problem.case import Case, Rule
from solver.problem.fields import Amount, Name, at_most, tidy
from solver.problem.frame import Lines
from solver.problem.traits import Breaks, Concerns, Emphasis, Holds, Topic, Traits
from solver.rules.base import Figures

STEPS = 8
"""The number of steps after which the cost of a unit stops rising."""
FAIRNESS = Traits(
    topic=Topic.WISHES,
    concerns=Concerns.ONE_PERSON,
    breaks=Breaks.A_SUM,
    emphasis=Emphasis.FAIR,
    reveals_colleagues=False,
    has_own_days=False,
)


class Balance(NamedTuple):
    had: float
    share: float

    @property
    def excess(self) -> float:
        return tidy(self.had - self.share)


class Fair(Rule):
    needs_goal = True
    is_fair = True

    contracts: Annotated[Mapping[Name, Amount], at_most(limits.LIST_LENGTH, "people"), Holds.FIGURES] = {}
    """Each person's part of a full contract, where it is not 1."""
    carried: Figures = {}
    """How much more than their share each person has had before this period."""

    @abstractmethod
    def claims(self, case: Case) -> dict[str, float]:
        """Each person's weight in the sharing: shares are in proportion to these."""

    @abstractmethod
    def borne(self, case: Case, lines: Lines) -> dict[str, float]:
        """How much each person has in this period of the thing shared, such as nights or unmet wishes."""

    @property
    def spans_period(self) -> bool:
        return True

    def depth(self, case: Case) -> int:
        return STEPS * case.days

    def balances(self, case: Case, lines: Lines) -> dict[str, Balance]:
        """What each person with a claim has had, beside their share of what was really given out."""
        claims = {key: claim for key, claim in self.claims(case).items() if claim}
        borne = self.borne(case, lines)
        each = sum(borne[key] for key in claims) / (sum(claims.values()) or 1)
        return {key: Balance(tidy(borne[key]), tidy(each * claim)) for key, claim in claims.items()}


def rising_cost(excess: float, step: float, steps: int = STEPS) -> float:
    """The cost of an excess: 1 a unit in the first step, 3 in the second, then 5. Steps of 1 give the square."""
    whole = min(int(excess // step), steps - 1)
    return tidy(step * whole**2 + (excess - step * whole) * (2 * whole + 1))


def rises(step: float, steps: int = STEPS) -> Iterator[tuple[float, int]]:
    """`rising_cost` as a sum of straight lines: where each begins, and its slope."""
    return ((step * number, 2 if number else 1) for number in range(steps))
