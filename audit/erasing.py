"""Every place in a ward to which a person's name, staff id or scores are copied."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.dates import MONTHS, MONTHS_3, WEEKDAYS, WEEKDAYS_ABBR

from accounts.models import Account
from audit.models import Entry
from audit.renaming import Renaming
from notices.models import Notice
from rosters.models import Adjustment, Approval, Draft, Edit, Feed, Question, Solve, Swap, Version, Visit
from wards.models import FreeDay, Leave, Limit, Nurse, Person, Ward

Changes = dict[str, Callable[[Any], Any]]
NO_REASON = "–"


def spellings_of(accounts: list[Account], nurses: list[Nurse]) -> set[str]:
    """With the names that they had before, and those that spreadsheets gave them."""
    found = {nurse.name for nurse in nurses} | {each.name for nurse in nurses for each in nurse.other_names.all()}
    found |= {text for account in accounts for text in (account.name, account.email)}
    own = Q(thing="nurse", nurse_key__in=keys(nurses)) | Q(thing="account", account_key__in=keys(accounts))
    for facts in Entry.objects.filter(own).values_list("facts", flat=True):
        found |= {facts.get(side, {}).get("name", "") for side in ("before", "after")}
    return found - {""}


def keys(records: Iterable[Account | Nurse]) -> list[int]:
    return [each.pk for each in records]


def other_names(ward: Ward, accounts: list[Account], nurses: list[Nurse]) -> set[str]:
    """Of colleagues, of the ward's things, and of days and months."""
    colleagues = Account.objects.filter(roles__ward=ward).exclude(pk__in=keys(accounts))
    named = (ward.nurses.exclude(pk__in=keys(nurses)), colleagues, ward.shifts, ward.leave_kinds)
    names = {ward.name, *(name for rows in named for name in rows.values_list("name", flat=True))}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            names |= {str(word) for words in (MONTHS, MONTHS_3, WEEKDAYS, WEEKDAYS_ABBR) for word in words.values()}
    return names


def erase_from(ward: Ward, nurse: Nurse | None, new: Renaming) -> None:
    if nurse:
        erase_nurse(nurse, new.alias, new.new_id)
    rewrite(ward.nurses.all(), groups=partial(new.data, key="groups"), earlier=new.data)
    rewrite(Limit.objects.filter(nurse__ward=ward), group=lambda name: name and new.id(name))
    roles, signers = partial(new.data, key="staff_roles"), partial(new.data, key="signers")
    rewrite(Ward.objects.filter(pk=ward.pk), staff_roles=roles, signers=signers)
    rewrite(ward.rules.all(), name=new.name, definition=new.data)
    rewrite(ward.goals.all(), name=new.name, code=new.goal)
    rewrite(ward.own_holidays.all(), name=new.name)
    rewrite(ward.periods.all(), history=new.by_id)
    rewrite(Leave.objects.filter(nurse__ward=ward), note=new.name)
    rewrite(Adjustment.objects.filter(nurse__ward=ward), reason=new.name)
    rewrite(ward.corrections.all(), subject=new.text, reason=new.name)
    left_out = ward.name_meanings.filter(nurse=None)
    left_out.filter(pk__in=[each.pk for each in left_out if new.text(each.name) != each.name]).delete()
    rewrite_rosters(ward, new)
    rewrite(
        Notice.objects.filter(Q(path__startswith=f"/wards/{ward.pk}/") | Q(path__startswith="/my-shifts/")),
        wordings=lambda wordings: {language: list(map(new.text, texts)) for language, texts in wordings.items()},
    )
    rewrite_trail(ward, nurse, new)


