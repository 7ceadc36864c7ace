"""Entering, checking, changing and ending a rotation."""

import re
from datetime import date, timedelta
from html import unescape

import pytest

from pages.rotations.own_line import weeks_ahead
from planning.inputs.period import Inputs
from planning.outlook.rotation import RotationCheck
from solver.io.validation import parse_case
from solver.rules.rotation import Rotation
from tests.filling import open_form
from tests.steps import JUNE, Visitor
from wards.calendar.periods import open_period
from wards.models import Ward
from wards.rotations.lines import WardRotation
from wards.rotations.reading import TypedTable
from wards.rotations.storing import rotations_of
from wards.setup.creating import create_ward

TEAMS = ["Tim 1", "Tim 2", "Tim 3", "Tim 4"]
CYCLE = "P P S S M M lepas libur"
JULY = date(2099, 7, 1)


@pytest.fixture
def cast(cast):
    """The head, and eleven nurses in four teams."""
    cast.ward.teams, cast.ward.full_time_hours = TEAMS, 40
    cast.ward.save()
    for index, nurse in enumerate(cast.nurses[1:]):
        cast.ward.nurses.filter(pk=nurse.pk).update(groups=[TEAMS[index % 4]])
    return cast


def enter(cast, lines=CYCLE, first_day=JUNE, **fields):
    return unescape(cast.admin.send("rotation", lines=lines, first_day=first_day, **fields).text)


def check_of(cast, text):
    return RotationCheck(cast.ward, WardRotation(tuple(TypedTable(cast.ward, text).lines(JUNE))), JUNE)


def asked(period, staff):
    """What the period's case asks of someone on each day."""
    case, found = Inputs(period).build_case(), {}
    for rule in case.rules:
        if isinstance(rule, Rotation) and case.person[staff] in rule.people(case):
            found |= rule.steps(case)
    return "".join(found.get(day, ["?"])[0][0] for day in case.calendar.days)


def test_a_rotation_is_entered_once_and_carries_on(cast):
    assert "Not saved yet" in enter(cast, check="1") and not rotations_of(cast.ward)
    page = enter(cast)
    assert "It keeps the hard rules" in page and "after 56 days" in page and "2 h over" in page
    assert asked(cast.period, "n03")[:8] == "SSMMOOPP"
    assert asked(open_period(cast.ward, JULY, None), "n02")[:8] == "OOPPSSMM"
    assert "Nothing has changed" in enter(cast)
    rules = cast.head.read("rules")
    assert "a cycle of 8 days" in rules and "Go round" not in rules
    assert "Go round P, P, S, S, M, M, a day off, a day off" in cast.head.read("trail")
    assert "<textarea" not in cast.head.read("rotation")
    assert cast.head.send("rotation", lines="P -").status_code == 403


def test_cover_is_counted_over_the_repeat_with_the_heads_days(cast):
    check = check_of(cast, "Tim 1: P P S S M M - -\nTim 2: S S M M - - P P")
    mornings = [count.there for count in check.counts if count.line.shifts == {"P"}]
    assert len(mornings) == 56 and mornings[:8] == [4, 4, 1, 1, 1, 1, 3, 4]  # the head is off on Sunday
    assert [nurse.code for nurse in check.unplaced] == ["n04", "n05", "n08", "n09", "n12"]


def test_a_breach_over_the_wrap_names_and_marks_its_cells_and_is_saved_only_if_meant(cast):
    lines = "Tim 1: P - - - - M\nTim 2: P - - - - -"
    page = enter(cast, lines)
    assert "Tim 1, days 6 to 1: “No morning or evening after a night” is broken" in page
    assert len(re.findall(r'<td class="[^"]* wrong"', page)) == 2 and lines in page
    enter(cast, lines, force="hard", confirmed="on")
    assert not rotations_of(cast.ward)
    assert "The rotation is saved" in enter(cast, lines, confirmed="on")


def test_a_fault_in_every_copy_of_one_line_is_said_once_and_the_shortest_first(cast):
    page = enter(cast, "P P S S M M P libur")
    said = re.findall(r"(Tim \d, days? [^:]*): “([^”]*)” is broken: [^<]*?(The same for [^<]*)?<", page)
    assert said[0][0] == "Tim 1, days 6 to 7" and said[-1][:2] == ("Tim 1, days 1 to 7", "Working days in a row")
    assert {copies for *_, copies in said} == {"The same for Tim 2, Tim 3 and Tim 4."}
    assert len(set(said)) == len(said) and "more, marked" not in page
    assert len(re.findall(r'<td class="[^"]* wrong"', page)) == 4 * 7


def test_an_open_day_breaks_a_rule_only_if_each_of_its_states_does(cast):
    assert check_of(cast, "Tim 1: M P/M ? - ? ? ? ?").breaches == []
    assert "Tim 1, days 1 to 2" in check_of(cast, "Tim 1: M P/S - -").breaches[0].message
    assert "Working days in a row" in check_of(cast, "Tim 1: " + "work " * 7 + "-").breaches[0].message


def test_a_long_repeat_is_checked_for_a_year_and_still_over_its_wrap(cast):
    check = check_of(cast, "Tim 1: P " + "- " * 58 + "M")
    assert (check.frame.days, check.frame.cyclic) == (364, False)
    assert {fault.message.partition(":")[0] for fault in check.breaches} == {"Tim 1, days 60 to 1"}


