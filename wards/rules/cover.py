"""The ward's usual cover as a table. It is a view of its simplest cover rules, and stores nothing else."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from core import limits
from core.language import all_of
from solver.problem.calendar import HOLIDAY, WEEKDAYS, WEEKEND
from solver.problem.fields import WORK
from wards.models import Rule, Shift, Ward
from wards.models.ward import WEEK_STARTS

USUAL = "usual"
DAYS = (USUAL, WEEKEND, *WEEKDAYS, HOLIDAY)
"""The kinds of day that the table has. On a day that is of several kinds, the cover of the last one holds."""
ANYONE, IN_CHARGE = "", "\0in charge"
"""The columns that are not roles."""


class TableCell(NamedTuple):
    shift: str
    column: str
    days: str


class Numbers(NamedTuple):
    least: int | None = None
    most: int | None = None


def entry_of(rule: Rule, ward: Ward, codes: set[str]) -> TableCell | None:
    """The table's cell that a cover rule stands for, or None if the rule is not simple enough."""
    own = rule.definition
    on, roles = own.get("on") or [USUAL], own.get("roles", [])
    if len(own["of"]) != 1 or len(on) != 1 or own.get("except_who") or own.get("during"):
        return None
    shift, days = own["of"][0], on[0]
    if shift not in codes or days not in DAYS or not set(own.get("except_on", ())) <= set(days_after(days)):
        return None
    if not all(isinstance(own.get(key, 0), int) for key in ("min", "max")):
        return None
    if own.get("in_charge"):
        return TableCell(shift, IN_CHARGE, days) if days == USUAL else None
    if roles:
        return TableCell(shift, roles[0], days) if len(roles) == 1 and roles[0] in ward.staff_roles else None
    return None if "who" in own or rule.goal_id else TableCell(shift, ANYONE, days)


def days_after(days: str) -> tuple[str, ...]:
    return DAYS[DAYS.index(days) + 1 :]


def day_names() -> dict[str, str]:
    weekdays = {days: str(name) for days, name in WEEK_STARTS.items()}
    return {USUAL: _("Every day"), WEEKEND: _("Weekends"), **weekdays, HOLIDAY: _("Holidays")}


def no_cover_for(shifts: Sequence[str]) -> str:
    """A warning that no cover is asked for these shifts, or "" if there are none."""
    if not shifts:
        return ""
    return _("No cover is asked for %(shifts)s, so there may be no one on duty then.") % {"shifts": all_of(shifts, 6)}


