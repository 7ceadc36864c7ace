"""One person's hours account, day by day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import day_name
from core.language import all_of, hours_in_words
from hours.accounts import HoursAccount
from hours.figures import ZERO, Figures, figures_of, to_the_minute
from rosters.models.lines import Heading, HoursLine
from rosters.record.cuts import PaidSpan
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import LeaveKind, Nurse, Ward


class StatementRow(NamedTuple):
    title: str
    notes: list[str]
    figures: Figures
    balance: Decimal


def row_of(line: HoursLine) -> tuple[date, int]:
    """A line's date, and the kind of owed day for which it lowers the contract, if any. That is no day's hours."""
    return line.date, line.source if line.heading == Heading.CONTRACTED else 0


def times_lost(work: Work) -> str:
    """The times that an absence has taken: those that were planned, less other leave and what was worked."""
    start, end, _paid = PaidSpan(work.duty.start, work.duty.end, work.planned_hours).without(work.cuts)
    return replace(work, start=max(start, work.end), end=end).times


def duties_lost(line: HoursLine, missed: Sequence[Work]) -> str:
    """The names and the lost times of the duties for which a line credits sickness. Empty if they do not explain it."""
    taken = [work for work in missed if work.date == line.date and work.hours_lost]
    is_sickness = all(work.absence and not work.absence.is_planned for work in taken)
    if not is_sickness or sum(work.hours_lost for work in taken) != line.hours:
        return ""
    return all_of(f"{work.name} {times_lost(work)}" for work in taken)


def statement(hours_account: HoursAccount, nurse: Nurse) -> Iterator[StatementRow]:
    """An hours account's rows, one a day and to the minute.

    Each is a difference of rounded running sums, so the columns add up. The account itself is kept in hundredths, so
    its balance can be a minute from the rows' sum. A last row then says so.
    """
    sources = {line.source for line in (*hours_account.lines, *hours_account.late)}
    shifts = dict(nurse.ward.shifts.values_list("pk", "name"))
    kinds = dict(LeaveKind.objects.filter(pk__in=sources).values_list("pk", "name"))  # a kind may be another ward's
    adjustments = {each.pk: str(each) for each in nurse.adjustments.all()}
    owed = cache(lambda: dict(nurse.ward.owed_kinds.values_list("pk", "name")))
    wards = cache(lambda: dict(Ward.objects.values_list("pk", "name")))

    dates = [line.date for line in (*hours_account.lines, *hours_account.late)]
    missed = cache(lambda: who_works([nurse], min(dates), max(dates)).missed)

    def note(line: HoursLine) -> str:
        match line.heading:
            case Heading.SHIFT:
                return shifts.get(line.source, "")
            case Heading.ON_CALL:
                return _("%(hours)s on call") % {"hours": hours_in_words(line.hours)}
            case Heading.CREDITED | Heading.UNPAID:
                kind = _("Away") if nurse.is_guest else kinds.get(line.source, "")
                lost = duties_lost(line, missed())
                return _("%(kind)s, in place of %(duties)s") % {"kind": kind, "duties": lost} if lost else kind
            case Heading.ADJUSTED | Heading.SETTLED | Heading.WRITTEN_OFF:
                return f"{adjustments.get(line.source, _('Removed'))} ({hours_in_words(line.hours)})"
            case Heading.MOVED:
                return f"{_('Balance moved between wards')}: {wards().get(line.source, '')}"
            case Heading.ELSEWHERE if line.source:
                return f"{wards().get(line.source, '')} ({hours_in_words(line.hours)})"
        return ""

    opening = to_the_minute(hours_account.opening or ZERO)

    def rows(lines: Sequence[HoursLine], title: str, earlier: Figures) -> Iterator[StatementRow]:
        so_far: list[HoursLine] = []
        before = earlier.to_the_minute
        for (when, kind), own in groupby(sorted(lines, key=row_of), row_of):
            day = list(own)
            so_far += day
            now = earlier.plus(figures_of(so_far)).to_the_minute
            notes = list(dict.fromkeys(filter(None, map(note, day))))
            heading = title % {"day": day_name(when)}
            if kind:
                notes = [heading, _("It comes off the contracted hours")]
                heading = _("Earned: %(name)s") % {"name": owed().get(kind, "")}
            yield StatementRow(heading, notes, now.minus(before), opening + now.change)
            before = now

    if hours_account.opening is not None:
        yield StatementRow(_("Brought forward"), [], Figures(), opening)
    yield from rows(hours_account.late, _("Correction to %(day)s"), Figures())
    yield from rows(hours_account.lines, "%(day)s", figures_of(hours_account.late))
    balance = to_the_minute(hours_account.balance)
    rounding = to_the_minute(balance - opening - hours_account.figures.to_the_minute.change)
    if rounding and hours_account.opening is not None:
        yield StatementRow(_("Rounding"), [f"({hours_in_words(rounding)})"], Figures(), balance)
