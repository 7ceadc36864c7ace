"""The kinds of rule as an admin is offered them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.db.models import Case, Max, Min, QuerySet, When
from django.utils.translation import gettext as _

from solver.problem.traits import Topic, Usual
from solver.rules import KINDS, kinds_that, parse_rule
from wards.models import Rule, Ward
from wards.rules.references import groups_of

EDITOR_KINDS = kinds_that(lambda kind: kind.in_editor)


class MenuEntry(NamedTuple):
    key: str
    title: str
    purpose: str


def described(key: str) -> MenuEntry:
    return MenuEntry(key, _(KINDS[key].title), _(KINDS[key].purpose))


def menu() -> list[tuple[str, list[MenuEntry]]]:
    entries: dict[Topic, list[MenuEntry]] = {topic: [] for topic in Topic}
    for key in EDITOR_KINDS:
        entries[KINDS[key].traits.topic].append(described(key))
    return [(_(topic.value), own) for topic, own in entries.items()]


def by_topic(rules: QuerySet[Rule]) -> QuerySet[Rule]:
    """Rules in the order of their topics, and within one topic with the hard ones first."""
    topics = list(Topic)
    place = Case(*(When(kind=key, then=topics.index(kind.traits.topic)) for key, kind in KINDS.items()))
    return rules.order_by(place, Case(When(goal=None, then=0), default=1), "pk")


def usual_in(ward: Ward) -> Usual:
    shifts = [shift.parsed() for shift in ward.shifts.all()]
    return Usual(
        first_shift=[shift.code for shift in shifts[:1]],
        nights=[shift.code for shift in shifts if shift.is_night],
        but_the_head={"except_who": ["head"]} if "head" in groups_of(ward) else {},
    )


def priority_after_cover(ward: Ward) -> int:
    """The priority for a new goal that must not give way to hours: the ward's first, but after any with its cover."""
    cover: int | None = ward.rules.covering().aggregate(last=Max("goal__priority"))["last"]
    return cover + 1 if cover is not None else ward.goals.aggregate(first=Min("priority"))["first"] or 1


def starting_values(kind: str, ward: Ward) -> dict[str, Any]:
    usual = usual_in(ward)
    return KINDS[kind].starting_values(usual._replace(nights=usual.nights or [ward.shifts.reverse()[0].code]))


def is_a_ceiling(data: Mapping[str, Any]) -> bool:
    """Whether a rule is a total with only a most, over a week or a run of days. Of hours, it limits working time."""
    return data["kind"] == "total" and data.get("min") is None and not parse_rule(dict(data)).spans_period
