"""What a head asks of a rotation, and the ward as the design sees it."""

from collections.abc import Iterator
from itertools import count, islice

from django.utils.translation import gettext as _
from typing_extensions import TypedDict

from planning.inputs.building.roles import joint_covers, role_covers
from planning.outlook.repeat import Repeat, WardOnADay
from solver.problem.case import Case
from solver.rules import parse_rule
from solver.whatif.rotations.layout import MOST_TEAMS, CycleLayout, Teams, dealt, has_fixed_days, spaced, usual_lengths
from wards.forms.names import alike
from wards.models import Period, Ward
from wards.rotations.lines import WardRotation

EACH_PERSON = 0
"""The number of teams that stands for everyone going round alone."""
FEWEST_TEAMS = 2


class Brief(TypedDict):
    teams: int
    is_shared: bool
    days: int | None
    """The cycle's length, or None to try the usual ones."""


def standing_in(period: Period) -> WardOnADay:
    return WardOnADay(period.ward, max(period.start, period.ward.today))


def ordinary_case(standing: WardOnADay, period: Period) -> Case:
    """The period with the standing rules and limits, and without leave, holidays or guests. Raises InputError."""
    repeat = Repeat(standing, WardRotation(()), period.start, period.days, cyclic=False)
    case = repeat.case_with([*standing.rules, *standing.limit_rules])
    staff = []
    for person in case.staff:  # hard rules may settle all of someone's days, as a weekly pattern does
        settled = person.but(fixed=repeat.settled[person.id])
        staff.append(settled if has_fixed_days(settled, case) else person)
    joint = joint_covers(role_covers(rule.as_data() for rule in case.rules), case)
    return case.but(staff=tuple(staff), rules=(*case.rules, *map(parse_rule, joint)))


def team_names(ward: Ward, case: Case) -> list[str]:
    """The ward's teams, and then names for more, which no other group and no person has."""
    with ward.in_own_language():
        numbered = (_("Team %(number)s") % {"number": number} for number in count(len(ward.teams) + 1))
        free = (name for name in numbered if not alike(name, [*case.members, *ward.teams]))
        return [*ward.teams, *islice(free, MOST_TEAMS)]


class Rotators:
    """Those who can go round: everyone but the head, unless she is in a team, and those whose days are fixed."""

    def __init__(self, case: Case, own_teams: list[str], names: list[str]) -> None:
        self.case, self.names = case, names
        self.people: list[str] = []
        self.own_teams: dict[str, list[str]] = {team: [] for team in own_teams}
        for person in case.staff:
            team = next((team for team in own_teams if team in person.groups), None)
            if not has_fixed_days(person, case) and (team or "head" not in person.groups):
                self.people.append(person.id)
                if team:
                    self.own_teams[team].append(person.id)

    def needs_new_teams(self, number: int) -> bool:
        return number != EACH_PERSON and not (number == len(self.own_teams) and all(self.own_teams.values()))

    def teams(self, number: int) -> Teams:
        if number == EACH_PERSON:
            return {staff: [staff] for staff in spaced(self.case, self.people)}
        return dealt(self.case, self.people, self.names[:number]) if self.needs_new_teams(number) else self.own_teams

    def outside(self, number: int) -> list[str]:
        """The names of those who could go round, but are in none of that many teams."""
        inside = {staff for members in self.teams(number).values() for staff in members}
        return [self.case.person[staff].name or staff for staff in self.people if staff not in inside]

    def layouts(self, brief: Brief, *, may_fall_short: bool = False) -> list[CycleLayout]:
        teams = self.teams(brief["teams"])
        lengths = [brief["days"]] if brief["days"] else usual_lengths(len(teams), brief["is_shared"])
        return [CycleLayout(teams, brief["is_shared"], days, may_fall_short) for days in lengths]

    def other_briefs(self, brief: Brief) -> Iterator[Brief]:
        """What else could be asked for, the nearest to this first."""
        number, usual = brief["teams"], Brief(teams=brief["teams"], is_shared=brief["is_shared"], days=None)
        if brief["days"]:
            yield usual
        if number != EACH_PERSON:
            for other in (number + 1, number - 1, number + 2):
                if FEWEST_TEAMS <= other <= min(MOST_TEAMS, len(self.people)):
                    yield usual | {"teams": other}
            yield usual | {"teams": EACH_PERSON}
        if brief["is_shared"]:
            yield usual | {"is_shared": False}
