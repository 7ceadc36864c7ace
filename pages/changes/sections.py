"""The list of what needs attention, in sections."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from changes.attention.items import AttentionItem, Concern, Reply
from grid.headline import Highlight
from grid.layout import Grid
from wards.models import Period

MOST_SHOWN = 6
"""How many items a section shows. The rest are folded away."""


@dataclass
class AttentionSection:
    """The items of one kind in one period; or all that waits for a decision."""

    kind: Concern
    period: Period | None
    items: list[AttentionItem] = field(default_factory=list)
    is_far_off: bool = False

    @property
    def title(self) -> str:
        titles = {
            Concern.CLASH: _("Clashes"),
            Concern.GAP: _("Open shifts, later on") if self.is_far_off else _("Open shifts"),
            Concern.BREACH: _("Rules that the published roster now breaks"),
            Concern.POST: _("Unfilled posts"),
            Concern.CHARGE: _("In charge"),
            Concern.FREE: _("Free again"),
            Concern.TIMES: _("Not announced yet"),
            Concern.NEWCOMER: _("New on the staff"),
        }
        return titles.get(self.kind) or _("Waiting for you")

    @property
    def anchor(self) -> str:
        return {Concern.GAP: "open-shifts", Concern.BREACH: "broken"}.get(self.kind, self.kind.value)

    @property
    def is_mended_in_a_draft(self) -> bool:
        return bool(self.period) and self.kind not in (Concern.TIMES, Concern.POST, Concern.CHARGE)

    @property
    def rows(self) -> list[tuple[AttentionItem, list[tuple[Reply, str]]]]:
        """Each item, with the label of each of its answers."""
        labels = {
            Reply.TAKE_OFF: _("Take them off here"),
            Reply.PUT_BACK: _("Give them back"),
            Reply.SWAP_BACK: _("Give them back, and release the cover"),
            Reply.DAY_OFF: _("Day off"),
            Reply.ANNOUNCE: _("Announce it"),
            Reply.LEAVE_OUT: _("No shifts in this period"),
            Reply.KEEP: _("Leave it so"),
        }
        return [(item, [(answer, labels[answer]) for answer in item.answers]) for item in self.items]

    @property
    def shown(self) -> list[tuple[AttentionItem, list[tuple[Reply, str]]]]:
        return self.rows[: 1 if self.is_far_off else MOST_SHOWN]

    @property
    def folded(self) -> list[tuple[AttentionItem, list[tuple[Reply, str]]]]:
        return self.rows[len(self.shown) :]


def sections_of(items: Sequence[AttentionItem], horizon: date = date.max) -> list[AttentionSection]:
    """The items in sections. Gaps after the `horizon` come last, so that they bury nothing that is more pressing."""
    sections: dict[object, AttentionSection] = {}
    for item in items:
        is_far_off = item.kind is Concern.GAP and item.date > horizon
        key = (item.kind, item.period, is_far_off) if item.period else None
        sections.setdefault(key, AttentionSection(item.kind, item.period, is_far_off=is_far_off)).items.append(item)
    return sorted(sections.values(), key=lambda section: section.is_far_off)


def beside_attention(grid: Grid, items: Sequence[AttentionItem]) -> list[Highlight]:
    """The headline of the roster in force, whose open shifts are just those that the items list."""
    parts: list[Highlight] = []
    for part in grid.headline:
        is_of_staffing = part.is_all_clear or part.light == "gaps"
        parts.extend(staffing_as_listed(part, grid, items) if is_of_staffing else [part])
    return parts


def staffing_as_listed(part: Highlight, grid: Grid, items: Sequence[AttentionItem]) -> Iterator[Highlight]:
    """The clause on staffing. A shift that is over, or that has a relief, stays short in the grid but is not open."""
    places = int(sum(item.size for item in items if item.kind is Concern.GAP))
    short = sum(math.ceil(count.open) for count in grid.counts)
    if places == short:
        has_clash = any(item.kind is Concern.CLASH for item in items)
        yield Highlight(_("staffed, but with a clash")) if has_clash and not short else part
        return
    if places:
        text = ngettext("%(number)s open shift", "%(number)s open shifts", places)
        yield Highlight(text % {"number": places}, part.light)
    if short > places:
        text = ngettext("%(number)s shift ran short-handed", "%(number)s shifts ran short-handed", short - places)
        yield Highlight(text % {"number": short - places}, "" if places else part.light)
