"""People whom two wards expect at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.utils.translation import gettext as _

from changes.attention.items import AttentionItem, Concern, Reply, in_each_language
from rosters.record.reading import WhoWorks, who_works
from rosters.record.work import Work
from wards.models import Loan, Nurse, Period, Ward

MARGIN = timedelta(days=2)
"""How far around a period to look: a shift can run into the next day, and another ward may be in another time zone."""


@dataclass(frozen=True)
class DoubleBooking:
    """A shift on this ward, and another shift or a loan that needs the same person at the same time."""

    own: Work
    other: Work | Loan

    @property
    def key(self) -> str:
        other = f"loan {self.other.pk}" if isinstance(self.other, Loan) else self.other.duty.pk
        return f"clash {self.own.duty.pk} {other}"

    @property
    def wards_of_loan(self) -> set[Ward]:
        """The lending and the borrowing ward, if `other` is a loan. Their own lists do not show this clash."""
        return {self.other.ward, self.other.nurse.ward} if isinstance(self.other, Loan) else set()

    def in_words(self) -> str:
        own, other = self.own, self.other
        facts = {"name": own.nurse, "here": own, "ward": own.nurse.ward}
        if isinstance(other, Loan):
            text = _("%(name)s is lent to %(host)s, but has a shift on %(ward)s. %(here)s.")
            return text % (facts | {"host": other.ward})
        text = _("%(name)s is in two places at once. %(ward)s, %(here)s. %(other_ward)s, %(there)s.")
        return text % (facts | {"other_ward": other.nurse.ward, "there": other})

    def as_item(self, period: Period) -> AttentionItem:
        own = self.own
        answers = () if own.has_begun or own.duty.is_extra else (Reply.TAKE_OFF,)
        text = in_each_language(self.in_words)
        return AttentionItem(Concern.CLASH, self.key, text, own.date, period, own.end, own.nurse.pk, answers=answers)


def is_beside(own: Work, other: Work) -> bool:
    """Whether two overlapping duties of one person on one ward are a clash. Of (a, b) and (b, a), at most one is.

    Two ordinary shifts in one row of the roster are no clash: the rule on rest reports those.
    """
    is_from_home = own.is_call_out or other.is_call_out or not (own.shift.is_work and other.shift.is_work)
    if own.nurse == other.nurse and is_from_home:
        return False
    return own.duty.pk < other.duty.pk and (own.duty.is_extra or other.duty.is_extra or own.nurse != other.nurse)


class OtherWork:
    """What else the people who work in a period do, on any ward."""

    def __init__(self, period: Period, record: WhoWorks) -> None:
        self.period, self.record = period, record
        self.people = {work.nurse.person_id for work in record.worked}

    @cached_property
    def elsewhere(self) -> dict[int, list[Work]]:
        """The duties that are worked on other wards, by the person's id."""
        period, found = self.period, defaultdict(list)
        memberships = Nurse.objects.filter(person__in=self.people).exclude(ward=period.ward_id).select_related("ward")
        for work in who_works(memberships, period.start - MARGIN, period.end + MARGIN).worked:
            found[work.nurse.person_id].append(work)
        return found

    @cached_property
    def loans(self) -> Sequence[Loan]:
        """The people's accepted loans to other wards."""
        loans = Loan.objects.accepted().touching(self.period.start, self.period.end).exclude(ward=self.period.ward_id)
        return list(loans.filter(nurse__person__in=self.people).select_related("ward", "nurse__ward"))

    def wards_on(self, nurse: Nurse, dates: Sequence[date]) -> list[Ward]:
        """The other wards where the nurse works on any of these dates."""
        works = self.elsewhere.get(nurse.person_id, ())
        return list(dict.fromkeys(work.nurse.ward for work in works if work.date in dates))

    def clashes(self) -> Iterator[DoubleBooking]:
        """The double bookings of this ward's duties that are not over."""
        here = defaultdict(list)
        for work in self.record.worked:
            here[work.nurse.person_id].append(work)
        for own in (work for work in self.record.worked if not work.is_over):
            person = own.nurse.person_id
            for other in self.elsewhere.get(person, ()):
                if own.overlaps(other):
                    yield DoubleBooking(own, other)
            for other in here[person]:
                if own.overlaps(other) and is_beside(own, other):
                    yield DoubleBooking(own, other)
            for loan in self.loans:
                if loan.nurse.person_id == person and not loan.shift_id and loan.first_day <= own.date <= loan.last_day:
                    yield DoubleBooking(own, loan)
