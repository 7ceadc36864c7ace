"""A person's own weekend. The cases begin on a Monday, and `b` has Friday and Saturday."""

import pytest

from solver import InputError, check
from solver.io.validation import parse_case
from solver.scoring.clause_rules import clause_rule
from tests.solver.cases import make_case, roster_of

STAFF = ({"id": "a"}, {"id": "b", "weekend": ["fri", "sat"]})
ON_WEEKENDS = {"on": ["weekend"], "of": ["work"]}


def case_of(*rules, staff=STAFF):
    return make_case(*({"name": "rule", "goal": "g"} | rule for rule in rules), staff=staff)


@pytest.mark.parametrize(
    ("rule", "line", "who"),
    [
        ({"kind": "weekends", "max": 0}, "....N..", "b"),
        ({"kind": "weekends", "max": 0}, "......N", "a"),
        ({"kind": "free_weekend", "every": 1}, "....N..", "b"),
        ({"kind": "free_weekend", "every": 1}, "......N", "a"),
        ({"kind": "whole_weekends"}, "....NN.", "a"),
        ({"kind": "whole_weekends"}, ".....NN", "b"),
        ({"kind": "total", "max": 1, **ON_WEEKENDS}, "....NN.", "b"),
        ({"kind": "total", "max": 1, **ON_WEEKENDS}, ".....NN", "a"),
        ({"kind": "pattern", "on": ["weekend"], "sequence": [["N"]]}, "....N..", "b"),
        ({"kind": "pattern", "except_on": ["weekend"], "sequence": [["N"]]}, "....N..", "a"),
    ],
)
def test_a_rule_about_one_person_reads_their_own_weekend(rule, line, who):
    case, roster = case_of(rule), roster_of(f"{line} {line}")
    assert [each.staff for each in check(case, roster).penalties] == [who]
    for_methods = clause_rule("rule", case.rules[0].clauses(case))
    assert [breach.person for breach in for_methods.breaches(case, case.lines(roster))] == [who]


def test_cover_stays_on_the_wards_weekend():
    case = case_of({"kind": "cover", "of": ["N"], "min": 1, "on": ["weekend"], "who": ["b"]})
    assert not check(case, roster_of("....... .....NN")).penalties


def test_a_number_of_weekend_days_is_the_persons_own():
    staff = ({"id": "a"}, {"id": "b", "weekend": ["fri", "sat", "sun"]})
    case = case_of({"kind": "total", "of": ["OFF"], "min": {"on": ["weekend"]}}, staff=staff)
    assert [each.staff for each in check(case, roster_of("NNNNN.. NNNNN..")).penalties] == ["b"]


def test_people_share_weekend_days_with_those_who_have_the_same_weekend():
    case = case_of({"kind": "share", **ON_WEEKENDS}, staff=(*STAFF, {"id": "c", "weekend": ["fri", "sat"]}))
    balances = case.rules[0].balances(case, case.lines(roster_of("....NNN ....NN. ......N")))
    assert balances == {"a": (2, 2), "b": (2, 1), "c": (0, 1)}
    assert {part.who[0]: part.worth.days for part in case.plain_rules} == {"a": (5, 6), "b": (4, 5), "c": (4, 5)}


def test_only_someone_with_a_weekend_of_their_own_has_one_in_the_case_file():
    data = case_of().as_data()
    assert data["staff"] == list(STAFF)
    data["staff"][1]["weekend"] = ["friday"]
    with pytest.raises(InputError, match=r'staff\[1\] "b", weekend: unknown weekday "friday"'):
        parse_case(data)
