"""Reads and stores a ward's rotations. Each line is a `Rule`, and those with the same `during` are one rotation."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from solver.problem.calendar import THROUGH
from solver.rules.naming import RuleData
from wards.models import Rule, Ward
from wards.rotations.lines import RotationLine, WardRotation
from wards.rules.moves import ROTATION_GOAL, rotation_goal, turns_give_way

KIND = "rotation"
Dates = tuple[date | None, date | None]


def is_in_table(rule: Rule) -> bool:
    """Whether the table can show a rule. Any other of its kind, as a case file may bring, is shown as a sentence."""
    own = rule.definition
    during = own.get("during", [THROUGH])
    has_one_range = len(during) == 1 and THROUGH in during[0]
    return rule.kind == KIND and rule.is_on and has_one_range and own.keys() - {"during"} == {"who", "cycle", "from"}


def table_rules(ward: Ward) -> list[Rule]:
    return list(filter(is_in_table, ward.rules.filter(kind=KIND)))


def dates_of(rule: Rule) -> Dates:
    first, _sign, last = rule.definition.get("during", [THROUGH])[0].partition(THROUGH)
    return date.fromisoformat(first) if first else None, date.fromisoformat(last) if last else None


def lines_of(rule: Rule) -> list[RotationLine]:
    own = rule.definition
    return [RotationLine(who, tuple(map(tuple, own["cycle"])), date.fromisoformat(own["from"])) for who in own["who"]]


def rotations_in(rules: Iterable[Rule]) -> list[WardRotation]:
    """The rotations that these rules of the table make, the earliest first."""
    alike: dict[Dates, list[Rule]] = defaultdict(list)
    for rule in rules:
        if rule.definition["who"]:  # empty once its nurse is removed
            alike[dates_of(rule)].append(rule)
    found = []
    for (first, last), own in alike.items():
        lines = tuple(line for rule in own for line in lines_of(rule))
        found.append(WardRotation(lines, first, last, gives_way=all(rule.goal_id for rule in own)))
    return sorted(found, key=lambda rotation: rotation.first or date.min)


def rotations_of(ward: Ward) -> list[WardRotation]:
    return rotations_in(table_rules(ward))


def rotation_on(ward: Ward, when: date) -> WardRotation | None:
    return next((rotation for rotation in rotations_of(ward) if rotation.holds_on(when)), None)


def definition_of(line: RotationLine, rotation: WardRotation) -> RuleData:
    own = {"who": [line.who], "cycle": list(map(list, line.cycle)), "from": str(line.day_one)}
    return own | {"during": rotation.during} if rotation.during else own


@transaction.atomic
def store_rotation(ward: Ward, rotation: WardRotation) -> None:
    """Makes a rotation the ward's from its first day on. Earlier days keep theirs, and later rotations are dropped.

    A line that begins on the same day keeps its rule, so that the History shows only what has changed.
    """
    first, goal = rotation.first or date.min, rotation_goal(ward) if rotation.gives_way else None
    rules = table_rules(ward)
    replaced = [rule for rule in rules if dates_of(rule)[0] == rotation.first]
    reusable = {}
    for line in rotation.lines:
        reusable[line.who] = next((rule for rule in replaced if rule.definition["who"] == [line.who]), None)
    with ward.in_own_language():
        name = _("Rotation")
    end_rules((rule for rule in rules if rule not in reusable.values()), first)
    for line in rotation.lines:
        rule = reusable[line.who] or Rule(ward=ward, kind=KIND, name=name)
        rule.definition, rule.goal = definition_of(line, rotation), goal
        rule.save()
    drop_idle_goal(ward)


@transaction.atomic
def end_rotations(ward: Ward, first_without: date) -> None:
    """Leaves the ward without a rotation from a day on."""
    end_rules(table_rules(ward), first_without)
    drop_idle_goal(ward)


def end_rules(rules: Iterable[Rule], first_without: date) -> None:
    for rule in rules:
        first, last = dates_of(rule)
        if (first or date.min) >= first_without:
            rule.delete()
        elif (last or date.max) >= first_without:
            rule.definition |= {"during": WardRotation((), first, first_without - timedelta(1)).during}
            rule.save(update_fields=["definition"])


def drop_idle_goal(ward: Ward) -> None:
    if not turns_give_way(ward):
        ward.goals.filter(code=ROTATION_GOAL, rules=None).delete()


def first_unpublished_day(ward: Ward) -> date | None:
    """The day after the last published period, or None if there is none."""
    latest = ward.periods.filter(is_published=True).last()
    return latest.end + timedelta(1) if latest else None
