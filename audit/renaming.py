"""Gives one person another name and staff id in stored data.

The person is found by their staff id, in a field that holds staff ids. Typed text changes only as an admin chose.
"""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from itertools import count
from typing import Any

from django.utils.text import slugify

from audit.mentions import NameFinder, plain_words
from audit.typed import Typed
from core import limits
from solver.problem.traits import Holds
from solver.rules import fields_holding
from solver.scoring.wanted_days import WANTED_GOALS

IDS = {"staff", "begun", "groups", "group", "roles", "staff_roles", "teams", *fields_holding(Holds.PEOPLE)}
"""The keys whose values are staff ids and groups."""
BY_ID = {"roster", "history", *fields_holding(Holds.FIGURES)}
LABELS = {"name", "rule", "rules", "signers"}
NOTES = {"reason", "why"}
SENTENCES = {"message", "detail"}
"""The keys whose values the site wrote itself."""
LONGEST_GOAL_CODE = 40


class Renaming:
    """What each kind of stored value becomes when one person is anonymised in one ward.

    `typed` gives what a typed text becomes. `listed` has the texts that may name the person, with what each becomes.
    `fixed` are staff ids and groups that must stay. `old_id` is among them if it has gone to someone else.
    """

    def __init__(
        self,
        names: NameFinder,
        placeholder: str,
        old_id: str | None,
        new_id: str,
        *,
        typed: Callable[[Typed, str], str],
        listed: Mapping[str, str] | None = None,
        fixed: Collection[str] = (),
    ) -> None:
        self.names, self.placeholder, self.old_id, self.new_id = names, placeholder, old_id, new_id
        self.typed, self.listed = typed, listed or {}
        self.ids = ({old_id: new_id} if old_id else {}) | {each: each for each in fixed}
        self.goals: dict[str, str] = {}

    def note(self, text: str) -> str:
        return self.typed(Typed.NOTE, text)

    def label(self, text: str, kind: Typed = Typed.LABEL) -> str:
        """What a typed name becomes, cut to the length that a case allows."""
        new = self.typed(kind, text)
        return text if new == text else new[: limits.NAME_LENGTH].strip()

    def person(self, name: str) -> str:
        """What a field becomes that holds a copy of someone's name and nothing else."""
        return self.placeholder if name in self.names.spellings else name

    def sentence(self, text: str) -> str:
        """What a sentence of the site's becomes, such as a notice. Only exact copies of names and texts change."""
        return self._copy.sub(lambda found: self._copies[found[0]], text)

    @cached_property
    def _copies(self) -> dict[str, str]:
        names = self.names
        own = {each: self.placeholder for each in names.spellings if names.is_only_theirs(each)}
        quoted = {text: new for text, new in self.listed.items() if names.is_only_theirs(text)}
        return {each: each for each in names.others} | quoted | own

    @cached_property
    def _copy(self) -> re.Pattern[str]:
        longest_first = sorted(filter(None, self._copies), key=len, reverse=True)
        return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first)) or '(?!)'})(?!\w)")

    def id(self, name: str) -> str:
        """What a staff id or a group becomes. Two never become one, or a rule would bind other people than it did."""
        if name not in self.ids:
            new = self.label(name, Typed.GROUP)
            choices = (new if number == 1 else f"{new[: limits.NAME_LENGTH - 4]} {number}" for number in count(1))
            self.ids[name] = name if new == name else next(each for each in choices if each not in self.ids.values())
        return self.ids[name]

    def goal(self, code: str) -> str:
        """What a goal's code becomes. It is made from the goal's original name, and changes if that is cleared."""
        if code not in self.goals:
            is_theirs = not self._cleared_codes.isdisjoint({code, re.sub(r"_\d+$", "", code)})
            self.goals[code] = f"{self.new_id}_{len(self.goals)}" if is_theirs else code
        return self.goals[code]

    @cached_property
    def _cleared_codes(self) -> set[str]:
        cleared = (text for text, new in self.listed.items() if new != text)
        return {slugify(text).replace("-", "_")[:LONGEST_GOAL_CODE] for text in cleared}

    def by_id(self, data: Any) -> Any:
        return data and {self.id(staff): value for staff, value in data.items()}

    def is_them(self, staff: str, name: str) -> bool:
        return staff == self.old_id and (self.id(staff) != staff or plain_words(name) in self.names.wholes)

    def data(self, data: Any, key: str = "") -> Any:
        """What JSON under a key becomes: a case, rule, score, conflict, change or entry's facts, or a list of them."""
        match data:
            case str():
                return self._text(data, key)
            case list() if key == "goals":
                return [self.data(goal) | {"id": self.goal(goal["id"])} for goal in data]
            case list():
                return [self.data(each, "" if key == "shifts" else key) for each in data]
            case dict():
                return self._object(data, key)
        return data

    def _object(self, data: dict[str, Any], key: str) -> Any:
        if key in BY_ID:
            return self.by_id(data)
        match key:
            case "people":
                return {
                    self.id(staff): self.placeholder if self.is_them(staff, name) else name
                    for staff, name in data.items()
                }
            case "goals":
                return {self.goal(code): standing for code, standing in data.items()}
            case "staff" if "id" in data:
                return self._person(data)
            case "shifts":
                return {code: self.label(name) for code, name in data.items()}
            case "families" | "of":  # whose keys are the ward's own codes
                return data
        if "rules" in data and "days" in data and "staff" in data:
            data = self._without_wanted_days(data)
        read_as = {"history": "staff"} if "narrowed" in data else {}  # a conflict's history lists people, not states
        return {name: self.data(value, read_as.get(name, name)) for name, value in data.items()}

    def _without_wanted_days(self, case: dict[str, Any]) -> dict[str, Any]:
        """A case without the person's wanted days, which are erased as their scores are."""
        them = [person["id"] for person in case["staff"] if self.is_them(person["id"], person.get("name", ""))]
        others = (rule for rule in case["rules"] if rule.get("goal") not in WANTED_GOALS or rule.get("who") != them)
        return case | {"rules": list(others)}

    def _text(self, text: str, key: str) -> str:
        if key == "goal":
            return self.goal(text)
        for keys, change in ((IDS, self.id), (LABELS, self.label), (NOTES, self.note), (SENTENCES, self.sentence)):
            if key in keys:
                return change(text)
        return text

    def _person(self, person: dict[str, Any]) -> dict[str, Any]:
        new = person | {key: self.data(person[key], "staff") for key in ("id", "groups") if key in person}
        if self.is_them(person["id"], person.get("name", "")):
            return {key: value for key, value in new.items() if key != "penalties"} | {"name": self.placeholder}
        return new
