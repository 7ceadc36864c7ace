"""Whose turn it is for extra work."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from rosters.models import Call, Duty, Swap
from wards.models import Ward

REMEMBERED = timedelta(days=183)


class Turn(NamedTuple):
    """A time when someone took extra work, or was offered it and said no."""

    at: datetime
    date: date
    """The date of the shift."""
    was_taken: bool


def last_turns(ward: Ward) -> dict[int, Turn]:
    """Each nurse's last turn in the ward, by their id. A no counts, or the same person would be woken every time."""
    since, turns = timezone.now() - REMEMBERED, []
    for call in Call.objects.filter(nurse__ward=ward, rung_at__gte=since).exclude(outcome=Call.Outcome.NO_ANSWER):
        turns.append((Turn(call.rung_at, call.date, call.outcome == Call.Outcome.BOOKED), call.nurse_id))
    volunteered = Swap.objects.for_open_shifts().filter(period__ward=ward, status=Swap.Status.APPROVED)
    for swap in volunteered.filter(starts_at__gte=since):
        turns.append((Turn(swap.starts_at, swap.changes[0].date, was_taken=True), swap.asker_id))
    for duty in Duty.objects.filter(nurse__ward=ward, is_extra=True, date__gte=since.date()):
        turns.append((Turn(duty.start, duty.date, was_taken=True), duty.nurse_id))
    return {nurse: turn for turn, nurse in sorted(turns)}
