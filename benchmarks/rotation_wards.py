"""Invented wards with a rotation or with picks, stored and read as the site does it. Django must be set up."""

import random
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from importlib.resources import files
from typing import Any, NamedTuple

from django.utils import timezone

from benchmarks.lived_in import YEAR
from planning.inputs.period import Inputs
from preferences.picks import write_picks
from roster_site.demo.hospital import fill_sheets
from solver.io.cases import load_case
from solver.io.validation import parse_case
from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.frame import Roster
from solver.scoring.changes import case_of_one
from solver.scoring.checker import rule_findings
from wards.calendar.periods import open_period
from wards.models import Leave, Period, Ward
from wards.rotations.lines import RotationLine, WardRotation
from wards.rotations.storing import store_rotation
from wards.setup import presets
from wards.setup.creating import create_ward

WEEK = 7
NEW_YEAR = date(YEAR, 1, 1)
SUNDAY = NEW_YEAR + timedelta(6 - NEW_YEAR.weekday())
THREE_SHIFTS = load_case((files(presets) / "three-shifts.json").read_bytes()).as_data()
LONG_SHIFTS = [
    {"code": "D", "name": "Day", "start": "07:00", "end": "19:30", "hours": 12},
    {"code": "N", "name": "Night", "start": "19:00", "end": "07:30", "hours": 12},
]
LONG_RULES: list[dict[str, Any]] = [
    {"kind": "run", "name": "Long days in a row", "of": ["D"], "max": 3},
    {"kind": "run", "name": "Nights in a row", "of": ["N"], "max": 4},
    {"kind": "run", "name": "Working days in a row", "of": ["work"], "max": 5},
    *(rule for rule in THREE_SHIFTS["rules"] if rule["kind"] in ("rest", "block_rest") or "goal" in rule),
]
CROWDING = {"A little": (1, 2, 3, 3, 3, 2, 1), "Much": (1, 1, 8, 8, 8, 1, 1)}
"""How much the nurses like each weekday, from Sunday."""


class RotatingWard(NamedTuple):
    cycle: str
    """A letter for each day, and a dot for a day off. The teams are spaced evenly round it."""
    teams: int
    people: int
    cover: dict[str, int]
    full_time: float


PLANS = (
    RotatingWard("EELLNN..", 4, 19, {"E": 4, "L": 4, "N": 3}, 40),
    RotatingWard("EELLNN....", 5, 30, {"E": 6, "L": 5, "N": 5}, 35),
    RotatingWard("DDNN....", 4, 40, {"D": 9, "N": 9}, 42),
)


def stored_ward(fields: dict[str, Any], full_time: float, start: date, days: int) -> Period:
    """Makes a ward with the goals of the three-shift preset, and opens its period."""
    ward = Ward(name="Invented ward")
    create_ward(ward, parse_case(THREE_SHIFTS | {"start": str(start), "days": days} | fields), full_time)
    return open_period(ward, start, None)


def invented(groups: Sequence[list[str]]) -> list[dict[str, Any]]:
    return [{"id": f"n{n:02}", "name": f"Invented nurse {n}", "groups": own} for n, own in enumerate(groups, 1)]


def cover(code: str, least: int, group: str = "") -> dict[str, Any]:
    rule = {"kind": "cover", "name": f"{code} {group}".strip(), "of": [code], "min": least}
    return rule | {"who": [group]} if group else rule


def rotating_ward(plan: RotatingWard) -> Period:
    """A ward in teams. Each team has two people who can be in charge, and every shift needs one."""
    teams = [f"Team {number + 1}" for number in range(plan.teams)]
    groups = [[teams[n % plan.teams], *["Senior"] * (n < 2 * plan.teams)] for n in range(plan.people)]
    shifts = {"shifts": LONG_SHIFTS, "rules": LONG_RULES} if "D" in plan.cover else THREE_SHIFTS
    covers = [*map(cover, plan.cover, plan.cover.values()), *(cover(code, 1, "Senior") for code in plan.cover)]
    fields = {"staff": invented(groups), "shifts": shifts["shifts"], "rules": [*shifts["rules"], *covers]}
    period = stored_ward(fields, plan.full_time, NEW_YEAR, 31)
    cycle, apart = tuple((OFF if each == "." else each,) for each in plan.cycle), len(plan.cycle) // plan.teams
    lines = (RotationLine(team, cycle, NEW_YEAR + timedelta(apart * n)) for n, team in enumerate(teams))
    store_rotation(period.ward, WardRotation(tuple(lines)))
    return period


