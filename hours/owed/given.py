"""One person's days given back, over all published periods."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from hours.owed.book import counting_periods, handed_on
from rosters.models import Stamp
from wards.models import Nurse, OwedKind


class GivenBack(NamedTuple):
    date: date
    kind: OwedKind
    stamps: list[Stamp]
    """The stamps of its period and of those before, since a change to any of them can move or change its code."""


def days_given_back(nurse: Nurse, first: date, last: date = date.max) -> Iterator[GivenBack]:
    if nurse.is_guest or not nurse.ward.owes_days:
        return
    kinds, periods = nurse.ward.owed_kinds.in_bulk(), counting_periods(nurse.ward).filter(start__lte=last)
    in_order = Stamp.objects.filter(period__in=periods).order_by("period__start")
    stamps = list(in_order.select_related("period").defer("sums", "period__history"))
    for count, stamp in enumerate(stamps, 1):
        if stamp.period.end >= first:
            settled = handed_on(tuple((each.period_id, each.token) for each in stamps[:count]))
            for when, kind in sorted(settled.given.get(nurse.pk, {}).items()):
                if first <= when <= last:
                    yield GivenBack(when, kinds[kind], stamps[:count])
