"""The lines of an hours account for leave that is part of a day."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from rosters.models.lines import Heading, HoursLine
from rosters.record.work import Work
from wards.leave.parts import Taken
from wards.models import Leave
from wards.people.contracts import DayOfContract


class PartDay(NamedTuple):
    date: date
    """The date of the duty, which for a night may be the eve of the leave's."""
    leave: Leave
    taken: Taken

    def lines(self, contract: DayOfContract) -> Iterator[HoursLine]:
        """Paid leave credits its hours, and unpaid leave takes them off the contract. Neither moves the balance."""
        kind, hours = self.leave.kind, self.taken.hours
        heading = Heading.CREDITED if kind.on(self.date).is_paid else Heading.UNPAID
        yield HoursLine(self.date, heading, hours, kind.pk, part=contract.part * self.taken.share)
        if heading == Heading.UNPAID:
            yield HoursLine(self.date, Heading.CONTRACTED, -hours)


def cut_from(works: Iterable[Work]) -> list[PartDay]:
    return [PartDay(work.date, cut.leave, Taken(cut.hours, cut.share)) for work in works for cut in work.cuts]


def share_left(parts: Iterable[PartDay]) -> Fraction:
    """How much of one day its parts leave to an absence for the whole day."""
    return max(Fraction(), 1 - sum((each.taken.share for each in parts), Fraction()))
