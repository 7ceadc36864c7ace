"""The fields behind each slot of a rule's sentence. A slot's name is that of its phrase in `solver.rules.sentences`."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from core import limits
from solver.problem.fields import HOURS, LEAVE, OFF
from solver.rules import Rule
from solver.rules.base import Bounded
from solver.rules.total import PERIOD, WEEK
from wards.forms.widgets import DatesField, check_bounds, hours, number, picker
from wards.rules.vocabulary import Vocabulary

Definition = dict[str, Any]
Piece = tuple[str, str, str]
"""A piece of a sentence: words, the name of the field after them, and any "field=value" for which they show."""


class Slot:
    """One slot of a rule's sentence. It adds its fields to the form, and reads its part of the definition."""

    def __init__(
        self, form: forms.BaseForm, kind: type[Rule], name: str, definition: Definition, words: Vocabulary
    ) -> None:
        self.form, self.kind, self.name, self.definition, self.words = form, kind, name, definition, words
        self.pieces: list[Piece] = []
        self.lay_out()

    def lay_out(self) -> None:
        raise NotImplementedError

    def read(self, data: dict[str, Any]) -> Definition:
        raise NotImplementedError

    def add(self, before: str, name: str, field: forms.Field, initial: Any, only_when: str = "") -> None:
        self.form.fields[name], self.form.initial[name] = field, initial
        self.pieces.append((before, name, only_when))

    def need(self, name: str, message: str) -> Any:
        value = self.form.cleaned_data.get(name)
        if value in (None, []) and name not in self.form.errors:
            self.form.add_error(name, message)
        return value


class Bounds(Slot):
    sides: tuple[tuple[str, Any, Any], ...] = (
        ("min", gettext_lazy("at least"), gettext_lazy("At least")),
        ("max", gettext_lazy("and at most"), gettext_lazy("At most")),
    )

    def lay_out(self) -> None:
        kind = self.kind if issubclass(self.kind, Bounded) else Bounded
        for key, before, label in self.sides:
            bound = self.definition.get(key)
            counted = bound["on"] if isinstance(bound, dict) else []
            least, is_hours = -limits.NUMBER if kind.signed else 0, self.definition.get("of") == HOURS
            field = hours(label, least=least) if is_hours else number(label, whole=kind.whole, least=least)
            self.add(before, key, field, None if isinstance(bound, dict) else bound)
            if kind.offers_day_count or counted:
                days = self.words.days | {label: label for label in counted if label not in self.words.days}
                field = picker(_("%(bound)s one for each of") % {"bound": label}, days, "…", _("and"))
                self.add(_("or one for each of"), f"{key}_on", field, counted)

    def read(self, data: dict[str, Any]) -> Definition:
        bounds: Definition = {}
        for key, _before, _label in self.sides:
            if data.get(f"{key}_on") and data.get(key) is not None:
                self.form.add_error(key, _("Give a number or choose days, not both."))
            elif data.get(f"{key}_on"):
                bounds[key] = {"on": data[f"{key}_on"]}
            elif data.get(key) is not None:
                bounds[key] = data[key]
        check_bounds(self.form, self.sides[0][0], self.sides[-1][0], required=not bounds)
        return bounds


class Max(Bounds):
    sides = (("max", "", gettext_lazy("At most")),)


class Number(Slot):
    def lay_out(self) -> None:
        self.key, self.asked = self.kind.numbers()[self.name]
        label, is_count = _(self.asked.label), self.asked.is_count
        field = hours(label) if self.asked.is_hours else number(label, whole=is_count, least=int(is_count))
        self.add("", self.key, field, self.definition.get(self.key))

    def read(self, data: dict[str, Any]) -> Definition:
        return {self.key: self.need(self.key, _(self.asked.if_missing))}


class Preferred(Number):
    def read(self, data: dict[str, Any]) -> Definition:
        preferred, least, most = data.get(self.key), data.get("min"), data.get("max")
        if preferred is not None and not (least or 0) <= preferred <= (preferred if most is None else most):
            self.form.add_error(self.key, _("The preferred number must lie between the least and the most."))
        return super().read(data)


