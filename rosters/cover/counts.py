"""Each shift's cover on each day. The grid, the gaps, the open shifts and the printout all read this."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.language import spoken
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Roster
from solver.problem.traits import Concerns
from solver.rules.cover import Cover
from wards.rules.cover import IN_CHARGE


class CoverLine(NamedTuple):
    """What one row of counts is about."""

    shifts: frozenset[str]
    label: str
    """Whom the line is for: a role, `IN_CHARGE`, groups, or a rule's name. Empty for everyone."""


class ShortTime(NamedTuple):
    """A part of a shift in which people are missing. Its times are by the ward's clock."""

    start: datetime
    end: datetime
    missing: float
    is_to_the_end: bool

    def __str__(self) -> str:
        facts = {"start": f"{self.start:%H:%M}", "times": self.times, "number": spoken(self.missing)}
        if self.missing > 1:
            words = _("%(number)s short from %(start)s") if self.is_to_the_end else _("%(number)s short %(times)s")
        else:
            words = _("short from %(start)s") if self.is_to_the_end else _("short %(times)s")
        return words % facts

    @property
    def times(self) -> str:
        return f"{self.start:%H:%M}–" if self.is_to_the_end else f"{self.start:%H:%M}–{self.end:%H:%M}"


def run_together(times: Iterable[ShortTime]) -> list[ShortTime]:
    """The times in order, with those that touch or overlap as one. That has the most who are missing in any."""
    found: list[ShortTime] = []
    for each in sorted(times):
        if found and each.start <= found[-1].end:
            last = found.pop()
            latest = max(last, each, key=lambda time: time.end)
            found.append(latest._replace(start=last.start, missing=max(last.missing, each.missing)))
        else:
            found.append(each)
    return found


@dataclass(frozen=True)
class Count:
    line: CoverLine
    day: int
    rule: str
    people: frozenset[str]
    """The staff ids of those who would count."""
    needed: float
    is_role: bool
    order: int
    """The index in the case of the rule that asks for this count."""
    there: int = 0
    open: float = 0
    """How many are missing, less those missing from a narrower count too: a missing sister is also a missing nurse."""
    short_times: tuple[ShortTime, ...] = ()
    """The parts of the shift that lack more people than the rest of it. `part_shifts` finds them."""


def needs_of(case: Case) -> list[list[Count]]:
    """Each day's needs, the narrowest first. Of several rules about the same people, the highest counts."""
    found: list[dict[object, Count]] = [{} for _day in case.calendar.days]
    for order, rule in enumerate(case.plain_rules):
        if isinstance(rule, Cover) and len(rule.roles) <= 1 and (least := rule.bounds(case)[0]):
            line = CoverLine(shifts_counted(rule, case), label_of(rule, case))
            people = frozenset(person.id for person in rule.people(case))
            for day in rule.days_in_force(case) if line.shifts else ():
                if (old := found[day].get((line, people))) is None or least > old.needed:
                    found[day][line, people] = Count(line, day, rule.name, people, least, bool(rule.roles), order)
    return [narrowest_first(day.values()) for day in found]


def shifts_counted(rule: Cover, case: Case) -> frozenset[str]:
    """The shifts and added duties whose people a cover counts. There are none if it counts those off or away."""
    states = case.states_here(rule.of)
    if not states.isdisjoint((OFF, LEAVE)):
        return frozenset()
    codes = frozenset(case.codes_here(rule.of))
    return codes - case.added or codes  # so that no one is counted twice


def with_all_cover_hard(case: Case) -> Case:
    """The case with each preferred number of cover made hard, because missing one is a gap too."""
    covers = (rule for rule in case.rules if rule.traits.concerns is Concerns.A_SHIFT and rule.goal)
    hardened = (part.but(goal=None, max=None) for rule in covers for part in rule.parts(case) if part.goal)
    return case.but(rules=(*case.rules, *hardened))


def label_of(rule: Cover, case: Case) -> str:
    if rule.in_charge or rule.roles:
        return IN_CHARGE if rule.in_charge else rule.roles[0]
    if rule.who is None:
        return ""
    return ", ".join(rule.who) if rule.who and case.person.keys().isdisjoint(rule.who) else rule.name


def narrowest_first(counts: Iterable[Count]) -> list[Count]:
    return sorted(counts, key=lambda count: (len(count.line.shifts), len(count.people)))


def counts_of(case: Case, roster: Roster) -> Iterator[Count]:
    for day, needs in enumerate(case.derived(needs_of)):
        yield from counted(case, needs, people_on(case, roster, day))


def people_on(case: Case, roster: Roster, day: int) -> dict[str, list[str]]:
    """The staff ids of those who have each shift on a day, in their cell or beside it."""
    on = defaultdict(list)
    for staff, states in roster.items():
        for code in case.parts(states[day]):
            on[code].append(staff)
    for staff, shift in case.beside(day):
        if staff not in on[shift]:
            on[shift].append(staff)
    return on


def counted(case: Case, needs: list[Count], on: dict[str, list[str]]) -> list[Count]:
    """One day's needs, the narrowest first, each with how many of these people are there and how many are missing."""
    placed = fill_places(case, [need for need in needs if need.is_role], on)
    so_far: list[Count] = []
    for need in needs:
        if need.is_role:
            there = placed[need]
        else:
            there = sum(staff in need.people for code in need.line.shifts for staff in on[code])
        missing = max(0, need.needed - there - sum(each.open for each in so_far if is_within(each, need)))
        so_far.append(replace(need, there=there, open=tidy(missing)))
    return so_far


def with_raised(counts: list[Count], newer: list[Count]) -> list[Count]:
    """The counts, with the newer ones in their place on each line and day where those need or lack more people."""

    def demands(some: list[Count]) -> dict[tuple[CoverLine, int], tuple[float, float]]:
        found: dict[tuple[CoverLine, int], tuple[float, float]] = defaultdict(lambda: (0, 0))
        for count in some:
            missing, needed = found[count.line, count.day]
            found[count.line, count.day] = missing + count.open, max(needed, count.needed)
        return found

    old = demands(counts)
    raised = {at for at, demand in demands(newer).items() if demand > old[at]}
    kept = [count for count in counts if (count.line, count.day) not in raised]
    return kept + [count for count in newer if (count.line, count.day) in raised]


def is_within(narrow: Count, wide: Count) -> bool:
    """Whether filling a place of the narrow count also fills a place of the wide one."""
    are_both_roles = narrow.is_role and wide.is_role
    return narrow.line.shifts <= wide.line.shifts and narrow.people <= wide.people and not are_both_roles


def fill_places(case: Case, roles: list[Count], on: dict[str, list[str]]) -> dict[Count, int]:
    """How many are there in each role, by a maximum matching of people to places. The rest count in their own role."""
    place: dict[str, Count] = {}

    def able(role: Count) -> list[str]:
        there = (staff for code in role.line.shifts for staff in on[code] if staff in role.people)
        return sorted(there, key=lambda staff: role.line.label not in case.person[staff].groups)

    def fill(role: Count, seen: set[str]) -> bool:
        for staff in sorted(able(role), key=place.__contains__):
            if staff not in seen and place.get(staff) is not role:
                seen.add(staff)
                if staff not in place or fill(place[staff], seen):
                    place[staff] = role
                    return True
        return False

    for role in roles:
        for _place in range(int(role.needed)):
            if not fill(role, set()):
                break
    for role in roles:
        place = dict.fromkeys(able(role), role) | place
    return {role: sum(own is role for own in place.values()) for role in roles}
