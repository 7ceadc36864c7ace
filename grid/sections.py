"""The groups in which the grid and the printout list people: by team or role, with day and night staff apart."""

from collections import defaultdict
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from django.db.models import TextChoices
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from grid.cells import GridRow
from solver.problem.case import Case
from solver.rules.eligibility import Confined, Reserved
from solver.rules.pattern import Pattern
from spreadsheets import vocabulary
from wards.models import Ward
from wards.rules.vocabulary import group_name

COOKIE = "group_by"
"""Where a browser remembers its choice. `grid.js` sets it."""


class GroupBy(TextChoices):
    TEAM = "team", gettext_lazy("By team")
    ROLE = "role", gettext_lazy("By role")


class Side(IntEnum):
    DAYS = 0
    BOTH = 1
    NIGHTS = 2


class Section(NamedTuple):
    title: str
    """Empty for the one section of a ward that is not grouped."""
    rows: list[GridRow]
    group: str = ""
    """The team or role that the title names."""
    side: Side | None = None


def choices_of(ward: Ward) -> list[GroupBy]:
    """The ways to group a ward, the usual one first. Empty unless there is more than one."""
    return list(GroupBy) if ward.teams and ward.staff_roles else []


def remembered(request: HttpRequest) -> GroupBy:
    return GroupBy.ROLE if request.COOKIES.get(COOKIE) == GroupBy.ROLE else GroupBy.TEAM


def sections_of(rows: Iterable[GridRow], case: Case, ward: Ward, by: str = GroupBy.TEAM) -> list[Section]:
    """The rows under their headings. Each person is in the group of the period's last day.

    The head comes first, unless she is in one of the groups, and guests come last.
    """
    groups = (ward.staff_roles or ward.teams) if by == GroupBy.ROLE else (ward.teams or ward.staff_roles)
    sides = sides_of(case)
    if not (groups or sides):
        return [Section("", list(rows))]
    guests = set(ward.nurses.guests().values_list("code", flat=True))
    found: dict[tuple[bool, int, int], Section] = {}
    titles: dict[str, int] = {}
    for row in rows:
        own, side = case.person[row.staff].groups, sides.get(row.staff)
        index = next((index for index, group in enumerate(groups) if group in own), len(groups))
        if row.staff in guests:
            place, section = (True, 0, 0), Section(_("From outside the ward"), [])
        elif index == len(groups) and (title := title_of_head(own)):
            place, section = (False, -1, titles.setdefault(title, len(titles))), Section(title, [], title)
        else:
            name = group_name([*groups, _("Others")][index]) if groups else ""
            title = ": ".join(filter(None, [side_name(side), name]))
            place, section = (False, side or 0, index), Section(title, [], name, side)
        found.setdefault(place, section).rows.append(row)
    return [found[place] for place in sorted(found)]


def title_of_head(groups: Iterable[str]) -> str:
    """What someone's groups call them if they are the head, such as "Kepala ruang". Otherwise empty."""
    title = next((group for group in groups if vocabulary.says(group, vocabulary.HEAD)), "")
    return _("Head of ward") if title == "head" else title


def side_name(side: Side | None) -> str:
    names = {
        Side.DAYS: pgettext("staff", "Days"),
        Side.BOTH: pgettext("staff", "Days and nights"),
        Side.NIGHTS: pgettext("staff", "Nights"),
    }
    return "" if side is None else names[side]


def sides_of(case: Case) -> dict[str, Side]:
    """Whether each person works days, nights or both. Empty unless the ward hires most people for one or the other."""
    nights = case.nights.intersection(case.free_shifts) - case.added
    days = set(case.free_shifts) - nights - case.added
    if not (nights and days):
        return {}
    sides = dict.fromkeys(case.person, Side.BOTH)
    for staff, barred in barred_shifts(case).items():
        if (nights <= barred) != (days <= barred):
            sides[staff] = Side.DAYS if nights <= barred else Side.NIGHTS
    confined = [side for side in sides.values() if side != Side.BOTH]
    return sides if len(set(confined)) > 1 and 2 * len(confined) > len(sides) else {}


def barred_shifts(case: Case) -> dict[str, set[str]]:
    """The shifts that hard rules keep from each person all through the period's last week."""
    barred: dict[str, set[str]] = defaultdict(set)
    for rule in case.rules:
        if isinstance(rule, Confined | Reserved | Pattern) and not rule.goal:
            for part in rule.parts(case):
                if isinstance(part, Pattern) and len(part.sequence) == 1 and holds_to_the_end(part, case):
                    for person in part.people(case):
                        barred[person.id] |= case.states(part.sequence[0])
    return barred


def holds_to_the_end(rule: Pattern, case: Case) -> bool:
    return set(case.calendar.days[-7:]) <= set(rule.days_in_force(case))
