from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import Self

from django.conf import settings
from django.utils import timezone, translation

from accounts.languages import current_language
from rosters.models import CallOut, Swap
from rosters.models.attention import ItemData
from wards.models import Leave, Loan, Period

Wordings = dict[str, str]
"""One text in each language."""


class Concern(StrEnum):
    """The kinds of item, the most pressing first."""

    CLASH = "clash"
    """Someone is in two places at once, or has too little rest between two wards."""
    GAP = "gap"
    BREACH = "breach"
    """A hard rule, as it is today, is broken, and that was not accepted when the roster was published."""
    POST = "post"
    """A shift has a post that no one takes."""
    CHARGE = "charge"
    """A shift has no one in charge for all of its length."""
    FREE = "free"
    """Someone is free again on days that the roster left empty for an absence or a loan."""
    TIMES = "times"
    """A shift has other times than those that were announced."""
    NEWCOMER = "newcomer"
    LEAVE = "leave"
    SWAP = "swap"
    VOLUNTEER = "volunteer"
    LOAN = "loan"
    CALL_OUT = "call_out"


class Reply(StrEnum):
    """What a head can answer in one step."""

    TAKE_OFF = "take-off"
    PUT_BACK = "put-back"
    SWAP_BACK = "swap-back"
    """Put them back, and take off whoever was booked in their place."""
    DAY_OFF = "day-off"
    ANNOUNCE = "announce"
    LEAVE_OUT = "leave-out"
    KEEP = "keep"


@dataclass(frozen=True)
class AttentionItem:
    """One matter that a ward's heads should see to. It never says why someone is away."""

    kind: Concern
    key: str
    """The item's id. It stays the same each time that the list is worked out again."""
    wordings: Wordings
    date: date
    """The first date that the item is about."""
    period: Period | None = None
    """The published period whose roster the item is about. None for a request."""
    until: datetime | None = None
    """When the item drops off the list, if no one settles it."""
    nurse_id: int | None = None
    size: float = 1
    """How many people are short, or how large the breach is."""
    is_accepted: bool = False
    """Whether the roster was published with this gap."""
    answers: tuple[Reply, ...] = ()
    path: str = ""
    """The page on which a request or a loan is settled. Others are settled by an answer, or in a draft."""
    shift_id: int | None = None
    """The shift that a gap is on."""
    record: Leave | Swap | Loan | CallOut | None = None
    """The request that waits. Such an item is never stored in a list."""
    hint: str = ""
    """A sentence that a page adds, to help the head decide. It is not stored."""

    def __str__(self) -> str:
        return self.wordings.get(current_language()) or self.wordings[settings.LANGUAGE_CODE]

    @property
    def text(self) -> str:
        return str(self)

    @property
    def has_passed(self) -> bool:
        return self.until is not None and self.until <= timezone.now()

    @property
    def needs_mending(self) -> bool:
        return self.kind in (Concern.CLASH, Concern.GAP, Concern.BREACH) and not self.is_accepted

    def as_data(self) -> ItemData:
        return ItemData(
            kind=self.kind.value,
            key=self.key,
            wordings=self.wordings,
            date=self.date.isoformat(),
            until=self.until.isoformat() if self.until else None,
            nurse=self.nurse_id,
            size=self.size,
            is_accepted=self.is_accepted,
            answers=[each.value for each in self.answers],
            path=self.path,
            shift=self.shift_id,
        )

    @classmethod
    def from_data(cls, data: ItemData, period: Period) -> Self:
        return cls(
            kind=Concern(data["kind"]),
            key=data["key"],
            wordings=data["wordings"],
            date=date.fromisoformat(data["date"]),
            period=period,
            until=datetime.fromisoformat(data["until"]) if data["until"] else None,
            nurse_id=data["nurse"],
            size=data["size"],
            is_accepted=data["is_accepted"],
            answers=tuple(map(Reply, data["answers"])),
            path=data["path"],
            shift_id=data.get("shift"),
        )


def in_each_language(say: Callable[..., str], *facts: object) -> Wordings:
    wordings = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            wordings[language] = say(*facts)
    return wordings
