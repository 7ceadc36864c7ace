"""The cells of the nursing manager's page. There are thousands, which a template's loop is too slow for."""

from collections.abc import Sequence
from datetime import date
from html import escape

from django import template
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from core.dates import day_name
from core.language import clock_hours, spoken
from hospital.figures import MEASURES
from hospital.overview import WardDay
from solver.problem.fields import tidy
from wards.models import Period, Ward

register = template.Library()
WIDTH, HEIGHT = 40, 14


def figures_at(ward: int, period: int) -> str:
    """The address of a period's figures, without the last part that names one."""
    return reverse("figure", args=[ward, period, "open"]).removesuffix("open/")


@register.simple_tag
def heat_cells(ward: Ward, days: Sequence[WardDay | None], dates: Sequence[date]) -> str:
    cells, links = [], {period: figures_at(ward.pk, period) for period in {day.period for day in days if day}}
    unknown, full, stale = escape(_("Not published")), escape(_("Fully staffed.")), escape(_("Being counted"))
    unasked = escape(_("No shift is open, but no cover is asked for some."))
    for when, day in zip(dates, days, strict=True):
        if not day:
            cells.append(f'<td class="muted" title="{unknown}">–</td>')
        elif day.is_stale and not day.short:
            cells.append(f'<td class="muted" title="{stale}">…</td>')
        elif day.lacks_cover and not day.short:
            cells.append(f'<td class="muted" title="{unasked}">(✓)</td>')
        elif not (short := day.short):
            cells.append(f'<td class="good" title="{full}">✓</td>')
        else:
            words = escape(f"{ward}, {day_name(when)}: {day.shortage}")
            link = f'<a href="{links[day.period]}open/" title="{words}" aria-label="{words}">−{spoken(short)}</a>'
            cells.append(f'<td class="{"bad" if short > 1 else "warn"}">{link}</td>')
    return mark_safe("".join(cells))


@register.simple_tag
def figure_cells(period: Period, trends: Sequence[tuple[str, Sequence[float]]]) -> str:
    link, earlier = figures_at(period.ward_id, period.pk), _("Before: %(figures)s")
    titles = {key: escape(str(each.title)) for key, each in MEASURES.items()}

    def cell(key: str, values: Sequence[float]) -> str:
        is_hours = MEASURES[key].is_hours
        *before, now = (clock_hours(value) if is_hours else spoken(tidy(round(value, 1))) for value in values)
        trend = spark(values, earlier % {"figures": "; ".join(before)}) if before else ""
        figure = f'<a href="{link}{key}/">{now.replace("-", "−")}</a>'
        return f'<td class="end whole" data-title="{titles[key]}">{figure}{trend}</td>'

    return mark_safe("".join(cell(key, values) for key, values in trends if key in MEASURES))


def spark(values: Sequence[float], words: str) -> str:
    """A small line chart of the values as SVG, with `words` as its title."""
    low, high, step = min(0, *values), max(values), (WIDTH - 4) / (len(values) - 1)
    heights = (HEIGHT - 2 - (HEIGHT - 4) * (value - low) / (high - low or 1) for value in values)
    points = " ".join(f"{2 + index * step:.0f},{height:.1f}" for index, height in enumerate(heights))
    frame = f'class="spark" role="img" width="{WIDTH}" height="{HEIGHT}"'
    return f'<svg {frame}><title>{escape(words)}</title><polyline points="{points}"/></svg>'
