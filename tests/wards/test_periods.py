"""Opening a period, moving its deadline and removing it."""

import pytest

from wards.calendar.periods import open_period


def notices(visitor):
    return [f"{each.title}. {each.body}" for each in visitor.account.notices.all()]


@pytest.mark.parametrize(
    ("start", "gap"), [("2099-07-03", "1 to 2 Jul 2099"), ("2099-04-30", "30 to 31 May 2099"), ("2099-07-01", "")]
)
def test_days_that_are_left_in_no_period_are_named(cast, start, gap):
    page = cast.head.send("open-period", start=start).text
    assert f"No period has {gap}," in page if gap else "No period has" not in page


def test_removing_a_period_names_the_gap_and_tells_its_nurses(cast):
    for start in ("2099-07-01", "2099-08-01"):
        cast.head.send("open-period", start=start)
    assert "No period has 1 to 31 Jul 2099," in cast.head.send("remove-period", cast.period.next).text
    assert "wishes for July 2099 are no longer needed" in notices(cast.nurse)[0]


def test_a_deadline_that_is_past_warns_and_promises_no_sheets(cast):
    page = cast.head.send("open-period", start="2099-07-01", deadline="2020-06-20").text
    assert "20 Jun 2020, is past" in page and "Nurses can hand in" not in page
    cast.head.send("edit-period", cast.period.next, deadline="2020-06-21")
    assert notices(cast.nurse) == []


@pytest.mark.parametrize(
    ("deadline", "words", "state"),
    [
        ("2099-06-10", "Wednesday 10 June 2099", "still"),
        ("", "No deadline", "still"),
        ("2020-06-10", "Wednesday 10 June 2020", "no longer"),
    ],
)
def test_a_new_deadline_is_told_once_with_the_old(cast, deadline, words, state):
    july = open_period(cast.ward, cast.period.end.replace(month=7, day=1), cast.period.end)
    for _again in range(2):
        page = cast.head.send("edit-period", july, deadline=deadline).text
    (told,) = notices(cast.nurse)
    assert f"Changed from “Tuesday 30 June 2099” to “{words}”.\nYou can {state} change your wishes." in told
    assert ("is past" in page) == (state != "still") and notices(cast.head) == []


@pytest.mark.parametrize(("deadline", "warns"), [("2099-07-01", False), ("2099-09-01", True)])
def test_a_deadline_after_the_period_has_begun_warns(cast, deadline, warns):
    page = cast.head.send("open-period", start="2099-07-01", deadline=deadline).text
    assert ("Set an earlier deadline" in page) == warns
