"""The health report's tables, and the calendar that shows which days cause a person's green, amber or red."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.language import spoken
from rosters.health import TRAITS, Colour, Light, PersonHealth, Trait, health_report
from rosters.models import Version
from rosters.models.kept import KeptRoster
from rosters.record.standing import snapshot_of
from solver.problem.calendar import WEEKEND
from solver.problem.fields import state_phrase

SIGNS = {Colour.GREEN: "✓", Colour.AMBER: "▲", Colour.RED: "✕"}
WORDS = {Colour.GREEN: gettext_lazy("Green"), Colour.AMBER: gettext_lazy("Amber"), Colour.RED: gettext_lazy("Red")}


class Lamp(NamedTuple):
    """A figure with its colour, and a sign and a word for those who cannot see the colour."""

    text: str
    colour: str = ""
    sign: str = ""
    word: str = ""


def lamp(text: str, colour: Colour | None) -> Lamp:
    return Lamp(text, colour, SIGNS[colour], str(WORDS[colour])) if colour else Lamp(text)


def lamp_of(light: Light) -> Lamp:
    return lamp("–" if light.value is None else light.trait.in_words(light.value), light.colour)


def key_of(kept: KeptRoster) -> str:
    return f"{'v' if isinstance(kept, Version) else 'd'}{kept.pk}"


class Day(NamedTuple):
    date: date
    state: str
    is_lit: bool
    is_weekend: bool
    is_history: bool


class HealthReport:
    def __init__(self, kept: KeptRoster) -> None:
        self.kept, self.key, self.snapshot = kept, key_of(kept), snapshot_of(kept)
        self.people = health_report(self.snapshot)

    def rows(self) -> Iterator[tuple[PersonHealth, list[tuple[Light, Lamp]]]]:
        return ((each, [(light, lamp_of(light)) for light in each.lights.values()]) for each in self.people)

    def counts(self, trait: Trait) -> list[Lamp]:
        found = Counter(each.lights[trait.key].colour for each in self.people)
        return [lamp(str(found[colour]), colour) for colour in Colour if found[colour]]

    def weeks(self, each: PersonHealth, light: Light) -> list[list[Day | None]]:
        """A person's calendar by weeks: the period, and the history back to the first day that the light marks."""
        calendar, history = self.snapshot.case.calendar_of(each.person), each.person.history
        line, weekend = (*self.snapshot.roster[each.person.id], *history), calendar.matching([WEEKEND])
        first = min([0, *light.days])

        def cell(day: int) -> Day | None:
            if not first <= day < calendar.length:
                return None
            return Day(calendar.date(day), spoken(state_phrase(line[day])), day in light.days, day in weekend, day < 0)

        starts = range(first - (first + calendar.into_week) % 7, calendar.length, 7)
        return [list(map(cell, range(start, start + 7))) for start in starts]


def thresholds(trait: Trait) -> list[Lamp]:
    green, amber = {"value": trait.in_words(trait.green)}, {"value": trait.in_words(trait.amber)}
    within = _("%(value)s or more") if trait.more_is_better else _("up to %(value)s")
    beyond = _("under %(value)s") if trait.more_is_better else _("over %(value)s")
    between = [lamp(within % amber, Colour.AMBER)] if trait.amber != trait.green else []
    return [lamp(within % green if trait.green else "0", Colour.GREEN), *between, lamp(beyond % amber, Colour.RED)]


def overview(reports: list[HealthReport]) -> list[tuple[Trait, list[list[Lamp]]]]:
    return [(trait, [report.counts(trait) for report in reports]) for trait in TRAITS]
