"""Importing a roster: as a draft, as history, or only to be checked."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.dates import span
from imports import storing
from imports.charts import ChartImport, labels_in
from imports.days.cells import Entries, OtherWords, PartedCells
from imports.days.day import days_of
from imports.days.lexicons import additions_of, hint, ward_lexicon, with_pieces
from imports.days.listed import ListedDuty, without_duty_lists
from imports.meanings import Meanings, Names
from imports.rotations import refuse_a_rotation
from imports.spans import spans_of
from solver import InputError
from spreadsheets.charts.chart import Chart
from spreadsheets.charts.clues import Clues
from spreadsheets.entries import covering, dates_in, entries_of, glossary_of
from wards.access import access_to
from wards.calendar.periods import coming_period, open_period
from wards.models import Nurse, Period


@dataclass(frozen=True)
class Use:
    purpose: Literal["draft", "history", "check"]
    period: Period
    """The period that the roster is for. It is unsaved if it has yet to be opened."""

    @property
    def key(self) -> str:
        return f"{self.purpose}-{self.period.start}"

    def __str__(self) -> str:
        return {
            "draft": _("As a draft for %(period)s") if self.period.pk else _("As a draft for a new period, %(period)s"),
            "history": _("As the days before %(period)s"),
            "check": _("Only to check it, for %(period)s"),
        }[self.purpose] % {"period": self.period}


class RosterImport(ChartImport):
    title = gettext_lazy("Import a roster")
    lead = gettext_lazy(
        "Nurses or shifts against days, or a rolling rota. It can become a draft, be the days before a period, "
        "or just be checked against the ward's rules."
    )

    def read(self) -> None:
        self.names, coming = Names(self), coming_period(self.ward)
        near = coming.start if coming else self.ward.today
        tables, listed = without_duty_lists(self.tables())
        refuse_a_rotation(self.ward, tables)
        charts = self.read_charts(tables, Clues(near, self.names.is_known, is_addition=additions_of(self.ward)))
        self.use = self.choose_use(charts, near)
        period, self.only_checks = self.use.period, self.use.purpose == "check"
        before = [period.start - timedelta(back) for back in range(storing.MOST_HISTORY, 0, -1)]
        if self.use.purpose == "history":
            charts = covering(charts, before[-7:])
            dates = sorted(dates_in(charts).intersection(before))
        else:
            charts = covering(charts, period.dates)
            dates = [*before, *period.dates] if storing.takes_history(period) else period.dates
        self.dates = dates if self.use.purpose == "history" else period.dates
        self.report_on(charts)
        nurses = self.names.ask(labels_in(charts))
        entries = entries_of(charts, lambda _chart, line: nurses[line.name, line.id], set(dates))
        self.read_cells(charts, entries, listed)
        if not self.rows:
            raise InputError(_("No row is for a nurse of this ward."))

    def read_cells(self, charts: list[Chart], entries: Entries[Nurse], listed: list[ListedDuty]) -> None:
        glossary, posts = glossary_of(charts), list(self.ward.posts.filter(is_retired=False))
        self.meanings = Meanings(self, with_pieces(glossary), on_call=True)
        self.cells = PartedCells(
            self, charts, entries, ward_lexicon(self.meanings, glossary, posts), self.meanings.remembered
        )
        self.cells.add_listed(listed, self.names.people)
        hint(self.meanings, self.cells.pieces, posts)
        meanings = self.meanings.ask(self.cells.codes)
        words = OtherWords(self, self.cells, posts, may_add=access_to(self.ward, self.by).is_admin)
        self.need_answers()
        self.rows = days_of(self, self.cells, {nurse: nurse for nurse in entries}, meanings, words)

    def choose_use(self, charts: list[Chart], near: date) -> Use:
        uses = sorted(self.uses(charts), key=lambda use: (use.purpose == "check", abs(use.period.start - near)))
        if not uses:
            dates = dates_in(charts)
            why = _("The file has the days %(dates)s. They fill no period of this ward, and lead up to none.")
            raise InputError(why % {"dates": span(min(dates), max(dates))})
        by_key = {use.key: use for use in uses}
        return by_key[self.choose("use", _("Use it"), ((key, str(use)) for key, use in by_key.items()))]

    def uses(self, charts: list[Chart]) -> Iterator[Use]:
        dates, periods = dates_in(charts), list(self.ward.periods.all())
        for first, last in spans_of(charts):
            if not any(period.start <= last and first <= period.end for period in periods):
                periods.append(Period(ward=self.ward, start=first, end=last))
        for period in periods:
            if dates.issuperset(period.dates):
                yield from (Use("draft", period), Use("check", period))
            if period.pk and period.start - timedelta(1) in dates and storing.takes_history(period):
                yield Use("history", period)

    def store(self) -> str:
        self.names.remember()
        self.meanings.remember()
        self.ward.code_meanings.filter(code__in=self.cells.parted_anew).delete()
        self.pointer.remember()
        period, ward = self.use.period, self.ward
        storing.count_cells(self, self.rows, self.dates)
        if self.use.purpose == "history":
            storing.store_history(period, self.rows)
            storing.show_rows(self, self.rows, self.dates)
            return reverse("history", args=[ward.pk, period.pk])
        if not period.pk:
            opened = ward.periods.filter(start=period.start).first()
            period = opened or open_period(ward, period.start, None, end=period.end)
        if storing.takes_history(period) and (days := storing.store_history(period, self.rows)):
            self.report.facts.append(_("Days carried in, and taken as the days before it: %(days)s.") % {"days": days})
        return storing.store_draft(self, period, self.rows, self.cells.day_notes).get_absolute_url()
