"""A solve's life, with the real solver. The browser tests add the real worker and broker."""

import errno
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.db import IntegrityError, OperationalError
from django.utils import timezone

from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from planning.jobs import claiming, queueing
from planning.jobs.claiming import claim
from planning.worker import SolveRun, run_solve
from rosters.models import Solve
from tests.steps import JUNE, grant_leave, member, set_up_ward
from wards.calendar.periods import next_start, open_period


@pytest.fixture
def week(db):
    """A period that is solved in a moment."""
    period = set_up_ward("laundry", 15)
    period.head = member(period.ward, "head", "head")
    return period


def press(period, head=None, **fields):
    (head or period.head).send("make-roster", period, time_limit=120, **fields)
    return period.solves.last()


def solved(period):
    run_solve(press(period).pk)
    return period.solves.last()


def fall_silent():
    Solve.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
    queueing.sweep()
    return Solve.objects.get()


@pytest.mark.slow
def test_a_solve_goes_from_queued_to_done(week):
    solve = press(week)
    assert "Queued" in week.head.read("period", week)
    run_solve(solve.pk)
    page = week.head.read("period", week)
    assert all(text in page for text in ("Done", "Every goal is met", "Draft · Roster 1", "9/9", "Download CSV"))


def test_a_ward_can_choose_the_goal_programme_alone(week):
    settings = {"name": "Ward A", "time_zone": "UTC", "period_weeks": 1, "cyclic": "on", "leave_hours": 0}
    member(week.ward, "admin", "admin").send("settings", **settings, engine="pyomo")
    assert solved(week).engine == "pyomo"
    assert "The roster was found by the goal programme (Pyomo and HiGHS)." in week.head.read("period", week)


@pytest.mark.slow
def test_a_double_click_starts_one_solve_however_quick_the_first_is(week):
    run_solve(press(week, seen=0).pk)
    assert press(week, seen=0).draft.number == 1
    assert press(week, seen=1).draft.number == press(week).draft.number == 2
    with pytest.raises(IntegrityError):
        week.solves.create(
            draft=week.drafts.create(number=3, case_data={}, shift_ids={}, inputs={}), time_limit=1, case_data={}
        )


def test_two_periods_solve_side_by_side(week):
    press(week)
    press(open_period(week.ward, next_start(week.ward), None), week.head)
    assert Solve.objects.filter(status="queued").count() == 2


def test_a_message_delivered_twice_is_harmless(week):
    solve = press(week)
    assert claim(Solve, solve.pk).attempt == 1
    assert claim(Solve, solve.pk) is None


def test_a_queued_solve_can_be_stopped(week):
    solve = press(week)
    assert "stopped before it had a roster" in week.head.send("stop", week, 1).text
    assert claim(Solve, solve.pk) is None


@pytest.mark.slow
def test_a_period_that_cannot_be_fully_staffed_gets_open_shifts_and_says_why(week):
    grant_leave(week.ward.nurses.first(), JUNE, JUNE)
    assert solved(week).status == "done"
    page = week.head.read("period", week)
    assert "1 open shift" in page and "Why shifts stay open" in page and "given the leave of" in page


def test_running_out_of_time_is_not_called_impossible(week):
    solve = press(week)
    week.solves.update(time_limit=0)
    run_solve(solve.pk)
    assert "One may well exist" in week.head.read("period", week)


def test_a_lost_worker_is_replaced_once_and_then_the_solve_fails(week):
    late = SolveRun(claim(Solve, press(week).pk))
    queueing.sweep()
    assert Solve.objects.get().status == "running"
    assert fall_silent().status == "queued"
    claim(Solve, late.job.pk)
    late.run()
    assert week.drafts.get().roster is None
    assert fall_silent().status == "failed"
    assert "No roster was made, because the worker" in week.head.read("period", week)


@pytest.mark.slow
def test_a_lost_worker_leaves_its_best_roster(week):
    roster = solved(week).draft.roster
    week.solves.update(status="running")
    assert (fall_silent().status, week.drafts.get().roster) == ("done", roster)
    assert "The search ended early" in week.head.read("period", week)


