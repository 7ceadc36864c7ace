"""The past that the site gives to a rule on average hours."""

from planning.inputs.period import Inputs
from rosters.models import Adjustment
from tests.small_ward import day
from tests.steps import grant_leave


def limit(small, weeks, most=30, **fields):
    return small.ward.rules.create(kind="average", name="Mean", definition={"max": most, "weeks": weeks, **fields})


def past(period, staff):
    (rule,) = (rule for rule in Inputs(period).build_case().rules if rule.name == "Mean")
    return rule.past_hours.get(staff), rule.past_days.get(staff)


def test_it_gets_the_published_hours_of_its_weeks_without_days_of_leave(small):
    grant_leave(small.nurses["ann"], day(6), day(7))
    small.publish()
    small.publish(small.next_week())
    third, rule = small.next_week(), limit(small, 3)
    assert [past(third, "ann"), past(third, "dev")] == [(64, 12), (80, 14)]
    rule.delete()
    limit(small, 2, who=["ann", "gone"])
    assert past(third, "ann") == (32, 7)


def test_a_draft_of_the_past_counts_for_nothing(small):
    small.draft()
    limit(small, 3)
    assert past(small.next_week(), "ann") == (None, None)


def test_overtime_recorded_later_counts_and_dates_the_draft(small):
    small.publish()
    second = small.next_week()
    limit(small, 2, most=40)
    draft = small.draft(second)
    assert not draft.snapshot.score.hard
    Adjustment.objects.create(nurse=small.nurses["dev"], date=day(4), kind=Adjustment.Kind.LATE, hours=2, reason="Busy")
    assert "days before" in Inputs(second).changed_since(draft.snapshot.inputs)
    (breach,) = Inputs(second).carry(draft.snapshot).score.hard
    assert (breach.staff, breach.size, breach.detail) == ("dev", 2, "40 hours, where the average leaves 38")
