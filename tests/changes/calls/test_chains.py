"""Where no one is free, the chain of moves with the fewest people."""

import pytest

from tests.changes.attention.conftest import listed
from tests.changes.calls.conftest import HARD, CallingWard

pytestmark = pytest.mark.slow
NIGHTS = {"cal": "NNN....", "dev": "...NNNN"}


def no_days_for(staff):
    return {"kind": "total", "name": f"Only nights for {staff}", "of": ["D"], "max": 0, "who": [staff]}


def chain(rowan, number):
    return rowan.head.get(rowan.head.url("find-chain", *rowan.at(number, "D")))


def test_one_moves_to_the_shift_and_another_takes_theirs(db, time_machine):
    week = {"ann": "DDDD...", "bea": "....DDD", **NIGHTS, "eve": "......."}
    rowan = CallingWard(time_machine, week, [*HARD, no_days_for("eve")])
    rowan.it_is(4, 5, 30)
    rowan.sick("ann", 4)
    rowan.note("bea", 4, "D", "said_no"), rowan.note("cal", 4, "D", "said_no")
    assert "/chain/" in rowan.head.read("find-cover", *rowan.at(4, "D"))
    page = chain(rowan, 4)
    steps = [(nurse.name, moves) for nurse, moves in page.context["steps"]]
    assert steps == [("Dev", ["Thu 4 Jun: Night → Day"]), ("Eve", ["Thu 4 Jun: Day off → Night"])]
    rowan.head.send("book-cover", *rowan.at(4, "D"), option=page.context["option"])
    assert [rowan.published()[key] for key in ("dev", "eve")] == ["...DNNN", "...N..."] and listed(rowan.ward) == []
    assert [call.nurse.name for call in rowan.nurses["eve"].calls.all()] == ["Eve"]


def test_the_night_before_changes_hands_so_that_someone_is_rested(db, time_machine):
    week = {"ann": "DDDD...", "bea": "....DDD", **NIGHTS, "eve": "......."}
    only_nights = [no_days_for("eve"), no_days_for("dev")]
    rowan = CallingWard(time_machine, week, [*HARD, *only_nights])
    rowan.it_is(3, 12)
    rowan.sick("ann", 4)
    rowan.note("bea", 4, "D", "said_no")
    steps = [(nurse.name, moves) for nurse, moves in chain(rowan, 4).context["steps"]]
    assert steps == [
        ("Cal", ["Thu 4 Jun: Day off → Day", "Wed 3 Jun: Night → Day off"]),
        ("Eve", ["Wed 3 Jun: Day off → Night"]),
    ]

    rowan.it_is(4, 5)  # that night has begun
    assert "No short chain of moves" in chain(rowan, 4).text
