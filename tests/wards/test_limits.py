"""Each personal limit, from its form to what the checker finds."""

import pytest

from planning.inputs.period import Inputs
from rosters.cover.counts import counts_of
from tests.filling import open_form
from tests.small_ward import day
from tests.steps import grant_leave, member
from wards.models import Limit
from wards.people.eligibility import possible_shifts


def limit(small, code, kind, **fields):
    return small.head.send("add-limit", small.nurses[code], kind, **fields).text


def broken(small, **rows):
    return [(each.rule, [when.day for when in each.dates]) for each in small.draft(**rows).snapshot.score.hard]


@pytest.mark.parametrize(
    ("code", "kind", "fields", "rule", "days"),
    [
        ("ann", "never-on", {"weekdays": ["wed", "sun"]}, "Never on Wednesdays and Sundays", [[3]]),
        (
            "ann",
            "never-on",
            {"weekdays": ["mon", "wed"], "first_day": day(2)},
            "Never on Mondays and Wednesdays",
            [[3]],
        ),
        ("dev", "never", {"shifts": ["N"], "first_day": day(6)}, "Never Night", [[6], [7]]),
        ("dev", "never", {"shifts": ["N"], "last_day": day(4)}, "Never Night", [[4]]),
        ("cal", "only", {"shifts": ["D"], "first_day": day(2), "last_day": day(2)}, "Only Day", [[2]]),
        ("dev", "nights", {"most": 3}, "Nights in a period: at most 3", [[4, 5, 6, 7]]),
        ("cal", "nights", {"most": 3}, "", []),
        ("cal", "number", {"most": 3}, "", []),
        ("cal", "number", {"most": 2}, "Shifts in a period: 2", [[1, 2, 3]]),
        ("cal", "number", {"most": 4}, "Shifts in a period: 4", [[1, 2, 3, 4, 5, 6, 7]]),
        ("dev", "number", {"most": 7, "first_day": day(4)}, "", []),
    ],
)
def test_a_limit_is_a_hard_rule_for_that_person_between_its_dates(small, code, kind, fields, rule, days):
    assert "Saved" in limit(small, code, kind, **fields)
    assert broken(small) == [(rule, each) for each in days]


def test_a_pattern_fixes_the_week_and_a_study_day_comes_before_it(small):
    limit(small, "ann", "pattern", shifts="D", weekdays=["mon", "tue", "wed"])
    limit(small, "ann", "duty", shifts="N", first_day=day(3))
    fixed = small.draft().snapshot.case.person["ann"].fixed
    assert list(fixed.values()) == ["D", "D", "N", "OFF", "OFF", "OFF", "OFF"]


def test_a_learner_does_not_count_until_the_last_day_has_passed(small):
    limit(small, "ann", "uncounted", last_day=day(2))
    now = small.draft().snapshot
    assert [count.day for count in counts_of(now.case, now.roster) if count.open] == [0, 1]


def test_a_set_number_of_shifts_takes_the_place_of_the_hours_due(small):
    small.ward.rules.create(kind="contract", name="Contract", definition={"within": 6})
    limit(small, "cal", "number", most=3)
    (contract,) = (rule for rule in small.draft().snapshot.case.rules if rule.kind == "contract")
    assert list(contract.due) == ["ann", "bea", "dev"]
    assert "End that one first" in limit(small, "cal", "number", most=4, first_day=day(3))


def test_a_shadow_works_beside_their_mentor_unless_the_mentor_is_away(small):
    def alone():
        found = broken(small, ann="DDD....", bea=".DDD...")
        return [days for rule, days in found if rule == "Shadows a colleague"]

    ann, bea = small.nurses["ann"], small.nurses["bea"]
    assert "valid choice" in limit(small, "bea", "shadow", mentor=bea.pk)
    assert "Shadows Ann" in limit(small, "bea", "shadow", mentor=ann.pk)
    assert alone() == [[4]] and ("Day cover", [4]) in broken(small, ann="DDD....", bea=".DDD...")
    assert possible_shifts(small.period, bea) == {"D", "N"}
    grant_leave(ann, day(4), day(4))
    assert alone() == []
    small.ward.nurses.filter(pk=ann.pk).update(leaves_on=day(0))
    case = Inputs(small.period).build_case()
    assert [rule.people(case) for rule in case.rules if rule.kind == "together"] == [()]


@pytest.mark.parametrize(
    ("kind", "fields", "offered"),
    [
        ("only", {"shifts": ["N"]}, {"N"}),
        ("never", {"shifts": ["N"]}, {"D"}),
        ("never", {"shifts": ["N"], "first_day": day(3)}, {"D", "N"}),
        ("pattern", {"shifts": "D", "weekdays": ["mon"]}, {"D"}),
    ],
)
def test_a_sheet_offers_only_the_shifts_that_could_be_given(small, kind, fields, offered):
    limit(small, "ann", kind, **fields)
    assert possible_shifts(small.period, small.nurses["ann"]) == offered
    assert possible_shifts(small.period, small.nurses["bea"]) == {"D", "N"}


@pytest.mark.parametrize(
    ("kind", "fields", "message"),
    [
        ("never", {"shifts": ["N"], "first_day": day(3), "last_day": day(2)}, "The last day is before the first"),
        ("never", {}, "This field is required"),
        ("duty", {"shifts": "D"}, "This field is required"),
        ("skill", {"group": "bea"}, "cannot name a group"),
    ],
)
def test_a_bad_limit_is_explained_and_not_saved(small, kind, fields, message):
    assert message in limit(small, "ann", kind, **fields)
    assert not Limit.objects.exists()


def test_a_limit_leaves_the_published_past_alone(small, time_machine):
    limit(small, "ann", "never", shifts=["N"])
    small.publish()
    time_machine.move_to(day(3))
    small.head.force_login(small.head.account)
    limit(small, "cal", "never", shifts=["N"], first_day=day(1))
    assert not small.nurses["cal"].limits.exists()
    limit(small, "cal", "never", shifts=["N"])
    assert small.nurses["cal"].limits.get().first_day == day(3)
    small.head.send("end-limit", small.nurses["ann"].limits.get())
    assert small.nurses["ann"].limits.get().last_day == day(2)


def test_a_limit_follows_a_shift_to_its_new_code(small):
    limit(small, "ann", "never", shifts=["N"])
    admin = member(small.ward, "admin", "admin")
    open_form(admin, admin.url("shift", small.ward.shifts.get(code="N"))).send(admin, code="X")
    assert Limit.objects.get().shifts == ["X"] and possible_shifts(small.period, small.nurses["ann"]) == {"D"}


def test_a_skill_takes_the_spelling_of_the_group_that_the_ward_has(small):
    small.ward.nurses.filter(code="bea").update(groups=["ICU"])
    limit(small, "ann", "skill", group="icu", first_day=day(1), last_day=day(3))
    assert Limit.objects.get().group == "ICU"
