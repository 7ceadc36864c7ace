"""What becomes of leave and entitlements when two records prove to be one person, or a membership is split off."""

from collections.abc import Sequence
from copy import copy
from datetime import date

from django.db.models import QuerySet

from wards.leave.absence import views_of
from wards.models import Leave, LeaveKind, Nurse, OwnEntitlement, Person, Ward


def merge_leave(person: Person, gone: Person, today: date) -> None:
    """Gives `person` all the leave and entitlements of `gone`. Call it while each has their own memberships.

    Leave that was entered for both becomes one entry. Past leave stays hidden from wards that did not have it.
    """
    ours, theirs = (list(each.memberships.all()) for each in (person, gone))
    unpaired = list(person.leave.select_related("kind"))
    for entry in gone.leave.select_related("kind"):
        if twin := next((each for each in unpaired if are_one(each, entry)), None):
            unpaired.remove(twin)
            take_in(twin, entry, [*views_of([twin], ours), *views_of([entry], theirs)])
        else:
            entry.person = person
            keep_from(ours, entry, today)
    for entry in unpaired:
        keep_from(theirs, entry, today)
    known = {(line.kind.key, line.first_day, line.amount, line.unit) for line in person.entitlements.all()}
    for line in gone.entitlements.all():
        if (line.kind.key, line.first_day, line.amount, line.unit) in known:
            line.delete()
    gone.entitlements.update(person=person)


def are_one(one: Leave, other: Leave) -> bool:
    alike = (*Leave.timing, "begins_at", "status", "gives_back")
    return one.kind.key == other.kind.key and all(getattr(one, name) == getattr(other, name) for name in alike)


def take_in(kept: Leave, twin: Leave, views: Sequence[Leave]) -> None:
    """Merges a twin entry into `kept`. Each ward goes on crediting the same hours, and both ids go on working."""
    kept.hours, kept.hours_by_place = None, {str(each.nurse_id): each.hours for each in views if each.hours is not None}
    kept.former_ids = kept.former_ids | twin.former_ids | {str(twin.pk): twin.hr_id}
    kept.unseen_by = [*kept.unseen_by, *twin.unseen_by]
    kept.note, kept.hr_id = kept.note or twin.note, kept.hr_id or twin.hr_id
    twin.delete()
    kept.save()


def keep_from(memberships: Sequence[Nurse], entry: Leave, today: date) -> None:
    """Saves an entry, and hides it from these memberships if it is over."""
    if entry.last_day < today:
        entry.unseen_by = [*entry.unseen_by, *(membership.pk for membership in memberships)]
    entry.save()


def part_leave(membership: Nurse, newcomer: Person | None) -> None:
    """Splits a person's leave and entitlements before one membership goes to `newcomer`, or is removed.

    Each ward keeps the leave that it sees.
    """
    memberships = list(membership.person.memberships.all())
    if not (others := [each for each in memberships if each != membership]):
        return
    heir = next((each for each in reversed(others) if not each.is_guest), None)
    for entry in Leave.objects.filter(person=membership.person_id).select_related("kind"):
        views = {each.nurse: each for each in views_of([entry], memberships)}
        if not (here := views.pop(membership, None)):
            continue
        homes = [each for each in views.values() if not each.nurse.is_guest]
        if entry.nurse_id == membership.pk and not homes:
            is_hidden = heir and heir.pk in entry.unseen_by  # inheriting it would change the heir's past
            hand_over(Leave.objects.filter(pk=entry.pk), newcomer, None if is_hidden else heir)
        else:
            split_entry(here, homes, newcomer)
    hand_over(OwnEntitlement.objects.filter(nurse=membership), newcomer, heir)


def hand_over(records: QuerySet, newcomer: Person | None, heir: Nurse | None) -> None:
    """Gives a parting membership's records to its new person, or else to the membership that stays."""
    if newcomer:
        records.update(person=newcomer)
    elif heir:
        records.update(nurse=heir)


def split_entry(here: Leave, homes: list[Leave], newcomer: Person | None) -> None:
    """Cuts an entry down to `homes`, the staying wards' views. `newcomer` gets a copy of the parting ward's, `here`."""
    entry = here.row
    if newcomer:
        own_copy(here, newcomer).save()
    if entry.hours is not None:
        entry.hours = sum(each.hours or 0 for each in homes)
    if entry.nurse_id == here.nurse_id:
        entry.nurse, entry.kind = homes[0].nurse, homes[0].kind
    entry.save()


def own_copy(seen: Leave, person: Person) -> Leave:
    """An unsaved entry for this person, with the values of one ward's view of a leave."""
    entry = copy(seen)
    entry.seen_in_place_of, entry.pk, entry._state.adding = None, None, True
    entry.person, entry.unseen_by, entry.hours_by_place, entry.former_ids = person, [], {}, {}
    return entry


def release_ward(ward: Ward) -> None:
    """Readies a ward for removal. Its staff keep their leave in their other wards, which get any kind they lack."""
    for membership in ward.nurses.shared():
        part_leave(membership, None)
    for model in (Leave, OwnEntitlement):
        for record in model.objects.filter(kind__ward=ward).exclude(nurse__ward=ward):
            record.kind = kind_for(record.nurse.ward, record.kind)
            record.save()


def kind_for(ward: Ward, kind: LeaveKind) -> LeaveKind:
    """The ward's match for another ward's kind of leave. If it has none, it gets a copy."""
    same = {"hospital_name": kind.hospital_name} if kind.hospital_name else {"name": kind.name, **kind.past_terms}
    copied = {"name": kind.name, "hospital_name": kind.hospital_name, "earlier": kind.earlier, **kind.terms}
    return ward.leave_kinds.filter(**same).first() or ward.leave_kinds.create(**copied)
