"""The time zones that a form offers."""

from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from babel.core import get_global


@cache
def time_zones() -> list[tuple[str, str]]:
    zones = sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))
    return [(zone, zone.replace("_", " ")) for zone in ("UTC", *zones)]


@cache
def zone_of(country: str) -> str:
    """The time zone of a country whose clocks all agree, in winter and in summer. For any other country, ""."""
    offered = dict(time_zones())
    aliases = get_global("zone_aliases")
    zones = []
    for listed in get_global("territory_zones").get(country, ()):
        # Babel lists some zones by a former name, such as Asia/Calcutta, which not every system has.
        names = [listed, *(alias for alias, zone in aliases.items() if zone == listed)]
        if not (known := next((name for name in names if name in offered), None)):
            return ""
        zones.append(known)
    seasons = [datetime(datetime.now(UTC).year, month, 15, tzinfo=UTC) for month in (1, 7)]
    clocks = {tuple(moment.astimezone(ZoneInfo(zone)).utcoffset() for moment in seasons) for zone in zones}
    return min(zones) if len(clocks) == 1 else ""
