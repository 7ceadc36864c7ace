"""A repair fills what can be filled, says when it ran out of time, and claims only what it proved."""

import pytest

from planning.drafts.proofs import counts_each_place_once
from planning.worker import run_solve
from rosters.models import Solve
from tests.questions.test_questions import text
from tests.small_ward import day
from tests.solver.cases import make_case
from tests.steps import grant_leave

pytestmark = pytest.mark.slow


def press_repair(small, number=None):
    small.head.send("repair", small.period, number or small.period.drafts.last().number)
    return small.period.solves.last()


def run(small, solve, seconds=120):
    """With that much time, whatever it was given. Returns the period's page."""
    given = Solve.objects.filter(pk=solve.pk)
    given.update(time_limit=seconds)
    run_solve(solve.pk)
    given.update(time_limit=solve.time_limit)
    return text(small.head.read("period", small.period))


def repair_published(small, seconds=120):
    small.head.send("change", small.period)
    return run(small, press_repair(small), seconds)


def test_an_open_shift_that_was_published_is_filled(small):
    small.publish(reason="No one yet", bea="....DD.")
    page = repair_published(small)
    assert "fully staffed" in page and "The repair changes 1 cell. That is the fewest possible." in page
    assert "Go on" not in page


def test_a_preferred_number_is_filled_after_the_required_ones(small):
    numbers = {"of": ["D"], "on": ["wed"], "min": 1, "preferred": 2}
    small.ward.rules.create(name="Two", kind="staffing", definition=numbers, goal=small.ward.goals.get())
    small.publish()
    assert "fully staffed" in repair_published(small)
    assert [row[2] for row in small.drafted().values()].count("D") == 2


def test_a_shift_that_no_one_can_take_stays_open_and_the_claim_is_of_repairs(small):
    for key in ("ann", "bea", "cal"):
        grant_leave(small.nurses[key], day(7), day(7))
    small.publish(reason="Away")
    page = repair_published(small)
    assert "1 open shift" in page and "No repair leaves fewer open shifts." in page and "No roster has" not in page

    solve = small.period.solves.get()  # as an earlier release stored it, which never tried to fill that shift
    del solve.keep_data["fills_open_shifts"], solve.summary["fewest_open_shifts"]
    solve.save()
    assert "No repair" not in small.head.read("period", small.period)


def test_the_proof_is_of_open_shifts_only_where_each_place_counts_once():
    staff = [{"id": "a", "groups": ["senior"]}, {"id": "b"}]
    day_cover, night_cover = ({"kind": "cover", "of": [code], "min": 1} for code in "DN")
    assert counts_each_place_once(make_case(day_cover, night_cover, staff=staff))
    assert not counts_each_place_once(make_case(day_cover, day_cover | {"who": ["senior"]}, staff=staff))
    assert not counts_each_place_once(make_case(day_cover, night_cover | {"goal": "g"}, staff=staff))


def test_a_repair_that_runs_out_says_so_and_goes_on_for_longer(small):
    small.publish(reason="No one yet", bea="....DD.")
    page = repair_published(small, seconds=0)
    assert "Out of time" in page and "It ran out of its 10 seconds, and more time may fill more." in page
    assert "Go on for up to 30 s" in page and "Done" not in page and "No repair" not in page

    second = press_repair(small)
    assert (second.time_limit, second.draft.source.number, second.queue_name) == (30, 2, "questions")
    assert press_repair(small, 3) == second  # a second click
    run(small, second, seconds=0)
    third = press_repair(small, 2)  # from the draft that it began with
    assert (third.time_limit, third.queue_name) == (90, "rosters")
    assert "Ready to publish: fully staffed" in run(small, third)


def test_a_repair_without_a_roster_goes_on_and_hides_no_edit(small):
    small.publish()
    small.head.send("change", small.period)
    small.edit(small.head, ("cal", 4, "OFF", "D"))  # too soon after a night
    page = run(small, press_repair(small), seconds=0)
    assert "ran out of its 10 seconds before it had a roster" in page and "Go on for up to 30 s" in page
    assert small.head.send("change", small.period).context["draft"].number == 2
    assert "The repair changes 1 cell" in run(small, press_repair(small, 3))
    assert not small.period.drafts.last().snapshot.score.hard
