"""What a head reads of her staff: the list, and one person's page."""

import pytest

from tests.changes.calls.conftest import CallingWard
from tests.small_ward import day


@pytest.mark.slow
def test_the_list_has_the_columns_that_say_something_and_a_person_has_their_hours(db, time_machine):
    rowan = CallingWard(time_machine)
    ann, head = rowan.nurses["ann"], rowan.head
    assert 'id="hours"' not in head.read("person", ann)
    rowan.it_is(2, 5, 30)
    headings = [f">{name}</th>" for name in ("Phone", "On the staff", "Account")]
    assert not any(heading in head.read("staff") for heading in headings)

    rowan.as_nurse("bea")
    rowan.ward.nurses.filter(code="gus").update(leaves_on=day(1))
    ann.person.set_phone("07700 900123")
    rowan.nurses["gus"].person.set_phone("07700 900456")
    page = head.read("staff")
    assert all(heading in page for heading in headings) and 'href="tel:07700900123"' in page and "900456" not in page

    page = head.read("person", ann)
    assert head.url("hours-account", rowan.period, ann) in page
    assert "32 h rostered" in page and "That meets the contract of 32 h." in page and "Balance:" in page
