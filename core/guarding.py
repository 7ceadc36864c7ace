"""Forms that do not overwrite what was changed after they were opened.

Such a form carries a mark (a short hash) of each value it showed, to tell its user's changes from anyone else's.
"""

import hashlib
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.db.models import Model, QuerySet
from django.forms.utils import ErrorDict
from django.utils.choices import flatten_choices
from django.utils.datastructures import MultiValueDict
from django.utils.formats import date_format, localize
from django.utils.translation import gettext as _

SHOWN = "shown"


def refusal(form: forms.BaseForm) -> str:
    """A form's errors in one line, for a page that does not show the form again."""
    return " ".join(f"{field.label}: {error}" for field in form for error in field.errors)


def mark(*facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:8]


def parsed(field: forms.Field, value: Any) -> Any:
    """A field's value in a form that is the same whether it was stored or sent as text by a browser."""
    value = field.prepare_value(value)
    try:
        return value if isinstance(field, forms.ModelChoiceField) else field.to_python(value)
    except forms.ValidationError:
        return value


def texts(value: Any) -> list[str]:
    """A value as a sorted list of texts, by which values are compared."""
    values = value if isinstance(value, list | tuple) else [value]
    return sorted(str(each).replace("\r\n", "\n") for each in values if each not in (None, ""))


def in_words(field: forms.Field, value: Any) -> str:
    if isinstance(value, float):
        value = field.prepare_value(value)  # a field of hours has its own way to write them
    if isinstance(value, bool):
        return _("ticked") if value else _("not ticked")
    if isinstance(value, date):
        words = date_format(value, "j F Y")
    elif isinstance(value, float):
        words = localize(int(value) if value.is_integer() else value)
    else:
        choices: Iterable[tuple[Any, Any]] = flatten_choices(getattr(field, "choices", ()))
        labels = {str(key): str(label) for key, label in choices}
        words = ", ".join(labels.get(text, text) for text in texts(value)) or labels.get("", "")
    return f"“{words}”" if words else _("empty")


class Guarded(forms.BaseForm):
    """A form that refuses to overwrite others' changes. Its initial values must be the stored ones.

    It goes first among a form's bases. A template that lays out the fields itself also needs `{{ form.guard }}`:
    what is sent without that is not checked.
    """

    unguarded: ClassVar[tuple[str, ...]] = ()
    """The fields that are not checked, because their initial value is a proposal, such as today."""

    is_overtaken = False

    @property
    def guarded(self) -> list[str]:
        record = getattr(self, "instance", None)
        if record and record._state.adding:
            return []
        return [name for name, field in self.fields.items() if name not in self.unguarded and not field.disabled]

    @property
    def guard(self) -> str:
        """The hidden input that carries the marks of the values shown."""
        return forms.HiddenInput().render(self.add_prefix(SHOWN), " ".join(self.marks()))

    def marks(self) -> Iterable[str]:
        return (mark(name, texts(self.stored(name))) for name in self.guarded)

    @cached_property
    def marks_sent(self) -> set[str]:
        return set(str(self.data[self.add_prefix(SHOWN)]).split())

    def stored(self, name: str) -> Any:
        return parsed(self.fields[name], self.get_initial_for_field(self.fields[name], name))

    def sent(self, name: str) -> Any:
        return parsed(self.fields[name], self[name].data)

    def was_shown(self, name: str, value: Any) -> bool:
        return mark(name, texts(value)) in self.marks_sent

    def is_typed(self, name: str) -> bool:
        return not self.was_shown(name, self.sent(name))

    def would_change(self, name: str) -> bool:
        """Whether saving would change a field's value. Cleaning may add to what was sent, such as a new group."""
        sent = self.sent(name)
        return texts(self.stored(name)) not in (texts(sent), texts(self.cleaned_data.get(name, sent)))

    def changed_since(self) -> list[str]:
        return [name for name in self.guarded if not self.was_shown(name, self.stored(name))]

    def is_repeat(self) -> bool:
        """Whether all the user's edits are stored already. Other fields may differ, such as a name made from them."""
        typed = list(filter(self.is_typed, self.guarded))
        return any(texts(self.sent(name)) for name in typed) and not any(map(self.would_change, typed))

    def full_clean(self) -> None:
        super().full_clean()
        if not (self.is_bound and self.add_prefix(SHOWN) in self.data):
            return
        clashes = {name: self.explain(name) for name in self.changed_since() if self.would_change(name)}
        if clashes and self.is_repeat():
            self.take_stored(clashes)
            super().full_clean()
        elif clashes:
            self.take_stored(clashes)
            self.is_overtaken = True
            self._errors = ErrorDict(renderer=self.renderer)  # the errors so far were about the old values
            for name, why in clashes.items():
                self.add_error(name, why)

    def explain(self, name: str) -> str:
        field = self.fields[name]
        why = _("This was changed after you opened the page, and is now %(value)s.")
        own = _("You had put %(value)s.") % {"value": in_words(field, self.sent(name))} if self.is_typed(name) else ""
        return f"{why % {'value': in_words(field, self.stored(name))}} {own}".strip()

    def take_stored(self, names: Iterable[str]) -> None:
        data: Any = self.data.copy()  # type: ignore[attr-defined]
        for name in names:
            field, key = self.fields[name], self.add_prefix(name)
            value = field.prepare_value(self.get_initial_for_field(field, name))
            if isinstance(data, MultiValueDict) and getattr(field.widget, "allow_multiple_selected", False):
                data.setlist(key, list(value or ()))
            else:
                data[key] = value
        self.data = data
        vars(self).pop("changed_data", None)  # cached


class Replacing(Guarded):
    """A guarded form whose new record replaces any record in `listed` that has the same `identity` fields."""

    identity: ClassVar[tuple[str, ...]]

    def listed(self) -> QuerySet[Any]:
        raise NotImplementedError

    def mark_of(self, record: Model) -> str:
        return mark(*(record.serializable_value(name) for name in self.fields))

    def marks(self) -> Iterable[str]:
        return map(self.mark_of, self.listed())

    def changed_since(self) -> list[str]:
        if self.errors:
            return []
        old = self.listed().filter(**{name: self.cleaned_data[name] for name in self.identity}).first()
        if not old or self.mark_of(old) in self.marks_sent:
            return []
        self.initial = forms.model_to_dict(old)
        return [name for name in self.fields if name not in self.identity]
