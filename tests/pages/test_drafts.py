"""What a draft's page and a version's say first, and that a goal has one figure on every page."""

import re

import pytest
from django.utils.html import strip_tags

from changes.booking.books import book
from grid.goal_figures import figures, moves
from planning.drafts.lifecycle import take_in_changes
from solver import check
from solver.scoring.changes import Change
from tests.filling import open_form
from tests.small_ward import day
from tests.solver.cases import make_case, states
from tests.steps import grant_leave


def plain(markup):
    return " ".join(strip_tags(markup).split())


def sentence(small):
    page = small.head.read("period", small.period)
    return plain(re.search(r'<p class="sentence-of-roster">.*?</p>', page, re.DOTALL)[0])


def wish_against(small, key, number, score):
    small.head.send("score", small.period, small.nurses[key], day=day(number), state="D", score=score)


def test_the_sentence_says_what_is_left_to_do(small):
    wish_against(small, "ann", 7, 4)
    small.draft()
    assert sentence(small).startswith("Ready to publish: fully staffed, 1 of 1 wish met")
    assert "How many more people?" not in small.head.read("period", small.period)
    small.edit(small.head, ("ann", 1, "D", "OFF"))
    assert sentence(small).startswith("Fill the open shifts, or publish with them open: 1 open shift (Day),")
    assert "How many more people?" in small.head.read("period", small.period)
    small.edit(small.head, ("cal", 4, "OFF", "D"))
    assert sentence(small).startswith("Mend 1 hard breach first: 1 open shift (Day),")


def test_a_goal_has_one_figure_on_every_page(small):
    """Two wishes that make 7 points, and 21 when they are weighted."""
    small.ward.goals.update(weight=3)
    wish_against(small, "ann", 1, 3)
    wish_against(small, "ann", 7, 4)
    small.publish()
    draft = small.draft(ann="DDDD..D")
    assert "Unmet wishes 2 wishes the target is 0" in plain(small.head.read("period", small.period))
    move = "Unmet wishes 1 wish 2 wishes +1 wish, worse"
    assert move in plain(small.head.read("draft", small.period, draft.number, against="v1"))
    assert move in plain(small.head.read("publish", small.period, draft.number))
    published = plain(small.press_publish(why="One more").text)
    assert move in published and "Unmet wishes 2 wishes the target is 0" in published
    assert "Unmet wishes 1 wish the target is 0" in plain(small.head.read("version", small.period, 1))


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("DD.....", "D......", "−1 wish, better"),
        ("DD.....", "..D....", "−1 wish, but more serious"),
        ("..D....", "DD.....", "+1 wish, but less serious"),
        ("D......", "..D....", "as many, but more serious"),
    ],
)
def test_a_count_that_moves_against_the_points_says_so(before, after, words):
    scores = {"2024-01-01": {"D": 1}, "2024-01-02": {"D": 1}, "2024-01-03": {"D": 5}}
    case = make_case({"kind": "wishes", "of": ["work"], "goal": "g"}, staff=[{"id": "a", "penalties": scores}])
    then, now = (figures(case, check(case, {"a": states(row)})) for row in (before, after))
    assert [move.change for move in moves(then, now)] == [words]


@pytest.mark.parametrize(
    ("edit", "shown"),
    [
        (None, "Published · Version 2"),
        (("dev", 1, "OFF", "D"), "Published · Version 2"),
        (("cal", 7, "OFF", "D"), "Draft · Roster 2"),
        (("bea", 5, "D", True), "Draft · Roster 2"),
    ],
)
def test_a_booking_sets_aside_a_draft_that_adds_nothing_to_it(small, edit, shown):
    small.publish()
    draft = small.head.send("change", small.period).context["draft"]
    grant_leave(small.nurses["ann"], day(1), day(1), "Sickness")
    take_in_changes(draft)
    if edit:
        assert small.edit(small.head, edit).status_code == 200
    assert "Draft · Roster 2" in plain(small.head.read("period", small.period))
    book(small.ward, [Change("dev", day(1), "OFF", "D")], small.dev.account, "Dev volunteers")
    assert shown in plain(small.head.read("period", small.period))
    version = small.head.read("version", small.period, 2)
    assert "Updated on" in version and "Published by" not in version


def test_raised_cover_is_foretold_reported_and_has_one_figure(small):
    small.publish(ann="DDD....", reason="Short")
    for page in small.head.read("usual-cover"), small.head.read("cover", small.period):
        assert "also counts at once for the coming days" in page
    field = re.search(r'name="(least-\d+-usual-\w+)"', small.head.read("usual-cover"))[1]

    def save(least):
        open_form(small.head, small.head.url("usual-cover")).send(small.head, **{field: least})
        return small.head.read("usual-cover")

    page = save(2)
    assert f'This opens 7 shifts in what is published for {small.period}. <a href="{small.head.url("today")}">' in page
    assert sentence(small).startswith("Published, with 7 things to settle: 8 open shifts (Day)")
    grid = small.head.get(small.head.url("period", small.period)).context["grid"]
    assert [cell.text for cell in next(grid.cover()).cells[-7:]] == ["1/2"] * 3 + ["0/2"] + ["1/2"] * 3
    assert "It opens no shift in a published roster." in save(1)


def test_all_who_are_far_from_contract_are_counted_and_the_roster_is_not_green(small):
    for code, hours in {"ann": 32, "bea": 24, "cal": 40, "dev": 10}.items():
        small.ward.nurses.filter(code=code).update(hours_a_week=hours)
    small.ward.rules.filter(kind="total").delete()
    definition = {"within": 6, "except_who": ["dev"]}
    small.ward.rules.create(kind="contract", name="Contract", definition=definition, goal=small.ward.goals.get())
    small.draft()
    page = small.head.get(small.head.url("period", small.period))
    assert [row.staff for row in page.context["grid"].rows() if abs(row.balance) > 6] == ["cal", "dev"]
    assert "2 people more than 6" in sentence(small) and page.context["verdict"].tone == ""


def test_a_balance_that_no_roster_could_mend_is_not_laid_to_the_roster(small):
    for code, hours in {"ann": 32, "bea": 40, "cal": 30, "dev": 40}.items():
        small.ward.nurses.filter(code=code).update(hours_a_week=hours)
    small.nurses["bea"].limits.create(kind="pattern", shifts=["D"], weekdays=["fri", "sat", "sun"])
    small.ward.rules.create(kind="contract", name="Contract", definition={"within": 6}, goal=small.ward.goals.get())
    assert not small.draft().snapshot.score.penalties
    assert "1 balance beyond 6" in sentence(small) and "from contract" not in sentence(small)


def test_a_stale_draft_hides_the_published_roster_only_if_it_holds_a_heads_work(small):
    small.publish()
    small.draft()
    assert sentence(small).startswith("Ready to publish")
    grant_leave(small.nurses["ann"], day(7), day(7))
    assert sentence(small).startswith("Published")
    small.edit(small.head, ("bea", 1, "OFF", "D"))
    grant_leave(small.nurses["ann"], day(6), day(6))
    assert sentence(small).startswith("Ready to publish")
