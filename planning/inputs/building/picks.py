"""Puts the nurses' picks into the case. A line of picks is a rotation that goes round once."""

from collections.abc import Iterator, Mapping
from datetime import date

from planning.inputs.building.wanted import held_days
from planning.inputs.data import PeriodData
from solver.problem.calendar import THROUGH
from solver.problem.case import Case
from solver.problem.fields import LEAVE
from solver.problem.supply import supply_of
from solver.rules.naming import RuleData
from solver.rules.rotation import Rotation
from solver.scoring.wanted_days import FREE, overnight
from wards.rules.moves import PICKS_GOAL


def rules_for_picks(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    """The rules name the period's dates, so that a ward that is set up from the case does not go round them again."""
    shared = {"kind": "rotation", "name": data.titles.picks, "goal": PICKS_GOAL, "from": frame.start}
    shared["on"] = [f"{frame.start}{THROUGH}{data.extent.dates[-1]}"]
    for staff, picks in data.picks.items():
        if staff not in frame.person:
            continue
        states = dict(picks)
        cycle = [[states[when]] if states.get(when) in frame.meanings else [] for when in data.extent.dates]
        yield shared | {"who": [staff], "cycle": cycle}


def without_spoiled_picks(case: Case, data: PeriodData) -> Case:
    """The case without the picks that a hard rule or the nurse's own wanted day has since ruled out.

    No roster keeps such a pick, so it would count as a move, and be made up to its nurse at the cost of others.
    """
    if not data.picks:
        return case
    rules, wanted = list(case.rules), held_days(data)
    for number, rule in enumerate(rules):
        is_line = rule.goal == PICKS_GOAL and len(rule.people(case)) == 1
        if is_line and isinstance(rule, Rotation) and (rule.first_day, len(rule.cycle)) == (case.start, case.days):
            rules[number] = sound_part(rule, case, wanted)
    return case.but(rules=tuple(rules))


def sound_part(rule: Rotation, case: Case, wanted: Mapping[str, list[date]]) -> Rotation:
    (person,), cycle = rule.people(case), []
    possible = list(supply_of(case).open[person.id])
    for day in map(case.calendar.day, wanted.get(person.id, ())):
        if day < case.days:
            possible[day] &= FREE
        if day:
            possible[day - 1] -= set(overnight(case))
    for step, states in zip(rule.cycle, possible, strict=True):
        cycle.append(step if LEAVE in states or states & case.states(step) else ())
    return rule.but(cycle=tuple(cycle))
