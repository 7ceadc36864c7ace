"""Taps as a browser's outbox sends them: late, twice, from two devices, or by the head."""

import json
from datetime import UTC, date, datetime, timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from notices.mail import send_due
from preferences.editing import forget_old_changes
from preferences.models import SheetChange
from tests.imports.steps import Preview
from tests.preferences.test_sheet import score, scores
from tests.saving import as_csv
from tests.steps import JUNE, grant_leave, set_score
from wards.calendar.periods import open_period

OFF_DAY = {"P": 5, "S": 5, "M": 5}
TUESDAYS = (2, 9, 16, 23, 30)


def tap(kind, day="", state="", score="", *, ago=0, **more):
    day = str(JUNE.replace(day=day)) if isinstance(day, int) else day
    made_at = int((timezone.now().timestamp() - ago) * 1000) + 1
    return {"key": uuid4().hex, "kind": kind, "day": day, "state": state, "score": score, "made_at": made_at, **more}


def send(cast, *taps, by=None, period=None):
    by = by or cast.nurse
    fields = {"account": by.account.pk, "receipt": "r1", "taps": json.dumps(taps)}
    return by.send("score", period or cast.period, cast.nurses[1], **fields).json()


def undo(cast, **where):
    return send(cast, tap("undo", undoes=send(cast, **where)["sheet"]["undo"]["key"]), **where)


def bar_nights(cast):
    cast.ward.shifts.filter(code="M").update(is_manual=True)


def test_a_request_that_comes_late_or_twice_changes_nothing(cast):
    five, one = tap("score", 1, "M", 5, ago=9), tap("score", 1, "M", 1, ago=8)
    assert send(cast, five, one)["receipt"] == "r1"
    assert send(cast, five)["refused"] == {}
    assert scores(cast) == {1: {"M": 1}} and SheetChange.objects.count() == 2


@pytest.mark.parametrize("later_score", [0, 1])
def test_a_tap_that_waited_on_another_device_does_not_beat_a_later_one(cast, later_score):
    score(cast, JUNE, "M", later_score, by=cast.head)
    beaten, other = tap("score", 1, "M", 5, ago=3600), tap("score", 1, "P", 2, ago=3600)
    refused = send(cast, beaten, other)["refused"]
    assert list(refused) == [beaten["key"]] and "changed since" in refused[beaten["key"]]
    assert (scores(cast)[1].get("M", 0), scores(cast)[1]["P"]) == (later_score, 2)


def test_a_clock_that_is_ahead_does_not_outrank_later_taps(cast):
    send(cast, tap("score", 1, "M", 5, ago=-86400))
    score(cast, JUNE, "M", 1)
    assert scores(cast) == {1: {"M": 1}}


def test_one_persons_taps_are_not_taken_from_anothers_session(cast):
    fields = {"account": cast.nurse.account.pk, "receipt": "r", "taps": json.dumps([tap("submit")])}
    for visitor in (cast.head, cast.colleague):
        answer = visitor.send("score", cast.period, cast.nurses[1], **fields)
        assert answer.json() == {"receipt": "r", "is_someone_else": True}
    assert not cast.period.sheets.exists()


def test_a_bad_tap_is_refused_alone_and_starts_no_sheet(cast):
    bad = [tap("score", 1, "X", 1), tap("score", "2099-07-01", "M", 1), tap("import"), tap("copy"), tap(["score"])]
    bad += [tap("score", 1, "M", [1]), tap("submit", made_at=10**30), tap("undo")]
    assert len(send(cast, *bad)["refused"]) == len(bad) and not cast.period.sheets.exists()
    send(cast, *bad, tap("score", 1, "M", 1))
    assert scores(cast) == {1: {"M": 1}}
    for taps in ("{", '{"a": 1}', "[1]", "[{}]", json.dumps([tap("submit")] * 101)):
        fields = {"account": cast.nurse.account.pk, "receipt": "r", "taps": taps}
        assert cast.nurse.send("score", cast.period, cast.nurses[1], **fields).status_code == 422


