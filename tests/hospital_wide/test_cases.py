"""One person's duties on two wards, in each ward's case."""

from rosters.record.standing import as_it_stands
from rosters.words import Words
from tests.hospital_wide.conftest import REST, RUN, TwoWards
from tests.planning.inputs.test_facts import both_ways, breaches, enter
from tests.small_ward import letters
from wards.people import memberships

WEEKEND_OFF = {"kind": "total", "name": "Weekend", "of": ["OFF"], "on": ["weekend"], "min": 1, "who": ["ann"]}


def in_words(snapshot):
    return [Words.of(snapshot.case).breach(each) for each in snapshot.score.hard]


def test_overtime_on_another_ward_counts_toward_the_average(db):
    two = TwoWards(north=[{"kind": "average", "name": "Average", "max": 48, "weeks": 17}])
    two.north.publish()
    two.south.publish(ann="...DD..")
    assert breaches(two.north.period) == []
    enter(two.south.head, two.south.period, two.south.nurse("ann"), 5, "late", hours=10)
    assert breaches(two.north.period) == ["Average: 51 h, where the average leaves 48 h"]


def test_a_breach_with_another_wards_shift_is_in_words_and_said_once(two):
    two.north.publish(ann=".N.....", eve="DD..D..")
    (line,) = in_words(two.south.draft(ann="..D....").snapshot)
    assert line.endswith(": Long day begins before a shift on another ward (22:00 to 08:00) ends")


def test_another_wards_stricter_rule_is_said_once(db):
    two = TwoWards(north=[REST | {"min_hours": 14}, REST | {"name": "Law", "min_hours": 12}], south=[])
    two.north.publish(ann=".D.....", eve="D...D..")
    (line,) = in_words(two.south.draft(ann="D......").snapshot)
    assert line == "A rule of North: Ann, 1 to 2 Jun 2099: Long day then a shift on another ward (07:00 to 15:00)"


def test_a_day_on_two_wards_keeps_both_shifts(two):
    two.north.publish()
    two.south.publish()
    enter(two.south.head, two.south.period, two.south.nurse("ann"), 1, "extra", start="16:00", end="20:00")
    assert breaches(two.north.period) == breaches(two.south.period) == []
    enter(two.south.head, two.south.period, two.south.nurse("ann"), 1, "late", hours=1, start="16:00")
    assert breaches(two.north.period) == ["Rest: 10 h from a shift on another ward (16:00 to 20:00) to Day"]
    assert two.north.publish(reason="Once").changes == [] and two.north.published()["ann"] == "DD....."


def test_two_linked_records_clash_on_both_wards_and_neither_loses_its_shift(two):
    two.north.publish()
    two.south.publish()
    memberships.link(two.north.nurse("bea"), two.south.nurse("gus"))
    for one, staff in ((two.north, "bea"), (two.south, "gus")):
        for now in both_ways(one.period):
            assert letters(now.own_roster)[staff] == one.week[staff]
            assert sum("begins before" in line for line in in_words(now)) == 3


def test_the_standing_roster_has_other_wards_shifts_as_they_are_but_not_their_own_breaches(db):
    two = TwoWards(south=[])
    version = two.north.publish(ann=".......", eve="DD..D..")
    two.south.publish(ann="DDDDD..", reason="Short")
    standing = as_it_stands(version)
    assert letters(standing.roster)["ann"] == "»1" * 5 + ".." and not standing.score.hard
    two.south.publish()
    assert as_it_stands(version).roster == version.snapshot.roster


def test_the_weekend_days_off_that_another_ward_owes_are_kept(db):
    two = TwoWards(north=[REST, RUN, WEEKEND_OFF])
    assert two.south.breaches(ann=".....D.") == []
    assert two.south.breaches(ann=".....DD") == [("A rule of North", "ann")]
    two.north.publish(ann="DD....D")
    assert two.south.breaches(ann="....D..") == []
    assert two.south.breaches(ann=".....D.") == [("A rule of North", "ann")]
    two.south.publish(ann=".....D.", reason="No one else")
    assert breaches(two.north.period) == ["Weekend: 0 in all, 1 short of 1"]
