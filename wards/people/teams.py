"""Teams. A team is a group that is listed in `Ward.teams`, so a change of team has a date as any group's has."""

from collections.abc import Collection

from wards.models import Ward


def team_of(groups: Collection[str], ward: Ward) -> str:
    """The team of someone in these groups, or "" for none. Of several, it is the first in the ward's order."""
    return next((team for team in ward.teams if team in groups), "")
