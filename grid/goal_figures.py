"""Each goal's figure in its own unit. Every page shows these, so that a goal has one value wherever it is read."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.language import hours_and_minutes, spoken
from rosters.snapshots import Snapshot
from solver.problem.case import Case, Rule
from solver.problem.fields import HOURS, OFF, tidy
from solver.problem.traits import Breaks
from solver.rules.contract import Contract
from solver.rules.rotation import Rotation
from solver.scoring.changes import Effect
from solver.scoring.checker import Finding, Score, Standing
from wards.rules.moves import PICKS_GOAL


class Unit(Enum):
    WISHES = auto()
    DAYS = auto()
    TIMES = auto()
    HOURS = auto()
    PEOPLE = auto()

    def count(self, findings: Sequence[Finding]) -> float:
        if self is Unit.HOURS:
            return tidy(sum(each.size for each in findings))
        if self is Unit.DAYS:
            return len({each.dates for each in findings})
        if self is Unit.PEOPLE:
            return len({each.staff for each in findings})
        return len(findings)

    def words(self, amount: float) -> str:
        if self is Unit.HOURS:
            return hours_and_minutes(amount)
        number = int(amount)
        texts = {
            Unit.WISHES: ngettext("%(number)s wish", "%(number)s wishes", number),
            Unit.DAYS: ngettext("%(number)s day", "%(number)s days", number),
            Unit.TIMES: ngettext("%(number)s time", "%(number)s times", number),
            Unit.PEOPLE: ngettext("%(number)s person", "%(number)s people", number),
        }
        return texts[self] % {"number": number}


@dataclass(frozen=True)
class GoalFigure:
    standing: Standing
    unit: Unit
    findings: Sequence[Finding]
    is_against_rotation: bool = False
    """Whether the target is what the rotation itself gives."""
    lost_picks: int | None = None
    """For the goal of the picks, how many findings are picked shifts. The others are days that were left free."""

    def __str__(self) -> str:
        if self.lost_picks is not None:
            counts = {"lost": self.lost_picks, "added": len(self.findings) - self.lost_picks}
            return _("%(lost)s lost, %(added)s added") % counts
        return self.unit.words(self.amount)

    @property
    def name(self) -> str:
        return self.standing.goal.name or self.standing.goal.id

    @property
    def amount(self) -> float:
        return self.unit.count(self.findings)

    @property
    def deviation(self) -> str:
        """How far the goal is from its target. A target is in points: if those are not the unit, it is in percent."""
        standing = self.standing
        if not standing.over and self.is_against_rotation:
            return _("less than the rotation gives") if standing.under else _("as the rotation gives")
        if not standing.over:
            return _("within target") if standing.under else _("on target")
        if not standing.goal.target:
            return _("the target is 0")
        if standing.value != self.amount:
            over = f"{math.ceil(tidy(100 * standing.over / standing.goal.target))}%"
        else:
            over = hours_and_minutes(standing.over) if self.unit is Unit.HOURS else spoken(standing.over)
        text = _("%(over)s more than the rotation gives") if self.is_against_rotation else _("%(over)s over target")
        return text % {"over": over}


@dataclass(frozen=True)
class FigureMove:
    """How a goal differs between two rosters."""

    before: GoalFigure
    after: GoalFigure

    @property
    def name(self) -> str:
        return self.after.name

    @property
    def is_worse(self) -> bool:
        return self.after.standing.value > self.before.standing.value

    @property
    def change(self) -> str:
        """The difference in words. The count can fall while the goal does worse, as one strong wish outweighs two."""
        by = tidy(self.after.amount - self.before.amount)
        points = self.after.standing.value - self.before.standing.value
        if self.before.unit is not self.after.unit:
            return _("counted in another way")
        if not by:
            return _("as many, but more serious") if self.is_worse else _("as many, but less serious")
        amount = ("+" if by > 0 else "−") + self.after.unit.words(abs(by))
        if by * points > 0:
            words = _("%(amount)s, worse") if self.is_worse else _("%(amount)s, better")
        else:
            words = _("%(amount)s, but less serious") if by > 0 else _("%(amount)s, but more serious")
        return words % {"amount": amount}


def unit_of(rules: Sequence[Rule]) -> Unit:
    """The unit of a goal that has these rules."""
    breaks = {rule.traits.breaks for rule in rules}
    if breaks == {Breaks.A_WISH}:
        return Unit.WISHES
    if breaks == {Breaks.COVER}:
        return Unit.DAYS
    if breaks != {Breaks.A_SUM}:
        return Unit.TIMES
    if all(not rule.is_fair and (isinstance(rule, Contract) or getattr(rule, "of", None) == HOURS) for rule in rules):
        return Unit.HOURS
    return Unit.PEOPLE


def figures(case: Case, score: Score) -> dict[str, GoalFigure]:
    """Each goal's figure, by its id."""
    findings, rules = defaultdict(list), defaultdict(list)
    for finding in score.penalties:
        findings[finding.goal].append(finding)
    for rule in case.rules:
        rules[rule.goal].append(rule)
    found = {key: GoalFigure(standing, unit_of(rules[key]), findings[key]) for key, standing in score.goals.items()}
    if PICKS_GOAL in found:
        lost = lost_picks(case, rules[PICKS_GOAL], findings[PICKS_GOAL])
        found[PICKS_GOAL] = replace(found[PICKS_GOAL], lost_picks=lost)
    return found


def lost_picks(case: Case, rules: Sequence[Rule], findings: Sequence[Finding]) -> int:
    lines = {person.id: rule for rule in rules if isinstance(rule, Rotation) for person in rule.people(case)}
    return sum(OFF not in lines[each.staff].step_on(each.dates[0]) for each in findings if each.staff in lines)


def moves(before: Mapping[str, GoalFigure], after: Mapping[str, GoalFigure]) -> list[FigureMove]:
    """The goals that two rosters share, and in which they differ."""
    found = []
    for key, now in after.items():
        then = before.get(key)
        if then and (then.standing.value, then.amount) != (now.standing.value, now.amount):
            found.append(FigureMove(then, now))
    return found


def moves_between(before: Snapshot, after: Snapshot) -> list[FigureMove]:
    return moves(figures(before.case, before.score), figures(after.case, after.score))


def moves_of(case: Case, effect: Effect) -> list[FigureMove]:
    return moves(figures(case, effect.before), figures(case, effect.after))
