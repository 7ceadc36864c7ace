"""The checks that every leave goes through, whether it comes from a form, an import or the API."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from django.utils.translation import gettext as _

from core.dates import span
from core.language import hours_in_words
from wards.histories import stretch_in_words
from wards.models import Leave, Nurse

YEAR = timedelta(days=365)
LONGEST = timedelta(days=3 * 366)
FAR_AHEAD = 2 * YEAR
LONG_AGO = timedelta(days=31)
HOURS_IN_A_DAY = 24
LONGEST_PART = 16
"""The most hours of part of a day. More are likelier to be times the wrong way round."""


@dataclass
class LeaveCheck:
    """What is wrong with a leave, or may be. Each message is under the name of the field that it is about."""

    faults: dict[str, str] = field(default_factory=dict)
    """The reasons why the leave cannot be stored."""
    doubts: dict[str, str] = field(default_factory=dict)
    """The questions that whoever enters the leave must confirm before it is stored."""


def check_leave(entry: Leave, stored: Leave | None = None, *, is_own: bool = False) -> LeaveCheck:
    """Checks a new leave, or what differs from the `stored` one. `is_own` is for a nurse's own request."""
    if entry.last_day < entry.first_day:
        return LeaveCheck({"last_day": _("The last day is before the first.")})
    if entry.part and (faults := faults_of_part(entry)):
        return LeaveCheck(faults)
    check = LeaveCheck()
    moved = [name for name in ("first_day", "last_day") if not stored or getattr(entry, name) != getattr(stored, name)]
    if moved:
        check_length(entry, stored, check)
        check_distance(entry, check, is_own=is_own)
    for name in moved:
        if not is_on_a_staff(entry.nurse, getattr(entry, name)):
            check.faults[name] = off_the_staff(entry.nurse, getattr(entry, name))
    if entry.hours is not None and entry.hours > (most := HOURS_IN_A_DAY * entry.days):
        facts = {"hours": hours_in_words(entry.hours), "dates": entry, "most": hours_in_words(most)}
        check.faults["hours"] = _("%(hours)s do not fit into %(dates)s. The most is %(most)s.") % facts
    return check


def faults_of_part(entry: Leave) -> dict[str, str]:
    if entry.last_day != entry.first_day:
        return {"last_day": _("Part of a day has one date. Enter any other days as a leave of their own.")}
    if entry.hours is not None:
        return {"hours": _("Part of a day counts the hours that it takes from the shift. Leave this empty.")}
    if entry.is_half:
        return {}
    if missing := [name for name in ("part_start", "part_end") if not getattr(entry, name)]:
        return dict.fromkeys(missing, _("Leave for some hours needs both times."))
    if entry.part_start == entry.part_end:
        return {"part_end": _("It cannot end as it starts.")}
    if (length := entry.times.credited_hours) > LONGEST_PART:
        why = _("%(times)s lasts %(hours)s. Check the times, or take the whole day.")
        return {"part_end": why % {"times": entry.part_in_words, "hours": hours_in_words(length)}}
    return {}


def check_length(entry: Leave, stored: Leave | None, check: LeaveCheck) -> None:
    """Refuses a leave of over three years, and asks about one of over a year, which a mistyped year would give."""
    facts = {"dates": entry, "days": entry.days}
    if entry.last_day - entry.first_day > LONGEST:
        why = _("Is the year right? %(dates)s is %(days)s days, and one leave is limited to three years.")
        check.faults["last_day"] = why % facts
    elif entry.days > max(YEAR.days, stored.days if stored else 0):
        check.doubts["last_day"] = _("Is the year right? %(dates)s is %(days)s days.") % facts


def check_distance(entry: Leave, check: LeaveCheck, *, is_own: bool) -> None:
    """Asks about a leave far from today, which mistyped years would give. Only a head enters one long past."""
    ward, day = entry.nurse.ward, {"day": span(entry.first_day, entry.first_day)}
    latest = ward.periods.last()
    planned_until = max(ward.today, latest.end) if latest else ward.today
    if entry.first_day > planned_until + FAR_AHEAD:
        check.doubts["first_day"] = _("Is the year right? %(day)s is more than two years ahead.") % day
    elif is_own and entry.last_day < ward.today - LONG_AGO:
        check.faults["first_day"] = _("That is long past. Check the year, or ask the head of ward to enter it.")
    elif is_own and entry.first_day < ward.today - LONG_AGO:
        check.doubts["first_day"] = _("Is the year right? %(day)s is more than a month ago.") % day


def is_on_a_staff(nurse: Nurse, when: date) -> bool:
    """Whether the person is on any ward's staff that day, since leave may run across a move between wards.

    A guest always passes, because they can have shifts after their clearance ends.
    """
    if nurse.is_guest or nurse.is_employed(when):
        return True
    return any(membership.is_employed(when) for membership in nurse.person.memberships.own())


def off_the_staff(nurse: Nurse, when: date) -> str:
    spells = "; ".join(stretch_in_words(first, last) for first, last in nurse.spells)
    facts = {"name": nurse, "day": span(when, when), "spells": spells}
    return _("%(name)s is not on the staff on %(day)s. On the staff: %(spells)s.") % facts
