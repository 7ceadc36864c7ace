"""Leave for part of a day, through the API and on a loan."""

from hours.accounts import hours_accounts_of
from tests.hospital_wide.test_api import WEEK, System
from tests.hospital_wide.test_loans import SHORT, accept, lend
from tests.small_ward import day


def test_her_own_ward_credits_a_half_of_a_shift_on_loan(two):
    two.north.publish()
    two.south.publish(gus="...D.DD", **SHORT)
    lend(two, "eve", 5)
    accept(two, "D")
    hr, leave = System(two.north), {"kind": "Annual leave", "first_day": day(5), "last_day": day(5)}
    hr.write("staff/E1", name="Eve", staff_id="eve")
    assert hr.write("staff/E1/leave/L1", **leave, part_start="10:00").status_code == 422
    assert hr.write("staff/E1/leave/L1", **leave, part="hours", part_start="10:00").status_code == 422
    assert hr.write("staff/E1/leave/L1", **leave, part="second").status_code == 200
    assert [(each["part"], each["part_start"]) for each in hr.items(f"leave{WEEK}")] == [("second", None)]
    assert "07:00–13:15" in two.eve.read("my-shifts")
    home, host = (hours_accounts_of(one.period.versions.last()) for one in (two.north, two.south))
    assert (float(host["g01"].figures.worked), host["g01"].figures.credited) == (6.25, 0)
    assert (float(home["eve"].figures.credited), float(home["eve"].balance)) == (6.25, 12.5 - 40)
