"""Each person's hours in a period. Every page, export and rule on contracted hours reads `hours_accounts_of`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from core.language import dates_in_words, hours_in_words
from hours.carrying import Carried, carried_into, moved_lines
from hours.figures import ZERO, Figures, figures_of, hours_under, to_the_minute
from hours.owed.book import OwedBook
from hours.owed.worth import OwedHours, still_owed
from hours.rostered import Rota
from hours.timesheet import Timesheet
from rosters.models import Closing, Draft, ReplacedHours, Version
from rosters.models.lines import Heading, HoursLine, read_line
from rosters.record.reading import WhoWorks
from wards.models import Nurse, Period


@dataclass(frozen=True)
class HoursAccount:
    nurse: Nurse | None
    lines: Sequence[HoursLine]
    late: Sequence[HoursLine] = ()
    """The corrections to closed periods, which count in this one."""
    opening: Decimal | None = None
    """The balance that is brought forward. None in a period that keeps no balances."""
    owed: OwedHours = OwedHours()  # noqa: RUF009
    """The owed days that are in the balance. A frozen or replaced account does not know them."""

    @cached_property
    def figures(self) -> Figures:
        own = figures_of(self.lines)
        return own.plus(figures_of(self.late)) if self.late else own

    @property
    def on_call(self) -> Decimal:
        """The time on call, by the clock."""
        return hours_under(Heading.ON_CALL, (*self.lines, *self.late))

    @property
    def called_out(self) -> Decimal:
        """The part of the hours worked that is call-outs."""
        return hours_under(Heading.CALLED_OUT, (*self.lines, *self.late))

    @property
    def working_time(self) -> Decimal:
        """The hours worked, with on-call as it counts for rest and limits."""
        return self.figures.worked + hours_under(Heading.MORE_WORKING, (*self.lines, *self.late))

    @property
    def balance(self) -> Decimal:
        return ZERO if self.opening is None else self.opening + self.figures.change

    @property
    def beyond_owed(self) -> Decimal:
        """The balance that will be left once the owed days are given back."""
        return self.balance - self.owed.hours

    @property
    def shown_difference(self) -> Decimal:
        """The difference between the figures as a page shows them, each to the minute."""
        return to_the_minute(self.figures.to_the_minute.difference)

    @property
    def correction(self) -> str:
        """Says why the hours worked are not those of the period's own shifts. Empty unless a correction is in them."""
        if not (self.late and (hours := figures_of(self.late).worked)):
            return ""
        worked = (line for line in self.late if line.heading in (Heading.SHIFT, Heading.ADJUSTED))
        days = dates_in_words(sorted({line.date for line in worked}))
        amount = ("+" if hours > 0 else "") + hours_in_words(hours)
        words = _("%(name)s: the hours include a correction of %(hours)s to a closed period, on %(days)s.")
        return words % {"name": self.nurse, "hours": amount, "days": days}


HoursAccounts = Mapping[str, HoursAccount]
"""Hours accounts by staff id: first those in the roster, and then anyone else with something to show."""


def hours_accounts_of(
    kept: Draft | Version, only: Nurse | None = None, record: WhoWorks | None = None
) -> HoursAccounts:
    """The hours accounts of a draft or a version, for everyone or for `only` one nurse.

    The version in force is counted from the record, until its period is closed. A replaced version gives the hours
    that were stored when it was replaced.
    """
    if isinstance(kept, Draft):
        return live(kept.period, Rota.of(kept.snapshot), only)
    if closing := closing_of(kept):
        return frozen(closing, only)
    return live(kept.period, only=only, record=record) if kept.is_in_force else as_replaced(kept, only)


def owed_days_of(kept: Draft | Version, only: Nurse | None = None, record: WhoWorks | None = None) -> OwedBook | None:
    """The owed days of a draft or a version, by all that is known today. None in a ward that owes none."""
    if not kept.period.ward.owes_days:
        return None
    rota = None
    if isinstance(kept, Draft):
        rota = Rota.of(kept.snapshot)
    elif not kept.is_in_force:
        rota = Rota.announced(kept)
    return Timesheet(kept.period, rota, [only] if only else None, record).owed


def closing_of(version: Version) -> Closing | None:
    return Closing.objects.filter(period=version.period, version__number__lte=version.number).first()


def live(
    period: Period, rota: Rota | None = None, only: Nurse | None = None, record: WhoWorks | None = None
) -> HoursAccounts:
    """The hours accounts by all that is known today: from the record, or from the cells of an unpublished `rota`."""
    return hours_accounts_from(Timesheet(period, rota, [only] if only else None, record))


def hours_accounts_from(sheet: Timesheet, carried: Carried | None = None) -> HoursAccounts:
    period, nurses = sheet.period, sheet.nurses
    openings, late = carried or carried_into(period)
    lines = {staff: sheet.lines(staff) for staff in sheet.staff}
    for nurse, line in moved_lines(period, list(nurses.values())):
        if nurses.get(nurse.code) == nurse:
            lines.setdefault(nurse.code, []).append(line)
    found = {}
    for staff in dict.fromkeys([*lines, *(code for code, nurse in nurses.items() if nurse.pk in late)]):
        key = nurses[staff].pk if staff in nurses else 0
        opening = openings.get(key, ZERO) if period.has_balances else None
        accounts = sheet.owed.accounts.get(staff) if sheet.owed else None
        owed = still_owed(nurses[staff], accounts, period.end) if accounts else OwedHours()
        found[staff] = HoursAccount(nurses.get(staff), lines.get(staff, []), late.get(key, ()), opening, owed)
    return found


def as_replaced(version: Version, only: Nurse | None) -> HoursAccounts:
    period, found = version.period, {}
    if not (kept := ReplacedHours.objects.filter(version=version).first()):  # the upgrade is not finished
        return live(period, Rota.announced(version), only)
    lines, nurses = list(map(read_line, kept.lines)), {only.pk: only} if only else period.ward.nurses.in_bulk()
    for key, balance, own, late in kept.accounts:
        if nurse := nurses.get(key):
            opening = Decimal(balance) if period.has_balances else None
            found[nurse.code] = HoursAccount(nurse, [lines[at] for at in own], [lines[at] for at in late], opening)
    return found


def frozen(closing: Closing, only: Nurse | None) -> HoursAccounts:
    period, found = closing.period, {}
    for nurse in [only] if only else period.ward.nurses.all():
        if (key := str(nurse.pk)) in closing.lines:
            lines = list(map(read_line, closing.lines[key]))
            late = list(map(read_line, closing.late.get(key, ())))
            opening = Decimal(closing.openings.get(key, ZERO)) if period.has_balances else None
            found[nurse.code] = HoursAccount(nurse, lines, late, opening)
    return found
