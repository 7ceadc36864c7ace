"""The shifts that nurses have put themselves down for, in a period that is self-rostered."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date

from preferences.models import Pick
from solver.problem.fields import OFF
from wards.models import Nurse, Period


def period_picks(period: Period, nurses: Iterable[Nurse]) -> Mapping[int, Mapping[date, str]]:
    """Each nurse's picked states, by the nurse's id. In a line that is handed in, the other days are picked off."""
    found: dict[int, dict[date, str]] = defaultdict(dict)
    if not period.is_self_rostered:
        return found
    picks = Pick.objects.filter(sheet__period=period, sheet__nurse__in=nurses).order_by("date")
    for nurse, handed_in, when, code in picks.values_list("sheet__nurse", "sheet__submitted_at", "date", "shift__code"):
        if handed_in and nurse not in found:
            found[nurse] = dict.fromkeys(period.dates, OFF)
        found[nurse][when] = code
    return found
