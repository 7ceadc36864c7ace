"""A line's hours against the contract, and its nights and weekend days against the person's share."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.language import spoken
from picking.board import PickBoard
from solver.problem.calendar import HOLIDAY, WEEKEND
from solver.problem.case import Case
from solver.problem.clauses import Tally
from solver.problem.fields import HOURS
from solver.rules.contract import own_hours, paid_hours
from solver.rules.share import Portion, Share, added


class Gauge(NamedTuple):
    name: str
    had: float
    share: float


def portions(case: Case) -> list[tuple[Share, Portion]]:
    return [(rule, part) for rule in case.rules if isinstance(rule, Share) for part in rule.parts(case)]


class LineProgress:
    def __init__(self, board: PickBoard, staff: str) -> None:
        self.board, self.case, self.staff = board, board.case, staff
        self.person, self.rules = self.case.person[staff], board.lines[staff].rules
        self.portions = [(rule, part) for rule, part in self.case.derived(portions) if part.who == (staff,)]

    @cached_property
    def hours_on(self) -> list[dict[str, float]]:
        return own_hours(self.case, self.person, self.case.derived(paid_hours), self.person.planned_hours)

    def hours(self, row: Sequence[str]) -> float:
        return sum(own[state] for own, state in zip(self.hours_on, row, strict=True))

    @property
    def due(self) -> float | None:
        """The hours that are left to work once leave and the balance are allowed for. None without a contract."""
        shares = (part.share for _rule, part in self.portions if part.is_hours)
        due = self.board.rules.dues.get(self.staff, next(shares, None))
        return None if due is None else max(0, due)

    def gauges(self, row: Sequence[str]) -> list[Gauge]:
        """The ward's fair shares. Where it has none of nights or weekends, an even part of their cover stands in."""
        found = {}
        for rule, part in self.portions:
            if rule.of != HOURS and part.share:
                name = self.name_of(rule, part.worth)
                found[name] = Gauge(name, part.lost + sum(added(part.worth, row, {})), part.share)
        for name, cells in self.usual_subjects():
            if name not in found and (share := sum(self.even_part(day, code) for day, code in cells)):
                found[name] = Gauge(name, sum(row[day] == code for day, code in cells), share)
        return list(found.values())

    def name_of(self, rule: Share, worth: Tally) -> str:
        states = {state for state in self.case.free_states if worth.values[state]}
        if rule.on is None and states <= self.case.nights:
            return _("Nights")
        if states >= self.case.work.intersection(self.case.free_states) and rule.on in ((WEEKEND,), (HOLIDAY,)):
            return _("Weekend days") if rule.on == (WEEKEND,) else _("Holidays")
        return spoken(rule.name)

    def usual_subjects(self) -> Iterator[tuple[str, list[tuple[int, str]]]]:
        offered, calendar = self.rules.offered, self.case.calendar_of(self.person)
        cells = [(day, code) for day in calendar.days for code in offered]
        if not self.case.nights.issuperset(offered):
            yield _("Nights"), [(day, code) for day, code in cells if code in self.case.nights]
        weekend = calendar.matching([WEEKEND])
        yield _("Weekend days"), [(day, code) for day, code in cells if day in weekend]

    def even_part(self, day: int, code: str) -> float:
        need, lines = self.board.rules.need_for(self.staff, day, code), self.board.lines
        if not need or code not in self.rules.choices[day]:
            return 0
        return min(1, need.least / sum(code in lines[staff].rules.choices[day] for staff in need.people))
