"""What the API takes and gives. Within version 1, fields may be added, and never changed."""

from datetime import date, datetime
from typing import Annotated, Literal

from ninja import Field, Schema
from pydantic import AfterValidator, BeforeValidator, ConfigDict

from solver import limits
from solver.problem.fields import iso_date, name

Key = Annotated[int, Field(ge=1, le=2**31 - 1)]
Day = Annotated[date, BeforeValidator(iso_date)]
Label = Annotated[str, Field(min_length=1, max_length=limits.NAME_LENGTH), AfterValidator(name)]
Origin = Literal["own", "borrowed", "bank", "agency"]


class Strict(Schema):
    model_config = ConfigDict(extra="forbid")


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


class StaffIn(Strict):
    """A field that is left out keeps its value."""

    name: Label
    staff_id: Label | None = Field(None, description="Ties a nurse whom the ward has already to this HR id.")
    groups: list[Annotated[Label, Field(pattern="^[^,]*$")]] = Field([], max_length=limits.GROUPS)
    first_day: Day | None = None
    last_day: Day | None = None


class ContractIn(Strict):
    hours_a_week: float = Field(ge=0, le=168, description="This ward's part of them.")


class ShiftOut(AboutSomeone):
    date: date
    code: str
    start: datetime
    end: datetime
    hours: float
    version: int


class LeaveOut(AboutSomeone):
    """It never says why."""

    leave_id: str | None
    first_day: date
    last_day: date
    status: Literal["asked", "approved"]


class LeaveIn(Strict):
    kind: Label = Field(description="One of the ward's `leave_kinds`.")
    first_day: Day
    last_day: Day
    hours: float | None = Field(
        None, ge=0, le=10_000, description="In all. Without it they are counted in the ward's way."
    )


class OpenShiftOut(Schema):
    date: date
    code: str
    start: datetime
    end: datetime
    role: str | None
    short: int


class HoursOut(AboutSomeone):
    """For one person and one published period."""

    first_day: date
    last_day: date
    is_closed: bool
    contracted: float
    worked: float
    credited: float
    on_other_wards: float
    balance: float
