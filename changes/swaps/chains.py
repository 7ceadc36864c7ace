"""Other ways to be rid of a shift: a chain of three, an exchange of several days, or a swap into another period."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import groupby, product

from django.core import signing
from django.db import transaction
from django.utils.translation import gettext as _

from changes.booking.offers import option_key
from changes.swaps.closing import Status, tell_of_new
from changes.swaps.deciding import market_of, open_already, review_of
from changes.swaps.options import SwapMarket
from core.dates import dates_between
from planning.inputs.building import build_case
from rosters.errors import Refused
from rosters.models import Swap
from rosters.record.presence import own_times_after
from rosters.words import Words
from solver.problem.fields import OFF
from solver.scoring.changes import Change
from solver.scoring.screening import Screen
from wards.models import Nurse, Period

REACH = timedelta(days=14)
"""How far from the shift the other days of a swap may lie."""
STRETCH = 7
"""The most days in a row that two people exchange, other than as whole blocks."""
SHOWN = 5
"""How many swaps of each sort are shown."""
SECONDS = 7

Moves = tuple[tuple[date, str], ...]
"""One person's new states, each with its date."""
Gift = tuple[date, str]


class Ways:
    def __init__(self, period: Period, nurse: Nurse, when: date) -> None:
        """Prepares the search for ways to be rid of the nurse's shift on that day. Raises Refused."""
        self.nurse, self.when, self.market = nurse, when, cache(market_of)
        if why := self.market(period).obstacle(nurse.code, when):
            raise Refused(why)
        near = [each for each in (period.previous, period, period.next) if each and each.is_published]
        self.period, self.deadline = period, time.monotonic() + SECONDS
        self.periods = {day: each for each in near for day in each.dates if abs(day - when) <= REACH}
        self.suits, self.suits_the_ward = cache(self._suits), cache(self._suits_the_ward)
        self.screen = cache(self._screen)
        self.is_complete = True

    def found(self) -> dict[str, list[Swap]]:
        """A few swaps of each sort, by the sort's title. Blocks that differ on one day alone are a plain swap."""
        blocks = (each for each in self.blocks() if each and len({change.date for change in each}) > 1)
        return {
            _("Across the end of the period"): self.verified(self.across()),
            _("Several days together"): self.verified(blocks),
            _("Among three"): self.verified(self.chains()),
        }

    def _screen(self, period: Period, *, with_ahead: bool) -> Screen:
        market = self.market(period)
        if with_ahead or not market.inputs.data.ahead:
            return Screen(market.now.case, market.now.roster)
        return Screen(build_case(replace(market.inputs.data, ahead=None), {}), market.now.roster)

    @cached_property
    def cells(self) -> dict[str, dict[date, str]]:
        """The cells that can change, by staff id and the nearest date first: days off, and shifts free to swap."""
        found: dict[str, dict[date, str]] = defaultdict(dict)
        for when in sorted(self.periods, key=lambda each: (abs(each - self.when), each)):
            market = self.market(self.periods[when])
            for staff in (each for each in market.now.roster if each not in market.inputs.data.guests):
                if market.is_free(staff, when) or not market.obstacle(staff, when):
                    found[staff][when] = market.now.cell(staff, when).state
        return found

    def shifts_of(self, staff: str) -> list[Gift]:
        return [(when, state) for when, state in self.cells[staff].items() if state != OFF]

    def _suits(self, staff: str, moves: Moves) -> bool:
        periods = {self.periods[when] for when, _state in moves}
        for period in periods:
            states = {(when - period.start).days: state for when, state in moves}
            if not self.screen(period, with_ahead=len(periods) == 1).suits(staff, states):
                return False
        return True

    def _suits_the_ward(self, when: date, states: tuple[tuple[str, str], ...]) -> bool:
        period = self.periods[when]
        return self.screen(period, with_ahead=True).suits_the_ward((when - period.start).days, dict(states))

    def passing(self, staff: str, takes: Gift | None, gives: Gift | None) -> Moves | None:
        """The moves by which someone takes one shift and gives another. None unless those suit them."""
        states = {gives[0]: OFF} if gives else {}
        if takes:
            when, code = takes
            is_free = self.cells[staff].get(when) == OFF or (when in states and gives != takes)
            if not is_free:
                return None
            states[when] = code
        moves = tuple(sorted(states.items()))
        return moves if self.suits(staff, moves) else None

    def as_changes(self, moves: dict[str, Moves]) -> list[Change] | None:
        """Everyone's moves as changes. None if the ward's cover would suffer, or if they lie in three periods."""
        days = defaultdict(list)
        for staff, own in moves.items():
            for when, state in own:
                days[when].append((staff, state))
        period_count = len({self.periods[when] for when in days})
        if period_count > 2 or not all(self.suits_the_ward(when, tuple(own)) for when, own in days.items()):
            return None
        changes = []
        for when in sorted(days):
            changes += [Change(staff, when, self.cells[staff][when], state) for staff, state in days[when]]
        return changes

    def is_out_of_time(self) -> bool:
        self.is_complete &= time.monotonic() <= self.deadline
        return not self.is_complete

    @property
    def colleagues(self) -> list[str]:
        return [staff for staff in self.cells if staff != self.nurse.code]

    def chains(self) -> Iterator[list[Change] | None]:
        """Chains of three: the second takes the shift, and passes one on to the third, who may give one back."""
        me, mine = self.nurse.code, (self.when, self.cells[self.nurse.code][self.when])
        backs, seconds = defaultdict(list), []
        for colleague in self.colleagues:
            for shift in (*self.shifts_of(colleague), None):
                if own := self.passing(me, shift, mine):
                    backs[colleague].append((shift, own))
                if shift and (theirs := self.passing(colleague, mine, shift)):
                    seconds.append((colleague, shift, theirs))
        for second, passed, theirs in sorted(seconds, key=lambda each: abs(each[1][0] - self.when)):
            if self.is_out_of_time():
                return
            for third in (each for each in self.colleagues if each != second):
                for back, own in backs[third]:
                    if last := self.passing(third, passed, back):
                        yield self.as_changes({me: own, second: theirs, third: last})

    def blocks_of(self, staff: str) -> list[list[date]]:
        """Someone's runs of consecutive days with shifts that can be swapped."""
        runs: list[list[date]] = []
        for when, _state in sorted(self.shifts_of(staff)):
            if not runs or when - runs[-1][-1] > timedelta(1):
                runs.append([])
            runs[-1].append(when)
        return runs

    def pieces_of(self, staff: str) -> list[list[date]]:
        """Someone's blocks, and the runs of one shift within them, such as the pairs of a rotation."""
        pieces = []
        for block in self.blocks_of(staff):
            runs = [list(run) for _state, run in groupby(block, self.cells[staff].get)]
            pieces += [block, *runs] if len(runs) > 1 else [block]
        return pieces

    def stretches(self) -> Iterator[list[date]]:
        """Each stretch of two or more days that has the shift in it."""
        for length in range(2, STRETCH + 1):
            for before in range(length):
                first = self.when - timedelta(before)
                yield list(dates_between(first, first + timedelta(length - 1)))

    def blocks(self) -> Iterator[list[Change] | None]:
        """Swaps of all that two people work on some days, the fewest and nearest days first.

        The days are a stretch, or a piece of the nurse's together with up to one of the colleague's.
        """
        own = [piece for piece in self.pieces_of(self.nurse.code) if self.when in piece]
        stretches, tries = list(self.stretches()), []
        for other in self.colleagues:
            pairs = product(own, [[], *self.pieces_of(other)])
            joined = [sorted({*mine, *theirs}) for mine, theirs in pairs if len(mine) > 1 or len(theirs) > 1]
            tries += [(other, dates) for dates in (*stretches, *joined)]
        for other, dates in sorted(tries, key=lambda each: (len(each[1]), each[1][-1] - each[1][0])):
            if self.is_out_of_time():
                return
            yield self.exchange(other, dates)

    def across(self) -> Iterator[list[Change] | None]:
        me = self.cells[self.nurse.code]
        for when in (each for each, state in me.items() if state == OFF and self.periods[each] != self.period):
            for other in self.colleagues:
                if self.cells[other].get(self.when) == OFF and self.cells[other].get(when, OFF) != OFF:
                    yield self.exchange(other, sorted([self.when, when]))

    def exchange(self, other: str, dates: Sequence[date]) -> list[Change] | None:
        me, mine, theirs = self.nurse.code, self.cells[self.nurse.code], self.cells[other]
        if not all(when in mine and when in theirs for when in dates) or mine[self.when] == theirs[self.when]:
            return None
        differing = [when for when in dates if mine[when] != theirs[when]]
        moves = {key: tuple((when, new[when]) for when in differing) for key, new in ((me, theirs), (other, mine))}
        return self.as_changes(moves) if all(self.suits(key, own) for key, own in moves.items()) else None

    def verified(self, found: Iterable[list[Change] | None], most: int | None = SHOWN) -> list[Swap]:
        """The swaps that `judge` allows. With `most`, no more than that many, and only one for each set of people."""
        swaps: dict[object, Swap] = {}
        for changes in filter(None, found):
            key = frozenset(each.staff for each in changes) if most else frozenset(changes)
            if key not in swaps:
                swap = unsaved(self.nurse, changes, self.market)
                if review_of(swap, self.market).verdict.is_allowed:
                    swaps[key] = swap
            if len(swaps) == most:
                break
        return list(swaps.values())


