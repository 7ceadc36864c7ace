"""Writing a version into the record. This is the one place that says what a later version does to a duty."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Model
from django.dispatch import receiver

from core.watching import changed
from rosters.models import Duty, RosterRow, Stamp, Version
from rosters.record.stamps import Reach, renew
from rosters.states import shifts_in
from solver.problem.fields import LEAVE
from solver.problem.shifts import Shift
from wards.models import Nurse, Period, Ward

Status = Duty.Status
TIMES = ("clock_start", "clock_end", "start", "end", "hours", "working_hours")
PLAN = ("shift_id", *TIMES, "is_in_charge", "status")


def times_of(shift: Shift, when: date, zone: ZoneInfo) -> dict[str, Any]:
    """The columns that give a duty this shift's times on that date."""
    then, (start, end) = shift.on(when), shift.moments(when, zone)
    hours = {"hours": then.hours, "working_hours": then.working_hours, "is_added": bool(shift.on_top_of)}
    return {"clock_start": then.start, "clock_end": then.end, "start": start, "end": end, **hours}


def write_version(version: Version) -> None:
    """Makes the period's rows say what this version does. Versions must be written in their order."""
    period, roster = version.period, version.snapshot.own_roster
    nurses = [nurse for nurse in period.ward.nurses.all() if nurse.code in roster]
    concerned = write_duties(version, nurses) | write_rows(period, {nurse: roster[nurse.code] for nurse in nurses})
    Stamp.objects.get_or_create(period=period, defaults={"number": version.number - 1})
    renew(Reach(period.start, nurses=concerned, hosts={period.ward_id}).stamps())


def write_duties(version: Version, nurses: list[Nurse]) -> set[int]:
    """Writes the version's cells as duties, and returns the ids of the nurses whose duties change.

    A cell that has a row keeps it. The row of one that loses its shift is released or withdrawn, and never deleted.
    """
    period, roster = version.period, version.snapshot.own_roster
    stored = {(duty.nurse_id, duty.date, duty.is_added): duty for duty in period.duties.filter(is_extra=False)}
    new, altered = [], []
    for duty in planned_duties(version, nurses):
        if not (old := stored.pop((duty.nurse_id, duty.date, duty.is_added), None)):
            new.append(duty)
        elif alter(old, {name: getattr(duty, name) for name in PLAN}):
            altered.append(old)
    rows = {nurse.pk: roster[nurse.code] for nurse in nurses}
    shifts = {key: version.case.shift[code] for code, key in version.shift_ids.items()}
    for old in stored.values():
        is_away = old.nurse_id not in rows or rows[old.nurse_id][(old.date - period.start).days] == LEAVE
        values: dict[str, Any] = {"status": Status.WITHDRAWN, "is_in_charge": False}
        if is_away and old.status != Status.WITHDRAWN and old.shift_id in shifts:
            # Sickness is credited with the shift's hours, so a released duty gets corrected times too.
            values |= times_of(shifts[old.shift_id], old.date, period.ward.on(old.date).zone)
            values["status"] = Status.RELEASED
        if alter(old, values):
            altered.append(old)
    Duty.objects.bulk_create(new)
    for duty in altered:
        duty.save(update_fields=PLAN)
    return {duty.nurse_id for duty in (*new, *altered)}


def planned_duties(version: Version, nurses: list[Nurse]) -> Iterator[Duty]:
    """An unsaved duty for each of this ward's shifts in the version's cells."""
    period, roster = version.period, version.snapshot.own_roster
    for day, (when, ward) in enumerate(period.ward.daily(period.dates).items()):
        times = {code: times_of(version.case.shift[code], when, ward.zone) for code in version.shift_ids}
        for nurse in nurses:
            for code in shifts_in(roster[nurse.code][day], version.shift_ids):
                yield Duty(
                    period=period,
                    nurse=nurse,
                    date=when,
                    shift_id=version.shift_ids[code],
                    source=nurse.source,
                    is_in_charge=day in version.in_charge.get(nurse.code, ()) and code not in version.case.added,
                    **times[code],
                )


def alter(row: Model, values: Mapping[str, Any]) -> bool:
    """Sets these values on the row, and says whether any was different."""
    is_different = any(getattr(row, name) != value for name, value in values.items())
    vars(row).update(values)
    return is_different


def write_rows(period: Period, states: Mapping[Nurse, Any]) -> set[int]:
    """Writes each nurse's row of the roster, and returns the ids of the nurses who gain or lose one."""
    stored, new = {row.nurse_id: row for row in period.roster_rows.all()}, []
    for nurse, own in states.items():
        away = [day for day, state in enumerate(own) if state == LEAVE]
        if not (row := stored.pop(nurse.pk, None)):
            new.append(RosterRow(period=period, nurse=nurse, days_away=away, never_planned=away))
        elif row.days_away != away:
            row.days_away, row.never_planned = away, [day for day in row.never_planned if day in away]
            row.save()
    RosterRow.objects.bulk_create(new)
    if stored:
        period.roster_rows.filter(nurse__in=stored).delete()
    return {*stored, *(row.nurse_id for row in new)}


@transaction.atomic
def rebuild(period: Period) -> None:
    """Writes all the period's versions again, in order. Duties keep their ids, and so all that is recorded of them."""
    period.duties.filter(is_extra=False).update(status=Status.WITHDRAWN, is_in_charge=False)
    period.roster_rows.all().delete()
    for version in period.versions.all():
        write_version(version)


@receiver(changed, sender=Ward)
def follow_time_zone(pairs: list[tuple[Ward | None, Ward | None]], **_signal: object) -> None:
    """Moves the real start and end of a ward's duties when its time zone changes: a duty keeps to the wall clock."""
    for before, ward in pairs:
        if before and ward and zones_of(before) != zones_of(ward):
            moved = []
            for duty in Duty.objects.filter(period__ward=ward):
                shift = Shift(code="-", start=duty.clock_start, end=duty.clock_end, hours=duty.hours)
                if alter(duty, times_of(shift, duty.date, ward.on(duty.date).zone)):
                    moved.append(duty)
            Duty.objects.bulk_update(moved, ["start", "end"], batch_size=200)


def zones_of(ward: Ward) -> dict[date, str]:
    """Each of the ward's time zones, by the date from which it holds."""
    return {first: terms["time_zone"] for first, terms in ward.lines.items() if "time_zone" in terms}