def grant_leave(period: Period, share: float, chance: random.Random) -> None:
    """Gives that share of the staff from 3 to 10 days of leave."""
    nurses, kind = list(period.nurses), period.ward.leave_kinds.earliest("pk")
    for nurse in chance.sample(nurses, round(share * len(nurses))):
        first = period.start + timedelta(chance.randrange(period.days - 10))
        last = first + timedelta(chance.randint(2, 9))
        nurse.leave.create(kind=kind, status=Leave.Status.APPROVED, first_day=first, last_day=last)


def with_rotations(chance: random.Random) -> Iterator[tuple[str, Case]]:
    """Each plan's ward, with wishes: first with no leave, and then with leave for one in four."""
    for plan in PLANS:
        period, name = rotating_ward(plan), f"`{plan.cycle}`, {plan.people} people"
        fill_sheets(period, list(period.nurses), chance)
        yield f"{name}, no leave", Inputs(period).build_case()
        grant_leave(period, 0.25, chance)
        yield f"{name}, leave", Inputs(period).build_case()


def self_rostered_ward() -> Period:
    """36 RNs and 12 aides, hired for days or nights, with three shifts a week and every third weekend."""
    groups = []
    for side in ("Days", "Nights"):
        for n in range(24):
            groups.append([side, "ABC"[n % 3], "RN" if n < 18 else "Aide", *["In charge"] * (n < 6)])
    rules = [
        *LONG_RULES,
        {"kind": "total", "name": "Three shifts a week", "of": ["work"], "per": "week", "min": 3, "max": 3},
        {"kind": "confined", "name": "Day staff", "who": ["Days"], "of": ["D"]},
        {"kind": "confined", "name": "Night staff", "who": ["Nights"], "of": ["N"]},
    ]
    for code in "DN":
        rules += [cover(code, 6, "RN"), cover(code, 2, "Aide"), cover(code, 1, "In charge")]
    fields = {"staff": invented(groups), "shifts": LONG_SHIFTS, "rules": rules, "week_start": "sun"}
    period = stored_ward(fields, 36, SUNDAY, 6 * WEEK)
    ward = period.ward
    ward.group_weekends = [{"group": "Nights", "weekend": ["fri", "sat"]}]
    ward.weekend_turns = {"groups": [["A"], ["B"], ["C"]], "first": str(SUNDAY), "gives_way": False}
    ward.save()
    period.is_self_rostered = True
    period.save()
    return period


def lawful_line(case: Case, staff: str, likes: Sequence[int], chance: random.Random) -> list[str]:
    """Three shifts in each week, drawn by the liking for their days until they break none of the person's rules."""
    alone = case_of_one(case, staff, with_goals=False)
    shift = "N" if "Nights" in case.person[staff].groups else "D"
    line: list[str] = []
    while len(line) < case.days:
        for _try in range(200):
            days = sorted(range(WEEK), key=lambda day: chance.expovariate(likes[day]))[:3]
            longer = line + [shift if day in days else OFF for day in range(WEEK)]
            found = rule_findings(alone, {staff: longer + [OFF] * (case.days - len(longer))})
            if all(case.calendar.day(each.dates[-1]) >= len(longer) for each in found):
                line = longer
                break
        else:  # the week before leaves no way on
            line = line[:-WEEK]
    return line


def with_picks(chance: random.Random) -> Iterator[tuple[str, Case, Roster]]:
    """The self-rostered ward at each degree of crowding, with everyone's picks."""
    for name, likes in CROWDING.items():
        period = self_rostered_ward()
        bare, ids = Inputs(period).build_case(), dict(period.ward.shifts.values_list("code", "pk"))
        picks = {staff: lawful_line(bare, staff, likes, chance) for staff in bare.person}
        for nurse in period.nurses:
            sheet = period.sheets.create(nurse=nurse, submitted_at=timezone.now())
            days = zip(period.dates, picks[nurse.code], strict=True)
            write_picks(sheet, {when: state for when, state in days if state != OFF}, ids)
        yield f"Crowding: {name.lower()}", Inputs(period).build_case(), picks
