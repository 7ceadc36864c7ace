"""The words of a rotation's table, both ways: what a cell or a name means in a ward, and how one is written."""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property

from django.utils.translation import gettext as _

from core.alphabet import alphabetical
from core.language import any_of
from solver.io.shift_codes import Codes
from solver.problem.fields import LEAVE, OFF, REST, WORK
from solver.problem.frame import Frame
from spreadsheets import vocabulary
from spreadsheets.codes import Glossary
from spreadsheets.spelling import Index, bare
from spreadsheets.vocabulary import among
from wards.models import Ward
from wards.models.shifts import families_of
from wards.rotations.lines import Step, WardRotation
from wards.rules.references import groups_of
from wards.rules.vocabulary import group_name

ANY_SIGN, OFF_SIGN = "?", "-"
ANY_WORDS = among("? * any either flex bebas apasaja")
WORK_WORDS = among("work working kerja masuk")


class Unreadable(ValueError):  # noqa: N818
    """A cell or a name that means nothing in the ward, or too much. Its text says why."""


def team_key(name: str) -> str:
    """What is left of a name without the word for a team, so that "Team A", "tim a" and "A" are alike."""
    first, _space, rest = name.partition(" ")
    return bare(rest if rest and bare(first) in vocabulary.TEAM else name)


def is_called_a_team(name: str) -> bool:
    """Whether a name is such as "Team 2" or "Regu B". Tim is a person's name too."""
    first, _space, rest = name.partition(" ")
    return bare(first) in vocabulary.TEAM and bool(re.fullmatch(r"\d{1,2}|[A-Za-z]|[IVX]+", rest))


def written(step: Step) -> str:
    return "/".join(OFF_SIGN if name == OFF and len(step) == 1 else name for name in step) or ANY_SIGN


class CellWords:
    """Reads cells as steps. `texts` are all the table's, from which the customs of its language are told."""

    def __init__(self, ward: Ward, texts: Collection[str]) -> None:
        shifts = list(ward.shifts.all())
        parsed = tuple(shift.parsed() for shift in shifts)
        self.frame = Frame.model_construct(shifts=parsed, families=families_of(shifts))
        self.codes = Codes(parsed, Glossary(texts=texts), self.frame.combined)
        self.names = Index(((name, name) for name in self.frame.meanings if name != REST), loosely=False)
        self.known: dict[str, bool] = {}

    def is_cell(self, text: str) -> bool:
        if text not in self.known:
            self.known[text] = bool(self.meanings(text)) or self.is_open(text) or all(map(self.meanings, halves(text)))
        return self.known[text]

    def is_own_name(self, text: str) -> bool:
        """Whether a text is a shift's or a family's whole name, which may have spaces in it."""
        return bool(self.names.find(text) or self.codes.names.find(text))

    def is_open(self, text: str) -> bool:
        return bare(text) in ANY_WORDS and not self.is_own_name(text)

    def meanings(self, text: str) -> list[str]:
        if found := self.names.find(text) or self.codes.names.find(text):
            return found
        if len(halves(text)) > 1:
            return []
        return [WORK] if bare(text) in WORK_WORDS else self.codes.states(text) or self.day_off(text)

    def day_off(self, text: str) -> list[str]:
        """Reads L as *libur* where no shift begins with it. A roster's L may be leave, but a rotation has none."""
        is_late = any(bare(shift.name[:1]) == "l" for shift in self.frame.shifts)
        return [OFF] if bare(text) == "l" and not is_late else []

    def step(self, text: str) -> Step:
        """Raises Unreadable."""
        if self.is_open(text):
            return ()
        parts = [text] if self.is_own_name(text) else halves(text)
        return tuple(dict.fromkeys(map(self.state, parts)))

    def state(self, text: str) -> str:
        found, facts = self.meanings(text), {"text": text[:40]}
        if not found:
            facts["codes"] = any_of([*self.frame.free_shifts, OFF_SIGN])
            raise Unreadable(_("“%(text)s” is not a shift of this ward. Write %(codes)s.") % facts)
        if len(found) > 1:
            raise Unreadable(_("“%(text)s” can mean %(codes)s. Write one code.") % (facts | {"codes": any_of(found)}))
        if found == [LEAVE]:
            raise Unreadable(_("“%(text)s” is leave, which is no part of a rotation. Enter it under Leave.") % facts)
        if set(self.frame.meanings[found[0]]).isdisjoint(self.frame.free_states):
            raise Unreadable(_("“%(text)s” is given only by hand, or as a fixed shift on a person’s page.") % facts)
        return found[0]


def halves(text: str) -> list[str]:
    """The choices in a cell such as "D/N"."""
    parts = [part.strip() for part in text.split("/")]
    return parts if all(parts) else [text]


class NameWords:
    """Reads the names of teams, other groups and people."""

    def __init__(self, ward: Ward) -> None:
        self.ward = ward
        self.people = dict(ward.nurses.own().values_list("code", "person__name"))

    @cached_property
    def indexes(self) -> list[Index[str]]:
        """The first of these that knows a name decides."""
        return [
            Index((team, team) for team in self.ward.teams),
            Index((code, code) for code in self.people),
            Index((group, group) for group in groups_of(self.ward)),
            Index((name, code) for code, name in self.people.items()),
        ]

    def find(self, text: str) -> list[str]:
        for index in self.indexes:
            if found := index.find(text):
                return found
        if not self.ward.teams and is_called_a_team(text):  # saving the rotation makes a ward's first teams
            return [text]
        return [team for team in self.ward.teams if team_key(team) == team_key(text)]

    def who(self, text: str) -> str:
        """Raises Unreadable."""
        found, facts = self.find(text), {"text": text[:60]}
        if len(found) > 1:
            ids = any_of(sorted(found, key=alphabetical))
            raise Unreadable(_("Several people are called “%(text)s”. Write %(ids)s.") % (facts | {"ids": ids}))
        if found:
            return found[0]
        why = _("“%(text)s” is not a team, a person or a shift of this ward.") % facts
        if self.ward.teams:
            raise Unreadable(f"{why} {_('Its teams are %(teams)s.') % {'teams': ', '.join(self.ward.teams)}}")
        raise Unreadable(f"{why} {_('It has no teams yet.')}")

    def shown(self, who: str) -> str:
        return self.people.get(who) or group_name(who)

    def typed(self, who: str) -> str:
        """A name that reads back as this team or person: a namesake is written by staff id."""
        with suppress(Unreadable):
            if self.who(name := self.people.get(who, who)) == who:
                return name
        return who


def text_of(rotation: WardRotation, names: NameWords) -> str:
    """A rotation as it can be typed."""
    rows = (f"{names.typed(line.who)}: {' '.join(map(written, rotation.steps(line)))}" for line in rotation.lines)
    return "\n".join(rows)
