"""What one person earns and is given back in one period. It makes no query."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import ngettext

from wards.models import OwedKind

Way = OwedKind.Way

Codes = Mapping[date, int]
"""The days that are given back to one person, each with the id of its kind."""


class Owed(NamedTuple):
    days: int = 0
    nights: int = 0
    """The nights that go toward the next day."""

    def plus(self, other: "Owed") -> "Owed":
        return Owed(self.days + other.days, self.nights + other.nights)

    @property
    def words(self) -> str:
        words = ngettext("%(days)s, and %(nights)s night", "%(days)s, and %(nights)s nights", self.nights)
        return words % self._asdict() if self.nights else str(self.days)


class CountedDay(NamedTuple):
    """A day on which someone is on the staff, and not on leave. A published day of sickness is as it was published."""

    date: date
    asked: Fraction
    """The part of a working day that the contract asks for. It is 0 at the weekend and on a holiday."""
    is_off: bool
    is_apart: bool = False
    """Whether it is a holiday that earns a day of its own, and so is left out of the count of days off."""
    is_worked: bool = False
    is_night: bool = False
    is_sick: bool = False
    is_on_call: bool = False
    is_taken: bool = False
    """Whether it is a day off on which the person works for another ward or the bank."""


@dataclass
class OwedAccount:
    """One person's days of one kind, in one period."""

    kind: OwedKind
    brought: Owed
    opening: int = 0
    """How many of the days brought are an opening balance that first counts in this period."""
    earned: list[date] = field(default_factory=list)
    given: list[date] = field(default_factory=list)
    missed: list[date] = field(default_factory=list)
    """The days given back that sickness took. They stay owed, and no ordinary day off takes their code."""
    nights_worked: int = 0

    @property
    def left(self) -> Owed:
        nights = self.brought.nights + self.nights_worked - len(self.earned) * (self.kind.nights or 0)
        return Owed(self.brought.days + len(self.earned) - len(self.given), nights)

    def is_due(self, when: date) -> bool:
        return self.left.days > len(self.missed) and self.kind.first_day <= when

    def earn(self, day: CountedDay) -> None:
        if day.is_apart and day.is_worked and self.kind.is_earned(Way.HOLIDAY, day.date):
            self.earned.append(day.date)
        if day.is_night and self.kind.is_earned(Way.NIGHTS, day.date):
            self.nights_worked += 1
        while self.kind.nights and self.left.nights >= self.kind.nights:
            self.earned.append(day.date)


def ordinary_days_off(days: Sequence[CountedDay]) -> int:
    """The weekend days and holidays among these days, and for a part-timer the rest of the days not asked for."""
    counted = [day for day in days if not day.is_apart]
    return len(counted) - round(sum(day.asked for day in counted))


def settle(accounts: Sequence[OwedAccount], days: Sequence[CountedDay], start: date, closed: Codes | None) -> None:
    """Enters a period's days in one person's accounts. `start` is the period's first day.

    Only the days off beyond the ordinary ones give anything back, and each is the first that follows its earning.
    A closed period keeps the codes that it was `closed` with, on those of their days that are still off.
    """
    spare = sum(day.is_off and not day.is_apart for day in days) - ordinary_days_off(days)
    for day in days:
        if closed is None:
            due = [each for each in accounts if spare > 0 and each.is_due(day.date)]
        else:
            due = [each for each in accounts if each.kind.pk == closed.get(day.date)]
        if due and day.is_off and not (day.is_apart or day.is_taken or day.is_on_call):
            spare -= 1
            if day.is_sick:
                due[0].missed.append(day.date)
            else:
                due[0].given.append(day.date)
        for account in accounts:
            account.earn(day)
    for account in accounts:
        if spare < 0 and account.kind.is_earned(Way.DAY_OFF, start):
            account.earned += [days[-1].date] * -spare
