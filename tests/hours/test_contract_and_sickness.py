"""Sickness moves no one nearer to their contract or further from it: as published, after a booking, or in a draft."""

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


def test_sick_calls_and_their_bookings_leave_the_aim_alone(ward_of):
    ward = with_on_call(ward_of(CONTRACT))
    publish(ward, ada="F+R F F F . F+R . F+R")
    for when in (2, 3):
        own_days.set_own_times(ward.nurse(), day(when), ward.shift("F"), "07:15", "12:00", 30)
    ward.away(3, 3, part="hours", part_start="12:00", part_end="15:27")
    own_days.add_second_duty(ward.fresh(), ward.nurse(), day(4), own_days.typed_times("17:00", "19:00"))
    short = [107.25, 107.25]  # 150 hours, less five shifts of 7.7 and one of 4.25
    assert short_by(ward) == short

    first = ward.away(1, 1, "Sickness")
    ward.away(2, 4, "Sickness")
    ward.away(6, 6, "Sickness", from_time="11:00")
    ward.away(8, 8, "Sickness", from_time="20:00")
    assert short_by(ward) == short

    book(ward.ward, [Change("bea", day(when), "OFF", "F") for when in (1, 2, 3, 4)], None, "Cover")
    assert list(ward.fresh().versions.last().roster["ada"][:4]) == ["LEAVE"] * 4
    assert short_by(ward) == short

    ward.head.send("decide-leave", first.pk, status="cancelled")
    book(ward.ward, [Change("ada", day(1), "OFF", "F")], None, "Back")
    assert short_by(ward) == short
