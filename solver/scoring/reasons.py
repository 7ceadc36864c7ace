"""Why each move was made. The cell is put back, and the checker says what would then be wrong. Nothing is solved."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache

from solver.problem.case import Case, Rule
from solver.problem.fields import tidy
from solver.problem.frame import Lines, Roster
from solver.problem.traits import Breaks
from solver.rules.cover import Cover
from solver.scoring.checker import Finding, Score, beyond, findings_of
from solver.scoring.moves import AskedCell, steps_in

MOST_TIED = 12
"""The most moves that are tried back together."""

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
    """The cell could go back."""
    UNKNOWN = auto()
    """Other moves hold it in place, and no cause was found for those."""


@dataclass(frozen=True)
class Check:
    """One rule, held to the person or the day in question, with what it finds in the roster as it is."""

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


@dataclass(frozen=True)
class Obstacle:
    """What the checker would find if a move were put back."""

    check: Check
    finding: Finding
    causes: tuple[AskedCell, ...] = ()
    """The other moves that it comes of. It has none if it would be there without them."""

    @property
    def rule(self) -> Rule:
        return self.check.rule


@dataclass(frozen=True)
class Reason:
    move: AskedCell
    ground: Ground
    obstacle: Obstacle | None = None
    follows: AskedCell | None = None
    """For a knock-on move, the move that it follows from."""
    root: "Reason | None" = None
    """For a knock-on move, the reason of the move that began the chain."""
    tied: int = 0
    """How many other moves were put back with it, because each holds another in place."""

    @property
    def has_root(self) -> bool:
        return self.ground not in (Ground.NOTHING, Ground.UNKNOWN) and not self.tied


class MoveReasons:
    """The reasons for a roster's moves, each worked out when it is asked for.

    `made` has the cells that people changed, which a case cannot know: `SWAPPED`, `VOLUNTEERED` or `BY_HAND`.
    """

    def __init__(self, case: Case, roster: Roster, score: Score, made: Mapping[Spot, Ground] | None = None) -> None:
        self.case, self.score, self.made, self.lines = case, score, made or {}, case.lines(roster)
        self.steps_on = defaultdict[int, list[AskedCell]](list)
        self.moves_of, self.moves_on = defaultdict[str, list[AskedCell]](list), defaultdict[int, list[AskedCell]](list)
        for step in steps_in(case, roster):
            self.steps_on[step.day].append(step)
            if step.is_moved:
                self.moves_of[step.staff].append(step)
                self.moves_on[step.day].append(step)
        self.own_rules = defaultdict[str, list[Rule]](list)
        for rule in case.plain_rules:
            for person in rule.people(case) if rule.is_personal else ():
                self.own_rules[person.id].append(rule)
        shared = [rule for rule in case.plain_rules if not rule.is_personal]
        self.covers = [(rule, set(rule.days_in_force(case))) for rule in shared if isinstance(rule, Cover)]
        self.others = [rule for rule in shared if not isinstance(rule, Cover)]
        self.known: dict[AskedCell, Reason] = {}
        self.obstacles, self.states_back = cache(self._obstacles), cache(self._states_back)
        self.own_checks, self.day_checks = cache(self._own_checks), cache(self._day_checks)
        self.ward_checks = cache(self._ward_checks)

    def of(self, move: AskedCell) -> Reason:
        if move not in self.known:
            self.explain(self.with_causes(move))
        return self.known[move]

    def with_causes(self, move: AskedCell) -> list[AskedCell]:
        """A move, those that hold it in place, and so on up to the ones whose reasons are their own or are known."""
        found, seen = [move], {move}
        for held in found:
            if held in self.known or self.own_reason(held):
                continue
            for obstacle in self.obstacles(held):
                is_own = obstacle.rule.is_personal  # a run or a rest can come of several moves, and of none alone
                near = self.around(held, obstacle.rule, obstacle.finding) if is_own else obstacle.causes
                found += [other for other in near if other not in seen]
                seen.update(near)
        return found

    def explain(self, moves: Sequence[AskedCell]) -> None:
        """Finds the reasons of moves that hold each other in place, outward from those that have their own."""
        self.known |= {move: own for move in moves if (own := self.own_reason(move))}
        self.spread(moves)
        for move in self.unexplained(moves):
            if self.made.get((move.staff, move.day)) is Ground.BY_HAND:
                self.known[move] = Reason(move, Ground.BY_HAND)
        self.spread(moves)
        self.known |= {move: self.without_root(move) for move in self.unexplained(moves)}

    def unexplained(self, moves: Iterable[AskedCell]) -> list[AskedCell]:
        return [move for move in moves if move not in self.known]

    def spread(self, moves: Sequence[AskedCell]) -> None:
        while found := {move: why for move in self.unexplained(moves) if (why := self.knock_on(move))}:
            self.known |= found

    def knock_on(self, move: AskedCell) -> Reason | None:
        """The reason of a move that could not go back even with all those around it that have no reason."""
        for obstacle in self.obstacles(move):
            staying = list(filter(self.has_root, obstacle.causes))
            back = (other for other in self.around(move, obstacle.rule, obstacle.finding) if not self.has_root(other))
            if staying and obstacle.check.size_near(obstacle.finding, self.put_back([move, *back])):
                cause = self.known[staying[0]]
                return Reason(move, Ground.OBSTACLE, obstacle, follows=cause.move, root=cause.root or cause)
        return None

    def has_root(self, move: AskedCell) -> bool:
        return move in self.known and self.known[move].has_root

    def without_root(self, move: AskedCell) -> Reason:
        """What can be said of a move that leads to no cause: whether it could go back with those that hold it."""
        tied = [move]
        for held in tied:
            causes = dict.fromkeys(cause for obstacle in self.obstacles(held) for cause in obstacle.causes)
            tied += [cause for cause in causes if cause not in tied and not self.has_root(cause)]
            if len(tied) > MOST_TIED:
                return Reason(move, Ground.UNKNOWN)
        if not (found := self.in_the_way(tied)):
            return Reason(move, Ground.NOTHING, tied=len(tied) - 1)
        for check, finding in found:
            if finding.staff in (None, move.staff) and self.case.calendar.date(move.day) in finding.dates:
                return Reason(move, Ground.OBSTACLE, Obstacle(check, finding), tied=len(tied) - 1)
        return Reason(move, Ground.UNKNOWN)

    def own_reason(self, move: AskedCell) -> Reason | None:
        """The reason that a move has whatever becomes of the others, if any."""
        if ground := self.settled(move):
            return Reason(move, ground)
        firm = (obstacle for obstacle in self.obstacles(move) if not obstacle.causes)
        return next((Reason(move, Ground.OBSTACLE, obstacle) for obstacle in firm), None)

    def settled(self, move: AskedCell) -> Ground | None:
        """Why a cell was not the solver's to choose, if it was not."""
        if (made := self.made.get((move.staff, move.day))) in (Ground.SWAPPED, Ground.VOLUNTEERED):
            return made
        return Ground.PINNED if self.case.calendar.date(move.day) in self.case.person[move.staff].fixed else None

    def away_from(self, cover: Cover, day: int) -> list[str]:
        """Those whom a cover would count on a day by their rotation or picks, and who are away."""
        states, counted = self.case.states_here(cover.of), {person.id for person in cover.people(self.case)}
        away = (step for step in self.steps_on[day] if step.is_away and step.staff in counted)
        missed = (step.staff for step in away if step.state not in states and states & set(self.states_back(step)))
        return list(dict.fromkeys(missed))

    def _obstacles(self, move: AskedCell) -> list[Obstacle]:
        """What stands in the way of putting one move back. What spans fewer days is easier to see, and comes first."""
        found = sorted(self.in_the_way([move]), key=lambda each: len(each[1].dates))
        return [Obstacle(check, finding, self.causes(move, check, finding)) for check, finding in found]

    def in_the_way(self, moves: Collection[AskedCell]) -> list[tuple[Check, Finding]]:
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

    def around(self, move: AskedCell, rule: Rule, finding: Finding) -> list[AskedCell]:
        """The other moves that can bear on a finding, nearest first."""
        if finding.staff and (rule.is_personal or finding.breaks is Breaks.A_SUM):
            near = self.moves_of[finding.staff]
        else:
            near = [other for when in finding.dates for other in self.moves_on[self.case.calendar.day(when)]]
        return sorted((other for other in near if other != move), key=lambda other: abs(other.day - move.day))

    def causes(self, move: AskedCell, check: Check, finding: Finding) -> tuple[AskedCell, ...]:
        """The other moves without which a finding would not arise."""
        others = self.around(move, check.rule, finding)
        if not others or check.size_near(finding, self.put_back([move, *others])):
            return ()
        whole = check.size_near(finding, self.put_back([move]))
        helping = (other for other in others if check.size_near(finding, self.put_back([move, other])) < whole)
        return tuple(helping) or tuple(others)

    def put_back(self, moves: Iterable[AskedCell]) -> Lines:
        rows: dict[str, list[str]] = {}
        for move in moves:
            rows.setdefault(move.staff, list(self.lines[move.staff]))[move.day] = self.states_back(move)[0]
        return {**self.lines, **rows}

    def _states_back(self, step: AskedCell) -> list[str]:
        """The states that a cell is best put back to. A step such as "any shift" allows several.

        They keep the cell's on-call duty if they can, and then break the fewest hard rules.
        """
        case, added = self.case, self.case.parts(step.state)[1:]
        allowed = [state for state in case.free_states if state in step.allowed] or sorted(step.allowed)
        alike = [state for state in allowed if case.parts(state)[1:] == added] or allowed
        if len(alike) == 1:
            return alike
        breaches, row = {}, list(self.lines[step.staff])
        for state in alike:
            row[step.day] = state
            breaches[state] = sum(
                len(check.worse({**self.lines, step.staff: row})) for check in self.checks([step], None)
            )
        return [state for state in alike if breaches[state] == min(breaches.values())]

    def checks(self, moves: Collection[AskedCell], goal: str | None) -> list[Check]:
        """The checks of one goal, or of the hard rules, on which these cells can bear."""
        found = []
        for staff in dict.fromkeys(move.staff for move in moves):
            found += self.own_checks(staff, goal)
        for day in dict.fromkeys(move.day for move in moves):
            found += self.day_checks(day, goal)
        return found + self.ward_checks(goal)

    def _own_checks(self, staff: str, goal: str | None) -> list[Check]:
        rules = (rule.but(who=(staff,), except_who=()) for rule in self.own_rules[staff] if rule.goal == goal)
        return [Check.of(rule, self.case, self.lines) for rule in rules]

    def _day_checks(self, day: int, goal: str | None) -> list[Check]:
        only = {"on": (str(self.case.calendar.date(day)),), "except_on": (), "during": None}
        covers = (rule.but(**only) for rule, days in self.covers if rule.goal == goal and day in days)
        return [Check.of(rule, self.case, self.lines) for rule in covers]

    def _ward_checks(self, goal: str | None) -> list[Check]:
        return [Check.of(rule, self.case, self.lines) for rule in self.others if rule.goal == goal]


def penalty(findings: Iterable[Finding]) -> float:
    return sum(finding.penalty for finding in findings)
