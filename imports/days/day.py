"""From a cell's parts, and what each means, to one person's day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django import forms
from django.utils.translation import gettext as _

from core.errors import quote
from core.language import hours_in_words
from grid.duty_list import break_of
from imports.days import times
from imports.days.cells import NOTE, OtherWords, PartedCell, PartedCells, half_of
from imports.meanings import Meaning, state_of
from imports.part_days import PartOfDay
from imports.previews import Import
from rosters.record.cuts import LONGEST_WITHOUT_BREAK
from solver import InputError
from solver.problem.shifts import Shift as CaseShift
from solver.problem.shifts import joined
from spreadsheets.entries import Who
from spreadsheets.pieces import Piece
from spreadsheets.spelling import fold
from wards.forms.own_times import check_times, question_on_length
from wards.models import Leave, LeaveKind, Nurse, Post, Shift

MOST_PROBLEMS = 20


class Timed(NamedTuple):
    """A duty's times. It has no shift if it is a second duty at times of its own."""

    shift: Shift | None
    start: str
    end: str
    break_minutes: int
    is_break_stated: bool


@dataclass
class ReadDay:
    nurse: Nurse
    date: date
    cell: PartedCell
    meaning: Meaning = None
    on_call: Shift | None = None
    times: Timed | None = None
    """The times that the cell gives its shift, which may be the usual ones."""
    seconds: list[Timed] = field(default_factory=list)
    part_leave: list[tuple[LeaveKind, PartOfDay]] = field(default_factory=list)
    posts: list[Post] = field(default_factory=list)
    note: str = ""

    @property
    def state(self) -> str:
        return joined(state_of(self.meaning), self.on_call.code if self.on_call else "")

    @property
    def shift(self) -> Shift | None:
        return self.meaning if isinstance(self.meaning, Shift) else None

    @property
    def is_duty(self) -> bool:
        return bool(self.shift or self.on_call)

    @property
    def has_details(self) -> bool:
        has_own_times = self.shift and self.times and self.times[1:3] != (self.shift.start, self.shift.end)
        return bool(has_own_times or self.seconds or self.part_leave or self.posts or self.note)

    def about(self, why: object) -> str:
        """A problem or a warning, with the cell that it is about."""
        return f"{self.cell.location}, {quote(self.cell.text)}: {why}"


def days_of(
    form: Import,
    cells: PartedCells[Who],
    nurses: Mapping[Who, Nurse],
    meanings: Mapping[str, Meaning],
    words: OtherWords,
) -> dict[Nurse, dict[date, ReadDay]]:
    """Everyone's days. What cannot be kept becomes a warning, and times that make no sense raise InputError."""
    rows: dict[Nurse, dict[date, ReadDay]] = {}
    problems, shifts = [], list(form.ward.shifts.all())
    for who, nurse in nurses.items():
        rows[nurse] = {when: ReadDay(nurse, when, cell) for when, cell in cells.parts[who].items()}
        for day in rows[nurse].values():
            try:
                DayReader(day, meanings, shifts, form.report.warnings).read()
            except forms.ValidationError as error:
                problems.append(day.about(error.messages[0]))
            found = [(text, words.meaning(text)) for text in day.cell.words]
            day.posts = [meaning for _text, meaning in found if isinstance(meaning, Post)]
            day.note = "; ".join(filter(None, [*(text for text, it in found if it == NOTE), day.cell.comment]))
    if problems:
        raise InputError(*problems[:MOST_PROBLEMS])
    return rows


