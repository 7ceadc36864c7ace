"""Roster files: CSV, with a row for each person and a column for each date."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from solver.case import Case, Roster
from solver.errors import InputError, quote, unknown
from solver.files.text import decode, read_bytes
from solver.rules.base import unknown_state

FORMULA_STARTS = ("=", "+", "-", "@", "'")


def read_roster(case: Case, path: str | Path) -> Roster:
    """Raises InputError."""
    try:
        return load_roster(case, read_bytes(path))
    except InputError as error:
        raise error.within(str(path)) from None


def load_roster(case: Case, content: bytes) -> Roster:
    (header_line, header), *rows = list(numbered_rows(decode(content))) or [(1, [])]
    check_header(case, header_line, header)
    roster, problems = {}, []
    for line, (key, *states) in rows:
        key, states = unescape(key, case), [unescape(state, case) for state in states]
        if key not in case.person:
            problems.append(f"line {line}: {unknown('person', key, case.person)}")
        elif key in roster:
            problems.append(f"line {line}: a second row for {quote(key)}")
        elif len(states) != case.days:
            problems.append(f"line {line}: {quote(key)} has {len(states)} days; the period has {case.days}")
        else:
            for day, state in enumerate(states):
                if state not in case.all_states:
                    why = unknown_state(case, state, case.all_states) if state else "the cell is empty; write OFF"
                    problems.append(f"line {line}, {quote(key)} on {case.calendar.date(day)}: {why}")
        roster[key] = tuple(states)
    problems += [f"there is no row for {quote(key)}" for key in case.person if key not in roster]
    if problems:
        raise InputError(*problems)
    return roster


def numbered_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    first_line = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count))
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None


def check_header(case: Case, line: int, header: list[str]) -> None:
    dates = list(map(str, case.calendar.dates(case.calendar.days)))
    for column, (found, wanted) in enumerate(zip(header[1:], dates, strict=False), 2):
        if found != wanted:
            raise InputError(f"line {line}, column {column}: expected the date {wanted}, not {quote(found)}")
    if len(header) != case.days + 1:
        raise InputError(f'line {line}: the header must be "staff" and the {case.days} dates {dates[0]} to {dates[-1]}')


def dump_roster(case: Case, roster: Roster) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["staff", *case.calendar.dates(case.calendar.days)])
    writer.writerows(map(escape, [person.id, *roster[person.id]]) for person in case.staff)
    return text.getvalue()


def escape(cell: str) -> str:
    """Keeps a spreadsheet from running an id or a code as a formula."""
    return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell


def unescape(cell: str, case: Case) -> str:
    bare = cell[1:]
    return bare if escape(bare) == cell and (bare in case.person or bare in case.shift) else cell
