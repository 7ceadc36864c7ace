"""All that a period's case is made from, as plain data.

The case is built from this alone, and each field is fingerprinted. So nothing can change a case unnoticed.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, NamedTuple

from django.utils.translation import gettext_noop

from hours.past import Worked
from rosters.record.own_times import PlannedTimes
from rosters.record.stints import RealTimes, Times
from rosters.snapshots import ELSEWHERE
from solver.problem.frame import Roster
from solver.rules.naming import RuleData
from wards.turns.asking import TurnDay


class Extent(NamedTuple):
    start: date
    days: int

    @property
    def dates(self) -> list[date]:
        return [self.start + timedelta(day) for day in range(self.days)]


class Titles(NamedTuple):
    case: str
    into_next_period: str
    """The suffix of the name of each rule that the next period imposes."""
    on_another_ward: str
    two_places: str
    rule_of: str
    """The name of a rule that another ward imposes, with a slot for that ward's name."""
    hours_on_loan: str
    way_on: str
    """The name of the rules against dead ends."""
    extra_duty: str
    part_day: str
    picks: str
    picks_moved: str
    moves_shared: str
    moves_piling_up: str
    shares_without_picks: str
    weekends_in_turn: str
    holidays_in_turn: str
    rotation_moves: str
    wanted_day: str
    wanted_kept: str
    wanted_lost: str
    wanted_spread: str


class SheetScores(NamedTuple):
    allowance: int | None
    scores: Mapping[str, Mapping[int, Mapping[str, float]]]
    """The scores, by staff id, the date's ordinal and state."""


class LeaveSpan(NamedTuple):
    nurse_id: int
    first_day: date
    last_day: date
    is_planned: bool

    def covers(self, when: date) -> bool:
        return self.first_day <= when <= self.last_day


def key_of_limit(limit_id: int) -> int:
    """The key of a personal limit's rule, which differs from every ward rule's id. Versions store these keys."""
    return -limit_id


def is_of_limit(key: int) -> bool:
    return key < 0


class StandingRules(NamedTuple):
    by_id: Mapping[int, RuleData]
    """The ward's rules by their ids, and those of personal limits by `key_of_limit`."""
    cyclic: bool
    weekend: list[str]
    leave_hours: float


class OwnCover(NamedTuple):
    """The head's numbers for a cover rule, on one date or else all through the period."""

    rule_id: int
    date: date | None
    min: int | None
    max: int | None


class EarlierRules(NamedTuple):
    """The rules and cover that were in force on a period's past days, up to the date `until`."""

    until: date
    by_id: Mapping[int, RuleData]
    cover: list[OwnCover]


class Time(NamedTuple):
    zone: str
    week_start: str


class Member(NamedTuple):
    """A person in the period, as they are on its last day."""

    code: str
    name: str
    groups: list[str]
    share: int
    not_employed: list[date]


class ShiftTypes(NamedTuple):
    each: list[dict[str, Any]]
    ids: Mapping[str, int]
    families: Mapping[str, list[str]]


class Ahead(NamedTuple):
    """The first days of the next period, once that is published."""

    lines: list[tuple[str, list[str]]]
    excused: list[tuple[str, str | None]]
    """The rules that those days break or have an exception to, each with the staff id concerned."""


class Following(NamedTuple):
    """What is known of the next period while it is unpublished or unopened. Most fields are as in `PeriodData`."""

    extent: Extent
    days_seen: int
    """How many days of history the next period's rules need."""
    rules: Mapping[int, RuleData]
    """The hard rules that concern one person."""
    staff: list[Member]
    """The people who are in both periods."""
    nurse_ids: list[int]
    shifts: list[dict[str, Any]]
    leave: list[LeaveSpan]
    """The leave in the next period, and on the days just after it."""
    leave_within_totals: list[LeaveSpan]
    fixed_shifts: Mapping[str, list[tuple[date, str]]]
    parts: Mapping[str, list[Fraction]]
    holidays: list[date]


class ShiftElsewhere(NamedTuple):
    date: date
    times: Times
    ward: str
    is_owed_here: bool
    """Whether its hours go toward the person's contract with this ward."""


class OtherWard(NamedTuple):
    """Another ward on which a person works: as much of it as its hard rules on rest and hours need."""

    name: str
    dates: list[date]
    shifts: list[dict[str, Any]]
    families: Mapping[str, list[str]]
    rules: list[RuleData]


