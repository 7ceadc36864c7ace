"""Turns the ward's standing rules into the rules of one period's case, by one transform after another."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from planning.inputs.balances import subject, takes_dues
from planning.inputs.building.dating import DatedRule, dated_rules
from planning.inputs.building.elsewhere import dues_of, without_guests
from planning.inputs.building.fitting import fit_rule, with_waivers
from planning.inputs.building.lines import with_lines_fitted
from planning.inputs.building.owed import rules_for_owed_days
from planning.inputs.building.part_days import rules_for_part_days
from planning.inputs.building.personal import fit_limit, with_set_numbers
from planning.inputs.building.picks import rules_for_picks
from planning.inputs.building.roles import by_role, joint_covers, role_covers, without_the_confined, without_the_fixed
from planning.inputs.building.rotation_hours import with_rotations
from planning.inputs.building.staff import presences_of
from planning.inputs.building.totals import Presence
from planning.inputs.building.turns import beside_the_turns, rules_for_turns
from planning.inputs.building.wanted import rules_for_wanted_days
from planning.inputs.data import PastHours, PeriodData, is_of_limit
from rosters.record.lookalikes import with_lookalikes
from rosters.rotation_hours import rounds_under
from solver.problem.case import Case
from solver.problem.fields import tidy
from solver.rules import KINDS, parse_rule
from solver.rules.naming import RuleData

NO_WARD_RULE = 0


class FittedRule(NamedTuple):
    rule_id: int
    """The id of the ward's rule that it comes from. Personal limits, joint covers and owed days have `NO_WARD_RULE`."""
    data: RuleData


def fitted_rules(data: PeriodData, frame: Case) -> Iterator[FittedRule]:
    """The case's rules. `frame` is the case without any."""
    presences = presences_of(data, frame)
    fitted: list[tuple[DatedRule, RuleData]] = []
    for source in dated_rules(data, frame):
        fitted += [(source, rule) for rule in for_those_there(source, presences, data, frame)]
    fitted += [(DatedRule(NO_WARD_RULE, rule, [], is_own=True), rule) for rule in rules_for_turns(data, frame)]
    fitted = with_lines_fitted(fitted, presences, data, frame)
    covers = role_covers(rule for _source, rule in fitted)
    rounds = rounds_under((parse_rule(rule) for _source, rule in fitted if rule["kind"] == "rotation"), frame)
    confined = [rule for key, rule in data.rules.by_id.items() if is_of_limit(key) and rule["kind"] == "confined"]
    for source, rule in fitted:
        rule = without_the_confined(rule, confined, frame)
        rule = without_the_fixed(rule, frame)
        rule = beside_the_turns(rule, data)
        rule_id = NO_WARD_RULE if is_of_limit(source.key) else source.key
        for of_role in by_role(rule, covers, frame):
            with_past = with_dues if data.dues and takes_dues(source.data) else with_balances
            for own in with_rotations(with_past(of_role, data, frame), rounds, frame):
                yield FittedRule(rule_id, own)
    for joint in joint_covers(covers, frame):
        yield FittedRule(NO_WARD_RULE, joint)
    for rules_for in (rules_for_owed_days, rules_for_part_days, rules_for_picks, rules_for_wanted_days):
        yield from (FittedRule(NO_WARD_RULE, rule) for rule in rules_for(data, frame))


def for_those_there(
    source: DatedRule, presences: Mapping[str, Presence], data: PeriodData, frame: Case
) -> Iterator[RuleData]:
    """One standing rule, fitted to the period's people: to its guests, and to each one's days and exceptions."""
    rule = fit_limit(source.data, frame) if is_of_limit(source.key) else source.data
    rule = with_lookalikes(rule, frame)
    rule = without_guests(rule, data, frame)
    rule = with_past_hours(rule, data.past_hours)
    for fitted in fit_rule(rule, frame, presences, source.cover, is_own=source.is_own):
        yield from with_waivers(fitted, data.waivers.get(source.key, {}), frame)


def with_past_hours(rule: RuleData, past: PastHours) -> RuleData:
    """Gives a rule on average hours the past that it needs."""
    if rule["kind"] != "average":
        return rule
    own = past.get(rule["weeks"], {})
    return rule | {
        "past_hours": {staff: worked.hours for staff, worked in own.items()},
        "past_days": {staff: worked.days for staff, worked in own.items()},
    }


def with_dues(rule: RuleData, data: PeriodData, frame: Case) -> RuleData:
    """Gives a rule the hours that its people are due. Those include the hours account's balances."""
    dues = dues_of(data, frame, counts_elsewhere=not KINDS[rule["kind"]].is_fair)
    held, people = dues.keys() - with_set_numbers(data, frame), parse_rule(rule).people(frame)
    return rule | {"due": {person.id: dues[person.id] for person in people if person.id in held}}


def with_balances(rule: RuleData, data: PeriodData, frame: Case) -> RuleData:
    """Adds the ledger's balances to what a fair rule carries of its own, as one from a case file may."""
    if not KINDS[rule["kind"]].is_fair:
        return rule
    parsed, own = parse_rule(rule), rule.get("carried", {})
    earlier = data.balances.get(subject(parsed, data.shifts.ids), {})
    both = {person.id: tidy(own.get(person.id, 0) + earlier.get(person.id, 0)) for person in parsed.people(frame)}
    return rule | {"carried": {staff: excess for staff, excess in both.items() if excess}}
