"""The fields behind each slot of a rule's sentence. A slot's name is that of its phrase in `solver.sentences`."""

from collections.abc import Iterator
from typing import Any

from django import forms

from solver import limits
from solver.fields import HOURS
from solver.rules.total import PERIOD, WEEK
from solver.sentences import DAY_NAMES, MANY_DAYS
from wards.forms.widgets import DatesField, check_bounds, number, picker
from wards.vocabulary import DAYS, Vocabulary

Definition = dict[str, Any]
Piece = tuple[str, str, str]
"""Words, the name of the field after them, and "field=value" if they show only for that choice."""


class Slot:
    """Adds its fields to the form as it is made, and reads its part of the definition from them."""

    def __init__(self, form: forms.BaseForm, kind: str, definition: Definition, words: Vocabulary) -> None:
        self.form, self.kind, self.definition, self.words = form, kind, definition, words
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
    sides = (("min", "at least", "At least"), ("max", "and at most", "At most"))

    def lay_out(self) -> None:
        is_total = self.kind == "total"
        for key, before, label in self.sides:
            bound = self.definition.get(key)
            counted = bound["on"] if isinstance(bound, dict) else []
            field = number(label, whole=self.kind == "run", least=-limits.NUMBER if is_total else 0)
            self.add(before, key, field, None if isinstance(bound, dict) else bound)
            if is_total or counted:
                days = DAY_NAMES | {label: label for label in counted if label not in DAY_NAMES}
                self.add(
                    "or one for each of", f"{key}_on", picker(f"{label} one for each of", days, "…", "and"), counted
                )

    def read(self, data: dict[str, Any]) -> Definition:
        bounds: Definition = {}
        for key, _, _ in self.sides:
            if data.get(f"{key}_on") and data.get(key) is not None:
                self.form.add_error(key, "Give a number or choose days, not both.")
            elif data.get(f"{key}_on"):
                bounds[key] = {"on": data[f"{key}_on"]}
            elif data.get(key) is not None:
                bounds[key] = data[key]
        check_bounds(self.form, self.sides[0][0], self.sides[-1][0], required=not bounds)
        return bounds


class Max(Bounds):
    sides = (("max", "", "At most"),)  # type: ignore[assignment]


class MinHours(Slot):
    def lay_out(self) -> None:
        self.add("", "min_hours", number("Hours"), self.definition.get("min_hours"))

    def read(self, data: dict[str, Any]) -> Definition:
        return {"min_hours": self.need("min_hours", "Give the hours.")}


class States(Slot):
    def choices(self) -> dict[str, str]:
        return self.words.states

    def lay_out(self) -> None:
        self.add("", "of", picker("Shifts", self.choices(), "choose shifts"), self.definition.get("of"))

    def read(self, data: dict[str, Any]) -> Definition:
        return {"of": self.need("of", "Choose at least one.")}


class DaysOf(States):
    def choices(self) -> dict[str, str]:
        return {code: f"{name} shifts" for code, name in self.words.shifts.items()} | MANY_DAYS


class Measure(DaysOf):
    def lay_out(self) -> None:
        of = self.definition.get("of", [])
        measure = HOURS if of == HOURS else "points" if isinstance(of, dict) else "days"
        choices = [("days", "of these:"), (HOURS, "hours"), ("points", "points:")]
        self.add("", "measure", choice("What is counted", choices), measure)
        self.add(
            "", "of", picker("Shifts", self.choices(), "choose shifts"), of if measure == "days" else [], "measure=days"
        )
        for name, state in self.worth_fields():
            words = self.words.states[state]
            worth = of.get(state) if measure == "points" else None
            self.add(words, name, number(f"Points for {words}", least=-limits.NUMBER), worth, "measure=points")

    def worth_fields(self) -> Iterator[tuple[str, str]]:
        """Families come first, so that a single shift's own worth overrides theirs."""
        states = sorted(self.words.states, key=lambda state: state in self.words.shifts or state.isupper())
        return ((f"worth_{place}", state) for place, state in enumerate(states))

    def read(self, data: dict[str, Any]) -> Definition:
        if data.get("measure") == "days":
            return super().read(data)
        if data.get("measure") != "points":
            return {"of": HOURS}
        worths = {state: data[name] for name, state in self.worth_fields() if data.get(name) is not None}
        if not worths:
            self.form.add_error("measure", "Give the points for at least one shift.")
        return {"of": worths}


