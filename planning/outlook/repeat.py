"""A rotation laid out as a case of its own, with the ward's standing rules and no one on leave."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property
from math import lcm
from typing import Any

from core import limits
from core.dates import dates_between, week_of
from planning.inputs.balances import takes_dues
from planning.inputs.building.fitting import fit_rule
from planning.inputs.building.totals import Presence
from solver.io.validation import parse_case
from solver.problem.case import Case, Rule
from solver.problem.clauses import Sequence
from solver.problem.fields import LEAVE, OFF, exact
from solver.problem.frame import Person, Roster
from solver.problem.traits import Breaks, Concerns
from solver.rules import KINDS, parse_rule
from solver.rules.naming import RuleData
from wards.models import Limit, Nurse, Ward
from wards.models.shifts import families_of
from wards.people.limits import UNCOUNTED, fixed_shifts_of, groups_on, rule_of
from wards.rotations.lines import RotationLine, Step, WardRotation
from wards.rotations.storing import KIND
from wards.turns.weekends import own_weekend

WEEK = 7
LONGEST = limits.DAYS // WEEK * WEEK
HISTORY = 4 * WEEK


class WardOnADay:
    """The ward as it is on one day: its shifts, its staff, and the rules and limits that have no end."""

    def __init__(self, ward: Ward, when: date) -> None:
        self.ward, self.when = ward.on(when), when
        self.shifts = [shift.on(when) for shift in ward.shifts.all()]
        self.nurses = [nurse.on(when) for nurse in ward.nurses.own() if nurse.is_employed(when)]
        self.limits: dict[int, list[Limit]] = {nurse.pk: [] for nurse in self.nurses}
        lasting = Limit.objects.filter(nurse__in=self.limits, last_day=None).touching(when, when)
        for limit in lasting.select_related("nurse__person", "mentor__person"):
            limit.first_day = None
            self.limits[limit.nurse_id].append(limit)
        others = ward.rules.filter(is_on=True).exclude(kind=KIND).select_related("goal")
        self.rules = [rule.as_data() for rule in others]
        self.goals = [goal.as_data() for goal in ward.goals.all()]

    def groups(self, nurse: Nurse) -> list[str]:
        return groups_on(self.when, nurse.groups, self.limits[nurse.pk])

    def has_fixed_days(self, nurse: Nurse) -> bool:
        """Whether a weekly pattern fixes all of someone's days, as it does the head's."""
        return any(limit.kind == Limit.Kind.PATTERN for limit in self.limits[nurse.pk])

    def on_line(self, line: RotationLine) -> list[Nurse]:
        """The people whom a line moves. Fixed days come before any line."""
        named = (nurse for nurse in self.nurses if line.who == nurse.code or line.who in self.groups(nurse))
        return [nurse for nurse in named if not self.has_fixed_days(nurse)]

    @cached_property
    def limit_rules(self) -> list[RuleData]:
        rules = (rule_of(limit, self.shifts) for own in self.limits.values() for limit in own)
        return [rule for rule in rules if rule]


class Repeat:
    """Some days of a rotation, as a case. A line that no one is on gets a stand-in, who does not count as cover."""

    def __init__(self, standing: WardOnADay, rotation: WardRotation, start: date, days: int, *, cyclic: bool) -> None:
        self.standing, self.rotation, self.cyclic = standing, rotation, cyclic
        self.dates = dates_between(start, start + timedelta(days - 1))
        self.row_of: dict[str, int] = {}
        """The index of each person's line, by staff id."""
        self.stand_ins: dict[str, str] = {}
        """Whom each stand-in stands for, by staff id."""
        for row, line in enumerate(rotation.lines):
            if not (codes := [nurse.code for nurse in standing.on_line(line)]):
                codes = [f"(line {row + 1})"]
                self.stand_ins[codes[0]] = line.who
            self.row_of = dict.fromkeys(codes, row) | self.row_of

    @classmethod
    def whole(cls, standing: WardOnADay, rotation: WardRotation) -> "Repeat":
        """The days until cycle and week begin together again, as a ring. If they are too many, the first year."""
        days = lcm(rotation.length, WEEK)
        if days > LONGEST:
            return cls(standing, rotation, standing.when, LONGEST, cyclic=False)
        return cls(standing, rotation, week_of(standing.when, standing.ward.first_weekday), days, cyclic=True)

    @cached_property
    def frame(self) -> Case:
        standing, ward = self.standing, self.standing.ward
        staff: list[dict[str, Any]] = []
        for key, who in self.stand_ins.items():
            staff.append({"id": key, "groups": [UNCOUNTED, who] if who in ward.teams else [UNCOUNTED]})
        for nurse in standing.nurses:
            fixed = fixed_shifts_of(standing.limits[nurse.pk], self.dates, ())
            groups = standing.groups(nurse)
            own = {"groups": groups, "weekend": own_weekend(groups, ward), "fixed": fixed}
            staff.append({"id": nurse.code, "name": nurse.name, **own})
        frame = parse_case(
            {
                "start": self.dates[0],
                "days": len(self.dates),
                "cyclic": self.cyclic,
                "week_start": ward.week_start,
                "weekend": ward.weekend,
                "shifts": [shift.as_data() for shift in standing.shifts],
                "families": families_of(standing.shifts),
                "staff": staff,
                "goals": standing.goals,
                "rules": [],
            }
        )
        return frame if self.cyclic else frame.but(staff=tuple(self.with_history(each, frame) for each in frame.staff))

    def with_history(self, person: Person, frame: Case) -> Person:
        """Someone with the line's days before the case, so that the wrap is seen. An open day ends what is known."""
        history: list[str] = []
        for back in range(1, HISTORY + 1) if person.id in self.row_of and not person.fixed else ():
            step = self.rotation.lines[self.row_of[person.id]].step_on(self.dates[0] - timedelta(back))
            if len(states := choices_of(step, frame)) > 1:
                break
            history.insert(0, states[0])
        return person.but(history=tuple(history))

    def case_with(self, rules: list[RuleData]) -> Case:
        """The case with these rules, fitted to people's contracts. Any that a ring cannot hold is left out."""
        frame, ward, fitted = self.frame, self.standing.ward, list[Rule]()
        parts = {nurse.code: nurse.weekly_hours(ward) / exact(ward.full_time_hours) for nurse in self.standing.nurses}
        presences = {
            staff: Presence((parts.get(staff, exact(1)),) * frame.days, frozenset(), frozenset())
            for staff in frame.person
        }
        for rule in rules:
            is_own = bool(rule.get("who")) and all(name in parts for name in rule["who"])
            if is_cover(rule):
                rule = rule | {"except_who": [*rule.get("except_who", ()), UNCOUNTED]}
            fitted += map(parse_rule, fit_rule(rule, frame, presences, is_own=is_own))
        return frame.but(rules=tuple(rule for rule in fitted if not any(rule.problems(frame))))

    @cached_property
    def choices(self) -> list[list[list[str]]]:
        """The states that each line allows on each day."""
        of_step = {step: choices_of(step, self.frame) for line in self.rotation.lines for step in set(line.cycle)}
        return [[of_step[line.step_on(when)] for when in self.dates] for line in self.rotation.lines]

    @cached_property
    def settled(self) -> dict[str, dict[date, str]]:
        """Each person's fixed cells. Without a line, also those for which the hard rules leave only one state."""
        frame, found = self.frame, {person.id: dict(person.fixed) for person in self.frame.staff}
        others = [staff for staff in frame.person if staff not in self.row_of]
        rules = [rule for rule in (*self.standing.rules, *self.standing.limit_rules) if is_checked(rule)]
        case = self.case_with([rule for rule in rules if others and bars_single_cells(parse_rule(rule))])
        left: dict[tuple[str, int], set[str]] = defaultdict(lambda: set(choices_of((), frame)))
        for clause in (clause for rule in case.plain_rules for clause in rule.clauses(case)):
            if isinstance(clause, Sequence) and len(clause.steps) == 1 and clause.person in others:
                for day in clause.starts:
                    left[clause.person, day] -= clause.steps[0]
        for (staff, day), states in left.items():
            if len(states) == 1 and day >= 0:
                found[staff].setdefault(self.dates[day], *states)
        return found

    def roster(self, rows: list[list[str]]) -> Roster:
        """The roster in which each line has these states. Fixed shifts come first, and anyone without a line is off."""
        found = {}
        for person in self.frame.staff:
            row = rows[self.row_of[person.id]] if person.id in self.row_of else [OFF] * len(self.dates)
            found[person.id] = list(map(self.settled[person.id].get, self.dates, row))
        return found

    @cached_property
    def sure_roster(self) -> Roster:
        """The roster of the days that allow only one state. Any other day is off."""
        return self.roster([[states[0] if len(states) == 1 else OFF for states in row] for row in self.choices])

    def fillings(self) -> Iterator[Roster]:
        """Rosters that between them give each open day each of its states."""
        for turn in range(max(len(states) for row in self.choices for states in row)):
            yield self.roster([[states[turn % len(states)] for states in row] for row in self.choices])


def choices_of(step: Step, frame: Case) -> list[str]:
    """The states that a step allows, a day off first. On-call on top of one of them is no further choice."""
    allowed = (frame.states(step) if step else set(frame.all_states)) - {LEAVE}
    allowed = allowed.intersection(frame.free_states) or allowed or {OFF}
    plain = [state for state in frame.all_states if state in allowed]
    plain = [state for state in plain if state not in frame.combined or frame.combined[state][0] not in allowed]
    return sorted(plain, key=lambda state: state != OFF)


def bars_single_cells(rule: Rule) -> bool:
    return rule.is_personal and rule.traits.breaks is Breaks.CELLS and not rule.reach


def is_cover(rule: RuleData) -> bool:
    return KINDS[rule["kind"]].traits.concerns is Concerns.A_SHIFT


def is_checked(rule: RuleData) -> bool:
    """Whether a rule is hard, and can be judged without the hours account."""
    return not (rule.get("goal") or takes_dues(rule) or KINDS[rule["kind"]].is_fair)
