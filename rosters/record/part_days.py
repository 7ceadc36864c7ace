"""What leave for part of a day takes from the published duties, for entitlements and for those who decide on it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from django.db.models import Q
from django.dispatch import receiver

from rosters.models import RosterRow
from rosters.record.cuts import NO_HOURS
from rosters.record.reading import who_works
from rosters.record.work import Work, under_facts
from wards.leave.absence import counting_on
from wards.leave.parts import Taken, measuring
from wards.models import Leave, Nurse

DAY = timedelta(1)


def with_entry(work: Work, entry: Leave, approved: Sequence[Leave] = ()) -> Work:
    """A duty as it is, or would be, with this entry approved beside the nurse's other leave."""
    planned = replace(work, start=work.duty.start, end=work.duty.end, absence=None, cuts=())
    leave = sorted({entry, *approved}, key=lambda each: each.pk)
    return under_facts(planned, leave, is_on_staff=not work.is_off_staff)


def would_cut(entry: Leave, work: Work) -> bool:
    return bool(with_entry(work, entry).cuts)


class PartDays:
    """Some entries for part of a day, approved or waiting, beside their people's duties in any ward."""

    def __init__(self, entries: Collection[Leave]) -> None:
        people = {entry.person_id for entry in entries}
        self.nurses = list(Nurse.objects.filter(person__in=people).select_related("ward"))
        dates = {entry.first_day + days * DAY for entry in entries for days in (-1, 0, 1)}
        self.record = who_works(self.nurses, min(dates), max(dates), Q(date__in=dates))
        self.planned: dict[int, set[date]] = defaultdict(set)
        """The dates on which a published roster gave each person a shift or a day off, by the person's id."""
        rows = RosterRow.objects.filter(
            nurse__in=self.nurses, period__start__lte=max(dates), period__end__gte=min(dates)
        )
        columns = ("nurse__person", "period__start", "period__end", "never_planned")
        for person, start, end, never in rows.filter(nurse__source="").values_list(*columns):
            self.planned[person] |= {day for day in dates if start <= day <= end and (day - start).days not in never}

    def memberships(self, entry: Leave) -> list[Nurse]:
        return [nurse for nurse in self.nurses if nurse.person_id == entry.person_id and entry.reaches(nurse)]

    def duties_cut(self, entry: Leave) -> Iterator[Work]:
        """The duties of which the entry takes a part, as they are with it."""
        for nurse in self.memberships(entry):
            for work in self.record.duties_of(nurse):
                if abs(work.date - entry.first_day) <= DAY:
                    result = with_entry(work, entry, self.record.leave.get(nurse.pk, ()))
                    if any(cut.leave == entry for cut in result.cuts):
                        yield result

    def taken(self, entry: Leave) -> Taken | None:
        """What the entry comes to, or None while its day has no roster. Bank shifts are outside any contract."""
        works = [work for work in self.duties_cut(entry) if work.nurse.source in ("", Nurse.Source.BORROWED)]
        cuts = [cut for work in works for cut in work.cuts if cut.leave == entry]
        if cuts:
            return Taken(sum((cut.hours for cut in cuts), NO_HOURS), max(cut.share for cut in cuts))
        is_known = entry.first_day in self.planned[entry.person_id] or self.is_under_whole_day(entry)
        return Taken() if is_known else None

    def is_under_whole_day(self, entry: Leave) -> bool:
        leave = (each for nurse in self.memberships(entry) for each in self.record.leave.get(nurse.pk, ()))
        return bool(counting_on([entry.first_day], (each for each in leave if not each.part)))


@receiver(measuring)
def measure(entries: Collection[Leave], **_signal: object) -> dict[int, Taken]:
    days = PartDays(entries)
    return {entry.pk: taken for entry in entries if (taken := days.taken(entry)) is not None}
