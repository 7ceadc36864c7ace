"""A period's case made into one that repeats for ever: its standing rules, with no dates, leave or wishes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby
from statistics import mode
from typing import Any

from solver.problem.calendar import DAY_LABELS, THROUGH, WEEKDAYS, WEEKEND
from solver.problem.case import Case, Rule
from solver.problem.clauses import Blocks
from solver.problem.fields import OFF, tidy
from solver.problem.frame import Person, Roster
from solver.problem.traits import Concerns
from solver.rules.average import Average
from solver.rules.base import Bound, DayCount
from solver.rules.contract import Contract
from solver.rules.cover import Cover
from solver.rules.rotation import Rotation
from solver.rules.spare import Spare
from solver.rules.staffing import Staffing
from solver.rules.total import Total
from solver.rules.weekends import Weekends
from solver.scoring.clause_rules import clause_rule
from solver.whatif.rotations.aims import (
    GOALS,
    HOURS_LIMIT,
    OPEN_PLACES,
    OTHER_GOALS,
    PREFERRED_COVER,
    aims,
    usual_hours,
)
from solver.whatif.rotations.layout import CycleLayout, has_fixed_days

MONTHS = (28, 29, 30, 31)


class Ring:
    """The cyclic case of a layout. It has everyone's own row, and lasts until the cycle meets the week again."""

    def __init__(self, period: Case, layout: CycleLayout, weekly_hours: Mapping[str, float]) -> None:
        self.period, self.layout = period, layout
        self.start = period.start - timedelta(period.calendar.into_week)
        self.due = {key: tidy(hours * layout.span / 7) for key, hours in usual_hours(layout, weekly_hours).items()}
        self.frame = self.empty_case()
        standing = tuple(filter(None, (undated(rule) for rule in period.rules if self.bears_on_a_cycle(rule))))
        self.ward = self.frame.but(rules=standing)
        """The frame with the ward's own rules, as they are said of a period."""
        rules = [*self.ward_rules(), *aims(self.frame, layout, self.due)]
        goals = tuple(goal for goal in GOALS if any(rule.goal == goal.id for rule in rules))
        self.case = self.frame.but(goals=goals, rules=tuple(rules))

    def empty_case(self) -> Case:
        period, staff = self.period, []
        for person in period.staff:
            plain = Person.model_construct(id=person.id, name=person.name, groups=person.groups, weekend=person.weekend)
            if person.id in self.layout.places:
                staff.append(plain)
            elif has_fixed_days(person, period):
                fixed = self.weekly_pattern(person)
                staff.append(plain.but(fixed=fixed, duties=fixed))
        # On-call falls to one person at a time, and a cell of a rotation leaves room for it.
        shifts = (each.but(earlier=(), manual=each.manual or each.code in period.added) for each in period.shifts)
        dates = {"start": self.start, "days": self.layout.span, "cyclic": True, "time_zone": None, "holidays": ()}
        return period.but(**dates, shifts=tuple(shifts), staff=tuple(staff), goals=(), rules=())

    def weekly_pattern(self, person: Person) -> dict[date, str]:
        """What the person most often has on each weekday, laid over the cyclic period."""
        seen = defaultdict(list)
        for when, state in {**person.duties, **person.fixed}.items():
            seen[when.weekday()].append(state)
        dates = (self.start + timedelta(day) for day in range(self.layout.span))
        return {when: mode(seen[when.weekday()] or [OFF]) for when in dates}

    @cached_property
    def fixed_rows(self) -> Roster:
        return {person.id: list(person.fixed.values()) for person in self.frame.staff if person.fixed}

    def roster(self, cycle: Roster) -> Roster:
        return {**self.layout.rolled_out(cycle, self.frame.calendar.days), **self.fixed_rows}

    def teams_too_small(self) -> dict[str, list[str]]:
        """By the name of a hard cover, the teams that cannot meet it on some day without another team."""
        found: dict[str, list[str]] = {}
        for rule in (each for each in self.case.rules if isinstance(each, Cover) and not each.goal):
            for need in rule.clauses(self.case):
                fixed = sum(row[need.day] in need.states for key, row in self.fixed_rows.items() if key in need.people)
                for team, members in self.layout.teams.items():
                    is_short = fixed + len(set(members).intersection(need.people)) < (need.min or 0)
                    if is_short and team not in found.setdefault(rule.name, []):
                        found[rule.name].append(team)
        return found

    @property
    def left_out(self) -> list[str]:
        """The names of the hard rules that the cycle does not speak for. Each period's roster still keeps them."""
        hard = (rule.name for rule in self.ward.plain_rules if not rule.goal)
        kept = {rule.name for rule in self.case.rules}
        return [name for name in dict.fromkeys(hard) if name not in kept]

    def ward_rules(self) -> Iterator[Rule]:
        for rule in self.ward.rules:
            for part in rule.parts(self.ward):
                if self.is_beyond_a_cycle(part, rule):
                    continue
                if part.is_personal:
                    part = part.but(except_who=(*part.except_who, *self.fixed_rows))
                if part.goal:
                    goal = PREFERRED_COVER if rule.traits.concerns is Concerns.A_SHIFT else OTHER_GOALS
                    part = part.but(goal=goal.id, penalty=part.penalty * self.period.goal[part.goal].weight)
                yield from self.restated(part)

    def bears_on_a_cycle(self, rule: Rule) -> bool:
        """Wishes, fair shares and dead ends belong to one period, and a rotation in force is the one to be replaced."""
        if isinstance(rule, Spare):  # a team cannot be spread
            return all(len(members) == 1 for members in self.layout.teams.values())
        is_of_one_period = rule.gives_way or (rule.needs_goal and not isinstance(rule, Staffing))
        return not (is_of_one_period or isinstance(rule, Rotation))

    def is_beyond_a_cycle(self, part: Rule, rule: Rule) -> bool:
        """Whether a part of a rule is about on-call, keeps a cycle of its own, or singles someone out of a line."""
        if isinstance(part, Rotation):
            return True
        if isinstance(part, Cover) and self.frame.states(part.of) <= self.frame.combined.keys():
            return True
        if rule.traits.concerns is Concerns.A_SHIFT or not rule.who or not set(rule.who) <= self.period.person.keys():
            return False
        lines = (set(people) for people in self.layout.lines.values())
        return any(people & set(rule.who) and people - set(rule.who) for people in lines)

    def restated(self, rule: Rule) -> Iterator[Rule]:
        """A rule as the cycle has to keep it. One that judges a period holds wherever a period falls on the cycle."""
        match rule:
            case Cover() if self.layout.may_fall_short and rule.min and not rule.goal:
                yield rule.but(max=None, goal=OPEN_PLACES.id, penalty=1)
                yield rule.but(min=None)
            case Contract() if not rule.goal:
                within = tidy(rule.within * self.frame.days / self.period.days)
                yield rule.but(due=self.due, within=within, goal=HOURS_LIMIT.id, capped=False)
            case Average():
                yield rule.but(weeks=self.frame.days // 7, past_hours={}, past_days={})
            case Total() if rule.spans_period:
                yield from self.totals(rule)
            case Weekends():
                yield clause_rule(rule.name, self.weekends(rule)).but(goal=rule.goal, penalty=rule.penalty)
            case _ if not rule.spans_period:
                yield rule

    @cached_property
    def periods(self) -> list[tuple[int, ...]]:
        """The days of each period that can fall on the cycle. A calendar month can begin anywhere."""
        period, calendar = self.period, self.frame.calendar
        if period.start.day == period.calendar.date(period.days).day == 1 and period.days in MONTHS:
            return [calendar.window(first, size) for size in MONTHS for first in calendar.days]
        firsts = {(calendar.day(period.start) + turn * period.days) % calendar.length for turn in calendar.days}
        return [calendar.window(first, period.days) for first in sorted(firsts)]

    def bound_in(self, days: tuple[int, ...], bound: Bound | None, person: Person | None = None) -> float | None:
        if isinstance(bound, DayCount):
            return sum(map(self.frame.calendar_of(person).matching(bound.on).__contains__, days))
        return bound

    def totals(self, rule: Total) -> Iterator[Total]:
        last_days = defaultdict(list)
        for days in self.periods:
            terms = len(days), self.bound_in(days, rule.min), self.bound_in(days, rule.max)
            last_days[terms].append(str(self.frame.calendar.date(days[-1])))
        for (size, least, most), dates in last_days.items():
            yield rule.but(per=size, min=least, max=most, during=tuple(dates))

    def weekends(self, rule: Weekends) -> Iterator[Blocks]:
        for person in rule.people(self.frame):
            weekend = self.frame.calendar_of(person).matching([WEEKEND])
            for days in self.periods:
                blocks = tuple(tuple(run) for is_weekend, run in groupby(days, weekend.__contains__) if is_weekend)
                yield Blocks(person.id, blocks, self.frame.work, self.bound_in(days, rule.max, person) or 0)


def undated(rule: Rule) -> Rule | None:
    """A rule without its dates, or None if it holds only on dates. One that has begun and has no end holds always."""
    changed: dict[str, Any] = {}
    for field in ("on", "during", "except_on"):
        if labels := getattr(rule, field, None):
            weekly = tuple(label for label in labels if label in DAY_LABELS)
            changed[field] = WEEKDAYS if any(label.endswith(THROUGH) for label in labels) else weekly
    return None if () in (changed.get("on"), changed.get("during")) else rule.but(**changed)
