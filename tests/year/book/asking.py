"""What rotations, turns, picks and wanted days ask of a roster, and how much of that it gives.

It follows docs/rotations.md, docs/self-rostering.md and docs/wanted-days.md.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from tests.year.book.hours import Hours
from tests.year.book.things import DAY, codes_in, state_of

WANTED_DAYS = 2
"""How many each nurse has in a period, on every ward."""
AWAY = "away"
"""The state of a day that is not the roster's to give: an absence, an extra duty on a day off, or another ward's."""
SATURDAY = 5


class Rotation(NamedTuple):
    day_one: date
    lines: dict
    """Each team's cycle. A step is a set of codes, with None for a day off. An empty one allows anything."""


class Turns(NamedTuple):
    saturday: date
    """One that the first team works."""
    teams: tuple


class Step(NamedTuple):
    """What one line asks of one cell."""

    states: frozenset
    is_picked: bool = False


@dataclass
class Sheet:
    wanted: set = field(default_factory=set)
    picks: dict = field(default_factory=dict)
    is_handed_in: bool = False


class Tally(NamedTuple):
    """What one person's row gives of all that was asked."""

    moved: set
    off_rotation: set
    picked: set
    lost_picks: set
    has_rotation: bool


def in_force(timeline, day):
    """A timeline has each value by the day from which it holds."""
    return timeline.get(max((since for since in timeline if since <= day), default=None))


def hold_from(timeline, since, value):
    """It takes the place of any that was to begin later."""
    for later in [each for each in timeline if each > since]:
        del timeline[later]
    timeline[since] = value


def step_of(ward, codes, *, is_picked=False):
    """On-call on top of a shift or a day off is no move."""
    on_call = (None, ward.on_call.code) if ward.on_call else (None,)
    return Step(frozenset(state_of(code, added) for code in codes for added in on_call), is_picked)


def is_overnight(shift):
    return bool(shift.code) and shift.end < shift.start


