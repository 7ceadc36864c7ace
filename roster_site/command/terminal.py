"""Progress, rosters and goals, printed for people."""

import shutil
import sys
import time
from collections.abc import Iterable, Sequence

from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Roster
from solver.repair.fewest_changes import RepairResult
from solver.results.result import Result, Status, credit
from solver.scoring.checker import Score
from solver.whatif.need import Reinforcement

MOST_BREACHES = 100
SIGNS = {OFF: ".", LEAVE: "~"}


class Progress:
    """Prints a line on standard error whenever the best roster or the bound has moved."""

    def __init__(self, started: float, *, quiet: bool) -> None:
        self.started, self.quiet, self.last = started, quiet, ""

    def show(self, result: Result) -> None:
        best = f"best {numbers(result.score.objective)}" if result.score else "no roster yet"
        if isinstance(result, RepairResult) and result.roster and result.changes is not None:
            best = f"{len(result.changes)} changes, {best}"
        line = f"{best}, none can be below {numbers(result.bound)}" if result.bound and any(result.bound) else best
        if line != self.last and not self.quiet:
            print(f"{time.monotonic() - self.started:6.1f} s  {line}", file=sys.stderr, flush=True)
        self.last = line


def show_result(result: Result, *, interrupted: bool) -> None:
    if result.roster and result.score:
        show_roster(result.case, result.roster, result.score)
        if isinstance(result, RepairResult):
            show_changes(result)
            show_breaches(result.score)
    ended = "before it was stopped" if interrupted else "in time"
    verdicts = {
        Status.OPTIMAL: "This is the best possible.",
        Status.FEASIBLE: f"This is the best found {ended}. No roster can be below {numbers(result.bound or ())}.",
        Status.INFEASIBLE: "This period cannot be staffed: no roster keeps all the hard rules.",
        Status.UNKNOWN: f"No roster was found {ended}. One may exist: try a longer --time-limit.",
    }
    print(verdicts[result.status])
    for conflict in result.conflicts:
        print(f"  {conflict.sentence(result.case)}")
    if result.conflicts and not isinstance(result, RepairResult):
        print("With --closest you get the roster that is short of the fewest people.")
    if result.status != Status.UNKNOWN:
        print(credit(result.found_by, result.bound_by))


def show_need(found: Reinforcement, like: str) -> None:
    if found.is_out_of_time:
        print("No answer in time. Give it a longer --time-limit.")
    elif found.more is None:
        print(f"No number of people like {like} is enough.")
        if found.case:
            for conflict in found.conflicts:
                print(f"- {conflict.sentence(found.case)}")
    elif not found.more[like]:
        print("No one more is needed: a roster exists already.")
    else:
        proof = "No fewer will do." if found.is_proven else "Fewer may do: that was not settled in time."
        print(f"With {found.more[like]} more like {like}, every hard rule can be kept. {proof}")


def show_changes(result: RepairResult) -> None:
    if result.changes is not None:
        print(f"Changes: {len(result.changes)}, the fewest {'possible' if result.has_fewest_changes else 'found'}")
        for change in result.changes:
            print(f"  {change.date} {change.staff}: {change.before} to {change.after}")


def show_breaches(score: Score) -> None:
    print(f"Hard breaches: {len(score.hard) or 'none'}")
    for finding in score.hard[:MOST_BREACHES]:
        print(f"  {finding.message}")
    if len(score.hard) > MOST_BREACHES:
        print(f"  and {len(score.hard) - MOST_BREACHES} more, which --json lists")


def show_roster(case: Case, roster: Roster, score: Score) -> None:
    print(f"{case.name or 'Roster'}: {case.start} to {case.calendar.date(case.days - 1)}\n")
    for days in pages(case):
        print(table(grid(case, roster, days)), end="\n\n")
    shifts = [f"{shift.code} {shift.name}" for shift in case.shifts if shift.name]
    print("   ".join([*shifts, f"{SIGNS[OFF]} day off", f"{SIGNS[LEAVE]} leave"]), end="\n\n")
    if case.goals:
        print(table(goal_rows(score), gap="  "), end="\n\n")
        print(f"Objective (weight times over, by priority): {numbers(score.objective)}")


def pages(case: Case) -> list[range]:
    """The days of each table. A month stays whole; a longer period is cut into as many weeks as fit the terminal."""
    cell_width = max(2, *map(len, [*case.shift, *case.combined])) + 1
    weeks = (shutil.get_terminal_size((120, 0)).columns - 24) // cell_width // 7
    size = case.days if case.days <= 31 else max(1, weeks) * 7
    return [range(first, min(first + size, case.days)) for first in range(0, case.days, size)]


def grid(case: Case, roster: Roster, days: range) -> Iterable[Sequence[object]]:
    """The rows of one table. Only the period's last table has the column of hours."""
    dates = case.calendar.dates(days)
    rows: list[list[object]] = [
        [f"{dates[0]:%b}", *(when.day for when in dates), ""],
        ["", *(f"{when:%a}"[:2] for when in dates), "Hours"],
    ]
    for person in case.staff:
        row = roster[person.id]
        hours = tidy(round(case.hours_in(row), 1))
        rows.append([person.name or person.id, *(SIGNS.get(row[day], row[day]) for day in days), hours])
    for code in case.shift:
        states = case.states([code])
        rows.append([f"on {code}", *(sum(row[day] in states for row in roster.values()) for day in days), ""])
    return rows if days.stop == case.days else [row[:-1] for row in rows]


def goal_rows(score: Score) -> Iterable[Sequence[object]]:
    yield ["Goal", "Priority", "Weight", "Value", "Target", "Over", "Under"]
    for standing in sorted(score.goals.values(), key=lambda standing: standing.goal.priority):
        goal = standing.goal
        name = goal.name or goal.id
        yield [name, goal.priority, goal.weight, standing.value, goal.target, standing.over, standing.under]


def table(rows: Iterable[Sequence[object]], gap: str = " ") -> str:
    cells = [list(map(str, row)) for row in rows]
    first, *others = (max(map(len, column)) for column in zip(*cells, strict=True))
    return "\n".join(gap.join([row[0].ljust(first), *map(str.rjust, row[1:], others)]).rstrip() for row in cells)


def numbers(values: Iterable[float]) -> str:
    return f"[{', '.join(map(str, values))}]"
