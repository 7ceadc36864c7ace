"""Makes one entry a day where a person has several rows, or a day several columns. Each of those is a layer."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from core.language import gettext as _
from spreadsheets.charts.blocks.body import ChartEntry, ChartLine
from spreadsheets.charts.chart import Chart
from spreadsheets.charts.clues import Doubt, Known
from spreadsheets.codes import BLANKS
from spreadsheets.spelling import fold, is_figure

TICKS = frozenset("xv1✓✔√●○•*")
CLOCK = re.compile(r"\d\d?[:.]\d\d|\d{4}")

Layer = dict[tuple[int, int], ChartEntry]
"""One layer's entries, by the person's index in the chart and the day's first column."""
Depth = tuple[int, int]
"""Which of a person's rows, and which of a day's columns."""


def layered(chart: Chart, groups: Sequence[Sequence[ChartLine]]) -> set[int]:
    """Gives the chart one line for each person's group of rows. Returns the rows that were read."""
    days = [list(own) for _when, own in groupby(chart.dates, chart.dates.__getitem__)]
    if chart.body.clues.has_scores or (len(days) == len(chart.dates) and all(len(own) == 1 for own in groups)):
        chart.lines = [own[0] for own in groups]
        return {line.row for line in chart.lines}
    positions = {column: (own[0], step) for own in days for step, column in enumerate(own)}
    layers = layers_of(chart, groups, positions)
    used, joint = chosen(layers, chart.body.clues.is_addition)
    sources = joined(with_ticks_named(chart, [layers[depth] for depth in used]), joint)
    chart.dates = {own[0]: chart.dates[own[0]] for own in days}
    for person, own in enumerate(groups):
        found = sources[person]
        chart.lines.append(replace(own[0], cells={day: found[day].text for day in sorted(found)}, sources=found))
    for depth in sorted(layers.keys() - used):
        why = _("each person has more than one entry a day; those like this one are not read")
        chart.doubts.append(Doubt(next(iter(layers[depth].values())).location, why))
    used_steps = {step for _row, step in used}
    chart.unread = {column for column, (_day, step) in positions.items() if step not in used_steps}
    return rows_read(chart, groups, {row for row, _step in used})


def rows_read(chart: Chart, groups: Sequence[Sequence[ChartLine]], used: set[int]) -> set[int]:
    """The rows that are read, given the `used` indexes in each group. The chart leaves out the others."""
    for own in groups:
        for index, line in enumerate(own):
            if line.cells and index not in used:
                chart.left_out[line.row] = _("a person's other row")
    return {line.row for own in groups for line in own} - chart.left_out.keys()


def with_ticks_named(chart: Chart, layers: list[Layer]) -> list[Layer]:
    """The layers, with each tick replaced by its layer's heading. Unchanged unless they hold nothing but ticks."""
    headings = [heading_of(chart, layer) for layer in layers]
    if len(set(headings)) < 2 or any(fold(it.text) not in TICKS for layer in layers for it in layer.values()):
        return layers
    pairs = zip(layers, headings, strict=True)
    return [{at: entry._replace(text=heading) for at, entry in layer.items()} for layer, heading in pairs]


def joined(layers: list[Layer], joint: str) -> dict[int, dict[int, ChartEntry]]:
    """Each person's entry on each day, with `joint` between the texts of several layers."""
    sources: dict[int, dict[int, ChartEntry]] = defaultdict(dict)
    for layer in layers:
        for (person, day), entry in layer.items():
            text, first = entry.text, sources[person].get(day)
            if not first or first.text in BLANKS:
                sources[person][day] = entry
            elif text not in BLANKS and (text != first.text or (joint == "-" and CLOCK.fullmatch(text))):
                sources[person][day] = first._replace(text=first.text + joint + text)
    return sources


def layers_of(chart: Chart, groups: Sequence[Sequence[ChartLine]], positions: dict[int, Depth]) -> dict[Depth, Layer]:
    layers: dict[Depth, Layer] = defaultdict(dict)
    for person, own in enumerate(groups):
        for index, line in enumerate(own):
            for column, text in line.cells.items():
                day, step = positions[column]
                layers[index, step][person, day] = ChartEntry(text, chart.table, line.row, column)
    return dict(sorted(layers.items()))


def chosen(layers: dict[Depth, Layer], is_addition: Known) -> tuple[list[Depth], str]:
    """The layers to read, and the sign that joins their texts.

    A start and an end are joined by "-". Otherwise "+" joins the main layer of codes with those that share its row,
    seldom clash with it, or only add to it.
    """
    if not layers or (len(layers) == 2 and are_times(*layers.values())):
        return list(layers), "-"
    coded = [depth for depth, layer in layers.items() if holds_codes(layer)] or list(layers)[:1]
    fullest = max(len(layers[depth]) for depth in coded)
    main = next(depth for depth in coded if 2 * len(layers[depth]) >= fullest)

    def goes_with(depth: Depth) -> bool:
        texts = [(layers[main][at].text, it.text) for at, it in layers[depth].items() if at in layers[main]]
        clashes = sum(one != other and not BLANKS.intersection((one, other)) for one, other in texts)
        only_adds = all(is_addition(it.text) or it.text in BLANKS for it in layers[depth].values())
        return depth[0] == main[0] or only_adds or 10 * clashes <= len(layers[depth])

    return list(filter(goes_with, coded)), "+"


def are_times(starts: Layer, ends: Layer) -> bool:
    pairs = [(starts[at].text, ends[at].text) for at in starts.keys() & ends]
    clocks = sum(1 for start, end in pairs if CLOCK.fullmatch(start) and CLOCK.fullmatch(end))
    return clocks > 0.8 * sum(start != end and is_figure(end) for start, end in pairs)


def holds_codes(layer: Layer) -> bool:
    return 2 * sum(is_figure(it.text) and it.text not in TICKS for it in layer.values()) < len(layer)


def heading_of(chart: Chart, layer: Layer) -> str:
    """The text that stands over all of a layer's columns, or beside all of its rows."""
    entries = list(layer.values())
    beside = ({chart.table.cell(it.row, c) for it in entries} for c in reversed(range(min(chart.dates))))
    labels = (texts.pop() for texts in beside if len(texts) == 1 and "" not in texts)
    return chart.body.parts.get(entries[0].column) or next(labels, "")
