"""A rotation and picks in a period's case: the order of the goals, whom a line binds, and the ledger of moves."""

import pytest
from django.utils import timezone

from changes.booking.books import book
from grid.verdict import has_fewest_moves
from planning.inputs.balances import MOVES
from planning.inputs.period import Inputs
from preferences.picks import write_picks
from rosters.models import Solve
from solver import check
from solver.mip import highs
from solver.problem.traits import Emphasis
from solver.scoring.changes import Change
from solver.whatif.goal_orders import emphasising
from tests.small_ward import WEEK, day, letters
from tests.solver.cases import roster_of, states
from tests.solver.portfolio.test_methods import result_of
from tests.steps import grant_leave
from wards.models import Ward
from wards.rotations.lines import RotationLine, WardRotation
from wards.rotations.storing import end_rotations, store_rotation
from wards.rules.moves import PICKS_GOAL, ROTATION_GOAL, SHARES_GOAL, SPREAD_GOAL
from wards.setup.creating import create_ward, import_period


def rotate(small, rows=WEEK, *, gives_way=True):
    lines = (RotationLine(who, tuple((state,) for state in states(row)), day(1)) for who, row in rows.items())
    store_rotation(small.ward, WardRotation(tuple(lines), gives_way=gives_way))


def pick(small, **rows):
    """Hands in these lines of picks."""
    small.period.is_self_rostered = True
    small.period.save()
    for staff, row in rows.items():
        sheet = small.period.sheets.create(nurse=small.nurses[staff], submitted_at=timezone.now())
        picks = {day(number): letter for number, letter in enumerate(row, 1) if letter != "."}
        write_picks(sheet, picks, dict(small.ward.shifts.values_list("code", "pk")))


def add_goal(small, code, kind, priority=1, **definition):
    goal = small.ward.goals.create(code=code, name=code, priority=priority)
    small.ward.rules.create(name=code, kind=kind, definition=definition, goal=goal)


def case_of(period):
    period.refresh_from_db()
    return Inputs(period).build_case()


def order(case):
    return [sorted(goal.id for goal in level) for level in case.priorities]


def solved(small):
    return result_of(highs.run, case_of(small.period))


def moves(case, **rows):
    score = check(case, dict(zip(WEEK, roster_of(" ".join((WEEK | rows).values())).values(), strict=True)))
    found = (each for each in (*score.hard, *score.penalties) if each.kind == "rotation")
    return sorted((each.staff, each.dates[0].toordinal() - day(0).toordinal(), each.goal) for each in found)


def in_team(small, *codes):
    for code in codes:
        small.nurses[code].groups = ["Team"]
        small.nurses[code].save()


def test_the_goals_come_in_order_and_an_alternative_keeps_it(small):
    add_goal(small, "cover", "staffing", priority=3, of=["D"], min=1, preferred=2)
    add_goal(small, "hours", "contract", within=6)
    add_goal(small, "nights", "share", of=["N"])
    rotate(small, {"ann": WEEK["ann"]})
    assert order(case_of(small.period)) == [["cover"], [ROTATION_GOAL], [SPREAD_GOAL], ["g", "hours", "nights"]]
    pick(small, bea=WEEK["bea"])
    case = case_of(small.period)
    first = [["cover"], [ROTATION_GOAL], ["hours"], [SHARES_GOAL], [PICKS_GOAL], [SPREAD_GOAL]]
    assert order(case) == [*first, ["g", "nights"]]
    assert order(emphasising(case, Emphasis.FAIR)) == [*first, ["nights"], ["g"]]


def test_a_rotation_that_has_ended_leaves_no_goal_in_the_case(small):
    rotate(small)
    end_rotations(small.ward, day(8))
    assert order(case_of(small.next_week())) == [["g"]]


def test_a_ward_made_from_a_case_with_picks_scores_alike_and_does_not_repeat_them(small):
    add_goal(small, "nights", "share", of=["N"])
    pick(small, ann="NNN....")
    case, copy = case_of(small.period), Ward(name="Copy")
    create_ward(copy, case)
    again = case_of(import_period(copy, case))
    roster = {staff: states(row) for staff, row in WEEK.items()}
    assert (order(again), check(again, roster).objective) == (order(case), check(case, roster).objective)
    small.ward = copy
    assert order(case_of(small.next_week())) == [["g", "nights"]]


def test_a_rotation_comes_back_unchanged_and_what_it_gives_is_on_target(small):
    add_goal(small, "nights", "share", of=["N"])
    rotate(small)
    result = solved(small)
    assert letters(result.roster) == WEEK
    assert result.score.goals["nights"].value > 0 == result.score.goals["nights"].over
    assert not has_fewest_moves(Solve(summary=result.as_data()), result.case)