class Elsewhere(NamedTuple):
    """One person's work on other wards, in the period and on either side of it."""

    shifts: list[ShiftElsewhere]
    wards: list[OtherWard]
    lent: list[tuple[date, str]]
    """The days on which another ward rosters the person, each with that ward's name."""
    lent_hours: float


class DaysOffElsewhere(NamedTuple):
    """The limit that another ward's total of days off puts on someone's work on some of this period's days."""

    ward: str
    dates: list[date]
    most: int
    """On how many of the dates the person may work, on any ward."""


class DaysOffAim(NamedTuple):
    ordinary: int
    owed: int
    """The owed days that the person brings into the period."""


class OwedDays(NamedTuple):
    name: str
    """The name of the rules that give them back."""
    goal: str
    aims: Mapping[str, DaysOffAim]
    is_exact: bool
    """Whether everyone is held to their days off, and not only those who are owed a day."""
    apart: list[date]
    """The holidays that earn a day of their own, and so are not counted."""


class Guest(NamedTuple):
    source: str
    days: list[date]
    """The days on which this ward may give the guest a shift."""
    hours: float | None
    """The guest's contracted hours on the days of a loan for a span. None without such a loan."""
    later: list[str]
    """The guest's first days in this ward's next period."""


PastHours = Mapping[int, Mapping[str, Worked]]
"""The hours worked before the period, by the weeks of a rule on average hours and by staff id."""


class Tracked(NamedTuple):
    """How an input is fingerprinted. Rosters store fingerprints, so never change a key or shape: add a new field."""

    words: str | None
    """The input's name in a draft's list of what has changed. None leaves it out of that list."""
    key: str = ""
    """The key of the stored fingerprint, where that is not `words`. An input with neither has no fingerprint."""
    was_empty: bool = False
    """Whether an older roster with no fingerprint of this input is taken to have had it empty."""