def test_a_personal_limit_is_a_warning_unless_the_rotation_is_hard(cast):
    cast.nurses[1].limits.create(kind="never", shifts=["M"])
    warning = "Tim 1, day 5 (Nurse 2): “Never Night” is broken"
    assert warning in enter(cast, force="hard") and not rotations_of(cast.ward)
    assert warning in enter(cast) and rotations_of(cast.ward)


def test_a_table_makes_a_wards_first_teams_and_is_checked_before_anyone_is_in_them(cast):
    Ward.objects.update(teams=[])
    assert "Regu B, days 1 to 2" in enter(cast, "Regu A P S - -\nRegu B M P - -")
    assert "No one is on these lines: Regu A, Regu B" in enter(cast, "Regu A P S - -\nRegu B - - P S")
    assert Ward.objects.get().teams == ["Regu A", "Regu B"]


def test_a_line_is_held_against_the_weekends_in_turn(cast):
    cast.ward.weekend_turns = {"groups": [["Tim 1"], ["Tim 2"]], "first": "2099-06-06", "gives_way": False}
    clashes = check_of(cast, "Tim 1: - - - - - P P").clashes
    assert "Tim 1, day 6: On 13 Jun 2099 this goes against the weekends in turn." in [each.message for each in clashes]


def test_a_refused_table_loses_nothing(cast):
    page = enter(cast, "Tim 1: P -\nNurse 2: - P")
    assert "Nurse 2 is on the line of Tim 1 too" in page and "Tim 1: P -\nNurse 2: - P" in page
    page = cast.admin.send("rotation", lines="Tim 1: P <b>").text
    assert re.search(r'<td class="[^"]*wrong">\s*&lt;b&gt;', page) and not rotations_of(cast.ward)


def test_a_change_and_an_end_leave_published_days_as_they_were(cast):
    enter(cast)
    june, july = asked(cast.period, "n02"), open_period(cast.ward, JULY, None)
    cast.ward.periods.filter(start=JUNE).update(is_published=True)
    stale = open_form(cast.admin, cast.admin.url("end-rotation"), page=cast.admin.url("rotation"))
    assert "It holds from 1 Jul 2099" in enter(cast, "P P P S M M - -")
    assert (asked(cast.period, "n02"), asked(july, "n02")[:8]) == (june, "OOPPPSMM")
    stale.send(cast.admin)
    assert [each.last for each in rotations_of(cast.ward)] == [JULY - timedelta(1), None]
    cast.admin.send("end-rotation", last_day="2099-07-03")
    assert (asked(cast.period, "n02"), asked(july, "n02")[:5]) == (june, "OOP??")
    cast.ward.periods.update(is_published=False)
    assert "The rotation is removed" in cast.admin.send("end-rotation", last_day="2099-05-31").text
    assert not cast.ward.goals.filter(code="rotation_moves")


def test_no_change_reaches_a_published_day_that_is_past(cast):
    start = cast.ward.today - timedelta(3)
    cast.ward.periods.create(start=start, end=start + timedelta(6), is_published=True)
    assert "published and past" in enter(cast, first_day=start, holds_from=start)
    enter(cast, first_day=start)
    assert rotations_of(cast.ward)[0].first == start + timedelta(7)


def test_the_roster_import_points_a_table_of_teams_to_the_rotation(cast):
    cells = "Tim\t1\t2\t3\t4\nTim 1\tP\tS\tM\tL\nTim 2\tL\tP\tS\tM"
    page = cast.admin.send("import-roster", cells=cells).text
    address = re.search(r'This is a rotation of teams.*?href="(.*?)"', page)[1]
    assert "Not saved yet" in cast.admin.get(unescape(address)).text


def test_a_case_file_sets_up_a_ward_with_its_rotation(cast):
    line = {"kind": "rotation", "name": "Round", "cycle": [["D"], ["OFF"]], "from": "2099-01-02"}
    rules = [line | {"who": ["a", "b"]}, line | {"name": "Mondays", "who": ["c"], "on": ["mon"]}]
    shifts, staff = [{"code": "D", "start": "07:00", "end": "15:00"}], [{"id": code} for code in "abc"]
    case = parse_case({"start": "2099-06-01", "days": 7, "shifts": shifts, "staff": staff, "rules": rules})
    create_ward(ward := Ward(name="Brought"), case)
    admin = Visitor(ward, cast.hospital_admin.account)
    assert "a: D -\nb: D -" in admin.read("rotation")
    assert admin.read("rules").count("Go round") == 1
    assert admin.get(admin.url("rule", ward.rules.first())).url == admin.url("rotation")


def test_a_nurse_sees_their_own_line_beyond_the_published_days(cast):
    today = cast.ward.today
    cast.ward.periods.all().delete()
    enter(cast, "Tim 1: P S -", first_day=today)
    cast.ward.periods.create(start=today, end=today + timedelta(3), is_published=True)
    days = [day for week in weeks_ahead(cast.ward, cast.ward.nurses.get(code="n02")) for day in week if day]
    assert days[0].date == today + timedelta(4) and [day.name for day in days[:3]] == ["Evening", "Day off", "Morning"]
    assert weeks_ahead(cast.ward, cast.ward.nurses.get(code="n03")) == []
