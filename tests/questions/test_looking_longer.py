"""Questions that run out of time, figures that are only noise, and who waits for whom."""

import pytest

from planning.jobs import queueing
from questions.base import kind_of
from questions.measures import Reached
from questions.obstacles import steps_of
from questions.savings import Saving, saving_of
from questions.worker import run_question
from rosters.models import Question
from tests.questions.test_questions import answered, ask_why_not, make_roster, text, wish_off
from tests.small_ward import day
from tests.steps import grant_leave, member

NO_GAIN = {"open": 0, "wishes": -419, "is_proven": False}
STAFFED = {"more": {"": 1}, "is_proven": True, "conflicts": []}
CUT_SHORT = [
    ("why-not", {"verdict": "unknown", "ways": [], "conflicts": []}),
    ("need-in", {"staffing": {"more": None, "is_proven": False, "conflicts": []}}),
    ("need-in", {"staffing": STAFFED, "base": NO_GAIN | {"wishes": 5}, "one_more": {"": NO_GAIN}}),
    ("targets", {"goals": {"g": {"best": None, "is_proven": False}}}),
    ("alternatives", {"drafts": []}),
    ("standby", {"drafts": []}),
    ("rule-costs", {"impossible": False}),
    ("easy-weeks", {"weeks": [], "until": str(day(7)), "ran_out": True}),
]


def finish(answer):
    Question.objects.filter(status="queued").update(status="done", answer=answer)
    return Question.objects.last()


@pytest.mark.parametrize(("route", "answer"), CUT_SHORT)
def test_asking_again_after_time_ran_out_looks_longer(small, route, answer):
    small.draft()
    asker = small.ann if route == "easy-weeks" else small.head
    route_args = {"standby": [small.period, 1], "rule-costs": [], "easy-weeks": []}.get(route, [small.period])

    def ask():
        asker.send(route, *route_args, staff="ann", date=day(2), draft=1)

    ask()
    first = finish(answer)
    page = text(asker.read("question", small.period, first))
    assert "Time ran out" in page and "Look longer" in page and "419" not in page
    ask()
    ask()
    assert [each.time_limit for each in Question.objects.all()] == [first.time_limit, 3 * first.time_limit]


@pytest.mark.slow
def test_an_unproven_answer_is_kept_until_a_longer_look_is_asked_for_and_that_has_an_end(small):
    small.draft()
    small.head.send("targets", small.period)
    unproven = {"goals": {"g": {"best": 3, "is_proven": False}}}
    finish(unproven)
    assert "More time may better" in small.head.send("targets", small.period).text and Question.objects.count() == 1
    for _look in range(5):
        earlier = finish(unproven)
        for _click in range(2):
            small.head.send("look-longer", small.period, earlier)
    assert [each.time_limit for each in Question.objects.all()] == [8, 24, 72, 216, 600, 600]

    proven = finish({"goals": {"g": {"best": 3, "is_proven": True}}})
    assert "Look longer" not in small.head.send("look-longer", small.period, proven).text
    assert Question.objects.count() == 6


def test_no_one_looks_longer_at_anothers_question_or_at_one_that_is_out_of_date(small):
    small.publish()
    small.ann.send("own-why-not", day(2))
    question = finish(CUT_SHORT[0][1])
    assert small.bea.send("look-longer", small.period, question).status_code == 404
    grant_leave(small.nurses["cal"], day(1), day(1))
    assert "Please ask again" in small.ann.send("look-longer", small.period, question).text
    assert Question.objects.count() == 1


@pytest.mark.slow
def test_a_search_without_time_is_marked_and_the_longer_look_answers(small, monkeypatch):
    small.draft()
    small.head.send("targets", small.period)
    with monkeypatch.context() as patch:
        patch.setattr("questions.kinds.targets.SECONDS_A_GOAL", 0)
        Question.objects.update(roster=None)
        assert "No roster in time" in answered(small)
    assert Question.objects.get().answer["ran_out"]
    small.head.send("look-longer", small.period, Question.objects.get())
    page = answered(small)
    assert "0 proven" in page and "Look longer" not in page


