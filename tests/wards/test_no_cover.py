"""A shift that no cover is asked for is never passed over in silence."""

import pytest
from django.urls import reverse

from hospital import digests
from tests.small_ward import day
from tests.steps import member
from tests.wards.test_cover_table import save
from wards.rules.cover import USUAL

NIGHT = "No cover is asked for Night,"
NO_NIGHTS = {("N", USUAL, "least"): ""}


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ({}, None),
        (NO_NIGHTS, NIGHT),
        ({("N", USUAL, "least"): 0, ("N", USUAL, "most"): 2}, NIGHT),
        (NO_NIGHTS | {("N", "holiday", "least"): 1}, NIGHT),
        (NO_NIGHTS | {("D", USUAL, "least"): ""}, "No cover is asked for Day and Night,"),
    ],
)
def test_saving_the_table_warns(small, cells, warning):
    page = save(small, cells)
    assert warning in page if warning else "No cover" not in page


def test_another_rule_or_a_shift_that_only_the_head_gives_out_needs_no_warning(small):
    small.ward.shifts.create(code="T", name="Training", start="09:00", end="17:00", is_manual=True)
    small.ward.rules.create(kind="cover", name="Some nights", definition={"of": ["N"], "min": 1, "on": ["tue"]})
    assert "No cover" not in save(small, NO_NIGHTS)
    assert "No cover" not in small.head.read("publish", small.period, small.draft().number)


def test_no_page_calls_its_roster_fully_staffed(small, time_machine):
    time_machine.move_to(day(0))
    small.head.force_login(small.head.account)
    save(small, NO_NIGHTS)
    manager, draft = member(small.ward, "Mia", "manager"), small.draft(cal=".......", dev=".......")
    small.ward.needs_approval = True
    small.ward.save()
    small.head.send("publish", small.period, draft.number, ask=1, reason="Few hours")
    approval = small.period.approvals.get().get_absolute_url()
    pages = [small.head.read(route, small.period, draft.number) for route in ("draft", "publish")]
    for page in [*pages, manager.get(approval).text]:
        assert NIGHT in page and "fully staffed" not in page
    manager.post(approval, {"status": "approved"})
    small.press_publish(reason="Few hours")
    digests.refresh()
    page = manager.get(reverse("overview")).text
    assert "no cover is asked for some" in page and "fully staffed" not in page
