"""Leave, staffing and rules, on wards small enough to try every roster."""

import itertools
import random
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.utils import timezone

from planning.inputs.period import Inputs
from questions.asking import on_a_copy
from questions.base import kind_of
from questions.measures import open_shifts, wish_points
from questions.posts import Establishment
from questions.rule_steps import eased, hard_rules, is_about_rest
from questions.worker import run_question
from roster_site.demo import long_days
from rosters.models.questions import KINDS, Question
from solver import check
from tests.questions.test_questions import text
from tests.small_ward import day
from tests.solver.cases import SHIFTS, make_case
from tests.solver.whatif.test_hard_questions import all_rosters
from tests.steps import JUNE, grant_leave, member, set_score
from wards.calendar.periods import open_period
from wards.models import Leave, Ward
from wards.setup.creating import create_ward

pytestmark = pytest.mark.slow
RULES = [
    {"kind": "cover", "name": "Cover", "of": ["D"], "min": 2},
    {"kind": "run", "name": "Days in a row", "of": ["work"], "max": 2},
    {"kind": "pattern", "name": "Cal's Mondays", "who": ["cal"], "on": ["mon"], "sequence": [["work"]]},
    {"kind": "wishes", "name": "Wishes", "of": ["work"], "goal": "g"},
]


def tiny_ward(seed=0, people=("ann", "bea", "cal"), days=5):
    ward, chance = Ward(name="Tiny", engine="pyomo"), random.Random(seed)
    create_ward(ward, make_case(*RULES, shifts=SHIFTS[:1], staff=[{"id": key, "name": key.title()} for key in people]))
    period, head = open_period(ward, JUNE, None, end=day(days)), member(ward, "head", "head")
    nurses = {nurse.code: nurse for nurse in ward.nurses.all()}
    for nurse, when in chance.sample(list(itertools.product(nurses.values(), period.dates)), 7):
        set_score(period, nurse, head.account, [when], ["D"], chance.randint(1, 5))
    return SimpleNamespace(ward=ward, period=period, head=head, nurses=nurses)


def best(period):
    """The fewest open shifts, and then points of wishes."""
    case = Inputs(period).build_case()
    rosters = [(open_shifts(case, roster), roster) for roster in all_rosters(case)]
    fewest = min(count for count, _roster in rosters)
    return fewest, min(wish_points(check(case, roster)) for count, roster in rosters if count == fewest)


def best_with(period, *spans):
    with on_a_copy():
        for nurse, first, last in spans:
            grant_leave(nurse, first, last)
        return best(period)


def answered():
    run_question(Question.objects.last().pk)
    return Question.objects.last()


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """So that a busy machine changes no answer."""
    monkeypatch.setattr("questions.leave_trials.SECONDS_FOR_WISHES", 60)


@pytest.mark.parametrize(("seed", "key", "number"), [(0, "ann", 1), (1, "bea", 3), (2, "cal", 2)])
def test_what_leave_costs_and_the_nearest_dates_that_cost_nothing(db, monkeypatch, seed, key, number):
    monkeypatch.setattr("questions.leave_options.FURTHEST", 1)
    tiny = tiny_ward(seed, days=4)
    entry = grant_leave(nurse := tiny.nurses[key], day(number), day(number), status="asked")
    tiny.head.send("leave-cost", entry, further="1")
    answer, now = answered().answer, best(tiny.period)

    def brings(days):
        after = best_with(tiny.period, (nurse, day(number + days), day(number + days)))
        return tuple(max(0, new - old) for new, old in zip(after, now, strict=True))

    cost, others = answer["cost"], [days for days in (1, -1) if number + days > 0]
    assert (cost["open"], cost["wishes"], cost["is_proven"], cost["are_wishes_proven"]) == (*brings(0), True, True)
    nearest = {
        "open": next((days for days in others if cost["open"] and not brings(days)[0]), None),
        "nothing": next((days for days in others if any(brings(0)) and not any(brings(days))), None),
    }
    assert answer.get("nearest", {}) == {name: days for name, days in nearest.items() if days}
    assert Leave.objects.get().status == "asked"
    assert not tiny.ward.trail.filter(thing="leave", action="changed").exists()


def test_leave_names_its_open_shift_and_offers_to_look_longer(db, monkeypatch):
    monkeypatch.setattr("questions.kinds.leave.PATIENCE", 0)
    tiny = tiny_ward(days=3)
    tiny.ward.rules.filter(name="Cover").update(goal=tiny.ward.goals.get())  # a preferred cover has gaps too
    tiny.head.send("leave-cost", entry := grant_leave(tiny.nurses["ann"], day(1), day(1), status="asked"))
    page = text(tiny.head.read("question", tiny.period, answered()))
    assert "1 more shift open. Proven In the roster that was found: Mon 1 Jun Day." in page and "Look longer" in page
    monkeypatch.setattr("questions.leave_options.FURTHEST", 1)
    tiny.head.send("leave-cost", entry, further="1")
    page = text(tiny.head.read("question", tiny.period, answered()))
    assert "leave no shift open: 2 Jun 2099" in page and "Look longer" not in page


