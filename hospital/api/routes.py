from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.urls import URLPattern, include, path, re_path
from django.views.decorators.cache import never_cache
from ninja import Field, NinjaAPI, Path, Query, Schema, Status
from ninja.errors import HttpError
from ninja.pagination import LimitOffsetPagination, paginate

from accounts.models import lock_hospital
from hospital.api import reading, writing
from hospital.api.faults import no_such_address, with_json_faults
from hospital.api.schemas import (
    ContractIn,
    Dates,
    Day,
    Fault,
    HoursOut,
    Key,
    Label,
    LeaveIn,
    LeaveOut,
    NoteOut,
    OpenShiftOut,
    ShiftOut,
    StaffIn,
    StaffOut,
    WardOut,
)
from hospital.api.tokens import Bearer, EachMinute, TokenRequest
from rosters.models import OpenShift
from wards.leave.absence import as_seen_from
from wards.locking import lock
from wards.models import Leave, Nurse, Person, Ward

LONGEST_SPAN = timedelta(days=92)
FAULTS = dict.fromkeys((400, 401, 403, 404, 409, 413, 422, 429, 500, 503), Fault)

api = NinjaAPI(
    title="wardroster",
    version="1",
    description="Reads what is published, and writes staff, contracts and leave. It never says why someone is away.",
    docs_url=None,
    urls_namespace="api",
    auth=Bearer(),
    throttle=EachMinute(),
)


class Paged(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, le=10**9)


def ward_for(request: TokenRequest, ward_id: int) -> Ward:
    if not (ward := request.auth.wards.filter(pk=ward_id).first()):
        raise HttpError(404, "This token has no such ward.")
    return ward


@contextmanager
def to_change(request: TokenRequest, ward_id: int, hr_id: str) -> Iterator[Ward]:
    """One write's transaction. It locks the ward, the person, their own wards, and the hospital, for the HR id."""
    ward_for(request, ward_id)
    if not request.auth.can_write:
        raise HttpError(403, "This token may only read.")
    with transaction.atomic():
        people = Person.objects.filter(hr_id=hr_id).exclude(hr_id="")
        lock(wards=[ward_id, *Nurse.objects.own().filter(person__in=people).values_list("ward", flat=True)])
        lock_hospital()
        lock(people=people)
        yield ward_for(request, ward_id)


def checked(dates: Dates) -> tuple[Any, Any]:
    if not timedelta() <= dates.last - dates.first <= LONGEST_SPAN:
        raise HttpError(422, f"to: must be from 0 to {LONGEST_SPAN.days} days after from.")
    return dates.first, dates.last


@api.get("/wards", response={200: list[WardOut], **FAULTS})
@paginate(Paged)
def wards(request: TokenRequest) -> Any:
    return list(map(reading.ward_data, request.auth.wards.order_by("pk").prefetch_related("shifts", "leave_kinds")))


@api.get("/wards/{ward_id}/staff", response={200: list[StaffOut], **FAULTS})
@paginate(Paged)
def staff(request: TokenRequest, ward_id: Path[Key]) -> Any:
    return list(map(reading.staff_data, ward_for(request, ward_id).nurses.select_related("person")))


@api.get("/wards/{ward_id}/shifts", response={200: list[ShiftOut], **FAULTS})
@paginate(Paged)
def shifts(request: TokenRequest, ward_id: Path[Key], dates: Query[Dates]) -> Any:
    """Lists the duties of the published periods, as they stand, in the order of their starts."""
    return list(reading.shifts(ward_for(request, ward_id), *checked(dates)))


@api.get("/wards/{ward_id}/notes", response={200: list[NoteOut], **FAULTS})
@paginate(Paged)
def notes(request: TokenRequest, ward_id: Path[Key], dates: Query[Dates]) -> Any:
    """Lists the notes for everyone in the published periods. A note for the head alone is never served."""
    return list(map(reading.note_data, ward_for(request, ward_id).notes.published().between(*checked(dates))))


