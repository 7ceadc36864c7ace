"""Gives one person another name and staff id in stored data. Ids are found by their place, and names in any text."""

import re
from collections.abc import Collection
from typing import Any

from solver import limits
from wards.references import FIGURE_FIELDS, PEOPLE_FIELDS

IDS = {"staff", "begun", *PEOPLE_FIELDS}
BY_ID = {"roster", "history", *FIGURE_FIELDS}
NAMES = {"name", "rule", "rules"}
"""A case limits their length."""
TEXTS = {"message", "detail", "reason", "why"}


def words_in(text: str) -> list[str]:
    return re.findall(r"\w+", text.lower())


def is_telling(word: str) -> bool:
    """Anything shorter could be a shift's code, a number of hours or a year."""
    return len(word) >= (5 if word.isdecimal() else 3)


class Renaming:
    def __init__(
        self, spellings: Collection[str], others: Collection[str], alias: str, old_id: str | None, new_id: str
    ) -> None:
        """`others` are names that must stay. A part of a name is replaced too, unless one of them shares it."""
        self.alias, self.old_id, self.new_id = alias, old_id, new_id
        shared = {word for name in (*others, alias) for word in words_in(name)}
        parts = {word for each in spellings if "@" not in each for word in words_in(each) if word.isalpha()}
        extra = filter(is_telling, {*parts, (old_id or "").lower()} - shared)
        own = {" ".join(each.lower().split()) for each in {*spellings, *extra}} - {""}
        self.kept = {name.lower() for name in (*others, alias) if any(each in name.lower() for each in own)} - own
        longest_first = sorted(own | self.kept, key=len, reverse=True)
        either = "|".join(r"\s+".join(map(re.escape, each.split())) for each in longest_first)
        self.pattern = re.compile(rf"(?<!\w)(?:{either or '(?!)'})(?!\w)", re.IGNORECASE)

    def text(self, text: str) -> str:
        return self.pattern.sub(lambda found: found[0] if found[0].lower() in self.kept else self.alias, text)

    def name(self, name: str) -> str:
        return self.text(name)[: limits.NAME_LENGTH].strip()

    def id(self, staff: str) -> str:
        return self.new_id if staff == self.old_id else staff

    def by_id(self, data: Any) -> Any:
        return data and {self.id(staff): value for staff, value in data.items()}

    def data(self, data: Any, key: str = "") -> Any:
        """A case, a rule, a score, a conflict, a change or an entry's facts; or a list of them."""
        match data:
            case str():
                change = self.id if key in IDS else self.name if key in NAMES else self.text if key in TEXTS else str
                return change(data)
            case list():
                return [self.data(each, key) for each in data]
            case dict() if key in BY_ID:
                return self.by_id(data)
            case dict() if key == "people":
                return self.by_id({staff: self.alias if staff == self.old_id else name for staff, name in data.items()})
            case {"id": staff} if key == "staff":
                return self._person(data) if staff == self.old_id else data
            case dict() if key != "shifts":
                is_conflict = "narrowed" in data  # whose history lists people, not states
                return {
                    name: self.data(value, "staff" if is_conflict and name == "history" else name)
                    for name, value in data.items()
                }
        return data

    def _person(self, person: dict[str, Any]) -> dict[str, Any]:
        kept = {key: value for key, value in person.items() if key != "penalties"}
        return kept | {"id": self.new_id, "name": self.alias}
