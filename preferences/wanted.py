"""The stored wanted days: each nurse's few days off that come before every goal."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date

from preferences.models import Sheet, WantedDay
from wards.models import Nurse, Ward


def wanted_between(ward: Ward, nurses: Iterable[Nurse | int], first: date, last: date) -> Mapping[int, list[date]]:
    """Each nurse's wanted days in order, by the nurse's id. It includes those that leave has since covered."""
    found: dict[int, list[date]] = defaultdict(list)
    if not ward.wanted_days:
        return found
    rows = WantedDay.objects.filter(sheet__nurse__in=list(nurses), date__range=(first, last)).order_by("date")
    for nurse, when in rows.values_list("sheet__nurse", "date").distinct():
        found[nurse].append(when)
    return found


def write_wanted(sheet: Sheet, dates: Collection[date]) -> None:
    """Replaces all of a sheet's wanted days."""
    sheet.wanted_days.all().delete()
    WantedDay.objects.bulk_create(WantedDay(sheet=sheet, date=when) for when in sorted(dates))
