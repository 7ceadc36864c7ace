"""Sets of working-time rules. Switched on, they are ordinary rules, which a set recognises by kind and name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.language import all_of
from solver.problem.shifts import DAY_MINUTES, Shift
from solver.problem.traits import Usual
from wards.models import Goal, Rule, Ward
from wards.rules.kinds import usual_in
from wards.setup.presets import PRESETS

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

NIGHTS = ["M"]
"""In a set's rule, a stand-in for the ward's night shifts. "M" is the code of the default preset's night."""
LATE_NIGHTS = ["evening-night", "night"]
"""Stands for a ward's nights together with its evening-night shifts, which end at midnight or after it."""
LONGEST_DAY = 13 * 60
"""The longest shift, in minutes, that leaves 11 hours of rest in the 24 from its start."""
BUT_THE_HEAD = {"except_who": ["head"]}


class SetGoal(NamedTuple):
    code: str
    name: "StrOrPromise"
    weight: float


@dataclass(frozen=True)
class SetRule:
    name: "StrOrPromise"
    kind: str
    definition: Mapping[str, Any]
    goal: SetGoal | None = None

    def recognises(self, rule: Rule) -> bool:
        return rule.kind == self.kind and rule.name in in_every_language(self.name)

    def fitted(self, ward: Ward, usual: Usual) -> Rule | None:
        """This rule for a ward, unsaved and without its goal. None if it is about something that the ward lacks."""
        own = {key: value for key, value in self.definition.items() if key not in BUT_THE_HEAD or usual.but_the_head}
        if own.get("of") == NIGHTS:
            own["of"] = usual.nights
        elif own.get("of") == LATE_NIGHTS:
            own["of"] = [shift.code for shift in late_nights(ward)]
        if own.get("of") == [] or (ward.cyclic and not ward.period_weeks and self.needs_whole_weeks):
            return None
        with ward.in_own_language():
            return Rule(ward=ward, name=str(self.name), kind=self.kind, definition=own)

    @property
    def needs_whole_weeks(self) -> bool:
        return self.kind == "free_weekend" or self.definition.get("per") == "week"


@dataclass(frozen=True)
class RuleSet:
    key: str
    title: "StrOrPromise"
    source: "StrOrPromise"
    left_out: "StrOrPromise" = ""
    rules: Sequence[SetRule] = field(default=(), repr=False)
    limits_shifts: bool = False
    """Whether the set's source forbids shifts over `LONGEST_DAY`, which none of the set's rules checks."""


def late_nights(ward: Ward) -> list[Shift]:
    shifts = (shift.parsed() for shift in ward.shifts.all())
    return [shift for shift in shifts if shift.is_night or shift.span[1] >= DAY_MINUTES]


def in_every_language(name: "StrOrPromise") -> Iterator[str]:
    """A name in each of the site's languages, since a ward may have changed its language after storing it."""
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            said = str(name)
        yield said


def from_default_preset(*goals: str) -> Iterator[SetRule]:
    case = PRESETS["default"].case
    for rule in (rule for rule in case.rules if rule.goal in goals):
        goal = case.goal[rule.goal or ""]
        own = {key: value for key, value in rule.as_data().items() if key not in ("kind", "name", "goal")}
        set_goal = SetGoal(goal.id, pgettext_lazy("preset", goal.name), goal.weight)
        yield SetRule(pgettext_lazy("preset", rule.name), rule.kind, own, set_goal)


