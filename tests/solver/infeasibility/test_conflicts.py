"""Why a period cannot be staffed."""

import json
import time
from contextlib import closing

import pytest

from solver import solve
from solver.infeasibility.counting import Counting
from solver.infeasibility.diagnosis import Diagnosis
from solver.repair.fewest_changes import repair_roster
from solver.results.conflict import Conflict
from solver.results.result import Status
from solver.runtime.process import Task
from tests.processes import wardroster
from tests.solver.cases import EXAMPLES, best_rank, example, make_case, random_case, staff_of

DAYS = {"kind": "cover", "name": "Days", "of": ["D"], "min": 1}
NIGHTS = {"kind": "cover", "name": "Nights", "of": ["N"], "min": 1}
RUN = {"kind": "run", "name": "In a row", "of": ["work"], "max": 2}
SLEEP = {"kind": "pattern", "name": "Sleep", "sequence": [["N"], ["D"]]}
BYSTANDERS = [
    {"kind": "total", "name": "Hours", "of": "hours", "max": 200},
    {"kind": "weekends", "name": "Weekends", "max": 1},
    {"kind": "cover", "name": "A hope", "of": ["D"], "min": 9, "goal": "g"},
]


def conflict_of(case):
    result = solve(case, time_limit=300)
    assert result.status == Status.INFEASIBLE
    (conflict,) = result.conflicts
    assert conflict.is_narrowed
    return conflict


def counted(case):
    return [conflict.sentence(case) for conflict in Counting(case).conflicts()]


def test_counting_finds_more_places_than_people():
    result = solve(case := example("prison-as-printed"), time_limit=0)
    assert (result.status, result.refuted_by) == (Status.INFEASIBLE, "counting")
    assert "48 places a day and 47 people" in result.conflicts[0].sentence(case)


def test_counting_names_the_day_and_the_leave():
    assert counted(make_case(DAYS, NIGHTS, *BYSTANDERS, staff=staff_of("..LL... ......."))) == [
        "On 3 to 4 January, under “Days” and “Nights”, there are 2 needed and 1 available, given the leave of a."
    ]


def test_counting_names_a_pin_and_a_rule_that_keeps_someone_off_the_shift():
    staff = [{"id": "a", "name": "Ann", "fixed": {"2024-01-02": "D"}}, {"id": "b"}]
    reserved = {"kind": "reserved", "name": "Seniors", "of": ["N"], "who": ["a"]}
    assert counted(make_case(NIGHTS, reserved, *BYSTANDERS, staff=staff)) == [
        "On 2 January, under “Nights” and “Seniors”, there are 1 needed and 0 available, given the pins of Ann."
    ]


def test_counting_does_not_blame_leave_for_a_shortage_that_is_there_without_it():
    (conflict,) = Counting(make_case(DAYS | {"min": 3}, staff=staff_of("..L.... ......."))).conflicts()
    assert (conflict.fixed, len(conflict.dates), conflict.shortage) == ((), 7, ("people", 3, 2))


@pytest.mark.parametrize(
    ("total", "enough", "words"),
    [
        ({"of": "hours", "max": 31}, {"max": 32}, "needs 56 hours, and the staff can work 48"),
        ({"of": ["OFF"], "min": 4}, {"min": 3}, "needs 7 shifts, and the staff can work 6"),
        ({"of": ["D"], "max": 3}, {"max": 4}, "needs 7 shifts, and the staff can work 6"),
    ],
)
def test_counting_adds_up_the_period(total, enough, words):
    total, staff = {"kind": "total", "name": "Total", **total}, staff_of(". .")
    assert counted(make_case(DAYS, total, staff=staff)) == [f"Under “Days” and “Total”, the period {words}."]
    assert counted(make_case(DAYS, total | enough, staff=staff)) == []


def test_counting_shows_how_tight_each_day_is():
    days = Counting(make_case(DAYS, NIGHTS, days=3, staff=staff_of(".LL ..L ..."))).days()
    assert [(day.needed, day.spare, day.is_tight, day.is_short) for day in days] == [
        (2, 1, False, False),
        (2, 0, True, False),
        (2, -1, True, True),
    ]


