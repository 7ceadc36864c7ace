"""Everyone's picks in a period, under today's rules."""

from collections.abc import Callable, Collection, Mapping
from datetime import date, timedelta
from functools import cached_property

from picking.lines import PickedLine, Picks
from picking.needs import Crowding, ShiftNeed
from picking.rules import StaffedRules, read_rules
from preferences.picks import stored_picks
from preferences.wanted import wanted_between
from wards.models import Period


class PickBoard:
    """Each person's line as it stands, and how crowded each shift is. No shift ever fills up."""

    def __init__(self, period: Period, read: Callable[[Period], StaffedRules] = read_rules) -> None:
        """Raises InputError if the ward's set-up makes no sense for the period."""
        self.rules, people, self.titles = read(period)
        self.period, self.case, stored = period, self.rules.case, stored_picks(period)
        morrow = period.end + timedelta(1)  # the last night runs into it
        wanted = wanted_between(period.ward, people, period.start, morrow)
        self.wanted = {staff: wanted[key] for key, staff in people.items()}
        self.lines: dict[str, PickedLine] = {}
        for key, staff in people.items():
            self.lines[staff] = self.line_with(staff, self.by_day(stored[key]), self.wanted[staff])

    def by_day(self, picks: Mapping[date, str]) -> dict[int, str]:
        return {self.case.calendar.day(when): code for when, code in picks.items()}

    def line_with(self, staff: str, picks: Picks, wanted: Collection[date]) -> PickedLine:
        return PickedLine(self.rules.of(staff, frozenset(map(self.case.calendar.day, wanted))), picks)

    def put(self, staff: str, picks: Picks, wanted: Collection[date]) -> PickedLine:
        """Takes in a person's newer picks and wanted days. A wanted day that begins the next period stays."""
        later = [when for when in self.wanted.get(staff, ()) if when > self.period.end]
        line = self.lines[staff] = self.line_with(staff, picks, [*wanted, *later])
        self.rows[staff] = line.row
        return line

    @cached_property
    def rows(self) -> dict[str, list[str]]:
        return {staff: line.row for staff, line in self.lines.items()}

    def others_on(self, need: ShiftNeed, staff: str) -> int:
        return need.count(self.rows) - (self.rows[staff][need.day] in need.shifts)

    def lack(self, staff: str, day: int, code: str) -> int:
        """How many a shift would be short without a person, or below 0, how many too many it would have with them."""
        need = self.rules.need_for(staff, day, code)
        if not need:
            return 0
        others = self.others_on(need, staff)
        if need.crowding(others) is Crowding.TOO_FEW:
            return need.least - others
        return min(0, need.room - others - 1)
