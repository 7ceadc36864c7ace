from importlib.metadata import version
from typing import Any

from django import template
from django.conf import settings

register = template.Library()

RELEASE = version("wardroster")


@register.inclusion_tag("pages/my_shifts/offline.html", takes_context=True)
def keep_offline(context: template.Context, address: str, *, is_home: bool) -> dict[str, Any]:
    """Has the browser keep a copy of this page under `address`. With `is_home`, the app starts at that copy."""
    cache = f"copy:{context['user'].pk}:{RELEASE}"
    ward = getattr(context["request"], "ward", None)
    zone = ward.zone.key if ward else context["user"].ward_time_zone()
    seconds = settings.SESSION_COOKIE_AGE
    return {"address": address, "is_home": is_home, "cache": cache, "seconds": seconds, "zone": zone or ""}
