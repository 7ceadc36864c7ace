"""Why each move was made, by putting its cell back."""

from solver import check
from solver.scoring.moves import moved_days, moves_in
from solver.scoring.reasons import Ground, MoveReasons
from tests.solver.cases import SHIFTS, make_case, roster_of, states

NIGHT = {"kind": "cover", "name": "Night", "of": ["N"], "min": 1}
DAY = {"kind": "cover", "name": "Day", "of": ["D"], "min": 1}
REST = {"kind": "rest", "name": "Rest", "min_hours": 11}


def line(staff, letters, **fields):
    cycle = [[state] for state in states(letters)]
    return {"kind": "rotation", "who": [staff], "cycle": cycle, "from": "2024-01-01", "goal": "g", **fields}


def reasons(asked, given, *rules, made=None, own=None, **fields):
    """Each move's reason, by staff id and day. `own` has more fields for some people."""
    roster, staff = roster_of(given), []
    for key, row in roster.items():
        leave = {f"2024-01-0{day + 1}": state for day, state in enumerate(row) if state == "LEAVE"}
        staff.append({"id": key, "fixed": leave, **(own or {}).get(key, {})})
    lines = map(line, "abcde", asked.split())
    case = make_case(*lines, *rules, days=len(roster["a"]), staff=staff, **fields)
    found = MoveReasons(case, roster, check(case, roster), made)
    return {spot: found.of(move) for spot, move in moves_in(case, roster).items()}, found


def test_a_knock_on_move_leads_to_the_leave_that_began_it():
    why, found = reasons("N.. .D. ...", "L.. N.. .D.", NIGHT | {"on": ["mon"]}, DAY | {"on": ["tue"]}, REST)
    night, rest, day = why["b", 0], why["b", 1], why["c", 1]
    assert (night.obstacle.rule.name, night.root, found.away_from(night.obstacle.rule, 0)) == ("Night", None, ["a"])
    assert (rest.obstacle.rule.name, rest.follows, rest.root) == ("Rest", night.move, night)
    assert (day.obstacle.rule.name, day.follows, day.root) == ("Day", rest.move, night)


def test_a_shift_makes_room_for_the_one_that_was_short():
    most = {"kind": "total", "name": "One a week", "of": ["work"], "max": 1}
    why, found = reasons("D..", "..D", DAY | {"on": ["wed"]}, most)
    assert (why["a", 0].obstacle.rule.name, why["a", 0].root) == ("One a week", why["a", 2])
    assert found.away_from(why["a", 2].obstacle.rule, 2) == []


def test_moves_that_only_hold_each_other_have_no_cause_though_someone_is_away():
    why, _found = reasons("D N N", "N D L", DAY, NIGHT | {"min": 2})
    assert [(each.ground, each.tied) for each in why.values()] == [(Ground.NOTHING, 1)] * 2


def test_a_needless_move_is_not_put_down_to_a_cause_nearby():
    """Tuesday's night is needed, and helps to break the run. But Thursday could go back with Monday and Wednesday."""
    run = {"kind": "run", "name": "Run", "of": ["work"], "max": 3}
    why, _found = reasons("...N", "NNN.", NIGHT | {"on": ["tue"]}, run)
    assert why["a", 1].obstacle.rule.name == "Night"
    assert (why["a", 3].ground, why["a", 3].root) == (Ground.NOTHING, None)


def test_what_people_did_is_a_cause_and_an_edit_is_one_only_where_nothing_else_is():
    made = {("a", 0): Ground.BY_HAND, ("a", 2): Ground.BY_HAND, ("b", 0): Ground.SWAPPED}
    own = {"b": {"fixed": {"2024-01-02": "D"}}}
    why, _found = reasons(".D.. ....", "N.N. DD.D", REST, NIGHT | {"on": ["wed"]}, made=made, own=own)
    assert [why["b", day].ground for day in (0, 1, 3)] == [Ground.SWAPPED, Ground.PINNED, Ground.NOTHING]
    assert (why["a", 0].ground, why["a", 1].root.ground) == (Ground.BY_HAND, Ground.BY_HAND)
    assert why["a", 2].obstacle.rule.name == "Night"


def test_a_goal_is_a_cause_only_if_it_counts_for_more_than_the_move():
    def ground(**goal):
        why, _found = reasons(".", "D", DAY | {"goal": "h"}, goals=[{"id": "g", "priority": 2}, {"id": "h", **goal}])
        return why["a", 0].ground

    assert ground(priority=1) is ground(priority=2, weight=2) is Ground.OBSTACLE
    assert ground(priority=3, weight=9) is ground(priority=2) is ground(priority=1, target=1) is Ground.NOTHING


def test_a_cell_is_put_back_with_its_on_call_duty():
    on_call = {"code": "B", "start": "15:00", "end": "20:00", "on_top_of": ["D", "OFF"]}
    cover = {"kind": "cover", "of": ["B"], "min": 1}
    case, roster = make_case(line("a", "D"), cover, days=1, shifts=[*SHIFTS, on_call]), {"a": ["OFF+B"]}
    (move,) = moves_in(case, roster).values()
    assert MoveReasons(case, roster, check(case, roster)).of(move).ground is Ground.NOTHING


def test_any_shift_is_put_back_as_one_that_the_person_may_work():
    nights_only = {"kind": "confined", "who": ["a"], "of": ["N"]}
    case, roster = make_case(line("a", "D", cycle=[["work"]]), nights_only, days=1), roster_of(".")
    (move,) = moves_in(case, roster).values()
    assert MoveReasons(case, roster, check(case, roster)).of(move).ground is Ground.NOTHING


def test_neither_leave_nor_the_breach_of_a_hard_rotation_is_a_move():
    staff = [{"id": "a", "fixed": {"2024-01-01": "LEAVE"}}, {"id": "b"}, {"id": "c"}]
    case = make_case(line("a", "DD"), line("b", "DD", goal=None), line("c", "DD"), days=2, staff=staff)
    assert list(moves_in(case, roster_of("LD .. D."))) == [("c", 1)]
    assert moved_days(case, roster_of("LD .. D.")) == {"a": [0], "c": [1]}
