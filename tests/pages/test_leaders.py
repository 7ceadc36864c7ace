"""The head chooses who is in charge of a shift."""

import pytest

from planning.drafts.lifecycle import draft_to_change, start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from rosters.cover.charge import in_charge_of
from tests.changes.calls.conftest import HARD, WEEK, CallingWard
from tests.pages.test_today import IN_CHARGE
from tests.small_ward import day
from tests.solver.cases import states
from wards.calendar.periods import open_period

pytestmark = pytest.mark.slow
NIGHTS = WEEK | {"eve": "NNN....", "fay": "NNN...."}
ONLY = "only someone who is on the shift and may be in charge"


@pytest.fixture
def rowan(db, time_machine):
    """Cal and Eve may lead the first three nights. Fay works them too, and may not."""
    ward = CallingWard(time_machine, NIGHTS, [*HARD, IN_CHARGE], {code: ["Sister"] for code in ("cal", "dev", "eve")})
    ward.it_is(2, 22)
    return ward


def pair(named, number):
    """The night's leader, and the other one who could be."""
    return ("cal", "eve") if number - 1 in named.get("cal", ()) else ("eve", "cal")


def test_a_leader_who_goes_home_is_replaced_at_once_by_one_who_then_takes_the_calls(rowan):
    head, first = rowan.head, rowan.period.versions.get()
    old, new = pair(first.in_charge, 2)
    leaver, successor = rowan.as_nurse(old), rowan.as_nurse(new)
    head.send("charge-takes-calls", allowed="yes")
    rowan.it_is(2, 23)
    rowan.sick(old, 2)
    today = head.read("today")
    assert "no one else is named yet" in today and head.url("leaders", rowan.period, day(2)) in today
    assert successor.get(successor.url("today")).status_code == 403
    for staff, number in (("fay", 2), ("dev", 2), (old, 2), (pair(first.in_charge, 1)[1], 1), ("nobody", 2)):
        assert ONLY in head.send("leaders", rowan.period, day(number), staff=staff).text

    for _click in range(2):
        assert "no one else is named yet" not in head.send("leaders", rowan.period, day(2), staff=new).text
    second = rowan.period.versions.last()
    assert (second.number, second.roster, second.accepted_data) == (2, first.roster, first.accepted_data)
    moved = {code: set(second.in_charge.get(code, ())) ^ set(first.in_charge.get(code, ())) for code in NIGHTS}
    assert {code: days for code, days in moved.items() if days} == {old: {1}, new: {1}}
    for visitor, about in ((leaver, "not_in_charge"), (successor, "in_charge")):
        assert [each.about for each in visitor.account.notices.filter(about__endswith="in_charge")] == [about]
    assert successor.get(successor.url("today")).status_code == 200


def test_a_draft_keeps_the_choice_until_it_is_published_and_then_leaves_it_to_the_published_roster(rowan):
    period = open_period(rowan.ward, day(8), None)
    roster = Inputs(period).filled({key: states(row) for key, row in NIGHTS.items()}, {})
    draft = start_draft(period, "made", roster, None)
    old, new = pair(in_charge_of(draft), 3)
    rowan.head.send("draft-leaders", period, draft.number, day(10), staff=new)
    assert pair(publish_draft(draft, None, reason="As it is").in_charge, 3) == (new, old)

    change = draft_to_change(period, None)
    assert "Change it there" in rowan.head.send("draft-leaders", period, change.number, day(10), staff=old).text
    assert not period.drafts.get(pk=change.pk).is_edited
