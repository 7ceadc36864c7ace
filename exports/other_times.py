"""The notes under the printed month that give the times of extra duties and own times."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import day_name
from exports.paper import Key, PaperMark

USUAL_FROM = 4
"""From how many days on the same times get one note between them, as someone's standing hours do."""


class UnusualDay(NamedTuple):
    staff: str
    date: date
    mark: PaperMark
    times: str
    is_planned: bool
    """Whether the day has the person's own times, and not just overtime or an extra duty."""


def notes_on_times(days: Sequence[UnusualDay], names: Mapping[str, str]) -> Iterator[Key]:
    """A note for the times that a mark mostly stands for in someone's line, and one for each other day."""
    usual: dict[tuple[str, PaperMark], str] = {}
    alike = Counter((day.staff, day.mark, day.times) for day in days if day.is_planned)
    for (staff, mark, times), number in alike.most_common():
        if number >= USUAL_FROM and (staff, mark) not in usual:
            usual[staff, mark] = times
            yield Key(mark, _("As a rule %(times)s: %(name)s") % {"times": times, "name": names[staff]})
    for day in days:
        if usual.get((day.staff, day.mark)) != day.times:
            yield Key(day.mark, f"{day_name(day.date)}, {day.times}: {names[day.staff]}")
