"""Finds and rewrites every copy of a person's name, staff id or scores in a ward."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.dates import MONTHS, MONTHS_3, WEEKDAYS, WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from accounts.models import Account
from audit.mentions import NameFinder, Uncertainty
from audit.models import Entry
from audit.renaming import Renaming
from audit.typed import Survey
from notices.models import Notice
from rosters.models import (
    Adjustment,
    Approval,
    AttentionList,
    CallOut,
    Draft,
    Edit,
    Feed,
    OpenShift,
    Posting,
    Question,
    Solve,
    Swap,
    Version,
    Visit,
)
from wards.models import FreeDay, Leave, Limit, Nurse, Person, Ward

Changes = dict[str, Callable[[Any], Any]]
NO_REASON = "–"


def spellings_of(accounts: list[Account], nurses: list[Nurse]) -> set[str]:
    """All of a person's names and addresses, with those that they had before and those that spreadsheets gave them."""
    found = {nurse.name for nurse in nurses} | {each.name for nurse in nurses for each in nurse.other_names.all()}
    found |= {text for account in accounts for text in (account.name, account.email)}
    own = Q(thing="nurse", nurse_key__in=keys(nurses)) | Q(thing="account", account_key__in=keys(accounts))
    for facts in Entry.objects.filter(own).values_list("facts", flat=True):
        found |= {facts.get(side, {}).get("name", "") for side in ("before", "after")}
    return found - {""}


def keys(records: Iterable[Account | Nurse]) -> list[int]:
    return [each.pk for each in records]


def other_names(ward: Ward, accounts: list[Account], nurses: list[Nurse]) -> set[str]:
    """The names in a ward that are not this person's: of colleagues, of the ward's things, and of days and months."""
    colleagues = Account.objects.filter(access_levels__ward=ward).exclude(pk__in=keys(accounts))
    people = Person.objects.filter(memberships__in=ward.nurses.exclude(pk__in=keys(nurses)))
    named = (people, colleagues, ward.shifts, ward.leave_kinds)
    names = {ward.name, *(name for rows in named for name in rows.values_list("name", flat=True))}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            names |= {str(word) for words in (MONTHS, MONTHS_3, WEEKDAYS, WEEKDAYS_ABBR) for word in words.values()}
    return names


class Location(NamedTuple):
    """Rows that may name a leaver, and what becomes of each column that may."""

    where: str
    rows: QuerySet[Any]
    changes: Changes


def look_through(ward: Ward, own: list[Nurse], new: Renaming, survey: Survey) -> None:
    """Passes `survey` each typed text that would remain after erasing a leaver, in a trial run that writes nothing."""
    for location in locations_in(ward, own, new):
        survey.where = location.where
        list(changed_rows(location))


def erase_from(ward: Ward, nurse: Nurse | None, new: Renaming) -> None:
    if nurse:
        erase_nurse(nurse, new.placeholder, new.new_id)
        erase_from_own_trail(nurse, new)
    left_out = ward.name_meanings.filter(nurse=None)
    left_out.filter(pk__in=[each.pk for each in left_out if is_likely_in(each.name, new.names)]).delete()
    Question.objects.filter(period__ward=ward).only("pk").delete()  # they are short-lived, and can be asked again
    for location in (*locations_in(ward, [], new), notices_about(ward, new), attention_in(ward, new)):
        rewrite(location)


def is_likely_in(text: str, names: NameFinder) -> bool:
    return any(each.doubt < Uncertainty.MUCH for each in names.mentions(text))


def erase_nurse(nurse: Nurse, placeholder: str, new_id: str) -> None:
    """Erases a nurse's own records. The dates and kinds of their leave stay, because past hours are made from them."""
    Nurse.objects.filter(pk=nurse.pk).update(code=new_id, is_erased=True)
    nurse.adjustments.update(reason=NO_REASON)
    nurse.call_outs.update(reason="")
    nurse.corrections.update(subject=placeholder, reason=NO_REASON)
    for entry in Leave.objects.filter(person=nurse.person_id or 0):  # one who was removed has no person
        Leave.objects.filter(pk=entry.pk).update(note="", hr_id="", former_ids=dict.fromkeys(entry.former_ids, ""))
    Person.objects.filter(pk=nurse.person_id or 0).update(name=placeholder, hr_id="", phone="", account=None)
    FreeDay.objects.filter(person=nurse.person_id or 0).delete()
    nurse.notes.all().delete()
    nurse.sheets.all().delete()
    nurse.other_names.all().delete()
    Feed.objects.filter(nurse=nurse).delete()
    Visit.objects.filter(nurse=nurse).delete()


