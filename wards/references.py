"""Rules and typed history name shifts and people by their codes. This keeps those names true."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from django.db import transaction

from wards.models import Nurse, Rule, Shift, Ward

PEOPLE_FIELDS = ("who", "except_who", "partners")
FIGURE_FIELDS = ("contracts", "carried")
"""A fair rule's figures for each person, by staff id."""


def groups_of(ward: Ward) -> list[str]:
    """Those that have members, and those that only a rule names."""
    nurses = dict(ward.nurses.values_list("code", "groups"))
    definitions = ward.rules.values_list("definition", flat=True)
    in_rules = {name for definition in definitions for key in PEOPLE_FIELDS for name in definition.get(key, ())}
    return sorted({group for groups in nurses.values() for group in groups} | (in_rules - nurses.keys()))


def with_states(definition: dict[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    changed = dict(definition)
    match definition.get("of"):
        case list(states):
            changed["of"] = [change(state) for state in states]
        case dict(worths):
            changed["of"] = {change(state): worth for state, worth in worths.items()}
    if "not_after" in definition:
        changed["not_after"] = [change(state) for state in definition["not_after"]]
    if "sequence" in definition:
        changed["sequence"] = [[change(state) for state in step] for step in definition["sequence"]]
    return changed


def with_people(definition: dict[str, Any], change: Callable[[str], str | None]) -> dict[str, Any]:
    """Each id or group as it is changed; without those that are changed to None."""
    lists = {key: list(filter(None, map(change, definition[key]))) for key in PEOPLE_FIELDS if key in definition}
    figures = {
        key: {new: figure for person, figure in definition[key].items() if (new := change(person))}
        for key in FIGURE_FIELDS
        if key in definition
    }
    return definition | lists | figures


def rules_naming(ward: Ward, states: Collection[str]) -> list[str]:
    """The names of the rules that use any of these shifts or families."""

    def blank(state: str) -> str:
        return "" if state in states else state

    rules = (rule for rule in ward.rules.all() if with_states(rule.definition, blank) != rule.definition)
    return list(dict.fromkeys(rule.name for rule in rules))


def sole_families(shift: Shift) -> list[str]:
    """Those that would end without it."""
    return [name for name, codes in shift.ward.families.items() if codes == [shift.code]]


def is_in_history(shift: Shift) -> bool:
    histories = shift.ward.periods.values_list("history", flat=True)
    return any(shift.code in states for history in histories for states in history.values())


@transaction.atomic
def recode_shift(ward: Ward, old: str, new: str) -> None:
    def change(state: str) -> str:
        return new if state == old else state

    rules = list(ward.rules.all())
    for rule in rules:
        rule.definition = with_states(rule.definition, change)
    Rule.objects.bulk_update(rules, ["definition"])
    for period in ward.periods.all():
        period.history = {person: list(map(change, states)) for person, states in period.history.items()}
        period.save(update_fields=["history"])


@transaction.atomic
def recode_people(ward: Ward, codes: Mapping[str, str | None]) -> None:
    """From old staff ids to new ones, or to None. Rosters already made keep their own case."""

    def change(name: str) -> str | None:
        return codes.get(name, name)

    for rule in ward.rules.all():
        if (definition := with_people(rule.definition, change)) != rule.definition:
            rule.definition = definition
            rule.save(update_fields=["definition"])
    for period in ward.periods.all():
        if period.history.keys() & codes:
            period.history = {new: states for person, states in period.history.items() if (new := change(person))}
            period.save(update_fields=["history"])


@transaction.atomic
def remove_nurse(nurse: Nurse) -> None:
    recode_people(nurse.ward, {nurse.code: None})  # so that whoever gets the same id later inherits nothing
    nurse.delete()