@dataclass(frozen=True)
class PeriodData:
    extent: Annotated[Extent, Tracked(gettext_noop("dates"))]
    titles: Annotated[Titles, Tracked(None)]
    sheets: Annotated[SheetScores, Tracked(gettext_noop("wishes"), key="sheets")]
    leave: Annotated[list[LeaveSpan], Tracked(gettext_noop("leave"))]
    leave_within_totals: Annotated[list[LeaveSpan], Tracked("leave", key="leave within totals")]
    """The part of the leave that the totals of a case file already allow for."""
    rules: Annotated[StandingRules, Tracked(gettext_noop("rules"))]
    goals: Annotated[list[dict[str, Any]], Tracked(gettext_noop("goals"))]
    cover: Annotated[list[OwnCover], Tracked(gettext_noop("cover"))]
    staff: Annotated[list[Member], Tracked(gettext_noop("staff"))]
    nurse_ids: Annotated[list[int], Tracked("staff", key="nurse ids")]
    """The id of each member's `Nurse`, in the order of `staff`."""
    shifts: Annotated[ShiftTypes, Tracked(gettext_noop("shifts"))]
    holidays: Annotated[list[date], Tracked(gettext_noop("holidays"))]
    holidays_in_history: Annotated[list[date], Tracked("holidays", key="holidays in history")]
    history: Annotated[Roster, Tracked(gettext_noop("days before"), key="history")]
    history_as_announced: Annotated[Roster, Tracked(None)]
    """The history as published, before absences covered its days off. A change in only those days is not reported."""
    balances: Annotated[Mapping[str, Mapping[str, float]], Tracked(gettext_noop("balances"))]
    ahead: Annotated[Ahead | None, Tracked(gettext_noop("next period"))]
    time: Annotated[Time, Tracked(gettext_noop("settings"))]
    earlier_rules: Annotated[list[EarlierRules], Tracked("rules", key="earlier rules")]
    earlier_groups: Annotated[Mapping[str, list[tuple[date, list[str]]]], Tracked("staff", key="earlier groups")]
    """The earlier groups of people whose groups change within the period, each with its last date."""
    parts: Annotated[Mapping[str, list[Fraction]], Tracked("staff", key="parts")]
    """Each day's part of full time, for people whose part on some day differs from their `share`."""
    lost: Annotated[Mapping[str, list[tuple[date, str]]], Tracked("leave", key="lost")]
    dues: Annotated[Mapping[str, float], Tracked(gettext_noop("hours due"))]
    fixed_shifts: Annotated[Mapping[str, list[tuple[date, str]]], Tracked(gettext_noop("fixed shifts"), key="duties")]
    """The shifts that personal limits and guests' bookings fix."""
    away_before: Annotated[list[str], Tracked("days before", key="away before")]
    """The staff ids of those who have leave in their published history."""
    past_hours: Annotated[PastHours, Tracked("days before", key="past hours")]
    elsewhere: Annotated[Mapping[str, Elsewhere], Tracked(gettext_noop("shifts on other wards"), was_empty=True)]
    guests: Annotated[Mapping[str, Guest], Tracked("staff", key="guests", was_empty=True)]
    stints: Annotated[Mapping[str, list[RealTimes]], Tracked(gettext_noop("extra duties and overtime"), was_empty=True)]
    own_times: Annotated[Mapping[str, list[PlannedTimes]], Tracked(gettext_noop("own times"), was_empty=True)]
    ruled_out: Annotated[Mapping[str, list[tuple[date, str]]], Tracked("leave", key="ruled out", was_empty=True)]
    """The dates and the shifts that leave for part of a day keeps from each person."""
    untimed: Annotated[Mapping[str, list[tuple[date, float]]], Tracked("extra duties and overtime", key="untimed")]
    days_off_elsewhere: Annotated[
        Mapping[str, list[DaysOffElsewhere]], Tracked("shifts on other wards", key="days off owed")
    ]
    owed_days: Annotated[OwedDays | None, Tracked(gettext_noop("owed days"))]
    picks: Annotated[Mapping[str, list[tuple[date, str]]], Tracked(gettext_noop("picks"), was_empty=True)]
    credits: Annotated[Mapping[str, int], Tracked("picks", key="credits", was_empty=True)]
    """How many of their own picks each person has moved to where there were too few."""
    rotation_gives_way: Annotated[bool, Tracked(None, key="rotation gives way")]
    """Whether a strict rotation counts as a goal. It does once the period is published, so that gaps can be filled."""
    wanted: Annotated[Mapping[str, list[date]], Tracked(gettext_noop("wanted days"), was_empty=True)]
    """Each person's wanted days: in the period, and on the day after it."""
    weekends: Annotated[Mapping[str, list[str]], Tracked("rules", key="own weekends", was_empty=True)]
    """The weekend of each person who has their own."""
    turns: Annotated[Mapping[str, list[TurnDay]], Tracked(gettext_noop("turns"), was_empty=True)]
    waivers: Annotated[Mapping[int, Mapping[str, date]], Tracked(gettext_noop("exceptions"), was_empty=True)]
    """The last day on which a rule does not hold for a person, by the rule's id and staff id."""
    following: Annotated[Following | None, Tracked(None, key="following")]
    """The next period, if unpublished. A change to it seldom alters this case, so a draft's page does not list it."""
    published: Annotated[Roster, Tracked(None)]
    """The period's published lines. They have no fingerprint, or publishing would itself change the inputs."""
    prospects: Annotated[list[Times], Tracked(None)]
    """The times of shifts on other wards that are not booked yet, so that the case has a code to try each with."""

    @cached_property
    def codes(self) -> dict[Times, str]:
        """The code that the case gives to each shift on another ward, by its times."""
        each = {*self.prospects, *(shift.times for own in self.elsewhere.values() for shift in own.shifts)}
        each |= {stint.shift for own in self.stints.values() for stint in own if isinstance(stint.shift, Times)}
        return {times: f"{ELSEWHERE}{number}" for number, times in enumerate(sorted(each), 1)}

    @cached_property
    def digests(self) -> dict[str, str]:
        return {mark.key: digest_of(getattr(self, name)) for name, mark in TRACKED.items()}

    def changed_since(self, digests: Mapping[str, str]) -> list[str]:
        """The names of the inputs that differ from these fingerprints. An input that they lack is not named."""
        digests = {mark.key: digest_of({}) for mark in TRACKED.values() if mark.was_empty} | dict(digests)
        if digests.get("history") == digest_of(self.history_as_announced):
            digests |= {key: self.digests[key] for key in ("history", "away before")}
        changed = (mark for mark in TRACKED.values() if digests.get(mark.key) not in (None, self.digests[mark.key]))
        return list(dict.fromkeys(mark.words for mark in changed if mark.words))


MARKS: dict[str, Tracked] = {name: each.__metadata__[0] for name, each in PeriodData.__annotations__.items()}
TRACKED = {name: mark._replace(key=key) for name, mark in MARKS.items() if (key := mark.key or mark.words)}
"""The `Tracked` of each field that has a fingerprint, by the field's name."""


def digest_of(part: Any) -> str:
    """A fingerprint of some data. Keys are sorted, because PostgreSQL gives stored JSON an order of its own."""
    return hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()[:16]
