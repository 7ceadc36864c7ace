"""What a rule kind declares of itself, so that no other code has to know kinds by name."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple

from core.language import gettext_noop


class Topic(Enum):
    """The heading under which an admin finds a rule kind."""

    COVER = gettext_noop("Staffing the shifts")
    PEOPLE = gettext_noop("Who works what, and with whom")
    HOURS = gettext_noop("Hours and rest")
    WEEKENDS = gettext_noop("Weekends")
    WISHES = gettext_noop("Wishes and fairness")


class Concerns(Enum):
    ONE_PERSON = auto()
    """Each person's breaches depend on their own line alone."""
    A_SHIFT = auto()
    """The rule's `min` and `max` are people on a shift, which a head may change for a period."""
    SEVERAL_PEOPLE = auto()
    """One person's cells can make a breach for another."""


class Breaks(Enum):
    """What a breach of a rule kind consists of."""

    COVER = auto()
    """People too few or too many on a day. Too few is a gap, which can be published as an open shift."""
    A_SUM = auto()
    """A total, which is the same breach whichever cells add up to it. A volunteer for an open shift may pass it."""
    A_WISH = auto()
    """A cell that its nurse has scored."""
    CELLS = auto()
    """Particular cells, such as a night and the morning after it."""


class Emphasis(StrEnum):
    """The sorts of goal that an alternative roster can put first."""

    WISHES = "wishes"
    FAIR = "fair"
    PATTERNS = "patterns"


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What other code may know of a rule kind. No trait has a default, so that a new kind must decide each."""

    topic: Topic
    concerns: Concerns
    breaks: Breaks
    emphasis: Emphasis | None
    """The alternative roster that puts the kind's goal first. None for cover and hours: if first, they stay so."""
    reveals_colleagues: bool
    """Whether a rule's name may say something of others, and so is kept from nurses."""
    has_own_days: bool
    """Whether a rule can name the eve of each person's leave. It must mean the same when split by person."""


class Holds(Enum):
    """Marks what a rule's field names, so the site can update a renamed code, and drop names that a period lacks."""

    STATES = auto()
    """Shifts, families and other states: in a list, in a list of lists, or as keys."""
    PEOPLE = auto()
    """Staff ids and groups."""
    FIGURES = auto()
    """A number for each staff id. The site fills these in, and no form shows them."""
    DAYS = auto()
    """Dates, ranges and weekdays: in a list, or under `on`."""
    UNSEEN = auto()
    """Any other field that the rule editor does not show, and saves unchanged."""


class AskedFor(NamedTuple):
    """Marks a field that is a plain number in the kind's sentence, with the words of its box in the editor."""

    label: str
    if_missing: str
    is_count: bool = False
    """Whether the number is a whole one, from 1."""
    slot: str = ""
    """The number's name in the sentence, if that is not the field's."""
    is_hours: bool = False


class Usual(NamedTuple):
    """The facts about a ward that `Rule.starting_values` can use."""

    first_shift: list[str]
    nights: list[str]
    but_the_head: dict[str, Any]
    """Fields that leave out the head of ward, whose days are fixed."""
