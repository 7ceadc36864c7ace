"""Checks a rotation before anyone works it: against the hard rules, the cover, the contracts and the health report."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import span
from core.language import all_of, spoken, spoken_on_a_page
from planning.outlook.repeat import LONGEST, WEEK, Repeat, WardOnADay, choices_of, is_checked, is_cover
from rosters.cover.counts import Count, counts_of
from rosters.health import TRAITS, Light, light_of, lines_of
from solver.problem.case import Case, Rule
from solver.problem.fields import OFF, exact
from solver.problem.frame import Person
from solver.problem.traits import Breaks, Holds
from solver.rules import parse_rule
from solver.rules.naming import RuleData
from solver.scoring.checker import Finding, rule_findings
from wards.calendar.periods import last_day
from wards.models import Nurse, Ward
from wards.rotations.lines import WardRotation
from wards.rotations.reading import TableFault, place
from wards.rotations.words import NameWords
from wards.turns.asking import Ask, weekend_ask

MOST_WORDED, MOST_NAMES = 50, 3
NEAR_ENOUGH = Fraction(1, 2)
"""By how many hours a week a line may miss a contract without a warning."""


class LineHours(NamedTuple):
    """A line's hours a week, against one contract. They are a range if the line has open days."""

    row: int
    least: Fraction
    most: Fraction
    contract: Fraction
    people: list[Nurse]

    @property
    def balance(self) -> Fraction:
        return min(max(self.contract, self.least), self.most) - self.contract

    @property
    def is_amiss(self) -> bool:
        return abs(self.balance) > NEAR_ENOUGH


class Spot(NamedTuple):
    """A place in the table, with one rule's breaches there. One without a row is of all the lines together."""

    row: int | None
    columns: tuple[int, ...]
    findings: list[Finding]