def erase_from_own_trail(nurse: Nurse, new: Renaming) -> None:
    own: Changes = {
        "name": lambda _was: new.placeholder,
        "code": lambda _was: new.new_id,
        "reason": lambda _was: NO_REASON,
        "text": lambda _was: NO_REASON,
    }
    entries = Entry.objects.filter(Q(ward=nurse.ward_id) | Q(thing__in=["loan", "wardmove"]), nurse_key=nurse.pk)
    rewrite(Location("", entries, {"name": own["name"], "facts": partial(before_and_after, own)}))


def locations_in(ward: Ward, own: list[Nurse], new: Renaming) -> Iterator[Location]:
    """Each location in a ward, originals before their copies. Notes about the nurses in `own` are left out."""
    yield from settings_of(ward, new)
    others = ward.nurses.exclude(pk__in=keys(own))
    leave = Leave.objects.of_ward(ward).filter(person__in=others.values("person"))
    yield Location(_("Note on leave"), leave, {"note": new.note})
    yield Location(_("Hours"), Adjustment.objects.filter(nurse__in=others), {"reason": new.note})
    yield Location(_("Call-out"), CallOut.objects.filter(nurse__in=others), {"reason": new.note})
    yield Location(_("Note"), ward.notes.exclude(nurse__in=keys(own)), {"text": new.note})
    corrections = ward.corrections.exclude(nurse__in=keys(own))
    yield Location(_("Correction of the past"), corrections, {"reason": new.note})
    yield Location(_("Correction of the past"), corrections.filter(nurse=None), {"subject": new.label})
    yield from rosters_of(ward, new)
    yield from trail_of(ward, own, new)


def settings_of(ward: Ward, new: Renaming) -> Iterator[Location]:
    columns = ("staff_roles", "teams", "signers", "group_weekends", "weekend_turns", "holiday_turns", "earlier")
    names: Changes = {key: partial(new.data, key=key) for key in columns}
    yield Location(_("Group"), ward.nurses.all(), {"groups": partial(new.data, key="groups"), "earlier": new.data})
    yield Location(_("Group"), Limit.objects.filter(nurse__ward=ward), {"group": lambda name: name and new.id(name)})
    yield Location(_("Post"), ward.posts.all(), {"name": new.label, "skill": lambda name: name and new.id(name)})
    yield Location(_("Post"), Posting.objects.filter(period__ward=ward), {"name": new.label})
    yield Location(_("Settings"), Ward.objects.filter(pk=ward.pk), names)
    yield Location(_("Goal"), ward.goals.all(), {"name": new.label, "code": new.goal})
    yield Location(_("Rule"), ward.rules.all(), {"name": new.label, "definition": new.data})
    yield Location(_("Holiday"), ward.own_holidays.all(), {"name": new.label})
    yield Location(_("Period"), ward.periods.all(), {"history": new.by_id})


def rosters_of(ward: Ward, new: Renaming) -> Iterator[Location]:
    kept: Changes = {"case_data": new.data, "roster": new.by_id, "why": new.note}
    version: Changes = {
        "changes_data": new.data,
        "accepted_data": new.data,
        "in_charge": new.by_id,
        "unmet_wishes": new.by_id,
        "moved_days": new.by_id,
        "standing": lambda old: old and old | {"rules": [[key, new.data(rule)] for key, rule in old["rules"]]},
        "balances": lambda ledger: {subject: new.by_id(balances) for subject, balances in ledger.items()},
    }
    solve: Changes = {"case_data": new.data, "keep_data": new.data, "summary": new.data, "fault": new.sentence}
    swap: Changes = {"changes_data": new.data, "shift_names": partial(new.data, key="shifts")}
    open_shift: Changes = {"rule": new.label, "label": new.sentence, "shift_data": new.data}
    edit: Changes = {"cells": lambda cells: [[new.id(staff), *rest] for staff, *rest in cells]}
    in_ward = Q(period__ward=ward)
    yield Location(_("Published roster"), Version.objects.filter(in_ward), kept | version)
    yield Location(_("Published roster"), OpenShift.objects.filter(in_ward), open_shift)
    yield Location(_("Approval"), Approval.objects.filter(in_ward), kept | {"reason": new.note, "note": new.note})
    draft: Changes = {"summary": new.data, "in_charge": new.by_id, "chosen_leaders": new.by_id}
    yield Location(_("Draft"), Draft.objects.filter(in_ward), kept | draft)
    yield Location(_("Draft"), Solve.objects.filter(in_ward), solve)
    yield Location(_("Draft"), Edit.objects.filter(draft__period__ward=ward), edit)
    yield Location(_("Swap"), Swap.objects.filter(in_ward), swap)


