"""The judge of a line, held to the checker by brute force."""

import itertools
import random

import pytest

from picking.lines import PickedLine
from picking.rules import PickingRules
from solver import check
from tests.picking.steps import NIGHTS_IN_TWOS, REST, THREE_A_WEEK
from tests.solver.cases import SHIFTS, make_case

RULES = [
    REST,
    THREE_A_WEEK,
    NIGHTS_IN_TWOS,
    {"kind": "run", "of": ["work"], "max": 2},
    {"kind": "block_rest", "of": ["N"], "min_hours": 46},
    {"kind": "total", "of": "hours", "max": 20, "per": 3},
    {"kind": "total", "of": ["OFF"], "min": 2, "not_after": ["N"]},
    {"kind": "pattern", "sequence": [["OFF"], ["work"], ["OFF"]]},
    {"kind": "rotation", "cycle": [["work"], [], [], ["OFF"]], "from": "2024-01-01"},
]


def rules_of(*rules, wanted=(), **fields):
    return PickingRules(make_case(*rules, **fields), {}).of("a", frozenset(wanted))


@pytest.mark.parametrize("seed", range(10))
def test_a_pick_is_refused_just_when_no_lawful_line_has_it(seed):
    chance = random.Random(seed)
    person = {"id": "a", "history": ["OFF", chance.choice(["D", "OFF"])], "fixed": {"2024-01-06": "LEAVE"}}
    rules = rules_of(*chance.sample(RULES[:-1], 3), *RULES[-1:] * (seed % 2), staff=[person], days=6)
    rows = ([*row, "LEAVE"] for row in itertools.product(["D", "N", "OFF"], repeat=5))
    lawful = [row for row in rows if not check(rules.case, {"a": row}).hard]
    picks = {}
    for day in chance.sample(range(5), 5):
        possible = [code for code in "DN" if any(row[day] == code for row in lawful)]
        if lawful:
            assert [code for code in "DN" if not rules.judge(picks, day, code)] == possible
        if possible and chance.random() < 0.6:
            picks = picks | {day: chance.choice(possible)}
            lawful = [row for row in lawful if row[day] == picks[day]]
        line = PickedLine(rules, picks)
        assert line.spoiled == {} and line.is_complete == (line.row in lawful)


def test_a_soft_rotation_gives_its_days_except_where_leave_or_a_wanted_day_comes_first():
    rotation = {"kind": "rotation", "goal": "g", "cycle": [["D"], ["D"], ["D"], ["OFF"], ["work"], [], []]}
    person = {"id": "a", "fixed": {"2024-01-02": "LEAVE"}}
    rules = rules_of(rotation | {"from": "2024-01-01"}, staff=[person], wanted=[2])
    assert rules.given == {0: "D", 1: "LEAVE", 2: "OFF", 3: "OFF"}
    assert PickedLine(rules, {}).days_to_fill == [4] and PickedLine(rules, {4: "N"}).is_complete


def test_the_contract_holds_unless_the_hard_rules_leave_no_room_for_it():
    contract = {"kind": "contract", "goal": "g", "within": 0, "due": {"a": 16}}
    rules = rules_of(contract)
    assert not PickedLine(rules, {0: "D"}).is_complete and PickedLine(rules, {0: "D", 1: "D"}).is_complete
    assert rules.judge({0: "D", 1: "D"}, 2, "D")
    assert PickedLine(rules_of(contract, THREE_A_WEEK), dict.fromkeys(range(3), "D")).is_complete


def test_on_call_on_top_of_a_shift_is_left_to_the_solver():
    on_call = {"code": "B", "start": "15:00", "end": "07:00", "hours": 0, "on_top_of": ["D"]}
    rules = rules_of({"kind": "total", "of": ["B"], "min": 1}, shifts=[*SHIFTS, on_call])
    assert rules.offered == ["D", "N"]
    assert not PickedLine(rules, {0: "N"}).is_complete and PickedLine(rules, {0: "D"}).is_complete
