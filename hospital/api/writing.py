"""The API's writes, by the HR system's ids and through the site's forms. Each needs locked wards, and is idempotent."""

from copy import deepcopy
from datetime import date
from typing import Any, cast

from django import forms
from django.utils.datastructures import MultiValueDict
from ninja.errors import HttpError

from hospital.api.schemas import ContractIn, LeaveIn, StaffIn
from hospital.models import Token
from wards.forms.asking import CONFIRMED
from wards.forms.dated import NEW_LINE, PastKeepingForm, past_refusal
from wards.forms.leave import LeaveForm
from wards.forms.staff import NurseForm
from wards.leave.absence import as_seen_from, views_of
from wards.leave.deciding import Status, decide_leave
from wards.locking import lock
from wards.models import Leave, Nurse, Person, Ward
from wards.people import memberships
from wards.rules.references import groups_of
from wards.terms import first_past_change

API_NAMES = {
    "code": "staff_id",
    "joins_on": "first_day",
    "leaves_on": "last_day",
    "new_groups": "groups",
    "holds_from": "first_day",
}


def nurse_with(ward: Ward, hr_id: str) -> Nurse:
    if not (nurse := ward.nurses.own().filter(person__hr_id=hr_id).first()):
        raise HttpError(404, "No one on this ward's staff has that HR id.")
    return nurse


def saved(form: PastKeepingForm) -> Any:
    if not form.is_valid():
        errors = [
            f"{API_NAMES.get(name, name)}: {text}".removeprefix("__all__: ")
            for name, own in form.errors.items()
            for text in own
        ]
        if form.is_only_asking:
            errors.append('If so, send it again with "confirmed": true.')
        raise HttpError(409 if form.needs_correction else 422, " ".join(errors))
    return form.save()


def nurse_form(nurse: Nurse, changed: dict[str, Any], **options: Any) -> NurseForm:
    """The site's form for a nurse, filled in with today's values but for those in `changed`."""
    now = nurse.on(nurse.ward.today)
    values = {"name": now.name, "joins_on": now.joins_on, "leaves_on": now.leaves_on, "groups": now.groups} | changed
    groups, known = values.pop("groups"), {*groups_of(nurse.ward), *now.groups}
    values["new_groups"] = ",".join(group for group in groups if group not in known)
    data = MultiValueDict({key: [value] for key, value in values.items()})
    data.setlist("groups", [group for group in groups if group in known])
    data.setlist("sets", changed.get("sets", []))
    form = NurseForm(data, instance=nurse, **options)
    if nurse.pk:
        form.show_terms_of(nurse.ward.today)
    return form


def put_staff(ward: Ward, hr_id: str, sent: StaffIn, token: Token) -> Nurse:
    person, own = Person.objects.filter(hr_id=hr_id).first(), ward.nurses.own()
    nurse = own.filter(person__hr_id=hr_id).first() or own.filter(code=sent.staff_id or "").first() or Nurse(ward=ward)
    if nurse.pk and (sent.staff_id not in (None, nurse.code) or (nurse.person.hr_id not in ("", hr_id))):
        raise HttpError(409, "That staff id and that HR id are two people's.")
    changed = {"name": sent.name, "code": sent.staff_id or memberships.free_code(ward, "n"), CONFIRMED: sent.confirmed}
    for key, field in (("first_day", "joins_on"), ("last_day", "leaves_on")):
        if key in sent.model_fields_set:  # null clears the date
            changed[field] = getattr(sent, key)
    changed |= sent.model_dump(include={"groups", "hours_a_week"}, exclude_none=True)
    nurse = saved(nurse_form(nurse, changed))
    if nurse.person != person:
        name, other = nurse.name, person.memberships.first() if person else None
        if other:
            link(other, nurse, token)
            Person.objects.filter(pk=nurse.person_id).update(name=name)
        else:
            Person.objects.filter(hr_id=hr_id).delete()  # a person with this id who has no membership left
            Person.objects.filter(pk=nurse.person_id).update(hr_id=hr_id)
    nurse = Nurse.objects.get(pk=nurse.pk)
    if "phone" in sent.model_fields_set:  # after the link, which keeps the number that was known first
        nurse.person.set_phone(sent.phone or "")
    return nurse


