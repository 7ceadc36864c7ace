"""Finds and updates the codes by which rules, limits and typed history name shifts, people and groups."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction

from core.alphabet import alphabetical
from solver.problem.shifts import halves, joined
from solver.problem.traits import Holds
from solver.rules import KINDS
from solver.rules.naming import with_people, with_states
from wards.leave.merging import part_leave
from wards.models import Limit, Nurse, Rule, Shift, Ward


def groups_of(ward: Ward) -> list[str]:
    """A ward's groups: its teams, those that have members, and those that only a rule or a post names."""
    nurses = dict(ward.nurses.values_list("code", "groups"))
    rules = ward.rules.values_list("kind", "definition")
    in_rules = {name for kind, own in rules for key in KINDS[kind].holding(Holds.PEOPLE) for name in own.get(key, ())}
    given = Limit.objects.filter(nurse__ward=ward).exclude(group="").values_list("group", flat=True)
    with_members = {group for groups in (*nurses.values(), given) for group in groups}
    skills = ward.posts.filter(is_retired=False).values_list("skill", flat=True) if ward.has_posts else ()
    return sorted({*ward.teams, *with_members, *filter(None, skills), *(in_rules - nurses.keys())}, key=alphabetical)


def rules_naming(ward: Ward, states: Collection[str]) -> list[str]:
    """The names of the rules, personal limits and posts that use any of these shifts or families."""

    def blank(state: str) -> str:
        return "" if state in states else state

    rules = (rule for rule in ward.rules.all() if with_states(rule.kind, rule.definition, blank) != rule.definition)
    limits = Limit.objects.filter(nurse__ward=ward).select_related("nurse__person")
    named = (f"{limit.nurse}: {limit}" for limit in limits if set(states).intersection(limit.shifts))
    posts = (post.name for post in ward.posts.filter(is_retired=False) if set(states).intersection(post.shifts))
    return list(dict.fromkeys([*(rule.name for rule in rules), *named, *posts]))


def sole_families(shift: Shift) -> list[str]:
    """The families whose only shift this is."""
    return [name for name, codes in shift.ward.families.items() if codes == [shift.code]]


def is_in_history(shift: Shift) -> bool:
    histories = shift.ward.periods.values_list("history", flat=True)
    used = {state for history in histories for states in history.values() for state in states}
    codes = set(shift.ward.shifts.values_list("code", flat=True))
    return any(shift.code in halves(state, codes) for state in used)


@transaction.atomic
def recode_shift(ward: Ward, old: str, new: str) -> None:
    def change(state: str) -> str:
        return joined(*(new if code == old else code for code in halves(state, codes)))

    shifts = list(ward.shifts.all())
    codes = {old, *(shift.code for shift in shifts)}
    for shift in (each for each in shifts if old in each.added_to):
        ward.shifts.filter(pk=shift.pk).update(added_to=list(map(change, shift.added_to)))
    rules = list(ward.rules.all())
    for rule in rules:
        rule.definition = with_states(rule.kind, rule.definition, change)
    Rule.objects.bulk_update(rules, ["definition"])
    for limit in Limit.objects.filter(nurse__ward=ward):
        limit.shifts = list(map(change, limit.shifts))
        limit.save(update_fields=["shifts"])
    for post in ward.posts.all():
        post.shifts = list(map(change, post.shifts))
        post.save(update_fields=["shifts"])
    for period in ward.periods.all():
        period.history = {person: list(map(change, states)) for person, states in period.history.items()}
        period.save(update_fields=["history"])


@transaction.atomic
def recode_people(ward: Ward, codes: Mapping[str, str | None]) -> None:
    """Changes staff ids in a ward's rules and typed history. None removes an id. Rosters keep their own case."""

    def change(name: str) -> str | None:
        return codes.get(name, name)

    for rule in ward.rules.all():
        if (definition := with_people(rule.kind, rule.definition, change)) != rule.definition:
            rule.definition = definition
            rule.save(update_fields=["definition"])
    for period in ward.periods.all():
        if period.history.keys() & codes:
            period.history = {new: states for person, states in period.history.items() if (new := change(person))}
            period.save(update_fields=["history"])


@transaction.atomic
def rename_group(ward: Ward, old: str, new: str) -> None:
    """Gives a group another name, in all of its members' history and wherever else it is named."""

    def change(names: list[str]) -> list[str]:
        return [new if name == old else name for name in names]

    for nurse in ward.nurses.all():
        earlier = [terms | {"groups": change(terms["groups"])} for terms in nurse.earlier]
        if old in nurse.groups or earlier != nurse.earlier:
            nurse.groups, nurse.earlier = change(nurse.groups), earlier
            nurse.save(update_fields=["groups", "earlier"])
    recode_people(ward, {old: new})
    Limit.objects.filter(nurse__ward=ward, group=old).update(group=new)
    ward.posts.filter(skill=old).update(skill=new)
    ward.teams = change(ward.teams)
    ward.set_lines({when: with_group_renamed(terms, old, new) for when, terms in ward.lines.items()})
    ward.save()


def with_group_renamed(value: Any, old: str, new: str, *, is_group: bool = False) -> Any:
    """A ward's terms with another name for a group, which stands anywhere under the key `group` or `groups`."""
    match value:
        case dict():
            return {k: with_group_renamed(v, old, new, is_group=k in ("group", "groups")) for k, v in value.items()}
        case list():
            return [with_group_renamed(each, old, new, is_group=is_group) for each in value]
    return new if is_group and value == old else value


@transaction.atomic
def remove_nurse(nurse: Nurse) -> None:
    recode_people(nurse.ward, {nurse.code: None})  # so that whoever gets the same id later inherits nothing
    part_leave(nurse, None)
    nurse.delete()