@pytest.mark.parametrize(
    ("closing", "why"),
    [({"is_published": True}, "has been published"), ({"deadline": date(2020, 1, 1)}, "deadline has passed")],
)
def test_a_closed_sheet_gives_the_true_reason_and_still_answers_for_what_it_has(cast, closing, why):
    stored, late = tap("score", 1, "M", 1), tap("submit")
    send(cast, stored)
    cast.ward.periods.update(**closing)
    refused = send(cast, stored, late)["refused"]
    assert list(refused) == [late["key"]] and why in refused[late["key"]]
    assert why in score(cast, JUNE, "M", 2).text
    assert why in cast.nurse.send("submit-sheet", cast.period, cast.nurses[1]).text


def test_want_off_gives_back_what_the_day_had(cast):
    send(cast, tap("score", 1, "M", 4), tap("score", 1, "OFF", 2), tap("want_off", 1), tap("want_off", 1))
    assert scores(cast) == {1: OFF_DAY}
    send(cast, tap("unwant_off", 1), tap("unwant_off", 1))
    assert scores(cast) == {1: {"M": 4, "OFF": 2}}
    send(cast, *(tap("score", 2, state, 5) for state in "PSM"), tap("unwant_off", 2))
    assert 2 not in scores(cast)


def test_a_shift_that_is_not_offered_keeps_no_score_from_want_off(cast):
    cast.ward.allowance = 90
    cast.ward.save()
    bar_nights(cast)
    assert send(cast, tap("want_off", 1))["sheet"]["days"][str(JUNE)] == {"P": 5, "S": 5, "OFF": 0}
    assert scores(cast) == {1: OFF_DAY}
    score(cast, JUNE, "P", 0)
    assert "0 of 90 points used" in score(cast, JUNE, "S", 0).text and scores(cast) == {}
    score(cast, JUNE, "work", 3)
    assert scores(cast) == {1: {"P": 3, "S": 3}}


def test_a_score_that_was_stored_unseen_is_shown_and_can_be_cleared(cast):
    set_score(cast.period, cast.nurses[1], cast.nurse.account, [JUNE], ["M"], 5)
    bar_nights(cast)
    assert cast.nurse.read("my-sheet").count('data-state="M"') == 1
    assert send(cast)["sheet"]["days"][str(JUNE)]["M"] == 5
    score(cast, JUNE, "M", 0)
    assert 'data-state="M"' not in cast.nurse.read("my-sheet") and scores(cast) == {}


def test_a_weekly_score_leaves_the_days_that_have_their_own(cast):
    send(cast, tap("want_off", 2), tap("score", 9, "M", 4), tap("score", 16, "P", 1), tap("score", 16, "P", 0))
    words = send(cast, tap("score", "tue", "M", 4))["sheet"]["undo"]["words"]
    assert words == "Tuesdays changed: 3. Left as you had scored them: Tue 2 Jun and Tue 9 Jun."
    send(cast, tap("score", 30, "M", 0), tap("score", "tue", "M", 2), tap("score", "tue", "P", 1))
    own = {2: OFF_DAY, 9: {"M": 4}}
    assert scores(cast) == own | {day: {"M": 2, "P": 1} for day in (16, 23)}
    send(cast, tap("want_off", "tue"), tap("unwant_off", "tue"))
    assert scores(cast) == own | {day: {"M": 2, "P": 1} for day in (16, 23)}


def test_a_weekly_score_on_a_sheet_without_changes_goes_by_what_its_days_share(cast):
    for days, states, level in ((TUESDAYS, "M", 5), ([3], "PSM", 5)):
        dates = [JUNE.replace(day=day) for day in days]
        set_score(cast.period, cast.nurses[1], cast.nurse.account, dates, list(states), level)
    score(cast, "tue", "M", 1)
    score(cast, "wed", "M", 2)
    assert scores(cast) == {3: OFF_DAY} | {d: {"M": 1} for d in TUESDAYS} | {d: {"M": 2} for d in (10, 17, 24)}


def test_a_weekly_score_is_there_when_leave_is_cancelled(cast):
    leave = grant_leave(cast.nurses[1], date(2099, 6, 9), date(2099, 6, 9))
    assert "4 days scored" in score(cast, "tue", "M", 3).text
    leave.delete()
    assert send(cast)["sheet"]["days"]["2099-06-09"]["M"] == 3