class Asking(Hours):
    def __init__(self, wards):
        super().__init__(wards)
        self.teams = {}
        """Their names, for each ward that has any."""
        self.team_of, self.rotations, self.turns = defaultdict(dict), defaultdict(dict), defaultdict(dict)
        """Timelines: the first by name and ward, and the others by ward."""
        self.sheets = defaultdict(Sheet)
        """By name and period."""

    def staff(self, period):
        return [name for name in self.names if any(self.contract(name, period.ward, day) for day in period.days)]

    def is_off_duty(self, name, ward, day):
        return bool(self.absence(name, day)) or not self.contract(name, ward, day)

    # What is asked today

    def wanted_days(self, name, period):
        """One that leave covers is given back."""
        return {day for day in self.sheets[name, period].wanted if not self.is_off_duty(name, period.ward, day)}

    def wanted_near(self, name, period):
        """With the next period's first day, into which the last night runs."""
        following = self.period(period.ward, period.last + DAY)
        ahead = self.wanted_days(name, following) & {following.first} if following else set()
        return self.wanted_days(name, period) | ahead

    def takes_a_wanted_day(self, name, period, day, code):
        taken = {day, day + DAY * is_overnight(period.ward.shift(code))}
        return bool(taken & self.wanted_near(name, period))

    def steps(self, period):
        """By name and day."""
        staff, found = self.staff(period), defaultdict(list)
        weekly = {name: self.mean_contract(name, period) for name in staff}
        for day in period.days:
            teams = {name: in_force(self.team_of[name, period.ward], day) for name in staff}
            for name, team in teams.items():
                works_less = any(weekly[other] > weekly[name] for other in staff if teams[other] == team)
                rotation = self.step_of_rotation(period.ward, team, day, works_less=works_less)
                own = rotation, self.step_of_turns(name, period.ward, team, day), self.step_of_picks(name, period, day)
                found[name, day] = list(filter(None, own))
        return found

    def mean_contract(self, name, period):
        contracts = {day: self.contract(name, period.ward, day) for day in period.days}
        weekly = [Fraction(contract.weekly_on(day)) for day, contract in contracts.items() if contract]
        return sum(weekly) / len(weekly)

    def step_of_rotation(self, ward, team, day, *, works_less):
        """Someone who works less than others of their team may be off on any day."""
        rotation = in_force(self.rotations[ward], day)
        if not (cycle := rotation and rotation.lines.get(team)):
            return None
        codes = cycle[(day - rotation.day_one).days % len(cycle)]
        return step_of(ward, codes | {None} if works_less else codes) if codes else None

    def step_of_turns(self, name, ward, team, day):
        """On-call counts as work here."""
        turns = in_force(self.turns[ward], day)
        if not (turns and team in turns.teams and day.weekday() >= SATURDAY) or self.is_elsewhere(name, ward, day):
            return None
        if team != turns.teams[(day - turns.saturday).days // 7 % len(turns.teams)]:
            return Step(frozenset([None]))
        return Step(step_of(ward, [None, *(shift.code for shift in ward.shifts)]).states - {None})

    def step_of_picks(self, name, period, day):
        """In a line that is handed in, the other days are picked as days off. A pick that cannot hold is left out."""
        sheet, ward = self.sheets[name, period], period.ward
        code = sheet.picks.get(day)
        if not period.is_self_rostered or not (code or sheet.is_handed_in):
            return None
        is_spoiled = self.is_elsewhere(name, ward, day) or (code and self.takes_a_wanted_day(name, period, day, code))
        return None if is_spoiled and not self.is_off_duty(name, ward, day) else step_of(ward, [code], is_picked=True)

    def is_elsewhere(self, name, ward, day):
        if self.is_off_duty(name, ward, day):
            return False
        duties = self.worked([name], [day])
        return bool(duties or self.loan(name, day)) and all(duty.entry.ward != ward for duty in duties)

    def announce(self, period):
        """A version keeps what was asked when the head published it. Swaps and bookings leave that as it is."""
        period.steps = self.steps(period)
        period.wanted = {name: self.wanted_near(name, period) for name in period.rows}

    # What a published roster gives

    def standing_state(self, name, ward, day):
        duties = (duty.entry for duty in self.duties(name, day, ward) if duty.is_cover and not duty.entry.is_extra)
        if planned := {entry.is_added: entry.shift.code for entry in duties}:
            return state_of(planned.get(False), planned.get(True))
        is_taken = self.is_off_duty(name, ward, day) or self.loan(name, day) or self.worked([name], [day])
        return AWAY if is_taken or self.absence_from(name, ward, day) else None

    def tally(self, name, period):
        off_rotation, picked, not_as_picked, has_rotation = set(), set(), set(), False
        for day in period.days:
            steps = period.steps.get((name, day), ())
            if not steps or (state := self.standing_state(name, period.ward, day)) == AWAY:
                continue
            for step in steps:
                has_rotation |= not step.is_picked
                if step.is_picked and None not in step.states:
                    picked.add(day)
                if state not in step.states:
                    (not_as_picked if step.is_picked else off_rotation).add(day)
        return Tally(off_rotation | not_as_picked, off_rotation, picked, picked & not_as_picked, has_rotation)

    def kept(self, name, period, days):
        """Whether each of these wanted days is kept. One on which they are away needs no keeping."""
        found = {}
        for day in days:
            if self.is_away(name, period.ward, day) and period.has(day):
                continue
            eve = [duty for duty in self.worked([name], [day - DAY]) if duty.is_cover]
            if len(eve) > 1:  # a ward does not see another's on-call at home on top of a shift
                eve = [duty for duty in eve if duty.entry.shift.is_work or duty.entry.ward == period.ward]
            is_run_into = any(is_overnight(duty.entry.shift) for duty in eve)
            if period.has(day):
                found[day] = not (is_run_into or self.worked([name], [day]))
            elif is_run_into:
                found[day] = False
        return found

    def asked_shift(self, steps):
        """The code of the one shift that these steps leave, if they leave only one."""
        codes = [{codes_in(state)[0] for state in step.states} for step in steps]
        left = set.intersection(*codes) - {None} if codes else set()
        return left.pop() if len(left) == 1 else None
