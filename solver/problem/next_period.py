"""Rules that stop a period's last days from breaking a hard rule together with the next, published period."""

from collections.abc import Collection, Iterator
from typing import Any

from core import limits
from solver.problem.case import Case
from solver.problem.clauses import Sequence, Tally
from solver.problem.fields import HOURS, LEAVE
from solver.problem.frame import Roster


def rules_ahead(case: Case, ahead: Roster, suffix: str, excused: Collection[Any] = ()) -> Iterator[dict[str, Any]]:
    """What the hard rules ask of the last days, given the states that follow, as plain patterns and totals.

    `excused` holds pairs of a rule's name and a staff id.
    """
    forward = min(map(len, ahead.values()), default=0)
    back = min(case.days, forward)
    staying = (person for person in case.staff if person.id in ahead)
    staff = tuple(person.but(history=(), fixed={}, lost={}, duties={}, elsewhere={}) for person in staying)
    bridge = case.but(start=case.calendar.date(case.days - back), days=back + forward, staff=staff)
    for rule in case.plain_rules:
        if not rule.reach or rule.goal or case.days - 1 not in rule.in_force(case):
            continue
        measure = getattr(rule, "of", HOURS)
        for clause in rule.but(during=None).clauses(bridge):
            if isinstance(clause, Sequence | Tally) and (rule.name, clause.person) not in excused:
                own = {"name": rule.name[: limits.NAME_LENGTH - len(suffix)] + suffix, "who": [clause.person]}
                line = [""] * back + list(ahead[clause.person])  # the open days have no state yet
                if isinstance(clause, Sequence):
                    yield from (own | fields for fields in patterns(clause, bridge, line, back))
                else:
                    yield from (own | fields for fields in totals(clause, bridge, line, measure))


def patterns(clause: Sequence, bridge: Case, line: list[str], edge: int) -> Iterator[dict[str, Any]]:
    for first in clause.starts:
        before, after = clause.steps[: edge - first], clause.steps[edge - first :]
        crosses = first < edge and after and all(before)
        if crosses and all(state in step for state, step in zip(line[edge:], after, strict=False)):
            sequence = [list(bridge.exact_names(step)) for step in before]
            yield {"kind": "pattern", "on": [str(bridge.calendar.date(first))], "sequence": sequence}


def totals(clause: Tally, bridge: Case, line: list[str], measure: Any) -> Iterator[dict[str, Any]]:
    open_days = [day for day in clause.days if not line[day]]
    if 0 < len(open_days) < len(clause.days):
        counted = (day for day in clause.days if line[day] and line[day - 1] not in clause.not_after)
        added = {day: clause.values_on(day)[line[day]] for day in counted}
        # Whether the first settled day counts may depend on the last open one. The looser bound is used.
        doubt = added.pop(open_days[-1] + 1, 0) if clause.not_after else 0
        least, most = sum(added.values()) + min(0, doubt), sum(added.values()) + max(0, doubt)
        on = list(map(str, bridge.calendar.dates(open_days)))
        of: Any = {bridge.exact_name(state): value for state, value in clause.values.items()}
        if clause.dated.keys() & open_days:  # points are the same on every day, so the rule's own measure must stay
            of = measure if isinstance(measure, str) else list(measure)
        fields = {"kind": "total", "on": on, "of": of, "not_after": list(bridge.exact_names(clause.not_after))}
        # No minimum is set if the next period's days include leave, so that no one has to make up for it.
        if clause.min is not None and clause.min > most and all(line[day] != LEAVE for day in clause.days):
            yield fields | {"min": clause.min - most}
        if clause.max is not None and least:
            yield fields | {"max": max(clause.max - least, min(0, *clause.values.values()) * len(open_days))}
