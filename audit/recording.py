"""Writes the trail in the transaction of each change, so that a change that is rolled back leaves no entry."""

import json
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from operator import attrgetter
from typing import Any

from django.db.models.signals import pre_delete
from django.http import HttpRequest, HttpResponse

from accounts.languages import Responder
from accounts.models import Account
from audit.models import Entry
from audit.pasts import remember_accounts_of
from audit.things import THINGS, Thing
from core.watching import announce, changed, differ
from rosters.models import Draft, Edit, Swap, Version
from solver.scoring.changes import Change
from wards.access import wards_of
from wards.leave.absence import in_each_ward
from wards.models import Goal, Leave, LeaveKind, Loan, Nurse, Period, Person, Rule, Shift, Ward, WardMove
from wards.models.people import phone_changed

Facts = dict[str, Any]

current_request: ContextVar[HttpRequest | None] = ContextVar("current_request", default=None)


def noting_who(respond: Responder) -> Responder:
    def middleware(request: HttpRequest) -> HttpResponse:
        token = current_request.set(request)
        try:
            return respond(request)
        finally:
            current_request.reset(token)

    return middleware


def listen() -> None:
    changed.connect(record)
    phone_changed.connect(record_phone)
    pre_delete.connect(remember_accounts_of, Ward)
    for thing in THINGS.values():
        if thing.tells_removal:
            pre_delete.connect(record_removal, thing.model)


def record_removal(sender: Any, instance: Any, origin: Any, **_signal: Any) -> None:
    if getattr(origin, "model", type(origin)) not in (Ward, Account):  # whose entries would have nowhere to belong
        announce(sender, [(instance, None)])


def record(sender: Any, pairs: list[tuple[Any, Any]], **_signal: Any) -> None:
    """Adds the entries for some announced changes to the trail."""
    if sender is Person:  # it is recorded in each of their wards, as a change to the `Nurse`
        return
    if sender is Leave:
        pairs = [seen for pair in pairs if differ(*pair) for seen in as_each_ward_sees(*pair)]
    entries: list[Entry] = []
    for before, after in pairs:
        if differ(before, after):
            entries += entries_for(sender._meta.model_name, before, after)
    names = cache(names_in)
    for entry in entries:
        note_author(entry)
        codes = codes_in(entry.facts)
        if entry.ward_id and codes:
            for key, known in names(entry.ward_id).items():
                entry.facts[key] = {code: known[code] for code in codes if code in known}
    Entry.objects.bulk_create(entries)


def record_phone(person: Person, **_signal: Any) -> None:
    """Tells each of a person's wards that their number was changed or erased, and never what it is."""
    entries: list[Entry] = []
    for membership in person.memberships.select_related("ward"):
        if not (membership.is_guest and membership.has_left):
            entries += entries_for("nurse", membership, membership)
    for entry in entries:
        entry.facts["has_phone"] = bool(person.phone)
        note_author(entry)
    Entry.objects.bulk_create(entries)


def note_author(entry: Entry) -> None:
    """Notes the account or the API token that made a change. A change by a worker or the scheduler has neither."""
    request = current_request.get()
    if token := getattr(request, "auth", None):
        entry.facts["token"] = token.name
    elif request:
        entry.by_id = request.user.pk or entry.account_key  # whoever is not signed in is following their own link


def as_each_ward_sees(before: Leave | None, after: Leave | None) -> list[tuple[Leave | None, Leave | None]]:
    """A change to a leave as a (before, after) pair for each ward that sees the leave, or saw it before."""
    old = {each.nurse.ward_id: each for each in in_each_ward(before)} if before else {}
    new = {each.nurse.ward_id: each for each in in_each_ward(after)} if after else {}
    return [(old.get(ward), new.get(ward)) for ward in old | new]


