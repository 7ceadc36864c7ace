"""A record's dated terms in words, for its page and for the trail."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from django.utils.dates import MONTHS
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.dates import span
from core.language import hours_in_words, spoken
from solver.problem.fields import tidy
from wards.calendar.holidays import category_name
from wards.leave.allowances import amount_in_words
from wards.models import LeaveKind, Nurse, Shift, Ward
from wards.models.dated import START, Dated, Terms
from wards.models.ward import WEEK_STARTS
from wards.rules.vocabulary import group_name
from wards.turns.words import IN_WORDS

LABELS = {  # for the terms whose field does not name them
    "allowance": gettext_lazy("Allowance of points for wishes"),
    "country": gettext_lazy("Public holidays"),
    "cyclic": gettext_lazy("The roster repeats"),
    "groups": gettext_lazy("Groups"),
    "hours_a_week": gettext_lazy("Contract"),
    "leave_hours": gettext_lazy("Hours credited for a day of leave"),
    "start": gettext_lazy("Start and end"),
    "time_zone": gettext_lazy("Time zone"),
    "weekend": gettext_lazy("Weekend"),
}


def stretch_in_words(first: date | None, last: date | None) -> str:
    if first and last:
        return span(first, last)
    if first:
        return _("From %(day)s") % {"day": span(first, first)}
    return _("Until %(day)s") % {"day": span(last, last)} if last else _("From the start")


class HistoryRow(NamedTuple):
    """A line of a history, for the days on which it holds."""

    line: date
    when: str
    terms: str
    sets: str
    """Which terms the line sets. Empty for the first, which sets all."""

    @property
    def key(self) -> str:
        """The line's identifier in a URL."""
        return str(self.line)


def history_of(record: Dated) -> list[HistoryRow]:
    """A record's history as rows for its page, newest first. Empty if nothing has ever changed."""
    rows, lines = [], record.lines
    for line, following in zip_longest(lines, list(lines)[1:]):
        first = None if line == START else line
        last = following - timedelta(1) if following else None
        named = lines[line] if first else {}
        terms, sets = terms_line(record.on(line), named), ", ".join(term_labels(record, named).values())
        times = [stretch_in_words(*days) for days in on_staff(record, first, last)]
        if first and not times:  # the line would apply if the nurse came back, so it must stay editable
            times = [f"{stretch_in_words(first, last)} ({_('Not on the staff').lower()})"]
        rows += [HistoryRow(line, when, terms, sets) for when in times]
    return rows[::-1] if len(rows) > 1 or len(lines) > 1 else []


def on_staff(record: Dated, since: date | None, until: date | None) -> Iterator[tuple[date | None, date | None]]:
    """The parts of a stretch in which a nurse is on the staff. For any other record, the whole stretch."""
    for joins, leaves in record.spells if isinstance(record, Nurse) else [(None, None)]:
        first = max(filter(None, [joins, since]), default=None)
        last = min(filter(None, [leaves, until]), default=None)
        if (first or date.min) <= (last or date.max):
            yield first, last


def line_in_words(record: Dated, when: date, terms: Terms) -> str:
    """A line of a history in words: from and until when the terms that it sets hold, and all terms then."""
    ends = (later - timedelta(1) for later, own in record.lines.items() if later > when and own.keys() & terms.keys())
    first = None if when == START else when
    return f"{stretch_in_words(first, next(ends, None))}: {terms_line(record.on(when), terms)}"


def changed_lines(before: Dated, after: Dated) -> Iterator[tuple[str, str, str]]:
    """Each line that differs between two histories: its date, and its terms before and after, or "" for none."""
    old, new = before.lines, after.lines
    for when in sorted(old.keys() | new.keys()):
        if old.get(when) != new.get(when):
            names = {name for name in before.dated if old.get(when, {}).get(name) != new.get(when, {}).get(name)}
            was, now = (terms_line(each.on(when), names) if when in each.lines else "" for each in (before, after))
            yield stretch_in_words(None if when == START else when, None), was, now


def earlier_in_words(record: Dated) -> str:
    """All of a record's terms but the latest, in words for the audit trail."""
    stretches = list(record.stretches())[:-1]
    changed = {name for one, other in pairwise(stretches) for name in one.terms.terms_unlike(other.terms)}
    return "; ".join(f"{stretch_in_words(first, last)}: {terms_line(then, changed)}" for first, last, then in stretches)


def term_labels(record: Dated, names: Iterable[str]) -> dict[str, str]:
    """What these terms are called. Fields that make one term are listed once."""
    labels = {}
    for name in names:
        if name not in record.together[1:]:
            field: Any = record._meta.get_field(name)
            labels[name] = str(LABELS.get(name) or capfirst(field.verbose_name))
    return labels


def terms_line(then: Dated, names: Iterable[str]) -> str:
    """A record's terms in one line. A ward has too many, so only its main terms and the named ones are listed."""
    words = list(terms_in_words(then))
    if isinstance(then, Ward):
        for name, label in term_labels(then, names).items():
            if name not in ("full_time_hours", "leave_week", "time_zone"):
                words.append(f"{label}: {setting_in_words(then, name)}")
    return " · ".join(words)


def setting_in_words(ward: Ward, name: str) -> str:
    field: Any = ward._meta.get_field(name)
    match value := getattr(ward, name):
        case None | "" | []:
            return _("None")
        case _ if name in IN_WORDS:
            return IN_WORDS[name](value)
        case bool():
            return _("Yes") if value else _("No")
        case int() | float() if name == "leave_hours":
            return hours_in_words(value)
        case int() | float():
            return spoken(tidy(value))
        case list():
            return ", ".join(str(WEEK_STARTS.get(each) or category_name(each)) for each in value)
    return str(dict(field.flatchoices).get(value, value))


def terms_in_words(then: Any) -> Iterator[str]:
    def hours(amount: float) -> str:
        return _("%(hours)s a week") % {"hours": hours_in_words(amount)}

    match then:
        case Nurse():
            yield f"{then.share}%" if then.hours_a_week is None else hours(then.hours_a_week)
            yield from map(group_name, then.groups)
        case Shift():
            yield f"{then.start}–{then.end}"
            yield _("%(hours)s paid") % {"hours": hours_in_words(then.paid_hours)}
            if then.on_call:
                yield _("%(hours)s of working time") % {"hours": hours_in_words(then.times["working_hours"])}
        case LeaveKind():
            yield _("Paid") if then.is_paid else _("Unpaid")
            if then.is_planned:
                yield capfirst(_("planned ahead"))
            if then.entitlement is not None:
                year = {"amount": amount_in_words(then.entitlement, then.unit), "month": MONTHS[then.first_month]}
                yield _("%(amount)s a year, from %(month)s") % year
            if then.carry_over:
                yield _("up to %(amount)s carried over") % {"amount": amount_in_words(then.carry_over, then.unit)}
        case _:
            yield from filter(None, [hours(then.full_time_hours), then.get_leave_week_display(), then.time_zone])
