"""Every way to a second duty keeps the same limits, and says beforehand what stands in the way."""

import pytest

from changes.booking.verdicts import judge
from rosters.models import Duty
from solver.scoring.changes import Change
from tests.hospital_wide.test_second_duties import SplitDays
from tests.hours.ward import HoursWard
from tests.hours.ward import day as february
from tests.pages.test_own_times import add_duty, address
from tests.small_ward import day
from wards.models import Loan

pytestmark = pytest.mark.slow

TWO_NIGHTS = {"kind": "run", "name": "Nights in a row", "of": ["N"], "max": 2}


def with_reason(w, when, **typed):
    """Sends the form, and again with a reason. Returns the breaches that it named in between."""
    url, values = address(w, "second-duty", when), {f"second-{name}": value for name, value in typed.items()}
    count, form = Duty.objects.count(), w.head.post(url, values).context["second"]
    assert Duty.objects.count() == count
    w.head.post(url, values | {"second-seen": form["seen"].value(), "second-reason": "No one else"})
    assert Duty.objects.count() == count + 1
    return " ".join(form.breaches).replace("\xa0", " ")


@pytest.fixture
def w(db, time_machine):
    ward = HoursWard(time_machine, TWO_NIGHTS)
    ward.ward.shifts.filter(code="E").update(start="06:00", end="08:00")
    return ward


def test_a_second_duty_counts_toward_nights_in_a_row(w):
    w.publish(ada="ENN....E.N")
    assert "3 in a row" in with_reason(w, 1, shift=w.shift("N").pk)
    assert w.fresh().versions.count() == 2
    assert "the duty is added" in add_duty(w, 8, shift=w.shift("N").pk)
    assert "3 in a row" in judge(w.ward, [Change("ada", february(9), "OFF", "N")]).refusal


def test_typed_times_keep_the_limits_on_a_day_that_is_still_to_come(w):
    w.publish(ada="DD")
    assert "their day would last over 16" in add_duty(w, start="22:00", end="23:45")
    assert "13 h 30 min of work in one day" in with_reason(w, 1, start="20:00", end="22:00")
    assert w.nurse().adjustments.get().reason == "No one else"
    w.go_to(3)
    assert "the duty is added" in add_duty(w, 2, start="22:00", end="23:45")


def test_a_loan_says_what_fits_and_a_long_day_needs_a_reason(db):
    two = SplitDays(ann=".D.....")
    north, south = two.north, two.south
    north.publish(ann=".D.....", bea=".D.....")
    fields = {"nurse": north.nurse("bea").pk, "ward": south.ward.pk, "first_day": day(2), "keeps_shift": "on"}
    south.ward.shifts.filter(code__in="LT").update(is_manual=True)
    assert "No shift fits" in north.head.send("loans", **fields).text and not Loan.objects.exists()
    south.ward.shifts.update(is_manual=False)
    offered = north.head.send("loans", **fields).text
    assert "Late could fit beside that. Twilight would make over 13" in offered

    answer = {"status": "accepted", "shift": south.ward.shifts.get(code="T").pk}
    assert "give a reason." in south.head.send("answer-loan", Loan.objects.get(), **answer).text
    assert Loan.objects.get().status == "offered"
    south.head.send("answer-loan", Loan.objects.get(), **answer, reason="No one else")
    assert Loan.objects.get().status == "accepted" and Duty.objects.filter(is_extra=True).count() == 1


def test_find_cover_says_why_those_at_work_cannot(db):
    unable = SplitDays(short="N").ringing().unable
    assert unable == {"They would have too little rest before a night": ["Ann", "Fay", "Gus"]}
