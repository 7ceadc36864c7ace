"""What every kind must declare. A new kind that leaves something out fails here."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import get_args, get_origin

import pytest

from solver.problem.case import Case
from solver.problem.clauses import Headcount
from solver.problem.frame import Goal, Person
from solver.problem.shifts import Shift
from solver.problem.traits import Breaks, Concerns, Holds, Traits
from solver.rules import KINDS, parse_rule
from solver.rules.base import Bounded, DayCount
from solver.rules.naming import with_days, with_people, with_states
from solver.rules.sentences import Wording, slots
from tests.solver.cases import make_case, usual_rule

MANUAL = (Path(__file__).parents[3] / "docs" / "cases.md").read_text()
STAFF = [{"id": "a"}, {"id": "b"}, {"id": "c"}]
every_kind = pytest.mark.parametrize("key", KINDS)


def can_name_things(annotation):
    is_collection = (get_origin(annotation) or annotation) in (tuple, list, dict, Mapping, DayCount)
    return is_collection or any(map(can_name_things, get_args(annotation)))


def usual_case(key):
    return make_case(usual_rule(key, ["a", "b"]) | {"goal": "g"}, staff=STAFF)


@every_kind
def test_a_kind_declares_itself_and_inherits_nothing_of_it(key):
    own = vars(KINDS[key])
    assert {"title", "purpose", "sentence", "traits", "starting_values"} <= own.keys()
    assert isinstance(own["traits"], Traits)


@every_kind
def test_each_field_that_can_name_shifts_people_or_days_says_which(key):
    kind = KINDS[key]
    assert [name for name in kind.holding(*Holds) if kind.model_fields[name].annotation is not bool] == [
        name for name, field in kind.model_fields.items() if can_name_things(field.annotation)
    ]
    words = {name for name, field in kind.model_fields.items() if field.annotation is str}
    assert words == {"kind", "name"}, "a single shift or person goes in a list too"


@every_kind
def test_its_starting_values_make_a_rule_with_a_sentence_that_shows_each_number(key):
    (rule,) = usual_case(key).rules
    assert "{" not in Wording({}).sentence(rule)
    assert rule.numbers().keys() <= {slot for _words, slot in slots(rule.sentence)}


@every_kind
def test_its_traits_are_true_of_what_it_does(key):
    case, traits = usual_case(key), KINDS[key].traits
    binds_several = any(isinstance(clause, Headcount) for clause in case.rules[0].clauses(case))
    assert binds_several == (traits.concerns is not Concerns.ONE_PERSON)
    assert {part.is_personal for part in case.plain_rules} == {not binds_several}
    assert traits.reveals_colleagues >= (traits.concerns is Concerns.SEVERAL_PEOPLE)
    assert traits.reveals_colleagues >= (len(KINDS[key].holding(Holds.PEOPLE)) > 2)
    if traits.concerns is Concerns.A_SHIFT:
        assert issubclass(KINDS[key], Bounded) and traits.breaks is Breaks.COVER
    if traits.has_own_days:
        assert not binds_several and "on" in KINDS[key].model_fields


@every_kind
def test_no_old_name_is_left_when_shifts_and_people_get_new_ones(key):
    new = {"D": "X", "N": "Y", "a": "p", "b": "q"}

    def rename(name):
        return new.get(name, name)

    data = with_people(key, with_states(key, usual_rule(key, ["a", "b"]), rename), rename)
    assert not re.search("'[DNab]'", repr(parse_rule(data).as_data()))


def test_days_are_left_out_of_lists_and_of_bounds():
    data = {"of": "hours", "on": ["mon", "gone"], "min": 3, "max": {"on": ["gone", "sat"]}}
    kept = with_days("total", data, lambda label: None if label == "gone" else label)
    assert kept == {"of": "hours", "on": ["mon"], "min": 3, "max": {"on": ["sat"]}}


@every_kind
def test_it_has_a_row_in_the_manual(key):
    assert f"\n| `{key}` |" in MANUAL


@pytest.mark.parametrize("record", [Case, Shift, Person, Goal, DayCount, *KINDS.values()])
def test_the_fields_of_a_stored_case_are_those_of_the_documented_format(record):
    """Files and databases hold the fields' names, so a field that is renamed in the code fails here."""
    assert [name for name in record.field_names() if not re.search(f'[`"]{name}[`"]', MANUAL)] == []
