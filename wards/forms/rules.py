"""Rules as sentences with fields, and goals."""

import re
from collections.abc import Iterator
from itertools import chain, count
from operator import itemgetter
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import intcomma
from django.db import transaction
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.guarding import Guarded
from core.language import exact_hours
from solver.problem.traits import Holds
from solver.rules import KINDS
from solver.rules import Rule as ParsedRule
from solver.rules.sentences import slots
from wards.forms.slots import slot_for
from wards.forms.widgets import FigureInput
from wards.models import Goal, Rule, Ward
from wards.rules.kinds import described, starting_values
from wards.rules.vocabulary import Vocabulary

HARD = "hard"
OFF = "off"
OWN_GOAL = "own"


class ForceForm(Guarded, forms.ModelForm):
    """Whether a rule is hard, counts toward a goal, or is off."""

    force = forms.ChoiceField(label=gettext_lazy("This rule"))

    class Meta:
        model = Rule
        fields: list[str] = []

    def __init__(self, data: Any, rule: Rule, words: Vocabulary) -> None:
        super().__init__(data, instance=rule, auto_id=f"rule-{rule.pk or 'new'}-%s")
        hard = [] if KINDS[rule.kind].needs_goal else [(HARD, _("Hard: must hold"))]
        goals = [(str(key), _("Goal: %(goal)s") % {"goal": name}) for key, name in words.goals.items()]
        own = [] if rule.pk else [(OWN_GOAL, _("Goal: a new one of its own"))]
        self.fields["force"].choices = [*hard, *own, *goals, (OFF, _("Off"))]  # type: ignore[attr-defined]
        without_goal = HARD if hard else OWN_GOAL
        self.initial["force"] = str(rule.goal_id or without_goal) if rule.is_on else OFF

    @transaction.atomic
    def save(self, commit: bool = True) -> Any:
        rule, force = self.instance, self.cleaned_data["force"]
        rule.is_on = force != OFF
        if force == OWN_GOAL:
            rule.goal = new_goal(rule.ward)
            with rule.ward.in_own_language():
                rule.goal.name = rule.name if "name" in self.changed_data else described(rule.kind).title
            if rule.ward.goals.filter(name=rule.goal.name).exists():
                rule.goal.name = rule.name
            rule.goal.code = free_code(rule.goal)
            rule.goal.save()
        elif rule.is_on:
            rule.goal_id = None if force == HARD else int(force)
        return super().save()


class RuleForm(ForceForm):
    name = forms.CharField(
        label=gettext_lazy("Name"),
        required=False,
        max_length=limits.NAME_LENGTH,
        help_text=gettext_lazy("Empty to use the sentence."),
    )

    class Meta:
        model = Rule
        fields = ["name", "force", "penalty"]
        widgets = {"penalty": FigureInput}
        labels = {"penalty": gettext_lazy("Points for each breach")}

    def __init__(self, data: Any, rule: Rule, words: Vocabulary) -> None:
        super().__init__(data, rule, words)
        self.kind, self.words = KINDS[rule.kind], words
        is_blank = not (rule.pk or rule.definition)
        shown = starting_values(rule.kind, rule.ward) if is_blank else rule.parsed().model_dump(mode="json")
        self.slots = [
            (before, slot_for(self.kind, slot)(self, self.kind, slot, shown, words) if slot else None)
            for before, slot in slots(self.kind.sentence)
        ]
        if self.kind.goal_hint:
            self.fields["force"].help_text = _(self.kind.goal_hint)

    def pieces(self) -> Iterator[dict[str, Any]]:
        for words, slot in self.slots:
            if words.strip():
                yield {"words": words.strip()}
            for before, name, only_when in slot.pieces if slot else ():
                yield {"words": before, "field": self[name] if name else None, "only_when": only_when}

    def clean(self) -> None:
        super().clean()
        rule = self.instance
        kept = self.kind.holding(Holds.FIGURES, Holds.UNSEEN)
        values = {key: rule.definition[key] for key in kept if key in rule.definition}
        for _words, slot in self.slots:
            if slot:
                values |= slot.read(self.cleaned_data)
        if not rule.pk and rule.ward.rules.count() >= limits.RULES:
            self.add_error(None, _("A ward is limited to %(most)s rules.") % {"most": intcomma(limits.RULES)})
        if not self.errors:
            stub = {"kind": rule.kind, "name": "-"}
            parsed = self.kind.model_validate(stub | values)
            with rule.ward.in_own_language():
                self.cleaned_data["name"] = self.name_for(parsed)[: limits.NAME_LENGTH].strip()
            rule.definition = {key: value for key, value in parsed.as_data().items() if key not in stub}
            alike = rule.ward.rules.filter(kind=rule.kind, name=self.cleaned_data["name"])
            if not rule.pk and any(other.definition == rule.definition for other in alike):
                self.add_error(None, _("The ward has this rule already. To have it twice, give it another name."))

    def name_for(self, parsed: ParsedRule) -> str:
        """The rule's name: the one that was typed, or else its sentence if the name is empty or out of date."""
        rule, name, sentence = self.instance, self.cleaned_data["name"], Vocabulary(self.instance.ward).wording.sentence
        if name and "name" in self.changed_data:
            return str(name)
        # A stored name may be the sentence with its hours as a decimal.
        with_minutes = re.sub(r"\d+[.,]\d+", lambda found: exact_hours(float(found[0].replace(",", "."))), name)
        if not name or sentence(rule.parsed())[: limits.NAME_LENGTH].strip() in (name, with_minutes):
            return sentence(parsed)
        before, after = rule.definition, parsed.as_data()
        outdated = {str(value) for key, value in before.items() if after.get(key) != value}
        numbers = re.findall(r"\d+(?:\.\d+)?", name.replace(",", "."))
        return sentence(parsed) if outdated.intersection(numbers) else str(name)