def erase_nurse(nurse: Nurse, alias: str, new_id: str) -> None:
    """The dates and kinds of their leave stay, because past hours are made from them."""
    Nurse.objects.filter(pk=nurse.pk).update(name=alias, code=new_id)
    nurse.leave.update(note="")
    nurse.adjustments.update(reason=NO_REASON)
    nurse.corrections.update(subject=alias, reason=NO_REASON)
    nurse.leave.update(hr_id="")
    Person.objects.filter(pk=nurse.person_id or 0).update(hr_id="", account=None)
    FreeDay.objects.filter(person=nurse.person_id or 0).delete()
    nurse.sheets.all().delete()
    nurse.other_names.all().delete()
    Feed.objects.filter(nurse=nurse).delete()
    Visit.objects.filter(nurse=nurse).delete()


def rewrite_rosters(ward: Ward, new: Renaming) -> None:
    kept = {"case_data": new.data, "roster": new.by_id, "why": new.text}
    rewrite(Draft.objects.filter(period__ward=ward), summary=new.data, **kept)
    rewrite(
        Version.objects.filter(period__ward=ward),
        changes_data=new.data,
        accepted_data=new.data,
        in_charge=new.by_id,
        standing=lambda old: old and old | {"rules": [[key, new.data(rule)] for key, rule in old["rules"]]},
        balances=lambda ledger: {subject: new.by_id(balances) for subject, balances in ledger.items()},
        **kept,
    )
    approvals = Approval.objects.filter(period__ward=ward)
    rewrite(approvals, case_data=new.data, roster=new.by_id, reason=new.text, note=new.text)
    solves = Solve.objects.filter(period__ward=ward)
    rewrite(solves, case_data=new.data, keep_data=new.data, summary=new.data, fault=new.text)
    edits = Edit.objects.filter(draft__period__ward=ward)
    rewrite(edits, cells=lambda cells: [[new.id(staff), *rest] for staff, *rest in cells])
    rewrite(Swap.objects.filter(period__ward=ward), changes_data=new.data, shift_names=partial(new.data, key="shifts"))
    Question.objects.filter(period__ward=ward).only("pk").delete()  # they are short-lived, and can be asked again


def rewrite_trail(ward: Ward, nurse: Nurse | None, new: Renaming) -> None:
    """Entries about a colleague keep their name, which may be the same."""

    def renamed(changes: Changes, facts: dict[str, Any]) -> dict[str, Any]:
        """In the record's values before and after."""
        sides = (side for side in ("before", "after") if side in facts)
        return facts | {
            side: facts[side] | {key: change(was) for key, change in changes.items() if (was := facts[side].get(key))}
            for side in sides
        }

    own = {"name": lambda _name: new.alias, "code": lambda _code: new.new_id, "reason": lambda _why: NO_REASON}
    rewrite(ward.trail.filter(nurse_key=nurse.pk if nurse else 0), name=own["name"], facts=partial(renamed, own))
    rewrite(Entry.objects.filter(thing="loan", nurse_key=nurse.pk if nurse else 0), name=own["name"])  # in both wards
    copied: dict[str, Changes] = {
        "nurse": {"account": new.text, "groups": partial(new.data, key="groups"), "earlier": new.data},
        "limit": {"group": new.id},
        "adjustment": {"reason": new.text},
        "correction": {"reason": new.text},
        "rule": {"goal": new.text},  # by its name, which the last step would take for a goal's code
        "leave": {"kind": new.text},
        "approval": {"note": new.text},
    }
    for thing, changes in copied.items():
        rewrite(ward.trail.filter(thing=thing), facts=partial(renamed, changes))
    rewrite(ward.trail.filter(nurse_key=None, account_key=None), name=new.text, facts=new.data)


def rewrite(rows: QuerySet[Any], **changes: Callable[[Any], Any]) -> None:
    """A few rows at a time, because a stored case can be large."""
    keys, table = list(rows.values_list("pk", flat=True)), rows.model._base_manager
    for start in range(0, len(keys), 20):
        for key, *values in table.filter(pk__in=keys[start : start + 20]).values_list("pk", *changes):
            old = dict(zip(changes, values, strict=True))
            if new := {name: now for name, was in old.items() if (now := changes[name](was)) != was}:
                table.filter(pk=key).update(**new)
