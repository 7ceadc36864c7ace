"""Rules, people and dates that no roster can satisfy together, and how that is said."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, Self

from typing_extensions import TypedDict

from core.language import all_of, dates_in_words, hours_in_words, ngettext, quoted, spoken
from core.language import gettext as _
from solver.problem.case import Case
from solver.problem.fields import HOURS, LEAVE

PEOPLE, SHIFTS = "people", "shifts"
MOST_NAMES = 6


class Shortage(NamedTuple):
    unit: str
    """What is short: people on each of the dates, or shifts or hours in the whole period."""
    needed: float
    available: float


class ShortageData(TypedDict):
    unit: str
    needed: float
    available: float


class FixedCellData(TypedDict):
    staff: str
    date: str


class ConflictData(TypedDict):
    """A conflict as the command prints it and the site stores it."""

    rules: list[str]
    dates: list[str]
    staff: list[str]
    fixed: list[FixedCellData]
    history: list[str]
    shortage: ShortageData | None
    narrowed: bool
    message: str


@dataclass(frozen=True)
class Conflict:
    rules: tuple[str, ...]
    dates: tuple[date, ...]
    staff: tuple[str, ...] = ()
    fixed: tuple[tuple[str, date], ...] = ()
    """The leave and pins that play a part."""
    history: tuple[str, ...] = ()
    """The people whose history plays a part."""
    shortage: Shortage | None = None
    is_narrowed: bool = True
    """Whether each rule has been shown to play a part. It is False if time ran out first."""

    def as_data(self, case: Case) -> ConflictData:
        short = self.shortage
        return {
            "rules": list(self.rules),
            "dates": list(map(str, self.dates)),
            "staff": list(self.staff),
            "fixed": [{"staff": staff, "date": str(when)} for staff, when in self.fixed],
            "history": list(self.history),
            "shortage": {"unit": short.unit, "needed": short.needed, "available": short.available} if short else None,
            "narrowed": self.is_narrowed,
            "message": self.sentence(case),
        }

    @classmethod
    def from_data(cls, data: ConflictData) -> Self:
        short = data["shortage"]
        return cls(
            rules=tuple(data["rules"]),
            dates=tuple(map(date.fromisoformat, data["dates"])),
            staff=tuple(data["staff"]),
            fixed=tuple((cell["staff"], date.fromisoformat(cell["date"])) for cell in data["fixed"]),
            history=tuple(data["history"]),
            shortage=Shortage(short["unit"], short["needed"], short["available"]) if short else None,
            is_narrowed=data["narrowed"],
        )

    def sentence(self, case: Case, *, on_a_page: bool = False) -> str:
        """On a page hours have minutes. What is stored or printed in a terminal has decimal hours."""
        claim, causes = self._claim(case, on_a_page), list(self._causes(case))
        if causes:
            claim = _("%(claim)s, given %(causes)s") % {"claim": claim, "causes": all_of(causes)}
        doubt = "" if self.is_narrowed else " " + _("There was no time to see whether all of these play a part.")
        return f"{claim}.{doubt}"

    def _claim(self, case: Case, on_a_page: bool) -> str:
        facts: dict[str, Any] = {"rules": quoted(self.rules, 12), "dates": dates_in_words(self.dates)}
        if not self.shortage:
            claim = ngettext(
                "%(rules)s cannot be kept on %(dates)s",
                "%(rules)s cannot be kept together on %(dates)s",
                len(self.rules),
            )
            others = set(self.staff) - {*self.history, *(staff for staff, _when in self.fixed)}
            if others and len(self.staff) <= MOST_NAMES:
                return _("%(claim)s for %(names)s") % {"claim": claim % facts, "names": names(case, self.staff)}
            return claim % facts
        if self.shortage.unit == HOURS and on_a_page:
            facts["needed"], facts["available"] = map(hours_in_words, (self.shortage.needed, self.shortage.available))
            return _("Under %(rules)s, the period needs %(needed)s, and the staff can work %(available)s") % facts
        facts |= {"needed": spoken(self.shortage.needed), "available": spoken(self.shortage.available)}
        if self.shortage.unit == HOURS:
            return _("Under %(rules)s, the period needs %(needed)s hours, and the staff can work %(available)s") % facts
        if self.shortage.unit == SHIFTS:
            claim = _("Under %(rules)s, the period needs %(needed)s shifts, and the staff can work %(available)s")
            return claim % facts
        if len(self.dates) == case.days:
            return _("Under %(rules)s, there are %(needed)s places a day and %(available)s people") % facts
        return _("On %(dates)s, under %(rules)s, there are %(needed)s needed and %(available)s available") % facts

    def _causes(self, case: Case) -> Iterator[str]:
        states = [(staff, case.person[staff].fixed.get(when)) for staff, when in self.fixed]
        for words, people in (
            (_("the leave of %(names)s"), [staff for staff, state in states if state == LEAVE]),
            (_("the pins of %(names)s"), [staff for staff, state in states if state not in (LEAVE, None)]),
            (_("the days already worked by %(names)s"), [staff for staff, state in states if state is None]),
            (_("what %(names)s worked before the period"), self.history),
        ):
            if people:
                yield words % {"names": names(case, people)}


def names(case: Case, people: Iterable[str]) -> str:
    return all_of((case.person[key].name or key for key in dict.fromkeys(people)), MOST_NAMES)
