"""Schemas of the JSON columns that hold a record's terms and spells. Dates are written as YYYY-MM-DD."""

from typing import NotRequired

from typing_extensions import TypedDict


class Earlier(TypedDict):
    until: str
    restated: NotRequired[list[str]]  # terms that the next line sets to what they were already


class GroupWeekend(TypedDict):
    group: str
    weekend: list[str]


class WeekendTurns(TypedDict):
    groups: list[list[str]]  # those of each turn, in order
    first: str  # a date in a weekend of the first turn
    gives_way: bool


class HolidayInTurn(TypedDict):
    name: str  # a lasting name
    year: int
    turn: int  # whose it is in that year, counted from 0


class HolidayTurns(TypedDict):
    groups: list[list[str]]
    holidays: list[HolidayInTurn]
    gives_way: bool


class EarlierWard(Earlier):
    time_zone: str
    country: str
    moved_holidays: str
    holiday_categories: NotRequired[list[str]]
    kept_holidays: NotRequired[list[str]]
    holiday_turns: NotRequired[HolidayTurns | None]
    weekend: list[str]
    group_weekends: NotRequired[list[GroupWeekend]]
    weekend_turns: NotRequired[WeekendTurns | None]
    week_start: str
    cyclic: bool
    allowance: int | None
    full_time_hours: float
    leave_week: int
    counts_working_days: NotRequired[bool]
    leave_hours: float


class EarlierNurse(Earlier):
    groups: list[str]
    share: int
    hours_a_week: float | None


class EarlierShift(Earlier):
    start: str
    end: str
    hours: float | None
    break_minutes: int
    contract_percent: NotRequired[float | None]
    working_percent: NotRequired[float | None]


class EarlierLeaveKind(Earlier):
    is_paid: bool
    is_planned: bool
    entitlement: NotRequired[float | None]
    unit: NotRequired[str]
    first_month: NotRequired[int]
    carry_over: NotRequired[float]


class EarlierSpell(TypedDict):
    joins_on: str | None
    leaves_on: str


def terms_in(schema: type[Earlier]) -> tuple[str, ...]:
    return tuple(name for name in schema.__annotations__ if name not in Earlier.__annotations__)
