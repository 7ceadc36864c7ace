"""Changing dated terms, and telling whether that would change a day that is past."""

from collections.abc import Callable, Iterator
from copy import copy
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from core.dates import dates_between
from wards.leave.absence import memberships_concerned
from wards.models import Leave, Limit, Nurse, Period, Shift, Ward
from wards.models.dated import START, Dated, Terms, with_line


def ward_of(record: Any) -> Ward:
    return record if isinstance(record, Ward) else getattr(record, "nurse", record).ward


def is_in_use(record: Dated | Leave | Limit) -> bool:
    """Whether a published roster depends on the record."""
    if isinstance(record, Nurse):
        return record.is_published or any(map(record.is_employed, past_of(record)))
    if isinstance(record, Shift):
        return record.is_published
    if isinstance(record, Leave):
        return record.pk is not None and any(each.ward.has_published for each in memberships_concerned(record))
    return record.pk is not None and ward_of(record).has_published


def usual_date(record: Dated) -> date | None:
    """The date from which a change to a record holds by default: today if it is in use, or None for the start."""
    return ward_of(record).today if is_in_use(record) else None


def with_undated(record: Dated, terms: Terms) -> dict[date, Terms]:
    """A record's history with terms that were given no date.

    They hold from today. If nothing published depends on the record, each replaces the term that holds today.
    """
    lines, today = record.lines, ward_of(record).today
    if is_in_use(record):
        return with_line(lines, today, terms)
    for name, value in terms.items():
        since = max(when for when, own in lines.items() if when <= today and name in own)
        lines = with_line(lines, since, {name: value})
    return lines


def revise(record: Dated, stored: Dated, when: date | None) -> None:
    """Makes whatever terms differ from the stored ones hold from that date, or from the start."""
    record.set_lines(with_line(stored.lines, when or START, record.terms_unlike(stored)))


def save_terms(ward: Ward, terms: Terms) -> None:
    """Stores these terms of a ward from the `usual_date`."""
    stored = copy(ward)
    ward.take(terms)
    revise(ward, stored, usual_date(ward))
    ward.save(update_fields=[*terms, "earlier"])


def settle_contract(nurse: Nurse, stored: Nurse | None, when: date = date.max) -> None:
    """Makes a nurse's hours and share agree. Hours win, unless only the share has just been changed.

    The share is of the ward's full time on the date `when`.
    """
    if stored and nurse.hours_a_week == stored.hours_a_week:
        if nurse.share != stored.share:
            nurse.hours_a_week = None
    elif nurse.hours_a_week is not None:
        nurse.share = min(max(1, round(100 * nurse.hours_a_week / nurse.ward.on(when).full_time_hours)), 200)


def settle_spells(nurse: Nurse, stored: Nurse | None) -> None:
    """Brings a nurse's spells on the staff into line with the first and last day that were entered.

    A first day after the last day is a return. Someone new joins today, once the ward has a published past.
    """
    if not stored:
        nurse.added_at = timezone.now() if nurse.ward.has_published else None
        if not (nurse.joins_on or nurse.leaves_on) and any(published_past(nurse.ward)):
            nurse.joins_on = nurse.ward.today
    elif stored.leaves_on and nurse.joins_on and nurse.joins_on > stored.leaves_on:
        spell = {"joins_on": stored.joins_on and str(stored.joins_on), "leaves_on": str(stored.leaves_on)}
        nurse.earlier_spells = [*stored.earlier_spells, spell]
        nurse.leaves_on = None if nurse.leaves_on == stored.leaves_on else nurse.leaves_on
    elif stored.earlier_spells and str(nurse.joins_on or "") <= stored.earlier_spells[-1]["leaves_on"]:
        first, last = stored.spells[-2]  # the return is taken back
        nurse.earlier_spells, nurse.joins_on, nurse.leaves_on = stored.earlier_spells[:-1], first, last


def published_past(ward: Ward) -> Iterator[date]:
    yesterday = ward.today - timedelta(1)
    for start, end in ward.periods.filter(is_published=True, start__lte=yesterday).values_list("start", "end"):
        yield from dates_between(start, min(end, yesterday))


def was_made_without(nurse: Nurse, period: Period) -> bool:
    """Whether the period's roster was first published before the nurse was added to the ward."""
    return bool(nurse.added_at and period.versions.filter(published_at__lte=nurse.added_at).exists())


def first_day_owed(nurse: Nurse, period: Period, is_rostered: bool, has_earlier_duty: bool) -> date:
    """The first day of a period for which a nurse owes hours, or `date.max` if they owe none.

    They owe nothing for a roster that was made without them. Once they are put in it they owe from the day on which
    they were added, or for all of it if it gives them a duty before that day.
    """
    if has_earlier_duty or not was_made_without(nurse, period):
        return period.start
    return nurse.added_on if is_rostered else date.max


def past_of(record: Dated | Leave | Limit) -> Iterator[date]:
    """The published days before today in the record's wards. For a nurse added later, those from `first_day_owed`."""
    ward = ward_of(record)
    if isinstance(record, Leave):
        yield from sorted({when for each in memberships_concerned(record) for when in published_past(each.ward)})
        return
    if not (isinstance(record, Nurse) and record.added_at):
        yield from published_past(ward)
        return
    today = ward.today
    rostered = set(record.roster_rows.values_list("period", flat=True))
    earlier = record.duties.filter(date__lt=record.added_on, status="planned", is_extra=False)
    with_earlier_duties = set(earlier.values_list("period", flat=True))
    for period in ward.periods.filter(is_published=True, start__lt=today):
        first = first_day_owed(record, period, period.pk in rostered, period.pk in with_earlier_duties)
        yield from (when for when in period.dates if first <= when < today)


def first_past_change(record: Dated | Leave | Limit, stored: Dated | Leave | Limit) -> date | None:
    """The first published day before today for which `record` differs from `stored`, or None."""
    dates = list(past_of(stored)) if is_in_use(stored) else []
    before, after = facts(stored, dates), facts(record, dates)
    # Adding past days of leave, such as yesterday's sickness, needs no correction: they apply at once, and if their
    # period is closed they are a marked line in the next hours account. Removing or altering past days needs one.
    looked_at = filter(before, dates) if isinstance(stored, Leave) else dates
    return next((when for when in looked_at if before(when) != after(when)), None)


def facts(record: Dated | Leave | Limit, dates: list[date]) -> Callable[[date], object]:
    """A function that gives what the record says about any of these dates, in a form that can be compared."""
    if isinstance(record, Leave):
        typed = record.hours is not None and (record.hours, record.first_day, record.last_day)
        is_approved = record.status == Leave.Status.APPROVED
        part = record.part, record.part_start, record.part_end
        terms, begins = (record.kind_id, record.gives_back, typed, part), {record.first_day: record.begins_at}
        return lambda when: is_approved and record.falls_on(when) and (terms, begins.get(when))
    if isinstance(record, Limit):
        return lambda when: record.covers(when) and record.terms
    if isinstance(record, Nurse):  # compared in hours, so that 40 hours equals 100% of a full time of 40
        wards, own = record.ward.daily(dates), record.daily(dates)
        return lambda when: record.is_employed(when) and (own[when].groups, own[when].weekly_hours(wards[when]))
    daily = record.daily(dates)
    return lambda when: daily[when].past_terms
