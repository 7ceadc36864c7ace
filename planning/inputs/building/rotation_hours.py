"""Fits the rules on hours to those who are on a rotation, so that none of them forces or rewards a move from it."""

from collections.abc import Iterator, Mapping

from planning.inputs.building.fitting import by_person
from rosters.rotation_hours import Round
from solver.problem.case import Case
from solver.problem.fields import HOURS, tidy
from solver.rules import parse_rule
from solver.rules.contract import Contract, own_hours, paid_hours
from solver.rules.naming import RuleData
from solver.rules.share import Share
from solver.rules.total import Total, with_stints

Rounds = Mapping[str, Round]


def with_rotations(data: RuleData, rounds: Rounds, frame: Case) -> Iterator[RuleData]:
    """The rules that take one rule's place. A hard limit on hours is left alone, as a rotation has to keep it."""
    rule = parse_rule(data) if rounds else None
    if isinstance(rule, Contract):
        yield from contract_by_rotation(data, rule, rounds, frame)
    elif isinstance(rule, Share) and rule.of == HOURS:
        yield without(data, [staff for staff, own in rounds.items() if own.fixes_hours])
    elif isinstance(rule, Total) and rule.goal and isinstance(rule.of, str):
        yield from total_by_rotation(data, rule, rounds, frame)
    else:
        yield data


def without(data: RuleData, people: list[str]) -> RuleData:
    if not people:
        return data
    rest = data | {"except_who": [*data.get("except_who", ()), *people]}
    if "due" in data:
        rest["due"] = {staff: hours for staff, hours in data["due"].items() if staff not in people}
    return rest


def contract_by_rotation(data: RuleData, rule: Contract, rounds: Rounds, frame: Case) -> Iterator[RuleData]:
    """Brings each person's hours due within what their rotation can give.

    Someone whose hours it fixes may also end one shift further from them, or they could not cover for a colleague.
    """
    dues, fixed = dict(rule.due), []
    for person in rule.people(frame):
        if person.id in dues and (own := rounds.get(person.id)):
            dues[person.id] = tidy(round(due_on_a_rotation(own, dues[person.id]), 2))
            if own.fixes_hours:
                fixed.append(person.id)
    yield without(data | {"due": dues}, fixed)
    if fixed:
        within = tidy(rule.within + max(map(frame.hours, frame.free_states)))
        yield data | {"who": fixed, "except_who": [], "within": within, "due": {staff: dues[staff] for staff in fixed}}


def due_on_a_rotation(own: Round, due: float) -> float:
    """The hours that someone is due on their rotation, where their contract alone would ask for `due`."""
    frame, person = own.case, own.person
    hours = own_hours(frame, person, frame.derived(paid_hours), person.planned_hours)
    least, most = own.span(hours, frame.calendar.days)
    if own.fixes_hours:
        # Sickness takes the shift that was published, which a move may have made another than the rotation's.
        lost = [(day, state) for day, state in frame.lost(person).items() if day in own.rotations]
        moved = sum(own.hours_on(day) - hours[day].get(state, 0) for day, state in lost)
        least, most = max(0, least + moved), max(0, most + moved)
        if own.days_outside:  # those days owe their part of the contract, and do not make up for the rotation's
            settled, _most = own.span(hours, own.days_outside)
            due = least - settled + due * len(own.days_outside) / len(own.days_there)
    return min(max(due, least), most)


def total_by_rotation(data: RuleData, rule: Total, rounds: Rounds, frame: Case) -> Iterator[RuleData]:
    """Widens a goal's bounds on hours, for each person whose rotation passes them, as far as it does."""
    widened = {}
    for person in rule.people(frame):
        if person.id in rounds and (bounds := bounds_passed(rule, rounds[person.id])):
            widened[person.id] = bounds
    yield without(data, list(widened))
    yield from by_person(data, widened.items())


def bounds_passed(rule: Total, own: Round) -> RuleData:
    """The bounds that the rotation needs in place of those that it passes."""
    frame = own.case
    worth = with_stints(rule.worth(frame), rule.of, frame, own.person, is_limit=rule.min is None)
    values = [worth.values_on(day) for day in frame.calendar.days]
    bounds: RuleData = {}
    for window in rule.windows(frame, own.person, worth):
        least, most = (tidy(round(window.past + hours, 2)) for hours in own.span(values, window.days))
        if window.max is not None and least > window.max:
            bounds["max"] = max(least, bounds.get("max", least))
        if window.min is not None and most < window.min:
            bounds["min"] = min(most, bounds.get("min", most))
    return bounds