class CoverTable:
    def __init__(self, ward: Ward) -> None:
        self.ward, self.shifts = ward, {shift.code: shift for shift in ward.shifts.filter(is_manual=False)}
        self.rules: dict[TableCell, Rule] = {}
        self.others: list[Rule] = []
        for rule in ward.rules.covering().select_related("goal"):
            entry = entry_of(rule, ward, set(self.shifts)) if rule.kind == "cover" else None
            if entry and entry not in self.rules:
                self.rules[entry] = rule
            else:
                self.others.append(rule)
        # If the rule for every day does not except weekends, a weekend rule adds to it, which the table cannot show.
        while misfits := self.weekday_misfits() or [each for each in self.rules if not all(self.left_out(each))]:
            self.others += map(self.rules.pop, misfits)

    def replaced_by(self, entry: TableCell) -> list[TableCell]:
        """The cells whose cover gives way to this one's on its days, from the most general."""
        if entry.days in WEEKDAYS:
            earlier = (USUAL, WEEKEND) if entry.days in self.ward.weekend else (USUAL,)
            return [entry._replace(days=days) for days in earlier]
        return [entry._replace(days=days) for days in DAYS[: DAYS.index(entry.days)]]

    def replacing(self, entry: TableCell) -> list[TableCell]:
        """The cells to which this one gives way."""
        later = (entry._replace(days=days) for days in days_after(entry.days))
        return [other for other in later if entry in self.replaced_by(other)]

    def left_out(self, entry: TableCell) -> list[bool]:
        """For each rule that should give way to a cell: whether it leaves the cell's days out."""
        earlier = map(self.rules.get, self.replaced_by(entry))
        return [entry.days in rule.definition.get("except_on", ()) for rule in earlier if rule]

    def weekday_misfits(self) -> list[TableCell]:
        """The cells whose rules name a weekday, and would mean something else once the table had saved them."""
        found = []
        for entry, rule in self.rules.items():
            excepted = set(rule.definition.get("except_on", ()))
            replacing = {other.days for other in self.replacing(entry) if other in self.rules}
            if entry.days in WEEKDAYS:
                fits = excepted == replacing and all(self.left_out(entry)) and not self.would_inherit(entry)
            else:
                fits = excepted.intersection(WEEKDAYS) <= replacing
            if not fits:
                found.append(entry)
        return found

    def would_inherit(self, entry: TableCell) -> bool:
        """Whether a cell lacks a bound which the table would take from a cell that it replaces."""
        own = self.rules[entry].definition
        earlier = [self.rules[other].definition for other in self.replaced_by(entry) if other in self.rules]
        return any(bound in other and bound not in own for other in earlier for bound in ("min", "max"))

    def line_of(self, rule: Rule) -> dict[str, Rule]:
        """The table's rules for the same shift and column as this one, by their days. Empty if it is in no cell."""
        own = next((entry for entry, other in self.rules.items() if other == rule), None)
        cells = [own._replace(days=days) for days in DAYS] if own else []
        return {entry.days: self.rules[entry] for entry in cells if entry in self.rules}

    def rule_on(self, rule: Rule, when: date, *, is_holiday: bool) -> Rule:
        """The rule of the same shift and column that holds on a date, or else this one."""
        weekday, line = WEEKDAYS[when.weekday()], self.line_of(rule)
        kinds = {HOLIDAY: is_holiday, weekday: True, WEEKEND: weekday in self.ward.weekend, USUAL: True}
        return next((line[days] for days, applies in kinds.items() if applies and days in line), rule)

    def numbers(self, entry: TableCell) -> Numbers:
        if rule := self.rules.get(entry):
            return Numbers(rule.definition.get("min"), rule.definition.get("max"))
        return Numbers(0) if any(self.left_out(entry)) else Numbers()

    def shifts_without_cover(self) -> list[Shift]:
        """The shifts for which neither the table's ordinary days nor any other rule asks for anyone.

        A shift that ordinary days are closed to needs only its weekends or holidays.
        """
        asked = set()
        for cell, rule in self.rules.items():
            is_closed = self.numbers(TableCell(cell.shift, ANYONE, USUAL)).most == 0
            if rule.definition.get("min") and (is_closed or cell.days in (USUAL, *WEEKDAYS)):
                asked.add(cell.shift)
        for rule in self.others:
            if rule.kind == "cover" and not rule.definition.get("min"):
                continue
            for name in rule.definition.get("of", [WORK]):
                asked.update(self.shifts if name == WORK else self.ward.families.get(name, [name]))
        return [shift for code, shift in self.shifts.items() if code not in asked]

    @property
    def asks_for_no_one(self) -> bool:
        """Whether no shift has any cover yet. On-call is left aside, since it comes with its cover."""
        lacking = self.shifts_without_cover()
        return all(shift in lacking for shift in self.shifts.values() if not shift.on_call)

    def who(self, column: str) -> list[str]:
        """The groups that may fill a column's places."""
        own = (rule.definition.get("who", []) for entry, rule in self.rules.items() if entry.column == column)
        return next(own, [])

    def store(self, numbers: Mapping[TableCell, Numbers], who: Mapping[str, list[str]]) -> None:
        """Saves the table as cover rules. A rule that stays keeps its name, and the periods' changes to it."""
        given = {entry: each for entry, each in numbers.items() if each != Numbers()}
        for entry in self.rules.keys() - given:
            self.rules[entry].delete()
        for entry, (least, most) in given.items():
            later = [other.days for other in self.replacing(entry) if other in given]
            if entry.column == IN_CHARGE:
                later = self.closed_days(entry.shift, given)
            fields: dict[str, Any] = {
                "of": [entry.shift],
                "min": least,
                "max": most,
                "who": who.get(entry.column),
                "roles": None if entry.column in (ANYONE, IN_CHARGE) else [entry.column],
                "in_charge": entry.column == IN_CHARGE or None,
                "on": None if entry.days == USUAL else [entry.days],
                "except_on": later or None,
            }
            rule = self.rules.get(entry) or Rule(ward=self.ward, kind="cover", name=self.name(entry))
            rule.definition = {key: value for key, value in fields.items() if value is not None}
            rule.save()

    def closed_days(self, shift: str, numbers: Mapping[TableCell, Numbers]) -> list[str]:
        """Which of weekends and holidays allow no one on a shift, and so need no one in charge of it."""

        def is_closed(days: str, if_empty: bool) -> bool:
            own = numbers.get(TableCell(shift, ANYONE, days))
            return own.most == 0 if own else if_empty

        closed = {HOLIDAY: is_closed(HOLIDAY, False)}
        closed[WEEKEND] = is_closed(WEEKEND, False) and all(is_closed(day, True) for day in self.ward.weekend)
        return [days for days in (WEEKEND, HOLIDAY) if closed[days]]

    def name(self, entry: TableCell) -> str:
        shift: Shift = self.shifts[entry.shift]
        with self.ward.in_own_language():
            whom = {ANYONE: _("%(shift)s cover") % {"shift": shift}, IN_CHARGE: f"{shift}, {_('in charge')}"}
            names = day_names() | {WEEKEND: _("weekends"), HOLIDAY: _("holidays")}
            days = [] if entry.days == USUAL else [names[entry.days]]
            return ", ".join([whom.get(entry.column, f"{shift}, {entry.column}"), *days])[: limits.NAME_LENGTH].strip()