@pytest.mark.parametrize(
    ("before", "after", "saving"),
    [
        ((30, 30, 30), (10, 10, 10), Saving(20, True)),
        ((30, 25, 30), (10, 0, 10), Saving(15, False)),
        ((30, 5, 30), (10, 0, 10), None),
        ((30, 30, 30), (449, 0, 449), None),
        ((30, 30, 30), (449, 440, 449), Saving(-410, False)),
        ((30, 30, 30), (10, 10, float("inf")), None),
    ],
)
def test_only_what_the_bounds_bear_out_is_a_saving(before, after, saving):
    gain = Reached(*before).less(Reached(*after))
    assert saving_of({"wishes": gain.found, "is_proven": False, "wishes_range": gain.range}, "wishes") == saving


@pytest.fixture
def capped(small):
    """Four people with three shifts each cannot fill fourteen."""
    week = {"of": "hours", "max": 30, "per": 7}
    small.ward.rules.create(name="Hours in any seven days", kind="total", definition=week)
    return small


@pytest.mark.slow
def test_the_one_rule_that_leaves_shifts_open_is_named_on_the_draft_and_before_more_people(capped):
    make_roster(capped)
    question, page = Question.objects.get(), capped.head.read("period", capped.period)
    assert "2 open shifts" in page and "No roster has fewer open shifts." in page
    assert page.index('href="#conflicts"') < page.index("<table")
    assert page.index('id="conflicts"') < page.index(f"{question.get_absolute_url()}?part=rules")
    run_question(question.pk)
    named = "Easing “Hours in any seven days” alone fills all 2 open shifts. Proven It would read: “At most 40 hours"
    assert named in text(capped.head.read("question", capped.period, question, part="rules"))
    assert "Change the rule" in member(capped.ward, "Admin", "admin").read("question", capped.period, question)
    assert capped.ward.rules.get(name="Hours in any seven days").definition["max"] == 30

    capped.head.send("need-in", capped.period)
    page = answered(capped)
    assert page.index(named) < page.index("+1 Nurse")


def test_a_limit_on_hours_is_first_eased_only_to_the_next_whole_shift(small):
    rule, case = small.ward.rules.get(name="Hours"), small.draft().case
    rule.definition = {"of": "hours", "max": 48, "per": 7}
    assert [step["max"] for step in steps_of(rule, case)] == [50, 58, 68, 78]


@pytest.mark.slow
def test_no_rule_is_blamed_for_a_shift_that_has_no_one(small):
    for key in ("ann", "bea", "cal"):
        grant_leave(small.nurses[key], day(3), day(3), "Sickness")
    make_roster(small)
    run_question(Question.objects.get().pk)
    assert kind_of(Question.objects.get()).page({})["obstacles"] == []


@pytest.mark.slow
def test_making_the_roster_again_does_not_wait_for_what_would_have_helped_the_last(capped):
    make_roster(capped)
    capped.head.send("make-roster", capped.period, time_limit=10)
    assert Question.objects.get().status == "stopped"


def test_a_score_is_shown_back_as_it_was_given(small):
    small.ward.allowance = 9
    small.ward.save()
    wish_off(small, "ann", 2)
    wish_off(small, "ann", 3)
    small.publish()
    for page in (small.ann.send("own-why-not", day(2)).text, ask_why_not(small, "ann", 2, draft="")):
        assert "scored that 5. The wishes spend more than their points" in text(page) and "counts as 4.5." in text(page)
    assert "scored Day 5, which counts as 4.5" in small.head.read("period", small.period)
    assert "scaled" not in small.bea.send("own-why-not", day(5)).text


def test_no_question_of_a_nurse_shares_a_queue_with_a_heads_roster_or_repair(small, monkeypatch):
    sent = []
    monkeypatch.setattr(queueing.current_app, "send_task", lambda task, ids, queue: sent.append((task, queue)))
    small.publish()
    small.ann.send("own-why-not", day(2))
    small.ann.send("easy-weeks")
    ask_why_not(small, "ann", 2, draft="")
    small.head.send("change", small.period)
    small.head.send("repair", small.period, 2)
    small.head.send("make-roster", small.period, time_limit=10)
    queueing.sweep()
    assert sent == [
        ("rosters.make_roster", "questions"),
        ("rosters.make_roster", "rosters"),
        ("rosters.answer_question", "nurses"),
        ("rosters.answer_question", "nurses"),
        ("rosters.answer_question", "questions"),
    ]
