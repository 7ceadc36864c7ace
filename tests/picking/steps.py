"""A small ward that rosters itself, and taps as its nurses' browsers send them."""

import json
from datetime import timedelta

from picking.board import PickBoard
from tests.preferences.test_taps import tap
from tests.solver.cases import make_case
from tests.steps import JUNE, member
from wards.calendar.periods import open_period
from wards.models import Ward
from wards.setup.creating import create_ward

COVER = [
    {"kind": "cover", "name": "Day cover", "of": ["D"], "min": 1, "max": 1},
    {"kind": "cover", "name": "Night cover", "of": ["N"], "min": 1, "max": 1},
]
REST = {"kind": "rest", "name": "Rest", "min_hours": 11}
THREE_A_WEEK = {"kind": "total", "name": "Three a week", "of": ["work"], "min": 3, "max": 3, "per": "week"}
NIGHTS_IN_TWOS = {"kind": "run", "name": "Nights in twos", "of": ["N"], "min": 2}


def pick(day, state="D", **more):
    return tap("pick", day, state, **more)


class PickingWard:
    """Its period is the week from Monday 1 June, unless it is given more `days`."""

    def __init__(self, *rules, staff=("ann", "bea", "cal"), days=7, **fields):
        self.ward = Ward(name="Picking ward", **fields)
        create_ward(self.ward, make_case(*COVER, *rules, staff=[{"id": key, "name": key.title()} for key in staff]))
        self.period = open_period(self.ward, JUNE, None, end=JUNE + timedelta(days - 1), is_self_rostered=True)
        self.nurses = {nurse.code: nurse for nurse in self.ward.nurses.all()}
        self.head = member(self.ward, "Head", "head")
        self.visitors = {key: member(self.ward, key, nurse=self.nurses[key]) for key in staff[:2]}

    def send(self, *taps, of="ann", by=None):
        by = by or self.visitors.get(of, self.head)
        fields = {"account": by.account.pk, "receipt": "r1", "taps": json.dumps(taps)}
        return by.send("pick", self.period, self.nurses[of], **fields).json()

    def refusal(self, *taps, **where):
        return " ".join(self.send(*taps, **where)["refused"].values())

    def lay_out(self, letters, of="ann"):
        """Picks a line, in which a dot is a day off."""
        taps = [pick(day, state) for day, state in enumerate(letters, 1) if state != "."]
        assert self.refusal(*taps, of=of) == ""

    def shown(self, day, state, of="ann"):
        return self.send(of=of)["sheet"]["days"][str(JUNE.replace(day=day))][state]

    def picked(self, of="ann"):
        picks = PickBoard(self.period).lines[of].picks
        return "".join(picks.get(day, ".") for day in range(self.period.days))

    def sheet(self, of="ann"):
        return self.period.sheets.get(nurse=self.nurses[of])
