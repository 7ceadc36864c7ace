"""The rows under the grid that count the people on each shift."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from django.utils.translation import gettext as _

from core.language import spoken
from grid.cells import Cause, GridCell, GridRow, label, marked
from rosters.cover.counts import Count, CoverLine, ShortTime, run_together
from rosters.words import label_in_words
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.problem.frame import Roster
from solver.problem.shifts import Shift
from wards.rules.cover import IN_CHARGE

PARTLY_SHORT = "partly-short"


@dataclass(frozen=True)
class CoverRows:
    case: Case
    roster: Roster
    counts: Sequence[Count]
    own_shifts: Mapping[str, Shift]
    day_marks: Mapping[int, str]
    """The CSS classes of each of the grid's days, which begin before the period."""

    def rows(self) -> Iterator[GridRow]:
        """A row of cover for each role of each shift. "In charge" gets a row only if some day lacks a leader."""
        lines: dict[CoverLine, dict[int, Count]] = defaultdict(dict)
        for count in self.counts:  # keep each day's worst count, with the open places of all summed
            old = lines[count.line].setdefault(count.day, count)
            if old is not count:
                worst = max(old, count, key=lambda each: each.needed - each.there)
                short_times = old.short_times + count.short_times
                lines[count.line][count.day] = replace(worst, open=old.open + count.open, short_times=short_times)
        for shift in self.own_shifts.values():
            own = [line for line in lines if min(line.shifts, key=list(self.case.shift).index) == shift.code]
            if not (shift.manual or any(len(line.shifts) == 1 and line.label != IN_CHARGE for line in own)):
                own.insert(0, CoverLine(frozenset([shift.code]), ""))
            own.sort(key=lambda line: (bool(line.label), min((c.order for c in lines[line].values()), default=0)))
            for line in own:
                if line.label != IN_CHARGE or any(count.open or count.short_times for count in lines[line].values()):
                    yield self._cover_row(line, lines.get(line, {}))

    def _cover_row(self, line: CoverLine, counts: Mapping[int, Count]) -> GridRow:
        shifts = " / ".join(label(shift) for shift in self.case.shifts if shift.code in line.shifts)
        name = ", ".join(filter(None, [shifts, label_in_words(line.label)]))
        cells = [GridCell("", "past")] * -min(self.day_marks)
        anyone, notes = next(iter(counts.values())).people if counts else self.roster, cache(cover_notes)
        for day in self.case.calendar.days:
            count = counts.get(day)
            there = count.there if count else self._headcount(line, day, anyone)
            needed, short = (count.needed, count.open) if count else (None, 0)
            text = f"{there}/{spoken(needed)}" if needed else str(there)
            parts = count.short_times if count else ()
            # A missing leader is one open shift, on her own row, but the whole shift lacks her too.
            short = max(short, tidy((needed or 0) - there))
            classes = ["short" if short else PARTLY_SHORT if parts else "", self.day_marks[day]]
            lights = (Cause("", "", "gaps"),) if short else ()
            words = [*notes(name, there, needed, short), *map(str, parts)]
            cells.append(marked(text, classes, words, lights, times=hint_of(parts)))
        return GridRow(name, cells)

    def _headcount(self, line: CoverLine, day: int, people: Collection[str]) -> int:
        beside = {staff for staff, code in self.case.beside(day) if code in line.shifts}
        states = self.case.states(line.shifts)
        return sum(self.roster[staff][day] in states or staff in beside for staff in people)


def hint_of(short_times: Sequence[ShortTime]) -> str:
    """What a cell has room for: the one stretch that is short, or the start of the first of several."""
    if len(stretches := run_together(short_times)) > 1:
        return f"{stretches[0].start:%H:%M}…"
    return stretches[0].times if stretches else ""


def cover_notes(shift: str, there: int, needed: float | None, short: float) -> list[str]:
    notes = [_("%(number)s on %(shift)s") % {"number": there, "shift": shift}]
    if needed:
        notes.append(_("%(number)s needed") % {"number": spoken(needed)})
    if short:
        notes.append(_("%(number)s short") % {"number": spoken(short)})
    return notes
