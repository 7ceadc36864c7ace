from typing import NotRequired

from django.db import models
from typing_extensions import TypedDict

from core.columns import SchemaField
from wards.models import Period


class ItemData(TypedDict):
    """The stored form of `changes.attention.items.AttentionItem`. Dates and times are in ISO 8601."""

    kind: str
    key: str
    wordings: dict[str, str]
    date: str
    until: str | None
    nurse: int | None
    size: float
    is_accepted: bool
    answers: list[str]
    path: str
    shift: NotRequired[int | None]


class ShiftData(TypedDict):
    """Enough of a duty to tell someone of it, even after it is removed."""

    nurse: int
    date: str
    start: str
    end: str


class AttentionList(models.Model):
    """What needed attention in a published period when it was last worked out, and what people have been told."""

    period = models.OneToOneField(Period, models.CASCADE, related_name="attention")
    token = models.CharField(max_length=32, blank=True)  # of the period's stamp, when the list was worked out
    day = models.DateField(null=True)  # the ward's date, when the list was worked out
    items = SchemaField(list[ItemData], default=list)
    dismissed = SchemaField(list[str], default=list)  # the keys of items to which the head has answered "no shifts"

    version_number = models.PositiveIntegerField(null=True)  # of the version in force then; 0 before the first

    # These three are by the duty's id.
    lost = SchemaField(dict[str, ShiftData], default=dict)  # the part that a fact takes, of duties still on the roster
    extra = SchemaField(dict[str, ShiftData], default=dict)
    own_times = SchemaField(dict[str, ShiftData], default=dict)

    def __str__(self) -> str:
        return str(self.period)
