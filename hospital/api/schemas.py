"""What the API takes and gives. Within version 1, fields may be added, and never changed."""

from datetime import date, datetime
from itertools import islice
from typing import Annotated, Any, Literal

from ninja import Field, Schema
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from core import limits
from core.phones import read_phone
from solver.problem.fields import iso_date, name

Key = Annotated[int, Field(ge=1, le=2**31 - 1)]
Day = Annotated[date, BeforeValidator(iso_date)]
Label = Annotated[str, Field(min_length=1, max_length=limits.NAME_LENGTH), AfterValidator(name)]
Groups = Annotated[list[Annotated[Label, Field(pattern="^[^,]*$")]], Field(max_length=limits.GROUPS, fail_fast=True)]
Phone = Annotated[str, Field(max_length=limits.NAME_LENGTH), AfterValidator(read_phone)]
Origin = Literal["own", "borrowed", "bank", "agency"]
PartOfDay = Literal["first", "second", "hours"]
Clock = Annotated[str, Field(pattern="^([01][0-9]|2[0-3]):[0-5][0-9]$")]
MOST_UNKNOWN_KEYS = 10
LONGEST_KEY = 100


def not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, and not true or false")
    return value


WeeklyHours = Annotated[float, Field(ge=0, le=168), BeforeValidator(not_a_flag)]
LeaveHours = Annotated[float, Field(ge=0, le=10_000), BeforeValidator(not_a_flag)]


class Strict(BaseModel):
    """A body that is sent. It may have no unknown key."""

    model_config = ConfigDict(extra="forbid")

    confirmed: bool = Field(False, description="Answers yes to the question with which the same call was refused.")

    @model_validator(mode="before")
    @classmethod
    def with_few_unknown_keys(cls, sent: Any) -> Any:
        """Drops all but a few unknown keys. Each becomes an error that quotes it, and a few are enough to refuse."""
        if not isinstance(sent, dict):
            return sent
        known = cls.model_fields
        unknown = islice((key for key in sent if key not in known), MOST_UNKNOWN_KEYS)
        return {key: sent[key] for key in known if key in sent} | {f"{key:.{LONGEST_KEY}}": None for key in unknown}


class Fault(Schema):
    detail: str | list[dict[str, object]]


class Dates(Schema):
    first: Day = Field(alias="from", description="The first day.")
    last: Day = Field(alias="to", description="The last day, at most 92 days after the first.")


class ShiftTypeOut(Schema):
    code: str
    name: str
    start: str
    end: str


class WardOut(Schema):
    id: int
    name: str
    time_zone: str
    full_time_hours: float
    shifts: list[ShiftTypeOut]
    leave_kinds: list[str]


class AboutSomeone(Schema):
    staff_id: str = Field(description="Their id in this ward, as in its files.")
    hr_id: str | None
    source: Origin


class ContractOut(Schema):
    first_day: date | None
    last_day: date | None
    hours_a_week: float


class StaffOut(AboutSomeone):
    name: str
    groups: list[str]
    first_day: date | None
    last_day: date | None
    contracts: list[ContractOut]
    contracts_entered: list[date] = Field(description="The first days of those that can be moved or deleted.")


class StaffIn(Strict):
    """A nurse to add or change. `name` is always needed. Any other field that is left out keeps its value."""

    name: Label
    staff_id: Label | None = Field(None, description="Ties a nurse whom the ward has already to this HR id.")
    groups: Groups | None = Field(None, description="As of today. An empty list takes them out of all.")
    hours_a_week: WeeklyHours | None = Field(None, description="As of today; for someone new, from their first day.")
    first_day: Day | None = None
    last_day: Day | None = None
    phone: Phone | None = Field(None, description="Null or an empty text erases it. No answer ever holds it.")


class ContractIn(Strict):
    hours_a_week: WeeklyHours = Field(description="This ward's part of them.")
    moved_from: Day | None = Field(None, description="The first day of a contract that this one takes the place of.")


class ShiftOut(AboutSomeone):
    """One duty, as it is worked. Someone can have several in a day."""

    date: date
    code: str = Field(description="`+` for an extra duty that is none of the ward's shifts.")
    start: datetime
    end: datetime
    hours: float
    version: int
    duty_id: int = Field(description="It stays the same through later versions and changes of its times.")
    planned_start: datetime
    planned_end: datetime
    is_extra: bool
    is_call_out: bool = Field(description="A confirmed call-out from on-call at home. It is an extra duty too.")
    hours_on_call: float = Field(description="By the clock. 0 for a duty that is no on-call.")
    working_hours: float = Field(description="What it counts as working time. `hours` counts toward the contract.")
    is_in_charge: bool
    post: str | None = Field(description="The name that the post had on that day, such as a theatre or a bay.")


class LeaveOut(AboutSomeone):
    """One entry of leave. It never says why someone is away."""

    leave_id: str | None
    first_day: date
    last_day: date
    begins_at: datetime | None = Field(description="Where it takes only the rest of its first day.")
    part: PartOfDay | None = Field(description="Where it is for a half of that day's shift, or for some hours.")
    part_start: str | None = Field(description="For some hours: HH:MM by the ward's clock.")
    part_end: str | None
    status: Literal["asked", "approved"]


class LeaveIn(Strict):
    kind: Label = Field(description="One of the ward's `leave_kinds`.")
    first_day: Day
    last_day: Day
    hours: LeaveHours | None = Field(None, description="In all. Without it they are counted in the ward's way.")
    part: PartOfDay | None = Field(None, description="For a half of one day's shift, or for some hours of one day.")
    part_start: Clock | None = Field(None, description='With the part "hours": HH:MM by the ward\'s clock.')
    part_end: Clock | None = Field(None, description="If it is before the start, it is on the next day.")


class NoteOut(Schema):
    """A note for everyone, on one person's day or on the ward's."""

    date: date
    staff_id: str | None = Field(description="Null for a note on the ward's day.")
    hr_id: str | None
    text: str


class OpenShiftOut(Schema):
    date: date
    code: str
    start: datetime
    end: datetime
    role: str | None
    short: int


class OwedOut(Schema):
    """One person's owed days of one kind, in one published period."""

    name: str
    code: str
    brought: int
    earned: int
    given_on: list[date]
    left: int
    nights_left: int


class HoursOut(AboutSomeone):
    """The hours of one person in one published period."""

    first_day: date
    last_day: date
    is_closed: bool
    contracted: float
    worked: float
    credited: float
    on_other_wards: float
    balance: float
    on_call: float = Field(description="The time on call, by the clock.")
    called_out: float = Field(description="The part of `worked` that is confirmed call-outs.")
    owed_days: list[OwedOut]
