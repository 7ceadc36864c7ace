"""What is left of an entitlement to leave, and the words for it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.language import all_of, hours_in_words, in_minutes, spoken
from solver.problem.fields import tidy
from wards.leave.years import LeaveYear
from wards.models import LeaveKind, Nurse

MOST_NAMED = 3


def rounded(amount: Fraction | float) -> str:
    return spoken(tidy(round(float(amount), 2)))


def amount_in_words(amount: Fraction | float, unit: str) -> str:
    if unit == LeaveKind.Unit.HOURS:
        return hours_in_words(amount)
    return ngettext("%(number)s day", "%(number)s days", 1 if amount == 1 else 2) % {"number": rounded(amount)}


@dataclass(frozen=True)
class Allowance:
    """What one person has earned, carried over and taken of one kind of leave in one leave year."""

    kind: LeaveKind
    year: LeaveYear
    unit: str
    earned: Fraction
    carried: Fraction
    taken: Fraction

    @property
    def left(self) -> Fraction:
        return self.earned + self.carried - self.taken

    @property
    def is_over(self) -> bool:
        return self.as_shown(self.left) < 0

    def as_shown(self, amount: Fraction) -> Fraction:
        """An amount to the minute, or to a tenth of a day."""
        return Fraction(in_minutes(amount), 60) if self.unit == LeaveKind.Unit.HOURS else round(amount, 1)

    @property
    def left_in_words(self) -> str:
        left, whole = self.as_shown(abs(self.left)), self.as_shown(self.earned + self.carried)
        if self.unit == LeaveKind.Unit.HOURS:
            words = _("%(left)s over the %(whole)s") if self.is_over else _("%(left)s left of %(whole)s")
            return words % {"left": hours_in_words(left), "whole": hours_in_words(whole)}
        words = _("%(left)s over the %(whole)s days") if self.is_over else _("%(left)s left of %(whole)s days")
        return words % {"left": rounded(left), "whole": rounded(whole)}

    def __str__(self) -> str:
        return f"{self.kind.name} {self.year}: {self.left_in_words}"

    @property
    def carried_in_words(self) -> str:
        """A sentence on what was carried over, or "" if nothing was."""
        if carried := self.as_shown(self.carried):
            return _("Includes %(amount)s carried over.") % {"amount": amount_in_words(carried, self.unit)}
        return ""


class LeaveLeft(NamedTuple):
    """An allowance, and what would become of it if every request that waits were approved."""

    allowance: Allowance
    if_all_granted: Allowance
    waiting: Fraction
    """What the requests that wait come to, in this year."""

    @property
    def waiting_in_words(self) -> str:
        """A sentence on what the waiting requests would leave, or "" if they would change nothing."""
        if self.allowance.left == self.if_all_granted.left:
            return ""
        amount = amount_in_words(self.waiting, self.allowance.unit)
        facts = {"amount": amount, "left": self.if_all_granted.left_in_words}
        if not self.waiting:  # the requests are in an earlier year, and leave less to carry over
            return _("With all requests that wait: %(left)s.") % facts
        return _("All requests that wait come to %(amount)s. With them: %(left)s.") % facts


def too_much(nurse: Nurse, allowances: Iterable[Allowance]) -> str:
    """One sentence that names the allowances which a nurse has exceeded, or "" if there are none."""
    over = dict.fromkeys(str(each) for each in allowances if each.is_over)
    return f"{nurse}, {all_of(over, MOST_NAMED)}." if over else ""