@dataclass
class DayReader:
    """Fills a day in from its cell's pieces. Raises ValidationError."""

    day: ReadDay
    meanings: Mapping[str, Meaning]
    shifts: list[Shift]
    warnings: list[str]

    def read(self) -> None:
        day, absences = self.day, []
        for index, piece in enumerate(day.cell.pieces):
            meaning = self.meanings.get(piece.code)
            if index and not piece.has_code:
                self.add_times(piece)
            elif isinstance(meaning, Shift):
                self.add_duty(piece, meaning)
            elif isinstance(meaning, LeaveKind) and (piece.is_half or (piece.times and piece.has_code)):
                absences.append((piece, meaning))
            elif day.meaning and meaning != day.meaning:
                raise forms.ValidationError(says_two_things())
            else:
                day.meaning = meaning
        for piece, kind in absences:
            self.add_leave(piece, kind)
        if day.on_call and state_of(day.meaning) not in day.on_call.added_to:
            self.warn(_("%(shift)s cannot be added to that, and is left out.") % {"shift": day.on_call})
            day.on_call = None

    def warn(self, why: str) -> None:
        self.warnings.append(self.day.about(why))

    def usual(self, shift: Shift) -> CaseShift:
        return shift.on(self.day.date).parsed()

    def add_duty(self, piece: Piece, shift: Shift) -> None:
        day = self.day
        if piece.is_half:
            raise forms.ValidationError(_("Half a shift needs its times, such as 07:00-11:00."))
        has_times = piece.times and (piece.has_code or fold(piece.code) != fold(shift.code))
        own = times.fitted(piece.times, self.usual(shift)) if has_times else None
        if shift.added_to and not (day.on_call or piece.is_extra):
            day.on_call = shift
            if own and own.span != self.usual(shift).span:
                self.warn(_("On-call that is added to a day keeps its usual times."))
        elif isinstance(day.meaning, LeaveKind):
            raise forms.ValidationError(says_two_things())
        elif not (day.meaning or piece.is_extra or shift.added_to):
            day.meaning, day.times = shift, self.checked(own, shift, piece) if own else None
        elif shift.on_call and not piece.is_extra:
            self.warn(_("%(shift)s cannot be added to that, and is left out.") % {"shift": shift})
        else:
            day.seconds.append(self.checked(own or self.usual(shift), shift, piece))

    def add_times(self, piece: Piece) -> None:
        """Times with no code are those of the shift before them, as in "E (8-13)", or else a second duty."""
        day, first = self.day, None
        if day.shift:
            first = self.usual(day.shift)
            own = times.fitted(piece.times, first)
            if not day.times and piece.joint != "+" and (times.shared_minutes(own, first) or not all(piece.times)):
                day.times = self.checked(own, day.shift, piece)
                return
        if not all(piece.times):
            raise forms.ValidationError(_("A second duty needs a start and an end."))
        own = times.after(
            piece.times, CaseShift(code="-", start=day.times[1], end=day.times[2]) if day.times else first
        )
        same = (each for each in self.shifts if not each.on_call and self.usual(each).span == own.span)
        day.seconds.append(self.checked(own, None if piece.is_extra else next(same, None), piece))

    def checked(self, own: CaseShift, shift: Shift | None, piece: Piece) -> Timed:
        """The times with their break. Unless the file gives one, a long duty has its shift's and a short one none."""
        usual, unpaid = self.usual(shift) if shift else None, piece.break_minutes
        length = (own.span[1] - own.span[0]) / 60
        if unpaid is None:
            has_break = usual and (length > LONGEST_WITHOUT_BREAK or own.span == usual.span)
            unpaid = break_of(usual) if usual and has_break else 0
        check_times(own.start, own.end, unpaid, None if piece.is_extra else usual)
        if piece.break_minutes is None and question_on_length(own, usual):
            why = _("%(times)s lasts %(hours)s. Are the times the wrong way round?")
            raise forms.ValidationError(why % {"times": f"{own.start}–{own.end}", "hours": hours_in_words(length)})
        return Timed(shift, own.start, own.end, unpaid, piece.break_minutes is not None)

    def add_leave(self, piece: Piece, kind: LeaveKind) -> None:
        day = self.day
        if not day.shift:
            self.warn(_("Part of a day’s leave needs a shift in its cell, and is left out."))
        elif piece.times:
            away = times.fitted(piece.times, self.usual(day.shift))
            day.part_leave.append((kind, PartOfDay(Leave.Part.HOURS, away.start, away.end)))
        else:
            day.part_leave.append((kind, PartOfDay(half_of(day.cell.pieces, piece))))


def says_two_things() -> str:
    return _("A day cannot be both. Write which part is leave, or choose “One code” for this cell.")