HEALTHY = RuleSet(
    "healthy",
    _("Healthy rosters"),
    _("wardroster's own: the goals that a new three-shift ward starts with."),
    rules=list(from_default_preset("rest_after_nights", "free_weekends", "split_weekends")),
)
BASICS = RuleSet(
    "basics",
    _("Rest and contracted hours"),
    _("wardroster's own: the least that a ward needs, if it has no such rules yet."),
    rules=[
        SetRule(_("Basics: rest between shifts"), "rest", {"min_hours": 11}),
        SetRule(_("Basics: days in a row"), "run", {"of": ["work"], "max": 6}),
        SetRule(
            _("Basics: contracted hours"),
            "contract",
            {"within": 6},
            SetGoal("contract_hours", pgettext_lazy("preset", "Hours away from contract"), 1),
        ),
    ],
)
OVERTIME = SetGoal("overtime", _("Hours over 40 a week"), 5)
GUIDELINE = SetGoal("jna_guideline", _("Departures from the JNA guideline"), 20)
RULE_SETS = [
    BASICS,
    HEALTHY,
    RuleSet(
        "eu",
        _("European Union"),
        _("Directive 2003/88/EC, Articles 3, 6 and 16. Its average is over four months at most."),
        _(
            "Daily rest is checked between shifts, and not in each 24 hours, so a shift of over 13 hours passes. "
            "Also the unbroken weekly rest, breaks, the limits on night work, and your country's own law."
        ),
        [
            SetRule(_("EU: daily rest"), "rest", {"min_hours": 11}),
            SetRule(_("EU: average week"), "average", {"max": 48, "weeks": 17}),
        ],
        limits_shifts=True,
    ),
    RuleSet(
        "uk",
        _("United Kingdom"),
        _("The Working Time Regulations 1998, and GOV.UK, “Maximum weekly working hours”."),
        _(
            "Daily rest is checked between shifts, and not in each 24 hours, so a shift of over 13 hours passes. "
            "Also the unbroken weekly rest, breaks, the limits on night work, opt-outs, and workers under 18."
        ),
        [
            SetRule(_("UK: daily rest"), "rest", {"min_hours": 11}),
            SetRule(_("UK: average week"), "average", {"max": 48, "weeks": 17}),
        ],
        limits_shifts=True,
    ),
    RuleSet(
        "indonesia",
        _("Indonesia"),
        _(
            "Government Regulation (PP) 35/2021, Articles 21 and 22, for a six-day week. "
            "More than 40 hours is overtime."
        ),
        _("The hours of one day, and the limits on overtime."),
        [
            SetRule(_("PP 35/2021: weekly day of rest"), "total", {"of": ["work"], "max": 6, "per": "week"}),
            SetRule(
                _("PP 35/2021: working week"),
                "total",
                {"of": "hours", "max": 40, "per": "week", "pro_rata": True},  # so that leave adds no hours
                OVERTIME,
            ),
        ],
    ),
    RuleSet(
        "jna",
        _("Japanese Nursing Association"),
        _(
            "Its guideline on night and shift work (2013), criteria 1, 4, 5, 8 and 10. "
            "It is advice, so these are goals. An evening shift that ends at midnight or later counts as a night."
        ),
        _("Eight nights a month, a free weekend with no night beside it, the length of shifts, breaks and naps."),
        [
            SetRule(_("JNA: rest between shifts"), "rest", {"min_hours": 11}, GUIDELINE),
            SetRule(_("JNA: nights in a row"), "run", {"of": LATE_NIGHTS, "max": 2}, GUIDELINE),
            SetRule(_("JNA: days in a row"), "run", {"of": ["work"], "max": 5, **BUT_THE_HEAD}, GUIDELINE),
            SetRule(_("JNA: rest after a night"), "block_rest", {"of": LATE_NIGHTS, "min_hours": 24}, GUIDELINE),
            SetRule(
                _("JNA: rest after two nights"),
                "block_rest",
                {"of": LATE_NIGHTS, "min_hours": 48, "after": 2},
                GUIDELINE,
            ),
            SetRule(_("JNA: forward rotation"), "forward", {}, GUIDELINE),
        ],
        limits_shifts=True,
    ),
]


def rules_of(ward: Ward, rule_set: RuleSet) -> list[tuple[SetRule, Rule]]:
    """Each of a set's rules, with the ward's stored rule for it, or else the unsaved one that the ward would get."""
    usual, found = usual_in(ward), []
    stored = list(ward.rules.filter(kind__in={each.kind for each in rule_set.rules}))
    for each in rule_set.rules:
        if rule := next(filter(each.recognises, stored), None) or each.fitted(ward, usual):
            found.append((each, rule))
    return found


def cautions(ward: Ward, rule_set: RuleSet) -> list[str]:
    """Warnings about the ward's shifts that the set does not check as its source would."""
    found = []
    long = [shift.name for shift in ward.shifts.all() if shift.length > LONGEST_DAY]
    if long and rule_set.limits_shifts:
        why = _("Longer than the 13 hours that the source leaves for a shift, and not checked: %(shifts)s.")
        found.append(why % {"shifts": all_of(long)})
    about_nights = [rule for each, rule in rules_of(ward, rule_set) if each.definition.get("of") == LATE_NIGHTS]
    late = late_nights(ward) if about_nights else []
    for rule in about_nights:
        counted = {code for name in rule.definition.get("of", ()) for code in ward.families.get(name, [name])}
        if missed := [shift.name for shift in late if shift.code not in counted]:
            why = _("“%(rule)s” does not count %(shifts)s as a night, though the source does. Add it in that rule.")
            found.append(why % {"rule": rule.name, "shifts": all_of(missed)})
    return found


def switch_on(ward: Ward, rule_set: RuleSet) -> None:
    """Adds a set's rules to a ward, or switches them on. A rule that the ward has keeps any changes made to it."""
    for each, rule in rules_of(ward, rule_set):
        # Removing a goal leaves its switched-off rules without one, and they must not come back hard.
        if each.goal and not rule.goal_id and not (rule.pk and rule.is_on):
            rule.goal = goal_for(ward, each.goal)
        rule.is_on = True
        rule.save()


def switch_off(ward: Ward, rule_set: RuleSet) -> None:
    for _each, rule in rules_of(ward, rule_set):
        if rule.pk:
            rule.is_on = False
            rule.save()


def goal_for(ward: Ward, goal: SetGoal) -> Goal:
    """The ward's goal for a set's goal. A new one gets the priority of the wishes, or else the last priority."""
    wishes = ward.goals.filter(rules__kind="wishes").order_by("priority").first()
    beside = wishes or ward.goals.order_by("priority").last()
    with ward.in_own_language():
        new = {"name": str(goal.name), "weight": goal.weight, "priority": beside.priority if beside else 1}
    return ward.goals.get_or_create(code=goal.code, defaults=new)[0]


def lacks_healthy_goals(ward: Ward) -> bool:
    """Whether a ward lacks a rule of the healthy set. Any rule of the same kind will do, even one that is off."""
    kinds = set(ward.rules.values_list("kind", flat=True))
    missing = [each for each in HEALTHY.rules if each.kind not in kinds]
    return any(each.fitted(ward, usual_in(ward)) for each in missing)
