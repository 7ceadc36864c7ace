"""An invented Texan ward of 24, hired for days or nights, who take weekends in turn and pick their own shifts."""

import random
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from itertools import product

from django.utils import timezone

from core.dates import next_weekday
from preferences.picks import write_picks
from preferences.sheets import shift_ids
from wards.models import Nurse, Period, Ward
from wards.people.hiring import HiredFor, group_for
from wards.rules.cover import USUAL, CoverTable, Numbers, TableCell
from wards.rules.moves import rotation_goal
from wards.setup.presets.patterns import PATTERNS
from wards.setup.tailoring import Tailoring
from wards.setup.words import own_codes
from wards.turns.weekends import first_day_of_weekend, weekend_of, weekend_turn

STAFF = {
    (HiredFor.DAYS, "RN"): "Carla Benavides, Wade Tillman, Monique Gaines, Linh Truong, Travis Odom, Elena Saucedo, "
    "Brooke Landry, Deshawn Mayes, Paige Kubiak",
    (HiredFor.DAYS, "Aide"): "Rosa Quintero, Cody Blevins, Tasha Rollins",
    (HiredFor.NIGHTS, "RN"): "Marisol Vela, Grant Hollis, Adaeze Nwosu, Kelsey Dunlap, Ruben Ochoa, Jolene Pruitt, "
    "Anil Varghese, Shelby Crane, Noel Abad",
    (HiredFor.NIGHTS, "Aide"): "Imelda Rios, Dustin Yates, Keisha Bolden",
}
TEAMS = ("A", "B", "C")
YET_TO_PICK = ("Wade Tillman", "Paige Kubiak", "Shelby Crane")
COVER = {"RN": 3, "Aide": 1}
HOLIDAYS = ("New Year's Day", "Memorial Day", "Independence Day", "Labor Day", "Thanksgiving Day", "Christmas Day")
SUNDAY, WEEK, SHIFTS_A_WEEK = 6, 7, 3
LIKING = (2, 3, 3, 3, 2, 1, 1)
"""How much the nurses like each weekday, from Monday. So their picks crowd the middle of the week."""
TOO_LONG, TOO_SHORT_A_REST = "x{5}", "x-x"
"""What the ward's rules forbid in a line of x for a shift and - for a day off. The second holds only for nights."""


def create(chance: random.Random) -> Period:
    ward = Ward(name="Medical ward", time_zone="America/Chicago", country="US-TX", kept_holidays=list(HOLIDAYS))
    ward.full_time_hours, ward.period_weeks, ward.week_start = 36, 6, "sun"
    ward.teams, ward.staff_roles = list(TEAMS), list(COVER)
    start = next_weekday(ward.today + timedelta(14), SUNDAY)
    ward.weekend_turns = {"groups": [[team] for team in TEAMS], "first": str(start), "gives_way": True}
    period = PATTERNS["days-or-nights"].start_ward(ward, Tailoring(), start)
    period.is_self_rostered = True
    period.save()
    rotation_goal(ward)
    shifts, ids = {HiredFor.DAYS: own_codes()["D"], HiredFor.NIGHTS: own_codes()["N"]}, shift_ids(ward)
    numbers = {TableCell(code, role, USUAL): Numbers(COVER[role]) for code, role in product(shifts.values(), COVER)}
    CoverTable(ward).store(numbers, {role: [role] for role in COVER})
    people = [(name, hired, role) for (hired, role), names in STAFF.items() for name in names.split(", ")]
    for number, (name, hired, role) in enumerate(people):
        turn = number % len(TEAMS)
        groups = [role, group_for(hired, ward, ()), TEAMS[turn]]
        nurse = Nurse.named(name, ward=ward, code=f"n{number + 1:02}", groups=groups)
        nurse.save()
        if name not in YET_TO_PICK:
            given = weekend_days(period, groups, turn)
            days = invented_line(period.dates, given, chance, works_nights=hired is HiredFor.NIGHTS)
            sheet = period.sheets.create(nurse=nurse, submitted_at=timezone.now())
            write_picks(sheet, dict.fromkeys(days, shifts[hired]), ids)
    return period


def weekend_days(period: Period, groups: Collection[str], turn: int) -> dict[date, bool]:
    """Whether someone in these groups, with this turn, works each day of their weekends."""
    turns, weekend = period.ward.weekend_turns, weekend_of(groups, period.ward)
    firsts = {when: first_day_of_weekend(when, weekend) for when in period.dates}
    return {when: weekend_turn(turns, first) == turn for when, first in firsts.items() if first and turns}


def invented_line(
    dates: Sequence[date], given: Mapping[date, bool], chance: random.Random, *, works_nights: bool
) -> list[date]:
    """Makes up the days that someone picks: three in each week, which agree with `given` and keep the ward's rules."""
    forbidden = re.compile(f"{TOO_LONG}|{TOO_SHORT_A_REST}" if works_nights else TOO_LONG)
    picked: list[date] = []
    while (first := WEEK * len(picked) // SHIFTS_A_WEEK) < len(dates):
        week = dates[first : first + WEEK]
        liked = sorted(week, key=lambda when: chance.expovariate(LIKING[when.weekday()]))
        open_days = [when for when in liked if when not in given]
        picked += [*filter(given.get, week), *open_days][:SHIFTS_A_WEEK]
        if forbidden.search("".join("x" if when in picked or given.get(when) else "-" for when in dates)):
            del picked[-SHIFTS_A_WEEK:]
    return sorted(picked)
