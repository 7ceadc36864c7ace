"""One person's days on all their wards. It reads only their own rows, so the size of a ward does not slow it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.utils.translation import gettext as _

from grid.days import by_date
from hours.owed.given import days_given_back
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import Loan, Nurse, OwedKind, Period, Ward
from wards.people.memberships import memberships_with


def memberships_from(nurse: Nurse) -> list[Nurse]:
    """All the person's memberships, this one first. Another can be of the same ward, from when they were its guest."""
    return [nurse, *(membership for membership in memberships_with(nurse) if membership != nurse)]


@dataclass(frozen=True)
class OwnDay:
    """One person's day, as it is seen from one of their wards."""

    date: date
    nurse: Nurse
    duties: Sequence[Work]
    """The duties that are worked, on any ward."""
    is_away: bool
    lent_to: Ward | None

    def is_here(self, work: Work) -> bool:
        """Whether a duty is on this ward. That includes those that someone took as a guest before joining its staff."""
        return work.nurse.ward_id == self.nurse.ward_id

    @property
    def here(self) -> list[Work]:
        return [work for work in self.duties if self.is_here(work)]

    @property
    def elsewhere(self) -> list[Work]:
        return [work for work in self.duties if not self.is_here(work)]

    @property
    def is_in_charge(self) -> bool:
        return any(work.is_in_charge for work in self.duties)

    @property
    def is_off_staff(self) -> bool:
        return not self.nurse.is_employed(self.date)

    @property
    def is_taken(self) -> bool:
        """Whether an absence, another ward or an extra duty has the day, and the ward's roster does not."""
        is_rostered = any(not work.duty.is_extra for work in self.here)
        return self.is_away or (bool(self.lent_to or self.duties) and not is_rostered)

    @property
    def shift_to_swap(self) -> Work | None:
        """The day's shift that could be swapped: one of the published roster, of which no part is missed."""
        own = (work for work in self.duties if work.nurse == self.nurse)
        return next((work for work in own if not (work.duty.is_extra or work.is_missed)), None)

    def given_back(self) -> OwedKind | None:
        """The kind of owed day that this day gives back, if any. It makes queries, so it is not for a whole month."""
        return next((each.kind for each in days_given_back(self.nurse, self.date, self.date)), None)

    def label(self, work: Work) -> str:
        ward = "" if self.is_here(work) else work.nurse.ward.name
        return ", ".join(filter(None, [work.label, ward, work.duty.post]))

    @property
    def words(self) -> str:
        if self.duties:
            return "; ".join(map(self.label, self.duties))
        if self.is_away:
            return _("Not on the staff") if self.is_off_staff else _("Away")
        return _("Lent to %(ward)s") % {"ward": self.lent_to} if self.lent_to else _("Day off")


class OwnDays:
    def __init__(self, memberships: Sequence[Nurse], first: date, last: date = date.max) -> None:
        """Reads the days between two dates, as they are seen from the first of the memberships."""
        self.nurse, self.memberships, self.first, self.last = memberships[0], memberships, first, last
        self.record = who_works(memberships, first, last)
        self.duties = by_date(self.record.worked)

    @cached_property
    def coming(self) -> list[Work]:
        """The duty that is under way, and all that follow."""
        return [work for work in self.record.worked if not work.is_over]

    @cached_property
    def days_away(self) -> set[date]:
        return set(self.record.days_away(self.nurse))

    @cached_property
    def loans(self) -> list[Loan]:
        """The nurse's accepted loans for a span of days. A loan for one shift is among the duties."""
        spans = Loan.objects.accepted().touching(self.first, self.last).filter(nurse=self.nurse, shift=None)
        return list(spans.select_related("ward")) if self.memberships[1:] else []

    def has_a_part_in(self, period: Period) -> bool:
        """Whether the period's roster has a row for the nurse, or they work anywhere on one of its days."""
        works = any(period.start <= when <= period.end for when in self.duties)
        return works or period.roster_rows.filter(nurse=self.nurse).exists()

    def on(self, when: date) -> OwnDay:
        is_away = when in self.days_away or not self.nurse.is_employed(when)
        host = next((loan.ward for loan in self.loans if loan.first_day <= when <= loan.last_day), None)
        return OwnDay(when, self.nurse, self.duties.get(when, ()), is_away, host)
