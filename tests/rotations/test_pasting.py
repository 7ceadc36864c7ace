"""Reading a rotation's table, as people type and paste it."""

from datetime import date

import pytest

from tests.steps import JUNE, set_up_ward
from wards.rotations.lines import WardRotation
from wards.rotations.reading import TypedTable
from wards.rotations.words import text_of

TWO_TEAMS = "Tim 1: P P S - -\nTim 2: - M M - P"
SPELLINGS = [
    TWO_TEAMS,
    "tim 1 p p s lepas libur\r\n\r\nTIM 2 l m m x p",
    "Team 1, Morning, Morning, Evening, off, day off\nTeam 2, off, night, Night, , P",
    "Tim 1;P;P;S;L;L\nTim 2;L;M;M;L;P",
    "Tim 1 PPS--\nTim 2 -MM-P",
    "Tim 1\tP P S - -\nTim 2\t- M M - P",
    "1 P P S - -\n2 - M M - P",
    "P P S - -\n- M M - P",
    "P\tP\tS\t\t\n\tM\tM\t\tP",
    "Tim 1\tP\tP\tS\t\t\nTim 2\t\tM\tM\t\tP",
    "Day 1 2 3 4 5\nTim 1 P P S - -\nTim 2 - M M - P",
    "Tim\tHari 1\tHari 2\tHari 3\tHari 4\tHari 5\nTim 1\tP\tP\tS\nTim 2\t\tM\tM\t\tP",
    "Jadwal dinas 2099\nNo\tTim\t1\t2\t3\t4\t5\tJam\n1\tTim 1\tP\tP\tS\tL\tL\t21\n2\tTim 2\tL\tM\tM\tL\tP\t27\n"
    "Jumlah\t\t1\t2\t2\t0\t1\nP = pagi, S = sore",
    "Hari\tTim 1\tTim 2\n1\tP\tL\n2\tP\tM\n3\tS\tM\n4\tL\tL\n5\tL\tP",
    "| Tim 1 | P | P | S | - | - |\n| Tim 2 | - | M | M | - | P |",
]
REFUSALS = {
    "Tim 1: P P S -\nTim 2: P S - Q": "Tim 2, day 4: “Q” is not a shift of this ward. Write P, S, M or -.",
    "Tim 1 P P S -\nTim 2 Q S - -": "Tim 2, day 1: “Q” is not a shift of this ward. Write P, S, M or -.",
    "Tim 1: P P S -\nTim 2: P S -": "Tim 2, day 4: This line has 3 days, and should have 4.",
    "Tim 1: P S/Q -": "Tim 1, day 2: “Q” is not a shift of this ward. Write P, S, M or -.",
    "E E N N - -": (
        "Line 1, day 1: “E” is not a shift of this ward. Write P, S, M or -."
        "Line 1, day 3: “N” is not a shift of this ward. Write P, S, M or -."
    ),
    "Tim 1: P cuti -": "Tim 1, day 2: “cuti” is leave, which is no part of a rotation. Enter it under Leave.",
    "Tim 1 P -\nTim 9 - P": (
        "Line 2: “Tim 9” is not a team, a person or a shift of this ward. Its teams are Tim 1, Tim 2."
    ),
    "Tim 1: P -\ntim 1: - P": "Line 2: Tim 1 has a line already.",
    "Week 1 P P P P P - -\nWeek 2 S S S S - -": "Row 2 is a week, and so needs 7 days. It has 6.",
    "Rota for the ward": "No line of shifts and days off was found. Write one such as the example.",
    "P " * 371: "A rotation is limited to 370 days and 1000 lines.",
}


@pytest.fixture
def ward(db):
    return set_up_ward(nurses=4, teams=["Tim 1", "Tim 2"]).ward


def read(ward, text, each=None, apart=None, first_day=JUNE):
    table = TypedTable(ward, text)
    assert table.faults == [], text
    lines = table.shared_lines(first_day, each, apart) if each else table.lines(first_day)
    return text_of(WardRotation(tuple(lines)), table.names)


def test_one_table_is_read_alike_however_it_is_written(ward):
    assert {text: read(ward, text) for text in SPELLINGS} == dict.fromkeys(SPELLINGS, TWO_TEAMS)


def test_a_wrong_table_is_told_by_its_cell(ward):
    found = {text: "".join(fault.message for fault in TypedTable(ward, text).faults) for text in REFUSALS}
    assert found == REFUSALS


def test_a_day_can_allow_several_states(ward):
    assert read(ward, "Nurse 2 p/m work any ? P / off") == "Nurse 2: P/M work ? ? P/OFF"


def test_weeks_as_rows_are_one_line_that_people_step_through_by_weeks(ward):
    weeks = "\tMon\tTue\tWed\tThu\tFri\tSat\tSun\n1\tP\tP\tP\t\t\t\t\n2\t\t\t\tM\tM\t\t"
    first, second = "P P P - - - -", "- - - M M - -"
    assert read(ward, weeks, ["n02", "n03"]) == f"Nurse 2: {first} {second}\nNurse 3: {second} {first}"
    assert read(ward, weeks + "\n3" + "\t" * 7, ["n02"]) == f"Nurse 2: {first} {second} - - - - - - -"
    assert TypedTable(ward, weeks).day_one(date(2099, 6, 4)) == JUNE
    assert read(ward, f"Tim 1 week 1 {first}\nweek 2 {second}") == f"Tim 1: {first} {second}"


def test_one_line_is_stepped_through_so_many_days_apart(ward):
    assert read(ward, "P P S S - -", ward.teams) == "Tim 1: P P S S - -\nTim 2: S - - P P S"
    assert read(ward, "P P S S - -", ward.teams, apart=2) == "Tim 1: P P S S - -\nTim 2: S S - - P P"


def test_names_and_codes_that_look_alike_are_told_apart(ward):
    ward.teams = ["A", "S"]
    ward.shifts.filter(code="P").update(code="L", name="Long day")
    ward.nurses.filter(code__in=["n02", "n03"]).update(name="Siti, S.Kep")
    assert read(ward, "A long day L - S\nS S - L L") == "A: L L - S\nS: S - L L"
    assert read(ward, "Team A L -\nTeam S - L") == "A: L -\nS: - L"
    assert read(ward, "n02: L -") == "n02: L -"
    assert "Several people are called “Siti, S.Kep”" in TypedTable(ward, "Siti, S.Kep: L -").faults[0].message
