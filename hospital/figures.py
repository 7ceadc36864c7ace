"""The nursing manager's figures. Each is the sum of the `Part`s that its page lists, so the two cannot disagree."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property, partial
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.language import any_of, dates_in_words, hours_in_words, in_minutes, spoken
from grid.shown import Shown
from hours.accounts import HoursAccounts, hours_accounts_of
from hours.figures import ZERO, figures_of
from hours.swing import swing_of
from publishing.versions import Proposal
from rosters.cover.attendance import as_worked
from rosters.cover.counts import Count, counts_of
from rosters.cover.part_shifts import with_short_times
from rosters.health import Colour, health_report
from rosters.models import Duty, Version
from rosters.record.standing import StandingRoster
from rosters.words import Words, label_in_words
from solver.problem.fields import tidy
from wards.models import Nurse


class Part(NamedTuple):
    """One term of a figure's sum, with the cells that it comes from."""

    staff: str | None
    dates: Sequence[date]
    amount: float
    note: str = ""
    decimal_note: str = ""
    """The note for a CSV file, where `note` has hours and minutes."""


class Published:
    """A period as it stands, given its version in force."""

    def __init__(self, version: Version) -> None:
        self.version, self.period = version, version.period
        standing = StandingRoster(version)
        self.record, self.now, self.zone = standing.record, standing.snapshot, standing.zone
        self.case = self.now.case
        self.words = Words.of(self.case, self.period.ward)

    @cached_property
    def hours_accounts(self) -> HoursAccounts:
        return hours_accounts_of(self.version)

    @cached_property
    def gaps(self) -> list[Count]:
        """As the ward's grid has them, in which a relief to a shift's end fills a place."""
        case, roster = self.case, self.now.roster
        attendance = as_worked(self.record.worked, Shown(self.version).code_of, self.zone)
        counts = with_short_times(case, roster, list(counts_of(case, roster)), attendance)
        return [count for count in counts if count.open]

    def notice(self) -> Iterator[Part]:
        first = self.period.versions.values_list("published_at", flat=True)[0].astimezone(self.period.ward.zone).date()
        yield Part(None, [first], (self.period.start - first).days, _("Version %(number)s") % {"number": 1})

    def open_shifts(self) -> Iterator[Part]:
        for count in self.gaps:
            shifts = any_of(map(self.words.state, sorted(count.line.shifts)))
            note = ", ".join(filter(None, [shifts, label_in_words(count.line.label)]))
            yield Part(None, [self.case.calendar.date(count.day)], count.open, note)

    def hours_of(self, source: str) -> Iterator[Part]:
        for staff, hours_account in self.hours_accounts.items():
            if hours_account.nurse and hours_account.nurse.source == source and hours_account.figures.worked:
                dates = sorted({line.date for line in hours_account.lines if figures_of([line]).worked})
                yield Part(staff, dates, float(hours_account.figures.worked))

    def unused(self) -> Iterator[Part]:
        for staff, hours_account in self.hours_accounts.items():
            difference = hours_account.figures.difference
            if difference < 0:  # a rotation's short months are made up by its long ones
                difference -= min(ZERO, swing_of(self.case, staff, hours_account).own)
            if difference < 0:
                words, contracted = _("of %(hours)s contracted"), tidy(float(hours_account.figures.contracted))
                notes = words % {"hours": hours_in_words(contracted)}, words % {"hours": spoken(contracted)}
                yield Part(staff, [], -float(difference), *notes)

    def leave(self) -> Iterator[Part]:
        """Each nurse's days of leave of any kind, without saying which kind."""
        for nurse in self.period.ward.nurses.own():
            days = dict.fromkeys(self.record.days_away(nurse), 1.0)
            for work in self.record.worked_by(nurse):
                if work.cuts:
                    days.setdefault(work.date, float(sum(cut.share for cut in work.cuts)))
            if days:
                yield Part(nurse.code, sorted(days), tidy(round(sum(days.values()), 2)))

    def absent_since(self) -> Iterator[str]:
        """The nurses to whom this version gives a coming shift that they will not work, each with the dates."""
        lost, today = defaultdict(list), self.period.ward.today
        for work in self.record.missed:
            if work.date >= today and work.duty.status == Duty.Status.PLANNED:
                lost[work.nurse].append(work.date)
        return (f"{nurse}: {dates_in_words(dates)}" for nurse, dates in lost.items())

    def breaches(self) -> Iterator[Part]:
        for each in Proposal(self.version.snapshot, self.version).accepted(""):
            if not (finding := each.finding).is_shortfall:
                details = self.words.detail(finding), spoken(finding.detail, self.words.names)
                notes = (f"{spoken(finding.rule)}: {detail}. “{each.reason}”" for detail in details)
                yield Part(finding.staff, finding.dates, 1, *notes)

    def health(self) -> Iterator[Part]:
        guests = {staff for staff, each in self.hours_accounts.items() if each.nurse and each.nurse.is_guest}
        for person, lights in health_report(self.now):
            red = [light for light in lights.values() if light.colour is Colour.RED]
            if red and person.id not in guests:
                dates = self.case.calendar.dates(sorted({day for light in red for day in light.days if day >= 0}))
                note = "; ".join(f"{_(light.trait.title)}: {light.trait.in_words(light.value or 0)}" for light in red)
                decimal_note = "; ".join(f"{_(light.trait.title)}: {spoken(light.value or 0)}" for light in red)
                yield Part(person.id, dates, 1, note, decimal_note)


class Indicator(NamedTuple):
    title: Any
    parts: Callable[[Published], Iterator[Part]]
    is_hours: bool = False


MEASURES = {
    "notice": Indicator(gettext_lazy("Days of notice"), Published.notice),
    "open": Indicator(gettext_lazy("Open shifts"), Published.open_shifts),
    "bank": Indicator(gettext_lazy("Bank hours"), partial(Published.hours_of, source=Nurse.Source.BANK), is_hours=True),
    "agency": Indicator(
        gettext_lazy("Agency hours"), partial(Published.hours_of, source=Nurse.Source.AGENCY), is_hours=True
    ),
    "unused": Indicator(gettext_lazy("Unused contracted hours"), Published.unused, is_hours=True),
    "leave": Indicator(gettext_lazy("Days of leave"), Published.leave),
    "breaches": Indicator(gettext_lazy("Accepted breaches"), Published.breaches),
    "health": Indicator(gettext_lazy("People with a red light"), Published.health),
}


def total(parts: Iterable[Part]) -> float:
    return tidy(round(sum(part.amount for part in parts), 2))


def rounding(parts: Sequence[Part]) -> float:
    """What the total of some hours has more than its parts, once each is shown to the minute."""
    return (in_minutes(total(parts)) - sum(in_minutes(part.amount) for part in parts)) / 60
