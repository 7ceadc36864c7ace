"""An entry of the trail in the reader's language."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from audit.models import Entry
from audit.things import THINGS
from core.dates import day_name, weeks_in_words
from core.language import hours_in_words, spoken
from rosters.models import Draft, Version
from rosters.words import Words
from solver.problem.fields import tidy
from solver.rules import parse_rule
from solver.rules.sentences import Wording
from solver.scoring.changes import Change
from wards.histories import changed_lines, earlier_in_words, stretch_in_words
from wards.models import Nurse, Period, Person
from wards.models.dated import Dated
from wards.rules.vocabulary import Vocabulary, group_name
from wards.turns.words import IN_WORDS

NOTHING = "–"
LABELS = {  # for the fields that have no `verbose_name`
    "account": gettext_lazy("Account"),
    "allowance": gettext_lazy("Allowance of points for wishes"),
    "country": gettext_lazy("Public holidays"),
    "cyclic": gettext_lazy("The roster repeats"),
    "date": gettext_lazy("Date"),
    "definition": gettext_lazy("Rule"),
    "earlier": gettext_lazy("Earlier terms"),
    "earlier_spells": gettext_lazy("Earlier spells"),
    "end": gettext_lazy("End"),
    "engine": gettext_lazy("Rosters are made by"),
    "expires_at": gettext_lazy("Works until"),
    "families": gettext_lazy("Families"),
    "goal": gettext_lazy("Goal"),
    "groups": gettext_lazy("Groups"),
    "is_active": gettext_lazy("Can sign in"),
    "is_hospital_admin": gettext_lazy("Hospital admin"),
    "is_kept": gettext_lazy("Kept as a holiday"),
    "is_on": gettext_lazy("In force"),
    "is_undone": gettext_lazy("Undone"),
    "kind": gettext_lazy("Access level"),
    "leave_hours": gettext_lazy("Hours credited for a day of leave"),
    "month_day": gettext_lazy("Day on which a month's period starts"),
    "penalty": gettext_lazy("Penalty"),
    "begins_at": gettext_lazy("From"),
    "person": gettext_lazy("Known across the hospital"),
    "period_weeks": gettext_lazy("Length of a period"),
    "start": gettext_lazy("Start"),
    "status": gettext_lazy("Status"),
    "time_zone": gettext_lazy("Time zone"),
    "weekend": gettext_lazy("Weekend"),
}


def field_of(model: Any, name: str) -> Any:
    """A model's field of that name. A nurse's name and account are fields of their person."""
    return (Person if model is Nurse and name in Person.watched else model)._meta.get_field(name)


class TrailLine(NamedTuple):
    label: str
    before: str  # empty if there is only one value to show
    after: str


class Told:
    def __init__(self, entry: Entry, vocabulary: Vocabulary) -> None:
        self.entry, self.facts, self.vocabulary = entry, entry.facts, vocabulary
        self.thing = THINGS[entry.thing]
        self.words = Words(self.facts.get("shifts", {}), self.facts.get("people", {}))

    @property
    def subject(self) -> str:
        facts, parts = self.facts, list[object]([self.entry.name])
        if "period" in facts:
            start, end = map(date.fromisoformat, facts["period"])
            parts.append(Period(start=start, end=end))
        parts += [model(number=facts[key]) for key, model in (("draft", Draft), ("version", Version)) if key in facts]
        return ", ".join(filter(None, map(str, parts)))

    @property
    def lines(self) -> list[TrailLine]:
        return [*self._notes(), *self._fields(), *self._history(), *self._cells()]

    def _notes(self) -> Iterator[TrailLine]:
        if origin := self.facts.get("origin"):
            yield TrailLine("", "", str(Draft.Origin(origin).label))
        if why := self.facts.get("why"):
            yield TrailLine(_("Reason"), "", why)
        if "has_phone" in self.facts:
            yield TrailLine(_("Phone"), "", _("A new number") if self.facts["has_phone"] else _("Erased"))

    def _fields(self) -> Iterator[TrailLine]:
        before, after = self.facts.get("before", {}), self.facts.get("after", {})
        told_apart = {"history"}
        if (versions := self._dated_versions()) is not None:
            told_apart |= {"earlier", *versions[0].dated}
            for when, old, new in changed_lines(*versions):
                yield TrailLine(when, old or NOTHING, new or NOTHING)
        for name in self.thing.model.watched:
            if name not in told_apart and name in before | after:
                yield from self._field(name, before, after)

    def _field(self, name: str, before: dict[str, Any], after: dict[str, Any]) -> Iterator[TrailLine]:
        """The line for one field, if it has changed or is worth showing."""
        field, value = field_of(self.thing.model, name), (before | after)[name]
        label = str(capfirst(field._verbose_name or LABELS[name]))
        is_blank = value in (None, "", []) or (value is False and field.default is False)
        if not (before and after):
            if name != "name" and not is_blank:
                yield TrailLine(label, "", self._value(field, value))
        elif before[name] != value:
            yield TrailLine(label, self._value(field, before[name]), self._value(field, value))
        elif name in self.thing.shown:
            yield TrailLine(label, "", self._value(field, value))

    def _dated_versions(self) -> tuple[Dated, Dated] | None:
        """The record before and after, if it was changed and had earlier terms before or after the change."""
        model, sides = self.thing.model, (self.facts.get("before", {}), self.facts.get("after", {}))
        if not (issubclass(model, Dated) and all(sides) and any(side.get("earlier") for side in sides)):
            return None
        names = (*model.dated, "earlier")
        before, after = (model(**{name: side[name] for name in names if name in side}) for side in sides)
        return before, after

    def _history(self) -> Iterator[TrailLine]:
        before, after = (self.facts.get(side, {}).get("history", {}) for side in ("before", "after"))
        for staff in sorted(before | after):
            old, new = (", ".join(map(self.words.state, each.get(staff, ()))) or NOTHING for each in (before, after))
            if old != new:
                yield TrailLine(_("Days before the period, %(name)s") % {"name": self.words.person(staff)}, old, new)

    def _cells(self) -> Iterator[TrailLine]:
        for cell in self.facts.get("cells", ()):
            change = Change.from_data(cell)
            was_pinned, is_pinned = cell.get("pins", (False, False))
            old, new = self._state(change.before, was_pinned), self._state(change.after, is_pinned)
            yield TrailLine(f"{self.words.person(change.staff)}, {day_name(change.date)}", old, new)

    def _state(self, state: str, is_pinned: bool) -> str:
        return _("%(shift)s, pinned") % {"shift": self.words.state(state)} if is_pinned else self.words.state(state)

    def _value(self, field: Any, value: Any) -> str:
        match field.name, value:
            case "goal", None:
                return _("Hard rule")
            case "definition", _:
                people = {**self.vocabulary.people, **self.words.people}
                wording = Wording(self.words.shifts, people, self.vocabulary.own_days)
                return wording.sentence(parse_rule({"name": "rule", **value}))
            case "period_weeks", _:
                return weeks_in_words(value) if value else _("A month")
            case _, None | "" | []:
                return NOTHING
            case name, _ if name in IN_WORDS:
                return IN_WORDS[name](value)
            case "earlier", _:
                return earlier_in_words(field.model(earlier=value))
            case "earlier_spells", _:
                spells = Nurse(earlier_spells=value).spells[:-1]
                return ", ".join(stretch_in_words(first, last) for first, last in spells)
            case "leave_week" | "first_month", _:
                return str(dict(field.flatchoices)[value])
            case "weekend" | "weekdays", _:
                return ", ".join(self.vocabulary.days[day] for day in value)
            case _, list():
                return ", ".join(map(group_name, value))
            case _, bool():
                return _("Yes") if value else _("No")
            case "hours" | "hours_a_week" | "full_time_hours" | "leave_hours", int() | float():
                return hours_in_words(value)
            case _, int() | float():
                return spoken(tidy(value))
        if isinstance(field, models.DateTimeField):
            return date_format(timezone.localtime(datetime.fromisoformat(value)), "j M Y, H:i")
        if isinstance(field, models.DateField):
            return date_format(date.fromisoformat(value), "j M Y")
        return str(dict(field.flatchoices).get(value, value))
