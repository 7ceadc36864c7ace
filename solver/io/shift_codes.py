"""Which of a ward's shifts, or a day off or leave, a spreadsheet's cell means."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from solver.problem.fields import LEAVE, OFF
from solver.problem.shifts import Shift
from spreadsheets import vocabulary
from spreadsheets.codes import ALIKE_EVERYWHERE, ALL_CUSTOM, BLANKS, CUSTOMS, Glossary, Sense
from spreadsheets.spelling import Index, bare, fold, number, times_in
from spreadsheets.vocabulary import says


class Codes:
    """Reads a cell's text as states, using a ward's shifts and a file's glossary."""

    def __init__(self, shifts: Sequence[Shift], glossary: Glossary, combined: Collection[str] = ()) -> None:
        texts, labels = {*glossary.texts, *(shift.code for shift in shifts)}, [shift.name for shift in shifts]
        self.shifts, self.glossary = shifts, replace(glossary, texts=texts, labels=[*glossary.labels, *labels])
        states = (*(shift.code for shift in shifts), *combined, OFF, LEAVE)
        self.codes = Index(((state, state) for state in states), loosely=False)
        self.names = Index((shift.name, shift.code) for shift in shifts)

    def states(self, text: str) -> list[str]:
        """The states that a cell's text can mean: none if it is unknown, and several if it is ambiguous."""
        return self.stated(text) or self.guessed(text)

    def stated(self, text: str) -> list[str]:
        if (figure := number(text)) is not None and not self.codes.find(text):
            text = f"{figure:g}"  # a spreadsheet may write the code 1 as 1.0
        own, told = self.codes.find(text), self._described(self.glossary.legend.get(fold(text), ""))
        if own:
            return own + [state for state in told if state in (OFF, LEAVE) and state not in own]
        if fold(text) in self.glossary.legend:
            return told
        if text in BLANKS:
            return [OFF]
        if not (described := self._described(text)) or self.names.find(text):
            return described
        return list(dict.fromkeys([*described, *self._mentioned(text)]))

    def guessed(self, text: str) -> list[str]:
        """The day off or leave that a text means by custom, if any. Which shift is meant is never guessed."""
        code = bare(text)
        if code not in ALL_CUSTOM or fold(text) in self.glossary.legend:
            return []
        if any(bare(shift.name[:1]) == code for shift in self.shifts):
            return []  # L may be Late
        sense = self.glossary.guessed(text)
        if sense == Sense.UNKNOWN and (code in ALIKE_EVERYWHERE or (code == "l" and not self.glossary.has_days_off)):
            sense = next(own[code] for custom in CUSTOMS.values() if code in (own := custom.senses(())))
        return {Sense.OFF: [OFF], Sense.LEAVE: [LEAVE]}.get(sense, [])

    def _mentioned(self, text: str) -> Iterator[str]:
        """The states that parts of a text name. "D/off" or "Night (sick)" names two, and neither may be assumed."""
        yield from (shift.code for shift in self.shifts if shift.code in re.findall(r"\w+", text))
        for part in filter(None, map(str.strip, re.split(r"[,;(+&>]|(?<![sS])/|/(?![dD]\b)", text))):
            yield from self._described(part)
        if says(text, vocabulary.LEAVE_WORDS):
            yield LEAVE

    def _described(self, text: str) -> list[str]:
        times = times_in(text)
        named = self.names.find(text) or self.names.find(re.split(r"[,(]| \d", text)[0].strip())
        if shifts := named or [shift.code for shift in self.shifts if (shift.start, shift.end) == times]:
            return shifts
        absences = {OFF: vocabulary.OFF_WORDS, LEAVE: vocabulary.LEAVE_WORDS}
        return [state for state, words in absences.items() if says(text, words)]
