"""The table of hours for payroll: for the page, as a workbook, and as CSV."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise

from django.utils.translation import gettext as _

from core.language import dates_in_words, hours_in_words
from exports.editions import Edition
from hours.accounts import HoursAccount, closing_of
from hours.figures import ZERO, Figures, Night, bands_of, hours_under, hundredths, on_call_on
from rosters.models import Adjustment, Version
from rosters.models.lines import DayKind, Heading, HoursLine
from solver.io.workbook import FIGURE, HEAD, LABEL, NOTE, TITLE, Tab, new_book, saved, width_for
from spreadsheets.spelling import csv_text
from wards.models import Nurse

HEADER_ROW = 4


@dataclass(frozen=True)
class PayrollOptions:
    """The settings that differ between payrolls: the hours of a day of leave, and the night's times."""

    leave_hours: Decimal | None = None
    """The hours to pay for each calendar day of a full-timer's leave, in place of what the hours account credits."""
    night: Night = None


@dataclass(frozen=True)
class Figure:
    amount: Decimal | int
    """Hours, or a number of days."""
    is_sum: bool = False

    @property
    def is_days(self) -> bool:
        return isinstance(self.amount, int)


@dataclass(frozen=True)
class HoursRow:
    name: str
    staff: str
    figures: list[Figure]
    nurse: Nurse | None = None

    def only(self, columns: slice) -> "HoursRow":
        return replace(self, figures=self.figures[columns])


@dataclass(frozen=True)
class TablePart:
    title: str
    headings: list[str]
    rows: list[HoursRow]
    total: HoursRow


