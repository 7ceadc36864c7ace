"""A goal that keeps someone able to step in for each shift.

Each shift gets a shadow: a state that is a day off to every rule, but must also keep the limits on rest as if it were
worked. The goal asks for one more than a cover, counting shadows. A period's totals ignore them, as overtime would.

Shadows on every shift would ask far too much, since one person may be the stand-in for many. So they are asked for only
where a roster is thin, and the roster that comes of it is looked at again (row generation).
"""

import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from solver.problem.case import Case, Rule
from solver.problem.clauses import Blocks, Clause, Headcount, Prices, Sequence, Tally
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Roster
from solver.repair.fewest_changes import CHANGES, repair_roster
from solver.repair.settled import Keep
from solver.scoring.clause_rules import as_limit, clause_rule, leading_goal
from solver.whatif.thin import Thin, thin_shifts

STANDBY = leading_goal("someone to step in", 0)
SHARE_OF_TIME = 1 / 3
"""The part of the remaining time that one round may take."""


def with_stand_ins(case: Case, keep: Keep, seconds: float, **options: Any) -> Roster:
    """The kept roster, changed a little to leave the fewest shifts without a stand-in that were found; or unchanged."""
    deadline, since = time.monotonic() + seconds, max(0, case.calendar.day(keep.since or case.start))

    def thin(roster: Roster) -> set[Thin]:
        return {each for each in thin_shifts(case, roster, since) if not each.with_overtime}

    best, known = keep.roster, set[Thin]()
    found = thin(best)
    fewest = len(found)
    while not found <= known and (left := deadline - time.monotonic()) > 0:
        known |= found
        goal = StandbySearch(case, known)
        limit, changes = SHARE_OF_TIME * left, CHANGES.but(priority=goal.last - 1)
        result = repair_roster(
            goal.goal_case(), keep, closest=True, explain=False, changes=changes, time_limit=limit, **options
        )
        if not result.roster:
            break
        roster = goal.plain(result.roster)
        found = thin(roster)
        if len(found) < fewest:
            best, fewest = roster, len(found)
    return best


def is_behind(need: Headcount, thin: Collection[Thin], case: Case) -> bool:
    """Whether a headcount is a minimum of cover for a thin shift, and counts one of its irreplaceable people."""
    if not need.min or need.needed_by or not need.states.isdisjoint((OFF, LEAVE)):
        return False
    same_shift = (each for each in thin if each.day == need.day and each.shift in need.states)
    return any(not {*need.people}.isdisjoint(each.people) for each in same_shift)


class StandbySearch:
    def __init__(self, case: Case, thin: Collection[Thin]) -> None:
        self.clauses = [(rule, list(rule.clauses(case))) for rule in case.plain_rules]
        hard = (clause for rule, own in self.clauses if not rule.goal for clause in own)
        self.needs = [each for each in hard if isinstance(each, Headcount) and is_behind(each, thin, case)]
        needed = {code for need in self.needs for code in need.states}
        self.real = {f"\0{code}": code for code in case.free_states if code in needed}
        """The code of each shift that has a shadow, by the shadow's code."""
        self.idle, self.case = dict.fromkeys(self.real, OFF), case
        self.last = 3 * max((goal.priority for goal in case.goals), default=1)

    def goal_case(self) -> Case:
        """The case with shadows and their goal. That goal, then the changes, come just before the last priority."""
        case, standby = self.case, STANDBY.but(priority=self.last - 2)
        goals = [goal.but(priority=3 * goal.priority) for goal in case.goals]
        shadows = (
            case.shift[case.parts(state)[-1]].but(code=shadow, on_top_of=None) for shadow, state in self.real.items()
        )
        more = (
            replace(need, states=seen_as(need.states, self.real), min=(need.min or 0) + 1, max=None)
            for need in self.needs
        )
        rules = (
            clause_rule(rule.name, self.shadowed(rule, own)).but(goal=rule.goal, penalty=rule.penalty)
            for rule, own in self.clauses
        )
        return case.but(
            shifts=(*case.shifts, *shadows),
            goals=(*goals, standby),
            rules=(*rules, clause_rule(standby.name, more, standby)),
        )

    def shadowed(self, rule: Rule, clauses: list[Clause]) -> Iterator[Clause]:
        for clause in clauses:
            as_idle = with_shadows(clause, self.idle)
            yield as_idle
            is_near = isinstance(clause, Sequence) or (isinstance(clause, Tally) and rule.reach)
            if is_near and not rule.goal and (limit := as_limit(clause)):
                as_worked = with_shadows(limit, self.real)
                if as_worked != as_idle:
                    yield as_worked

    def plain(self, roster: Roster) -> Roster:
        return {key: [self.idle.get(state, state) for state in row] for key, row in roster.items()}


def seen_as(states: frozenset[str], meanings: Mapping[str, str]) -> frozenset[str]:
    return states | {shadow for shadow, state in meanings.items() if state in states}


def with_shadows(clause: Clause, meanings: Mapping[str, str]) -> Clause:
    def widened(values: Mapping[str, float]) -> dict[str, float]:
        return {**values, **{shadow: values[state] for shadow, state in meanings.items()}}

    match clause:
        case Headcount() | Blocks():
            return replace(clause, states=seen_as(clause.states, meanings))
        case Sequence():
            return replace(clause, steps=tuple(seen_as(step, meanings) for step in clause.steps))
        case Tally():
            dated = {day: widened(own) for day, own in clause.dated.items()}
            not_after = seen_as(clause.not_after, meanings)
            return replace(clause, values=widened(clause.values), dated=dated, not_after=not_after)
        case Prices():
            prices = dict(clause.prices)
            for (day, state), price in clause.prices.items():
                prices |= {(day, shadow): price for shadow in meanings if meanings[shadow] == state}
            return replace(clause, prices=prices)
