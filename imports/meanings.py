"""Asking what a file's names and codes mean, and remembering the answers."""

from collections import Counter
from collections.abc import Iterable, Mapping

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.alphabet import Alphabetical
from core.errors import quote
from core.language import quoted
from imports.previews import MOST_QUESTIONS, Import, PreviewQuestion, key_of
from solver import InputError
from solver.io.shift_codes import Codes
from solver.problem import shifts as case_shifts
from solver.problem.fields import LEAVE, OFF
from spreadsheets import vocabulary
from spreadsheets.codes import Glossary
from spreadsheets.entries import People
from spreadsheets.spelling import Index, bare, fold
from wards.models import LeaveKind, Nurse, Shift

Meaning = Shift | LeaveKind | None
"""What a code means: a shift, a kind of leave, or None for a day off."""
Label = tuple[str, str]
"""A name and an id, as a file has them."""
LEAVE_OUT = "out"


def must_choose(label: str, options: Iterable[tuple[object, object]]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=[("", _("Choose…")), *options], error_messages={"required": _("Choose one of these.")}
    )


class Names:
    def __init__(self, form: Import) -> None:
        self.form = form
        self.nurses = {str(nurse.pk): nurse for nurse in form.ward.nurses.own().order_by(Alphabetical("person__name"))}
        self.people = People([(nurse.code, nurse.name, nurse) for nurse in self.nurses.values()])
        known = form.ward.name_meanings.values_list("name", "nurse")
        self.remembered = {name: str(key or LEAVE_OUT) for name, key in known}
        self.answers: dict[str, Nurse | None] = {}

    def is_known(self, text: str) -> bool:
        return bool(self.people.find(text)) or self.remembered.get(bare(text), LEAVE_OUT) != LEAVE_OUT

    def ask(self, labels: Mapping[Label, str]) -> dict[Label, Nurse | None]:
        """The nurse for each label, or None if it is left out. The labels come with their locations."""
        found = {label: self.people.find(*label) for label in labels}
        unknown = [label for label, nurses in found.items() if len(nurses) != 1]
        if len(unknown) > MOST_QUESTIONS:
            why = _("%(count)s names, such as %(name)s, are not on this ward's staff. Import the staff list first.")
            raise InputError(why % {"count": len(unknown), "name": quote(unknown[0][0])})
        asked = {label: self._ask(label, labels[label], found[label]) for label in unknown}
        return {label: asked[label] if label in asked else found[label][0] for label in labels}

    def _ask(self, label: Label, location: str, candidates: list[Nurse]) -> Nurse | None:
        text = " ".join(filter(None, label))
        key, note = key_of("name", text or location), location
        if candidates:
            note = _("%(location)s; more than one nurse fits") % {"location": location}
        elif bare(text) in self.remembered:
            note = _("%(location)s; as you said before") % {"location": location}
        elif near := self.people.names.nearest(label[0]):
            note = _("%(location)s; perhaps %(name)s") % {"location": location, "name": near}
        options = [(LEAVE_OUT, _("No one here: leave out"))]
        options += [(pk, f"{nurse} ({nurse.code})") for pk, nurse in self.nurses.items()]
        answer = self.form.ask(key, must_choose(text or location, options), self.remembered.get(bare(text), ""))
        self.form.questions["names"].append(PreviewQuestion(text or _("No name"), note, [self.form[key]]))
        if text and not candidates:
            self.answers[bare(text)] = self.nurses.get(answer)
        return self.nurses.get(answer)

    def remember(self) -> None:
        for name, nurse in self.answers.items():
            self.form.ward.name_meanings.update_or_create(name=name, defaults={"nurse": nurse})


