"""What a head, a nurse and an admin find out by solving again, with the real solver."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone

from planning.jobs import queueing
from planning.jobs.claiming import claim
from planning.worker import run_solve
from questions.kinds.fixes import Fixes
from questions.worker import run_question
from rosters.models import Question
from tests.small_ward import day, letters
from tests.steps import grant_leave, member
from tests.wards.test_rule_editor import as_shown
from wards.forms.rules import RuleForm
from wards.rules.vocabulary import Vocabulary


def text(page):
    return " ".join(re.sub(r"<[^>]*>", " ", page.partition("<main")[2] or page).split())


def answered(small, visitor=None):
    question = small.period.questions.last()
    run_question(question.pk)
    return text((visitor or small.head).read("question", small.period, question))


def wish_off(small, staff, number, score=5):
    for state in "DN":
        small.head.send("score", small.period, small.nurses[staff], day=day(number), state=state, score=score)


def ask_why_not(small, staff, number, draft=1):
    return small.head.send("why-not", small.period, staff=staff, date=day(number), draft=draft).text


def make_roster(small):
    small.head.send("make-roster", small.period, time_limit=60)
    run_solve(small.period.solves.last().pk)
    return small.period.solves.last()


def key_of(question, index):
    return Fixes(question).fixes[index].key


def away(small, people, first, last=None, kind="Annual leave"):
    return [grant_leave(small.nurses[key], day(first), day(last or first), kind) for key in people.split()]


@pytest.mark.slow
def test_a_wish_is_granted_with_the_fewest_changes_and_that_can_be_undone(small):
    wish_off(small, "ann", 2)
    wish_off(small, "bea", 2, score=1)
    before = letters(small.draft().roster)
    assert "Waiting" not in ask_why_not(small, "ann", 2) and "The queue does not answer" in ask_why_not(small, "ann", 2)
    page = answered(small)
    assert "by changing 2 cells Proven the fewest" in page and "Ann Day Day off" in page and "better" in page
    assert small.period.questions.count() == 1

    small.head.send("grant-wish", small.period, small.period.questions.get(), choice=0)
    draft = small.period.drafts.get()
    assert small.drafted()["ann"] == "D.DD..." and not draft.snapshot.score.hard
    small.edit(small.head, step="undo")
    assert small.drafted() == before


@pytest.mark.slow
def test_a_wish_that_the_rules_forbid_names_them(small):
    wish_off(small, "ann", 2)
    away(small, "bea dev", 2)
    small.draft()
    ask_why_not(small, "ann", 2)
    page = answered(small)
    assert all(words in page for words in ("The hard rules forbid it", "Day cover", "the leave of Bea and Dev"))
    assert "Days in a row" not in page


@pytest.mark.slow
def test_an_answer_that_is_out_of_date_is_not_accepted(small):
    wish_off(small, "ann", 2)
    small.draft()
    ask_why_not(small, "ann", 2)
    answered(small)
    small.edit(small.head, ("cal", 7, "OFF", "D"))
    page = small.head.send("grant-wish", small.period, small.period.questions.get(), choice=0).text
    assert "Please ask again" in page and small.drafted()["ann"] == "DDDD..."


@pytest.mark.slow
def test_a_nurse_learns_why_not_without_a_colleagues_name_or_score(small):
    wish_off(small, "ann", 2, score=1)
    for colleague in ("bea", "dev"):
        wish_off(small, colleague, 2, score=4)
    small.publish()
    assert "1 wish of yours is not met" in small.ann.read("my-shifts")
    small.ann.send("own-why-not", day(2))
    page = answered(small, small.ann)
    assert "1 colleague would have to change shifts" in page and "would do worse on: Unmet wishes" in page
    assert not re.search(r"Bea|Dev|Cal|\b[34]\b", page)
    question = small.period.questions.get()
    assert small.bea.get(small.bea.url("question", small.period, question)).status_code == 404

    small.head.send("grant-wish", small.period, question, choice=0)
    assert (small.drafted()["ann"], small.published()["ann"]) == ("D.DD...", "DDDD...")


@pytest.mark.slow
def test_a_nurse_is_sent_to_look_for_a_swap_only_while_there_is_one(small):
    wish_off(small, "ann", 2)
    small.publish()
    small.ann.send("own-why-not", day(2))
    assert "Look for a swap" in answered(small, small.ann)
    away(small, "bea dev", 2)
    page = answered(small, small.ann)
    assert "talk to the head of ward" in page and "Look for a swap" not in page


def test_a_nurse_is_not_told_the_name_of_a_rule_about_a_colleague(small):
    private = {"sequence": [["work"]], "who": ["bea", "dev"], "on": ["tue"]}
    small.ward.rules.create(name="Bea and Dev see a doctor", kind="pattern", definition=private)
    wish_off(small, "ann", 2)
    small.publish()
    small.ann.send("own-why-not", day(2))
    page = answered(small, small.ann)
    assert "“Day cover”" in page and "a rule about colleagues" in page and "doctor" not in page


def test_one_person_cannot_fill_the_queue(small):
    small.publish()
    pages = [small.ann.send("own-why-not", day(number)).text for number in range(1, 5)]
    assert "still being worked on" in pages[-1] and small.period.questions.count() == 3


def test_a_question_whose_worker_is_lost_is_tried_again_and_then_says_so(small):
    small.draft()
    ask_why_not(small, "ann", 2)
    question = small.period.questions.get()
    for status in ("queued", "failed"):
        claim(Question, question.pk)
        Question.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
        queueing.sweep()
        assert Question.objects.get().status == status
    assert "because the worker was stopped" in small.head.read("question", small.period, question)


def test_the_strip_counts_before_any_solve_and_shows_the_leave_that_waits(small):
    away(small, "ann bea", 3)
    waiting = grant_leave(small.nurses["cal"], day(3), day(4), status="asked")
    page = text(small.head.read("tightness"))
    assert "Spare 2 2 0! 2 2 2 2 If all leave is approved 2 2 −1✕ 1 2 2 2" in page
    assert "as it stands" not in page
    small.head.send("decide-leave", waiting, status="approved")
    assert "there are 2 needed and 1 available, given the leave of" in small.head.read("tightness-in", small.period)


@pytest.fixture
def short(small):
    """Three of the four are away on the Wednesday, and one of them is ill."""
    away(small, "ann bea", 3)
    away(small, "cal", 3, kind="Sickness")
    assert make_roster(small).status == "done"
    run_question(small.period.questions.get().pk)
    small.question = small.period.questions.get()
    small.fixes = list(map(str, Fixes(small.question).fixes))
    return small


@pytest.mark.slow
def test_a_period_that_cannot_be_staffed_gets_an_open_shift_its_conflict_and_fixes_smallest_first(short):
    assert "On 3 June, under “Day cover” and “Night cover”" in short.head.read("period", short.period)
    assert sorted(short.fixes[:2]) == [f"1 fewer under “{shift} cover” on 3 June" for shift in ("Day", "Night")]
    assert short.fixes[2] == "Move the leave of Ann, 3 Jun 2099, so that it is 4 Jun 2099"
    assert short.fixes[-1].startswith("Cancel the leave") and not any("Cal" in fix for fix in short.fixes)
    assert short.told() == {} and not short.period.cover_changes.exists()

    assert "1 open shift" in short.head.read("period", short.period)
    assert [each.kind for each in short.period.drafts.last().snapshot.score.hard] == ["cover"]
    assert "Open shifts" in short.press_publish(reason="No one is left").text


@pytest.mark.parametrize("choice", [0, 2])
@pytest.mark.slow
def test_a_fix_is_a_click_away_and_works(short, choice):
    assert (
        "Done: "
        in short.head.send("take-fix", short.period, short.question, choice=key_of(short.question, choice)).text
    )
    run_solve(short.period.solves.last().pk)
    assert short.period.solves.last().status == "done" and not short.period.drafts.last().snapshot.score.hard
    assert ("Changed from “3 Jun 2099” to “4 Jun 2099”" in short.told().get("ann", "")) == bool(choice)
    assert (
        "Something has changed"
        in short.head.send("take-fix", short.period, short.question, choice=key_of(short.question, 1)).text
    )


@pytest.mark.slow
def test_where_one_leave_is_not_enough_two_are_moved(small):
    away(small, "ann bea cal dev", 3)
    make_roster(small)
    answered(small)
    both_covers, two_moves = Fixes(small.period.questions.get()).fixes
    assert [step.kind for step in (*both_covers.steps, *two_moves.steps)] == ["cover", "cover", "leave", "leave"]


@pytest.mark.slow
def test_a_pin_can_be_the_cause_and_only_an_admin_can_soften_a_rule(small):
    small.draft(cal="NDN....", dev=".N.NNNN")
    small.edit(small.head, ("cal", 1, "N", True), ("cal", 2, "D", True))
    make_roster(small)
    assert "“Rest” cannot be kept on 1 to 2 June, given the pins of Cal" in small.head.read("period", small.period)
    assert "Unpin Cal on 1 June" in answered(small)
    question, admin = small.period.questions.get(), member(small.ward, "Admin", "admin")
    assert [fix.needs_admin for fix in Fixes(question).fixes] == [False, True]
    assert small.head.send("take-fix", small.period, question, choice=key_of(question, 1)).status_code == 403
    admin.send("take-fix", small.period, question, choice=key_of(question, 1))
    run_solve(small.period.solves.last().pk)
    assert small.drafted()["cal"].startswith("ND") and small.ward.rules.get(name="Rest").goal


@pytest.mark.slow
def test_targets_are_suggested_beside_the_values_and_an_admin_takes_them(small):
    for staff, score in zip(small.nurses, (5, 4, 2, 1), strict=True):
        wish_off(small, staff, 2, score)
    small.draft()
    admin = member(small.ward, "Admin", "admin")
    admin.send("suggest-targets")
    assert "Unmet wishes 0 Out of reach 2 wishes (points: 7) 3 proven" in answered(small)
    admin.send("set-target", small.period, small.period.questions.get(), goal="g")
    assert small.ward.goals.get().target == 3


@pytest.mark.slow
def test_three_different_rosters_stand_side_by_side(small):
    wish_off(small, "ann", 2)
    small.draft()
    small.head.send("alternatives", small.period)
    page = answered(small)
    assert all(title in page for title in ("The roster in hand", "Best for wishes", "Fairest", "Nights for one nurse"))
    drafts = list(small.period.drafts.all())
    assert len(drafts) == 4 and not any(draft.snapshot.score.hard for draft in drafts)
    assert all(len(a.snapshot.differences_from(b.snapshot)) >= 5 for a in drafts for b in drafts if a != b)
    assert drafts[1].over_target == 0 and {row.count("N") for row in drafts[2].roster.values()} in ({1, 2}, {2})
    assert "Draft · Roster 1" in small.head.read("period", small.period)
    small.head.send("take-up", small.period, 3)
    assert "Draft · Roster 3" in small.head.read("period", small.period)


@pytest.mark.slow
def test_an_admin_tries_weights_on_a_copy_and_then_saves_them(small):
    for staff in small.nurses:
        wish_off(small, staff, 2, score=1)
    admin, goal = member(small.ward, "Admin", "admin"), small.ward.goals.get()
    form = {f"goal-{goal.pk}-{key}": value for key, value in {"name": "W", "priority": 1, "target": 0}.items()}
    assert "Enter a number" in admin.send("try-goals", **form, **{f"goal-{goal.pk}-weight": "x"}).text
    admin.send("try-goals", **form, **{f"goal-{goal.pk}-weight": 3})
    assert "As it is With the change Over target, weighted 2 6" in answered(small, admin)
    assert small.ward.goals.get().weight == 1 and not small.period.drafts.exists()
    kept = small.period.questions.get().asked["form"]
    admin.post(kept["url"], dict(kept["fields"]))
    assert small.ward.goals.get().weight == 3


@pytest.mark.slow
def test_a_rule_that_would_leave_no_roster_shows_so_on_the_copy(small):
    admin, rule = member(small.ward, "Admin", "admin"), small.ward.rules.get(name="Day cover")
    admin.send("try-rule", rule, **as_shown(RuleForm(None, rule, Vocabulary(small.ward))) | {"min": 4})
    assert "With the change: Cannot be staffed" in answered(small, admin)
    assert small.ward.rules.get(pk=rule.pk).definition["min"] == 1