@api.get("/wards/{ward_id}/leave", response={200: list[LeaveOut], **FAULTS})
@paginate(Paged)
def leave(request: TokenRequest, ward_id: Path[Key], dates: Query[Dates]) -> Any:
    """Lists the leave of the ward's own staff that is asked for or approved."""
    staff = ward_for(request, ward_id).nurses.own()
    return list(map(reading.leave_data, as_seen_from(staff, Leave.objects.standing().touching(*checked(dates)))))


@api.get("/wards/{ward_id}/open-shifts", response={200: list[OpenShiftOut], **FAULTS})
@paginate(Paged)
def open_shifts(request: TokenRequest, ward_id: Path[Key]) -> Any:
    """Lists the open shifts that have not begun."""
    return list(map(reading.open_shift_data, OpenShift.objects.ahead().filter(period__ward=ward_for(request, ward_id))))


@api.get("/wards/{ward_id}/hours", response={200: list[HoursOut], **FAULTS})
@paginate(Paged)
def hours(request: TokenRequest, ward_id: Path[Key], dates: Query[Dates]) -> Any:
    """Lists each person's hours for the whole of each published period that has one of those days."""
    return list(reading.hours(ward_for(request, ward_id), *checked(dates)))


@api.put("/wards/{ward_id}/staff/{hr_id}", response={200: StaffOut, **FAULTS})
def put_staff(request: TokenRequest, ward_id: Path[Key], hr_id: Path[Label], sent: StaffIn) -> Any:
    """Adds or changes a nurse. The same HR id in two wards is one person."""
    with to_change(request, ward_id, hr_id) as ward:
        return reading.staff_data(writing.put_staff(ward, hr_id, sent, request.auth))


@api.put("/wards/{ward_id}/staff/{hr_id}/contracts/{first_day}", response={200: StaffOut, **FAULTS})
def put_contract(
    request: TokenRequest, ward_id: Path[Key], hr_id: Path[Label], first_day: Path[Day], sent: ContractIn
) -> Any:
    """Enters a contract, which holds from that day until the next contract, in whatever order they are sent."""
    with to_change(request, ward_id, hr_id) as ward:
        return reading.staff_data(writing.put_contract(writing.nurse_with(ward, hr_id), first_day, sent))


@api.delete("/wards/{ward_id}/staff/{hr_id}/contracts/{first_day}", response={204: None, **FAULTS})
def delete_contract(request: TokenRequest, ward_id: Path[Key], hr_id: Path[Label], first_day: Path[Day]) -> Any:
    """Deletes a contract. The contract before it then goes on."""
    with to_change(request, ward_id, hr_id) as ward:
        writing.delete_contract(writing.nurse_with(ward, hr_id), first_day)
    return Status(204, None)


@api.put("/wards/{ward_id}/staff/{hr_id}/leave/{leave_id}", response={200: LeaveOut, **FAULTS})
def put_leave(
    request: TokenRequest, ward_id: Path[Key], hr_id: Path[Label], leave_id: Path[Label], sent: LeaveIn
) -> Any:
    """Enters or changes approved leave."""
    with to_change(request, ward_id, hr_id) as ward:
        return reading.leave_data(writing.put_leave(writing.nurse_with(ward, hr_id), leave_id, sent))


@api.delete("/wards/{ward_id}/staff/{hr_id}/leave/{leave_id}", response={204: None, **FAULTS})
def cancel_leave(request: TokenRequest, ward_id: Path[Key], hr_id: Path[Label], leave_id: Path[Label]) -> Any:
    with to_change(request, ward_id, hr_id) as ward:
        writing.cancel_leave(writing.nurse_with(ward, hr_id), leave_id)
    return Status(204, None)


def urls() -> Any:
    """The API's routes, for which a token takes the place of the sign-in that every other route needs."""
    patterns, name, namespace = api.urls
    for pattern in (each for each in patterns if isinstance(each, URLPattern)):
        pattern.callback = login_not_required(never_cache(with_json_faults(pattern.callback)))
    unknown = re_path("", login_not_required(no_such_address))
    return [path("v1/", include(patterns)), unknown], name, namespace
