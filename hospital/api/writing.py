"""Writes by the HR system's own ids, through the site's own forms. Each is for locked wards, and can be repeated."""

from datetime import date
from typing import Any

from django import forms
from django.utils.datastructures import MultiValueDict
from ninja.errors import HttpError

from hospital.api.schemas import LeaveIn, StaffIn
from hospital.models import Token
from solver.problem.fields import exact
from wards import places
from wards.forms.dated import PastKeepingForm, past_refusal
from wards.forms.leave import LeaveForm
from wards.forms.staff import NurseForm
from wards.leave import Status, decide_leave
from wards.models import Leave, Nurse, Person, Ward
from wards.references import groups_of
from wards.terms import first_past_change

API_NAMES = {"code": "staff_id", "joins_on": "first_day", "leaves_on": "last_day", "new_groups": "groups"}


def nurse_with(ward: Ward, hr_id: str) -> Nurse:
    if not (nurse := ward.nurses.own().filter(person__hr_id=hr_id).first()):
        raise HttpError(404, "No one on this ward's staff has that HR id.")
    return nurse


def saved(form: PastKeepingForm) -> Any:
    if not form.is_valid():
        errors = (
            f"{API_NAMES.get(name, name)}: {text}".removeprefix("__all__: ")
            for name, own in form.errors.items()
            for text in own
        )
        raise HttpError(409 if form.needs_correction else 422, " ".join(errors))
    return form.save()


def nurse_form(nurse: Nurse, **changed: Any) -> NurseForm:
    values = {
        "name": nurse.name,
        "joins_on": nurse.joins_on,
        "leaves_on": nurse.leaves_on,
        "groups": nurse.groups,
    } | changed
    groups, known = values.pop("groups"), groups_of(nurse.ward)
    values["new_groups"] = ",".join(group for group in groups if group not in known)
    data = MultiValueDict(
        {key: [value] for key, value in values.items()} | {"groups": [g for g in groups if g in known]}
    )
    return NurseForm(data, instance=nurse)


def put_staff(ward: Ward, hr_id: str, sent: StaffIn, token: Token) -> Nurse:
    person, own = Person.objects.filter(hr_id=hr_id).first(), ward.nurses.own()
    nurse = own.filter(person__hr_id=hr_id).first() or own.filter(code=sent.staff_id or "").first() or Nurse(ward=ward)
    if nurse.pk and (
        sent.staff_id not in (None, nurse.code) or (nurse.person and nurse.person.hr_id not in ("", hr_id))
    ):
        raise HttpError(409, "That staff id and that HR id are two people's.")
    names = {"name": "name", "groups": "groups", "first_day": "joins_on", "last_day": "leaves_on"}
    changed = {name: getattr(sent, key) for key, name in names.items() if key in sent.model_fields_set}
    nurse = saved(nurse_form(nurse, code=sent.staff_id or places.free_code(ward, "n"), **changed))
    if person and (other := person.places.exclude(pk=nurse.pk).first()) and nurse.person != person:
        link(other, nurse, token)
    elif nurse.person != person or not person:
        Person.objects.filter(hr_id=hr_id).delete()  # whose places are all gone
        Person.objects.filter(pk=places.person_of(nurse).pk).update(hr_id=hr_id)
    return Nurse.objects.get(pk=nurse.pk)


def link(known: Nurse, new: Nurse, token: Token) -> None:
    """The HR system says that they are one person. A token cannot say so of a ward that it does not have."""
    wards = {place.ward_id for each in (known, new) for place in places.places_with(each) if not place.is_guest}
    if wards.difference(token.wards.values_list("pk", flat=True)):
        raise HttpError(409, "That HR id is in use in a ward that this token does not have.")
    try:
        places.link(known, new)
    except forms.ValidationError as error:
        raise HttpError(409, " ".join(error.messages)) from None


def put_contract(nurse: Nurse, first_day: date, hours: float) -> Nurse:
    """One that holds on that day already changes nothing, so sending an old one again leaves later ones alone."""
    if nurse.on(first_day).weekly_hours(nurse.ward.on(first_day)) == exact(hours):
        return nurse
    form = nurse_form(nurse, hours_a_week=hours, holds_from=first_day)
    form.initial["holds_from"] = None  # the date is meant, even if it is today's
    return saved(form)  # type: ignore[no-any-return]


def put_leave(nurse: Nurse, leave_id: str, sent: LeaveIn) -> Leave:
    kinds = {kind.name.casefold(): kind for kind in nurse.ward.leave_kinds.all()}
    if not (kind := kinds.get(sent.kind.casefold())):
        raise HttpError(422, f"kind: choose from {', '.join(each.name for each in kinds.values())}.")
    days, own = {"first_day": sent.first_day, "last_day": sent.last_day}, nurse.leave.standing()
    data = {"nurse": nurse.pk, "kind": kind.pk, **days}
    entry = own.filter(hr_id=leave_id).first() or own.filter(hr_id="", kind=kind, **days).first()
    entry = entry or saved(LeaveForm(data, ward=nurse.ward))
    data |= {"hours": sent.hours, "note": entry.note, "gives_back": entry.gives_back}
    entry.hr_id = leave_id
    entry = saved(LeaveForm(data, ward=nurse.ward, entry=entry))
    if entry.status == Status.ASKED:
        decide_leave(entry, Status.APPROVED, None)
    return Leave.objects.get(pk=entry.pk)


def cancel_leave(nurse: Nurse, leave_id: str) -> None:
    if entry := nurse.leave.standing().filter(hr_id=leave_id).first():
        if when := first_past_change(Leave(nurse=nurse, status=Status.CANCELLED), entry):
            raise HttpError(409, past_refusal(when))
        decide_leave(entry, Status.CANCELLED, None)
