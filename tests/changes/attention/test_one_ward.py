"""What a fact puts on a ward's list, who hears of it, and how it is settled."""

import re
from datetime import timedelta

import pytest

from changes.attention import keeping, listing
from changes.attention.closing import unsettled
from changes.attention.keeping import catch_up
from changes.attention.listing import attention_for
from rosters.models import AttentionList, OpenShift
from rosters.record.reading import who_works
from tests.changes.attention.conftest import at, heard, listed, mark_absent, reply
from tests.filling import open_form
from tests.small_ward import WEEK, day
from tests.steps import grant_leave, member


def badge(page):
    found = re.search(r"Needs attention: </span>(\d+)", page)
    return int(found[1]) if found else 0


def edit(small, route, record, **typed):
    admin = member(small.ward, f"Admin of {route}", "admin")
    assert open_form(admin, admin.url(route, record)).send(admin, **typed).status_code == 302


def test_sickness_opens_its_shifts_at_once_and_everyone_is_told_once(live):
    assert "fully staffed" in live.head.read("period", live.period) and listed(live.ward) == []
    mark_absent(live.head, live.nurses["cal"], 2, 3)
    assert [row.date for row in OpenShift.objects.all()] == [day(2), day(3)]
    told = live.told()
    assert set(told) == {"cal", "Deputy"} and "Sickness" not in told["Deputy"]
    assert all(text.count("Taken off: Tue 2 Jun: Night, 21:00–07:00") == 1 for text in told.values())
    page = live.head.read("period", live.period)
    assert "Published · Version 1" in page and "2 open shifts" in page
    assert "fully staffed" not in page and "Every hard rule holds" not in page
    assert listed(live.ward) == ["Tue 2 Jun: Night (1 short)", "Wed 3 Jun: Night (1 short)"]
    assert badge(live.head.read("leave")) == 2 and "Needs attention" not in live.ann.read("my-shifts")
    ids = list(OpenShift.objects.values_list("pk", flat=True))
    mark_absent(live.head, live.nurses["dev"], 7, 7)
    catch_up()
    assert list(OpenShift.objects.values_list("pk", flat=True))[:2] == ids and "cal" not in live.told()


def test_cancelling_an_absence_gives_back_the_shifts_that_are_still_on_the_roster(live):
    mark_absent(live.head, live.nurses["cal"], 2, 5)
    live.told()
    live.head.send("decide-leave", live.nurses["cal"].leave.get(), status="cancelled")
    assert not OpenShift.objects.exists() and listed(live.ward) == []
    assert "On duty: Tue 2 Jun: Night, 21:00–07:00\nOn duty: Wed 3 Jun" in heard(live.cal)


def test_leave_on_a_day_with_spare_cover_is_told_though_it_leaves_no_gap(small):
    small.publish(bea="...DDDD")
    asked = grant_leave(small.nurses["ann"], day(4), day(4), status="asked")
    assert listed(small.ward) == ["Ann asks to be away for 4 Jun 2099."]
    page = small.head.send("decide-leave", asked, status="approved").text
    assert "Ann is taken off Thu 4 Jun: Day" in page and listed(small.ward) == []
    assert "Taken off: Thu 4 Jun: Day" in heard(small.deputy) and "Taken off: Thu 4 Jun: Day" in heard(small.ann)


def shorten_after_publishing(live, **rows):
    mark_absent(live.head, live.nurses["ann"], 2, 5)
    live.publish(reason="Sickness", **rows)
    catch_up()
    live.told()
    edit(live, "edit-leave", live.nurses["ann"].leave.get(), last_day=day(2))


def test_the_head_is_asked_what_someone_works_who_is_back_sooner(live):
    shorten_after_publishing(live)
    asked = "Ann is free again on 3 to 5 June. They had: Day (Wed 3 Jun) and Day (Thu 4 Jun)."
    assert listed(live.ward, "free") == [asked] and asked in heard(live.head)
    reply(live.head, "put-back")
    assert live.published()["ann"] == "DLDD..." and listed(live.ward) == ["Tue 2 Jun: Day (1 short)"]
    assert "Wed 3 Jun: Away → Day" in heard(live.ann)


def test_she_can_answer_that_it_is_a_day_off_and_answering_twice_changes_nothing(live):
    shorten_after_publishing(live, bea="..DD.DD", dev="...NNNN")
    reply(live.head, "day-off")
    live.head.send("settle", live.period, item=f"free {live.nurses['ann'].pk}", answer="day-off")
    assert live.published()["ann"] == "DL....." and live.period.versions.count() == 3
    assert listed(live.ward, "free") == [] and "Wed 3 Jun: Away → Day off" in heard(live.ann)


def test_giving_shifts_back_waits_for_a_reason_if_it_breaks_a_rule(live):
    mark_absent(live.head, live.nurses["ann"], 4, 4)
    live.publish(reason="Sickness", ann="DDD.DD.")
    live.head.send("decide-leave", live.nurses["ann"].leave.get(), status="cancelled")
    page = reply(live.head, "put-back").text
    assert "not published yet" in page and "Days in a row" in page and live.period.versions.count() == 2


def test_a_last_day_opens_the_shifts_after_it(live):
    edit(live, "nurse", live.nurses["dev"], leaves_on=day(5))
    assert listed(live.ward, "gap") == ["Sat 6 Jun: Night (1 short)", "Sun 7 Jun: Night (1 short)"]
    assert OpenShift.objects.count() == 2 and "fully staffed" not in live.head.read("period", live.period)
    assert "Taken off: Sun 7 Jun: Night" in heard(live.dev) and "the shifts of Dev have changed" in heard(live.head)