def link(known: Nurse, new: Nurse, token: Token) -> None:
    """Makes two memberships one person. A token cannot do so for a ward that it does not have."""
    both = [*memberships.memberships_with(known), *memberships.memberships_with(new)]
    wards = {membership.ward_id for membership in both if not membership.is_guest}
    if wards.difference(token.wards.values_list("pk", flat=True)):
        raise HttpError(409, "That HR id is in use in a ward that this token does not have.")
    try:
        memberships.link(known, new)
    except forms.ValidationError as error:
        raise HttpError(409, " ".join(error.messages)) from None


def put_contract(nurse: Nurse, first_day: date, sent: ContractIn) -> Nurse:
    """Adds or changes a nurse's contract from a day. A move is judged as a whole, not as a removal and an entry."""
    stored = deepcopy(nurse)
    if sent.moved_from:
        drop_contract(nurse, sent.moved_from)
    line = {"hours_a_week": sent.hours_a_week, "holds_from": first_day, "sets": ["hours_a_week"]}
    saved(nurse_form(nurse, line | {CONFIRMED: sent.confirmed}, line=NEW_LINE, corrects=True))
    keep_the_past(nurse, stored)
    return nurse


def delete_contract(nurse: Nurse, first_day: date) -> None:
    stored = deepcopy(nurse)
    drop_contract(nurse, first_day)
    keep_the_past(nurse, stored)
    nurse.save()


def drop_contract(nurse: Nurse, first_day: date) -> None:
    """Takes away the contract that begins on a day, without saving. Groups that change on the same day stay."""
    lines = nurse.lines
    rest = {name: value for name, value in lines.get(first_day, {}).items() if name not in nurse.together}
    nurse.set_lines(lines | {first_day: rest})


def keep_the_past(record: Nurse | Leave, stored: Nurse | Leave) -> None:
    """Refuses a change to a published day that is past. The call is one transaction, so all of it is rolled back."""
    if when := first_past_change(record, stored):
        raise HttpError(409, past_refusal(when))


def put_leave(nurse: Nurse, leave_id: str, sent: LeaveIn) -> Leave:
    kinds = {kind.name.casefold(): kind for kind in nurse.ward.leave_kinds.all()}
    if not (kind := kinds.get(sent.kind.casefold())):
        raise HttpError(422, f"kind: choose from {', '.join(each.name for each in kinds.values())}.")
    if (sent.part_start or sent.part_end) and sent.part != "hours":
        raise HttpError(422, 'part: must be "hours" if there is a part_start or a part_end.')
    days = {name: getattr(sent, name) or "" for name in Leave.timing}
    by_hand = as_seen_from([nurse], Leave.objects.standing().filter(hr_id="", **days))
    entry = leave_with(nurse, leave_id) or next((each for each in by_hand if each.kind == kind), Leave(nurse=nurse))
    entry.row.hr_id = entry.hr_id or leave_id
    kept = {"note": entry.note, "gives_back": entry.gives_back}
    data = {"kind": kind.pk, "hours": sent.hours, CONFIRMED: sent.confirmed, **days, **kept}
    entry = cast(Leave, saved(LeaveForm(data, ward=nurse.ward, entry=entry)))
    if entry.status == Status.ASKED:
        decide_leave(entry, Status.APPROVED, None)
    entry.status, entry.hr_id = Status.APPROVED, leave_id
    return entry


def leave_with(nurse: Nurse, leave_id: str) -> Leave | None:
    """The person's leave that has this id in the HR system, through whichever ward it was sent."""
    lock(people=[nurse.person_id])
    for entry in nurse.leave.standing().select_related("kind"):
        if leave_id in (entry.hr_id, *entry.former_ids.values()):
            return next(iter(views_of([entry], [nurse])), entry)
    return None


def cancel_leave(nurse: Nurse, leave_id: str) -> None:
    if entry := leave_with(nurse, leave_id):
        keep_the_past(Leave(nurse=nurse, status=Status.CANCELLED), entry)
        decide_leave(entry, Status.CANCELLED, None)
