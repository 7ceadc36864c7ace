"""The moves in a roster: the cells that differ from a rotation that may give way, or from someone's picks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solver.problem.case import Case
from solver.problem.fields import LEAVE, Names
from solver.problem.frame import Roster
from solver.rules.rotation import Rotation


@dataclass(frozen=True)
class AskedCell:
    """What a rotation or a line of picks asks of one cell, and what the roster has there."""

    staff: str
    day: int
    asked: Names
    """The rule's own names for the states that it allows."""
    allowed: frozenset[str]
    state: str
    goal: str
    is_away: bool
    """Whether leave, a fixed shift, an extra duty or another ward has the day. That is no move."""

    @property
    def is_moved(self) -> bool:
        return self.state not in self.allowed and not self.is_away


def steps_in(case: Case, roster: Roster) -> Iterator[AskedCell]:
    """Each cell that a rotation with a goal asks something of. To leave a hard rotation is a breach, and no move."""
    for rule in case.plain_rules:
        if isinstance(rule, Rotation) and rule.goal:
            steps = [(day, asked, case.states(asked)) for day, asked in rule.steps(case).items()]
            for person, held in rule.allowed_by_person(case):
                for day, asked, allowed in steps:
                    state = roster[person.id][day]
                    yield AskedCell(person.id, day, asked, allowed, state, rule.goal, state == LEAVE or day not in held)


def moves_in(case: Case, roster: Roster) -> dict[tuple[str, int], AskedCell]:
    """The moves, by staff id and day."""
    return {(step.staff, step.day): step for step in steps_in(case, roster) if step.is_moved}


def moved_days(case: Case, roster: Roster) -> dict[str, list[int]]:
    """The days of each person's moves, and the days away that would be moves if the absence were called off.

    Everyone who has a rotation or picks is listed, though they have none.
    """
    found = defaultdict[str, set[int]](set)
    for step in steps_in(case, roster):
        found[step.staff].update([step.day] if step.state not in step.allowed else [])
    return {staff: sorted(days) for staff, days in found.items()}
