"""Adapts rules to a ward with roles: one person fills only one place, and fair shares are taken within a role."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import combinations
from typing import NamedTuple

from core import limits
from planning.inputs.building.dating import held_to
from solver.problem.case import Case
from solver.problem.fields import LEAVE
from solver.problem.frame import Person
from solver.problem.traits import Concerns
from solver.rules import KINDS, parse_rule
from solver.rules.cover import Cover
from solver.rules.naming import RuleData

MOST_ROLES = 8


class RolePlaces(NamedTuple):
    role: str
    rule: str
    people: frozenset[str]
    least: float


def role_covers(rules: Iterable[RuleData]) -> list[Cover]:
    parsed = (parse_rule(rule) for rule in rules if len(rule.get("roles", ())) == 1 and rule.get("min"))
    return [rule for rule in parsed if isinstance(rule, Cover) and len(rule.of) == 1]


def joint_covers(covers: Sequence[Cover], frame: Case) -> Iterator[RuleData]:
    """Covers for roles that share people, which need as many between them as they have places (Hall's condition)."""
    for (shift, all_places), days in days_by_places(covers, frame).items():
        for size in range(2, len(all_places) + 1):
            for some in combinations(all_places, size):
                if is_needed(some, all_places):
                    yield joint_cover(shift, some, frame) | (
                        held_to(days, {}, frame) if len(days) != frame.days else {}
                    )


def days_by_places(covers: Sequence[Cover], frame: Case) -> dict[tuple[str, tuple[RolePlaces, ...]], list[int]]:
    """The days on which the hard covers give a shift the same places, by that shift and those places."""
    each: dict[tuple[str, int], list[RolePlaces]] = defaultdict(list)
    for rule in (cover for cover in covers if not cover.goal):
        people = frozenset(person.id for person in rule.people(frame))
        for day in rule.days_in_force(frame):
            each[rule.of[0], day].append(RolePlaces(rule.roles[0], rule.name, people, rule.bounds(frame)[0] or 0))
    alike = defaultdict(list)
    for (shift, day), places in each.items():
        alike[shift, tuple(places[:MOST_ROLES])].append(day)
    return alike


def joint_cover(shift: str, some: Sequence[RolePlaces], frame: Case) -> RuleData:
    return {
        "kind": "cover",
        "name": " + ".join(one.rule for one in some)[: limits.NAME_LENGTH].strip(),
        "of": [shift],
        "who": [staff for staff in frame.person if any(staff in one.people for one in some)],
        "roles": [one.role for one in some],
        "min": sum(one.least for one in some),
    }


def is_needed(some: Sequence[RolePlaces], every: Sequence[RolePlaces]) -> bool:
    """Whether some roles need a joint cover: shared people link them all, and no other role has only those people."""
    joined = set(some[0].people)
    for _round in some:
        joined.update(*(one.people for one in some if one.people & joined))
    is_one = all(one.people & joined for one in some)
    return is_one and not any(other.people <= joined for other in every if other not in some and other.people)


def by_role(data: RuleData, covers: Sequence[Cover], frame: Case) -> Iterator[RuleData]:
    """Splits a fair share into one for each role, because assistants cannot take nurses' nights."""
    if data["kind"] != "share" or not covers:
        yield data
        return
    able = [(rule.roles[0], {person.id for person in rule.people(frame)}) for rule in covers]
    able.sort(key=lambda each: len(each[1]))
    pools = defaultdict(list)
    for person in parse_rule(data).people(frame):
        pools[next((role for role, people in able if person.id in people), "")].append(person.id)
    yield from [data] if len(pools) < 2 else (data | {"who": own, "except_who": []} for own in pools.values())


def without_the_confined(data: RuleData, confined: Iterable[RuleData], frame: Case) -> RuleData:
    """Leaves out of a fair share those who work only its shifts: a night nurse has no share of nights."""
    if data["kind"] != "share" or isinstance(data["of"], str) or data.get("on"):
        return data
    always = (rule for rule in confined if frame.calendar.matching(rule.get("on")).issuperset(frame.calendar.days))
    only = [rule["who"][0] for rule in always if set(rule["of"]) <= frame.codes_in(data["of"]) < frame.shift.keys()]
    known = [staff for staff in only if staff in frame.person]
    return data | {"except_who": [*data.get("except_who", ()), *known]} if known else data


def without_the_fixed(data: RuleData, frame: Case) -> RuleData:
    """Leaves out of a goal those whose every day is a fixed shift, since no roster can do better or worse by them."""
    fixed = [each.id for each in frame.staff if each.duties and len({*each.duties, *leave_of(each)}) == frame.days]
    is_personal = KINDS[data["kind"]].traits.concerns is Concerns.ONE_PERSON and data["kind"] != "contract"
    if not (fixed and data.get("goal") and is_personal):
        return data
    return data | {"except_who": [*data.get("except_who", ()), *fixed]}


def leave_of(person: Person) -> list[date]:
    return [when for when, state in person.fixed.items() if state == LEAVE]
