"""Why each move was made. The cell is put back, and the checker says what would then be wrong. Nothing is solved."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache

from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE, tidy
from solver.problem.frame import Lines, Roster
from solver.problem.traits import Breaks
from solver.rules.cover import Cover
from solver.scoring.changes import case_of_one
from solver.scoring.checker import Finding, Score, beyond, findings_of
from solver.scoring.moves import Step, steps_in

Spot = tuple[str, int]
"""A staff id and a day."""


class Ground(Enum):
    """What a move rests on."""

    OBSTACLE = auto()
    """A hard rule, or a goal that counts for more than the move."""
    PINNED = auto()
    SWAPPED = auto()
    VOLUNTEERED = auto()
    BY_HAND = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class Obstacle:
    """What the checker would find if a move were put back."""

    rule: Rule
    finding: Finding
    causes: tuple[Step, ...] = ()
    """The other moves that it comes of. It has none if it would be there without them."""


@dataclass(frozen=True)
class Reason:
    move: Step
    ground: Ground
    obstacle: Obstacle | None = None
    follows: Step | None = None
    """For a knock-on move, the move that it follows from."""
    root: "Reason | None" = None
    """For a knock-on move, the reason of the move that began the chain."""
    tied: int = 0
    """How many other moves were put back with it, because each holds another in place."""


@dataclass(frozen=True)
class Check:
    """One rule, in as small a case as gives the same findings for the cells in question."""

    rule: Rule
    case: Case
    now: Sequence[Finding]

    @classmethod
    def of(cls, rule: Rule, case: Case, lines: Lines) -> "Check":
        return cls(rule, case, list(findings_of(rule, case, lines)))

    def findings(self, lines: Lines) -> list[Finding]:
        return list(findings_of(self.rule, self.case, lines))

    def worse(self, lines: Lines) -> list[Finding]:
        return beyond(self.findings(lines), self.now)

    def size_near(self, finding: Finding, lines: Lines) -> float:
        """How much of a finding is left in these lines, beyond what the roster has already."""
        dates = set(finding.dates)
        alike = (each for each in self.worse(lines) if each.staff == finding.staff)
        return sum(each.size for each in alike if each.is_shortfall == finding.is_shortfall and dates & set(each.dates))


class Reasons:
    """The reasons for a roster's moves, each worked out when it is asked for.

    `made` has the cells that people changed, which a case cannot know: `SWAPPED`, `VOLUNTEERED` or `BY_HAND`.
    """

    def __init__(self, case: Case, roster: Roster, score: Score, made: Mapping[Spot, Ground] | None = None) -> None:
        self.case, self.score, self.made, self.lines = case, score, made or {}, case.lines(roster)
        self.steps = {(step.staff, step.day): step for step in steps_in(case, roster)}
        self.moves_of, self.moves_on = defaultdict[str, list[Step]](list), defaultdict[int, list[Step]](list)
        for step in self.steps.values():
            if step.is_moved:
                self.moves_of[step.staff].append(step)
                self.moves_on[step.day].append(step)
        shared = [rule for rule in case.plain_rules if not rule.is_personal]
        self.covers = [(rule, set(rule.days_in_force(case))) for rule in shared if isinstance(rule, Cover)]
        self.others = [rule for rule in shared if not isinstance(rule, Cover)]
        self.obstacles = cache(self._obstacles)
        self.alone = cache(lambda staff: case_of_one(case, staff))
        self.own_checks, self.day_checks = cache(self._own_checks), cache(self._day_checks)
        self.ward_checks = cache(self._ward_checks)

    def of(self, move: Step) -> Reason:
        """A move's reason. If only other moves hold it in place, they are followed to the nearest with its own."""
        if own := self.own_reason(move):
            return own
        reached: dict[Step, Reason] = {}
        for other, lead in self.chain(move):
            if root := self.own_reason(other):
                return replace(lead, root=root)
            reached[other] = lead
        if self.is_by_hand(move):
            return Reason(move, Ground.BY_HAND)
        if edited := next(filter(self.is_by_hand, reached), None):
            return replace(reached[edited], root=Reason(edited, Ground.BY_HAND))
        if reached and (found := self.in_the_way([move, *reached])):
            check, finding = found[0]
            return Reason(move, Ground.OBSTACLE, Obstacle(check.rule, finding), tied=len(reached))
        return Reason(move, Ground.NOTHING, tied=len(reached))

    def is_by_hand(self, move: Step) -> bool:
        return self.made.get((move.staff, move.day)) is Ground.BY_HAND

    def own_reason(self, move: Step) -> Reason | None:
        """The reason that a move has whatever becomes of the others, if any."""
        if ground := self.settled(move):
            return Reason(move, ground)
        firm = (obstacle for obstacle in self.obstacles(move) if not obstacle.causes)
        return next((Reason(move, Ground.OBSTACLE, obstacle) for obstacle in firm), None)

    def settled(self, move: Step) -> Ground | None:
        """Why a cell was not the solver's to choose, if it was not."""
        if (made := self.made.get((move.staff, move.day))) in (Ground.SWAPPED, Ground.VOLUNTEERED):
            return made
        return Ground.PINNED if self.case.calendar.date(move.day) in self.case.person[move.staff].fixed else None

    def chain(self, move: Step) -> Iterator[tuple[Step, Reason]]:
        """The moves that hold this one in place, nearest first, each with the first link of the way to it."""
        queue: list[tuple[Step, Reason | None]] = [(move, None)]
        seen = {move}
        for held, lead in queue:
            for obstacle in self.obstacles(held):
                for cause in obstacle.causes:
                    if cause not in seen:
                        first = lead or Reason(move, Ground.OBSTACLE, obstacle, follows=cause)
                        seen.add(cause)
                        queue.append((cause, first))
                        yield cause, first

    def away_from(self, cover: Cover, day: int) -> list[str]:
        """Those whom a cover would count on a day by their rotation or picks, and who are away."""
        states = self.case.states_here(cover.of)
        steps = (self.steps.get((person.id, day)) for person in cover.people(self.case))
        away = (step for step in steps if step and step.is_away and step.state not in states)
        return [step.staff for step in away if self.state_back(step) in states]

    def _obstacles(self, move: Step) -> list[Obstacle]:
        found = self.in_the_way([move])
        return [Obstacle(check.rule, finding, self.causes(move, check, finding)) for check, finding in found]

    def in_the_way(self, moves: Collection[Step]) -> list[tuple[Check, Finding]]:
        """The hard breaches that putting these moves back would bring; or else what it would add to a goal.

        The goals are taken by priority, and the first priority that would change decides, as it does for the solver.
        """
        lines = self.put_back(moves)
        if hard := [(check, finding) for check in self.checks(moves, None) for finding in check.worse(lines)]:
            return hard
        for level in self.case.priorities:
            rise, found = 0.0, []
            for goal in level:
                checks, standing = self.checks(moves, goal.id), self.score.goals[goal.id]
                more = tidy(sum(penalty(check.findings(lines)) - penalty(check.now) for check in checks))
                over = replace(standing, value=standing.value + more).over - standing.over
                rise += goal.weight * over
                if over > 0:
                    found += [(check, finding) for check in checks for finding in check.worse(lines)]
            if tidy(rise):
                return found if rise > 0 else []
        return []

    def causes(self, move: Step, check: Check, finding: Finding) -> tuple[Step, ...]:
        """The other moves without which a finding would not arise."""
        if finding.staff and (check.rule.is_personal or finding.breaks is Breaks.A_SUM):
            near = self.moves_of[finding.staff]
        else:
            near = [other for when in finding.dates for other in self.moves_on[self.case.calendar.day(when)]]
        others = sorted((other for other in near if other != move), key=lambda other: abs(other.day - move.day))
        if not others or check.size_near(finding, self.put_back([move, *others])):
            return ()
        whole = check.size_near(finding, self.put_back([move]))
        helping = (other for other in others if check.size_near(finding, self.put_back([move, other])) < whole)
        return tuple(helping) or tuple(others)

    def put_back(self, moves: Iterable[Step]) -> Lines:
        rows: dict[str, list[str]] = {}
        for move in moves:
            rows.setdefault(move.staff, list(self.lines[move.staff]))[move.day] = self.state_back(move)
        return {**self.lines, **rows}

    def state_back(self, step: Step) -> str:
        """The state that a cell is put back to. It keeps the cell's on-call duty, if the step allows that."""
        added = self.case.parts(step.state)[1:]
        allowed = (state for state in self.case.all_states if state in step.allowed)
        return min(allowed, key=lambda state: (state == LEAVE, self.case.parts(state)[1:] != added))

    def checks(self, moves: Collection[Step], goal: str | None) -> list[Check]:
        """The checks of one goal, or of the hard rules, on which these cells can bear."""
        found = []
        for staff in dict.fromkeys(move.staff for move in moves):
            found += self.own_checks(staff, goal)
        for day in dict.fromkeys(move.day for move in moves):
            found += self.day_checks(day, goal)
        return found + self.ward_checks(goal)

    def _own_checks(self, staff: str, goal: str | None) -> list[Check]:
        alone = self.alone(staff)
        return [Check.of(rule, alone, self.lines) for rule in alone.plain_rules if rule.goal == goal]

    def _day_checks(self, day: int, goal: str | None) -> list[Check]:
        only = {"on": (str(self.case.calendar.date(day)),), "except_on": (), "during": None}
        covers = (rule.but(**only) for rule, days in self.covers if rule.goal == goal and day in days)
        return [Check.of(rule, self.case, self.lines) for rule in covers]

    def _ward_checks(self, goal: str | None) -> list[Check]:
        return [Check.of(rule, self.case, self.lines) for rule in self.others if rule.goal == goal]


def penalty(findings: Iterable[Finding]) -> float:
    return sum(finding.penalty for finding in findings)