def test_leave_takes_the_fewest_moves_spread_over_people_and_the_verdict_knows(small):
    rotate(small, WEEK | {"dev": "....NNN", "cal": "NNNN..."})
    grant_leave(small.nurses["ann"], day(1), day(2))
    result = solved(small)
    rows = letters(result.roster)
    assert (rows["ann"], sorted([rows["bea"][:2], rows["dev"][:2]])) == ("LLDD...", [".D", "D."])
    summary = result.as_data()
    assert summary["objective"][:2] == [2, 0]
    assert has_fewest_moves(Solve(summary=summary), result.case)
    assert not has_fewest_moves(Solve(summary=summary | {"bound": [1, 0, 0]}), result.case)


def test_too_few_picks_still_give_the_hours_and_no_picks_no_more_than_a_share(small):
    add_goal(small, "hours", "total", of=["work"], min=3)
    add_goal(small, "nights", "share", of=["N"])
    pick(small, ann="DDDD...", bea="....DDD", cal="N......")
    result = solved(small)
    rows = letters(result.roster)
    assert rows["cal"].count(".") <= 4 and rows["dev"].count("N") <= 2
    spread = next(rule for rule in result.case.rules if rule.kind == "moves")
    assert spread.balances(result.case, result.case.lines(result.roster)).keys() == {"ann", "bea", "cal"}


@pytest.mark.parametrize("gives_way", [True, False])
def test_a_persons_limits_and_part_time_win_over_their_teams_line(small, gives_way):
    in_team(small, "bea", "cal", "dev")
    small.nurses["bea"].share = 50
    small.nurses["bea"].save()
    small.nurses["cal"].limits.create(kind="never", shifts=["N"])
    rotate(small, {"Team": "DDNN..."}, gives_way=gives_way)
    case, goal = case_of(small.period), ROTATION_GOAL if gives_way else None
    assert moves(case, bea="D.N....", cal="DD.D...", dev="DDNN...") == []
    assert moves(case, bea="D.N...D", cal=".D.....", dev="DDN....") == [
        ("bea", 7, goal),
        ("cal", 1, goal),
        ("dev", 4, goal),
    ]


def test_a_strict_line_gives_way_round_a_fixed_shift(small):
    small.nurses["cal"].limits.create(kind="duty", shifts=["D"], first_day=day(4), last_day=day(4))
    rotate(small, gives_way=False)
    assert moves(case_of(small.period), cal=".N.D...") == [("cal", 1, None), ("cal", 3, ROTATION_GOAL)]


def test_a_shift_that_only_the_head_gives_is_fixed_where_the_rotation_has_it(small):
    small.ward.shifts.create(code="SD", name="Study day", start="09:00", end="17:00", is_manual=True)
    store_rotation(small.ward, WardRotation((RotationLine("bea", (("SD",), (), (), (), ()), day(2)),)))
    case = case_of(small.period)
    assert case.person["bea"].duties == {day(2): "SD", day(7): "SD"} and not case.person["ann"].duties


def had(small):
    return {staff: own[0] for staff, own in small.period.versions.last().balances[MOVES].items() if own[0]}


def test_a_strict_rotation_is_no_obstacle_to_a_booking_once_it_is_published(small):
    rotate(small, gives_way=False)
    small.publish()
    book(small.ward, [Change("bea", day(1), "OFF", "D"), Change("ann", day(1), "D", "OFF")], None, "A swap")
    version = small.period.versions.last()
    assert (small.published()["bea"], version.accepted, version.snapshot.score.hard) == ("D...DDD", [], ())


def test_moves_are_remembered_and_a_swap_is_none_of_them(small):
    rotate(small)
    small.publish(bea="D...DDD")
    book(small.ward, [Change("bea", day(2), "OFF", "D"), Change("ann", day(2), "D", "OFF")], None, "A swap")
    assert had(small) == {"bea": 1}
    small.publish(ann="D.DD..D", bea="DD..DDD", cal="NNN...D")
    assert had(small) == {"ann": 1, "bea": 1, "cal": 1}
    week = small.next_week()
    week.is_self_rostered = True
    week.save()
    week.sheets.create(nurse=small.nurses["ann"], credit=2)
    spread = next(rule for rule in case_of(week).rules if rule.kind == "moves")
    assert spread.carried == {"ann": 2.2, "bea": 0.2, "cal": 0.2, "dev": -0.8}
    assert "Days moved from the rotation or picks" in small.head.read("fairness")
    assert "The rosters have moved 1 of your days, and your share is 0.8." in small.bea.read("fairness")
