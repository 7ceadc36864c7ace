"""A nurse's colleagues on a shift or a day. It never tells why someone is not there."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from pages.my_shifts.own_days import OwnDay
from rosters.models import Duty
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import Nurse


class Team(NamedTuple):
    title: str
    names: list[str]


def crew_of(own: Work) -> list[str]:
    """Who else is on a duty's shift; or, if it is none of the ward's shifts, who else is there during it.

    A bank nurse is told nothing of the ward's staff.
    """
    if own.nurse.source == Nurse.Source.BANK:
        return []
    if own.duty.shift_id:
        days, alike = (own.date, own.date), Q(shift=own.duty.shift_id)
    else:
        days, alike = (own.date - timedelta(1), own.date + timedelta(1)), Q(start__lt=own.end, end__gt=own.start)
    duties = Duty.objects.filter(alike, nurse__ward=own.nurse.ward_id, date__range=days)
    others = own.nurse.ward.nurses.filter(pk__in=duties.values("nurse")).exclude(person=own.nurse.person_id)
    crew = []
    for work in sorted(who_works(others, *days).worked, key=lambda work: work.nurse.pk):
        if work.overlaps(own) and own.duty.shift_id in (None, work.duty.shift_id):
            crew.append(colleague(work))
    return crew


def teams_on(day: OwnDay) -> Iterator[Team]:
    """The nurse's crew on each other ward that day, then who is on each shift here, unless they work only elsewhere."""
    for work in day.elsewhere:
        yield Team(f"{work.label}, {work.nurse.ward}", crew_of(work))
    if day.elsewhere and not day.here:
        return
    others = day.nurse.ward.nurses.exclude(person=day.nurse.person_id)
    teams: dict[object, Team] = {}
    for work in sorted(who_works(others, day.date, day.date).worked, key=lambda work: work.duty.is_extra):
        usual = work.as_rostered
        title = work.name if work.duty.is_extra else f"{work.name}, {usual.start}–{usual.end}"
        teams.setdefault(work.duty.shift_id, Team(title, [])).names.append(colleague(work))
    yield from teams.values()


def colleague(work: Work) -> str:
    """The name of a duty's nurse, with their post, whether they are in charge, and any times of their own."""
    notes = [work.duty.post] if work.duty.post else []
    if work.is_in_charge:
        notes.append(_("in charge"))
    if work.has_own_times:
        notes.append(work.times)
    return f"{work.nurse} ({', '.join(notes)})" if notes else str(work.nurse)
