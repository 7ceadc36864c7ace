"""An invented Bavarian ward of 18 in anaesthesia and theatres, with on-call on site and at home."""

from collections.abc import Iterator

from core.dates import next_month
from solver.problem.calendar import WEEKDAYS
from wards.models import Limit, Nurse, Period, Ward
from wards.rules.cover import ANYONE, USUAL, CoverTable, Numbers, TableCell
from wards.setup.presets.patterns import PATTERNS
from wards.setup.tailoring import ShiftTerms, Tailoring
from wards.setup.words import own_codes
from wards.terms import settle_contract

STAFF = {
    38.5: "Monika Brandl, Stefan Huber, Katrin Eder, Jonas Wimmer, Aylin Demir, Florian Aigner, Theresa Lindner, "
    "Marko Jurić, Veronika Stadler, Tobias Reindl, Lena Obermaier, Paul Kellner",
    30: "Sabine Gruber, Irina Vogt, Andreas Pichler",
    19.25: "Martina Seidl, Claudia Hofer, Nina Rieger",
}
HEAD, MORNINGS = "Monika Brandl", "Martina Seidl"
RECOVERY = ("Katrin Eder", "Aylin Demir", "Marko Jurić", "Lena Obermaier", "Sabine Gruber", "Irina Vogt")
POSTS = (*(f"Theatre {number}" for number in range(1, 7)), "Float")
SHIFTS: ShiftTerms = {
    "E": {"name": "Früh", "code": "F", "start": "07:15", "end": "15:27", "break_minutes": 30},
    "L": {"name": "Spät", "code": "S", "start": "11:48", "end": "20:00", "break_minutes": 30},
    "S": {"code": "B", "start": "20:00", "end": "07:15"},
    "SW": {"code": "BW", "start": "07:15", "end": "07:15"},
    "H": {"code": "R", "start": "15:30", "end": "07:15"},
    "HW": {"code": "RW", "start": "07:15", "end": "07:15"},
}


def people() -> Iterator[tuple[str, float]]:
    """Each person's name and hours a week."""
    for hours, names in STAFF.items():
        for name in names.split(", "):
            yield name, hours


def create() -> Period:
    ward = Ward(name="Theatres", time_zone="Europe/Berlin", country="DE-BY", full_time_hours=38.5, period_weeks=0)
    ward.counts_working_days, ward.leave_week = True, 5
    tailoring = Tailoring({own_codes()[code]: own for code, own in SHIFTS.items()}, {"most_on_calls": 4})
    period = PATTERNS["theatres"].start_ward(ward, tailoring, next_month(ward.today))
    staff = {}
    for number, (name, hours) in enumerate(people(), 1):
        groups = ["Recovery"] if name in RECOVERY else []
        staff[name] = Nurse.named(name, ward=ward, code=f"n{number:02}", groups=groups, hours_a_week=hours)
        settle_contract(staff[name], None)
        staff[name].save()
    table = CoverTable(ward)
    numbers = {cell: table.numbers(cell) for cell in table.rules}
    numbers |= {TableCell("F", ANYONE, USUAL): Numbers(8), TableCell("S", ANYONE, USUAL): Numbers(2, 2)}
    table.store(numbers, {})
    office_days = {"shifts": [own_codes()["O"]], "weekdays": list(WEEKDAYS[:5]), "off_on_holidays": True}
    staff[HEAD].limits.create(kind=Limit.Kind.PATTERN, **office_days)
    staff[MORNINGS].limits.create(kind=Limit.Kind.ONLY, shifts=["F"])
    staff[MORNINGS].limits.create(kind=Limit.Kind.HOURS, shifts=["F"], start="08:00", end="13:00")
    for order, name in enumerate(("Recovery", *POSTS)):
        ward.posts.create(name=name, order=order, shifts=["F"], skill="" if name in POSTS else name)
    return period
