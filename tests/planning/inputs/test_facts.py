"""What happens after publishing reaches every case: extra duties, overtime and absences, with their real times."""

import pytest

from planning.drafts.lifecycle import draft_to_change
from planning.inputs.period import Inputs
from planning.inputs.reading.ledger import ledger_before
from publishing.versions import propose, publish_draft
from rosters.health import health_report
from rosters.models import Duty
from rosters.record.standing import as_it_stands
from rosters.words import Words
from solver import check
from solver.io.cases import load_case
from solver.io.rosters import load_roster
from solver.repair.fewest_changes import repair_roster
from solver.repair.settled import Keep
from tests.rosters.record.test_record import at, sick
from tests.small_ward import WEEK, day, letters
from tests.steps import grant_leave


def enter(head, period, nurse, number, kind, shift=None, **fields):
    """On the nurse's page of hours."""
    before = nurse.adjustments.count()
    fields |= {"shift": period.ward.shifts.get(code=shift).pk} if shift else {}
    head.send("adjust-hours", period, nurse, kind=kind, date=day(number), reason="Busy", confirmed="on", **fields)
    assert nurse.adjustments.count() == before + 1


def record(small, staff, number, kind="extra", **fields):
    enter(small.head, small.period, small.nurses[staff], number, kind, **fields)


def add_rule(ward, kind, name, goal=None, **definition):
    return ward.rules.create(kind=kind, name=name, definition=definition, goal=goal)


def both_ways(period):
    """The version in force as it stands, and brought up to today's rules."""
    version = period.versions.last()
    return as_it_stands(version), Inputs(period).carry(version.snapshot)


def breaches(period):
    """In words. The two ways must agree."""
    standing, carried = ([Words.of(now.case).breach(each) for each in now.score.hard] for now in both_ways(period))
    assert sorted(standing) == sorted(carried)
    return [line.partition(": ")[0] + ": " + line.partition(": ")[2].partition(": ")[2] for line in standing]


def light(snapshot, staff, trait):
    return next(each for each in health_report(snapshot) if each.person.id == staff).lights[trait].value


def test_an_extra_night_is_a_shift_like_any_other(small):
    small.ward.shifts.filter(code="N").update(start="16:00", end="00:00")
    add_rule(small.ward, "share", "Nights", small.ward.goals.get(), of=["N"])
    small.publish()
    record(small, "bea", 4, shift="N")
    assert breaches(small.period) == ["Rest: 7 h from Night to Day"]
    for now in both_ways(small.period):
        assert letters(now.roster)["bea"] == "...NDDD" and letters(now.own_roster) == WEEK
    later = small.next_week()
    assert letters(Inputs(later).data.history)["bea"] == "...NDDD"
    (nights,) = ledger_before(small.ward).values()
    assert (nights["bea"].had, nights["ann"].had, sum(each.share for each in nights.values())) == (1, 0, 8)
    (chart,) = small.head.get(small.head.url("fairness")).context["charts"]
    assert {bar.nurse.code: bar.had for bar in chart.bars} == {"ann": 0, "bea": 1, "cal": 3, "dev": 4}
    form = next(
        each for each in small.head.get(small.head.url("history", later)).context["forms"] if each.nurse.code == "bea"
    )
    assert form.initial[str(day(4))] == "N"


def test_publishing_again_neither_plans_an_extra_duty_nor_counts_it_twice(small):
    add_rule(small.ward, "share", "Nights", small.ward.goals.get(), of=["N"])
    small.publish()
    record(small, "bea", 1, shift="N")
    draft = draft_to_change(small.period, small.head.account)
    assert propose(draft).changes == []
    version = publish_draft(draft, small.head.account, "Again")
    assert version.changes == [] and Duty.objects.filter(nurse=small.nurses["bea"], date=day(1)).get().is_extra
    assert [each["bea"].had for each in ledger_before(small.ward).values()] == [1]
    Duty.objects.filter(is_extra=True).delete()
    for now in both_ways(small.period):
        assert letters(now.roster) == WEEK and not now.case.person["bea"].fixed


def test_the_ledger_loses_a_night_to_leave_but_not_to_sickness(small):
    add_rule(small.ward, "share", "Nights", small.ward.goals.get(), of=["N"])
    small.publish()
    grant_leave(small.nurses["cal"], day(1), day(1))
    sick(small, "dev", 4, 5)
    (nights,) = ledger_before(small.ward).values()
    assert (nights["cal"].had, nights["dev"].had) == (2, 4)


def test_overtime_counts_toward_the_average_at_once_and_never_against_the_contract(small):
    add_rule(small.ward, "average", "Average", max=40, weeks=17)
    add_rule(small.ward, "contract", "Contract", within=1, who=["dev"])
    small.ward.full_time_hours = 40
    small.ward.save()
    small.publish()
    assert as_it_stands(small.period.versions.last()).case.rules[-1].due["dev"] == 40
    record(small, "dev", 7, "late", hours=2)
    assert breaches(small.period) == ["Average: 42 h, where the average leaves 40 h"]
    record(small, "dev", 1, shift="D")
    record(small, "dev", 2, hours=1)
    assert breaches(small.period) == ["Average: 51 h, where the average leaves 40 h"]
    assert light(as_it_stands(small.period.versions.last()), "dev", "hours") == 51
    sick(small, "dev", 4, 4)
    assert not [line for line in breaches(small.period) if line.startswith("Contract")]


