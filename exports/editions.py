"""What every export says about the draft or version that it comes from."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from grid.shown import Shown
from hours.accounts import HoursAccounts, closing_of, hours_accounts_of
from rosters.models import Closing, Draft, Note, Version
from wards.calendar.holidays import holidays_between
from wards.models import Period


@dataclass(frozen=True)
class Edition:
    kept: Draft | Version

    @property
    def period(self) -> Period:
        return self.kept.period

    @property
    def name(self) -> str:
        return f"{self.period.ward}, {self.period}"

    @property
    def is_in_force(self) -> bool:
        return isinstance(self.kept, Version) and self.kept.is_in_force

    @cached_property
    def shown(self) -> Shown:
        return Shown(self.kept)

    @cached_property
    def hours_accounts(self) -> HoursAccounts:
        return hours_accounts_of(self.kept)

    @cached_property
    def notes(self) -> list[Note]:
        """The notes for everyone. An export is passed around, so it never has one for the head alone."""
        return list(self.period.ward.notes.for_everyone().between(self.period.start, self.period.end))

    @cached_property
    def closing(self) -> Closing | None:
        return closing_of(self.kept) if isinstance(self.kept, Version) else None

    @property
    def stamp(self) -> str:
        if isinstance(self.kept, Draft):
            return _("DRAFT %(number)s") % {"number": self.kept.number}
        return str(self.kept) if self.is_in_force else _("%(version)s, REPLACED") % {"version": self.kept}

    @property
    def dated(self) -> str:
        if isinstance(self.kept, Draft):
            return _("Not published")
        return _("Published on %(time)s") % {"time": moment(self.kept.published_at, self.period)}

    @property
    def taken(self) -> str:
        """When this copy is made, in words. A copy of the version in force includes every fact recorded by then."""
        words = _("As it stands on %(time)s") if self.is_in_force else _("Printed on %(time)s")
        return words % {"time": moment(timezone.now(), self.period)}

    @property
    def approval(self) -> list[str]:
        """Who approved the period's first version, if anyone had to."""
        if isinstance(self.kept, Draft):
            return []
        given = self.period.approvals.exclude(version=None).select_related("decided_by").defer("case_data", "roster")
        words = _("Version 1 was approved by %(name)s on %(time)s")
        return [
            words % {"name": each.decided_by or "?", "time": moment(each.decided_at, self.period)}
            for each in given
            if each.decided_at
        ]

    @property
    def status(self) -> str:
        return " · ".join([self.stamp, self.dated, self.taken] if self.is_in_force else [self.stamp, self.dated])

    @property
    def holidays(self) -> dict[date, str]:
        """The holidays that the roster was made with, and their names, even if the ward's have changed since."""
        names = holidays_between(self.period.ward, self.period.start, self.period.end)
        return {when: names.get(when, "") for when in self.kept.case.holidays}


def moment(when: datetime, period: Period) -> str:
    return date_format(timezone.localtime(when, period.ward.zone), "j F Y, H:i")
