"""Reads a period's rules and cover: today's, and those that were in force on its published days that are past."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from itertools import pairwise

from core.limits import DAYS
from planning.inputs.data import EarlierRules, OwnCover, is_of_limit, key_of_limit
from rosters.models.schemas import StandingRulesData
from rosters.states import ShiftIds
from solver.problem.traits import Concerns
from solver.rules import KINDS, parse_rule
from solver.rules.naming import RuleData, with_states
from wards.models import Limit, Period, Shift
from wards.people.limits import limits_in, rule_of

WEEK = 7


class PeriodRules:
    """The ward's shifts, limits, rules and cover for a period. With `hard_only`, rules of goals are left out."""

    def __init__(self, period: Period, *, hard_only: bool) -> None:
        self.shifts, self.limits = list(period.ward.shifts.all()), limits_in(period)
        self.shift_ids = {shift.code: shift.pk for shift in self.shifts}
        self.by_id, self.cover = standing_rules(period, self.limits), own_cover(period)
        self.earlier = earlier_rules(period, EarlierRules(period.end, self.by_id, self.cover), self.shift_ids)
        if hard_only:
            self.by_id = without_goals(self.by_id)
            self.earlier = [each._replace(by_id=without_goals(each.by_id)) for each in self.earlier]
        self.of_any_day = [*self.by_id.values(), *(rule for each in self.earlier for rule in each.by_id.values())]
        self.days_seen = reach(self.of_any_day)


def standing_rules(period: Period, limits: list[Limit]) -> dict[int, RuleData]:
    """The ward's rules that are switched on, and those that these personal limits make."""
    rules = {rule.pk: rule.as_data() for rule in period.ward.rules.filter(is_on=True).select_related("goal")}
    return rules | rules_of_limits(period, limits, list(period.ward.shifts.all()) if limits else [])


def rules_of_limits(period: Period, limits: list[Limit], shifts: list[Shift]) -> dict[int, RuleData]:
    with period.ward.in_own_language():
        return {key_of_limit(limit.pk): rule for limit in limits if (rule := rule_of(limit, shifts))}


def own_cover(period: Period) -> list[OwnCover]:
    return [OwnCover(each.rule_id, each.date, each.min, each.max) for each in period.cover_changes.all()]


def write_standing(period: Period) -> StandingRulesData:
    """Today's rules and cover, as a version stores them."""
    cover = [(key, str(when) if when else None, least, most) for key, when, least, most in own_cover(period)]
    return {"rules": list(standing_rules(period, limits_in(period)).items()), "cover": cover}


def has_past(period: Period) -> bool:
    return period.is_published and period.start < period.ward.today


def earlier_rules(period: Period, now: EarlierRules, shift_ids: ShiftIds) -> list[EarlierRules]:
    """The rules of past days, where they differ: each day has those of the version then in force, or of the first."""
    if not has_past(period):
        return []
    ward, codes = period.ward, {key: code for code, key in shift_ids.items()}
    versions = list(period.versions.values_list("published_at", "standing", "shift_ids"))
    ends = [*(at.astimezone(ward.zone).date() for at, _standing, _ids in versions[1:]), ward.today]
    timeline: list[EarlierRules] = []
    for (_at, standing, ids), end in zip(versions, ends, strict=True):
        until = min(end - timedelta(1), period.end)
        if standing and until >= (timeline[-1].until + timedelta(1) if timeline else period.start):
            timeline.append(read_standing(standing, until, {old: codes.get(key, "") for old, key in ids.items()}))
    return [old for old, later in pairwise([*timeline, now]) if (old.by_id, old.cover) != (later.by_id, later.cover)]


def read_standing(data: StandingRulesData, until: date, codes: Mapping[str, str]) -> EarlierRules:
    rules = {key: with_states(rule["kind"], rule, lambda name: codes.get(name, name)) for key, rule in data["rules"]}
    cover = [OwnCover(key, date.fromisoformat(when) if when else None, *bounds) for key, when, *bounds in data["cover"]]
    return EarlierRules(until, rules, cover)


def without_goals(rules: Mapping[int, RuleData]) -> dict[int, RuleData]:
    """The hard rules, with all cover and personal limits, which say who counts on a shift.

    Rotations stay too, as the hours that a hard rule on contracts asks for follow them.
    """
    found = {}
    for key, rule in rules.items():
        is_needed = rule["kind"] == "rotation" or KINDS[rule["kind"]].traits.concerns is Concerns.A_SHIFT
        if is_of_limit(key) or not rule.get("goal") or is_needed:
            found[key] = rule
    return found


def reach(rules: Iterable[RuleData]) -> int:
    """How many days on either side of a period the rules need, with one more to show where a run begins."""
    return min(DAYS, max(WEEK, *(parse_rule(rule).reach + 1 for rule in rules), 0))


def waivers(period: Period) -> dict[int, dict[str, date]]:
    found: dict[int, dict[str, date]] = {}
    for rule_id, staff, until in period.waivers.values_list("rule", "nurse__code", "last_day"):
        found.setdefault(rule_id, {})[staff] = until
    return found
