"""Fits a rotation's lines to the people on them. What is settled for one person wins over their team's line."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from planning.inputs.building.dating import DatedRule, held_to
from planning.inputs.building.fitting import by_person
from planning.inputs.building.totals import Presence
from planning.inputs.data import Member, PeriodData, is_of_limit
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person
from solver.problem.supply import Supply
from solver.rules import parse_rule
from solver.rules.naming import RuleData
from solver.rules.rotation import Rotation
from wards.rules.moves import ROTATION_GOAL

NEAR = 2
"""How many days on either side of a fixed shift a strict rotation gives way, to leave room for rest."""

Fitted = list[tuple[DatedRule, RuleData]]


def with_lines_fitted(fitted: Fitted, presences: Mapping[str, Presence], data: PeriodData, frame: Case) -> Fitted:
    if not any(rule["kind"] == "rotation" for _source, rule in fitted):
        return fitted
    limits = tuple(parse_rule(rule) for source, rule in fitted if is_of_limit(source.key))
    fitter, found = LineFitter(frame.but(rules=limits), presences, data), []
    for source, rule in fitted:
        own = fitter.rules_for(rule, is_own=source.is_own) if rule["kind"] == "rotation" else [rule]
        found += [(source, each) for each in own]
    return found


class LineFitter:
    def __init__(self, limits: Case, presences: Mapping[str, Presence], data: PeriodData) -> None:
        """`limits` is the case with only the rules of personal limits."""
        self.case, self.supply, self.presences, self.data = limits, Supply(limits), presences, data
        self.contracts = {member.code: mean_contract(member, data) for member in data.staff}

    def rules_for(self, line: RuleData, *, is_own: bool) -> Iterator[RuleData]:
        """A line's rule for those whom it fits as it is, and then the others' rules."""
        rule = parse_rule(line)
        assert isinstance(rule, Rotation)
        people = rule.people(self.case)
        staff = [person for person in people if person.id not in self.data.guests]
        fullest = max((self.contracts[person.id] for person in staff), default=0)
        changed: dict[str, list[RuleData]] = {person.id: [] for person in people if person not in staff}
        for person in staff:
            is_part_time = not is_own and self.contracts[person.id] < fullest
            shared = {"cycle": [with_day_off(step) for step in line["cycle"]]} if is_part_time else {}
            if (own := [shared | each for each in self.stretches(rule, line, person)]) != [{}]:
                changed[person.id] = own
        if not changed:
            yield line
        elif len(changed) < len(people):
            yield line | {"except_who": [*rule.except_who, *changed]}
        yield from by_person(line, ((key, fields) for key, own in changed.items() for fields in own))

    def stretches(self, rule: Rotation, line: RuleData, person: Person) -> Iterator[RuleData]:
        """The fields by which a line differs for one person: on the days that it keeps, and those it gives way on."""
        days = set(self.case.calendar.days) - self.days_barred(rule, person)
        if not rule.goal and self.data.rotation_gives_way:
            loose = days
        else:
            loose = set() if rule.goal else days & self.days_in_doubt(person)
        for own, fields in ((days - loose, {}), (loose, {"goal": ROTATION_GOAL})):
            if len(own) == self.case.days:
                yield fields
            elif (held := held_to(own, line, self.case))["during"]:
                yield fields | held

    def days_barred(self, rule: Rotation, person: Person) -> set[int]:
        """The days on which someone's limits bar all that the line asks. On those they are planned for freely."""
        barred: dict[int, set[str]] = {}
        for ban in self.supply.bans.get(person.id, ()):
            for day in ban.days:
                barred.setdefault(day, set()).update(ban.states)
        asked = rule.allowed(self.case) if barred else {}
        free = frozenset(self.case.free_states)
        return {day for day, states in asked.items() if day in barred and states & free <= barred[day]}

    def days_in_doubt(self, person: Person) -> set[int]:
        """The days on which a strict line may clash with what is settled for someone, and leave no roster at all."""
        calendar = self.case.calendar
        if any(each.kind in ("total", "together") and person in each.people(self.case) for each in self.case.rules):
            return set(calendar.days)
        fixed = [when for when, state in person.duties.items() if state not in (OFF, LEAVE)]
        fixed += [stint.date for stint in person.stints]
        fixed += [when for when, _shift in self.data.ruled_out.get(person.id, ())]
        near = {calendar.day(when) + offset for when in fixed for offset in range(-NEAR, NEAR + 1)}
        return near | self.presences[person.id].eves


def mean_contract(member: Member, data: PeriodData) -> Fraction:
    """Someone's part of full time over their days on the staff. A loan or leave makes no one a part-timer."""
    parts = zip(data.extent.dates, data.parts.get(member.code, ()), strict=False)
    own = [part for when, part in parts if when not in member.not_employed]
    return sum(own, Fraction()) / len(own) if own else Fraction(member.share, 100)


def with_day_off(step: list[str]) -> list[str]:
    """A step for someone who works less than their team. Their contract decides which of its shifts they drop."""
    return [*step, OFF] if step and OFF not in step else step