def trail_of(ward: Ward, own: list[Nurse], new: Renaming) -> Iterator[Location]:
    """The locations in a ward's audit trail. An entry about a colleague keeps their name, which may be the same."""
    where = _("History")
    copied: dict[str, Changes] = {
        "nurse": {"account": new.person, "groups": partial(new.data, key="groups"), "earlier": new.data},
        "limit": {"group": new.id, "mentor": new.person},
        "post": {"skill": new.id},
        "adjustment": {"reason": new.note},
        "callout": {"reason": new.note},
        "correction": {"reason": new.note},
        "rule": {"goal": new.label},  # stored by name, which `new.data` below would take for a goal's code
        "leave": {"kind": new.label},
        "approval": {"note": new.note},
        "note": {"text": new.note},
    }
    for thing, changes in copied.items():
        entries = ward.trail.filter(thing=thing)
        if changes.keys() & {"reason", "text"}:
            entries = entries.exclude(nurse_key__in=keys(own))
        yield Location(where, entries, {"facts": partial(before_and_after, changes)})
    about_things = ward.trail.filter(nurse_key=None, account_key=None).exclude(thing="note")
    yield Location(where, about_things.filter(thing="swap"), {"name": new.person, "facts": new.data})
    yield Location(where, about_things.exclude(thing="swap"), {"name": new.label, "facts": new.data})


def before_and_after(changes: Changes, facts: dict[str, Any]) -> dict[str, Any]:
    """An entry's facts, with `changes` applied to the values under "before" and "after"."""
    new = dict(facts)
    for side in {"before", "after"}.intersection(facts):
        old = facts[side]
        new[side] = old | {key: change(old[key]) for key, change in changes.items() if old.get(key)}
    return new


def notices_about(ward: Ward, new: Renaming) -> Location:
    approvals = [each.get_absolute_url() for each in Approval.objects.filter(period__ward=ward).only("pk")]
    about = Q(path__startswith=f"/wards/{ward.pk}/") | Q(path__startswith="/my-shifts/") | Q(path__in=approvals)

    def reworded(wordings: dict[str, list[str]]) -> dict[str, list[str]]:
        return {language: list(map(new.sentence, texts)) for language, texts in wordings.items()}

    return Location("", Notice.objects.filter(about), {"wordings": reworded})


def attention_in(ward: Ward, new: Renaming) -> Location:
    def reworded(item: dict[str, Any]) -> dict[str, Any]:
        return item | {"wordings": {language: new.sentence(text) for language, text in item["wordings"].items()}}

    lists = AttentionList.objects.filter(period__ward=ward)
    return Location("", lists, {"items": lambda old: list(map(reworded, old))})


def changed_rows(location: Location) -> Iterator[tuple[int, dict[str, Any]]]:
    """The key and the new values of each row that changes. It reads a few at a time, as a stored case can be large."""
    keys, table = list(location.rows.values_list("pk", flat=True)), location.rows.model._base_manager
    for start in range(0, len(keys), 20):
        for key, *values in table.filter(pk__in=keys[start : start + 20]).values_list("pk", *location.changes):
            old = dict(zip(location.changes, values, strict=True))
            new = {name: change(old[name]) for name, change in location.changes.items()}
            if new != old:
                yield key, {name: value for name, value in new.items() if value != old[name]}


def rewrite(location: Location) -> None:
    for key, values in changed_rows(location):
        location.rows.model._base_manager.filter(pk=key).update(**values)
