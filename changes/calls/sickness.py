"""Recording that someone is off sick, from one of their duties on."""

from copy import copy
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from rosters.errors import Refused
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.leave.checks import check_leave
from wards.leave.deciding import decide_leave
from wards.leave.notices import tell_of_change, tell_of_entries
from wards.locking import lock
from wards.models import Leave

USUAL_DAYS = (1, 2, 3, 7)
TIME_TO_UNDO = timedelta(hours=2)


class Length(NamedTuple):
    """One answer to "How long?"."""

    days: int
    last_day: date
    shifts: int
    """How many duties in this ward the nurse would miss."""


def usual_lengths(first: Work) -> list[Length]:
    """The lengths to offer for an absence that starts with this duty. None runs past the nurse's last day."""
    nurse, found = first.nurse, []
    duties = who_works([nurse], first.date, first.date + timedelta(max(USUAL_DAYS))).duties
    at_stake = [work for work in duties if work.duty.start >= first.duty.start and (work.is_worked or work.is_missed)]
    for days in USUAL_DAYS:
        last_day = first.date + timedelta(days - 1)
        if nurse.is_guest or nurse.is_employed(last_day):
            found.append(Length(days, last_day, sum(work.date <= last_day for work in at_stake)))
    return found


@transaction.atomic
def report_sick(first: Work, last_day: date, by: Account, left_at: datetime | None = None) -> Leave:
    """Records an absence from this duty until `last_day`, or raises Refused. With `left_at` the duty is worked so far.

    An absence that is known already is made longer and never shorter, so two people may take the same call.
    """
    nurse = first.nurse
    lock(people=[nurse.person_id])
    if not (kind := nurse.ward.leave_kinds.filter(is_planned=False).first()):
        raise Refused(_("This ward has no kind of leave for sickness. An admin can add one, under Settings."))
    entry = Leave(nurse=nurse, person_id=nurse.person_id, kind=kind, first_day=first.date, last_day=last_day)
    entry.begins_at = left_at or start_after_other_work(first)
    check = check_leave(entry)
    if problems := [*check.faults.values(), *check.doubts.values()]:
        raise Refused(problems[0])
    if known := known_absence(entry):
        return lengthen(known, entry, by)
    entry.status, entry.decided_by, entry.decided_at = Leave.Status.APPROVED, by, timezone.now()
    entry.save()
    tell_of_entries([entry], by)
    return entry


def start_after_other_work(first: Work) -> datetime | None:
    """The duty's start, if the person has an earlier duty that day, in any ward, which the absence must leave alone."""
    memberships = first.nurse.person.memberships.select_related("ward")
    that_day = who_works(memberships, first.date, first.date).worked
    return first.duty.start if any(work.start < first.duty.start for work in that_day) else None


def known_absence(entry: Leave) -> Leave | None:
    """The person's unplanned absence on any of the entry's days, even one that waits. Raises Refused for several."""
    standing = (
        entry.nurse.leave.standing().whole_days().touching(entry.first_day, entry.last_day).select_related("kind")
    )
    known: list[Leave] = [each for each in standing if not each.is_planned and each.reaches(entry.nurse)]
    if len(known) > 1:
        why = _("%(name)s has several absences on those days. The head of ward can change them, under Leave.")
        raise Refused(why % {"name": entry.nurse})
    return known[0] if known else None


def lengthen(known: Leave, entry: Leave, by: Account) -> Leave:
    """Approves a known absence, and makes it take in all of the entry."""
    if decide_leave(known, Leave.Status.APPROVED, by):
        known.refresh_from_db()
    before = copy(known)
    if entry.first_day < known.first_day or (entry.first_day == known.first_day and begins_sooner(entry, known)):
        known.first_day, known.begins_at = entry.first_day, entry.begins_at
    known.last_day = max(known.last_day, entry.last_day)
    known.save()
    tell_of_change(known, before, by)
    return known


def begins_sooner(one: Leave, other: Leave) -> bool:
    """Whether one of two absences with the same first day begins before the other."""
    return other.begins_at is not None and (one.begins_at is None or one.begins_at < other.begins_at)


def can_be_undone_by(entry: Leave, account: Account) -> bool:
    """Whether the account has just entered this absence, and it is about no day before the night that is under way."""
    is_fresh = entry.decided_at is not None and timezone.now() - entry.decided_at < TIME_TO_UNDO
    is_recent = entry.first_day >= entry.nurse.ward.today - timedelta(1)
    return entry.decided_by_id == account.pk and is_fresh and is_recent and not entry.is_planned
