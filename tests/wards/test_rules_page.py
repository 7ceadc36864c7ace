"""The rules by subject, and the goals in their order."""

import re
from datetime import timedelta

from rosters.models import Question
from tests.filling import open_form
from tests.reading import read_aloud
from wards.calendar.periods import coming_period, open_period


def test_the_cover_is_one_table_and_every_other_rule_a_sentence_under_its_subject(cast):
    cast.ward.rules.create(kind="cover", name="Two shifts", definition={"of": ["P", "S"], "max": 9})
    cast.ward.rules.filter(name="Night cover").update(is_on=False)
    page = cast.head.read("rules")
    subjects = dict(re.findall(r"<h3>(.*?)</h3>(.*?)</details>", page, re.DOTALL))
    assert list(subjects) == ["Staffing the shifts", "Hours and rest", "Weekends", "Wishes and fairness"]
    table, sentences = subjects["Staffing the shifts"].split("</table>")
    assert "People Morning 07:00–14:00 2 to 4 Evening 14:00–21:00 2 to 3 Night" in " ".join(read_aloud(table))
    assert re.findall(r'"rule-name">(.*?):', sentences) == ["Night cover", "Two shifts"]
    assert sorted(map(int, re.findall(r'id="rule-(\d+)"', page))) == [rule.pk for rule in cast.ward.rules.all()]
    assert "data-move" not in page and "Edit" not in page


def test_goals_are_ranked_by_priority_and_saving_them_unchanged_keeps_their_numbers(cast):
    cast.ward.goals.filter(code="contract_hours").update(priority=70, weight=0.125)
    cast.ward.goals.filter(code="fair_nights").update(priority=0)
    before = list(cast.ward.goals.values())
    ranks = re.findall(r'"rank">(\d+)<.*?<summary>(.*?)<', cast.admin.read("rules"), re.DOTALL)
    assert ranks[:2] + ranks[-1:] == [
        ("1", "Uneven nights"),
        ("2", "Unwanted shifts"),
        ("3", "Hours away from contract"),
    ]
    assert open_form(cast.admin, cast.admin.url("rules")).send(cast.admin).status_code == 302
    assert list(cast.ward.goals.values()) == before


def test_the_cost_of_rules_is_asked_of_the_period_whose_draft_has_open_shifts(small):
    draft = small.draft(cal=".......", dev=".......")
    earlier = open_period(small.ward, small.period.start - timedelta(28), None)
    form = open_form(
        small.head, small.head.url("rule-costs"), ["period"], small.head.url("draft", small.period, draft.number)
    )
    assert form.values["period"] == [str(small.period.pk)] and coming_period(small.ward) == earlier
    form.send(small.head)
    assert Question.objects.get().period == small.period
