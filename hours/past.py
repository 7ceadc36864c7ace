"""The hours that each nurse has worked in the weeks before a period, for a limit on their average."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hours.figures import hundredths
from hours.timesheet import Timesheet
from hours.worked import more_working_time
from rosters.models import Adjustment
from rosters.record.reading import who_works
from rosters.record.work import hours_added
from solver.problem.fields import exact, tidy
from wards.models import Nurse, Period


class Worked(NamedTuple):
    hours: float
    days: int
    """How many days were in a published roster, and were not leave."""


def worked_before(period: Period, weeks: int, nurses: Sequence[Nurse]) -> dict[int, Worked]:
    """What each nurse, by id, worked before the period, in the `weeks` that end with it. For `nurses`, on any ward."""
    since = period.end - timedelta(7 * weeks - 1)
    earlier = period.ward.periods.filter(is_published=True, start__lt=period.start, end__gte=since)
    hours: dict[int, Fraction] = defaultdict(Fraction)
    days: dict[int, int] = defaultdict(int)
    for key, token in earlier.values_list("pk", "stamp__token"):
        for nurse, (own_hours, own_days) in worked_since(key, token, since).items():
            hours[nurse] += own_hours
            days[nurse] += own_days
    elsewhere = worked_elsewhere(nurses, since, period.start - timedelta(1))
    for nurse, own in elsewhere.items():
        hours[nurse] += sum(own.values())
        days[nurse] = max(days[nurse], (period.start - min(own)).days)
    return {nurse: Worked(tidy(max(0, float(hundredths(hours[nurse])))), days[nurse]) for nurse in days}


@lru_cache(maxsize=1024)
def worked_since(key: int, _token: str, since: date) -> dict[int, tuple[Fraction, int]]:
    """Each nurse's hours and days in a published period, from a date on.

    Even a closed period's lines are made anew, because a late correction belongs on its own day here.
    """
    period = Period.objects.select_related("ward").get(pk=key)
    sheet, found = Timesheet(period), {}
    for nurse in (sheet.nurses[staff] for staff in sheet.staff):
        works = sheet.works_of(nurse)
        more = more_working_time(works)
        lines = [line for line in (*sheet.worked_lines(nurse, works), *more) if line.date >= since]
        dates = [when for when in period.dates if when >= since] if nurse.code in sheet.rostered.staff else []
        present = (when for when in dates if when not in sheet.rostered.away[nurse.code])
        days = sum(nurse.is_guest or nurse.is_employed(when) for when in present)
        found[nurse.pk] = sum((line.hours for line in lines), Fraction()), days
    return found


def worked_elsewhere(nurses: Sequence[Nurse], first: date, last: date) -> dict[int, dict[date, Fraction]]:
    """The hours of each date in each nurse's other memberships, with overtime, by the nurse's id."""
    memberships = list(Nurse.objects.shared().filter(person__in={n.person_id for n in nurses}).select_related("ward"))
    hours: dict[int, list[tuple[date, Fraction]]] = defaultdict(list)
    for work in who_works(memberships, first, last).worked if memberships else ():
        hours[work.nurse.pk].append((work.date, work.working_hours))
    untimed = Adjustment.objects.filter(nurse__in=memberships, date__range=(first, last), duty=None)
    for each in untimed.exclude(kind__in=Adjustment.SETTLING):
        is_extra = each.kind == Adjustment.Kind.EXTRA
        hours[each.nurse_id].append((each.date, exact(each.hours) if is_extra else hours_added([each])))
    found: dict[int, dict[date, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for nurse in nurses:
        for membership in (each for each in memberships if each.person_id == nurse.person_id and each != nurse):
            for when, own in hours[membership.pk]:
                found[nurse.pk][when] += own
    return found
