from typing import Any

from django import template

from pages.rotations.own_line import weeks_ahead
from wards.access import WardRequest, own_nurse

register = template.Library()


@register.inclusion_tag("pages/rotations/own_line.html")
def own_line(request: WardRequest) -> dict[str, Any]:
    """Shows the reader's line of the rotation beyond the published rosters, if they have one."""
    return {"weeks": weeks_ahead(request.ward, own_nurse(request)) if request.ward.has_rotation else []}