class Per(Slot):
    def lay_out(self) -> None:
        per = self.definition.get("per", PERIOD)
        is_window = isinstance(per, int)
        choices = [(PERIOD, "in the period"), (WEEK, "in a week"), ("window", "in any stretch of")]
        self.add("", "per", choice("Counted over", choices), "window" if is_window else per)
        days = number("Days in the stretch", whole=True, least=1, most=limits.DAYS)
        self.add("", "window", days, per if is_window else None, "per=window")
        self.pieces.append(("days", "", "per=window"))

    def read(self, data: dict[str, Any]) -> Definition:
        if data.get("per") == "window":
            return {"per": self.need("window", "Give the number of days.")}
        return {"per": WEEK} if data.get("per") == WEEK else {}


class Sequence(Slot):
    def lay_out(self) -> None:
        steps = self.definition.get("sequence", [])
        for place in range(limits.PATTERN_LENGTH):
            field = picker(f"Day {place + 1}", self.words.states, "add a day" if place else "choose shifts")
            only_when = f"step_{place - 1}" if place else ""
            self.add("then" * bool(place), f"step_{place}", field, steps[place : place + 1] and steps[place], only_when)

    def read(self, data: dict[str, Any]) -> Definition:
        steps = [step for place in range(limits.PATTERN_LENGTH) if (step := data.get(f"step_{place}"))]
        if not steps:
            self.need("step_0", "Choose at least one.")
        return {"sequence": steps}


class Days(Slot):
    before = "on"

    def lay_out(self) -> None:
        days = DAY_NAMES if self.kind == "cover" else DAYS  # cover is about a day, not about one person's leave
        for key, before, label, when_empty in (
            ("on", self.before, "Days", "every day"),
            ("except_on", "except", "Days left out", "none"),
        ):
            chosen = self.definition.get(key, [])
            dates = [each for each in chosen if each not in days]
            self.add(
                before,
                key,
                picker(label, days | {"dates": "these dates:"}, when_empty, "and"),
                [each for each in chosen if each in days] + ["dates"] * bool(dates),
            )
            widget = forms.TextInput({"aria-label": f"{label}: dates", "placeholder": "YYYY-MM-DD, …"})
            field = DatesField(label=f"{label}: dates", required=False, widget=widget)
            self.add("", f"{key}_dates", field, ", ".join(dates), f"{key}=dates")

    def read(self, data: dict[str, Any]) -> Definition:
        found = {}
        for key in ("on", "except_on"):
            labels = [label for label in data.get(key, []) if label != "dates"]
            if "dates" in data.get(key, []):
                labels += map(str, self.need(f"{key}_dates", "Give at least one date.") or [])
            found[key] = labels
        return {key: labels for key, labels in found.items() if labels}


class FirstDays(Days):
    before = "starting on"


class Who(Slot):
    def lay_out(self) -> None:
        people = self.words.people
        self.add("", "who", picker("People", people, "everyone", "and"), self.definition.get("who"))
        left_out = picker("People left out", people, "no one", "and")
        self.add("but", "except_who", left_out, self.definition.get("except_who"))

    def read(self, data: dict[str, Any]) -> Definition:
        return {key: data[key] for key in ("who", "except_who") if data.get(key)}


def choice(label: str, choices: list[tuple[str, str]]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=choices, widget=forms.Select({"aria-label": label}))


SLOTS: dict[str, type[Slot]] = {
    "bounds": Bounds,
    "max": Max,
    "min_hours": MinHours,
    "states": States,
    "days_of": DaysOf,
    "measure": Measure,
    "per": Per,
    "sequence": Sequence,
    "days": Days,
    "first_days": FirstDays,
    "who": Who,
}
