"""The days of a grid that have an extra duty or other times."""

from collections.abc import Iterator, Mapping
from datetime import date, tzinfo
from typing import NamedTuple

from grid.cells import sign_of
from grid.days import day_sign, with_leave_sign, with_leave_words
from rosters.snapshots import CellKey
from solver.problem.case import Case
from solver.problem.frame import Person, Roster
from solver.problem.shifts import Stint


class WorkedDay(NamedTuple):
    """A day with an extra duty or other times, which a shift's code alone cannot show."""

    codes: tuple[str, ...]
    sign: str
    times: str
    words: str


def days_with_stints(case: Case, roster: Roster, names: Mapping[str, str]) -> Iterator[tuple[CellKey, WorkedDay]]:
    """The extra duties and other times on this ward that the case knows of, which is how a draft shows them."""
    for person in case.staff:
        for when in person.stints_on:
            day = case.calendar.day(when)
            if day in case.calendar.days and (worked := worked_day(case, person, when, roster[person.id][day], names)):
                yield (person.id, when), worked


def worked_day(case: Case, person: Person, when: date, cell: str, names: Mapping[str, str]) -> WorkedDay | None:
    state, *added = case.parts(cell)
    stints = [each for each in person.stints_worked(when, state) if each.shift not in case.elsewhere]
    usual = case.shift[state].on(when) if state in case.shift.keys() - case.elsewhere - case.extra else None
    if not any(each.extra or each.away or not usual or each.times.span != usual.span for each in stints):
        return None
    codes, times, labels = [], [], []
    if usual and all(each.shift != state for each in stints):  # the cell's own shift, at its usual times
        codes, labels = [state], [names[state]]
    for each in sorted(stints, key=lambda stint: stint.start):
        codes.append(sign_of(each.shift))
        own = stint_times(each, case.zone)
        times.append(with_leave_sign(own, bool(each.away)))
        labels.append(with_leave_words(f"{names[each.shift]}, {own}", bool(each.away)))
    codes += added
    labels += [names[code] for code in added]
    return WorkedDay(tuple(codes), day_sign(codes), " ".join(times), "; ".join(labels))


def times_elsewhere(case: Case, person: Person, when: date) -> tuple[str, ...]:
    stints = person.stints_on.get(when, ())
    return tuple(f"{each.start}–{each.end}" for each in stints if each.shift in case.elsewhere)


def stint_times(stint: Stint, zone: tzinfo) -> str:
    if not stint.away:
        return f"{stint.start}–{stint.end}"
    return ", ".join(
        f"{start.astimezone(zone):%H:%M}–{end.astimezone(zone):%H:%M}" for start, end in stint.stretches(zone)
    )
