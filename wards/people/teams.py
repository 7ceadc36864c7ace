"""Teams. A team is a group that is listed in `Ward.teams`, so a change of team has a date as any group's has."""

from collections.abc import Collection
from datetime import date

from wards.models import Nurse, Ward
from wards.models.dated import START, with_line

MOST_TEAMS = 30


def team_of(groups: Collection[str], ward: Ward) -> str:
    """The team of someone in these groups, or "" for none. Of several, it is the first in the ward's order."""
    return next((team for team in ward.teams if team in groups), "")


def put_in_team(nurse: Nurse, team: str, teams: Collection[str], when: date | None) -> None:
    """Puts someone in that one of the teams, or in none, from a day on or else from the start. It does not save."""
    first = when or START
    lines = with_line(nurse.lines, first, {"groups": nurse.on(first).groups})
    for since, terms in lines.items():
        if since >= first and "groups" in terms:
            others = [group for group in terms["groups"] if group not in teams]
            lines[since] = terms | {"groups": [*others, team] if team else others}
    nurse.set_lines(lines)
