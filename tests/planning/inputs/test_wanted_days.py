"""Wanted days in the case, and what the solver does with them."""

from audit.mentions import NameFinder
from audit.renaming import Renaming
from planning.inputs.period import Inputs
from preferences.sheets import locked_sheet
from preferences.wanted import write_wanted
from solver.io.validation import parse_case
from solver.problem.traits import Emphasis
from solver.repair.fewest_changes import repair_roster
from solver.repair.settled import Keep
from solver.scoring.changes import Change
from solver.scoring.wanted_days import SPREAD_GOAL, WANTED_GOAL, taken_by, wanted_dates, wanted_days
from solver.whatif.goal_orders import emphasising
from solver.whatif.why_not import Verdict, why_not
from tests.small_ward import WEEK, day
from tests.solver.cases import states
from tests.steps import grant_leave, set_score


def want(small, period=None, **days):
    small.ward.wanted_days = 3
    small.ward.save()
    for staff, own in days.items():
        write_wanted(locked_sheet(period or small.period, small.nurses[staff]), list(map(day, own)))


def rostered(small, period=None, **rows):
    return Inputs(period or small.period).filled({key: states(row) for key, row in (WEEK | rows).items()}, {})


def lost(now):
    """The day whose cell takes each lost wanted day, by staff id and day."""
    found = (each for each in wanted_days(now.case, now.roster) if each.lost_on)
    return {(each.staff, (each.date - day(0)).days): (each.lost_on - day(0)).days for each in found}


def test_each_day_that_is_worked_or_run_into_counts_once_before_every_goal(small):
    want(small, ann=[1, 5], cal=[2, 4, 5])
    now = rostered(small)
    assert lost(now) == {("ann", 1): 1, ("cal", 2): 2, ("cal", 4): 3}
    assert [[goal.id for goal in own] for own in now.case.priorities] == [[WANTED_GOAL], [SPREAD_GOAL], ["g"]]
    assert now.score.objective == (3, 1, 0)
    wishes_first = emphasising(now.case, Emphasis.WISHES)
    assert [own[0].id for own in wishes_first.priorities] == [WANTED_GOAL, SPREAD_GOAL, "g"]


def test_leave_or_a_ward_without_them_leaves_no_wanted_day_in_the_case(small):
    want(small, ann=[1], bea=[5])
    grant_leave(small.nurses["ann"], day(1), day(1))
    now = rostered(small)
    assert [each.staff for each in wanted_days(now.case, now.roster)] == ["bea"]
    small.ward.wanted_days = 0
    small.ward.save()
    assert list(rostered(small).case.goal) == ["g"]


def test_the_last_night_of_a_period_counts_against_the_next_ones_first_day(small):
    later = small.next_week()
    want(small, later, dev=[8], ann=[8])
    assert lost(rostered(small)) == {("dev", 8): 7}
    small.publish()
    assert lost(rostered(small, later, ann=".DDDD..", bea="D....DD")) == {("dev", 8): 7}


def test_cover_wins_and_no_one_loses_all_their_days_though_wishes_would_gain(small):
    want(small, ann=[1, 2], bea=[1, 2], cal=[1, 2])
    set_score(small.period, small.nurses["bea"], small.head.account, [day(1), day(2)], "DN", 5)
    set_score(small.period, small.nurses["cal"], small.head.account, [day(1), day(2)], "DN", 5)
    result = repair_roster(rostered(small).case, time_limit=20)
    losers = [staff for staff, _day in lost(result)]
    assert not result.score.hard and len(losers) == len(set(losers)) == 2


def test_a_repair_makes_more_changes_to_keep_a_wanted_day_and_none_to_win_one_back(small):
    want(small, bea=[2, 7])
    grant_leave(small.nurses["ann"], day(2), day(2))
    now = rostered(small, cal="N.NN...", dev=".N..NNN")
    plain = now.case.but(rules=tuple(rule for rule in now.case.rules if rule.goal != WANTED_GOAL))
    assert len(repair_roster(plain, Keep(now.roster), time_limit=20).changes) == 1
    result = repair_roster(now.case, Keep(now.roster), time_limit=20)
    assert len(result.changes) > 1 and lost(result) == {("bea", 7): 7}


def test_why_not_finds_the_way_to_a_wanted_day_that_a_night_runs_into(small):
    want(small, cal=[4])
    now = rostered(small)
    found = why_not(now.case, Keep(now.roster), "cal", day(4), time_limit=20)
    assert found.verdict == Verdict.POSSIBLE
    assert sorted((each.date, each.after) for each in found.ways[0].changes) == [(day(3), "N"), (day(3), "OFF")]


def test_anonymising_takes_only_that_persons_wanted_days_out_of_a_stored_case(small):
    want(small, ann=[1, 5], bea=[2])
    new = Renaming(NameFinder(["Ann"], []), "Former colleague", "ann", "x1", typed=lambda _kind, text: text)
    case = parse_case(new.data(rostered(small).case.as_data()))
    assert wanted_dates(case) == {"bea": {day(2)}} and not any("x1" in (rule.who or ()) for rule in case.rules)


def test_on_call_takes_a_wanted_day_on_the_day_and_past_midnight_before_it(small):
    small.ward.shifts.create(code="B", name="On call", start="16:00", end="07:00", hours=0, added_to=["D", "OFF"])
    want(small, ann=[5], bea=[1, 3])
    roster = {key: states(row) for key, row in WEEK.items()}
    roster["ann"][3], roster["bea"][0] = "D+B", "OFF+B"
    now = Inputs(small.period).filled(roster, {})
    assert lost(now) == {("ann", 5): 4, ("bea", 1): 1}
    assert taken_by(now.case, Change("bea", day(2), "OFF", "OFF+B")) == ("bea", day(3), day(2))
    assert not taken_by(now.case, Change("bea", day(2), "OFF", "D"))
