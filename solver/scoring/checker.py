"""Scores a roster against a case, without solving and without the model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from core.errors import InputError, quote, unknown
from core.language import phrase
from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE, state_phrase, tidy
from solver.problem.frame import Goal, Lines, Roster
from solver.problem.traits import Breaks
from solver.rules import KINDS
from solver.rules.base import unknown_state

FIXED_CELLS = phrase("Fixed cells")


@dataclass(frozen=True)
class Finding:
    """One instance in which a roster departs from a rule: a breach if the rule is hard, else a penalty."""

    rule: str
    kind: str
    staff: str | None
    dates: tuple[date, ...]
    size: float
    detail: str
    """What is wrong, in English. `core.language.spoken` gives it in a reader's language."""
    goal: str | None = None
    penalty: float = 0
    is_shortfall: bool = field(default=False, compare=False)
    """Whether a shift has too few people. The checker sets this, and a stored finding does not keep it."""

    @property
    def breaks(self) -> Breaks:
        return KINDS[self.kind].traits.breaks if self.kind in KINDS else Breaks.CELLS

    @property
    def message(self) -> str:
        first, last = self.dates[0], self.dates[-1]
        where = filter(None, [self.staff, f"{first}" if first == last else f"{first} to {last}"])
        return f"{self.rule}: {', '.join(where)}: {self.detail}"

    def is_within(self, other: "Finding") -> bool:
        """Whether this is the same breach as the other, and no larger. A total is the same whichever cells make it."""
        is_sum = self.breaks is Breaks.A_SUM
        same_days = not set(self.dates).isdisjoint(other.dates) if is_sum else self.dates == other.dates
        return (self.rule, self.staff) == (other.rule, other.staff) and same_days and self.size <= other.size

    def as_data(self) -> dict[str, Any]:
        data = {"rule": self.rule, "staff": self.staff, "dates": list(map(str, self.dates)), "size": self.size}
        return data | ({"goal": self.goal, "penalty": self.penalty} if self.goal else {}) | {"message": self.message}


@dataclass(frozen=True)
class Standing:
    """How a goal stands against its target."""

    goal: Goal
    value: float

    @property
    def over(self) -> float:
        return tidy(max(0, self.value - self.goal.target))

    @property
    def under(self) -> float:
        return tidy(max(0, self.goal.target - self.value))


@dataclass(frozen=True)
class Score:
    hard: tuple[Finding, ...]
    penalties: tuple[Finding, ...]
    goals: dict[str, Standing]
    objective: tuple[float, ...]
    tie_break: float

    @property
    def rank(self) -> tuple[float, ...]:
        """The objective and then the tie-break. Of two rosters without a hard breach, the lower rank is better."""
        return (*self.objective, self.tie_break)

    def as_data(self) -> dict[str, Any]:
        goals = {key: {"value": s.value, "over": s.over, "under": s.under} for key, s in self.goals.items()}
        return {"objective": list(self.objective), "goals": goals}


def check(case: Case, roster: Roster) -> Score:
    if problems := list(shape_problems(case, roster)):
        raise InputError(*problems)
    return scored(case, [*cell_findings(case, roster), *rule_findings(case, roster)])


def beyond(findings: Iterable[Finding], known: Iterable[Finding]) -> list[Finding]:
    """The findings that are not among the known ones, or have grown."""
    alike = defaultdict(list)
    for finding in known:
        alike[finding.rule, finding.staff].append(finding)
    return [each for each in findings if not any(map(each.is_within, alike[each.rule, each.staff]))]


def scored(case: Case, findings: Sequence[Finding]) -> Score:
    values: dict[str, float] = dict.fromkeys(case.goal, 0)
    for finding in findings:
        if finding.goal:
            values[finding.goal] += finding.penalty
    goals = {goal.id: Standing(goal, tidy(values[goal.id])) for goal in case.goals}
    return Score(
        hard=tuple(finding for finding in findings if not finding.goal),
        penalties=tuple(finding for finding in findings if finding.penalty),
        goals=goals,
        objective=tuple(tidy(sum(goal.weight * goals[goal.id].over for goal in level)) for level in case.priorities),
        tie_break=tidy(sum(goal.weight * goals[goal.id].value for goal in case.goals)),
    )


def shape_problems(case: Case, roster: Roster) -> Iterator[str]:
    yield from (unknown("person", key, case.person) for key in roster if key not in case.person)
    for person in case.staff:
        row = roster.get(person.id, ())
        if len(row) != case.days:
            yield f"{quote(person.id)} has {len(row)} days; the period has {case.days}"
        for state in sorted(set(row).difference(case.all_states)):
            yield f"{quote(person.id)}: {unknown_state(case, state, case.all_states)}"


def cell_findings(case: Case, roster: Roster) -> Iterator[Finding]:
    dates = case.calendar.dates(case.calendar.days)
    for person in case.staff:
        for when, state in zip(dates, roster[person.id], strict=True):
            fixed = person.fixed.get(when)
            if fixed and state != fixed:
                both = {"state": state_phrase(state), "fixed": state_phrase(fixed)}
                detail = phrase("%(state)s where %(fixed)s is fixed", **both)
                yield Finding(FIXED_CELLS, "fixed", person.id, (when,), 1, detail)
            elif not fixed and state == LEAVE:
                yield Finding(FIXED_CELLS, "fixed", person.id, (when,), 1, phrase("leave that the case does not grant"))


def rule_findings(case: Case, roster: Roster) -> Iterator[Finding]:
    lines = case.lines(roster)
    for rule in case.plain_rules:
        yield from findings_of(rule, case, lines)


def findings_of(rule: Rule, case: Case, lines: Lines) -> Iterator[Finding]:
    for breach in rule.breaches(case, lines):
        dates = tuple(case.calendar.dates(breach.days))
        penalty = breach.size * rule.penalty if rule.goal else 0
        where = rule.name, rule.kind, breach.person, dates
        yield Finding(*where, breach.size, breach.detail, rule.goal, penalty, breach.is_shortfall)
