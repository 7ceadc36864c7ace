"""Making the teams that a designed rotation needs."""

from django.utils.translation import gettext as _

from rosters.errors import Refused
from solver.whatif.rotations.layout import Teams
from wards.models import Period
from wards.people.teams import put_in_team, team_of
from wards.rotations.storing import first_unpublished_day


def make_teams(period: Period, teams: Teams, *, is_stale: bool) -> bool:
    """Gives the ward just these teams, from its first unpublished day on. Returns whether that changed anything."""
    ward = period.ward
    wanted = {staff: team for team, members in teams.items() for staff in members}
    nurses = ward.nurses.own().exclude(leaves_on__lt=ward.today)
    moving = [nurse for nurse in nurses if team_of(nurse.groups, ward) != wanted.get(nurse.code, "")]
    if not teams or (ward.teams == list(teams) and not moving):
        return False
    if is_stale:
        raise Refused(_("Something has changed since this was worked out. Please ask again."))
    first = first_unpublished_day(ward)
    for nurse in moving:
        put_in_team(nurse, wanted.get(nurse.code, ""), {*teams, *ward.teams}, first)
        nurse.save(update_fields=[*nurse.dated, "earlier"])
    ward.teams = list(teams)
    ward.save(update_fields=["teams"])
    return True
