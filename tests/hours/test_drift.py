"""Balances that the cover cannot work off. Two people owe 150 hours each, and an early shift has 8."""

import re

from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs

ONLY_EARLY = {"kind": "cover", "name": "Others", "of": ["D", "N"], "max": 0}


def early(**bounds):
    return {"kind": "cover", "name": f"Early {bounds}", "of": ["E"], **bounds}


def notes(page):
    found = re.findall(r'<details class="drift">(.*?)</details>', page.text, re.DOTALL)
    return [" ".join(re.sub("<.*?>", "", each).split()) for each in found]


def on_hours_page(ward, period=None):
    period = period or ward.period
    return notes(ward.head.get(ward.head.url("version-hours", period, period.versions.last().number)))


def test_too_much_cover(ward_of):
    ward = ward_of(early(min=2))
    version = ward.publish(ada="E" * 28, bea="E" * 28)
    (note,) = on_hours_page(ward)
    assert note.startswith("The cover needs 148 h more than the contracts give in this period.")
    assert "at least 448 h, and the staff have 300 h" in note
    assert "at least 74 h a person" in note
    assert "pay the hours out" in note
    draft = start_draft(ward.fresh(), "change", Inputs(ward.fresh()).carry(version.snapshot), None)
    assert notes(ward.head.get(draft.get_absolute_url())) == [note]
    ward.record("paid_out", 28)
    ward.record("paid_out", 28, staff="bea")
    assert on_hours_page(ward) == []


def test_too_little_cover_and_leave_that_narrows_the_gap(ward_of):
    ward = ward_of(early(min=1, max=1), ONLY_EARLY)
    ward.away(1, 7)
    ward.publish(ada="." * 14 + "E" * 14, bea="E" * 14)
    (note,) = on_hours_page(ward)
    assert note.startswith("The cover has room for 38 h 30 min less than the contracts ask in this period.")
    assert "at most 224 h, and the staff have 262 h 30 min" in note
    assert "write the hours off" in note


def test_nothing_is_claimed_where_another_roster_could_do_it(ward_of):
    ward = ward_of(early(min=1, max=1))  # the other shifts have no maximum
    ward.publish(ada="E" * 14, bea="." * 14 + "E" * 14)
    assert (ward.paid("Balance"), on_hours_page(ward)) == (-38, [])
    ward.publish(ada="E" * 14 + "D" * 14)
    assert (ward.paid("Balance"), on_hours_page(ward)) == (123, [])


def test_even_numbers_set_no_maximum(ward_of):
    ward = ward_of(early(min=0, max=2), ONLY_EARLY, {"kind": "cover", "name": "No days", "of": ["D"], "max": 0})
    even = ward.ward.goals.create(code="even", name="Crowded shifts")
    ward.ward.rules.create(kind="spare", name="Even numbers", definition={}, goal=even)
    ward.publish(ada="E" * 14, bea="." * 14 + "E" * 14)
    assert (ward.paid("Balance"), on_hours_page(ward)) == (-38, [])


def test_roles_that_go_opposite_ways(ward_of):
    nurses, assistants = early(min=1, max=1, who=["RN"], roles=["RN"]), early(max=0, who=["HCA"])
    nights = {"kind": "cover", "of": ["N"], "on": ["sat"], "min": 1, "max": 1, "who": ["HCA"], "roles": ["HCA"]}
    others = [ONLY_EARLY | {"except_on": ["sat"]}, {"kind": "cover", "name": "No days", "of": ["D"], "max": 0}]
    ward = ward_of(nurses, assistants, nights, *others, groups={"ada": ["RN"], "bea": ["HCA"]})
    ward.publish(ada="E" * 28, bea=".....N." * 4)
    assert sorted(note.partition(" than")[0] for note in on_hours_page(ward)) == [
        "HCA: The cover has room for 104 h less",
        "RN: The cover needs 74 h more",
        "The cover has room for 16 h less",
    ]


def test_a_balance_that_cover_and_contracts_leave_no_room_for(ward_of):
    ward = ward_of(early(min=2, except_on=["sat", "sun"]))
    ward.change("settings", full_time_hours=40)
    ward.publish(ada="EEEEE.." * 4, bea="EEEEE.." * 4)
    assert on_hours_page(ward) == []
    ward.record("extra", 6, 8)
    (note,) = on_hours_page(ward)
    assert note.startswith("The cover leaves no room to work off the balances.")
