"""Which of another ward's shifts fit beside the work that someone keeps on the one day of a loan."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from changes.booking.day_length import LONGEST_SPAN, MOST_HOURS, DayLength, as_worked, length_with
from changes.booking.second_duties import already_works
from core.language import any_of, hours_in_words
from rosters.dated_shifts import DatedShift
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import Loan, Shift


class Fit(NamedTuple):
    """It goes by the day's length alone. Both wards' rules are checked when the loan is accepted."""

    name: str
    kept: list[Work]
    fair: list[Shift]
    long: list[Shift]
    """The shifts that make a day so long that it needs a reason."""

    @property
    def shifts(self) -> list[Shift]:
        return [*self.fair, *self.long]

    def __str__(self) -> str:
        said = [f"{self.name} {already_works(self.kept)}."]
        if self.fair:
            said.append(_("%(shifts)s could fit beside that.") % {"shifts": any_of(map(str, self.fair))})
        if self.long:
            why = _("%(shifts)s would make over %(hours)s of work, for which the head who accepts must give a reason.")
            said.append(why % {"shifts": any_of(map(str, self.long)), "hours": hours_in_words(MOST_HOURS)})
        if not self.shifts:
            why = _("No shift fits: each would overlap, make a day of over %(hours)s or cut the rest before a night.")
            said.append(why % {"hours": hours_in_words(LONGEST_SPAN.total_seconds() / 3600)})
        return " ".join(said)


def fit_of(loan: Loan) -> Fit | None:
    """None unless the loan is for one shift, and that would be a second duty."""
    if not loan.is_for_a_shift:
        return None
    nurse, when = loan.nurse, loan.first_day
    memberships = [nurse, *nurse.other_memberships] if loan.keeps_shift else nurse.other_memberships
    if not (kept := list(who_works(memberships, when, when).worked)):
        return None
    fit, zone = Fit(str(nurse), kept, [], []), loan.ward.on(when).zone
    for shift in loan.ward.shifts.filter(is_manual=False, on_call=""):
        new = DatedShift(when, shift.on(when).parsed(), zone)
        length = length_with(new, list(map(as_worked, kept)))
        if length.is_possible:
            (fit.long if length is DayLength.LONG else fit.fair).append(shift)
    return fit