class After(Number):
    def read(self, data: dict[str, Any]) -> Definition:
        if (data.get("after") or 0) + (data.get("days_off") or 0) > limits.PATTERN_LENGTH:
            why = _("The block and the days after it are limited to %(most)s days together.")
            self.form.add_error(self.key, why % {"most": limits.PATTERN_LENGTH})
        return super().read(data)


class States(Slot):
    def choices(self) -> dict[str, str]:
        return self.words.states

    def lay_out(self) -> None:
        self.add("", "of", picker(_("Shifts"), self.choices(), _("choose shifts")), self.definition.get("of"))

    def read(self, data: dict[str, Any]) -> Definition:
        return {"of": self.need("of", _("Choose at least one."))}


class Shifts(States):
    def choices(self) -> dict[str, str]:
        return self.words.work


class DaysOf(States):
    def choices(self) -> dict[str, str]:
        return self.words.days_in_states


class Shared(DaysOf):
    def measures(self) -> list[tuple[str, str]]:
        return [("days", _("these:")), (HOURS, _("hours"))]

    def lay_out(self) -> None:
        of = self.definition["of"]
        counts = "points" if isinstance(of, dict) else "days"
        measure = HOURS if of == HOURS else counts
        self.add("", "measure", choice(_("What is counted"), self.measures()), measure)
        field = picker(_("Shifts"), self.choices(), _("choose shifts"))
        self.add("", "of", field, of if measure == "days" else [], "measure=days")

    def read(self, data: dict[str, Any]) -> Definition:
        return super().read(data) if data.get("measure") == "days" else {"of": HOURS}


class Measure(Shared):
    def measures(self) -> list[tuple[str, str]]:
        return [("days", _("of these:")), (HOURS, _("hours")), ("points", _("points:"))]

    def lay_out(self) -> None:
        super().lay_out()
        of = self.definition["of"]
        for name, state in self.worth_fields():
            words = self.words.states[state]
            field = number(_("Points for %(state)s") % {"state": words}, least=-limits.NUMBER)
            self.add(words, name, field, of.get(state) if isinstance(of, dict) else None, "measure=points")

    def worth_fields(self) -> Iterator[tuple[str, str]]:
        """The name of each state's field for points, with the state.

        Later points override earlier ones, so the order is: wide states such as any work, families, single states.
        """
        single = (*self.words.shifts, OFF, LEAVE)
        states = sorted(self.words.states, key=lambda state: (state in single, state in self.words.families))
        return ((f"worth_{index}", state) for index, state in enumerate(states))

    def read(self, data: dict[str, Any]) -> Definition:
        if data.get("measure") != "points":
            return super().read(data)
        worths = {state: data[name] for name, state in self.worth_fields() if data.get(name) is not None}
        if not worths:
            self.form.add_error("measure", _("Give the points for at least one shift."))
        return {"of": worths}


class NotAfter(Slot):
    def lay_out(self) -> None:
        field = picker(_("Not on the day after"), self.words.states, "…")
        self.add(_("but not on the day after"), "not_after", field, self.definition.get("not_after"))

    def read(self, data: dict[str, Any]) -> Definition:
        return {"not_after": data.get("not_after", [])}


class Cap(Slot):
    def lay_out(self) -> None:
        choices = [("", _("as near as the goal allows")), ("capped", _("and never further above it"))]
        widget = forms.Select({"aria-label": _("Overtime")})
        field = forms.ChoiceField(label=_("Overtime"), choices=choices, required=False, widget=widget)
        self.add("", "cap", field, "capped" if self.definition.get("capped") else "")

    def read(self, data: dict[str, Any]) -> Definition:
        return {"capped": bool(data.get("cap"))}


class Per(Slot):
    def lay_out(self) -> None:
        per = self.definition.get("per", PERIOD)
        is_window = isinstance(per, int)
        choices = [(PERIOD, _("in the period")), (WEEK, _("in a week")), ("window", _("in any stretch of"))]
        self.add("", "per", choice(_("Counted over"), choices), "window" if is_window else per)
        days = number(_("Days in the stretch"), whole=True, least=1, most=limits.DAYS)
        self.add("", "window", days, per if is_window else None, "per=window")
        self.pieces.append((_("days"), "", "per=window"))

    def read(self, data: dict[str, Any]) -> Definition:
        if data.get("per") == "window":
            return {"per": self.need("window", _("Give the number of days."))}
        return {"per": WEEK} if data.get("per") == WEEK else {}


