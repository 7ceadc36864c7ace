"""The kinds of value that a case holds, and how each is read."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache
from typing import Annotated, Any, Self
from zoneinfo import available_timezones

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    WrapValidator,
    model_validator,
)

from core import limits
from core.errors import quote, unknown
from core.language import phrase
from solver.problem.calendar import THROUGH

OFF = "OFF"
LEAVE = "LEAVE"
WORK = "work"
REST = "rest"
HOURS = "hours"
WORKING_HOURS = "working_hours"
RESERVED = (OFF, LEAVE, WORK, REST, HOURS)
PORTION = 20
"""How many entries of a long list are read at a time."""
SPOKEN_STATES = {OFF: phrase("OFF"), LEAVE: phrase("LEAVE")}


def state_phrase(state: str) -> str:
    """A state as a breach's detail names it: OFF and LEAVE can be translated, and a shift's code stays as it is."""
    return SPOKEN_STATES.get(state, state)


def tidy(amount: float) -> float:
    """Drops the noise of binary fractions, and the ".0" of a whole number."""
    if type(amount) is int:
        return amount
    amount = round(amount, 6)
    return int(amount) if amount == int(amount) else float(amount)


@lru_cache(maxsize=1024)
def exact(amount: float) -> Fraction:
    """A number as the fraction that its digits say, so that sums of 7.1 hours have no binary noise."""
    return Fraction(str(amount))


def number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        hint = ", without quotes" if isinstance(value, str) else ""
        raise ValueError(f"expected a number{hint}, not {quote(value)}")
    if not abs(value) <= limits.NUMBER:
        raise ValueError(f"{quote(value)} is past the limit of {limits.NUMBER:,}")
    return int(value) if value == int(value) else value


def amount(value: Any) -> float:
    if (found := number(value)) < 0:
        raise ValueError(f"cannot be negative, but is {found}")
    return found


def whole(value: Any) -> int:
    if not isinstance(found := amount(value), int):
        raise ValueError(f"expected a whole number, not {found}")
    return found


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"expected text in quotes, not {quote(value)}")
    if len(value) > limits.NAME_LENGTH:
        facts = {"length": f"{len(value):,}", "most": limits.NAME_LENGTH}
        raise ValueError(phrase("%(length)s characters is past the limit of %(most)s", **facts))
    if not value.isprintable() and re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", value):
        raise ValueError(phrase("%(value)s holds a control character", value=quote(value)))
    return value


def name(value: Any) -> str:
    if not text(value).strip():
        raise ValueError("cannot be empty")
    if value != value.strip():
        raise ValueError(f"{quote(value)} begins or ends with a space")
    return str(value)


@lru_cache(maxsize=4096)
def written_date(text: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    return None


def iso_date(value: Any) -> date:
    if isinstance(value, str) and len(value) == len("YYYY-MM-DD"):
        value = written_date(value) or value
    if not isinstance(value, date):
        raise ValueError(phrase("%(value)s is not a date; write it as YYYY-MM-DD", value=quote(value)))
    if value.year not in limits.YEARS:
        facts = {"value": value, "first": limits.YEARS[0], "last": limits.YEARS[-1]}
        raise ValueError(phrase("%(value)s is past the limit of the years %(first)s to %(last)s", **facts))
    return value


def date_range(value: str) -> tuple[date, date]:
    """The first and the last date of a written range. An end that is left out is open."""
    one, _, other = value.partition(THROUGH)
    first = date.min if other and not one else iso_date(one)
    last = iso_date(other) if other else date.max
    if first > last:
        raise ValueError(phrase("%(value)s ends before it begins", value=quote(value)))
    return first, last


def clock(value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00", value):
        raise ValueError(phrase("%(value)s is not a time; write it as HH:MM", value=quote(value)))
    return value.zfill(5)


def zone(value: Any) -> str:
    if text(value) not in zone_names():
        raise ValueError(f'{quote(value)} is not a time zone; write it as in "Europe/Berlin"')
    return str(value)


zone_names = cache(available_timezones)


def at_most(limit: int, things: str) -> WrapValidator:
    """A validator that refuses a long list before any of its entries is read."""

    def check(value: Any, read: Callable[[Any], Any]) -> Any:
        if not isinstance(value, list | tuple | dict):
            return read(value)
        if len(value) > limit:
            raise ValueError(f"{len(value):,} {things} is past the limit of {limit:,}")
        return in_portions(value, read) if len(value) > PORTION else read(value)

    return WrapValidator(check)


def in_portions(value: Any, read: Callable[[Any], Any]) -> Any:
    """Reads a list or mapping in portions, up to the first problem. Pydantic would gather them all, even millions."""
    kind, entries = (dict, list(value.items())) if isinstance(value, dict) else (tuple, value)
    found: list[Any] = []
    for start in range(0, len(entries), PORTION):
        try:
            portion = read(kind(entries[start : start + PORTION]))
        except ValidationError:
            return read(kind(entries[: start + PORTION]))  # fails again, with the indexes counted from the start
        found += portion.items() if kind is dict else portion
    return kind(found)


AS_IS = PlainSerializer(lambda value: value)

Number = Annotated[float, PlainValidator(number), AS_IS]
Amount = Annotated[float, PlainValidator(amount), AS_IS]
Whole = Annotated[int, PlainValidator(whole), AS_IS]
Text = Annotated[str, BeforeValidator(text)]
Name = Annotated[str, BeforeValidator(name)]
Names = Annotated[tuple[Name, ...], at_most(limits.LIST_LENGTH, "entries")]
Date = Annotated[date, BeforeValidator(iso_date)]
Clock = Annotated[str, BeforeValidator(clock)]
Zone = Annotated[str, BeforeValidator(zone)]


class Record(BaseModel):
    """An immutable part of a case."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _no_unknown_field(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data:
                if key not in cls.field_names():
                    raise ValueError(unknown("field", str(key), cls.field_names()))
        return data

    @classmethod
    @cache
    def field_names(cls) -> tuple[str, ...]:
        """The fields' names in a case file, where one can be a word that Python reserves."""
        return tuple(field.alias or name for name, field in cls.model_fields.items())

    def as_data(self) -> dict[str, Any]:
        """The record as a case file holds it."""
        return self.model_dump(mode="json", exclude_defaults=True, by_alias=True)

    def but(self, **changed: Any) -> Self:
        """A copy with other values, which are not validated. Unlike `model_copy`, it leaves cached values behind."""
        return self.model_construct(**{name: getattr(self, name) for name in type(self).model_fields} | changed)
