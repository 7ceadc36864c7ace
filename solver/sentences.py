"""Rules in the ward's words. A kind's `sentence` has slots, and each slot is a phrase here."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from string import Formatter
from typing import Any

from solver.calendar import HOLIDAY, WEEKDAYS, WEEKEND
from solver.fields import HOURS, LEAVE, OFF, REST, WORK
from solver.rules import Rule
from solver.rules.base import DayCount
from solver.rules.total import PERIOD, WEEK

WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DAY_NAMES = {
    **{label: f"{name}s" for label, name in zip(WEEKDAYS, WEEKDAY_NAMES, strict=True)},
    WEEKEND: "weekends",
    HOLIDAY: "holidays",
}
ONE_DAY = {WORK: "any shift", OFF: "a day off", LEAVE: "leave", REST: "a day without work"}
MANY_DAYS = {WORK: "working days", OFF: "days off", LEAVE: "days of leave", REST: "days without work"}


@dataclass(frozen=True)
class Wording:
    """Puts rules into words, given the ward's names for its shifts, people and days."""

    shifts: Mapping[str, str]
    people: Mapping[str, str] = field(default_factory=dict)
    day_names: Mapping[str, str] = field(default_factory=lambda: DAY_NAMES)

    def parts(self, rule: Rule) -> Iterator[tuple[str, str]]:
        """The sentence as pairs of fixed words and the phrase that follows them."""
        for words, slot in slots(rule.sentence):
            phrase = getattr(self, slot)(rule) if slot else ""
            yield words, phrase if words else phrase[:1].upper() + phrase[1:]

    def sentence(self, rule: Rule) -> str:
        return "".join(words + phrase for words, phrase in self.parts(rule))

    def bounds(self, rule: Any) -> str:
        low, high = self._bound(rule.min), self._bound(rule.max)
        if low and high:
            return f"exactly {low}" if low == high else f"{low} to {high}"
        return f"at least {low}" if low else f"at most {high}"

    def max(self, rule: Any) -> str:
        return self._bound(rule.max)

    def min_hours(self, rule: Any) -> str:
        return str(rule.min_hours)

    def states(self, rule: Any) -> str:
        return self._one_day(rule.of)

    def days_of(self, rule: Any) -> str:
        return self._many_days(rule.of)

    def measure(self, rule: Any) -> str:
        if isinstance(rule.of, Mapping):
            worths = ", ".join(f"{worth} for {self._one_day([state])}" for state, worth in rule.of.items())
            return f"points ({worths})"
        return "hours" if rule.of == HOURS else self._many_days(rule.of)

    def per(self, rule: Any) -> str:
        return {PERIOD: "in the period", WEEK: "in a week"}.get(rule.per, f"in any {rule.per} days")

    def sequence(self, rule: Any) -> str:
        return ", then ".join(map(self._one_day, rule.sequence))

    def days(self, rule: Any) -> str:
        return self._days(rule, "every day")

    def first_days(self, rule: Any) -> str:
        return "starting " * (len(rule.sequence) > 1) + self._days(rule, "on any day")

    def who(self, rule: Rule) -> str:
        def named(names: Iterable[str]) -> str:
            return listed([self.people.get(name, name) for name in names], "and")

        some = "everyone" if rule.who is None else named(rule.who) or "no one"
        return f"{some} but {named(rule.except_who)}" if rule.except_who else some

    def _bound(self, bound: float | DayCount | None) -> str:
        if isinstance(bound, DayCount):
            return f"[the number of {self._labels(bound.on)}]"
        return "" if bound is None else str(bound)

    def _one_day(self, names: Iterable[str]) -> str:
        return listed([ONE_DAY.get(name) or self.shifts.get(name, name) for name in names], "or")

    def _many_days(self, names: Iterable[str]) -> str:
        shifts = [self.shifts.get(name, name) for name in names if name not in MANY_DAYS]
        others = [MANY_DAYS[name] for name in names if name in MANY_DAYS]
        return listed([f"{listed(shifts, 'or')} shifts"] * bool(shifts) + others, "or")

    def _days(self, rule: Any, every: str) -> str:
        some = every if rule.on is None else f"on {self._labels(rule.on) or 'no day'}"
        return f"{some} but {self._labels(rule.except_on)}" if rule.except_on else some

    def _labels(self, labels: Iterable[str]) -> str:
        return listed([self.day_names.get(label) or spelled(label) for label in labels], "and")


def slots(sentence: str) -> list[tuple[str, str | None]]:
    return [(words, slot) for words, slot, _, _ in Formatter().parse(sentence)]


def listed(items: list[str], conjunction: str) -> str:
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)


def spelled(iso_date: str) -> str:
    with suppress(ValueError):
        when = date.fromisoformat(iso_date)
        return f"{when.day} {when:%b %Y}"
    return iso_date