class SequenceSlot(Slot):
    def lay_out(self) -> None:
        steps = self.definition.get("sequence", [])
        for index in range(limits.PATTERN_LENGTH):
            if index:
                before, when_empty, only_when = _("then"), _("add a day"), f"step_{index - 1}"
            else:
                before, when_empty, only_when = "", _("choose shifts"), ""
            field = picker(_("Day %(number)s") % {"number": index + 1}, self.words.states, when_empty)
            self.add(before, f"step_{index}", field, steps[index] if index < len(steps) else [], only_when)

    def read(self, data: dict[str, Any]) -> Definition:
        steps = [step for index in range(limits.PATTERN_LENGTH) if (step := data.get(f"step_{index}"))]
        if not steps:
            self.need("step_0", _("Choose at least one."))
        return {"sequence": steps}


class Days(Slot):
    before = gettext_lazy("on")

    def lay_out(self) -> None:
        days = self.words.own_days if self.kind.traits.has_own_days else self.words.days
        for key, before, label, when_empty in (
            ("on", str(self.before), _("Days"), _("every day")),
            ("except_on", _("except"), _("Days left out"), pgettext("days left out", "none")),
        ):
            chosen = self.definition.get(key) or []
            dates = [each for each in chosen if each not in days]
            ticked = [each for each in chosen if each in days]
            boxes = picker(label, days | {"dates": _("these dates:")}, when_empty, _("and"))
            self.add(before, key, boxes, [*ticked, "dates"] if dates else ticked)
            hint = _("YYYY-MM-DD, or a range: first..last")
            title = _("%(days)s: dates") % {"days": label}
            widget = forms.TextInput({"aria-label": title, "placeholder": hint, "title": hint})
            field = DatesField(label=title, required=False, widget=widget)
            self.add("", f"{key}_dates", field, ", ".join(dates), f"{key}=dates")

    def read(self, data: dict[str, Any]) -> Definition:
        found = {}
        for key in ("on", "except_on"):
            labels = [label for label in data.get(key, []) if label != "dates"]
            if "dates" in data.get(key, []):
                labels += self.need(f"{key}_dates", _("Give at least one date.")) or []
            found[key] = labels
        return {key: labels for key, labels in found.items() if labels}


class FirstDays(Days):
    before = gettext_lazy("starting on")


class Who(Slot):
    @property
    def needs_a_choice(self) -> bool:
        """Whether the rule is for no one yet. Saving it without a choice must not make it a rule for everyone."""
        return self.definition.get("who") == []

    def lay_out(self) -> None:
        people, when_empty = self.words.people, _("choose people") if self.needs_a_choice else _("everyone")
        self.add("", "who", picker(_("People"), people, when_empty, _("and")), self.definition.get("who"))
        left_out = picker(_("People left out"), people, _("no one"), _("and"))
        self.add(_("except"), "except_who", left_out, self.definition.get("except_who"))

    def read(self, data: dict[str, Any]) -> Definition:
        if self.needs_a_choice and not data.get("except_who"):
            self.need("who", _("Choose at least one person or group."))
        return {key: data[key] for key in ("who", "except_who") if data.get(key)}


class Partners(Slot):
    def lay_out(self) -> None:
        field = picker(_("Partners"), self.words.people, _("choose people"))
        self.add("", "partners", field, self.definition.get("partners"))

    def read(self, data: dict[str, Any]) -> Definition:
        return {"partners": self.need("partners", _("Choose at least one person or group."))}


def choice(label: str, choices: list[tuple[str, str]]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, widget=forms.Select({"aria-label": label}))


SLOTS: dict[str, type[Slot]] = {
    "bounds": Bounds,
    "max": Max,
    "preferred": Preferred,
    "after": After,
    "states": States,
    "shifts": Shifts,
    "days_of": DaysOf,
    "shared": Shared,
    "measure": Measure,
    "not_after": NotAfter,
    "cap": Cap,
    "per": Per,
    "sequence": SequenceSlot,
    "days": Days,
    "first_days": FirstDays,
    "who": Who,
    "partners": Partners,
}


def slot_for(kind: type[Rule], name: str) -> type[Slot]:
    return SLOTS.get(name, Number) if name in kind.numbers() else SLOTS[name]