def unsaved(nurse: Nurse, changes: Sequence[Change], market: Callable[[Period], SwapMarket]) -> Swap:
    ward = nurse.ward
    periods = {when: ward.periods.get(start__lte=when, end__gte=when) for when in {each.date for each in changes}}
    others = list(ward.nurses.filter(code__in={each.staff for each in changes}).exclude(pk=nurse.pk))
    dated_shifts = (market(periods[each.date]).dated_shift(each.staff, each.date) for each in changes)
    return Swap(
        period=periods[min(periods)],
        asker=nurse,
        colleague=others[0],
        third=others[1] if others[1:] else None,
        changes_data=[each.as_data() for each in changes],
        shift_names=Words.of(market(periods[min(periods)]).now.case).shifts,
        own_times=own_times_after(ward, changes),
        starts_at=min(each.start for each in dated_shifts if each),
        status=Status.OFFERED,
    )


def key_of(swap: Swap) -> str:
    """The swap's changes as a signed key, so that offering it need not search again."""
    return signing.dumps(swap.changes_data, salt=f"way {swap.asker_id}", compress=True)


@transaction.atomic
def offer_way(nurse: Nurse, key: str) -> Swap:
    """Offers the swap with this key. Offering it again, while it is open, gives the same swap. Raises Refused."""
    nurse.ward.lock()
    market = cache(market_of)
    gone = Refused(_("That is no longer possible, because the roster or another swap has changed it."))
    try:
        changes = list(map(Change.from_data, signing.loads(key, salt=f"way {nurse.pk}")))
    except signing.BadSignature:
        raise gone from None
    if same := open_already(nurse, option_key(changes)):
        return same
    for change in changes:
        own = market(nurse.ward.periods.get(start__lte=change.date, end__gte=change.date))
        cell = change.staff, change.date
        is_open = own.now.has(*cell) and own.now.cell(*cell) == (change.before, False)
        if not is_open or (change.before != OFF and own.obstacle(change.staff, change.date)):
            raise gone
    swap = unsaved(nurse, changes, market)
    if not review_of(swap, market).verdict.is_allowed:
        raise gone
    swap.save()
    tell_of_new(swap, nurse.account)
    return swap