def entries_for(key: str, before: Any, after: Any) -> Iterator[Entry]:
    """An entry about one change to a record, for each ward whose trail is to have it."""
    thing, row = THINGS[key], after or before
    facts = json.dumps(facts_of(thing, before, after), default=str)
    action = Entry.Action.ADDED if after else Entry.Action.REMOVED
    owner = None
    if not thing.ward:  # the entry then goes to the wards of the record's account
        owner = row if isinstance(row, Account) else getattr(row, "account", None)
    for ward in wards_told(owner) if owner else wards_of_record(thing, row):
        yield Entry(
            ward_id=ward,
            thing=key,
            action=Entry.Action.CHANGED if before and after else action,
            name=attrgetter(thing.name)(row) if thing.name else "",
            facts=json.loads(facts),
            nurse_key=row.pk if isinstance(row, Nurse) else getattr(row, "nurse_id", getattr(row, "joined_id", None)),
            account_key=owner.pk if owner else getattr(row, "account_id", None) or getattr(before, "account_id", None),
        )


def facts_of(thing: Thing, before: Any, after: Any) -> Facts:
    row = after or before
    facts = {"before": values_of(before), "after": values_of(after), **roster_facts(row)}
    if isinstance(row, Nurse) and before and after and before.person_id != after.person_id:
        for side, nurse in (("before", before), ("after", after)):
            facts[side]["person"] = bool(nurse.other_memberships) or None
    period = attrgetter(thing.period)(row) if thing.period else row
    if isinstance(period, Period):
        facts["period"] = [period.start, period.end]
    return facts


def wards_of_record(thing: Thing, row: Any) -> list[int | None]:
    """The keys of the wards whose trails get a record's entries: two for a loan or a move. None stands for all."""
    own = attrgetter(thing.ward)(row) if thing.ward else None
    if isinstance(row, WardMove):
        return [own, row.left.ward_id]
    return [own, row.ward_id] if isinstance(row, Loan) else [own]


def wards_told(account: Account) -> list[int | None]:
    """The keys of the wards whose trails get an account's entries. None stands for all."""
    if account.is_hospital_admin:
        return [None]
    wards = {*wards_of(account).values_list("pk", flat=True), *account.access_levels.values_list("ward", flat=True)}
    if not wards and account.has_joined:
        return [None]
    return [*sorted(wards)]


def values_of(row: Any) -> Facts:
    """The values of a record's watched fields. A field that refers to another record has that record's name."""
    values = {name: getattr(row, name) for name in row.watched} if row else {}
    if isinstance(row, Rule):
        values["definition"] = {"kind": row.kind, **row.definition}
    if isinstance(row, Leave) and row.nurse.is_guest:  # why they are away is for their own ward to know
        del values["kind"], values["gives_back"]
    if isinstance(row, Nurse):
        del values["person"]
    if isinstance(row, WardMove):
        values.update(left=row.left.ward, joined=row.joined.ward)
    return {
        name: value.name if isinstance(value, Account | Goal | LeaveKind | Ward) else value
        for name, value in values.items()
    }


def roster_facts(row: Any) -> Facts:
    match row:
        case Draft():
            return {"draft": row.number, "origin": row.origin}
        case Edit():
            cells = [
                {**Change(staff, when, old.state, new.state).as_data(), "pins": [old.is_pinned, new.is_pinned]}
                for (staff, when), (old, new) in row.steps.items()
            ]
            return {"draft": row.draft.number, "cells": cells}
        case Version():
            return {"version": row.number, "cells": row.changes_data, "why": row.why}
        case Swap():
            return {"cells": row.changes_data}
    return {}


def codes_in(facts: Facts) -> set[str]:
    """The texts in an entry's facts that may be staff ids or shifts' codes."""
    values = [facts[side].get(key) for side in ("before", "after") for key in ("definition", "history")]
    return set(strings_in([facts.get("cells"), *values]))


def strings_in(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for part in [*data, *data.values()] if isinstance(data, dict) else data:
            yield from strings_in(part)


def names_in(ward: int) -> dict[str, dict[str, str]]:
    """The names behind a ward's staff ids and shift codes. An entry keeps those it needs, as codes can be reused."""
    return {
        "people": dict(Nurse.objects.filter(ward=ward).values_list("code", "person__name")),
        "shifts": dict(Shift.objects.filter(ward=ward).values_list("code", "name")),
    }
