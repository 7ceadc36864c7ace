"""Turns plain data into a case that is known to make sense."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from pydantic import ValidationError

from core import limits
from core.errors import MOST_PROBLEMS, InputError, quote, unknown
from solver.problem.calendar import WEEKDAYS
from solver.problem.case import Case, Problem, outside_period
from solver.problem.fields import LEAVE, RESERVED
from solver.problem.frame import FORMAT, Person
from solver.problem.on_call import added_duty_problems
from solver.rules import parse_rule
from solver.rules.base import unknown_state

CAUSES = {
    "missing": "is missing",
    "tuple_type": "expected a list in [ ]",
    "model_type": "expected an object in { }",
    "dict_type": "expected an object in { }",
    "mapping_type": "expected an object in { }",
    "bool_type": "expected true or false",
}

Path = Sequence[str | int]


def parse_case(data: Any) -> Case:
    """Makes a case of plain data. Raises InputError, with the location and the cause of each problem."""
    if isinstance(data, dict) and isinstance(data.get("format"), int | float) and data["format"] != FORMAT:
        raise InputError(f"format: this version of wardroster reads format {FORMAT}, not {quote(data['format'])}")
    found: list[tuple[Path, str]]
    try:
        case = Case.model_validate(data, context=parse_rule)
    except ValidationError as error:
        found = [(each["loc"], cause(each)) for each in error.errors(include_url=False)[: MOST_PROBLEMS + 1]]
    else:
        found = list(frame_problems(case)) or list(islice(content_problems(case), MOST_PROBLEMS + 1))
    if found:
        raise InputError(*(f"{location(data, path)}: {why}" for path, why in found))
    return case


def check_load(case: Case) -> None:
    """Refuses rules that are out of all proportion to the ward, before they take minutes and gigabytes."""
    most, loads = limits.LOAD + limits.LOAD_FOR_SIZE * case.size, []
    left = most
    for rule in case.rules:
        loads.append(rule.load(case))
        left -= loads[-1]
        if left < 0:
            index = loads.index(max(loads))
            raise InputError(
                f"rules: the first {len(loads):,} look at {most - left:,} cells, which is past the limit of {most:,} "
                f"for a case of this size; the heaviest is rules[{index}] {quote(case.rules[index].name)}, "
                f"with {loads[index]:,}"
            )


def cause(error: Mapping[str, Any]) -> str:
    return str(error["ctx"]["error"] if error["type"] == "value_error" else CAUSES.get(error["type"], error["msg"]))


def location(data: Any, path: Path) -> str:
    """A location in a case, such as `rules[3] "Night cover", max`. The entry's own name helps to find it."""
    steps = [step for step in path if step != "[key]"]
    entry = ""
    if len(steps) > 1 and isinstance(steps[1], int):
        record = data[steps[0]][steps[1]]
        names = [record[key] for key in ("id", "code", "name") if key in record] if isinstance(record, dict) else []
        entry = " ".join([f"{steps[0]}[{steps[1]}]", *map(quote, names[:1])])
        steps = steps[2:]
    field = "".join(f"[{step}]" if isinstance(step, int) else f".{quote(step)[1:-1]}" for step in steps).lstrip(".")
    return ", ".join(filter(None, [entry, field])) or "the case"


def frame_problems(case: Case) -> Iterator[tuple[Path, str]]:
    """The problems with the days, shifts, ids and families, without which nothing else can be checked."""
    if not 1 <= case.days <= limits.DAYS:
        yield ["days"], f"{case.days} days is past the limit of 1 to {limits.DAYS}"
    yield from ((["weekend"], unknown("weekday", day, WEEKDAYS)) for day in case.weekend if day not in WEEKDAYS)
    for index, person in enumerate(case.staff):
        strange = (day for day in person.weekend or () if day not in WEEKDAYS)
        yield from ((("staff", index, "weekend"), unknown("weekday", day, WEEKDAYS)) for day in strange)
    if case.week_start not in WEEKDAYS:
        yield ["week_start"], unknown("weekday", case.week_start, WEEKDAYS)
    if not case.shifts:
        yield ["shifts"], "needs at least one shift"
    if not case.staff:
        yield ["staff"], "needs at least one person"
    yield from duplicates("shifts", "code", (shift.code for shift in case.shifts))
    yield from duplicates("staff", "id", (person.id for person in case.staff))
    yield from duplicates("goals", "id", (goal.id for goal in case.goals))
    yield from list(shift_and_family_problems(case)) or added_duty_problems(case)


def shift_and_family_problems(case: Case) -> Iterator[tuple[Path, str]]:
    for index, shift in enumerate(case.shifts):
        if shift.code in RESERVED:
            yield ["shifts", index, "code"], f"{quote(shift.code)} has a meaning of its own; choose another code"
        if len({times.until for times in shift.earlier}) < len(shift.earlier):
            yield ["shifts", index, "earlier"], "two of these end on the same date"
    for family, codes in case.families.items():
        if family in (*RESERVED, *case.shift):
            yield ["families", family], f"{quote(family)} has a meaning already; choose another name"
        if not codes:
            yield ["families", family], "needs at least one shift"
        yield from ((["families", family], unknown_state(case, c, case.shift)) for c in codes if c not in case.shift)


def duplicates(section: str, field: str, values: Iterable[str]) -> Iterator[tuple[Path, str]]:
    seen = set()
    for index, value in enumerate(values):
        if value in seen:
            yield [section, index, field], f"duplicate {field} {quote(value)}"
        seen.add(value)


def content_problems(case: Case) -> Iterator[tuple[Path, str]]:
    for when in case.holidays:
        if case.calendar.day(when) not in case.calendar.known:
            yield ["holidays"], outside_period(case, when)
    for index, person in enumerate(case.staff):
        yield from ((("staff", index, field), why) for field, why in person_problems(case, person))
    for index, rule in enumerate(case.rules):
        yield from ((("rules", index, field), why) for field, why in rule.problems(case))


def person_problems(case: Case, person: Person) -> Iterator[Problem]:
    if case.cyclic and person.history:
        yield "history", "a cyclic period has no history"
    for field, dates in (("fixed", person.fixed), ("duties", person.duties), ("penalties", person.penalties)):
        yield from ((field, outside_period(case, d)) for d in dates if case.calendar.day(d) not in case.calendar.days)
    yield from (("lost", f"{when} is not fixed as LEAVE") for when in person.lost if person.fixed.get(when) != LEAVE)
    yield from (("elsewhere", f"{when} is not fixed") for when in person.elsewhere if when not in person.fixed)
    for index, stint in enumerate(person.stints):
        if stint.shift not in case.shift:
            yield f"stints[{index}].shift", unknown_state(case, stint.shift, case.shift)
        elif stint.shift in case.added:
            yield f"stints[{index}].shift", f"{quote(stint.shift)} is an added duty, and cannot have other times"
    for form, key, state in named_states(case, person):
        if state not in case.all_states:
            yield form.format(key), unknown_state(case, state, case.all_states)


def named_states(case: Case, person: Person) -> Iterator[tuple[str, object, str]]:
    """Yields (location format, key to fill it with, state) for each state that a person's fields name."""
    yield from (("duties.{}", when, state) for when, state in person.duties.items())
    yield from (("lost.{}", when, state) for when, state in person.lost.items())
    yield from (("history[{}]", index, state) for index, state in enumerate(person.history))
    yield from (("fixed.{}", when, state) for when, state in person.fixed.items())
    for when, scores in person.penalties.items():
        yield from (("penalties.{}", when, state) for state in scores if state not in case.added)
