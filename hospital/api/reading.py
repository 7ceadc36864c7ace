"""Records as the API gives them."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from changes.booking.offers import dated_shift_of
from hours.accounts import closing_of, hours_accounts_of, owed_days_of
from hours.owed.settling import OwedAccount
from rosters.models import Note, OpenShift
from rosters.models.versions import current_versions
from rosters.record.reading import who_works
from rosters.words import label_in_words
from wards.models import Leave, Nurse, Ward
from wards.models.dated import START

Data = dict[str, Any]


def ward_data(ward: Ward) -> Data:
    today = ward.today
    return {
        "id": ward.pk,
        "name": ward.name,
        "time_zone": ward.on(today).time_zone,
        "full_time_hours": ward.on(today).full_time_hours,
        "shifts": [shift.on(today).as_data() for shift in ward.shifts.all()],
        "leave_kinds": [kind.name for kind in ward.leave_kinds.all()],
    }


def who(nurse: Nurse) -> Data:
    return {"staff_id": nurse.code, "hr_id": nurse.person.hr_id or None, "source": nurse.source or "own"}


def staff_data(nurse: Nurse) -> Data:
    spell = {"first_day": nurse.joins_on, "last_day": nurse.leaves_on}
    entered = [when for when, terms in nurse.lines.items() if when != START and "hours_a_week" in terms]
    terms = {"groups": nurse.on(nurse.ward.today).groups, "contracts": contracts(nurse), "contracts_entered": entered}
    return who(nurse) | spell | {"name": nurse.name} | terms


def contracts(nurse: Nurse) -> list[Data]:
    """A nurse's contracts, one for each run of days with the same hours. A share's hours change with full time."""
    ward = nurse.ward
    found: list[Data] = []
    for when in sorted({*nurse.lines, *ward.lines}):
        hours = float(nurse.on(when).weekly_hours(ward.on(when)))
        if not found:
            found.append({"first_day": None, "last_day": None, "hours_a_week": hours})
        elif hours != found[-1]["hours_a_week"]:
            found[-1]["last_day"] = when - timedelta(1)
            found.append({"first_day": when, "last_day": None, "hours_a_week": hours})
    return found


def shifts(ward: Ward, first: date, last: date) -> Iterator[Data]:
    """The duties that are worked from `first` to `last`, in the periods that are published."""
    versions = dict(current_versions(ward).filter(period__end__gte=first).values_list("period", "number"))
    for work in who_works(ward.nurses.all(), first, last).worked:
        duty = work.duty
        if duty.period_id in versions:
            times = {"date": work.date, "start": work.start, "end": work.end, "hours": float(work.hours)}
            planned_start, planned_end = work.rostered_span
            plan = {"code": work.shift.code, "planned_start": planned_start, "planned_end": planned_end}
            about: Data = {"duty_id": duty.pk, "is_extra": duty.is_extra, "is_in_charge": work.is_in_charge}
            times |= {"hours_on_call": float(work.hours_on_call), "working_hours": float(work.working_hours)}
            about["is_call_out"] = work.is_call_out
            about["post"] = duty.post or None
            yield who(work.nurse) | times | plan | about | {"version": versions[duty.period_id]}


def leave_data(entry: Leave) -> Data:
    days = {"first_day": entry.first_day, "last_day": entry.last_day, "begins_at": entry.begins_at}
    part = {"part": entry.part or None, "part_start": entry.part_start or None, "part_end": entry.part_end or None}
    return who(entry.nurse) | days | part | {"leave_id": entry.hr_id or None, "status": entry.status}


def note_data(note: Note) -> Data:
    whose = who(note.nurse) if note.nurse else {"staff_id": None, "hr_id": None}
    return whose | {"date": note.date, "text": note.text}


def open_shift_data(row: OpenShift) -> Data:
    dated_shift = dated_shift_of(row)
    times = {"date": dated_shift.date, "start": dated_shift.start, "end": dated_shift.end}
    return times | {"code": dated_shift.shift.code, "role": label_in_words(row.label) or None, "short": row.short}


def owed_data(account: OwedAccount) -> Data:
    days = {"brought": account.brought.days, "earned": len(account.earned), "given_on": account.given}
    left = {"left": account.left.days, "nights_left": account.left.nights}
    return {"name": account.kind.name, "code": account.kind.code} | days | left


def hours(ward: Ward, first: date, last: date) -> Iterator[Data]:
    staff = ward.nurses.select_related("person").in_bulk()
    for version in current_versions(ward).filter(period__start__lte=last, period__end__gte=first):
        days, is_closed = {"first_day": version.period.start, "last_day": version.period.end}, bool(closing_of(version))
        owed = owed_days_of(version)
        for hours_account in hours_accounts_of(version).values():
            if nurse := hours_account.nurse and staff.get(hours_account.nurse.pk):
                figures = {name: getattr(hours_account.figures, name) for name in ("contracted", "worked", "credited")}
                figures["on_other_wards"] = 0 if nurse.is_guest else hours_account.figures.elsewhere
                figures |= {"on_call": hours_account.on_call, "called_out": hours_account.called_out}
                figures["owed_days"] = list(map(owed_data, owed.accounts.get(nurse.code, ()))) if owed else []
                yield who(nurse) | days | figures | {"balance": hours_account.balance, "is_closed": is_closed}
