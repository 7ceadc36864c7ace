"""The rules that keep a shift from someone whose leave for part of a day would leave nothing of it."""

from collections import defaultdict
from collections.abc import Iterator

from planning.inputs.data import PeriodData
from solver.problem.case import Case
from solver.rules.naming import RuleData


def rules_for_part_days(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    """A fixed cell is left alone: it is published, and then counts as leave."""
    dates = set(data.extent.dates)
    for staff, ruled_out in data.ruled_out.items():
        person, by_date = frame.person.get(staff), defaultdict(list)
        for when, code in ruled_out:
            if person and when in dates and when not in person.fixed:
                by_date[when].append(code)
        for when, codes in by_date.items():
            yield {
                "kind": "total",
                "name": data.titles.part_day,
                "who": [staff],
                "of": codes,
                "on": [str(when)],
                "max": 0,
            }
