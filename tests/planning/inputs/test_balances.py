"""Balances, from one published period to the next."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

import solver
from grid.layout import Grid
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from planning.outlook.fairness import charts
from publishing.versions import publish_draft
from tests.questions.test_questions import text
from tests.steps import grant_leave, set_up_ward
from wards.calendar.periods import next_start, open_period


@pytest.fixture
def sharing(small):
    small.ward.rules.create(name="Fair nights", kind="share", definition={"of": ["N"]}, goal=small.ward.goals.get())
    small.publish()
    return small


def carried(period):
    return next(rule for rule in Inputs(period).build_case().rules if rule.is_fair).carried


@pytest.mark.slow
def test_whoever_had_more_nights_is_favoured_next(sharing):
    week = sharing.next_week()
    assert carried(week) == {"ann": -1.8, "bea": -1.8, "cal": 1.2, "dev": 2.2}
    nights = {key: row.count("N") for key, row in solver.solve(Inputs(week).build_case()).roster.items()}
    assert nights["ann"] >= 3 and nights["bea"] >= 3 and nights["dev"] == 0
    assert carried(sharing.period) == {}


def test_balances_follow_the_latest_version_and_outlast_a_new_code_and_name(sharing):
    sharing.publish(cal="NNNN...", dev="....NNN")
    sharing.ward.shifts.filter(code="N").update(code="M")
    sharing.ward.rules.filter(kind="cover").delete()
    sharing.ward.rules.filter(kind="share").update(name="Nights", definition={"of": ["M"]})
    assert carried(sharing.next_week()) == {"ann": -1.8, "bea": -1.8, "cal": 2.2, "dev": 1.2}


def test_the_head_sees_everyones_balance_and_a_nurse_only_their_own(sharing):
    assert "Dev 4 1.8 +2.2 Cal 3 1.8 +1.2 Ann 0 1.8 −1.8" in text(sharing.head.read("fairness"))
    page = text(sharing.cal.read("fairness"))
    assert "You have had 3, and your share is 1.8" in page and "from −1.8 to +2.2" in page and "Dev" not in page


def test_the_draft_and_the_fairness_page_name_one_share_of_what_a_night_nurse_leaves(small):
    goal, rules = small.ward.goals.get(), small.ward.rules
    rules.create(name="Fair nights", kind="share", definition={"of": ["N"], "except_who": ["dev"]}, goal=goal)
    rules.create(name="Her nights", kind="total", definition={"of": ["N"], "who": ["dev"], "min": 4, "max": 4})
    unfair = {each.staff: each.detail for each in small.publish().snapshot.score.penalties}
    assert unfair["cal"] == "3 in all, where 1 would be fair"
    assert unfair["ann"] == "0 in all, where 1 would be fair"
    assert "Cal 3 1 +2" in text(small.head.read("fairness"))
    assert [part.band for part in Inputs(small.period).build_case().plain_rules if part.kind == "share"] == [(1, 1)] * 3


def test_the_day_after_a_night_is_told_from_a_day_off_where_the_rules_do_so(small):
    def signs():
        now = small.draft().snapshot
        return ["".join(cell.text for cell in row.cells) for row in Grid(now.case, now.roster, None).rows()]

    assert signs()[2] == "NNN····"
    small.ward.rules.create(name="Libur", kind="total", definition={"of": ["OFF"], "not_after": ["N"], "min": 1})
    assert signs() == ["DDDD···", "····DDD", "NNNz···", "···NNNN"]


@pytest.mark.slow
def test_over_six_months_with_leave_everyones_nights_stay_within_two_of_their_share(db):
    chance, period = random.Random(5), set_up_ward(nurses=20)
    ward, nurses = period.ward, list(period.nurses)[1:]
    ward.nurses.filter(pk=nurses[0].pk).update(share=60)
    for _month in range(6):
        for nurse in chance.sample(nurses, 3):
            first = period.start + timedelta(chance.randrange(18))
            grant_leave(nurse, first, first + timedelta(chance.randrange(2, 10)))
        blank = Inputs(period).carry(None)
        result = solver.solve(blank.case, time_limit=120, watch=lambda result: is_fair(result.score))
        publish_draft(start_draft(period, "made", replace(blank, roster=result.roster), None), None)
        nights = next(chart for chart in charts(ward) if "night" in chart.name.lower())
        assert len(nights.bars) == 19 and max(abs(bar.excess) for bar in nights.bars) <= 2
        period = open_period(ward, next_start(ward), None)


def is_fair(score):
    """The other goals are no matter here, and the search would go on with them."""
    return score and not score.goals["fair_nights"].value


def test_a_share_of_particular_dates_takes_over_no_balance_of_all_days(sharing):
    week = sharing.next_week()
    sharing.ward.rules.filter(kind="share").update(definition={"of": ["N"], "on": [str(week.start), str(week.end)]})
    assert not any(carried(week).values())
