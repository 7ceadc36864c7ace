"""Tags that draw the grid's cells, and filters that put a case's findings in words: `{{ words|breach:finding }}`."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape

from django import template
from django.utils.html import format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext

from grid.cells import NOTED, GridCell
from planning.drafts.gaps import Gap
from planning.jobs.queueing import jobs_ahead
from rosters.words import Words, label_in_words
from solver.scoring.changes import Change, Effect, goal_moves
from solver.scoring.checker import Finding

register = template.Library()
register.filter(jobs_ahead)
register.filter(label_in_words)

for name in ("state", "person", "after", "change", "where", "breach"):
    register.filter(name, getattr(Words, name))


@register.filter
def worse_goals(effect: Effect) -> list[str]:
    """The names of the goals that a change would set back."""
    return [move.name for move in goal_moves(effect.before, effect.after) if move.by > 0]


@register.filter
def plural_form(amount: float) -> int:
    """A whole number to choose a translation's plural by, as gettext takes no other. A fraction counts as several."""
    return int(amount) if amount == int(amount) else 2


@register.simple_tag
def cells(row: Iterable[GridCell]) -> str:
    """The HTML of one row's cells. A grid is drawn after each edit, and a template loop is too slow for that."""
    return mark_safe("".join(map(cell_html, row)))


@register.simple_tag
def causes(found: Iterable[tuple[str, str, Finding]]) -> str:
    """The list items that say what counts against a goal. There are too many for a template loop."""
    rows = ((where, each.rule, detail) for where, detail, each in found)
    return format_html_join("", '<li>{} <span class="muted">{}: {}</span></li>', rows)


@lru_cache(maxsize=4096)
def cell_html(cell: GridCell) -> str:
    text, classes, title, goals, state, other, times = map(escape, cell)
    if times:
        text += f"<small>{times}</small>"
    if NOTED in classes.split():  # the cell's ::before and ::after are taken by other marks
        text += "<i></i>"
    if other:
        text += f"<s>{other}</s>"
    return f'<td class="{classes}" title="{title}" data-goals="{goals}" data-state="{state}">{text}</td>'


@register.filter
def translated(text: str) -> str:
    """Translates words that a worker stored in English. Details after a colon or in brackets stay as they are."""
    return re.sub(r"^[^:(]*[^:( ]", lambda words: gettext(words[0]), text)


@register.filter
def breaches(words: Words, findings: Iterable[Finding]) -> list[str]:
    """The findings in words, each line once: several stretches of days can break a rule by the same cells."""
    return list(dict.fromkeys(map(words.breach, findings)))


@register.filter
def detail(words: Words, finding: Finding) -> str:
    return words.detail(finding)


@register.filter
def places(gaps: Iterable[Gap]) -> int:
    return sum(math.ceil(gap.short) for gap in gaps)


@register.filter
def adds_a_duty(change: Change) -> bool:
    """Whether a change keeps the day's shift, and adds on-call to it."""
    return change.after.startswith(f"{change.before}+")
