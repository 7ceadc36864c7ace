"""A roster laid out as the month's grid. Every mark on it comes from the checker."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from rosters.words import Words
from solver.calendar import HOLIDAY, WEEKEND
from solver.case import Case, Person, Roster, Shift
from solver.changes import Change
from solver.checker import Finding, Score
from solver.fields import LEAVE, OFF, tidy
from solver.language import spoken
from solver.rules.cover import Cover
from wards.dates import full_day_name

HISTORY_DAYS = 3
DAY_COLOURS = 6
SIGNS = {OFF: "·", LEAVE: "LV"}
AFTER_NIGHT = "◦"


class Cell(NamedTuple):
    text: str
    classes: str = ""
    title: str = ""
    goals: str = ""
    """The numbers of the goals that it counts against."""
    state: str = ""
    other: str = ""
    """What the roster that it is compared with has there."""


class Cause(NamedTuple):
    """A finding, as each of its cells shows it."""

    words: str
    mark: str
    goal: str = ""


@dataclass(frozen=True)
class Row:
    name: str
    cells: list[Cell]
    totals: Sequence[float] = ()
    staff: str = ""


class Grid:
    def __init__(
        self, case: Case, roster: Roster, score: Score | None, changes: Iterable[Change] = (), today: date | None = None
    ) -> None:
        """Without a score it is the grid for nurses, which tells nothing of wishes, breaches or pins."""
        self.case, self.roster, self.score, self.today = case, roster, score, today
        self.others = {(change.staff, change.date): change.before for change in changes}
        self.words, self.colours = Words.of(case), colours(case)
        self.names = {state: self.words.state(state) for state in case.all_states}
        calendar = self.calendar = case.calendar
        self.days = range(max(calendar.known.start, -HISTORY_DAYS), case.days)
        self.weekend, self.holidays = calendar.matching([WEEKEND]), calendar.matching([HOLIDAY])
        self.lines = case.lines(roster)
        self.tiring = case.states(name for rule in case.rules for name in getattr(rule, "not_after", ()))
        self.goal_numbers = {goal.id: str(number) for number, goal in enumerate(case.goals)}
        self.spoken = cache(spoken)  # most findings have the same few words
        self.signs = {state: sign_of(state) for state in case.all_states}
        self.day_marks = {day: self._day_marks(day) for day in self.days}
        self.findings: dict[tuple[str | None, date], list[Cause]] = defaultdict(list)
        for finding in (*score.hard, *score.penalties) if score else ():
            cause = self._cause(finding)
            for when in finding.dates:
                self.findings[finding.staff, when].append(cause)

    def dates(self) -> Iterator[tuple[date, Cell]]:
        """The head of each column. It carries the findings that concern a day rather than a person."""
        for day in self.days:
            when = self.calendar.date(day)
            notes = [full_day_name(when), *[_("holiday")] * (day in self.holidays)]
            classes = ["today"] * (when == self.today)
            yield when, self._cell(str(when.day), day, classes, notes, self.findings.get((None, when), []))

    def rows(self) -> Iterator[Row]:
        for person in self.case.staff:
            states = self.roster[person.id]
            hours = tidy(round(sum(map(self.case.hours, states)), 1))
            nights = sum(self.colours[state] == "night" for state in states)
            weekend_days = sum(states[day] in self.case.shift for day in self.weekend if day >= 0)
            cells = [self._own_cell(person, day) for day in self.days]
            yield Row(person.name or person.id, cells, (hours, nights, weekend_days), person.id)

    def cover(self) -> Iterator[Row]:
        present = [Counter(states[day] for states in self.roster.values()) for day in self.calendar.days]
        needs, notes = self._needs(), cache(cover_notes)
        for shift in self.case.shifts:
            if shift.manual and not any(code == shift.code for code, _day in needs):
                continue
            cells = [Cell("", "past")] * -self.days.start
            for day, counts in enumerate(present):
                there, needed = counts[shift.code], needs.get((shift.code, day))
                short = tidy(needed - there) if needed and there < needed else 0
                text = f"{there}/{spoken(needed)}" if needed else str(there)
                cells.append(self._cell(text, day, ["short"] * bool(short), notes(label(shift), there, needed, short)))
            yield Row(label(shift), cells)

    def legend(self) -> Iterator[Cell]:
        for shift in self.case.shifts:
            yield Cell(shift.code, self.colours[shift.code], f"{label(shift)}, {shift.start}–{shift.end}")
        yield from (Cell(sign_of(state), self.colours[state], self.names[state]) for state in SIGNS)
        if self.tiring:
            yield Cell(AFTER_NIGHT, self.colours[OFF], _("Rest after a night"))

    def is_after_night(self, staff: str, day: int) -> bool:
        """Such a day (lepas) is told from a true day off (libur) in a ward whose rules do so."""
        line = self.lines[staff]
        has_eve = day - 1 >= self.case.days - len(line) or self.case.cyclic
        return line[day] == OFF and has_eve and line[day - 1] in self.tiring

    def choices(self) -> Iterator[Cell]:
        """What the head can put in a cell."""
        for state in (*self.case.shift, OFF):
            yield Cell(sign_of(state), self.colours[state], self.names[state], state=state)

    def _needs(self) -> dict[tuple[str, int], float]:
        """The most that any rule about a whole shift asks for. Where one is hard, more is only preferred."""
        needs: dict[tuple[str, int], float] = {}
        musts: dict[tuple[str, int], float] = {}
        for rule in self.case.plain_rules:
            if isinstance(rule, Cover) and rule.who is None and not rule.except_who:
                states, (least, _most) = self.case.states(rule.of), rule.bounds(self.case)
                if least and len(states) == 1:
                    for day in rule.days(self.case):
                        known = needs if rule.goal else musts
                        known[min(states), day] = max(least, known.get((min(states), day), 0))
        return needs | musts

    def _own_cell(self, person: Person, day: int) -> Cell:
        if day < -len(person.history):
            return Cell("", "past")
        when, state = self.calendar.date(day), (person.history if day < 0 else self.roster[person.id])[day]
        sign, classes, notes = self.signs[state], [self.colours[state]], [self.names[state]]
        if self.tiring and self.is_after_night(person.id, day):
            sign, notes = AFTER_NIGHT, [_("Rest after a night")]
        if self.score and when in person.fixed and state != LEAVE:
            classes.append("pinned")
            notes.append(_("pinned"))
        if other := self.others.get((person.id, when), ""):
            classes.append("differs")
            notes.append(_("“%(state)s” in the other roster") % {"state": self.words.state(other)})
        findings, own = self.findings.get((person.id, when), []), {"state": state, "other": sign_of(other)}
        return self._cell(sign, day, classes, notes, findings, **own)

    def _cell(
        self, text: str, day: int, classes: list[str], notes: list[str], causes: Sequence[Cause] = (), **own: str
    ) -> Cell:
        if not causes:  # as for most cells
            return Cell(text, " ".join([*classes, *self.day_marks[day]]), ", ".join(notes), "", **own)
        title = "; ".join([", ".join(notes), *dict.fromkeys([cause.words for cause in causes])])
        marks = sorted({cause.mark for cause in causes if cause.mark})
        goals = sorted({cause.goal for cause in causes if cause.goal})
        return Cell(text, " ".join([*classes, *self.day_marks[day], *marks]), title, " ".join(goals), **own)

    def _day_marks(self, day: int) -> list[str]:
        return ["past"] * (day < 0) + ["weekend"] * (day in self.weekend) + ["holiday"] * (day in self.holidays)

    def _cause(self, finding: Finding) -> Cause:
        words = f"{self.spoken(finding.rule)}: {self.spoken(finding.detail)}"
        if not finding.goal:
            return Cause(words, "breach")
        return Cause(words, "unmet" * (finding.kind == "wishes"), self.goal_numbers[finding.goal])


def cover_notes(shift: str, there: int, needed: float | None, short: float) -> list[str]:
    return [
        _("%(number)s on %(shift)s") % {"number": there, "shift": shift},
        *[_("%(number)s needed") % {"number": spoken(needed)}] * bool(needed),
        *[_("%(number)s short") % {"number": spoken(short)}] * bool(short),
    ]


def sign_of(state: str) -> str:
    return pgettext("sign for leave", "LV") if state == LEAVE else SIGNS.get(state, state)


def colours(case: Case) -> dict[str, str]:
    shifts = {s.code: "night" if s.is_night else f"c{n % DAY_COLOURS}" for n, s in enumerate(case.shifts)}
    return shifts | {OFF: "off", LEAVE: "leave"}


def label(shift: Shift) -> str:
    return shift.name or shift.code
