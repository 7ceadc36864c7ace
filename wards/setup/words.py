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
        "S": pgettext("code of on-call on site", "S"),
        "SW": pgettext("code of a whole day on call on site", "SW"),
        "H": pgettext("code of on-call at home", "H"),
        "HW": pgettext("code of a whole day on call at home", "HW"),
        "SD": pgettext("code of a study day", "SD"),
        "O": pgettext("code of an office day", "O"),
    }


def own_families() -> dict[str, str]:
    return {"on site": pgettext("preset", "on site"), "at home": pgettext("preset", "at home")}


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
    """A case's data with other codes for its shifts, or other names for its families."""

    def new(name: str) -> str:
        return codes.get(name, name)

    shifts = []
    for shift in data["shifts"]:
        beneath = {"on_top_of": list(map(new, shift["on_top_of"]))} if "on_top_of" in shift else {}
        shifts.append(shift | {"code": new(shift["code"])} | beneath)
    families = {new(name): list(map(new, own)) for name, own in data.get("families", {}).items()}
    rules = [with_states(rule["kind"], rule, new) for rule in data["rules"]]
    return {**data, "shifts": shifts, "families": families, "rules": rules}
