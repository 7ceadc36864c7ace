from datetime import date, timedelta

from planning.inputs.period import Inputs
from preferences.sheets import own_scores
from tests.steps import JUNE, grant_leave
from wards.calendar.periods import open_period


def score(cast, day, state, value, by=None, period=None):
    return (by or cast.nurse).send("score", period or cast.period, cast.nurses[1], day=day, state=state, score=value)


def scores(cast, period=None):
    return {when.day: day for when, day in own_scores(period or cast.period, cast.nurses[1]).items()}


def test_a_score_is_saved_changed_and_cleared(cast):
    score(cast, JUNE, "M", 3)
    score(cast, JUNE, "OFF", 1)
    score(cast, JUNE, "M", 5)
    assert scores(cast) == {1: {"M": 5, "OFF": 1}}
    score(cast, JUNE, "OFF", 0)
    assert Inputs(cast.period).build_case().person["n02"].penalties == {JUNE: {"M": 5}}


def test_wanting_a_day_off_scores_every_shift(cast):
    score(cast, JUNE, "work", 5)
    assert scores(cast) == {1: {"P": 5, "S": 5, "M": 5}}


def test_a_score_off_the_sheet_is_refused(cast):
    for day, state, value in [(JUNE, "M", 6), (JUNE, "M", -1), (JUNE, "X", 1), ("2099-07-01", "M", 1)]:
        assert score(cast, day, state, value).status_code == 422, (day, state, value)
    assert scores(cast) == {}


def test_last_month_is_copied_by_weekday_and_overwrites_nothing(cast):
    july = open_period(cast.ward, date(2099, 7, 1), None)
    score(cast, "wed", "M", 4)  # June has four, July five
    score(cast, "2099-06-12", "P", 2)  # the second Friday
    score(cast, "2099-07-08", "S", 1, period=july)
    cast.nurse.send("copy-sheet", july, cast.nurses[1])
    assert scores(cast, july) == {**{day: {"M": 4} for day in (1, 15, 22, 29)}, 8: {"S": 1}, 10: {"P": 2}}


def test_after_the_deadline_only_the_head_changes_a_sheet(cast):
    cast.head.send("edit-period", cast.period, deadline=cast.ward.today)
    assert score(cast, JUNE, "M", 1).status_code == 200
    cast.head.send("edit-period", cast.period, deadline=cast.ward.today - timedelta(1))
    assert score(cast, JUNE, "M", 2).status_code == 409
    assert "Wishes have closed" in cast.nurse.read("my-sheet")
    score(cast, JUNE, "M", 3, by=cast.head)
    assert scores(cast) == {1: {"M": 3}}


def test_the_head_sees_who_has_submitted_and_enters_paper_sheets(cast):
    cast.nurse.send("submit-sheet", cast.period, cast.nurses[1])
    page = cast.head.send("submit-sheet", cast.period, cast.nurses[5]).text
    assert "2 of 12 are in" in page and page.count("entered by head") == 1


def test_the_allowance_scales_a_loud_sheet_and_spares_a_modest_one(cast):
    cast.ward.allowance = 30
    cast.ward.save()
    grant_leave(cast.nurses[1], date(2099, 6, 21), date(2099, 6, 30))
    for weekday in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"):
        answer = score(cast, weekday, "work", 5)
    cast.colleague.send("score", cast.period, cast.nurses[2], day=JUNE, state="work", score=5)
    case = Inputs(cast.period).build_case()
    assert "100 points, over the allowance of 30: each score counts 30%" in answer.text
    assert (case.person["n02"].penalties[JUNE]["M"], case.person["n03"].penalties[JUNE]["M"]) == (1.5, 5)
