"""Translates the solver's messages without Django. They are English until the site sets `speaker`'s functions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, SupportsFloat


@dataclass
class Speaker:
    gettext: Callable[[str], str] = lambda message: message
    ngettext: Callable[[str, str, int], str] = lambda one, many, number: one if number == 1 else many
    month: Callable[[date], str] = lambda when: f"{when:%B}"
    number: Callable[[float], str] = str


speaker = Speaker()


def gettext(message: str) -> str:
    return speaker.gettext(message)


def ngettext(one: str, many: str, number: int) -> str:
    return speaker.ngettext(one, many, number)


def gettext_noop(message: str) -> str:
    """Marks a text that is translated where it is used."""
    return message


class Phrase(str):
    """A message in English, so that it can be stored and compared. `spoken` gives it in the reader's language."""

    message: str
    facts: dict[str, Any]
    hours_message = ""
    """Where its numbers are hours: the message for a page, on which each of them brings its own unit."""


def phrase(message: str, /, **facts: Any) -> Phrase:
    english = Phrase(message % facts)
    english.message, english.facts = message, facts
    return english


def spoken(fact: object, names: Mapping[str, str] | None = None) -> str:
    """A phrase or a number as the reader would say it, and anything else as it is. `names` replace codes."""
    if names and isinstance(fact, str) and fact in names:
        return names[fact]
    if isinstance(fact, Phrase):
        return gettext(fact.message) % {key: spoken(each, names) for key, each in fact.facts.items()}
    return speaker.number(fact) if isinstance(fact, float) else str(fact)


def in_minutes(hours: SupportsFloat) -> int:
    return round(float(hours) * 60)


def hours_and_minutes(hours: SupportsFloat) -> str:
    """A length of time to the minute, without its sign: "3 h 8 min", "12 h" or "45 min"."""
    whole, minutes = divmod(abs(in_minutes(hours)), 60)
    if not minutes:
        return gettext("%(hours)s h") % {"hours": whole}
    words = gettext("%(hours)s h %(minutes)s min") if whole else gettext("%(minutes)s min")
    return words % {"hours": whole, "minutes": minutes}


def minus_sign(hours: SupportsFloat) -> str:
    return "−" if in_minutes(hours) < 0 else ""


def hours_in_words(hours: SupportsFloat) -> str:
    """An amount of hours to the minute: "3 h 8 min" or "−45 min"."""
    return minus_sign(hours) + hours_and_minutes(hours)


def clock_hours(hours: SupportsFloat) -> str:
    """An amount of hours for a narrow column or a field: "3:08" or "−0:45"."""
    whole, minutes = divmod(abs(in_minutes(hours)), 60)
    return f"{minus_sign(hours)}{whole}:{minutes:02}"


def exact_hours(hours: float) -> str:
    """Hours that someone has set, with nothing rounded away: "8" or "7:30", but "7.33", which is no whole minute."""
    if hours == int(hours):
        return str(int(hours))
    return clock_hours(hours) if in_minutes(hours) / 60 == hours else spoken(hours)


def signed_clock_hours(hours: SupportsFloat) -> str:
    """A balance for a narrow column: "+3:08", "−0:45" or "0:00"."""
    return ("+" if in_minutes(hours) > 0 else "") + clock_hours(hours)


def balance_in_words(hours: SupportsFloat) -> str:
    """How far someone is from their contract: "3 h 8 min short", "2 h over" or "0 h"."""
    if not (minutes := in_minutes(hours)):
        return hours_and_minutes(0)
    words = gettext("%(hours)s short") if minutes < 0 else gettext("%(hours)s over")
    return words % {"hours": hours_and_minutes(hours)}


def about_hours(said: Phrase, hours_message: str = "") -> Phrase:
    """Marks a phrase whose numbers are all hours. Its English, which is stored and printed, stays as it is."""
    said.hours_message = hours_message or said.message
    return said


def spoken_on_a_page(fact: object, names: Mapping[str, str] | None = None, *, is_hours: bool = False) -> str:
    """As `spoken`, but a phrase about hours has them in hours and minutes."""
    if isinstance(fact, Phrase) and (is_hours or fact.hours_message):
        facts = {key: spoken_on_a_page(each, names, is_hours=True) for key, each in fact.facts.items()}
        return gettext(fact.hours_message or fact.message) % facts
    return hours_in_words(fact) if is_hours and isinstance(fact, int | float) else spoken(fact, names)


def listed(items: Iterable[str], conjunction: str) -> str:
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def all_of(items: Iterable[str], most: int | None = None) -> str:
    shown = list(items)
    if most and len(shown) > most:
        shown[most - 1 :] = [gettext("%(number)s more") % {"number": len(shown) - most + 1}]
    return listed(shown, gettext("and"))


def any_of(items: Iterable[str]) -> str:
    return listed(items, gettext("or"))


def quoted(names: Iterable[str], most: int | None = None) -> str:
    return all_of((f"“{name}”" for name in names), most)


def spells(dates: Iterable[date]) -> list[tuple[date, date]]:
    """The first and last day of each unbroken stretch of these dates, in order."""
    found: list[tuple[date, date]] = []
    for when in sorted(set(dates)):
        goes_on = found and when - found[-1][1] == timedelta(1)
        first = found.pop()[0] if goes_on else when
        found.append((first, when))
    return found


def day_and_month(when: date) -> str:
    return f"{when.day} {speaker.month(when)}"


def dates_in_words(dates: Iterable[date]) -> str:
    """Dates as stretches in words, such as "1 to 3 July and 9 July"."""

    def spell(first: date, last: date) -> str:
        start = first.day if first.replace(day=1) == last.replace(day=1) else day_and_month(first)
        words = gettext("%(first)s to %(last)s") % {"first": start, "last": day_and_month(last)}
        return day_and_month(last) if first == last else words

    return all_of((spell(*each) for each in spells(dates)), most=5)
