"""Reads who is away in a period, and which published shifts sickness has taken."""

from datetime import date, timedelta

from core.language import spells
from planning.inputs.data import LeaveSpan
from planning.inputs.reading.others import Guests
from planning.inputs.reading.record import PeriodRecord
from rosters.record.reading import WhoWorks
from wards.models import Leave, Nurse, Period


class PeriodLeave:
    """The leave in a period, and any that starts the day after it, for rules about the day before leave."""

    def __init__(self, period: Period, record: PeriodRecord, guests: Guests) -> None:
        self.period, self.lines = period, record.lines
        duties, first, last = record.lines.record, period.start, period.end + timedelta(1)
        found = []
        for nurse in record.memberships:
            for entry in duties.leave.get(nurse.pk, ()):
                spans = spans_away(nurse, entry, duties)
                if not nurse.is_guest or guests.is_expected(nurse, spans):
                    found += [(span, entry) for span in spans if span.first_day <= last and span.last_day >= first]
        found.sort(key=lambda each: (each[0].first_day, each[1].pk))
        self.spans = [span for span, _entry in found]
        self.within_totals = [span for span, entry in found if not entry.shrinks_totals]

    def lost(self, nurses: list[Nurse]) -> dict[str, list[tuple[date, str]]]:
        """What was published for the days that sickness has taken, by staff id."""
        found = {}
        for nurse in nurses:
            spans = [span for span in self.spans if span.nurse_id == nurse.pk]
            away = [when for when in self.period.dates if any(span.covers(when) for span in spans)]
            if own := self.lines.lost(nurse, away):
                found[nurse.code] = list(own.items())
        return found


def spans_away(nurse: Nurse, entry: Leave, record: WhoWorks) -> list[LeaveSpan]:
    """A leave's days, less those worked before it began, plus the start date of a night shift that it cut short.

    Part of a day has a span only where it leaves nothing of the day to work.
    """
    dates = set(entry.dates)
    if entry.is_half and record.days_away(nurse).get(entry.first_day) == entry:
        dates.add(entry.first_day)
    for work in record.duties_of(nurse):
        if work.absence == entry:
            dates.add(work.date)
    dates -= {work.date for work in record.worked_by(nurse)} - record.days_away(nurse).keys()
    return [LeaveSpan(nurse.pk, first, last, entry.is_planned) for first, last in spells(dates)]
