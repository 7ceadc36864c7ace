"""Each ward that counts on someone hears of their leave, whichever ward deals with it."""

import pytest

from tests.hospital_wide.conftest import TwoWards
from tests.hospital_wide.test_loans import accept, lend
from tests.small_ward import day
from wards.models import Leave

pytestmark = pytest.mark.slow


@pytest.fixture
def two(db):
    """Ann is on both wards' staff, and Eve is lent to the south on day 5."""
    two = TwoWards()
    two.north.publish()
    two.south.publish(gus="...D.DD", reason="Short")
    lend(two, "eve", 5)
    accept(two, "D")
    told_in_the_south(two)
    return two


def told_in_the_south(two):
    notices = two.south.head.account.notices.all()
    words = " ".join(f"{each.title} {each.body}" for each in notices)
    notices.delete()
    return words


def days_of(two, first, last):
    return {"kind": two.north.ward.leave_kinds.get(name="Sickness").pk, "first_day": day(first), "last_day": day(last)}


@pytest.mark.parametrize(("who", "asks"), [("ann", "Open Today to accept it"), ("eve", "Their own ward decides")])
def test_a_request_and_its_outcome(two, who, asks):
    for status, outcome in (("declined", "is declined"), ("approved", "is away for")):
        getattr(two, who).send("leave", **days_of(two, 5, 5))
        assert asks in (words := told_in_the_south(two)) and "Sickness" not in words
        two.north.head.send("decide-leave", Leave.objects.waiting().get(), status=status)
        assert outcome in told_in_the_south(two)


@pytest.mark.parametrize("who", ["ann", "eve"])
def test_leave_that_the_other_head_enters_moves_and_cancels(two, who):
    two.north.head.send("mark-absent", nurse=two.north.nurse(who).pk, **days_of(two, 5, 5))
    assert f"{who.title()} is away for 5 Jun 2099" in told_in_the_south(two)
    two.north.head.send("edit-leave", leave := Leave.objects.get(), **days_of(two, 5, 6))
    assert "Changed from" in told_in_the_south(two)
    two.north.head.send("decide-leave", leave, status="cancelled")
    assert "no longer away" in told_in_the_south(two)


def test_a_ward_that_does_not_expect_them_hears_nothing(two):
    two.eve.send("leave", **days_of(two, 2, 2))
    two.north.head.send("decide-leave", Leave.objects.get(), status="approved")
    assert told_in_the_south(two) == ""