def test_a_call_back_belongs_to_the_rest_before_that_days_shift(small):
    small.publish()
    record(small, "ann", 2, start="01:30", end="04:30")
    assert breaches(small.period) == ["Rest: 2 h 30 min from an extra duty to Day"]
    standing = as_it_stands(small.period.versions.last())
    assert (light(standing, "ann", "rests"), light(standing, "ann", "nights")) == (1, 0)


def test_a_split_day_is_one_working_day_and_rest_begins_at_its_end(small):
    small.publish()
    record(small, "bea", 4, start="07:00", end="11:00")
    record(small, "bea", 4, start="16:00", end="20:00")
    assert breaches(small.period) == []
    assert light(as_it_stands(small.period.versions.last()), "bea", "days") == 4
    record(small, "bea", 3, start="16:00", end="20:30")
    assert sorted(breaches(small.period)) == [
        "Days in a row: 5 in a row",
        "Rest: 10 h 30 min from an extra duty to an extra duty",
    ]


def test_a_second_shift_of_a_day_fills_its_cover(small):
    small.publish()
    sick(small, "dev", 4, 4)
    assert breaches(small.period) == ["Night cover: 0 there, 1 short of 1"]
    record(small, "ann", 4, shift="N")
    assert breaches(small.period) == ["Rest: 6 h from Day to Night"]


def test_overtime_on_a_periods_last_night_reaches_the_next_period(small):
    small.publish()
    later = small.next_week()
    small.publish(later, cal="...NNNN", dev="NNN....", reason="A long run")
    record(small, "dev", 7, "late", hours=4)
    assert "Rest: 10 h from Night to Night" in breaches(later)


def test_a_shift_with_overtime_can_be_given_away_and_an_extra_duty_cannot_be_typed_over(small):
    small.publish()
    record(small, "ann", 4, "late", hours=2)
    record(small, "bea", 1, start="10:00", end="12:00")
    draft_to_change(small.period, small.head.account)
    assert "an extra duty is removed under “Times”" in small.edit(small.head, ("bea", 1, "(+)", "OFF")).text
    small.edit(small.head, ("ann", 4, "D", "OFF"), ("bea", 4, "OFF", "D"))
    small.press_publish(why="Swapped")
    version = small.period.versions.last()
    assert [(each.staff, each.after) for each in version.changes] == [("ann", "OFF"), ("bea", "D")]
    assert not as_it_stands(version).case.person["ann"].stints


def test_a_repair_moves_the_shift_after_an_extra_night_and_keeps_the_night(small):
    small.publish()
    record(small, "bea", 4, shift="N")
    now = both_ways(small.period)[1]
    result = repair_roster(now.case, Keep(now.roster), time_limit=30)
    assert not result.score.hard and letters(result.roster)["bea"][3] == "N" and result.roster["bea"][4] != "D"


@pytest.mark.parametrize(
    ("staff", "hour", "row"), [("ann", 17, "DDLD..."), ("ann", 10, "DLLD..."), ("cal", 2, "LLL....")]
)
def test_a_case_has_them_away_from_when_the_absence_began(small, staff, hour, row):
    small.publish()
    sick(small, staff, 2, 3, at(2, hour))
    standing, carried = both_ways(small.period)
    assert letters(standing.roster)[staff] == letters(carried.roster)[staff] == row
    assert standing.case.person[staff].lost == carried.case.person[staff].lost
    assert letters(Inputs(small.next_week()).data.history)[staff] == row


def test_a_shift_comes_back_into_an_open_draft_when_the_absence_is_called_off(small):
    small.publish()
    leave = sick(small, "ann", 2, 2)
    draft = draft_to_change(small.period, small.head.account)
    leave.status = "cancelled"
    leave.save()
    assert letters(draft.roster)["ann"] == "DLDD..." and letters(propose(draft).snapshot.roster) == WEEK


def test_the_shift_of_a_nurse_who_is_new_since_publishing_is_listed(small):
    small.publish()
    small.ward.nurses.create(code="eve", name="Eve", joins_on=day(2))
    draft = draft_to_change(small.period, small.head.account)
    small.edit(small.head, ("eve", 3, "OFF", "D"))
    draft.refresh_from_db()
    (change,) = propose(small.period.drafts.get(pk=draft.pk)).changes
    assert (change.staff, change.date, change.before, change.after) == ("eve", day(3), "OFF", "D")


def test_the_export_of_a_standing_roster_scores_as_its_page_does(small):
    small.publish()
    eve = small.ward.nurses.create(code="eve", name="Eve")
    enter(small.head, small.period, eve, 2, "extra", start="10:00", end="12:00")
    record(small, "ann", 2, start="01:30", end="04:30")
    case, roster = (
        small.head.get(small.head.url(name, small.period, 1)).content
        for name in ("version-case-file", "version-roster-file")
    )
    case = load_case(case)
    roster = load_roster(case, roster)
    assert letters(roster)["eve"] == ".(+)....."
    assert [each.detail for each in check(case, roster).hard] == ["2.5 hours from an extra duty to D"]
