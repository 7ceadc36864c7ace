"""The smallest chain of moves that fills a vacancy, where no one can simply take it.

Someone takes the shift and gives up one of their own, which the next person takes, and so on. The search is breadth
first, so it finds a chain with the fewest people.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from changes.booking.verdicts import judge
from changes.calls.filling import closes_a_gap
from changes.calls.vacancy import Vacancy
from rosters.cover.counts import with_all_cover_hard
from rosters.dated_shifts import dated_shift
from rosters.models import Call
from solver.problem.fields import OFF
from solver.scoring.changes import Change
from solver.scoring.screening import Screen

MOST_PEOPLE = 4
REACH = timedelta(days=14)
"""How far from the vacancy a shift that changes hands may lie."""
SECONDS = 5


@dataclass(frozen=True)
class Chain:
    """Some moves, and the shift that they leave to be taken."""

    changes: tuple[Change, ...]
    date: date
    code: str


class ChainSearch:
    def __init__(self, vacancy: Vacancy) -> None:
        self.vacancy, self.now = vacancy, vacancy.now
        self.screen = Screen(with_all_cover_hard(self.now.case), self.now.roster)
        self.cells = self.movable_cells()
        self.is_complete = True
        """Whether the search ended before its time was up."""

    def movable_cells(self) -> dict[str, dict[date, str]]:
        """The own staff's cells that are not pinned or begun, by staff id, the nearest date first.

        Whoever has said no to the vacancy is left out.
        """
        vacancy, now = self.vacancy, self.now
        refusing = [key for key, call in vacancy.calls.items() if call.outcome == Call.Outcome.SAID_NO]
        codes = vacancy.ward.nurses.own().exclude(pk__in=refusing).values_list("code", flat=True)
        dates = [when for when in now.dates if abs(when - vacancy.date) <= REACH and when >= vacancy.ward.today]
        found: dict[str, dict[date, str]] = {code: {} for code in codes if code in now.roster}
        for when in sorted(dates, key=lambda each: abs(each - vacancy.date)):
            states = {OFF}
            for shift in now.case.shifts:
                if not shift.manual and (own := dated_shift(now.case, when, shift.code, vacancy.ward)):
                    states |= set() if own.has_begun else {shift.code}
            for staff, cells in found.items():
                cell = now.cell(staff, when)
                if cell.state in states and not cell.is_pinned:
                    cells[when] = cell.state
        return found

    def smallest(self) -> list[Change] | None:
        """The changes of a chain that `judge` allows: with the fewest people, and of those the fewest cells."""
        if self.vacancy.shift.added_to:  # a chain moves whole days
            return None
        deadline = time.monotonic() + SECONDS
        open_chains, tried = [Chain((), self.vacancy.date, self.vacancy.shift.code)], set()
        for _people in range(MOST_PEOPLE):
            longer, closed = [], []
            for chain in open_chains:
                if time.monotonic() > deadline:
                    self.is_complete = False
                    break
                for changes, given in self.steps_from(chain):
                    if not given or self.keeps_cover(changes, given.date):
                        closed.append(changes)
                    elif (key := self.kind_of_place(given)) not in tried:
                        tried.add(key)
                        longer.append(Chain(changes, given.date, given.before))
            for changes in sorted(closed, key=len):
                if self.is_allowed(changes):
                    return list(changes)
                if time.monotonic() > deadline:
                    self.is_complete = False
                    return None
            open_chains = longer
        return None

    def kind_of_place(self, given: Change) -> tuple[object, ...]:
        """What decides who can take a shift that is given up. Only the first chain that leaves each is carried on."""
        return given.date, given.before, self.now.case.person[given.staff].groups

    def steps_from(self, chain: Chain) -> Iterator[tuple[tuple[Change, ...], Change | None]]:
        """Each way for one more person to take the chain's shift, with the change by which they give one up."""
        moved = {change.staff for change in chain.changes}
        for staff in self.cells if chain.changes else self.vacancy.people:
            state = self.cells.get(staff, {}).get(chain.date)
            if staff in moved or state in (None, chain.code):
                continue
            taking = Change(staff, chain.date, state or OFF, chain.code)
            changes = (*chain.changes, taking)
            if state != OFF:
                if self.suits(taking):
                    yield changes, taking
            elif self.keeps_cover(changes, chain.date):
                yield from self.with_one_given_up(changes, taking)

    def with_one_given_up(
        self, changes: tuple[Change, ...], taking: Change
    ) -> Iterator[tuple[tuple[Change, ...], Change | None]]:
        """The changes as they are, if the shift suits its taker; or else with each shift off that would make it so."""
        if self.suits(taking):
            yield changes, None
            return
        for when, state in self.cells[taking.staff].items():
            giving = Change(taking.staff, when, state, OFF)
            if state != OFF and self.suits(taking, giving):
                yield (*changes, giving), giving

    def suits(self, *own: Change) -> bool:
        return self.screen.suits(own[0].staff, {self.now.case.calendar.day(each.date): each.after for each in own})

    def keeps_cover(self, changes: tuple[Change, ...], when: date) -> bool:
        states = {each.staff: each.after for each in changes if each.date == when}
        return self.screen.suits_the_ward(self.now.case.calendar.day(when), states)

    def is_allowed(self, changes: tuple[Change, ...]) -> bool:
        verdict = judge(self.vacancy.ward, changes, lambda _period: self.vacancy.market)
        return verdict.is_allowed and not verdict.overtime and closes_a_gap(self.vacancy, verdict)
