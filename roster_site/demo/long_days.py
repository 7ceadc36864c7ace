"""An invented English ward of 32 on long days, with too few assistants' hours."""

from collections.abc import Iterator
from datetime import timedelta

from core.dates import next_weekday
from solver.problem.calendar import WEEKDAYS
from wards.models import Leave, Limit, Nurse, Period, Ward
from wards.rules.cover import ANYONE, IN_CHARGE, USUAL, CoverTable, Numbers, TableCell
from wards.setup.presets.patterns import PATTERNS
from wards.setup.tailoring import Tailoring
from wards.terms import settle_contract

STAFF = {
    "Manager": "Helen Ashworth 37.5",
    "Sister": "Grace Okafor 37.5, Fiona Mackay 37.5, Priya Nair 34.5, Siobhan Doyle 30",
    "RN": "Tom Whitlock 37.5, Amara Mensah 37.5, Lucy Penrose 34.5, Joel Santos 37.5, Hannah Birch 34.5, "
    "Mei Lin 37.5, Owen Pryce 30, Zainab Karim 37.5, Chloe Hartley 34.5, Anil Thomas 30, Rosa Marques 30, "
    "Katie Lowe 23, Daniel Frost 37.5, Emily Rowan 37.5, Nadia Petrova 23, Beth Calder 11.5",
    "HCA": "Sam Ellery 37.5, Joy Adeyemi 37.5, Carl Benson 37.5, Maria Costa 37.5, Dean Holt 37.5, Tina Marsh 34.5, "
    "Ravi Patel 34.5, Gemma Scott 34.5, Liam Burke 30, Ola Nowak 23, Pat Reeve 11.5",
}
SENIOR_NURSES = ("Tom Whitlock", "Amara Mensah", "Lucy Penrose", "Joel Santos")
JOINER = "Emily Rowan"
COVER = {("LD", "RN"): 4, ("LD", "HCA"): 3, ("N", "RN"): 3, ("N", "HCA"): 2}


def people() -> Iterator[tuple[str, str, float, bool]]:
    """Each person's name, role and hours a week, and whether they may be in charge."""
    for role, entries in STAFF.items():
        for entry in entries.split(", "):
            name, hours = entry.rsplit(" ", 1)
            yield name, role, float(hours), role == "Sister" or name in SENIOR_NURSES


def create() -> Period:
    ward = Ward(name="Long days ward", time_zone="Europe/London", country="GB-ENG", moved_holidays="moved")
    ward.full_time_hours, ward.period_weeks, ward.staff_roles = 37.5, 4, list(STAFF)
    period = PATTERNS["long-days"].start_ward(ward, Tailoring(), next_weekday(ward.today + timedelta(14), 0))
    day, staff = period.dates, {}
    for number, (name, role, hours, leads) in enumerate(people(), 1):
        groups = [role, "In charge"] if leads else [role]
        joins_on = day[14] if name == JOINER else None
        nurse = Nurse.named(name, ward=ward, code=f"n{number:02}", groups=groups, hours_a_week=hours, joins_on=joins_on)
        settle_contract(nurse, None)
        nurse.save()
        staff[name] = nurse
    numbers = {TableCell(shift, role, USUAL): Numbers(least) for (shift, role), least in COVER.items()}
    numbers |= {TableCell(shift, IN_CHARGE, USUAL): Numbers(1) for shift in ("LD", "N")}
    numbers[TableCell("E", ANYONE, USUAL)] = Numbers(most=2)
    CoverTable(ward).store(numbers, {"RN": ["RN", "Sister"], "HCA": ["HCA"], IN_CHARGE: ["In charge"]})
    kinds = Limit.Kind
    limits: list[tuple[str, str, dict[str, object]]] = [
        ("Helen Ashworth", kinds.PATTERN, {"shifts": ["O"], "weekdays": list(WEEKDAYS[:5])}),
        ("Rosa Marques", kinds.NEVER_ON, {"weekdays": ["wed"]}),
        ("Anil Thomas", kinds.ONLY, {"shifts": ["N"]}),
        ("Zainab Karim", kinds.NEVER, {"shifts": ["N"], "first_day": day[9]}),
        (JOINER, kinds.UNCOUNTED, {"first_day": day[14], "last_day": day[27]}),
        ("Mei Lin", kinds.DUTY, {"shifts": ["SD"], "first_day": day[10], "last_day": day[10]}),
    ]
    for name, kind, fields in limits:
        staff[name].limits.create(kind=kind, **fields)
    for name, first in (("Hannah Birch", 7), ("Priya Nair", 21)):
        days = {"first_day": day[first], "last_day": day[first + 6]}
        staff[name].leave.create(kind=ward.leave_kinds.earliest("pk"), status=Leave.Status.APPROVED, **days)
    return period
