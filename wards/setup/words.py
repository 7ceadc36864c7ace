"""A new ward's codes and names, in the reader's language."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import pgettext

from solver.rules.naming import with_states


def translated_name(name: str) -> str:
    return pgettext("preset", name)


def own_codes() -> dict[str, str]:
    """The reader's code for each English one."""
    return {
        "LD": pgettext("code of a long day", "LD"),
        "D": pgettext("code of a day shift", "D"),
        "E": pgettext("code of an early shift", "E"),
        "L": pgettext("code of a late shift", "L"),
        "N": pgettext("code of a night", "N"),
        "SD": pgettext("code of a study day", "SD"),
        "O": pgettext("code of an office day", "O"),
    }


def early_and_late() -> dict[str, str]:
    """The reader's words for each of the three-shift preset's names that speaks of mornings or evenings."""
    return {
        "Morning": pgettext("preset", "Early"),
        "Evening": pgettext("preset", "Late"),
        "Morning cover": pgettext("preset", "Early cover"),
        "Evening cover": pgettext("preset", "Late cover"),
        "Head nurse on mornings": pgettext("preset", "Head nurse on early shifts"),
        "Head outside mornings": pgettext("preset", "Head outside early shifts"),
        "Head works no evenings or nights": pgettext("preset", "Head works no late shifts or nights"),
        "No morning or evening after a night": pgettext("preset", "No early or late shift after a night"),
        "No morning after an evening": pgettext("preset", "No early shift after a late one"),
    }


def recoded(data: Mapping[str, Any], codes: Mapping[str, str]) -> dict[str, Any]:
    """A case's data with other codes for its shifts."""
    shifts = [shift | {"code": codes[shift["code"]]} for shift in data["shifts"]]
    rules = [with_states(rule["kind"], rule, lambda name: codes.get(name, name)) for rule in data["rules"]]
    return {**data, "shifts": shifts, "rules": rules}
