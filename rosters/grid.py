"""A roster laid out as the month's grid. Every mark on it comes from the checker."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from solver.calendar import HOLIDAY, WEEKEND
from solver.case import Case, Person, Roster, Shift
from solver.checker import Finding, Score
from solver.fields import LEAVE, OFF, tidy
from solver.rules.cover import Cover

HISTORY_DAYS = 3
DAY_COLOURS = 6
SIGNS = {OFF: "·", LEAVE: "LV"}
NAMES = {OFF: "Day off", LEAVE: "Leave"}


@dataclass(frozen=True)
class Cell:
    text: str
    classes: str = ""
    title: str = ""
    goals: str = ""
    """The numbers of the goals that it counts against."""


@dataclass(frozen=True)
class Row:
    name: str
    cells: list[Cell]
    totals: Sequence[float] = ()


class Grid:
    def __init__(self, case: Case, roster: Roster, score: Score, against: Roster | None = None) -> None:
        self.case, self.roster, self.against = case, roster, against or {}
        calendar = self.calendar = case.calendar
        self.days = range(max(calendar.known.start, -HISTORY_DAYS), case.days)
        self.weekend, self.holidays = calendar.matching([WEEKEND]), calendar.matching([HOLIDAY])
        self.colours = {s.code: "night" if s.is_night else f"c{n % DAY_COLOURS}" for n, s in enumerate(case.shifts)}
        self.colours |= {OFF: "off", LEAVE: "leave"}
        self.goal_numbers = {goal.id: str(number) for number, goal in enumerate(case.goals)}
        self.findings: dict[tuple[str | None, date], list[Finding]] = defaultdict(list)
        for finding in (*score.hard, *score.penalties):
            for when in finding.dates:
                self.findings[finding.staff, when].append(finding)

    def dates(self) -> Iterator[tuple[date, Cell]]:
        """The head of each column. It carries the findings that concern a day rather than a person."""
        for day in self.days:
            when = self.calendar.date(day)
            notes = [f"{when:%A} {when.day} {when:%B}", *["holiday"] * (day in self.holidays)]
            yield when, self._cell(str(when.day), day, [], notes, self.findings.get((None, when), []))

    def rows(self) -> Iterator[Row]:
        for person in self.case.staff:
            states = self.roster[person.id]
            hours = tidy(round(sum(map(self.case.hours, states)), 1))
            nights = sum(self.colours[state] == "night" for state in states)
            weekend_days = sum(states[day] in self.case.shift for day in self.weekend if day >= 0)
            cells = [self._own_cell(person, day) for day in self.days]
            yield Row(person.name or person.id, cells, (hours, nights, weekend_days))

    def cover(self) -> Iterator[Row]:
        present = [Counter(states[day] for states in self.roster.values()) for day in self.calendar.days]
        needs = self._needs()
        for shift in self.case.shifts:
            cells = [Cell("", "past")] * -self.days.start
            for day, counts in enumerate(present):
                there, needed = counts[shift.code], needs.get((shift.code, day))
                short = tidy(needed - there) if needed and there < needed else 0
                notes = [
                    f"{there} on {label(shift)}",
                    *[f"{needed} needed"] * bool(needed),
                    *[f"{short} short"] * bool(short),
                ]
                cells.append(
                    self._cell(f"{there}/{needed}" if needed else str(there), day, ["short"] * bool(short), notes)
                )
            yield Row(label(shift), cells)

    def legend(self) -> Iterator[Cell]:
        for shift in self.case.shifts:
            yield Cell(shift.code, self.colours[shift.code], f"{label(shift)}, {shift.start}–{shift.end}")
        yield from (Cell(SIGNS[state], self.colours[state], NAMES[state]) for state in SIGNS)

    def differences(self) -> int:
        return sum(self._other_state(p, day) is not None for p in self.case.staff for day in self.calendar.days)

    def _needs(self) -> dict[tuple[str, int], float]:
        """The most that any rule about a whole shift asks for."""
        needs: dict[tuple[str, int], float] = {}
        for rule in self.case.rules:
            if isinstance(rule, Cover) and rule.who is None and not rule.except_who:
                states, (least, _) = self.case.states(rule.of), rule.bounds(self.case)
                if least and len(states) == 1:
                    for day in rule.days(self.case):
                        needs[min(states), day] = max(least, needs.get((min(states), day), 0))
        return needs

    def _other_state(self, person: Person, day: int) -> str | None:
        other = self.against.get(person.id)
        return other[day] if other and day >= 0 and other[day] != self.roster[person.id][day] else None

    def _own_cell(self, person: Person, day: int) -> Cell:
        if day < -len(person.history):
            return Cell("", "past")
        when, state = self.calendar.date(day), (person.history if day < 0 else self.roster[person.id])[day]
        classes, notes = [self.colours[state]], [NAMES.get(state) or label(self.case.shift[state])]
        if when in person.fixed and state != LEAVE:
            classes.append("pinned")
            notes.append("fixed beforehand")
        if other := self._other_state(person, day):
            classes.append("differs")
            notes.append(f"{NAMES.get(other, other)} in the other roster")
        return self._cell(SIGNS.get(state, state), day, classes, notes, self.findings.get((person.id, when), []))

    def _cell(
        self, text: str, day: int, classes: list[str], notes: list[str], findings: Sequence[Finding] = ()
    ) -> Cell:
        marks = {
            "past": day < 0,
            "weekend": day in self.weekend,
            "holiday": day in self.holidays,
            "breach": any(not finding.goal for finding in findings),
            "unmet": any(finding.kind == "wishes" for finding in findings),
        }
        title = "; ".join([", ".join(notes), *dict.fromkeys(f"{each.rule}: {each.detail}" for each in findings)])
        goals = sorted({self.goal_numbers[finding.goal] for finding in findings if finding.goal})
        return Cell(text, " ".join([*classes, *(mark for mark, on in marks.items() if on)]), title, " ".join(goals))


def label(shift: Shift) -> str:
    return shift.name or shift.code
