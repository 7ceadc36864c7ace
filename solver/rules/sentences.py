"""Rules in the ward's words. A kind's `sentence` has slots, and each slot is a phrase here."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from string import Formatter
from typing import Any

from core.language import all_of, any_of, day_and_month, exact_hours, gettext_noop, spoken
from core.language import gettext as _
from solver.problem.calendar import HOLIDAY, THROUGH, WEEKEND
from solver.problem.fields import HOURS, LEAVE, OFF, REST, WORK, WORKING_HOURS, iso_date
from solver.rules import Rule
from solver.rules.base import DayCount
from solver.rules.total import PERIOD, WEEK

DAY_NAMES = {
    "mon": gettext_noop("Mondays"),
    "tue": gettext_noop("Tuesdays"),
    "wed": gettext_noop("Wednesdays"),
    "thu": gettext_noop("Thursdays"),
    "fri": gettext_noop("Fridays"),
    "sat": gettext_noop("Saturdays"),
    "sun": gettext_noop("Sundays"),
    WEEKEND: gettext_noop("weekends"),
    HOLIDAY: gettext_noop("holidays"),
}
ONE_DAY = {
    WORK: gettext_noop("any shift"),
    OFF: gettext_noop("a day off"),
    LEAVE: gettext_noop("leave"),
    REST: gettext_noop("a day without work"),
}
MANY_DAYS = {
    WORK: gettext_noop("working days"),
    OFF: gettext_noop("days off"),
    LEAVE: gettext_noop("days of leave"),
    REST: gettext_noop("days without work"),
}


def translated(names: Mapping[str, str]) -> dict[str, str]:
    return {key: _(name) for key, name in names.items()}


@dataclass(frozen=True)
class Wording:
    """Puts rules into words, given the ward's names for its shifts, people and days."""

    shift_names: Mapping[str, str]
    people: Mapping[str, str] = field(default_factory=dict)
    day_names: Mapping[str, str] = field(default_factory=lambda: translated(DAY_NAMES))

    def parts(self, rule: Rule) -> Iterator[tuple[str, str]]:
        """The sentence as pairs of fixed words and the phrase that follows them."""
        follows_one = False
        for index, (words, slot) in enumerate(slots(rule.sentence)):
            phrase = self._phrase(rule, slot) if slot else ""
            if follows_one and words.strip():
                words = singular(words)
            elif follows_one:
                phrase = singular(phrase)
            follows_one = slot in ("bounds", "max", *rule.numbers()) and phrase.rpartition(" ")[2] == "1"
            yield words, phrase if words or index else phrase[:1].upper() + phrase[1:]
        if rule.during is not None:
            yield ", ", _("in force on %(days)s") % {"days": self._labels(rule.during) or _("no day")}

    def sentence(self, rule: Rule) -> str:
        return "".join(words + phrase for words, phrase in self.parts(rule))

    def bounds(self, rule: Any) -> str:
        both = {"least": self._bound(rule, rule.min), "most": self._bound(rule, rule.max)}
        if all(both.values()):
            return (_("exactly %(least)s") if rule.min == rule.max else _("%(least)s to %(most)s")) % both
        return (_("at least %(least)s") if both["least"] else _("at most %(most)s")) % both

    def max(self, rule: Any) -> str:
        return self._bound(rule, rule.max)

    def states(self, rule: Any) -> str:
        return self._one_day(rule.of)

    shifts = states

    def days_of(self, rule: Any) -> str:
        return self._many_days(rule.of)

    def measure(self, rule: Any) -> str:
        if isinstance(rule.of, Mapping):
            each = _("%(points)s for %(state)s")
            worths = (each % {"points": spoken(worth), "state": self._one_day([key])} for key, worth in rule.of.items())
            return _("points (%(worths)s)") % {"worths": ", ".join(worths)}
        if rule.of == WORKING_HOURS:
            return _("hours of working time")
        return _("hours") if rule.of == HOURS else self._many_days(rule.of)

    shared = measure

    def not_after(self, rule: Any) -> str:
        words = _("but not on the day after %(states)s") % {"states": self._one_day(rule.not_after)}
        return f" {words}" if rule.not_after else ""

    def cap(self, rule: Any) -> str:
        return ", " + _("and never further above it") if rule.capped else ""

    def per(self, rule: Any) -> str:
        window = _("in any %(days)s days") % {"days": rule.per}
        return {PERIOD: _("in the period"), WEEK: _("in a week")}.get(rule.per, window)

    def sequence(self, rule: Any) -> str:
        return (", " + _("then") + " ").join(map(self._one_day, rule.sequence))

    def cycle(self, rule: Any) -> str:
        days = ", ".join("/".join(_(ONE_DAY.get(name, name)) for name in step) or "–" for step in rule.cycle)
        return _("%(days)s, from %(date)s") % {"days": days, "date": spelled(str(rule.first_day))}

    def days(self, rule: Any) -> str:
        return self._days(rule, _("every day"))

    def first_days(self, rule: Any) -> str:
        days = self._days(rule, _("on any day"))
        return _("starting %(on_days)s") % {"on_days": days} if len(rule.sequence) > 1 else days

    def who(self, rule: Rule) -> str:
        some = _("everyone") if rule.who is None else self._named(rule.who) or _("no one")
        return but(some, self._named(rule.except_who))

    def partners(self, rule: Any) -> str:
        return any_of(self.people.get(name, name) for name in rule.partners) or _("no one")

    def _phrase(self, rule: Rule, slot: str) -> str:
        number = rule.numbers().get(slot)
        if not number:
            return spoken(getattr(self, slot)(rule))
        key, asked = number
        return exact_hours(getattr(rule, key)) if asked.is_hours else spoken(getattr(rule, key))

    def _named(self, names: Iterable[str]) -> str:
        return all_of(self.people.get(name, name) for name in names)

    def _bound(self, rule: Rule, bound: float | DayCount | None) -> str:
        if isinstance(bound, DayCount):
            return _("[the number of %(days)s]") % {"days": self._labels(bound.on)}
        if bound is None:
            return ""
        return exact_hours(bound) if getattr(rule, "of", None) in (HOURS, WORKING_HOURS) else spoken(bound)

    def _one_day(self, names: Iterable[str]) -> str:
        return any_of(_(ONE_DAY[name]) if name in ONE_DAY else self.shift_names.get(name, name) for name in names)

    def _many_days(self, names: Iterable[str]) -> str:
        shifts = [self.shift_names.get(name, name) for name in names if name not in MANY_DAYS]
        sorts = [_("%(names)s shifts") % {"names": any_of(shifts)}] if shifts else []
        return any_of(sorts + [_(MANY_DAYS[name]) for name in names if name in MANY_DAYS])

    def _days(self, rule: Any, every: str) -> str:
        some = every if rule.on is None else _("on %(days)s") % {"days": self._labels(rule.on) or _("no day")}
        return but(some, self._labels(rule.except_on))

    def _labels(self, labels: Iterable[str]) -> str:
        return all_of(self.day_names.get(label) or spelled(label) for label in labels)


def slots(sentence: str) -> list[tuple[str, str | None]]:
    return [(words, slot) for words, slot, *_format in Formatter().parse(_(sentence))]


def singular(words: str) -> str:
    """The English words as they read after the number 1. Indonesian has no plural after a number."""
    plural = r"^( ?(?:working day|day|weekend|week|hour|point))s\b|( shift)s$"
    return re.sub(plural, r"\1\2", words, count=1).replace(" people ", " person ").replace("in them", "in it")


def but(some: str, others: str) -> str:
    return _("%(some)s but %(others)s") % {"some": some, "others": others} if others else some


def spelled(label: str) -> str:
    """A date or a range of dates, in words. Any other label stays as it is."""
    first, is_range, last = label.partition(THROUGH)
    try:
        dates = [iso_date(text) if text else None for text in (first, last)]
    except ValueError:
        return label
    first, last = (f"{day_and_month(when)} {when.year}" if when else "" for when in dates)
    if not is_range:
        return first
    if first and last:
        return _("%(first)s to %(last)s") % {"first": first, "last": last}
    return (_("any day from %(day)s") if first else _("any day until %(day)s")) % {"day": first or last}
