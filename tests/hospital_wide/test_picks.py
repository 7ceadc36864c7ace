"""Picking for someone whom another ward has too."""

import json

from picking.board import PickBoard
from tests.hospital_wide.test_loans import accept, lend
from tests.preferences.test_taps import tap
from tests.small_ward import day


def refusals(two, *picks):
    head, taps = two.north.head, [tap("pick") | {"day": str(day(when)), "state": code} for when, code in picks]
    fields = {"account": head.account.pk, "receipt": "r", "taps": json.dumps(taps)}
    return list(head.send("pick", two.north.period, two.north.nurse("eve"), **fields).json()["refused"].values())


def test_a_loan_is_named_sets_its_picks_aside_and_binds_the_days_beside_it(two):
    two.north.ward.periods.update(is_self_rostered=True)
    two.north.period.refresh_from_db()
    assert refusals(two, (1, "D")) == []
    lend(two, "eve", 1, 2)
    accept(two)
    lend(two, "eve", 4)
    accept(two, "N")
    lent, taken, unrested = refusals(two, (2, "D"), (4, "D"), (5, "D"))
    assert (lent, taken) == ("On loan to South.", "A shift on South.") and unrested.startswith("Rest")
    line = PickBoard(two.north.period).lines["eve"]
    assert (line.set_aside, line.spoiled) == ({0: "D"}, {})
    assert "On loan to South" in two.north.head.read("sheet", two.north.period, two.north.nurse("eve"))
