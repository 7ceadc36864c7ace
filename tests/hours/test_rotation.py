"""Hours on a rotation. A full time is 37.5 hours a week, or 150 in the period, and a long day has 11.5."""

import pytest

from grid.shown import Shown
from hospital.figures import Published
from hours.accounts import hours_accounts_of
from hours.swing import net_balance
from rosters.record.standing import as_it_stands
from solver.rules.contract import Contract
from tests.hours.test_drift import on_hours_page
from tests.hours.ward import MONDAY, day

CONTRACT = {"kind": "contract", "name": "Contract", "within": 6, "capped": True, "goal": "g"}
WEEKLY = {"kind": "total", "name": "Forty", "of": "hours", "per": "week", "max": 40, "goal": "g"}
SHARE = {"kind": "share", "name": "Share", "of": "hours", "goal": "g"}
EVEN = "." * 8 + "D" * 7
"""37.57 hours a week over its 15 days, but 138 hours in each of the first two periods."""
LONG = "DD.."
IN_STEP = "the rotation's hours kept to within 17 h 30 min"


def rotation(letters, who="ada", **more):
    cycle = [{".": ["OFF"], "?": []}.get(letter, [letter]) for letter in letters]
    return {"kind": "rotation", "name": "Rotation", "who": [who], "cycle": cycle, "from": str(MONDAY), **more}


def line(letters, period=0):
    return (letters * 28)[28 * period : 28 * period + 28]


def dues(case):
    return {staff: hours for rule in case.rules if isinstance(rule, Contract) for staff, hours in rule.due.items()}


def findings(version, staff="ada"):
    score = version.snapshot.score
    return [each.rule for each in (*score.hard, *score.penalties) if each.staff == staff]


def headline(version):
    grid = Shown(version).grid(version.snapshot.score, hours_accounts=hours_accounts_of(version))
    return [part.text for part in grid.headline]


def test_hours_that_are_right_over_the_cycle_raise_no_alarm(ward_of):
    ward = ward_of(CONTRACT, SHARE, rotation(EVEN), staff=["ada"])
    for number, balance in enumerate([-12, -24]):
        period = ward.next_period() if number else ward.period
        assert dues(ward.case(period)) == {"ada": 138}
        version = ward.publish(period, ada=line(EVEN, number))
        account = hours_accounts_of(version)["ada"]
        assert account.balance == balance
        assert abs(net_balance(version.case, "ada", account)) < 1
        assert findings(version) == on_hours_page(ward, period) == list(Published(version).unused()) == []
        assert IN_STEP in headline(version)
    assert "evens out by itself" in ward.ada.read("hours-account", period, ward.nurse())


def test_a_rotation_with_too_many_hours_is_said_once(ward_of):
    ward = ward_of(CONTRACT, WEEKLY, rotation(LONG), staff=["ada"])
    ward.publish(ada=line(LONG))
    period = ward.next_period()
    version = ward.publish(period, ada=line(LONG))
    assert hours_accounts_of(version)["ada"].balance == 22
    assert findings(version) == []
    assert IN_STEP in headline(version)
    (note,) = on_hours_page(ward, period)
    assert note.startswith("The rotation gives 40 h 15 min a week, against a contract of 37 h 30 min.")
    assert "reaches 46 h, where “Forty” asks for at most 40 h" in note


@pytest.mark.parametrize(("more", "broken"), [("DDD.", []), ("DDDD", ["Contract"])])
def test_there_is_room_to_cover_one_shift(ward_of, more, broken):
    ward = ward_of(CONTRACT, rotation(LONG, goal="g"))
    score = ward.publish(ada=more + line(LONG)[4:]).snapshot.score
    assert [each.rule for each in score.hard] == broken


def test_leave_takes_only_the_rotations_hours_and_others_keep_their_contract(ward_of):
    ward = ward_of(CONTRACT, rotation(LONG))
    ward.away(2, 4)
    assert dues(ward.case()) == {"ada": 161 - 11.5, "bea": 150}


def test_after_a_change_of_rotation_each_gives_the_hours_of_its_own_days(ward_of):
    first, then = rotation(LONG, during=["..2027-02-14"]), rotation("E.", during=["2027-02-15.."])
    ward = ward_of(CONTRACT, first, then)
    assert dues(ward.case())["ada"] == 8 * 11.5 + 7 * 8
    assert findings(ward.publish(ada=line(LONG)[:14] + "E." * 7)) == []


def test_a_partial_rotation_leaves_hours_as_they_are(ward_of):
    ward = ward_of(CONTRACT, WEEKLY, rotation("?????DD" + "?????.." * 2))
    case = ward.case()
    assert dues(case) == {"ada": 150, "bea": 150}
    assert [rule.name for rule in case.rules].count("Contract") == 1
    assert ward.bounds(name="Forty") == [(None, 40)]


@pytest.mark.parametrize(
    ("during", "due"),
    [("2027-02-08..", 10 * 11.5 + 37.5), ("..2027-02-21", 11 * 11.5 + 37.5), ("2027-02-22..", 150)],
)
def test_days_before_or_after_a_rotation_owe_their_part_of_the_contract(ward_of, during, due):
    assert dues(ward_of(CONTRACT, rotation(LONG, during=[during])).case())["ada"] == due


@pytest.mark.parametrize(("dates", "shifts"), [({"joins_on": day(11)}, 8), ({"leaves_on": day(10)}, 6)])
def test_someone_who_joins_or_leaves_is_due_the_rotations_hours_on_their_days(ward_of, dates, shifts):
    ward = ward_of(CONTRACT, rotation(LONG))
    ward.ward.nurses.filter(code="ada").update(**dates)
    assert dues(ward.case())["ada"] == shifts * 11.5


def test_no_one_makes_up_for_sickness_on_a_moved_day(ward_of):
    ward = ward_of(CONTRACT, rotation(LONG, goal="g"))
    version = ward.publish(ada="E.D." + line(LONG)[4:])
    ward.away(1, 3, "Sickness")
    assert dues(ward.case())["ada"] == dues(as_it_stands(version).case)["ada"] == 161 - 8 - 11.5


def test_the_sentence_tells_the_rotations_hours_from_the_contracts(ward_of):
    ward = ward_of(CONTRACT, rotation(LONG, goal="g"))
    assert headline(ward.publish(ada=line(LONG)[:20], bea="E" * 17))[1:3] == [
        "1 person more than 17 h 30 min from the rotation's hours",
        "1 person outside the rotation more than 6 h from contract",
    ]