def test_the_sweeper_sends_what_was_never_sent(week):
    assert press(week).sent_at is None  # a test's transaction never commits
    queueing.sweep()
    assert Solve.objects.get().sent_at is not None


def test_a_set_up_that_makes_no_case_is_explained(week):
    week.ward.nurses.update(leaves_on=JUNE - timedelta(1))
    assert "needs at least one person" in week.head.send("make-roster", week, time_limit=10).text


@pytest.mark.parametrize(
    ("change", "word"),
    [
        (lambda p: p.head.send("score", p, p.nurses.first(), day=JUNE, state="M", score=1), "wishes"),
        (lambda p: grant_leave(p.nurses.first(), JUNE, JUNE), "leave"),
        (lambda p: p.ward.rules.filter(kind="run").update(is_on=False), "rules"),
        (lambda p: p.ward.goals.update(weight=2), "goals"),
        (lambda p: p.nurses.last().delete(), "staff"),
    ],
)
def test_a_result_says_what_has_changed_since_and_stays_as_it_was(week, change, word):
    start_draft(week, "made", Inputs(week).carry(None), None)
    files = [week.head.read(name, week, 1) for name in ("roster-file", "case-file")]
    grant_leave(week.nurses.first(), JUNE, JUNE, status="asked")
    assert "changed after" not in week.head.read("period", week)
    change(week)
    assert f"The {word} changed after this was made" in week.head.read("period", week)
    assert [week.head.read(name, week, 1) for name in ("roster-file", "case-file")] == files


def test_leave_that_stops_shrinking_the_totals_is_a_change(week):
    grant_leave(week.nurses.first(), JUNE, JUNE)
    before = Inputs(week).data.digests
    week.nurses.first().leave.update(shrinks_totals=False)
    assert Inputs(week).changed_since(before) == ["leave"]


@pytest.mark.slow
def test_earlier_results_stay_to_compare(week):
    first = solved(week).draft
    week.ward.goals.update(weight=4)
    solved(week)
    first.roster["w01"][0] = "OFF"
    week.drafts.filter(number=2).update(roster=first.roster)
    page = week.head.read("draft", week, 2, against=1)
    assert all(text in page for text in ("target 0, weight 1", "target 0, weight 4", "differs"))
    assert "This is an earlier result" in week.head.read("draft", week, 1)


def test_a_solve_waits_for_a_broker_that_does_not_answer(week, monkeypatch):
    solve, send_task = press(week), Mock(side_effect=[ConnectionError, None])
    monkeypatch.setattr(queueing, "current_app", Mock(send_task=send_task))
    queueing.sweep()
    assert week.solves.filter(status="queued", sent_at=None).exists()
    queueing.sweep()
    assert week.solves.get().sent_at and send_task.call_args.args == (solve.task, [solve.pk])


def test_a_full_disk_is_named_as_the_fault(week, monkeypatch):
    monkeypatch.setattr(SolveRun, "work", Mock(side_effect=OSError(errno.ENOSPC, "No space")))
    assert solved(week).status == "failed" and "disk was full" in week.head.read("period", week)


def test_a_worker_outlasts_a_restart_of_the_database_but_does_not_wait_for_ever(week, monkeypatch):
    run = SolveRun(claim(Solve, press(week).pk))
    monkeypatch.setattr(claiming, "connection", connection := Mock())
    monkeypatch.setattr(claiming, "time", clock := Mock(**{"monotonic.return_value": 0}))
    run.write = Mock(side_effect=[OperationalError, OperationalError, True])
    assert run.beat() is False
    assert claiming.patiently(run.write) and connection.close.call_count == 2
    clock.monotonic.side_effect = [0, 1, claiming.SECONDS_FOR_THE_DATABASE + 1]
    with pytest.raises(OperationalError):
        claiming.patiently(Mock(side_effect=OperationalError))