@pytest.mark.slow
def test_counting_never_refutes_a_case_that_has_a_roster():
    refuted = [case for case in map(random_case, range(400)) if Counting(case).conflicts()]
    assert len(refuted) > 10
    assert [case for case in refuted if best_rank(case) is not None] == []


@pytest.mark.slow
def test_a_conflict_names_no_rule_that_plays_no_part():
    conflict = conflict_of(make_case(*BYSTANDERS, DAYS, SLEEP, RUN))
    assert (conflict.rules, conflict.staff, len(conflict.dates)) == (("Days", "In a row"), ("a",), 3)


@pytest.mark.slow
def test_leave_is_named_when_it_is_the_cause():
    case = make_case(DAYS, RUN, *BYSTANDERS, staff=staff_of("..LLL.. ....... LLLLLLL"))
    assert conflict_of(case).sentence(case) == (
        "“Days” and “In a row” cannot be kept together on 3 to 5 January, given the leave of a and c."
    )


@pytest.mark.slow
def test_pins_are_named_when_they_are_the_cause():
    fixed = {"2024-01-02": "N", "2024-01-03": "D", "2024-01-06": "D"}
    case = make_case(SLEEP, RUN, *BYSTANDERS, staff=[{"id": "a", "fixed": fixed}, {"id": "b"}])
    assert conflict_of(case).sentence(case) == "“Sleep” cannot be kept on 2 to 3 January, given the pins of a."


@pytest.mark.slow
def test_history_is_named_when_it_is_the_cause():
    case = make_case(DAYS, SLEEP, *BYSTANDERS, staff=[{"id": "a", "history": ["N"]}])
    assert conflict_of(case).sentence(case) == (
        "“Days” and “Sleep” cannot be kept together on 1 January, given what a worked before the period."
    )


@pytest.mark.slow
def test_the_tired_icu_has_a_roster_without_any_one_of_the_rules_named():
    case = example("icu-tired")
    named = conflict_of(case).rules

    def status(names):
        rules = tuple(rule for rule in case.rules if rule.name in names)
        return repair_roster(case.but(rules=rules, goals=()), explain=False, time_limit=300).status

    assert status(named) == Status.INFEASIBLE
    assert {status(set(named) - {name}) for name in named} == {Status.OPTIMAL}


@pytest.mark.slow
def test_the_closest_roster_comes_with_the_conflict():
    result = repair_roster(make_case(DAYS, RUN, days=3), closest=True, time_limit=300)
    assert [each.rule for each in result.score.hard] == ["Days"]
    assert [each.rules for each in result.conflicts] == [("Days", "In a row")]


def test_out_of_time_is_never_impossible():
    result = solve(make_case(DAYS, RUN), time_limit=0)
    assert (result.status, result.conflicts, "conflicts" in result.as_data()) == (Status.UNKNOWN, (), False)


def test_a_conflict_that_there_was_no_time_to_narrow_says_so():
    case = make_case(DAYS, RUN, *BYSTANDERS)
    with closing(Diagnosis(Task(case, time.monotonic(), 1, 0))) as inquiry:
        (conflict,) = inquiry.wait(lambda: True)
    assert not conflict.is_narrowed and "A hope" not in conflict.rules
    assert conflict.sentence(case).endswith("There was no time to see whether all of these play a part.")


def test_a_conflict_can_be_stored():
    case = make_case(DAYS, staff=staff_of("..L...."))
    (conflict,) = Counting(case).conflicts()
    assert Conflict.from_data(json.loads(json.dumps(conflict.as_data(case)))) == conflict


@pytest.mark.slow
def test_the_command_prints_the_conflicts():
    done = wardroster("solve", EXAMPLES / "prison-as-printed.json", "--json")
    (conflict,) = json.loads(done.stdout)["conflicts"]
    assert (done.returncode, len(conflict["rules"]), conflict["staff"], len(conflict["dates"])) == (3, 4, [], 31)
    assert conflict["shortage"] == {"unit": "people", "needed": 48, "available": 47}
    assert "48 places a day and 47 people" in conflict["message"]