class RotationCheck:
    """What a rotation comes to, with the ward as it is on the day `when`. Raises InputError if that has no case."""

    def __init__(self, ward: Ward, rotation: WardRotation, when: date) -> None:
        self.ward, self.rotation, self.names = ward, rotation, NameWords(ward)
        self.standing = WardOnADay(ward, when)
        self.repeat = Repeat.whole(self.standing, rotation)
        self.frame = self.repeat.frame
        self.members = [self.standing.on_line(line) for line in rotation.lines]

    def name_of(self, row: int) -> str:
        return self.names.shown(self.rotation.lines[row].who)

    @cached_property
    def unplaced(self) -> list[Nurse]:
        """The people who have neither a line nor fixed days, and so are planned as in any ward."""
        others = (nurse for nurse in self.standing.nurses if nurse.code not in self.repeat.row_of)
        return [nurse for nurse in others if len(self.repeat.settled[nurse.code]) < self.frame.days]

    @cached_property
    def doubles(self) -> list[TableFault]:
        """A fault for each line with someone who is on an earlier line too."""
        found = []
        for row, nurses in enumerate(self.members):
            for nurse in nurses:
                if (other := self.repeat.row_of[nurse.code]) != row:
                    why = _("%(line)s: %(name)s is on the line of %(other)s too. No one can be on two lines.")
                    facts = {"line": self.name_of(row), "name": nurse.name, "other": self.name_of(other)}
                    found.append(TableFault(why % facts, row))
        return found

    @cached_property
    def breaches(self) -> list[TableFault]:
        """Where a line breaks one of the ward's hard rules on a person's days."""
        rules = [rule for rule in self.hard_rules if (own := parse_rule(rule)).is_personal and not own.spans_period]
        return self.faults(self.repeat, rules)

    @cached_property
    def clashes(self) -> list[TableFault]:
        """What else cannot be as the lines say: personal limits, rules on several people, and a period's totals."""
        standing, over_days, over_period = self.standing, [], []
        for rule in (*self.hard_rules, *standing.limit_rules):
            parsed = parse_rule(rule)
            if parsed.spans_period:
                over_period.append(rule)
            elif rule in standing.limit_rules or not parsed.is_personal:
                over_days.append(rule)
        found = [*self.faults(self.repeat, over_days), *self.against_turns()]
        if over_period:
            end = last_day(self.ward, standing.when)
            period = Repeat(standing, self.rotation, standing.when, (end - standing.when).days + 1, cyclic=False)
            found += self.faults(period, over_period, span(standing.when, end))
        return found

    @property
    def hard_rules(self) -> list[RuleData]:
        return list(filter(is_checked, self.standing.rules))

    def against_turns(self) -> Iterator[TableFault]:
        """The first day on which each line goes against the weekends in turn, unless those give way to it."""
        ward = self.standing.ward
        if not ward.weekend_turns or (ward.weekend_turns["gives_way"] and not self.rotation.gives_way):
            return
        days = min(lcm(self.rotation.length, WEEK * len(ward.weekend_turns["groups"])), LONGEST)
        dates = [self.standing.when + timedelta(day) for day in range(days)]
        for row, nurses in enumerate(self.members):
            kinds = {tuple(self.standing.groups(nurse)) for nurse in nurses}
            for when in dates:
                states = choices_of(self.rotation.lines[row].step_on(when), self.frame)
                asks = {weekend_ask(when, groups, ward) for groups in kinds}
                if (Ask.OFF in asks and OFF not in states) or (Ask.WORK in asks and states == [OFF]):
                    columns = [self.rotation.column_of(when)]
                    why = _("On %(day)s this goes against the weekends in turn.") % {"day": span(when, when)}
                    yield TableFault(f"{place(self.name_of(row), columns)}: {why}", row, columns)
                    break

    def faults(self, repeat: Repeat, rules: list[RuleData], dates: str = "") -> list[TableFault]:
        """The breaches of these rules, at each place in the table. With `dates`, they are of a whole period.

        Those of the fewest days come first, as the easiest to mend. One that several lines have is said once.
        """
        case = repeat.case_with(rules)
        case = case.but(rules=tuple(rule for rule in case.rules if not self.waits_for_planning(rule, case)))
        alike: dict[tuple[int | None, str, tuple[int, ...]], list[Finding]] = defaultdict(list)
        for finding in sure_findings(repeat, case):
            if finding.staff is None:
                alike[None, finding.rule, ()].append(finding)
            elif finding.staff in repeat.row_of:
                columns = () if dates else self.columns(finding)
                alike[repeat.row_of[finding.staff], finding.rule, columns].append(finding)
        spots = [Spot(row, columns, own) for (row, _rule, columns), own in alike.items()]
        spots.sort(key=lambda spot: len(spot.findings[0].dates))
        found: list[TableFault] = []
        for number, (first, *copies) in enumerate(self.with_copies(spots)):
            message = self.message(first, copies, dates) if number < MOST_WORDED else ""
            found.append(TableFault(message, first.row, first.columns))
            found += [TableFault("", copy.row, copy.columns, is_copy=True) for copy in copies]
        return found

    def with_copies(self, spots: list[Spot]) -> list[list[Spot]]:
        """Each breach, followed by the same one at the same step of each line that is its line begun on another day."""
        steps = [self.rotation.steps(line) for line in self.rotation.lines]
        found: dict[Hashable, list[Spot]] = defaultdict(list)
        seen = Counter[Hashable]()
        for index, spot in enumerate(spots):
            if spot.row is None or self.only_some(spot):
                found[index].append(spot)
                continue
            line, first = steps[spot.row], spot.findings[0]
            from_there = (*line[spot.columns[0] :], *line[: spot.columns[0]]) if spot.columns else ()
            sort = first.rule, first.detail, len(spot.columns), from_there
            seen[sort, spot.row] += 1  # a line may have it more than once
            found[sort, seen[sort, spot.row]].append(spot)
        return [sorted(alike, key=lambda spot: spot.row or 0) for alike in found.values()]

    def waits_for_planning(self, rule: Rule, case: Case) -> bool:
        """Whether a rule depends on partners who have no line, so that their days are not known yet."""
        fields = [name for name in rule.holding(Holds.PEOPLE) if name not in ("who", "except_who")]
        partners = {person.id for name in fields for person in case.people(getattr(rule, name))}
        return any(nurse.code in partners for nurse in self.unplaced)

    def columns(self, finding: Finding) -> tuple[int, ...]:
        return tuple(dict.fromkeys(map(self.rotation.column_of, finding.dates)))

    def only_some(self, spot: Spot) -> list[str]:
        """The names of those who have a breach. Empty if all on its line do."""
        members, staff = [] if spot.row is None else self.members[spot.row], {each.staff for each in spot.findings}
        some = [nurse.name for nurse in members if nurse.code in staff]
        return some if len(some) < len(members) else []

    def message(self, spot: Spot, copies: list[Spot], dates: str) -> str:
        first, shifts = spot.findings[0], {shift.code: shift.name for shift in self.frame.shifts}
        what = _("“%(rule)s” is broken: %(detail)s.") % {
            "rule": spoken(first.rule),
            "detail": spoken_on_a_page(first.detail, shifts),
        }
        if spot.row is None:
            return f"{place(_('All lines'), self.columns(first))}: {what}"
        where = place(self.name_of(spot.row), spot.columns)
        if some := self.only_some(spot):
            where += f" ({all_of(some, MOST_NAMES)})"
        if others := [self.name_of(copy.row) for copy in copies if copy.row is not None]:
            what += " " + _("The same for %(lines)s.") % {"lines": all_of(others, MOST_NAMES)}
        return f"{', '.join(filter(None, [where, dates]))}: {what}"

    @cached_property
    def cover_case(self) -> Case:
        return self.repeat.case_with(list(filter(is_cover, self.standing.rules)))

    @cached_property
    def counts(self) -> list[Count]:
        return list(counts_of(self.cover_case, self.repeat.sure_roster))

    @cached_property
    def hours(self) -> list[LineHours]:
        found = []
        for row, nurses in enumerate(self.members):
            days = self.repeat.choices[row][: self.rotation.length]
            paid = [[exact(self.frame.hours(state)) for state in states] for states in days]
            least, most = (sum(map(pick, paid), Fraction()) * WEEK / len(days) for pick in (min, max))
            contracts = defaultdict(list)
            for nurse in nurses:
                contracts[nurse.weekly_hours(self.standing.ward)].append(nurse)
            found += [LineHours(row, least, most, hours, own) for hours, own in sorted(contracts.items(), reverse=True)]
        return found

    @cached_property
    def health(self) -> dict[int, list[Light]]:
        """The lights of each line that has no open day, by its index."""
        rows = {str(row): own for row, own in enumerate(self.repeat.choices) if all(len(states) == 1 for states in own)}
        roster = {row: [states[0] for states in own] for row, own in rows.items()}
        case = self.frame.but(staff=tuple(Person(id=row) for row in roster))
        return {int(line.person.id): [light_of(line, trait) for trait in TRAITS] for line in lines_of(case, roster)}


def sure_findings(repeat: Repeat, case: Case) -> list[Finding]:
    """The breaches that remain whichever state the open days are given. Too few on a shift is none."""
    left: dict[Hashable, Finding] | None = None
    for roster in repeat.fillings():
        found = {identity(each): each for each in rule_findings(case, roster) if not (each.is_shortfall or each.goal)}
        left = found if left is None else {key: finding for key, finding in left.items() if key in found}
        if not left:
            break
    return list((left or {}).values())


def identity(finding: Finding) -> Hashable:
    """What stays the same in a breach when an open day changes. A total that is short is not one that is over."""
    way = getattr(finding.detail, "message", "") if finding.breaks is Breaks.A_SUM else ""
    return finding.rule, finding.staff, finding.dates, way