def new_goal(ward: Ward) -> Goal:
    """An unsaved goal with the ward's last priority, so that it outranks no other goal."""
    last = ward.goals.order_by("priority").last()
    return Goal(ward=ward, priority=last.priority if last else 1)


def free_code(goal: Goal) -> str:
    taken = set(goal.ward.goals.values_list("code", flat=True))
    stem = slugify(goal.name).replace("-", "_")[:40] or "goal"
    codes = chain([stem], (f"{stem}_{number}" for number in count(2)))
    return next(code for code in codes if code not in taken)


class GoalForm(Guarded, forms.ModelForm):
    class Meta:
        model = Goal
        fields = ["name", "priority", "weight", "target"]
        widgets = {"weight": FigureInput, "target": FigureInput}

    @property
    def priority_shown(self) -> int:
        """The priority in the form's field, or the stored one if that is no number."""
        shown = self.sent("priority") if self.is_bound else None
        return shown if isinstance(shown, int) else int(self.initial["priority"])

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if not self.instance.pk and self.instance.ward.goals.filter(name=name).exists():
            raise forms.ValidationError(_("The ward has a goal of this name already."))
        return name

    def save(self, commit: bool = True) -> Any:
        self.instance.code = self.instance.code or free_code(self.instance)
        return super().save()


class TargetForm(Guarded, forms.ModelForm):
    class Meta:
        model = Goal
        fields = ["target"]


class GoalTable:
    """All of a ward's goals, saved together or not at all."""

    def __init__(self, ward: Ward, data: Any = None) -> None:
        self.rows: list[GoalForm] = []
        for goal in ward.goals.order_by("priority", "pk"):
            was_shown = data and f"goal-{goal.pk}-name" in data  # a goal that was added since is left alone
            row = GoalForm(data if was_shown else None, instance=goal, prefix=f"goal-{goal.pk}")
            for field in row.fields.values():
                field.widget.attrs["aria-label"] = _("%(field)s of %(goal)s") % {"field": field.label, "goal": goal}
            self.rows.append(row)

    def ranked(self) -> list[tuple[int, GoalForm]]:
        """The rows with their ranks, from 1. Goals of one priority share a rank."""
        priorities = sorted({row.priority_shown for row in self.rows})
        ranks = {priority: rank for rank, priority in enumerate(priorities, 1)}
        return sorted(((ranks[row.priority_shown], row) for row in self.rows), key=itemgetter(0))

    @property
    def overtaken(self) -> list[GoalForm]:
        return [row for row in self.rows if row.is_overtaken]

    @transaction.atomic
    def save(self) -> bool:
        sent = [row for row in self.rows if row.is_bound]
        if not all([row.is_valid() for row in sent]):  # noqa: C419 (every row shows its errors)
            return False
        for row in sent:
            row.save()
        return True
