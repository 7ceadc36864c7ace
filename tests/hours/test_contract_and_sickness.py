"""Sickness moves no one nearer to their contract or further from it: as published, after a booking, or in a draft."""

import pytest

from changes.booking.books import book
from hours import own_days
from planning.inputs.period import Inputs
from rosters.record.standing import as_it_stands
from solver.scoring.changes import Change
from tests.hours.test_call_outs import with_on_call
from tests.hours.test_on_call import publish
from tests.hours.ward import day

CONTRACT = {"kind": "contract", "name": "Contract", "within": 300}


def short_by(ward):
    """How far Ada is from her aim, in the published roster and in a draft of it."""
    version, found = ward.fresh().versions.last(), []
    for now in (as_it_stands(version), Inputs(ward.fresh()).carry(version.snapshot)):
        (rule,) = (each for each in now.case.rules if each.name == "Contract")
        (hours,) = (own for person, own in rule.planned(now.case) if person.id == "ada")
        found.append(
            round(rule.due["ada"] - sum(own[state] for own, state in zip(hours, now.roster["ada"], strict=True)), 2)
        )
    return found


def shorten(ward):
    own_days.set_own_times(ward.nurse(), day(1), ward.shift("F"), "07:15", "12:00", 30)


def shorten_for_leave(ward):
    shorten(ward)
    ward.away(1, 1, part="hours", part_start="12:00", part_end="15:27")


def add_a_duty(ward):
    own_days.add_second_duty(ward.fresh(), ward.nurse(), day(1), own_days.typed_times("17:00", "19:00"))


@pytest.mark.parametrize(
    ("state", "change", "short"),
    [("F+R", None, 134.6), ("F", shorten, 138.05), ("F", shorten_for_leave, 134.6), ("F", add_a_duty, 134.6)],
)
def test_a_sick_call_and_its_booking_leave_the_aim_alone(ward_of, state, change, short):
    ward = with_on_call(ward_of(CONTRACT))
    publish(ward, ada=f"{state} . F")
    if change:
        change(ward)
    assert short_by(ward) == [short, short]
    ward.away(1, 1, "Sickness")
    assert short_by(ward) == [short, short]
    book(ward.ward, [Change("bea", day(1), "OFF", "F")], None, "Cover")
    assert ward.fresh().versions.last().roster["ada"][0] == "LEAVE"
    assert short_by(ward) == [short, short]


@pytest.mark.parametrize("from_time", ["11:00", "20:00"])
def test_what_was_worked_before_falling_ill_still_counts(ward_of, from_time):
    ward = with_on_call(ward_of(CONTRACT))
    publish(ward, ada="F+R . F")
    ward.away(1, 1, "Sickness", from_time=from_time)
    assert short_by(ward) == [134.6, 134.6]


def test_someone_who_is_put_back_is_due_the_hours_again(ward_of):
    ward = with_on_call(ward_of(CONTRACT))
    publish(ward, ada="F . F")
    sickness = ward.away(1, 1, "Sickness")
    book(ward.ward, [Change("bea", day(1), "OFF", "F")], None, "Cover")
    ward.head.send("decide-leave", sickness.pk, status="cancelled")
    book(ward.ward, [Change("ada", day(1), "OFF", "F")], None, "Back")
    assert short_by(ward) == [134.6, 134.6]
