"""Forbids dead ends: last days after which a person could not keep the next period's hard rules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planning.inputs.data import PeriodData, SheetScores
from solver.problem.case import Case
from solver.problem.dead_ends import BEYOND, dead_ends
from solver.problem.ending_diagram import Ending
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person
from solver.rules.naming import RuleData


def next_data(data: PeriodData, case: Case) -> PeriodData:
    """The next period's data, as far as each person's own rules need it. Its history has only leave and days off."""
    following = data.following
    assert following
    history = {}
    for member in following.staff:
        person = case.person[member.code]
        days = range(max(-len(person.history), case.days - following.days_seen), case.days)
        history[member.code] = [LEAVE if case.options(person, day) == (LEAVE,) else OFF for day in days]
    first_known = case.calendar.date(case.days - max(map(len, history.values())))
    return replace(
        data,
        extent=following.extent,
        rules=data.rules._replace(by_id=following.rules),
        staff=following.staff,
        nurse_ids=following.nurse_ids,
        shifts=data.shifts._replace(each=following.shifts),
        leave=following.leave,
        leave_within_totals=following.leave_within_totals,
        fixed_shifts=following.fixed_shifts,
        parts=following.parts,
        holidays=following.holidays,
        holidays_in_history=[when for when in case.holidays if when >= first_known],
        history=history,
        away_before=[staff for staff, line in history.items() if LEAVE in line],
        sheets=SheetScores(None, {}),
        cover=[],
        earlier_rules=[],
        earlier_groups={},
        lost={},
        dues={},
        past_hours={},
        guests={},
        waivers={},
        days_off_elsewhere={},
        owed_days=None,
        picks={},
        rotation_gives_way=False,
        wanted={},
    )


def with_later_leave(following: Case, data: PeriodData) -> Case:
    """The next period's case, with the leave in its data fixed on the days beyond its end too."""
    later_dates = following.calendar.dates(range(following.days, following.days + BEYOND))
    staff = []
    for key, person in zip(data.nurse_ids, following.staff, strict=True):
        own = [span for span in data.leave if span.nurse_id == key]
        away = [when for when in later_dates if any(span.covers(when) for span in own)]
        staff.append(person.but(fixed={**person.fixed, **dict.fromkeys(away, LEAVE)}))
    return following.but(staff=tuple(staff))


def rules_against_dead_ends(case: Case, following: Case, data: PeriodData) -> Iterator[RuleData]:
    """A rule that forbids each dead end, for all who have it, except anyone whose published line already ends so."""
    people = defaultdict(list)
    for staff, endings in dead_ends(case, following).items():
        published = published_line(case.person[staff], case, data)
        for ending in endings:
            if not ends_with(published, ending):
                people[ending].append(staff)
    for ending, who in people.items():
        yield {
            "kind": "pattern",
            "name": data.titles.way_on,
            "who": who,
            "on": [str(case.calendar.date(case.days - len(ending)))],
            "sequence": tuple(tuple(map(case.exact_name, step)) for step in ending),
            "unless_forced": True,
        }


def published_line(person: Person, case: Case, data: PeriodData) -> list[str]:
    """A person's published line, with their history and their days on other wards. Empty if none is published."""
    if not (row := data.published.get(person.id)):
        return []
    cells = zip(case.calendar.dates(case.calendar.days), row, strict=True)
    return [*person.history, *(person.fixed[when] if when in person.elsewhere else state for when, state in cells)]


def ends_with(line: Sequence[str], ending: Ending) -> bool:
    last_days = line[-len(ending) :]
    return bool(line) and all(state in step for state, step in zip(last_days, ending, strict=True))
