"""A period's changes to the cover, of which one entry by the head can make several."""

from collections import defaultdict
from datetime import date

from solver.problem.calendar import HOLIDAY, WEEKDAYS
from wards.calendar.holidays import holidays_between
from wards.models import CoverChange, Period, Rule
from wards.rules.cover import CoverTable

WHOLE_ROW = "row"


def places_of(table: CoverTable, period: Period, rule: Rule, when: str) -> list[tuple[Rule, date | None]]:
    """The rules and dates to change, for a date, a weekday, `WHOLE_ROW`, or "" for all the days of this one rule.

    A date goes to the rule that holds on it, since a change to another would leave that one in force.
    """
    line = table.line_of(rule)
    if not when:
        return [(rule, None)]
    if when == WHOLE_ROW:
        return [(each, None) for each in line.values() or [rule]]
    holidays = holidays_between(period.ward, period.start, period.end)
    if when in WEEKDAYS:
        dates = [day for day in period.dates if WEEKDAYS[day.weekday()] == when]
        dates = [day for day in dates if not (HOLIDAY in line and day in holidays)]  # those have a cover of their own
    else:
        dates = [date.fromisoformat(when)]
    return [(table.rule_on(rule, day, is_holiday=day in holidays), day) for day in dates]


def alike_changes(period: Period) -> list[list[CoverChange]]:
    """A period's changes, with those together that give one rule the same numbers on the same weekday."""
    lines = defaultdict(list)
    for change in period.cover_changes.select_related("rule").order_by("date", "pk"):
        lines[change.rule_id, change.min, change.max, change.date and change.date.weekday()].append(change)
    return list(lines.values())