def test_a_lack_of_time_is_not_blamed_on_a_rule(db):
    tiny = tiny_ward(days=3)
    tiny.head.send("leave-cost", entry := grant_leave(tiny.nurses["bea"], day(1), day(1), status="asked"))
    Question.objects.update(time_limit=0)
    page = text(tiny.head.read("question", tiny.period, answered()))
    assert "No answer in time" in page and "hard rules" not in page
    tiny.head.send("leave-cost", entry)  # asking again is not given the same nothing
    assert answered().answer["cost"]["is_proven"]


def test_lost_wishes_are_counted_and_a_stale_answer_says_so(small):
    small.head.send("score", small.period, small.nurses["bea"], day=day(1), state="D", score=4)
    grant_leave(small.nurses["dev"], day(1), day(1))
    small.publish()
    entry = grant_leave(small.nurses["ann"], day(1), day(1), status="asked")
    assert "Can I approve this leave?" in small.head.read("leave-answers")
    small.head.send("leave-cost", entry, further="1")
    page = text(small.head.read("question", small.period, answered()))
    assert "Approving it opens 1 published shift: Mon 1 Jun Day." in page and "leaves no shift open" not in page
    assert "1 change would mend it. Proven 4 points of wishes are lost. Proven Bea (Mon 1 Jun)" in page
    assert "at no cost: 2 Jun 2099" in page and "has changed" not in page
    assert Question.objects.get().get_absolute_url() in small.head.read("leave-answers")
    assert small.ann.get(Question.objects.get().get_absolute_url()).status_code == 404
    small.period.versions.update(published_at=timezone.now())
    assert "has changed since" in small.head.read("question", small.period, Question.objects.get())
    small.period.versions.update(published_at=Question.objects.get().queued_at)
    grant_leave(small.nurses["cal"], day(20), day(20))
    assert "has changed since" in small.head.read("question", small.period, Question.objects.get())


def test_sickness_is_not_weighed_as_a_request(small):
    entry = grant_leave(small.nurses["ann"], day(1), day(1), "Sickness", status="asked")
    assert "Can I approve" not in small.head.read("leave-answers")
    assert "cannot be refused or moved" in small.head.send("leave-cost", entry).text and not Question.objects.exists()


def test_the_most_requests_that_can_be_granted_favour_whoever_was_refused_last(db):
    tiny = tiny_ward(people=("ann", "bea", "cal", "dev"), days=3)
    for key, weeks_ago in (("cal", 9), ("dev", 2)):
        refused = grant_leave(tiny.nurses[key], day(40), day(40), status="declined")
        Leave.objects.filter(pk=refused.pk).update(decided_at=timezone.now() - timedelta(weeks=weeks_ago))
    spans = {"dev": (2, 3), "cal": (2, 2), "ann": (1, 2), "bea": (3, 3)}  # in the order of their claims
    entries = {key: grant_leave(tiny.nurses[key], *map(day, spans[key]), status="asked") for key in sorted(spans)}
    tiny.head.send("leave-cost", entries["ann"])
    together, had = answered().answer["together"], best(tiny.period)[0]
    sets = (some for size in range(4, -1, -1) for some in itertools.combinations(spans, size))
    expected = next(
        s for s in sets if best_with(tiny.period, *((tiny.nurses[k], *map(day, spans[k])) for k in s))[0] <= had
    )
    assert (together["granted"], together["is_proven"]) == ([entries[key].pk for key in expected], True) and 1 < len(
        expected
    ) < 4


def test_easy_weeks_tell_nothing_of_colleagues_and_open_no_period(small, monkeypatch):
    monkeypatch.setattr("questions.kinds.weeks.WEEKS", 3)
    small.ward.nurses.create(code="eve", name="Eve")
    Ward.objects.update(period_weeks=1)
    grant_leave(small.nurses["bea"], day(8), day(14), status="asked")
    grant_leave(small.nurses["cal"], day(8), day(14), "Sickness")
    small.ann.send("easy-weeks")
    page = text(small.ann.read("question", small.period, question := answered()))
    assert question.answer["weeks"] == [str(day(1)), str(day(15))] and "no promise" in page
    assert not any(word in page for word in ("Bea", "Cal", "Sick")) and small.ward.periods.count() == 1
    assert small.bea.get(question.get_absolute_url()).status_code == 404


