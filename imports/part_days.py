"""Reading which part of a day a row in a list of leave is for."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from core.errors import quote
from imports.lists import Listing
from solver import InputError
from spreadsheets.spelling import number, times_in
from spreadsheets.vocabulary import among, says
from wards.models import Leave

HEADINGS = among("partoftheday partofday part half halfday ampm session bagianhari setengahhari")
WHOLE = among("whole wholeday full fullday allday no n penuh sehari seharian tidak")
HALVES = {
    Leave.Part.FIRST: among("am morning first firsthalf 1st pagi pertama"),
    Leave.Part.SECOND: among("pm afternoon second secondhalf 2nd siang sore kedua"),
}


class PartOfDay(NamedTuple):
    part: str = ""
    part_start: str = ""
    part_end: str = ""


WHOLE_DAYS = PartOfDay()


def part_in(listing: Listing, row: int) -> PartOfDay:
    """The part that a row names, in its own column or beside its number of days. Raises InputError if in doubt."""
    own, length = listing.text(row, "part"), listing.text(row, "days")
    for text in (own, length):
        if part := part_named(text):
            return part
    if own not in ("", "-") and not says(own, WHOLE):
        raise unclear(listing, row, "part")
    days = number(length.split()[0]) if length.strip() else None
    if length.startswith(("½", "1/2")) or (days and 0 < days < 1):
        raise unclear(listing, row, "days")
    return WHOLE_DAYS


def part_named(text: str) -> PartOfDay | None:
    if times := times_in(text):
        return PartOfDay(Leave.Part.HOURS, *times)
    halves = [half for half, words in HALVES.items() if says(text, words)]
    return PartOfDay(halves[0]) if len(halves) == 1 else None


def unclear(listing: Listing, row: int, key: str) -> InputError:
    why = _("%(location)s: %(text)s does not say which part of the day. Write am, pm, or times such as 10:00-11:30.")
    return InputError(why % {"location": listing.location(row, key), "text": quote(listing.text(row, key))})
