"""What the guided set-up lets an admin change in a kind of ward, before the ward is made from it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from solver.problem.case import Case
from solver.problem.fields import WORK
from solver.rules.naming import RuleData, with_states
from wards.setup.words import recoded

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

ShiftTerms = Mapping[str, Mapping[str, Any]]
"""Fields of shifts, such as the name, the code and the times, by the codes that the kind has for this reader."""


class RuleNumber(NamedTuple):
    """A bound of one of a kind's hard rules, in which wards of that kind often differ."""

    label: "StrOrPromise"
    kind: str
    counts: str
    bound: str

    def rules_in(self, case: Case) -> list[int]:
        """The positions of the case's rules that have this number."""
        alike = [(index, rule) for index, rule in enumerate(case.rules) if rule.kind == self.kind and not rule.goal]
        return [index for index, rule in alike if counted_by(rule.as_data(), case) == self.counts]


NUMBERS = {
    "least_nights": RuleNumber(_("Nights in a row, at least"), "run", "nights", "min"),
    "most_nights": RuleNumber(_("Nights in a row, at most"), "run", "nights", "max"),
    "most_days": RuleNumber(_("Working days in a row, at most"), "run", WORK, "max"),
    "most_on_calls": RuleNumber(_("On-calls of each kind in a period, at most"), "total", "on-call", "max"),
}


def counted_by(rule: RuleData, case: Case) -> str:
    if isinstance(rule["of"], str):
        return rule["of"]
    if rule["of"] == [WORK]:
        return WORK
    shifts = [case.shift[code] for code in case.codes_in(rule["of"])]
    if all(shift.on_top_of for shift in shifts):
        return "on-call"
    return "nights" if all(shift.is_night for shift in shifts) else ""


def usual_numbers(case: Case) -> dict[str, int]:
    """The case's value for each of the `NUMBERS` that it has a rule for."""
    found = {}
    for key, number in NUMBERS.items():
        for index in number.rules_in(case):
            found[key] = int(getattr(case.rules[index], number.bound) or 1)
    return found


@dataclass(frozen=True)
class Tailoring:
    shifts: ShiftTerms = field(default_factory=dict)
    numbers: Mapping[str, int] = field(default_factory=dict)
    """The values of some of the `NUMBERS`."""
    without: Collection[str] = ()
    """The families of on-call that the ward does not have."""

    def code(self, usual: str) -> str:
        return str(self.shifts.get(usual, {}).get("code", usual))

    def applied_to(self, case: Case) -> dict[str, Any]:
        """The case's data with these numbers and codes, and without those families."""
        data, usual = case.as_data(), usual_numbers(case)
        for key, value in self.numbers.items():
            for index in NUMBERS[key].rules_in(case) if value != usual[key] else ():
                data["rules"][index][NUMBERS[key].bound] = value
        for family in self.without:
            data = without_family(data, family)
        return recoded(data, {code: self.code(code) for code in case.shift})


def without_family(data: dict[str, Any], family: str) -> dict[str, Any]:
    """A case's data without a family's shifts, the rules that are only about them, and those rules' goals."""
    families = dict(data["families"])
    gone = {family, *families.pop(family)}
    shortened = (with_states(rule["kind"], rule, lambda name: None if name in gone else name) for rule in data["rules"])
    rules = [rule for rule in shortened if [] not in (rule.get("of"), *rule.get("sequence", ()))]
    return data | {
        "shifts": [shift for shift in data["shifts"] if shift["code"] not in gone],
        "families": families,
        "goals": [goal for goal in data["goals"] if any(rule.get("goal") == goal["id"] for rule in rules)],
        "rules": rules,
    }
