"""What is stored of a designed cycle: its rows, and the checker's figures of its cover, hours and health."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from itertools import groupby

from typing_extensions import TypedDict

from rosters.health import TRAITS, Colour, light_of, lines_of
from solver.problem.fields import OFF, tidy
from solver.problem.frame import Roster
from solver.whatif.rotations.aims import HOURS_LIMIT, OPEN_PLACES, PREFERRED_COVER
from solver.whatif.rotations.ring import Ring

COUNTS_OF_A_PERIOD = ("free", "split")
"""The traits whose lights are meant for one period's weekends. A ring may have many more."""


class CycleData(TypedDict):
    day_one: str
    rows: list[tuple[str, list[str]]]
    """Each team's or person's states from day one, in the teams' order."""
    step: int
    """The days between one team and the next on a shared line, or 0."""
    span: int
    """The days until the cycle meets the week again. Short days and weekends are counted in so many."""
    short_days: dict[str, int]
    """The number of days on which each cover is not met, by the rule's name."""
    hours: list[float]
    """The least and the most hours a week that anyone works."""
    misses: list[float]
    """The least and the most by which anyone's hours a week exceed their line's contract."""
    other_contracts: int
    """How many people have another contract than the one that their line aims at."""
    limits_passed: list[str]
    health: dict[str, float]
    """The worst figure of anyone, by the key of the health report's trait."""
    not_green: list[str]
    left_out: list[str]


def figures_of(ring: Ring, cycle: Roster, weekly_hours: Mapping[str, float]) -> CycleData:
    case, layout, roster = ring.case, ring.layout, ring.roster(cycle)
    weeks, first = case.days / 7, first_day_of(ring, cycle)
    rows = layout.rolled_out(cycle, range(first, first + layout.days))
    hours = {staff: case.hours_in(roster[staff]) / weeks for staff in layout.places}
    misses = [hours[staff] - due / weeks for staff, due in ring.due.items()] or [0]
    short, limits_passed = defaultdict[str, set[int]](set), []
    lines = case.lines(roster)
    for rule in case.rules:
        if rule.goal in (OPEN_PLACES.id, PREFERRED_COVER.id):
            short[rule.name] |= {breach.days[0] for breach in rule.breaches(case, lines) if breach.is_shortfall}
        elif rule.goal == HOURS_LIMIT.id and any(rule.breaches(case, lines)):
            limits_passed.append(rule.name)
    health, not_green = worst_health(ring, roster)
    return {
        "day_one": str(ring.start + timedelta(first)),
        "rows": [(team, rows[members[0]]) for team, members in layout.teams.items()],
        "step": layout.step,
        "span": case.days,
        "short_days": {name: len(days) for name, days in short.items() if days},
        "hours": [tidy(min(hours.values())), tidy(max(hours.values()))],
        "misses": [tidy(min(misses)), tidy(max(misses))],
        "other_contracts": sum(tidy(weekly_hours[staff] * weeks) != due for staff, due in ring.due.items()),
        "limits_passed": limits_passed,
        "health": health,
        "not_green": not_green,
        "left_out": ring.left_out,
    }


def first_day_of(ring: Ring, cycle: Roster) -> int:
    """The day to call day 1, no later than the period's start: a week's first, or the first after the longest break."""
    days, row = ring.layout.days, cycle[next(iter(ring.layout.lines))]
    breaks = [list(run) for is_off, run in groupby(range(2 * days), lambda day: row[day % days] == OFF) if is_off]
    if days % 7 == 0 or not breaks:
        return 0
    latest = ring.frame.calendar.day(ring.period.start)
    return latest - (latest - max(breaks, key=len)[-1] - 1) % days


def worst_health(ring: Ring, roster: Roster) -> tuple[dict[str, float], list[str]]:
    """The worst figure in each trait of those who go round, and the traits in which that is not green."""
    firsts = {members[0] for members in ring.layout.teams.values()}
    lines = [line for line in lines_of(ring.case, roster) if line.person.id in firsts]
    figures, not_green = {}, []
    for trait in TRAITS:
        if values := [value for line in lines if (value := light_of(line, trait).value) is not None]:
            figures[trait.key] = worst = min(values) if trait.more_is_better else max(values)
            if trait.key not in COUNTS_OF_A_PERIOD and trait.colour(worst) is not Colour.GREEN:
                not_green.append(trait.key)
    if figures["days"] >= ring.case.days:  # a run that never ends has no length to report
        del figures["days"]
    return figures, [key for key in not_green if key in figures]
