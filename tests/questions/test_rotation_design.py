"""Having a rotation designed, from the Rotation page and back to it."""

import pytest

from questions.rotations.brief import Rotators, ordinary_case, standing_in
from tests.questions.test_questions import answered, text
from tests.small_ward import day
from tests.steps import grant_leave, member
from wards.rotations.storing import rotations_of


@pytest.fixture
def admin(small):
    small.ward.full_time_hours = 31.5
    small.ward.save()
    return member(small.ward, "Admin", "admin")


def ask(visitor, **typed):
    return visitor.send("design-rotation", **{"among": "teams", "teams": 4, "shape": "shared", "days": 8} | typed)


def use(small, admin):
    question = small.period.questions.last()
    page = admin.read("question", small.period, question)
    lines = page.partition('name="lines" value="')[2].partition('"')[0]
    fields = {"lines": lines, "first_day": question.answer["cycle"]["day_one"], "check": 1}
    return fields, admin.send("use-design", small.period, question, **fields)


def test_a_ward_without_teams_gets_them_and_a_cycle_that_is_checked_and_saved_as_any_other(small, admin):
    assert "Design one for me" in admin.read("rotation")
    grant_leave(small.nurses["ann"], day(1), day(7))
    ask(admin)
    said = answered(small, admin)
    assert "A cycle of 8 days Proven The cover is met on every day. It has 31 h 30 min a week, just as the" in said
    assert "With these teams Team 1" in said
    assert "Use this rotation" not in small.head.read("question", small.period, small.period.questions.last())

    fields, page = use(small, admin)
    small.ward.refresh_from_db()
    assert small.ward.teams == ["Team 1", "Team 2", "Team 3", "Team 4"] and not rotations_of(small.ward)
    assert page.context["form"].is_valid() and not page.context["drawing"].short_days
    assert use(small, admin)[1].context["form"].is_valid()  # a second time, the teams are there already
    del fields["check"]
    admin.send("rotation", **fields)
    (saved,) = rotations_of(small.ward)
    assert saved.length == 8 and saved.holds_on(day(1)) and saved.steps(saved.lines[0])[-1] == ("OFF",)


def test_without_a_cycle_it_says_why_and_what_would_do(small, admin):
    ask(admin, teams=2, days=4)
    said = answered(small, admin)
    assert "No cycle of 4 days meets the cover and the rules Proven In 4 days," in said
    assert "cannot be kept together" in said and "What would do" in said and "4 teams on one line" in said
    assert "The nearest that was found, of 4 days" in said and "is short on" in said

    small.ward.nurses.create(code="eve", name="Eve")
    assert "Something has changed" in text(use(small, admin)[1].text)
    small.ward.refresh_from_db()
    assert not small.ward.teams


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ({"teams": ""}, "Give the number of teams."),
        ({"teams": 5}, "too few people to go round: 4"),
        ({"days": 9}, "must be a multiple of 4"),
        ({"days": 60}, "over 52 days must be whole weeks"),
        ({"days": 91, "shape": "own"}, "limited to 84 days"),
    ],
)
def test_what_cannot_be_designed_is_refused_with_the_cause(small, typed, why):
    assert why in text(ask(small.head, **typed).text) and not small.period.questions.exists()


def test_someone_with_fixed_days_or_without_a_team_does_not_go_round(small):
    small.nurses["ann"].limits.create(kind="pattern", shifts=["D"], weekdays=["mon", "tue"])
    for staff, team in (("bea", "X"), ("cal", "Y")):
        small.ward.nurses.filter(code=staff).update(groups=[team])
    rotators = Rotators(ordinary_case(standing_in(small.period), small.period), ["X", "Y"], [])
    assert rotators.teams(2) == {"X": ["bea"], "Y": ["cal"]} and rotators.outside(2) == ["Dev"]