class HoursTable:
    def __init__(
        self, edition: Edition, options: PayrollOptions, rounded: Callable[[Decimal], Decimal] = Decimal
    ) -> None:
        """The hours are in hundredths, unless `rounded` rounds them otherwise. Sums are of the rounded hours."""
        self.edition, self.options, self.rounded = edition, options, rounded
        by_staff = edition.hours_accounts
        self.title = f"{_('Hours for payroll')}: {edition.name}"
        self.headings = [
            *(_("Ordinary"), _("Night"), _("Weekend"), _("Weekend night"), _("Holiday"), _("Holiday night")),
            *(_("Hours worked"), _("Paid leave, hours"), _("Hours to pay"), _("Unpaid leave, hours")),
            *(_("Paid leave, days"), _("Unpaid leave, days")),
            *(_("Contracted"), _("Credited"), _("Difference"), _("Balance")),
        ]
        has_guests = any(each.nurse and each.nurse.is_guest for each in by_staff.values())
        self.has_sources = has_guests or edition.period.ward.is_in_a_hospital
        if self.has_sources:
            self.headings += [_("Own staff"), _("Borrowed"), _("Bank"), _("Agency"), _("On other wards")]
        self.headings.append(_("Paid out"))
        self.has_on_call = any(shift.working_hours is not None for shift in edition.kept.case.shifts)
        self.has_on_call |= any(each.on_call for each in by_staff.values())  # as a correction to a closed period
        self.has_call_outs = any(each.called_out for each in by_staff.values())
        self.has_on_call |= self.has_call_outs  # one after midnight may follow the last period's on-call
        self.has_call_outs |= self.has_on_call and edition.period.ward.has_on_call_at_home
        self.first_apart = len(self.headings)
        """Where the columns begin that a page shows in a second table, so that the first still fits it."""
        if self.has_on_call:
            self.headings += [_("On call, hours"), _("Working time"), _("On call, counted")]
            self.headings += [_("On call, weekend"), _("On call, holiday")]
        if self.has_call_outs:
            self.headings.append(_("Call-outs, hours"))
        self.owed = edition.shown.owed
        for kind in self.owed.kinds if self.owed else ():
            self.headings += [_("%(name)s, given back") % {"name": kind}, _("%(name)s, still owed") % {"name": kind}]
        closing = closing_of(edition.kept) if self.owed and isinstance(edition.kept, Version) else None
        self.owed_counts = self.owed.for_payroll(closing) if self.owed else {}
        self.leave_hours = options.leave_hours
        if self.leave_hours is None and not edition.period.has_balances:  # an old period pays leave as it did then
            self.leave_hours = Decimal(str(edition.kept.case.leave_hours))
        self.rows = [self.row(staff, hours_account) for staff, hours_account in by_staff.items()]
        columns = zip(*(row.figures for row in self.rows), strict=True)
        self.total = HoursRow(_("Total"), "", [Figure(sum(each.amount for each in column), True) for column in columns])
        self.remarks = [f"{row.name}: {each}" for row in self.rows for each in remarks(by_staff[row.staff])]

    def parts(self) -> list[TablePart]:
        """The table as a page shows it. The columns of on-call and owed days stand apart."""
        if self.first_apart == len(self.headings):
            return [TablePart("", self.headings, self.rows, self.total)]
        first, rest = slice(self.first_apart), slice(self.first_apart, None)
        title = _("On-call and owed days") if self.owed else _("On-call")
        if not self.has_on_call:
            title = _("Owed days")
        return [
            TablePart("", self.headings[first], [row.only(first) for row in self.rows], self.total.only(first)),
            TablePart(title, self.headings[rest], [row.only(rest) for row in self.rows], self.total.only(rest)),
        ]

    def row(self, staff: str, hours_account: HoursAccount) -> HoursRow:
        own, late = (bands_of(lines, self.options.night) for lines in (hours_account.lines, hours_account.late))
        paid, paid_days = self.leave(hours_account, Heading.CREDITED)
        unpaid, unpaid_days = self.leave(hours_account, Heading.UNPAID)
        rounded, person = self.rounded, self.edition.kept.case.person.get(staff)
        figures = Figures(*map(rounded, hours_account.figures))
        bands = (one + other for one, other in zip(own, late, strict=True))
        running = list(map(rounded, accumulate(bands, initial=ZERO)))
        columns = [
            *(Figure(after - before) for before, after in pairwise(running)),
            *(Figure(figures.worked, True), Figure(paid), Figure(figures.worked + paid, True), Figure(unpaid)),
            *map(Figure, (paid_days, unpaid_days)),
            *map(Figure, (figures.contracted, figures.credited, figures.difference)),
            Figure(rounded(hours_account.balance), True),
        ]
        if self.has_sources:
            own_source = hours_account.nurse.source if hours_account.nurse else ""
            columns += [Figure(figures.worked if each == own_source else ZERO) for each in ("", *Nurse.Source.values)]
            columns.append(Figure(ZERO if own_source else figures.elsewhere))
        columns.append(Figure(rounded(hours_under(Heading.SETTLED, (*hours_account.lines, *hours_account.late)))))
        if self.has_on_call:
            columns += [Figure(rounded(hours_account.on_call)), Figure(rounded(hours_account.working_time))]
            columns.append(Figure(figures.worked - running[-1]))  # on-call is all that is worked and in no band
            lines = (*hours_account.lines, *hours_account.late)
            columns += [Figure(rounded(on_call_on(kind, lines))) for kind in (DayKind.WEEKEND, DayKind.HOLIDAY)]
        if self.has_call_outs:
            columns.append(Figure(rounded(hours_account.called_out)))
        columns += map(Figure, self.owed_days(hours_account.nurse))
        name = (person.name or staff) if person else str(hours_account.nurse)
        return HoursRow(name, staff, columns, hours_account.nurse)

    def owed_days(self, nurse: Nurse | None) -> list[int]:
        """For each kind of owed day, how many were given back and how many are left."""
        if not self.owed:
            return []
        return self.owed_counts.get(nurse.pk if nurse else 0) or [0, 0] * len(self.owed.kinds)

    def leave(self, hours_account: HoursAccount, heading: Heading) -> tuple[Decimal, int]:
        """The hours and the calendar days of leave that an hours account has under one heading."""
        hours, days = ZERO, 0
        for lines in (hours_account.lines, hours_account.late):  # each is rounded by itself
            own = [line for line in lines if line.heading == heading]
            hours += hundredths(sum(map(self.hours_of_leave, own), Fraction()))
            days += sum(line.days for line in own)
        return self.rounded(hours), days

    def hours_of_leave(self, line: HoursLine) -> Fraction:
        return line.hours if self.leave_hours is None else line.part * Fraction(self.leave_hours)

    def notes(self) -> Iterator[str]:
        yield _("Each hour worked is in just one of the first six columns. A holiday at the weekend is a holiday.")
        if self.options.night:
            start, end = (f"{minutes // 60:02}:{minutes % 60:02}" for minutes in self.options.night)
            yield _("Night is from %(start)s to %(end)s.") % {"start": start, "end": end}
        else:
            yield _("Night is the whole of each shift that is under way at 03:00.")
        yield _("A shift counts in the period in which it starts. Its hours after midnight go by the next day.")
        words = _("Hours follow the clock in %(zone)s: a shift gains or loses an hour when the clocks change.")
        yield words % {"zone": self.edition.period.ward.time_zone}
        yield _("A shift's paid hours are spread evenly over it.")
        if self.leave_hours is not None:
            words = _("In the columns for leave, each calendar day counts as %(hours)s for a full-timer.")
            yield words % {"hours": hours_in_words(self.leave_hours)}
        yield _("Credited is paid leave and sickness. The difference is worked and credited, less contracted.")
        yield _("Hours paid out come off the balance. They are not among the hours to pay.")
        if self.has_sources:
            yield _("Hours worked are split into own staff, borrowed, bank and agency. A guest has no balance here.")
            yield _("Hours on other wards count toward the contract, and are in the other ward's hours to pay.")
        if self.has_on_call:
            yield _("Hours on call are by the clock. The part that counts toward the contract is “On call, counted”.")
            yield _("That part is in the hours worked, and is the exception: it is in none of the first six columns.")
            yield _("Those at the weekend and on holidays are parts of the hours on call, from midnight to midnight.")
        if self.has_call_outs:
            yield _("Confirmed call-outs are work: they are in the first six columns too, by their own times.")
            if not self.options.night:
                yield _("The whole of a call-out is night if any of it lies between 00:00 and 05:00.")
        if not self.edition.period.has_balances:
            yield _("This period was published before the ward kept balances.")

    def as_csv(self) -> bytes:
        """The table for another program: headings, and a row for each person. The byte-order mark is for Excel."""
        rows = ([row.name, row.staff, *(each.amount for each in row.figures)] for row in self.rows)
        return csv_text([[_("Name"), _("ID"), *self.headings], *rows], "\r\n").encode("utf-8-sig")

    def as_workbook(self) -> bytes:
        book = new_book()
        tab = Tab(book, _("Hours"))
        tab.put(1, 1, self.title, TITLE)
        tab.put(2, 1, self.edition.status, NOTE)
        left, wrapped = replace(HEAD, align="left"), replace(HEAD, wraps=True, align="right")
        tab.put_row(HEADER_ROW, [(_("Name"), left), (_("ID"), left), *((each, wrapped) for each in self.headings)])
        for number, row in enumerate([*self.rows, self.total], HEADER_ROW + 1):
            label, plain = (left, HEAD) if row is self.total else (LABEL, FIGURE)
            tab.put_row(number, [(row.name, label), (row.staff, label)])
            for column, each in enumerate(row.figures, 3):
                shape = "0" if each.is_days else "0.00"
                style = replace(plain, bold=each.is_sum, align="right", format=shape)
                tab.put(number, column, float(each.amount), style)
        notes = [*self.notes(), "", *self.remarks] if self.remarks else self.notes()
        for number, note in enumerate(notes, HEADER_ROW + len(self.rows) + 3):
            tab.put(number, 1, note, NOTE)
        names, ids = (row.name for row in self.rows), (row.staff for row in self.rows)
        tab.set_widths([width_for(names, 20), width_for(ids, 6), *[12] * len(self.headings)])
        tab.sheet.row_dimensions[HEADER_ROW].height = 42
        tab.sheet.freeze_panes, tab.sheet.print_title_rows = f"C{HEADER_ROW + 1}", f"1:{HEADER_ROW}"
        return saved(book)


def remarks(hours_account: HoursAccount) -> Iterator[str]:
    """Notes for payroll on one person: corrections to closed periods, and hours paid out, written off or moved."""
    if hours_account.late:
        days = dates_in_words(sorted({line.date for line in hours_account.late}))
        yield _("includes corrections to a closed period, on %(days)s.") % {"days": days}
    for line in (*hours_account.lines, *hours_account.late):
        if line.heading in (Heading.SETTLED, Heading.WRITTEN_OFF):
            adjustment = Adjustment.objects.filter(pk=line.source).first()
            yield f"{hours_in_words(line.hours)} · {adjustment or ''}"
        elif line.heading == Heading.MOVED:
            yield f"{hours_in_words(-line.hours)} · {_('Balance moved between wards')}"
