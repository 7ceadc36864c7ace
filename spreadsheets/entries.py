"""From the charts of a file to each person's entry on each day."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from datetime import date
from typing import Generic, TypeVar

from core.errors import InputError, quote
from core.language import gettext as _
from spreadsheets.charts.blocks.body import ChartEntry, ChartLine
from spreadsheets.charts.chart import Chart, is_figures
from spreadsheets.charts.clues import Doubt, Shape
from spreadsheets.charts.leftovers import errors_in
from spreadsheets.codes import Glossary
from spreadsheets.spelling import Index, fold

Who = TypeVar("Who", bound=Hashable)


class People(Generic[Who]):
    """Finds people by id or by name. Each is given as an id, a name and what to return."""

    def __init__(self, people: Sequence[tuple[str, str, Who]]) -> None:
        self.ids = Index((key, who) for key, _name, who in people)
        self.names = Index((text, who) for key, name, who in people for text in (name, key))

    def find(self, name: str, key: str = "") -> list[Who]:
        """The people whom a name and an id can mean: several if the name is shared, or if they are two people's."""
        by_id, by_name = self.ids.find(key), self.ids.levels[str].get(name, []) if not key else []
        by_name = by_name or self.names.find(name)
        return [who for who in by_id if who in by_name] or by_id + by_name


def covering(charts: Sequence[Chart], dates: Collection[date]) -> list[Chart]:
    """The charts to read for these dates: not a hidden copy, a tab of hours, or next month's with days carried in."""
    days = {chart: set(chart.dates.values()).intersection(dates) for chart in charts}
    charts = [chart for chart in charts if days[chart]]
    charts = [chart for chart in charts if not chart.table.is_hidden] or charts
    charts = [chart for chart in charts if has_codes(chart)] or charts
    charts = [chart for chart in charts if not chart.header.is_assumed] or charts
    charts = [chart for chart in charts if not any(days[chart] < days[other] for other in charts)]
    return [chart for chart in charts if not any(restates(chart, other) for other in charts)]


def restates(chart: Chart, other: Chart) -> bool:
    """Whether a chart goes by shift or by post, and another tab has a row for most of its people on all its days."""
    if (chart.shape, other.shape) != (Shape.BY_SHIFT, Shape.PEOPLE) or chart.table.name == other.table.name:
        return False
    known = {fold(label) for line in other.lines for label in (line.name, line.id)}
    has_its_days = set(chart.dates.values()) <= set(other.dates.values())
    return has_its_days and 2 * sum(fold(line.name) in known for line in chart.lines) > len(chart.lines)


def has_codes(chart: Chart) -> bool:
    return any(line.cells and not is_figures(line) for line in chart.lines)


def dates_in(charts: Iterable[Chart]) -> set[date]:
    return {when for chart in charts for when in chart.dates.values()}


def entries_of(
    charts: Iterable[Chart], whose: Callable[[Chart, ChartLine], Who | None], dates: Collection[date]
) -> dict[Who, dict[date, ChartEntry]]:
    """Each person's entry on each of these dates, empty cells included. Raises InputError where two disagree."""
    entries: dict[Who, dict[date, ChartEntry]] = {}
    problems = []
    for chart in charts:
        columns = {column: when for column, when in chart.dates.items() if when in dates}
        for line in sorted(chart.lines, key=lambda line: (not line.cells, line.row)):
            if (who := whose(chart, line)) is None:
                continue
            own = entries.setdefault(who, {})
            for column, when in columns.items():
                entry = chart.entry(line, column)
                first = own.setdefault(when, entry)
                if line.cells and fold(first.text) != fold(entry.text):
                    why = _("%(location)s: a second entry for %(name)s on %(date)s; the first is in %(first)s")
                    locations = {"location": entry.location, "first": first.location}
                    problems.append(why % {"name": quote(line.label), "date": when, **locations})
                    break
    if problems:
        raise InputError(*problems)
    return entries


def glossary_of(charts: Sequence[Chart]) -> Glossary:
    legend, texts, labels = dict[str, str](), set[str](), list[str]()
    for chart in charts:
        legend |= chart.legend
        for line in chart.lines:
            texts.update(line.cells.values())
            if len(line.cells) < len(chart.dates):
                texts.add("")
    for chart in charts[:1]:
        labels = [text for row in chart.body.heading_rows for text in chart.table.texts(row)]
        labels += [*chart.header.titles.texts, chart.table.name]
    return Glossary(legend, texts, labels)


def doubts_of(charts: Sequence[Chart]) -> list[Doubt]:
    """The doubts about these charts and about errors in their tabs, the grave ones first."""
    doubts = [doubt for chart in charts for doubt in chart.doubts]
    for table in dict.fromkeys(chart.table.upright for chart in charts):
        doubts += errors_in(table, charts)
    return sorted(dict.fromkeys(doubts), key=lambda doubt: not doubt.is_grave)
