"""Puts the wanted days into the case, as `solver.scoring.wanted_days` reads them back."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from planning.inputs.building.staff import dates_away, with_leave
from planning.inputs.data import PeriodData
from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.frame import Person
from solver.rules.naming import RuleData
from solver.scoring.wanted_days import FREE, SPREAD_GOAL, WANTED_GOAL, overnight


def held_days(data: PeriodData) -> dict[str, list[date]]:
    """Each person's wanted days, without those that need no keeping because they are away."""
    found = {}
    for member, leave in with_leave(data) if data.wanted else ():
        away = dates_away(data, member, leave)
        own = [when for when in data.wanted.get(member.code, ()) if when not in away]
        if held := [when for when in own if not any(span.covers(when) for span in leave)]:
            found[member.code] = held
    return found


def wanted_goals(data: PeriodData) -> list[dict[str, Any]]:
    """The goals of wanted days, the most important first. There are none if no one has a wanted day."""
    held, titles = held_days(data), data.titles
    goals = [{"id": WANTED_GOAL, "name": titles.wanted_lost}] if held else []
    if any(len(own) > 1 for own in held.values()):
        goals.append({"id": SPREAD_GOAL, "name": titles.wanted_spread})
    return goals


def rules_for_wanted_days(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    for staff, dates in held_days(data).items():
        days = [frame.calendar.day(when) for when in dates]
        inside = [day for day in days if day < frame.days]
        shared = {"kind": "pattern", "name": data.titles.wanted_day, "goal": WANTED_GOAL, "who": [staff]}
        for pattern in patterns(frame, frame.person[staff], inside, wants_next=frame.days in days):
            yield shared | pattern
        if inside and SPREAD_GOAL in frame.goal:
            yield from spreading(data, frame, staff, inside)


def patterns(frame: Case, person: Person, days: list[int], *, wants_next: bool) -> Iterator[RuleData]:
    """`wants_next` says whether the next period's first day is wanted too."""
    nights = frame.exact_names(overnight(frame))
    eves = [day - 1 for day in days if day or person.history or frame.cyclic]
    if days:
        yield {"sequence": [frame.exact_names(set(frame.all_states) - FREE)], "on": labels(frame, days)}
    if nights and eves:
        yield {"sequence": [nights, frame.exact_names(FREE)], "on": labels(frame, eves)}
    if nights and wants_next and not frame.cyclic:
        yield {"sequence": [nights], "during": labels(frame, [frame.days - 1])}


def spreading(data: PeriodData, frame: Case, staff: str, days: list[int]) -> Iterator[RuleData]:
    """Totals of the days kept. By them a person's second loss costs more than a first, and so does their last day."""
    total = {"kind": "total", "name": data.titles.wanted_kept, "goal": SPREAD_GOAL, "who": [staff]}
    kept = {"of": [frame.exact_name(OFF)], "on": labels(frame, days), "not_after": frame.exact_names(overnight(frame))}
    for least in range(1, max(2, len(days))):
        yield total | kept | {"min": least}


def labels(frame: Case, days: list[int]) -> list[str]:
    return [str(frame.date_of(day)) for day in days]
