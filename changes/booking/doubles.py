"""Who could work a shift as their second duty of the day, for the lists from which a head chooses."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from changes.booking.day_length import LONGEST_SPAN, DayLength
from changes.booking.market import Market
from changes.booking.other_wards import OtherWards
from changes.booking.second_duties import SecondDuty, already_works, length_by_case
from core.language import hours_in_words
from rosters.dated_shifts import DatedShift
from rosters.record.work import Work
from rosters.snapshots import Snapshot
from solver.scoring.checker import Finding
from wards.models import Nurse

SUGGESTED = 3


class Double(NamedTuple):
    nurse: Nurse
    beside: Sequence[Work]
    """What they work that day already."""
    breaches: Sequence[Finding]
    """What the head would have to give a reason for. A long day's other breaches are found only on booking."""

    @property
    def already_works(self) -> str:
        return already_works(self.beside)


def double_of(second: SecondDuty, market: Market | None = None) -> Double | None:
    """A second duty as a list shows it. None if no reason could make it possible."""
    if second.hindrance or second.is_barred_elsewhere:
        return None
    return Double(second.nurse, second.others, second.long_day or second.breaches(market))


def own_doubles(market: Market, shift: DatedShift, staff: Collection[str]) -> Iterator[Double]:
    """Those of the ward's own, among these staff ids, who could work a shift beside what the market has them work."""
    likely = [each for each in staff if (length := length_by_case(market.now, each, shift)) and length.is_possible]
    nurses = list(market.ward.nurses.own().filter(code__in=likely)) if likely else []
    wards = OtherWards(nurses, [shift.date])
    found = (double_of(SecondDuty(nurse, shift, wards), market) for nurse in nurses)
    return filter(None, found)


def unable_to_double(now: Snapshot, shift: DatedShift, staff: Collection[str]) -> dict[str, list[str]]:
    """The names of those among these staff ids who have other work that day, by why they cannot add this shift."""
    longest = hours_in_words(LONGEST_SPAN.total_seconds() / 3600)
    reasons = {
        DayLength.OVERLAPS: _("It overlaps their other duty"),
        DayLength.NO_REST_BEFORE_NIGHT: _("They would have too little rest before a night"),
        DayLength.TOO_LONG: _("Their day would last over %(hours)s") % {"hours": longest},
    }
    found: dict[str, list[str]] = {}
    for each in staff:
        if length := length_by_case(now, each, shift):
            why = reasons.get(length, _("An absence, another duty or another ward's rule is in the way"))
            found.setdefault(why, []).append(now.case.person[each].name or each)
    return found


def doubles_to_suggest(market: Market, draft: Snapshot, shift: DatedShift, staff: Collection[str]) -> list[Double]:
    """A few whose day would be of a fair length, in a draft too, and would break no rule."""
    if not (likely := [each for each in staff if length_by_case(draft, each, shift) is DayLength.FAIR]):
        return []
    return list(islice((each for each in own_doubles(market, shift, likely) if not each.breaches), SUGGESTED))