def test_how_many_more_what_one_buys_and_the_years_posts(db):
    tiny = tiny_ward(people=("ann", "cal"), days=4)
    Ward.objects.update(full_time_hours=40)
    before, after = best(tiny.period), []
    with on_a_copy():
        for number in range(2):
            tiny.ward.nurses.create(code=f"new{number}", name="New")
            after.append(best(tiny.period))
    assert "How many people" in tiny.head.read("staff")
    tiny.head.send("need")
    answer = answered().answer
    assert answer["staffing"] == {
        "more": {"": 1 + [each[0] for each in after].index(0)},
        "is_proven": True,
        "conflicts": [],
    }
    assert answer["one_more"] == {
        "": {"open": before[0] - after[0][0], "wishes": before[1] - after[0][1], "is_proven": True}
    }
    page = tiny.head.get(Question.objects.get().get_absolute_url(), {"leave": 14, "study": "x"})
    assert list(page.context["year"].rows()) == [("", 112, 2.8, 3.5, 2)] and "a guess" in page.text
    assert tiny.ward.nurses.count() == 2


def test_the_years_allowances_come_from_the_wards_own_record(small, monkeypatch, time_machine):
    monkeypatch.setattr("questions.posts.LEAST_DAYS", 7)
    grant_leave(small.nurses["bea"], day(1), day(4))
    small.publish(reason="Leave")
    time_machine.move_to(day(20))
    year = Establishment(small.period, small.period.versions.get().case, {})
    assert year.percentages == {"leave": round(100 * 4 / 28, 1), "study": 0, "sickness": 0}


def test_what_each_rule_costs(db):
    tiny = tiny_ward(days=4)
    before, expected = best(tiny.period), {}
    steps = {"Cover": {"min": 1}, "Days in a row": {"max": 3}, "Cal's Mondays": None}
    for rule in tiny.ward.rules.filter(goal=None):
        with on_a_copy():
            rule.definition, rule.is_on = rule.definition | (steps[rule.name] or {}), bool(steps[rule.name])
            rule.save()
            expected[rule.name] = (*(was - now for was, now in zip(before, best(tiny.period), strict=True)), True)
    tiny.head.send("rule-costs")
    shown = kind_of(answered()).page({})
    assert {row["rule"].name: (row["open"], row["wishes"], row["is_proven"]) for row in shown["rows"]} == expected
    assert (
        [row["rule"].name for row in shown["rows"] if row["is_rest"]]
        == ["Days in a row"]
        == [shown["rows"][-1]["rule"].name]
    )
    assert shown["dearest"]["rule"].name == "Cover" and "not recommended" in tiny.head.read(
        "question", tiny.period, Question.objects.get()
    )


def test_a_contracts_hard_end_is_a_rule_that_can_cost(db):
    period = long_days.create()
    case = Inputs(period).build_case()
    rules = {rule.name: rule for rule in hard_rules(period.ward, case)}
    assert rules["Contract hours"].goal and eased(rules["Contract hours"], case)["within"] == 6 + 11.5
    assert [name for name, rule in rules.items() if rule.goal] == ["Contract hours"]
    assert eased(rules["Night, in charge"], case) is None  # it goes off, and does not ask for at least 0
    assert is_about_rest(rules["No night on the eve of leave"]) and not is_about_rest(rules["Contract hours"])


def test_thin_shifts_and_a_roster_that_keeps_someone_able(small):
    for code in ("eve", "fay"):
        small.ward.nurses.create(code=code, name=code.title())
    small.ward.rules.filter(kind="run").update(definition={"of": ["work"], "max": 3})
    small.ward.rules.filter(kind="total").delete()
    draft = small.draft(ann="DDD.DDD", bea="NNN.NNN", cal="N.NDNN.", dev="NNN.NNN", eve="N..NNN.")
    assert "Day (Ann)" not in text(small.head.read("thin", small.period, draft.number))
    grant_leave(small.ward.nurses.get(code="fay"), day(1), day(7))  # after the draft was made
    assert (
        "no one could step in" in (page := text(small.head.read("thin", small.period, draft.number)))
        and "Day (Ann)" in page
    )
    small.head.send("standby", small.period, draft.number)
    question = answered()
    before, after = kind_of(question).page({})["without_stand_in"]
    assert small.head.url("take-up", small.period, 2) in small.head.read("question", small.period, question)
    assert (
        after == 0 < before
        and small.period.drafts.last().is_aside
        and not small.period.drafts.last().snapshot.score.hard
    )


def test_none_of_them_goes_to_the_queue_of_repairs():
    assert [kind for kind in KINDS if Question(kind=kind).is_short] == ["why_not"]
