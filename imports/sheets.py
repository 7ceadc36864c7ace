"""Importing the nurses' sheets of scores."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.dates import day_name, span
from core.errors import quote
from imports.charts import ChartImport
from imports.meanings import Label, Meanings, Names, state_of
from preferences.editing import editing
from preferences.sheets import HIGHEST, shift_ids
from solver import InputError
from solver.problem.fields import tidy
from spreadsheets import vocabulary
from spreadsheets.charts.blocks.body import Body, ChartEntry
from spreadsheets.charts.chart import Area, Chart, TakenFor, areas_of
from spreadsheets.charts.clues import Clues
from spreadsheets.codes import Glossary
from spreadsheets.entries import dates_in
from spreadsheets.spelling import number
from wards.calendar.periods import coming_period
from wards.models import Nurse, Period


class SheetMark(NamedTuple):
    """A filled cell of a sheet, with whom, which shift and which day it is for."""

    label: Label
    state: str
    """The shift as the file names it. Without one, the score is for every shift: the nurse wants the day off."""
    date: date
    entry: ChartEntry


class SheetsImport(ChartImport):
    title = gettext_lazy("Import wishes")
    lead = gettext_lazy(
        "Scores from 0 (fine by me) to 5 (please not), with a column for each day and a row for each nurse and shift. "
        "A nurse's only row counts for all shifts. Wishes of nurses who have no score in the file stay as they are."
    )

    def read(self) -> None:
        self.names, self.meanings = Names(self), Meanings(self, Glossary(), leave=False)
        coming = coming_period(self.ward)
        near = coming.start if coming else self.ward.today
        charts = self.read_charts(self.tables(), Clues(near, self.names.is_known, has_scores=True))
        self.period = self.choose_period(dates_in(charts), near)
        charts = [chart for chart in charts if dates_in([chart]).intersection(self.period.dates)]
        charts = [chart for chart in charts if not chart.table.is_hidden] or charts
        self.dates = sorted(dates_in(charts).intersection(self.period.dates))
        marks = [mark for chart in charts for mark in self.marks(chart)]
        self.report_on(charts)
        self.read_scores([mark for mark in marks if self.period.start <= mark.date <= self.period.end])

    def read_scores(self, marks: list[SheetMark]) -> None:
        nurses = self.names.ask({mark.label: mark.entry.table.location(mark.entry.row) for mark in reversed(marks)})
        meanings = self.meanings.ask(mark.state for mark in marks if mark.state)
        self.need_answers()
        self.scores: dict[Nurse, dict[date, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
        problems = []
        for mark in marks:
            if nurse := nurses[mark.label]:
                states = [state_of(meanings[mark.state])] if mark.state else list(self.meanings.shifts)
                problems += self.take(mark.entry, self.scores[nurse][mark.date], states)
        if problems or not self.scores:
            raise InputError(*problems or [_("The file has no scores for the nurses of this ward.")])

    def choose_period(self, dates: set[date], near: date) -> Period:
        periods = self.ward.periods.filter(is_published=False, start__lte=max(dates), end__gte=min(dates))
        ranked = sorted(periods, key=lambda each: (-len(dates.intersection(each.dates)) // 7, abs(each.start - near)))
        if not (by_key := {str(period.pk): period for period in ranked}):
            why = _("The file has the days %(dates)s. Open their period first; it must not be published yet.")
            raise InputError(why % {"dates": span(min(dates), max(dates))})
        return by_key[self.choose("period", _("Period"), by_key.items())]

    def marks(self, chart: Chart) -> Iterator[SheetMark]:
        """A chart's scores. A name also stands for the rows below it that have a shift and no name."""
        body, label, lines = chart.body, ("", ""), {line.row for line in chart.lines}
        column = self.state_column(body)
        for row in body.own_rows:
            own, state = body.line(row), chart.table.cell(row, column)
            label = (own.name, own.id) if own.label or not state else label
            is_out = row in body.clues.layout.left_out or chart.table.hides_row(row)
            if own.label and row not in lines and is_out:
                label = "", ""
            is_a_shift = state and any(label) and not vocabulary.says(label[0], vocabulary.TOTAL | vocabulary.NOTE)
            if row in lines or (is_a_shift and not is_out):
                chart.left_out.pop(row, None)
                lines.add(row)
                for index, text in own.cells.items():
                    entry = ChartEntry(text, chart.table, row, index)
                    yield SheetMark(label, body.parts.get(index, state), chart.dates[index], entry)
        chart.areas = areas_of(body, lines)
        chart.areas.append(Area(TakenFor.ENTRY, chart.table, lines, [] if column is None else [column]))

    def state_column(self, body: Body) -> int | None:
        if (column := body.headed(vocabulary.SHIFT)) is not None:
            return column
        for column in sorted(body.headings.keys() - body.label_columns):
            texts = [text for text in body.column(column) if text and number(text) is None]
            if 2 * sum(bool(self.meanings.codes.states(text)) for text in texts) > len(texts):
                return column
        return None

    def take(self, entry: ChartEntry, day: dict[str, float], states: list[str]) -> list[str]:
        """Stores the entry's score under each of `states` in `day`, a nurse's scores for one day. Returns problems."""
        score = 0 if entry.text == "-" else number(entry.text)
        facts = {"location": entry.location, "text": quote(entry.text)}
        if score is None or not 0 <= score <= HIGHEST:
            return [_("%(location)s: %(text)s is not a score from 0 to 5") % facts]
        if any(day.setdefault(state, score) != score for state in states):
            return [_("%(location)s: %(text)s is a second score for the same nurse, day and shift") % facts]
        return []

    def store(self) -> str:
        self.names.remember()
        self.meanings.remember()
        self.pointer.remember()
        ids, present = shift_ids(self.ward), set(self.period.nurses)
        if gone := next((nurse for nurse in self.scores if nurse not in present), None):
            raise InputError(_("%(name)s is not on the staff in %(period)s.") % {"name": gone, "period": self.period})
        names = {state: self.meanings.shifts[state].name if key else _("Day off") for state, key in ids.items()}
        self.report.headings = [_("Name"), _("Shift"), *map(day_name, self.dates)]
        for nurse, scores in self.scores.items():
            with editing(self.period, nurse, self.by) as editor:
                if editor.sheet.submitted_at or editor.sheet.wishes.exists():
                    warning = _("This takes the place of the wishes that %(name)s has.") % {"name": nurse}
                    self.report.warnings.append(warning)
                editor.import_scores(self.dates, scores)
            for state in ids:
                row = [tidy(scores.get(when, {}).get(state, 0)) or "" for when in self.dates]
                if any(row):
                    self.report.rows.append([nurse.name, names[state], *row])
        count = sum(score > 0 for scores in self.scores.values() for day in scores.values() for score in day.values())
        facts = {"sheets": len(self.scores), "period": self.period, "scores": count}
        self.report.facts.append(
            _("Nurses with wishes for %(period)s: %(sheets)s, with %(scores)s scores above 0.") % facts
        )
        return reverse("sheets", args=[self.ward.pk, self.period.pk])