def test_changes_to_many_days_are_undone_in_turn_and_spare_what_came_after(cast):
    send(cast, tap("score", "tue", "M", 5), tap("score", "tue", "M", 2), tap("want_off", 9))
    undo(cast)
    assert scores(cast) == {day: {"M": 5} for day in TUESDAYS} | {9: OFF_DAY}
    assert undo(cast)["sheet"]["undo"] is None
    assert scores(cast) == {9: OFF_DAY}


def test_a_copy_takes_only_what_the_sheet_shows_and_is_undone(cast):
    july = open_period(cast.ward, date(2099, 7, 1), None)
    send(cast, tap("score", 3, "M", 4), tap("want_off", 4), tap("score", 5, "P", 1))
    bar_nights(cast)
    assert "Days copied from June 2099: 2." in cast.nurse.send("copy-sheet", july, cast.nurses[1]).text
    assert scores(cast, july) == {2: OFF_DAY, 3: {"P": 1}}
    undo(cast, period=july)
    assert scores(cast, july) == {}


def test_the_nurse_has_one_notice_and_one_mail_for_a_sitting_of_the_heads(cast, settings, mailoutbox, time_machine):
    settings.EMAIL_HOST, account = "127.0.0.1", cast.nurse.account
    settings.DEFAULT_FROM_EMAIL, account.email = "roster@roster.test", "nurse@roster.test"
    account.save()
    send(cast, tap("score", 2, "M", 4), tap("score", 3, "P", 2), tap("submit"))
    assert not account.notices.exists()
    for day, state, level in (("2099-06-02", "M", 1), ("2099-06-02", "M", 0), ("2099-06-03", "P", 5)):
        score(cast, day, state, level, by=cast.head)
        send_due()
    notice, lines = account.notices.get(), ["Tue 2 Jun: Night from 4 to 0", "Wed 3 Jun: Morning from 2 to 5"]
    assert (notice.title, notice.body.splitlines()) == ("Ward A: head changed your wishes for June 2099", lines)
    page = cast.nurse.get(notice.path).text
    assert "head changed these wishes on" in page and all(line in page for line in lines) and mailoutbox == []

    time_machine.move_to(timezone.now() + timedelta(minutes=11))
    send_due()
    assert [mail.subject for mail in mailoutbox] == [notice.title]
    score(cast, JUNE, "M", 1, by=cast.head)
    assert account.notices.count() == 2
    score(cast, JUNE, "M", 0, by=cast.head)
    assert account.notices.get() == notice


def test_an_import_tells_the_nurse_what_it_replaced_but_its_preview_does_not(cast):
    score(cast, "2099-06-02", "M", 4)
    days = [JUNE + timedelta(number) for number in range(7)]
    file = as_csv([["Name", "Shift", *days], ["Nurse 2", "P", 3, *[""] * 6]])
    preview = Preview(cast.head, "sheets", file)
    assert not cast.nurse.account.notices.exists()
    preview.confirm()
    Preview(cast.head, "sheets", file).confirm()
    assert cast.nurse.account.notices.get().body == "Mon 1 Jun: Morning from 0 to 3\nTue 2 Jun: Night from 4 to 0"


def test_changes_are_forgotten_long_after_their_period_and_the_scores_stay(cast, time_machine):
    score(cast, JUNE, "M", 4)
    for today, left in ((datetime(2099, 9, 1, tzinfo=UTC), 1), (datetime(2100, 8, 1, tzinfo=UTC), 0)):
        time_machine.move_to(today)
        forget_old_changes()
        assert SheetChange.objects.count() == left
    assert scores(cast) == {1: {"M": 4}}


def test_a_sheet_without_a_deadline_closes_when_its_period_ends(cast, time_machine):
    cast.ward.periods.update(deadline=None)
    time_machine.move_to(datetime(2099, 7, 1, 12, tzinfo=UTC))
    cast.nurse.force_login(cast.nurse.account)
    assert list(send(cast, tap("score", 1, "M", 1))["refused"].values()) == ["The period is over."]
    assert not cast.period.sheets.exists()


def test_the_head_who_hands_in_a_sheet_by_a_tap_is_told_that_it_is_in(cast):
    send(cast, tap("submit"), by=cast.head)
    page = cast.head.read("sheets", cast.period)
    assert "The wishes of Nurse 2 are in" in page and "1 of 12 are in" in page
