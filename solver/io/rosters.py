"""Roster files: written as plain CSV, and read in whatever form a ward keeps them."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import Path

from core.errors import InputError, quote, unknown
from core.language import any_of, dates_in_words
from core.text import read_bytes
from solver.io.shift_codes import Codes
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person, Roster
from solver.rules.base import unknown_state
from spreadsheets.charts.blocks.body import ChartEntry, ChartLine
from spreadsheets.charts.chart import Chart
from spreadsheets.charts.clues import Clues, Shape
from spreadsheets.charts.colours import parted
from spreadsheets.charts.finding import find_charts
from spreadsheets.codes import Glossary
from spreadsheets.entries import People, covering, doubts_of, entries_of, glossary_of
from spreadsheets.spelling import csv_text
from spreadsheets.tables import load_tables

Entries = Mapping[str, Mapping[date, ChartEntry]]


def read_roster(case: Case, path: str | Path, *, warn: Callable[[str], object] = lambda _doubt: None) -> Roster:
    """Reads a roster file for a case, and tells `warn` each doubt and guess. Raises InputError."""
    try:
        return load_roster(case, read_bytes(path), lambda doubt: warn(f"{path}: {doubt}"))
    except InputError as error:
        raise error.within(str(path)) from None


def load_roster(case: Case, content: bytes, warn: Callable[[str], object] = lambda _doubt: None) -> Roster:
    dates = case.calendar.dates(case.calendar.days)
    people = People([(person.id, person.name, person.id) for person in case.staff])
    tables = load_tables(content)
    found = find_charts(tables, Clues(case.start, people.find, fewest_days=case.days))
    found.need_some()
    charts = covering(found.charts, dates)
    doubts, problems = doubts_of(charts), list[str]()
    if grave := [str(doubt) for doubt in doubts if doubt.is_grave]:
        raise InputError(*grave)
    if missing := set(dates).difference(*(chart.dates.values() for chart in charts)):
        raise InputError(*found.problems or [no_columns((charts or found.charts)[0], missing)])

    def whose(chart: Chart, line: ChartLine) -> str | None:
        if len(named := people.find(line.name, line.id)) == 1:
            return named[0]
        if (named or line.cells) and len(problems) < 20:
            problems.append(f"{chart.table.location(line.row)}: {not_one_person(line, named, people)}")
        return None

    entries = entries_of(charts, whose, set(dates))
    if all(chart.shape == Shape.BY_SHIFT for chart in charts):  # whoever the file never names has no shift
        entries = dict.fromkeys(case.person, dict.fromkeys(dates, ChartEntry("", charts[0].table, 0, 0))) | entries
    states = cell_reader(case, glossary_of(charts), warn)
    problems += unreadable(case, entries, states)
    problems += missing_rows(case, entries)
    if problems:
        raise InputError(*problems, *found.problems)
    for doubt in doubts:
        warn(str(doubt))

    def state(person: Person, when: date) -> str:
        text = entries[person.id][when].text
        is_away = person.fixed.get(when) == LEAVE and states(text) == [OFF] and text != OFF
        return LEAVE if is_away else states(text)[0]  # many wards leave such a day empty

    return {person.id: tuple(state(person, when) for when in dates) for person in case.staff}


def cell_reader(case: Case, glossary: Glossary, warn: Callable[[str], object]) -> Callable[[str], list[str]]:
    """A function that gives the states that a cell's text can mean, and warns once of each guess."""
    codes, has_codes = Codes(case.shifts, glossary, case.combined), any(parted(each)[0] for each in glossary.texts)

    @cache
    def states(text: str) -> list[str]:
        found = codes.states(text)
        # Among codes, a colour that no key explains cannot be asked about, and must not stop the reading.
        if not found and has_codes and parted(text)[1]:
            found = codes.states(parted(text)[0])
        if found and not codes.stated(text):
            warn(f"{quote(text)} is guessed to mean {quote(found[0])}")
        return found

    return states


def no_columns(chart: Chart, missing: set[date]) -> str:
    first, last = min(chart.dates.values()), max(chart.dates.values())
    wanted = f"{dates_in_words(missing)} {max(missing).year}"
    return f"{chart.table.location(chart.header.row)}: the days run from {first} to {last}, with no column for {wanted}"


def not_one_person(line: ChartLine, named: list[str], people: People[str]) -> str:
    if named:
        return f"{quote(line.label)} can be {any_of(map(quote, named))}; give each person's own id"
    if not line.label:
        return "there are shifts, but no name"
    return unknown("person", line.label, (name for name, _id in people.names.names))


def unreadable(case: Case, entries: Entries, states: Callable[[str], list[str]]) -> Iterator[str]:
    """The problems with the first 20 texts that do not mean exactly one state, each at its first cell."""
    first_cells: dict[str, tuple[str, date]] = {}
    for key, own in entries.items():
        for when, entry in own.items():
            if len(found := states(entry.text)) != 1 or found[0] in case.added:
                first_cells.setdefault(entry.text, (key, when))
    for text, (key, when) in list(first_cells.items())[:20]:
        meant = any_of(map(quote, states(text)))
        why = f"{quote(text)} can mean {meant}" if states(text) else unknown("shift", text, case.all_states)
        if len(states(text)) == 1:
            why = unknown_state(case, states(text)[0], case.all_states)
        yield f"{entries[key][when].location}, {quote(key)} on {when}: {why}"


def missing_rows(case: Case, entries: Entries) -> Iterator[str]:
    for key in case.person:
        if len(entries.get(key, ())) < case.days:
            yield f"there is no row for {quote(key)}" + (" on some of the days" if key in entries else "")


def dump_roster(case: Case, roster: Roster) -> str:
    rows = ([person.id, *roster[person.id]] for person in case.staff)
    return csv_text([["staff", *case.calendar.dates(case.calendar.days)], *rows], "\n")
