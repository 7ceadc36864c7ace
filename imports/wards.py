"""Setting up a new ward from one of its rosters."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import chain, count
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import lock_hospital
from core import limits
from core.dates import next_month, next_weekday, span
from core.errors import quote
from grid.duty_list import DutyKind
from imports import storing
from imports.charts import ChartImport, labels_in
from imports.days.cells import OtherWords, PartedCells
from imports.days.day import days_of
from imports.days.lexicons import file_lexicon, is_on_call, with_pieces
from imports.days.listed import without_duty_lists
from imports.days.times import nearest_shift, shared_minutes
from imports.guesses import SHIFT, Guess, OnCall, guess_pieces
from imports.meanings import Label, Meaning, cells_note, must_choose, remember_code
from imports.previews import PreviewQuestion, key_of
from imports.proposals import UNUSUAL, Habits, likely_head, usual_cover
from imports.spans import Span, spans_of
from imports.staff import free_ids
from solver import InputError
from solver.io.validation import parse_case
from solver.problem.fields import LEAVE, OFF, RESERVED, tidy
from solver.problem.shifts import Shift
from spreadsheets import vocabulary
from spreadsheets.charts.clues import Clues
from spreadsheets.charts.colours import parted
from spreadsheets.codes import Glossary
from spreadsheets.entries import People, covering, entries_of, glossary_of
from spreadsheets.spelling import bare, fold, words
from wards.calendar.periods import open_period, usual_deadline
from wards.forms.shifts import ClockField
from wards.forms.ward import NewWardForm, is_taken
from wards.forms.widgets import number
from wards.models.fields import validate_text
from wards.setup.creating import LEAVE_KINDS, create_ward
from wards.setup.presets import forbid_nights_before_leave
from wards.setup.words import translated_name

FEWEST_PEOPLE = 3
LONGEST_CODE = 20
LONGEST_USUAL_SHIFT = 16
"""The most hours of a usual shift. A longer one is a double shift, which only the head should give out."""


class WardImport(ChartImport):
    title = gettext_lazy("Set up a ward from its roster")
    lead = gettext_lazy(
        "Bring last month's roster, or this month's. The people, the shifts and the usual cover are proposed from it, "
        "and you see all of it before anything is stored."
    )

    def read(self) -> None:
        last_month = (self.ward.today.replace(day=1) - timedelta(1)).replace(day=1)
        tables, self.listed = without_duty_lists(self.tables())
        charts = self.read_charts(tables, Clues(last_month, is_addition=is_on_call))
        if not (spans := {str(each.first): each for each in spans_of(charts)}):
            raise InputError(_("The roster has no shifts in it."))
        self.span = spans[self.choose("span", _("The roster is for"), ((k, span(*s)) for k, s in spans.items()))]
        charts = covering(charts, self.span.dates)
        self.ask_for_ward()
        self.report_on(charts)
        ids = self.people(labels_in(charts))
        carried = Span(self.span.first - timedelta(storing.MOST_HISTORY), self.span.last)
        entries = entries_of(charts, lambda _chart, line: ids[line.name, line.id], set(carried.dates))
        glossary = glossary_of(charts)
        self.cells = PartedCells(self, charts, entries, file_lexicon(glossary))
        self.cells.add_listed(self.listed, People([(key, name, key) for key, name in self.names.items()]))
        self.ask_for_codes(Counter(self.cells.codes), with_pieces(glossary))
        self.words = OtherWords(self, self.cells, [], may_add=True)
        rows = {ids[line.name, line.id]: chart.table.texts(line.row) for chart in charts for line in chart.lines}
        self.ask_for_habits(rows)

    def ask_for_ward(self) -> None:
        proposed = {"name": self.upload.name.rpartition(".")[0].replace("_", " "), "time_zone": "UTC"}
        for name, field in NewWardForm().fields.items():
            setattr(self.ward, name, self.ask(name, field, proposed.get(name)))
            self.choices.append(self[name])

    def people(self, labels: dict[Label, str]) -> dict[Label, str]:
        """Gives each label a staff id. Spellings of one name are one person."""
        free, ids = free_ids([key for _name, key in labels]), {}
        known: dict[str, str] = {}
        self.names: dict[str, str] = {}
        for (name, key), location in labels.items():
            if not (name or key):
                raise InputError(_("%(location)s: there are shifts, but no name") % {"location": location})
            if max(len(name), len(key)) > limits.NAME_LENGTH:
                raise InputError(_("%(location)s: the name is too long") % {"location": location})
            same = f"id {bare(key)}" if key else bare(name)
            ids[name, key] = known[same] = known.get(same) or key or next(free)
            self.names.setdefault(ids[name, key], name or key)
        if not FEWEST_PEOPLE <= len(self.names) <= limits.PEOPLE:
            why = _("A ward has from %(least)s to %(most)s people, and this roster has %(count)s.")
            raise InputError(why % {"least": FEWEST_PEOPLE, "most": limits.PEOPLE, "count": len(self.names)})
        return ids

    def ask_for_codes(self, spellings: Counter[str], glossary: Glossary) -> None:
        counts = Counter(map(fold, spellings.elements()))
        shown = {fold(text): text for text, _count in reversed(spellings.most_common())}
        if len(counts) > limits.SHIFTS:
            raise InputError(_("There are %(count)s different codes. Is this the right file?") % {"count": len(counts)})
        legend, guesses = glossary.legend, guess_pieces(self.cells, glossary, self.listed)
        self.codes = set(counts)
        self.meanings: dict[str, str] = {}
        self.shifts: dict[str, Shift] = {}
        self.on_call: dict[str, str] = {}
        """Whether each on-call is on site or at home, by its code."""
        for code, cells in counts.most_common():
            guess, text = guesses[code], shown[code]
            if (near := self.shift_with_other_times(text, cells)) and code not in legend:
                guess = replace(guess, meaning=f"{SHIFT}-{near.code}", is_sure=False)
            fields = self.ask_for_code(text, guess, legend.get(code, text))
            note, is_guess = cells_note(cells, legend.get(code)), bool(guess.meaning) and not guess.is_sure
            self.questions["shifts"].append(PreviewQuestion(text or _("Empty"), note, fields, is_guess))

    def shift_with_other_times(self, text: str, cells: int) -> Shift | None:
        """The shift that some times are likely to be own times of, because few cells have them."""
        times = next((each.times for each in self.cells.pieces if each.code == text and not each.has_code), None)
        shifts = [shift for code, shift in self.shifts.items() if code not in self.on_call]
        return nearest_shift(times, shifts) if times and cells <= UNUSUAL * len(self.span.dates) else None

    def ask_for_code(self, text: str, guess: Guess, described: str) -> list[forms.BoundField]:
        """Asks whether a code is a shift, the same as another, a day off or leave. Returns the question's fields."""
        key, label = key_of("code", fold(text)), text or _("Empty")
        kinds = [(f"{LEAVE}-{index}", _(name)) for index, (name, *_rest) in enumerate(LEAVE_KINDS)]
        same = [(f"{SHIFT}-{code}", _("The same as %(code)s") % {"code": code}) for code in self.shifts]
        options = [(SHIFT, _("A shift")), (OFF, _("Day off")), *kinds, *same, *OnCall.choices]
        proposed = guess.meaning
        if proposed == LEAVE:
            annual, sickness, *_others = dict(kinds)
            proposed = sickness if vocabulary.says(described, vocabulary.SICK_WORDS) else annual
        answer = self.ask(key, must_choose(label, options), proposed) or OFF
        code = self.code_for(text)
        is_new_shift = answer in (SHIFT, *OnCall.values)
        self.meanings[fold(text)] = f"{SHIFT}-{code}" if is_new_shift else answer
        if not is_new_shift:
            return [self[key]]
        if answer != SHIFT:
            self.on_call[code] = answer
        name = translated_name(guess.name) if guess.is_usual else (guess.name or text)[:50] or code
        asked: dict[str, tuple[forms.Field, str]] = {
            "name": (forms.CharField(label=_("Name of %(code)s") % {"code": text}, validators=[validate_text]), name),
            "start": (ClockField(label=_("Start of %(code)s") % {"code": text}), guess.start),
            "end": (ClockField(label=_("End of %(code)s") % {"code": text}), guess.end),
        }
        values: dict[str, Any] = {part: self.ask(f"{key}-{part}", *each) or each[1] for part, each in asked.items()}
        self.shifts[code] = Shift(code=code, **values)
        breaks = (each.break_minutes for each in self.listed if each.code == text and each.kind == DutyKind.SHIFT)
        if (unpaid := next(breaks, None)) and unpaid / 60 < self.shifts[code].credited_hours:
            self.shifts[code] = self.shifts[code].but(hours=tidy(self.shifts[code].credited_hours - unpaid / 60))
        return [self[key], *(self[f"{key}-{part}"] for part in asked)]

    def code_for(self, text: str) -> str:
        """A shift's code for a cell's text: the text itself, or its initials if it cannot be a code."""
        taken = {fold(each) for each in (*RESERVED, *self.shifts)}
        if text[:1].isalnum() and len(text) <= LONGEST_CODE and not parted(text)[1] and fold(text) not in taken:
            return text
        taken |= self.codes
        initials = "".join(word[0] for word in words(parted(text)[0]))[:3].upper() or "S"
        codes = chain([initials], (f"{initials}{suffix}" for suffix in count(2)))
        return next(code for code in codes if fold(code) not in taken)

    def state(self, code: str) -> str:
        meaning, _dash, which = self.meanings.get(fold(code), OFF).partition("-")
        return which if meaning == SHIFT else meaning

    def states(self, key: str, when: date) -> tuple[str, str]:
        """The shift, day off or leave of someone's cell, and the on-call that is added to it, if any."""
        cell = self.cells.parts[key].get(when)
        states = [self.state(piece.code) for piece in (cell.asked if cell else ()) if not piece.is_extra]
        own = [state for state in states if state not in self.on_call]
        base = next((state for state in own if state in self.shifts), own[0] if own else OFF)
        return base, next((state for state in states if state in self.on_call and base != LEAVE), "")

    def add_on_call(self) -> None:
        """Lets each on-call go on top of a day off, and of whatever the file adds it to."""
        pairs = {self.states(key, when) for key, own in self.cells.parts.items() for when in own}
        for code, place in self.on_call.items():
            shift, bases = self.shifts[code], sorted({OFF, *(base for base, added in pairs if added == code)})
            length, working = shift.credited_hours, shift.credited_hours if place == OnCall.SITE else 0
            listed = Counter(each.hours for each in self.listed if each.code == code and each.hours is not None)
            hours = min(length, abs(listed.most_common(1)[0][0])) if listed else working
            self.shifts[code] = shift.but(on_top_of=tuple(bases), hours=hours, working_hours=working)
            why = _("%(shift)s counts %(percent)s%% toward the contract, which is a guess. Set it under Shifts.")
            self.report.warnings.append(why % {"shift": shift.name, "percent": round(100 * hours / length)})

    def ask_for_habits(self, texts: dict[str, list[str]]) -> None:
        dates, cover = self.span.dates, {}
        roster = {key: [self.states(key, when)[0] for when in dates] for key in self.cells.parts}
        added = {key: [self.states(key, when)[1] for when in dates] for key in self.cells.parts}
        self.add_on_call()
        self.shifts = dict(sorted(self.shifts.items(), key=lambda each: each[1].span))
        for code, shift in self.shifts.items():
            usual = usual_cover(roster, code) if shift.credited_hours <= LONGEST_USUAL_SHIFT else (0, 0)
            least, most = self.ask_for_cover(shift, usual_cover(added, code) if code in self.on_call else usual)
            if most != 0 or least:
                cover[code] = least, most
        titled = (key for key, own in texts.items() if any(vocabulary.says(text, vocabulary.HEAD) for text in own[:6]))
        steady = likely_head(roster, self.shifts, dates)
        options = [("", _("No one")), *self.names.items()]
        head = self.choose("head", _("Head of ward, with a fixed pattern"), options, next(titled, steady) or "")
        self.habits = Habits(self.names, roster, dates, self.shifts, cover, head or None)

    def ask_for_cover(self, shift: Shift, usual: tuple[int, int]) -> tuple[Any, Any]:
        keys = [key_of(end, f"{shift.code} {usual}") for end in ("least", "most")]  # asked anew when the cells change
        least = self.ask(keys[0], number(_("%(shift)s, at least") % {"shift": shift.name}, whole=True), usual[0])
        most = self.ask(keys[1], number(_("%(shift)s, at most") % {"shift": shift.name}, whole=True), usual[1])
        note = f"{shift.code}, {shift.start}–{shift.end}"
        self.questions["cover"].append(PreviewQuestion(shift.name, note, [self[key] for key in keys]))
        return least, most

    def lock(self) -> None:
        lock_hospital()

    def check(self) -> None:
        if is_taken(self.ward.name, self.ward):
            raise InputError(_("There is a ward called %(name)s already.") % {"name": quote(self.ward.name)})
        if not self.habits.cover:
            raise InputError(_("Say how many people are needed on at least one shift."))
        for code, (least, most) in self.habits.cover.items():
            if most is not None and most < (least or 0):
                raise InputError(_("%(shift)s: the most is less than the least.") % {"shift": self.shifts[code].name})
        for duty in (self.shifts[code] for code in self.on_call):
            for shift in (self.shifts[code] for code in duty.on_top_of or () if code != OFF):
                if shared_minutes(duty, shift):
                    why = _("%(one)s overlaps %(other)s, and the file gives both in one cell. Correct their times.")
                    raise InputError(why % {"one": duty.name, "other": shift.name})

    def store(self) -> str:
        self.check()
        ward, data = self.ward, self.habits.case_data()
        create_ward(ward, parse_case(data))
        forbid_nights_before_leave(ward, self.habits.nights)
        self.pointer.remember()
        meanings = self.stored_meanings()
        by_text = {text: meanings[fold(text)] for text in self.cells.codes}
        rows = days_of(self, self.cells, {nurse.code: nurse for nurse in ward.nurses.all()}, by_text, self.words)
        storing.count_cells(self, rows, self.span.dates)
        period = open_period(ward, self.span.first, None, end=self.span.last)
        storing.store_history(period, rows)
        storing.store_draft(self, period, rows, self.cells.day_notes)
        start = self.next_start()
        following = open_period(ward, start, usual_deadline(ward, start))
        storing.store_history(following, rows)
        fact = _("The roster is kept as a draft for %(period)s, and %(next)s is open for wishes.")
        self.report.facts.append(fact % {"period": period, "next": following})
        return reverse("period", args=[ward.pk, following.pk])

    def stored_meanings(self) -> dict[str, Meaning]:
        ward = self.ward
        things: dict[str, Any] = {f"{SHIFT}-{shift.code}": shift for shift in ward.shifts.all()}
        things |= {f"{LEAVE}-{index}": kind for index, kind in enumerate(ward.leave_kinds.all())}
        meanings = {code: things.get(option) for code, option in self.meanings.items()}
        for code, meaning in meanings.items():
            if code != fold(self.state(code)) and (code or meaning):
                remember_code(self, code, meaning)
        return meanings

    def next_start(self) -> date:
        """The first day of the next period: the day after the roster, unless that is long ago."""
        after, today = self.span.last + timedelta(1), self.ward.today
        if after >= today - timedelta(31):
            return after
        if self.ward.period_weeks:
            return next_weekday(today, after.weekday())
        return next_month(today, self.ward.month_day)