class Meanings:
    def __init__(
        self, form: Import, glossary: Glossary, *, shifts: bool = True, leave: bool = True, on_call: bool = False
    ) -> None:
        self.form, self.legend, ward = form, glossary.legend, form.ward
        self.shifts, self.kinds = {shift.code: shift for shift in ward.shifts.all()}, list(ward.leave_kinds.all())
        self.codes = Codes([case_shifts.Shift(**shift.as_data()) for shift in self.shifts.values()], glossary)
        states = [shift for shift in self.shifts.values() if on_call or not shift.added_to]
        offered: list[Meaning] = [*([*states, None] if shifts else ()), *(self.kinds if leave else ())]
        self.options = {option_of(meaning): meaning for meaning in offered}
        known = ward.code_meanings.select_related("shift", "leave_kind")
        self.remembered = {each.code: option_of(each.shift or each.leave_kind) for each in known}
        self.changed: dict[str, Meaning] = {}
        self.owed = {fold(kind.code) for kind in ward.owed_kinds.all()} if shifts and ward.owes_days else set()
        self.hints: dict[str, Meaning] = {}
        """What a text is guessed to mean from its place in a cell, if nothing else says."""

    def ask(self, texts: Iterable[str]) -> dict[str, Meaning]:
        """The meaning of each text. Capitals matter only where they tell one of the ward's shifts from another."""
        counts = Counter(texts)
        spellings = {text: text if text in self.shifts else fold(text) for text in counts}
        codes = Counter(spellings[text] for text in counts.elements())
        if len(codes) > MOST_QUESTIONS:
            raise InputError(_("There are %(count)s different codes. Is this the right file?") % {"count": len(codes)})
        shown = {code: text for text, code in reversed(spellings.items())}
        same = {fold(code): code for code in codes if code in self.shifts}
        for code in (same.keys() & codes) - self.shifts.keys():
            codes[same[code]] += codes.pop(code)
        meanings = {code: self._ask(code, shown[code], count) for code, count in codes.most_common()}
        self._warn_of_alike({shown[code]: meaning for code, meaning in meanings.items()})
        return {text: meanings[code if code in meanings else same[code]] for text, code in spellings.items()}

    def _warn_of_alike(self, meanings: Mapping[str, Meaning]) -> None:
        for shift in self.shifts.values():  # M is a night in Indonesian, and a morning in English
            alike = [text for text, meaning in meanings.items() if meaning == shift and text not in self.hints]
            if len(alike) > 1:
                why = _("%(codes)s are all read as %(shift)s. Check that under Codes.")
                self.form.report.warnings.append(why % {"codes": quoted(alike, 10), "shift": name_of(shift)})

    def _ask(self, code: str, text: str, count: int) -> Meaning:
        key, shown, own = key_of("code", code), text or _("Empty"), self.proposal(text)
        is_hinted = not own and text in self.hints
        own = option_of(self.hints[text]) if is_hinted else own
        proposed = self.remembered[code] if self.remembered.get(code) in self.options else own
        choices = ((option, name_of(meaning)) for option, meaning in self.options.items())
        answer = self.form.ask(key, must_choose(shown, choices), proposed)
        is_known = code in self.remembered or code in self.owed or self.codes.stated(text)
        is_guess = answer == own and not is_known and (is_hinted or bool(self.codes.guessed(text)))
        note = cells_note(count, self.legend.get(fold(text)))
        self.form.questions["codes"].append(PreviewQuestion(shown, note, [self.form[key]], is_guess))
        if answer and (answer != proposed or is_guess):
            self.changed[code] = self.options[answer]
        return self.options.get(answer)

    def proposal(self, text: str) -> str:
        if fold(text) in self.owed and text not in self.shifts:
            return OFF
        states, described = self.codes.states(text), self.legend.get(fold(text), text)
        kinds = Index((kind.name, kind) for kind in self.kinds).find(described)
        if OFF not in self.options:  # a list of leave, where "Annual" is enough for "Annual leave"
            alike = [kind for kind in self.kinds if fold(described) in fold(kind.name).split()]
            if not kinds and len(alike) == 1:
                kinds = alike
            states = [LEAVE] if states == [LEAVE] or not text else []
        if kinds and not self.shifts.keys() & states:
            option = option_of(kinds[0])
        elif states == [LEAVE]:
            option = option_of(usual_kind(self.kinds, described))
        else:
            option = option_of(self.shifts.get(states[0])) if len(states) == 1 else ""
        return option if option in self.options else ""

    def remember(self) -> None:
        for code, meaning in self.changed.items():
            remember_code(self.form, code, meaning)


def remember_code(form: Import, code: str, meaning: Meaning) -> None:
    shift, kind = (meaning, None) if isinstance(meaning, Shift) else (None, meaning)
    form.ward.code_meanings.update_or_create(code=code, defaults={"shift": shift, "leave_kind": kind})


def usual_kind(kinds: list[LeaveKind], described: str) -> LeaveKind:
    is_planned = not vocabulary.says(described, vocabulary.SICK_WORDS)
    return next((kind for kind in kinds if kind.is_planned == is_planned), kinds[0])


def option_of(meaning: Meaning) -> str:
    return f"{type(meaning).__name__}-{meaning.pk}" if meaning else OFF


def name_of(meaning: Meaning) -> str:
    if isinstance(meaning, Shift):
        return f"{meaning.name} ({meaning.code})"
    return meaning.name if meaning else _("Day off")


def state_of(meaning: Meaning) -> str:
    if isinstance(meaning, Shift):
        return meaning.code
    return LEAVE if meaning else OFF


def cells_note(count: int, described: str | None) -> str:
    note = ngettext("%(count)s cell", "%(count)s cells", count) % {"count": count}
    return f"{note}; “{described}”" if described else note
