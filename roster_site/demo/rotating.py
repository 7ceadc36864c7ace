"""An invented Indonesian ward of 22, whose four teams go round a rotation of eight days."""

import random
from collections.abc import Iterator
from datetime import timedelta

from django.utils import timezone

from core.dates import next_month
from solver.problem.calendar import WEEKDAYS
from solver.problem.fields import OFF
from wards.models import Leave, Limit, Nurse, Period, Ward
from wards.rotations.lines import RotationLine, WardRotation
from wards.rotations.storing import store_rotation
from wards.rules.cover import ANYONE, USUAL, CoverTable, Numbers, TableCell
from wards.setup.presets.patterns import PATTERNS
from wards.setup.tailoring import ShiftTerms, Tailoring
from wards.setup.words import own_codes

ON_FIXED_DAYS = {"Nining Suryani": "Kepala ruang", "Asep Kurniawan": "Ketua tim", "Lilis Handayani": "Ketua tim"}
TEAMS = {
    "Tim 1": "Anisa Rahma, Bambang Irawan, Cahya Utami, Dedi Supriadi, Erna Wati",
    "Tim 2": "Fina Melati, Gilang Ramadhan, Hesti Pertiwi, Irfan Hamdani, Jihan Aulia",
    "Tim 3": "Kurnia Sandi, Laras Ayuningtyas, Mega Silvia, Nanda Pradana, Okta Viani",
    "Tim 4": "Pandu Wicaksono, Qori Amelia, Reza Mahendra, Sinta Nuraini",
}
SHIFTS: ShiftTerms = {
    "E": {"name": "Pagi", "code": "P"},
    "L": {"name": "Sore", "code": "S"},
    "N": {"name": "Malam", "code": "M"},
}
CYCLE, DAYS_APART = ("P", "P", "S", "S", "M", "M", OFF, OFF), 2
HOURS_A_WEEK = 42
"""What the cycle gives: 48 hours in eight days."""
COVER = {"P": 4, "S": 4, "M": 3}
LEAVE = {"Hesti Pertiwi": (4, 6), "Qori Amelia": (15, 5)}  # first day of the period, days


def people() -> Iterator[tuple[str, str, str]]:
    """Each person's name, role and team. Those on fixed days are in no team."""
    for name, role in ON_FIXED_DAYS.items():
        yield name, role, ""
    for team, names in TEAMS.items():
        for name in names.split(", "):
            yield name, "Perawat", team


def create(chance: random.Random) -> Period:
    ward = Ward(name="Inpatient ward", time_zone="Asia/Jakarta", country="ID", full_time_hours=HOURS_A_WEEK)
    ward.teams, ward.staff_roles, ward.wanted_days = list(TEAMS), ["Kepala ruang", "Ketua tim", "Perawat"], 2
    tailoring = Tailoring({own_codes()[code]: own for code, own in SHIFTS.items()})
    period = PATTERNS["three-shifts"].start_ward(ward, tailoring, next_month(ward.today))
    staff = {}
    for number, (name, role, team) in enumerate(people(), 1):
        staff[name] = Nurse.named(name, ward=ward, code=f"n{number:02}", groups=[role, team] if team else [role])
        staff[name].save()
    CoverTable(ward).store({TableCell(code, ANYONE, USUAL): Numbers(least) for code, least in COVER.items()}, {})
    for name in ON_FIXED_DAYS:
        staff[name].limits.create(kind=Limit.Kind.PATTERN, shifts=["P"], weekdays=list(WEEKDAYS[:6]))
    cycle = tuple((state,) for state in CYCLE)
    lines = (RotationLine(team, cycle, period.start - timedelta(DAYS_APART * n)) for n, team in enumerate(TEAMS))
    store_rotation(ward, WardRotation(tuple(lines), period.start))
    for name, (first, length) in LEAVE.items():
        days = {"first_day": period.dates[first], "last_day": period.dates[first + length - 1]}
        staff[name].leave.create(kind=ward.leave_kinds.earliest("pk"), status=Leave.Status.APPROVED, **days)
    for names in TEAMS.values():
        sheet = period.sheets.create(nurse=staff[names.split(", ")[2]], submitted_at=timezone.now())
        sheet.wanted_days.create(date=chance.choice(period.dates))
    return period