def test_more_cover_is_a_gap_though_the_grid_has_all_that_was_announced(live):
    live.period.cover_changes.create(rule=live.ward.rules.get(name="Day cover"), date=day(6), min=2)
    page = live.head.read("period", live.period)
    assert (
        "1 open shift (Day)." in page and "fully staffed" not in page and "Sat 6 Jun: Day (1 short)" in heard(live.head)
    )


def test_new_times_are_announced_in_one_step_and_leave_the_past_alone(live, time_machine):
    time_machine.move_to(at(2, 9))
    live.head.force_login(live.head.account)
    edit(live, "shift", live.ward.shifts.get(code="D"), start="08:00", end="16:00", holds_from=day(2))
    asked = "Day is 08:00–16:00 from Wed 3 Jun, but the published roster still says 07:00–15:00."
    assert listed(live.ward) == [asked] and asked in heard(live.head) and not heard(live.ann)
    reply(live.head, "announce")
    starts = [work.start.hour for work in who_works([live.nurses["ann"]], day(1)).worked]
    assert starts == [7, 7, 8, 8] and live.published() == WEEK and listed(live.ward) == []
    assert "Wed 3 Jun: Day, 07:00–15:00 → Day, 08:00–16:00" in heard(live.ann) and not heard(live.cal)


def test_a_newcomer_is_listed_until_the_head_has_decided(live):
    live.ward.nurses.create(code="eli", name="Eli")
    assert listed(live.ward, "newcomer") == ["Eli is on the staff, but not in this roster."]
    reply(live.head, "leave-out")
    mark_absent(live.head, live.nurses["cal"], 2, 2)
    assert listed(live.ward, "newcomer") == []


def test_an_extra_duty_is_told_and_so_is_its_removal(live):
    extra = {"kind": "extra", "date": day(6), "start": "10:00", "end": "13:00", "reason": "Busy", "confirmed": "on"}
    live.head.send("adjust-hours", live.period, live.nurses["cal"], **extra)
    assert "On duty: Sat 6 Jun: Extra duty, 10:00–13:00" in heard(live.cal)
    live.head.send("remove-adjustment", live.period, live.nurses["cal"].adjustments.get())
    assert "Taken off: Sat 6 Jun: Extra duty, 10:00–13:00" in heard(live.cal)


def test_closing_a_period_says_what_was_never_settled(live, time_machine):
    mark_absent(live.head, live.nurses["cal"], 2, 2)
    time_machine.move_to(at(10, 9))
    live.head.force_login(live.head.account)
    assert "left short of staff after it was published, on 2 June" in live.head.send("close-period", live.period).text
    page = live.head.read("version", live.period, 1)
    assert listed(live.ward) == [] and "1 shift ran short-handed" in page and "fully staffed" not in page


def test_no_one_is_told_of_what_an_earlier_release_left(live):
    grant_leave(live.nurses["cal"], day(2), day(2))
    AttentionList.objects.all().delete()
    catch_up()
    assert live.told() == {} and listed(live.ward) == ["Tue 2 Jun: Night (1 short)"]
    grant_leave(live.nurses["cal"], day(3), day(3))
    catch_up()
    assert "Wed 3 Jun" in (told := heard(live.cal)) and "Tue 2 Jun" not in told


@pytest.mark.slow
def test_new_times_that_would_cut_a_rest_wait_for_a_reason(small):
    small.publish(ann="DDDN...", dev="....NNN", bea="...DDDD")
    edit(small, "shift", small.ward.shifts.get(code="N"), start="19:00", end="09:00", holds_from=day(1))
    page = reply(small.head, "announce").text  # 10 hours between two nights
    assert "not published yet" in page and "Rest: Cal" in page and small.period.versions.count() == 1


def test_an_answer_that_the_item_does_not_offer_changes_nothing(live):
    live.ward.nurses.create(code="eli", name="Eli")
    (item,) = (each for each in attention_for(live.ward) if each.kind == "newcomer")
    assert (
        "changed while you were looking" in live.head.send("settle", live.period, item=item.key, answer="day-off").text
    )
    assert "That is settled" in live.head.send("settle", live.next_week(), item=item.key, answer="leave-out").text
    assert listed(live.ward, "newcomer") == [item.text] and live.period.versions.count() == 1


def test_closing_a_period_names_the_breaches_that_no_one_accepted(live):
    assert unsettled(live.period) == []
    live.ward.rules.filter(name="Days in a row").update(definition={"of": ["work"], "max": 3})
    (warning,) = unsettled(live.period)
    assert "breaches that no one has accepted" in warning
    assert [name for name in ("Ann", "Bea", "Cal", "Dev") if name in warning] == ["Ann", "Dev"]


def test_a_fault_in_one_periods_list_holds_up_no_other(live, monkeypatch, caplog):
    live.publish(week := live.next_week(), reason="Short", cal=".......")
    AttentionList.objects.all().delete()
    refresh = keeping.refresh

    def faulty(period, by):
        if period == live.period:
            raise ValueError
        refresh(period, by)

    monkeypatch.setattr(keeping, "refresh", faulty)
    catch_up()
    assert AttentionList.objects.get().period == week and "could not be worked out" in caplog.text


def test_only_a_large_period_that_is_days_off_is_left_to_the_chore(live, time_machine, monkeypatch):
    monkeypatch.setattr(listing, "MOST_CELLS", 4 * 7 - 1)
    grant_leave(live.nurses["ann"], day(2), day(2))
    assert listed(live.ward) == []
    time_machine.move_to(at(1, 0) - timedelta(2))
    assert listed(live.ward) == ["Tue 2 Jun: Day (1 short)"]
