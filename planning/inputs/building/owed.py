"""Gives owed days back, as totals of days off. Which of the days off gets the code is decided afterwards."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from planning.inputs.data import PeriodData
from solver.problem.case import Case
from solver.problem.fields import LEAVE, REST
from solver.rules.naming import RuleData


def goals_with_owed_days(data: PeriodData) -> list[dict[str, Any]]:
    """The ward's goals, and that of owed days even if the ward has removed it."""
    if not (owed := data.owed_days) or any(goal["id"] == owed.goal for goal in data.goals):
        return data.goals
    return [*data.goals, {"id": owed.goal, "name": owed.name}]


def rules_for_owed_days(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    """Totals under a goal, so that cover comes first. Further ones make a second day short cost more than a first."""
    if not (owed := data.owed_days):
        return
    alike: dict[tuple[int, int | None], list[str]] = defaultdict(list)
    for staff, (ordinary, days) in owed.aims.items():
        aim = ordinary + days
        if owed.is_exact:
            alike[aim, aim].append(staff)
        elif days:
            alike[aim, None].append(staff)
        for least in (aim - 1, aim - 2):
            if least > 0 and (owed.is_exact or least > ordinary):
                alike[least, None].append(staff)
    off = list(frame.exact_names(frame.states([REST]) - {LEAVE}))  # on-call with working time spoils a day off
    shared = {"kind": "total", "name": owed.name, "of": off, "goal": owed.goal, "except_on": [*map(str, owed.apart)]}
    for (least, most), who in alike.items():
        yield shared | {"who": who, "min": least, "max": most}
