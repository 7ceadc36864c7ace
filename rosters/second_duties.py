"""The breaches that second duties make of the rules that read only a line's cells, such as nights in a row.

The checker sees a second duty in cover, rest and totals alone, and a stored case must go on scoring as it did. So the
site also checks the person's line with their second duties in place of those days' cells.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable

from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.frame import Roster
from solver.problem.traits import Breaks
from solver.rules.rest import Rest
from solver.scoring.changes import case_of_one, hard_findings
from solver.scoring.checker import Finding, beyond, rule_findings


def all_hard_findings(case: Case, roster: Roster, people: Collection[str]) -> list[Finding]:
    """The `hard_findings` of these people and of the ward, and those that these people's second duties make."""
    found = hard_findings(case, roster, people)
    for staff in sorted(people):
        found += beyond(second_duty_findings(case, roster, staff), found)
    return found


def second_duty_findings(case: Case, roster: Roster, staff: str) -> list[Finding]:
    """What one person's second duties would break as cells. The duties of each shift are tried together."""
    if not (by_shift := days_of_second_duties(case, staff)):
        return []
    alone, person = case_of_one(case, staff, with_goals=False), case.person[staff]
    rules = tuple(rule for rule in alone.rules if not (isinstance(rule, Rest) or rule.traits.breaks is Breaks.A_SUM))

    def findings_with(state: str, days: Iterable[int]) -> list[Finding]:
        history, line = list(person.history), list(roster[staff])
        for day in days:
            (history if day < 0 else line)[day] = state
        tried = alone.but(staff=(person.but(history=tuple(history), stints=()),), rules=rules)
        return list(rule_findings(tried, {staff: line}))

    found: list[Finding] = []
    as_it_is = findings_with(OFF, ())
    for shift, days in by_shift.items():
        without_the_cells = findings_with(OFF, days)  # they are still worked, so their loss breaks nothing
        found += beyond(findings_with(shift, days), [*as_it_is, *without_the_cells, *found])
    return found


def days_of_second_duties(case: Case, staff: str) -> dict[str, list[int]]:
    """The days of a person's extra duties that count as one of the ward's shifts, by the shift's code."""
    person, found = case.person[staff], defaultdict(list)
    for stint in person.stints:
        shift, day = case.shift[stint.shift], case.calendar.day(stint.date)
        if stint.extra and not (shift.extra or shift.elsewhere) and -len(person.history) <= day < case.days:
            found[shift.code].append(day)
    return found
